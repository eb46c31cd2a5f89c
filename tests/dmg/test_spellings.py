import pytest

from grammardb.dmg.model import Kind
from tests.helpers.support import build

LETTERS = " ".join(f"fragment {c} : [{c.lower()}{c}] ;" for c in "WHILE")


def symbols_of_first_rule(tmp_path, rules):
    dmg = build(tmp_path, "G.g4", f"grammar G; {rules}")
    return [dmg.nodes[edge.target] for edge in dmg.nodes[0].edges]


@pytest.mark.parametrize(
    ("rules", "spellings"),
    [
        ("s : 'while' ;", ["while"]),
        ("s : KW_WHILE ; KW_WHILE : 'WHILE' ;", ["while"]),
        (f"s : K ; K : W H I L E ; {LETTERS}", ["while"]),
        ("s : K ; K : [wW][hH][iI][lL][eE] ;", ["while"]),
        ("s : K ; K : ('w' | 'W') 'hile' ;", ["while"]),
        ("s : K ; K : 'while' | 'WHILE' ;", ["while"]),
        ("options { caseInsensitive = true; } s : K ; K : 'While' ;", ["while"]),
        ("tokens { K } s : K ; LOOP : 'while' -> type(K) ;", ["while"]),
        ("s : K ; K : 'avg' | 'average' ;", ["average", "avg"]),
        ("s : K ; K : 'proc' 'edure'? ;", ["proc", "procedure"]),
        (r"s : K ; K : 'end' [ \t]+ 'if' ;", ["end if"]),
        ("s : K ; K : 'nan' | [0-9]+ ;", ["nan"]),
        ("s : K ; K : [a-z]+ ;", []),
        ("s : K ; K : '(' K? ')' ;", []),
        ("s : K ; K : 'a' L? ; L : 'b' | K ;", []),
        ("s : K ; K : L M L ; M : L 'b' ; L : 'a' ;", ["aaba"]),
        ("s : ~'while' ;", []),
        ("s : EOF ;", []),
        ("s : X1 ;", []),
    ],
)
def test_spellings(tmp_path, rules, spellings):
    [node] = symbols_of_first_rule(tmp_path, rules)
    assert (list(node.spellings), node.inferred) == (spellings, False)


@pytest.mark.parametrize("rules", ["s : WHILE ;", "s : WHILE_P ;", "tokens {KW_WHILE} s:KW_WHILE;"])
def test_a_token_with_no_definition_spells_its_name(tmp_path, rules):
    [node] = symbols_of_first_rule(tmp_path, rules)
    assert (node.kind, node.spellings, node.inferred) == (Kind.LEXICAL, ("while",), True)


@pytest.mark.parametrize(("grammar", "token"), [(a, b) for a in (0, 1) for b in (0, 1)])
def test_a_literal_and_its_token_are_one_terminal(tmp_path, grammar, token):
    options = ["options { caseInsensitive = false; }", "options { caseInsensitive = true; }"]
    rules = f"{options[grammar]} s : 'if' IF ; IF {options[token]} : 'if' ;"
    first, second = symbols_of_first_rule(tmp_path, rules)
    assert first is second
    assert (first.name, first.token, first.definition.ignore_case) == ("if", "IF", token)


def test_two_tokens_with_one_text_are_two_terminals(tmp_path):
    parser = "parser grammar P; options { tokenVocab = L; } s : A B ;"
    dmg = build(tmp_path, "P.g4", parser, L="lexer grammar L; A : '>' ; mode M; B : '>' ;")
    assert [(node.name, node.token) for node in dmg.nodes[1:]] == [(">", "A"), (">", "B")]
