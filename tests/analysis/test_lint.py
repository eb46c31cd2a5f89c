import pytest

from grammardb import check, extract
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.facts import facts
from tests.helpers.support import FAULTY, bodies, build


def test_each_kind_of_defect_is_found_once(tmp_path):
    findings = check(build(tmp_path, "G.g4", FAULTY))
    assert [(f.severity, f.code, f.symbol, f.line, f.root) for f in findings] == [
        ("error", "left-recursion", "s", 2, None),
        ("error", "typo", "statment", 2, None),
        ("error", "bad-infinity", "dead", 5, None),
        ("error", "unproductive", "dead", 5, None),
        ("warning", "identity", "s", 2, None),
        ("warning", "repeated-alternative", "s", 2, None),
        ("warning", "unreachable", "statement", 3, None),
        ("warning", "unreachable", "below", 4, "statement"),
        ("warning", "unreachable", "helper", 6, None),
        ("warning", "unused-fragment", "F", 7, None),
    ]
    assert findings[1].message == "'statment' is not defined; did you mean 'statement'?"


def test_a_lexical_nonterminal_is_only_noted(tmp_path):
    [finding] = check(build(tmp_path, "g.cfg", "Sum -> Sum + Number | Number"))
    assert (finding.code, finding.severity) == ("undefined", "note")
    assert finding.message == "'Number' is not defined, and is taken for a token"


@pytest.mark.parametrize(
    ("rules", "language", "embedding"),
    [
        ("s : 'a' s 'b' ;", "empty", False),
        ("s : 'a' | 'b' t? ; t : 'c' ; lost : 'd'* ;", "finite", False),
        ("s : t | 'a' ; t : s e ; e : ;", "finite", False),
        ("s : 'a' | 'b'* dead ; dead : dead 'c' ;", "finite", False),
        ("s : 'a'+ ;", "infinite", False),
        ("s : 'a' s e | ; e : ;", "infinite", False),
        ("s : 'a' s | s 'b' | ;", "infinite", True),
        ("s : ('a' s)* ;", "infinite", True),
    ],
)
def test_the_size_of_a_language_and_self_embedding(tmp_path, rules, language, embedding):
    dmg = build(tmp_path, "G.g4", f"grammar G; top : s EOF ; {rules}")
    derivation = Derivation(dmg)
    assert derivation.language == language
    assert (dmg.rules["s"] in derivation.self_embedding) == embedding


def test_removal_takes_what_only_the_rule_used(tmp_path):
    text = """grammar G; s : loop* shared (loop | 'z') EOF ; loop : WHILE test shared ; test : 'x' ;
    shared : N ; idle : 'i' ; WHILE : 'while' ; N : D+ ; fragment D : [0-9] ; B : ' ' -> skip ;"""
    rest = extract(build(tmp_path, "G.g4", text), without=["loop"]).grammar
    assert bodies(rest) == {"s": "shared 'z' EOF", "shared": "N", "idle": "'i'"}
    assert [token.name for token in rest.tokens] == ["N", "D", "B"]


def test_a_rule_that_never_ends_is_an_error(tmp_path):
    findings = check(build(tmp_path, "g.y", "%%\ns : 'a' | dead ; dead : 'd' dead ;"))
    assert {(f.code, f.severity) for f in findings} == {
        ("bad-infinity", "error"),
        ("unproductive", "error"),
    }


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("g.gram", "start: !stop NAME\nstop: end\nend: 'end'\nlost: 'x'\n", {"lost"}),
        ("g.gram", "start: a\na: 'a'\nlost: !stop NAME\nstop: 'end'\n", {"lost", "stop"}),
        ("g.gram", "start: !stpo NAME\n", {"stpo"}),
        ("g.ebnf", "s ::= (name - stop) name\nname ::= [a-z]+\nstop ::= 'end' | 'fin'\n", set()),
        ("G.g4", "grammar G; s : ~A EOF ; A : 'a' ; B : 'b' ;", set()),
        ("G.g4", "grammar G; s : A EOF ; A : ~'b' ; B : 'b' ;", {"B"}),
        ("G.g", "grammar G; s : (t B)=> A | A A ; t : A ; A : 'a' ; B : 'b' ;", set()),
        (
            "G.g4",
            "grammar G; s : A ; A : ~F ; fragment F : 'f' ; fragment G : H ; fragment H : 'h' G? ;",
            {"G", "H"},
        ),
        ("G.g4", "grammar G; s : A ; A : 'a' MISSING ;", {"MISSING"}),
    ],
)
def test_what_is_in_use(tmp_path, name, text, expected):
    assert {f.symbol for f in check(build(tmp_path, name, text))} == expected


def test_the_stored_reachability_agrees(tmp_path):
    dmg = build(tmp_path, "g.gram", "start: !stop NAME\nstop: 'end'\nlost: 'x'\n")
    nodes = facts(dmg).nodes
    assert [name for name, index in dmg.rules.items() if not nodes[index]["reachable"]] == ["lost"]


def test_shared_words_are_noted_at_the_choice_where_the_lists_meet(tmp_path):
    text = """grammar G; s : label other EOF ; label : ID | soft | more ; more : script | '-' ;
    soft : 'front' | 'rear' | 'side' ; script : 'front' | 'loop' | 'side' ;
    other : 'rear' | 'loop' ; ID : [a-z]+ ;"""
    [note] = check(build(tmp_path, "G.g4", text))
    assert (note.code, note.severity, note.symbol) == ("shared-words", "note", "label")
    assert note.message == "'label' can be 'soft' or 'script', which both list 'front', 'side'"
