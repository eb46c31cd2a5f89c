"""`generate`, `ambiguity` and `extract` respect precedence."""

from itertools import islice

import pytest

import grammardb
from grammardb import Generator, Parser
from tests.helpers.support import build

GRAMMARS = {
    "g.y": """%nonassoc '<' %left '+' %precedence '-' %right '^' %precedence THEN %precedence 'e'
        %% s : e | 'i' s %prec THEN | 'i' s 'e' s ;
        e : e '<' e | e '+' e | '-' e | e '^' e | '(' e ')' | 'n' ;""",
    "G.g4": """grammar G; s : e EOF ;
        e : <assoc=right> e '^' e | '-' e | e '+' e | e '!' | '(' e ')' | 'n' ;""",
    "g.gram": "start: e\ne: !('n' '+') t '+' e | t\nt: 'n' | 'n' 'n' | '(' e ')'",
}


@pytest.fixture(params=GRAMMARS)
def dmg(request, tmp_path):
    return build(tmp_path, request.param, GRAMMARS[request.param])


def is_the_parsers(tree, parser):
    return parser.parse(tree.text).tads(2) == [tree]


def test_generated_trees_are_the_parsers(dmg):
    parser, generator = Parser(dmg), Generator(dmg, seed=1, max_size=14)
    trees = [*islice(generator.random(), 60), *islice(generator.shortest(), 60), *generator.cover()]
    assert [tree.text for tree in trees if not is_the_parsers(tree, parser)] == []
    free = islice(Generator(dmg, seed=1, max_size=14, precedence=False).random(), 60)
    assert not all(is_the_parsers(tree, parser) for tree in free)


@pytest.mark.parametrize("name", ["g.y", "G.g4"])
def test_precedence_settles_an_ambiguity_also_in_an_extract(name, tmp_path):
    dmg = grammardb.extract(build(tmp_path, name, GRAMMARS[name]), "e")
    assert grammardb.find_ambiguity(dmg, tries=90) is None
    one, other = grammardb.find_ambiguity(dmg, tries=90, precedence=False)
    assert one.text == other.text
    assert one != other


def test_an_extract_keeps_the_rules_that_its_lookaheads_name(tmp_path):
    dmg = build(tmp_path, "g.gram", "start: a | 'z'\na: !stop ('x' | 'y')\nstop: 'x'")
    kept, without = grammardb.extract(dmg, "a"), grammardb.extract(dmg, "a", without="stop")
    assert [Parser(part).parse("x").accepted for part in (kept, without)] == [False, True]


@pytest.mark.parametrize(("name", "restricts"), [("g.y", True), ("G.g4", False), ("g.gram", True)])
def test_a_parser_says_whether_it_may_reject_what_the_rules_allow(name, restricts, tmp_path):
    dmg = build(tmp_path, name, GRAMMARS[name])
    parser, free = Parser(dmg), Generator(dmg, seed=1, max_size=9, precedence=False)
    assert parser.restricts is restricts
    assert not Parser(dmg, precedence=False).restricts
    assert any(not parser.parse(t.text).accepted for t in islice(free.random(), 60)) is restricts
