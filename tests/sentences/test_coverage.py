"""What a set of inputs leaves out of a grammar, and the sentences that are suggested for it."""

from contextlib import suppress

import pytest
from hypothesis import given, settings

import grammardb
from grammardb.dmg.build import build_dmg
from grammardb.sentences.choice_points import choice_points
from tests.helpers.languages import grammars
from tests.helpers.support import build, example, write

LISTS = """grammar G;
s : 'a' ('b' | 'c')* t?
  | 'd' ;
t : 'e'
  | 'f' 'g'+ ;
WS : ' ' -> skip ;
"""


def cover(dmg, *texts, **options):
    return grammardb.coverage(dmg, {f"#{n}": text for n, text in enumerate(texts)}, **options)


def outermost(result):
    return [(row.status, row.text or row.rule) for row in result.uncovered if not row.implied]


def test_nested_alternatives_and_optional_parts_are_counted(tmp_path):
    result = cover(build(tmp_path, "G.g4", LISTS), "a b")
    assert [(r.rule, r.kind, r.text, r.line, r.implied) for r in result.uncovered] == [
        ("s", "alternative", "'c'", 2, False),
        ("s", "optional", "t?", 2, False),
        ("s", "alternative", "'d'", 3, False),
        ("t", "rule", None, 4, False),
        ("t", "alternative", "'e'", 4, True),
        ("t", "alternative", "'f' 'g'+", 5, True),
    ]
    assert (result.percent, result.alternatives_taken, result.alternatives) == (37.5, 3, 8)
    assert (result.rules_taken, result.rules) == (1, 2)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("G.g4", LISTS),
        ("g.y", "%left '+'\n%%\ne : e '+' e | 'n' | '(' l ')' ;\nl : %empty | l e ';' ;"),
        ("g.pest", 's = { SOI ~ (w | "0")+ ~ EOI }\nw = { "a" ~ ("b" | "c"){2,3} ~ w? }'),
        ("g.abnf", 's = 1*3("a" / "b") ["-" s]\n'),
    ],
)
def test_the_suggestions_fed_back_cover_everything(tmp_path, name, text):
    dmg = build(tmp_path, name, text)
    rows = cover(dmg, suggest=True).uncovered
    again = cover(dmg, *(row.suggestion for row in rows))
    assert rows
    assert (again.percent, again.uncovered, again.rejected) == (100, (), ())


@settings(max_examples=25, derandomize=True, deadline=None)
@given(grammars())
def test_each_suggestion_for_a_random_grammar_takes_its_alternative(grammar):
    dmg = build_dmg(grammar)
    for point in choice_points(dmg, dmg.rules.values()):
        for branch in (b for b in point.branches if b.step):
            assert dmg.nodes[point.node].kind is grammardb.Kind.OR
            assert branch.step <= len(dmg.nodes[point.node].edges)
    with suppress(grammardb.GrammarDBError):  # an empty language
        before = cover(dmg, suggest=True)
        found = [row for row in before.uncovered if row.suggestion is not None]
        after = cover(dmg, *{row.suggestion for row in found})
        assert len(after.uncovered) == len(before.uncovered) - len(found)


def test_a_shadowed_alternative_is_missed_and_has_no_suggestion(tmp_path):
    dmg = build(tmp_path, "g.peggy", 's = (t / "y") "!"\nt = "<" u? / "<=" u\nu = "(" s ")"')
    result = cover(dmg, "y!", suggest=True)
    assert [row.text for row in result.uncovered if row.suggestion is None] == ["'<=' u"]


def test_a_sentence_is_sought_where_an_earlier_alternative_does_not_take_it(tmp_path):
    dmg = build(tmp_path, "G.g4", "grammar G; s : 'a' | t ; t : 'a' | 'b' 'b' ;")
    first = cover(dmg, "a", suggest=True).uncovered[0]
    assert (first.text, first.suggestion) == ("t", "b b")


def test_words_of_a_peg_are_kept_apart_where_it_allows_a_space(tmp_path):
    rules = 's = "0" / w _ "as" _ w\nw = [a-z]+\n_ = " "*'
    rows = cover(build(tmp_path, "g.peggy", rules), "0", suggest=True).uncovered
    assert rows[0].suggestion.split()[1] == "as"


def test_no_blank_is_suggested_where_it_would_be_a_token(tmp_path):
    tokens = "SPACE : ' ' ; BREAK : [\\n\\t] ; OTHER : . -> channel(HIDDEN) ;"
    dmg = build(tmp_path, "G.g4", f"grammar G; s : '.' 'a' | SPACE ; {tokens}")
    assert [row.suggestion for row in cover(dmg, " ", suggest=True).uncovered] == [".a"]


def test_what_no_input_can_take_is_listed_and_not_counted(tmp_path):
    rules = "s : 'a' | 'a' | s | error ';' | dead ;\ndead : 'd' dead ;\nfar : 'x' | 'y' ;"
    result = cover(build(tmp_path, "g.y", f"%%\n{rules}"), "a", suggest=True)
    assert outermost(result) == [
        ("merged", "'a'"),
        ("merged", "s"),
        ("recovery", "error ';'"),
        ("unproductive", "dead"),
        ("unproductive", "dead"),
        ("unreachable", "far"),
    ]
    assert (result.percent, result.alternatives, result.rules) == (100, 1, 1)


def test_only_the_first_tree_of_an_ambiguous_input_counts(tmp_path):
    result = cover(build(tmp_path, "G.g4", "grammar G; s : a | b ; a : 'x' ; b : 'x' ;"), "x")
    assert (result.ambiguous, outermost(result)) == (("#0",), [("missed", "b"), ("missed", "b")])


def test_a_rule_and_lexemes_apply_to_inputs_and_suggestions(tmp_path):
    dmg = build(tmp_path, "g.y", "%token NAME\n%%\ns : t ';' ;\nt : NAME | '-' NAME ;")
    result = cover(dmg, "é$", rule="t", lexemes={"NAME": "é$"}, suggest=True)
    assert outermost(result) == [("unreachable", "s"), ("missed", "'-' NAME")]
    assert result.uncovered[-1].suggestion.replace(" ", "") == "-é$"


def test_bad_files_are_reported_and_the_others_count(tmp_path):
    grammar = write(tmp_path, "G.g4", LISTS, **{"in/1.txt": "d", "2.txt": "a d", ".git/x.txt": "?"})
    (tmp_path / "3.txt").write_bytes(b"a\n\xff")
    (tmp_path / "4.txt").write_text("a c", "utf-16")
    result = grammardb.coverage(grammardb.read(grammar), [tmp_path, tmp_path / "2.txt"])
    assert [(r.file[-5:], r.line, r.found, bool(r.error)) for r in result.rejected] == [
        ("2.txt", 1, "'d'", False),
        ("3.txt", 2, None, True),
    ]
    assert (result.inputs, result.alternatives_taken) == (4, 4)


def test_a_missing_path_an_empty_folder_and_an_empty_language_are_refused(tmp_path):
    dmg = example("calc/Calc.g4")
    with pytest.raises(grammardb.NotFoundError, match="nowhere: No such file"):
        grammardb.coverage(dmg, tmp_path / "nowhere")
    with pytest.raises(grammardb.NotFoundError, match="has no files"):
        grammardb.coverage(dmg, tmp_path)
    with pytest.raises(grammardb.GrammarDBError, match="derives no sentence"):
        cover(build(tmp_path, "G.g4", "grammar G; s : 'a' s ;"), "a")
