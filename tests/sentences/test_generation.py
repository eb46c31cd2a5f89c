import json
import pickle
from itertools import islice

import pytest
from hypothesis import assume, given, settings

import grammardb
from grammardb import Generator, GrammarDBError, Parser
from grammardb.analysis.derivation import Derivation
from grammardb.dmg.build import build_dmg
from grammardb.dmg.model import Kind
from tests.helpers.languages import grammars, sentences_of_grammar
from tests.helpers.support import EXAMPLES, build, example

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)


def texts(trees, count=50):
    return [tree.text for tree in islice(trees, count)]


@pytest.fixture
def antlr(tmp_path):
    return lambda text: build(tmp_path, "G.g4", f"grammar G; {text}")


def test_the_papers_shortest_sentences():
    assert texts(Generator(example("paper/nested.cfg")).shortest(), 3) == ["", "ac", "bc"]


def test_a_seed_repeats_and_the_size_is_bounded():
    dmg = example("query/QueryParser.g4")
    first, again, other = (
        list(islice(Generator(dmg, seed=s, max_size=20).random(), 50)) for s in (1, 1, 2)
    )
    assert first == again != other
    assert 10 < max(len(tree.crone) for tree in first) <= 20


def test_lexemes_are_no_keywords_and_tokens_do_not_run_together(antlr):
    dmg = antlr(
        "s : (ID | 'a' | 'b' | 'a b' | '-' | '--' | REST)+ EOF ; ID : [a-c] ;"
        "REST : '#' [ x]* ; W : [ \\n] -> skip ;"
    )
    parser = Parser(dmg)
    for tree in islice(Generator(dmg, seed=0).random(), 200):
        assert parser.parse(tree.text).tads(2) == [tree]


def test_nothing_follows_the_end_of_input(antlr):
    dmg = antlr("s : t+ | 'z' EOF ; t : 'x' (';' | EOF) ;")
    generator, parser = Generator(dmg, seed=0), Parser(dmg)
    made = [*texts(generator.random()), *texts(generator.shortest(), 9), *texts(generator.cover())]
    assert "z" in made[:50] and all(parser.parse(text).accepted for text in made)


def test_undefined_tokens_are_words_values_or_placeholders(tmp_path):
    dmg = build(tmp_path, "g.y", "%token KW_LET IDENT NUM\n%%\ns : KW_LET IDENT '=' NUM | error ;")
    assert set(texts(Generator(dmg, lexemes={"NUM": ["7"]}).random())) == {"LET <IDENT> = 7"}


def test_a_sentence_contains_the_word_or_rule(antlr):
    dmg = antlr("s : (f | 'x')* ; f : '(' AVG ')' ; AVG : 'avg' | 'average' ; u : 'lost' ;")
    generator = Generator(dmg, rule="s", seed=0)
    assert all("(average)" in text for text in texts(generator.random("AVERAGE")))
    assert texts(generator.shortest("f")) == ["(avg)"]
    with pytest.raises(GrammarDBError, match="no sentence of 's' contains 'lost'"):
        generator.random("lost")


def test_what_cannot_be_generated_is_refused(antlr):
    with pytest.raises(GrammarDBError, match="derives no sentence"):
        Generator(antlr("s : 'a' t ; t : s ;"))
    with pytest.raises(GrammarDBError, match="has 2 tokens"):
        Generator(antlr("s : 'a' 'b' ;"), max_size=1).random()
    with pytest.raises(GrammarDBError, match="smallest tree"):
        Generator(antlr("".join(f"r{n} : r{n + 1} r{n + 1} ;" for n in range(99)) + "r99 : ;"))


@seeded
@given(grammars())
def test_what_is_generated_is_among_the_trees_of_its_text(grammar):
    dmg = build_dmg(grammar)
    assume(Derivation(dmg).useful)
    parser = Parser(dmg)
    for tree in islice(
        Generator(
            dmg, seed=0, max_size=max(6, len(next(Generator(dmg).shortest()).crone))
        ).random(),
        5,
    ):
        parse = parser.parse(tree.text)
        assert parse.accepted and tree.complete
        assert parse.trees > 200 or tree in parse.tads(200)


@seeded
@given(grammars())
def test_the_shortest_are_all_the_short_sentences_in_order(grammar):
    assume(Derivation(dmg := build_dmg(grammar)).useful)
    language = {"".join(sentence) for sentence in sentences_of_grammar(grammar, 3)["S"]}
    made = texts(Generator(dmg).shortest(), len(language) + 1)
    assert set(made[: len(language)]) == language and made == sorted(made, key=len)
    assert all(len(text) > 3 for text in made[len(language) :])


@seeded
@given(grammars())
def test_a_cover_takes_every_usable_edge(grammar):
    assume(useful := Derivation(dmg := build_dmg(grammar)).useful)
    taken = {(v.node, v.step) for tree in Generator(dmg).cover() for v in tree.walk() if v.step}
    assert taken == {
        (index, position)
        for index in useful
        for position, target in enumerate(dmg.successors[index], 1)
        if dmg.nodes[index].kind is Kind.OR and target in useful
    }


def test_pythons_json_accepts_the_sentences_of_its_rfc(corpus):
    [path] = (corpus / "abnf/rfc8259-json").glob("*.abnf")
    generator = Generator(grammardb.read(path), seed=0)
    made = [
        *texts(generator.random(), 2000),
        *texts(generator.cover()),
        *texts(generator.shortest(), 200),
    ]
    assert {type(json.loads(text)) for text in made} == {
        dict,
        list,
        str,
        int,
        float,
        bool,
        type(None),
    }


def test_the_command(cli):
    nested = EXAMPLES / "paper/nested.cfg"
    assert cli("generate", nested, "--shortest", "-n", 3).stdout == "\nac\nbc\n"
    [cover] = cli.json("generate", nested, "--cover")
    assert set(cover["text"]) == set("abc")
    cli("generate", nested, "--cover", "--shortest", status=2)


def test_a_sentence_with_a_shadowed_token_is_drawn_again(antlr):
    dmg = antlr("s : ID | NEVER | ID ID ; ID : [a-z]+ ; NEVER : 'x' ; W : ' ' -> skip ;")
    parser = Parser(dmg)
    assert all(
        parser.parse(t.text).tads() == [t] for t in islice(Generator(dmg, seed=0).random(), 99)
    )


def test_a_tree_can_go_to_another_process():
    tree = next(Generator(example("calc/Calc.g4"), seed=0).random())
    assert tree.text == pickle.loads(pickle.dumps(tree)).text


@pytest.mark.parametrize(
    "body", ['*(*40t ";") "<" 2*30t ">"', '1*20("(" *20t ")")', "t [t s] / *17t"]
)
def test_a_cover_leaves_a_long_count_at_every_place(body, tmp_path):
    dmg = build(tmp_path, "g.abnf", f's = {body}\nt = "a" / %x30-39\n')
    trees = Generator(dmg).cover()
    assert all(tree.complete for tree in trees)
    assert all(tree.crone == grammardb.TAD(dmg, tree.start, tree.steps).crone for tree in trees)
    assert len(set(trees)) == len(trees)
    assert {(v.node, v.step) for tree in trees for v in tree.walk() if type(v.step) is int} == {
        (index, position)
        for index, node in enumerate(dmg.nodes)
        for position in range(1, len(node.edges) + 1)
        if node.kind is Kind.OR
    }


def test_a_recursive_and_ambiguous_token_is_matched_without_listing_its_stacks(tmp_path):
    # Each bracket may open a group or stand for itself, so there are 2⁶⁰ ways to begin.
    rules = "grammar G; s : T EOF ; T : '<' P* '>' ; fragment P : '(' P* ')' | '[' P* ']' | [([] ;"
    parser = grammardb.Parser(build(tmp_path, "G.g4", rules))
    assert parser.parse("<" + "([" * 30 + "])" * 10 + ">").accepted
    assert parser.parse("<" + "([" * 30 + ")" * 30 + ">").accepted
    assert not parser.parse("<" + "([" * 30 + ")" * 31 + ">").accepted
