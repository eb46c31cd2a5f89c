"""FIRST and FOLLOW sets against Lark's, and LL(1) conflicts."""

from itertools import combinations

import pytest
from hypothesis import given, settings

import grammardb
from grammardb.dmg.build import build_dmg
from grammardb.sentences.ll.sets import Sets
from tests.helpers.languages import grammars
from tests.helpers.lark_sets import lark_sets
from tests.helpers.support import build, example


def sets_of(dmg):
    return {row.rule: (row.nullable, row.first, row.follow) for row in grammardb.first_sets(dmg)}


def conflicts(dmg):
    return [
        (c.kind, c.construct, " ".join(c.tokens), [side.alternative for side in c.sides])
        for c in grammardb.ll1_conflicts(dmg)
    ]


def antlr(folder, rules):
    return build(folder, "G.g4", f"grammar G;\n{rules}")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(grammars())
def test_random_grammars_have_larks_sets_and_the_textbooks_conflicts(grammar):
    dmg = build_dmg(grammar)
    assert sets_of(dmg) == lark_sets(dmg)
    sets, expected = Sets(dmg), set()
    for index, node in enumerate(dmg.nodes):
        targets = dmg.successors[index] if node.kind is grammardb.Kind.OR else ()
        for one, other in combinations(targets, 2):
            a, b = (sets.first[t] | sets.follow[index] * (t in sets.nullable) for t in (one, other))
            if a & b:
                expected.add(node.rule)
    found = {conflict.rule for conflict in grammardb.ll1_conflicts(dmg)}
    assert expected <= found
    doubly_empty = {c.rule for c in grammardb.ll1_conflicts(dmg) if not c.tokens}
    assert found - expected <= doubly_empty | {finding.symbol for finding in dmg.findings}


def test_the_corpus_has_larks_sets(corpus):
    for facts in sorted(corpus.rglob("*.facts.json")):
        dmg = grammardb.read(str(facts).removesuffix(".facts.json"))
        assert sets_of(dmg) == lark_sets(dmg), facts


def test_wildcards_the_end_and_useless_rules_count_as_written(tmp_path):
    dmg = antlr(tmp_path, "s : a ~'x' | dead | EOF ; a : X? ; dead : . dead ; u : a ';' ; X : 'x';")
    assert sets_of(dmg) == {
        "s": (False, ("'x'", ".", "EOF", "~'x'"), ("EOF",)),
        "a": (True, ("'x'",), ("';'", "~'x'")),
        "dead": (False, (".",), ("EOF",)),
        "u": (False, ("';'", "'x'"), ()),
    }


def test_a_token_called_eof_is_not_the_end(tmp_path):
    dmg = build(tmp_path, "g.lark", 'start: a EOF\na: "a"\nEOF: /z+/\n')
    assert [row.follow for row in grammardb.first_sets(dmg)] == [("$end",), ("EOF",)]


def test_an_unknown_rule_is_refused():
    for function in (grammardb.first_sets, grammardb.ll1_conflicts):
        with pytest.raises(grammardb.NotFoundError, match="did you mean sum"):
            function(example("calc/Calc.g4"), "summ")


def test_an_ll1_grammar_has_no_conflict():
    assert conflicts(example("imp/v2/Imp.g4")) == []


def test_the_dangling_else_is_shown_with_both_ways(tmp_path):
    dmg = antlr(tmp_path, "s : 'if' body\n tail? | 'x' ;\nbody : s ;\ntail : 'else' s ;")
    [found] = grammardb.ll1_conflicts(dmg)
    assert (found.rule, found.file, found.line, found.text) == ("s", "G.g4", 3, "tail?")
    assert (found.kind, found.construct, found.tokens) == ("first/follow", "option", ("'else'",))
    assert found.sides == (
        grammardb.ConflictSide("tail", 3, False, "'else'", (), ("tail",)),
        grammardb.ConflictSide("ε", 3, True, "'else'", ("s", "body", "s"), ("tail",)),
    )


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (
            "s : 'a' 'x' | 'b' | 'a' 'y' | 'b' 'z' | 'a' ;",
            [
                ("first/first", "rule", "'a'", ["'a' 'x'", "'a' 'y'", "'a'"]),
                ("first/first", "rule", "'b'", ["'b'", "'b' 'z'"]),
            ],
        ),
        ("s : 'a' (',' 'a')+ ','? ;", [("first/follow", "loop", "','", ["',' 'a'", "ε"])]),
        ("s : 'x' ('a' | 'a' 'b') ;", [("first/first", "group", "'a'", ["'a'", "'a' 'b'"])]),
        ("s : A | 'a' ; A : 'a' ;", [("first/first", "rule", "'a'", ["A", "'a'"])]),
        ("s : 'a'? | 'b'? ;", [("first/first", "rule", "EOF", ["'a'?", "'b'?"])]),
        ("s : ('a'? | 'b') 'a' ;", [("first/follow", "option", "'a'", ["'a'", "ε"])]),
        ("s : ~'a' | 'a' | 'b' ;", [("first/first", "rule", "'b'", ["~'a'", "'b'"])]),
        ("s : .*? ';' ;", [("first/follow", "loop", "';'", [".", "ε"])]),
        ("s : (~'a' | ~'b') 'a' 'b' ;", []),
        ("s : .* EOF ; A : 'a' ;", []),
    ],
)
def test_conflicts_of_tokens(tmp_path, rules, expected):
    assert conflicts(antlr(tmp_path, rules)) == expected


def test_a_left_recursion_is_one_conflict(tmp_path):
    dmg = antlr(tmp_path, "e : e '+' e | e '*' e | 'a' | 'b' | 'c' ;")
    [found] = grammardb.ll1_conflicts(dmg)
    assert (found.left_recursive, len(found.sides), len(found.tokens)) == (True, 5, 3)


@pytest.mark.parametrize(
    ("body", "tokens"),
    [
        ("[a-m] | [n-z]", []),
        ("[a-n] | [m-z]", ["[a-n] [m-z]"]),
        ("[a-z] | [c-d]", ["[c-d]"]),
        ('[a-z] | "if"', ["'if'"]),
        ('[^i] | "if"', []),
        ('"if" | "in"', []),
        ('"<" | "<="', ["'<='"]),
        ('. | "x"', ["'x'"]),
        ("[0-9]* [5-7]", ["[5-7]"]),
    ],
)
def test_conflicts_of_characters(tmp_path, body, tokens):
    dmg = build(tmp_path, "g.gbnf", f"root ::= {body}\n")
    assert [found[2] for found in conflicts(dmg)] == tokens


def test_a_counted_repetition_is_one_loop_as_written(tmp_path):
    dmg = build(tmp_path, "g.gbnf", 'root ::= "a"{2,5} "a"\n')
    assert [c.text for c in grammardb.ll1_conflicts(dmg)] == ["'a'{2,5}"]


def test_the_ways_of_a_long_chain_are_cut(tmp_path):
    rules = "".join(f"r{n} : r{n + 1} 'a' | r{n + 1} 'b' ;\n" for n in range(200))
    found = grammardb.ll1_conflicts(antlr(tmp_path, rules + "r200 : 'x' ;"))
    assert (found[0].sides[0].way[-1], found[-1].sides[0].way) == ("…", ("r200",))
