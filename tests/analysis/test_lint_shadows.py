"""Tokens and alternatives that earlier ones always take."""

import pytest

from grammardb import Parser, check, read
from tests.helpers.support import build


def found(dmg, code):
    return [finding for finding in check(dmg) if finding.code == code]


@pytest.mark.parametrize(
    ("tokens", "expected"),
    [
        ("ID : [a-z]+ ; K : 'key' ;", "K"),
        ("K : 'key' ; ID : [a-z]+ ;", ""),
        ("ID : [a-z]+ {p}? ; K : 'key' ;", ""),
        ("ID : [a-z]+ ; K : 'key' {p}? ;", "K"),
        ("ID : [a-z]+ ; K : [kK] 'ey' ;", ""),
        ("ID : [a-z]+ ; K options { caseInsensitive = true; } : 'key' ;", ""),
        ("ID options { caseInsensitive = true; } : [a-z]+ ; K : 'KEY' ;", "K"),
        ("ID : [a-z]+ ; mode M ; K : 'key' ;", ""),
        ("ID : [a-z]+ -> type(K) ; K : 'key' ;", ""),
        ("ID : [a-z]+ -> more ; K : 'key' ;", "K"),
        ("ID : [a-z]+ ; K : 'key' EOF ;", ""),
        ("A : [a-m] ; B : [n-z] ; K : [a-z] ;", "K"),
        ("A : [a-m] ; B : [o-z] ; K : [a-z] ;", ""),
        ("C : '<' .*? '>' ; K : '<>>' ;", ""),
        ("N : D+ ('.' D+)? ; K : D+ ; fragment D : [0-9] ;", "K"),
    ],
)
def test_tokens_of_a_lexer(tmp_path, tokens, expected):
    dmg = build(tmp_path, "G.g4", f"grammar G; s : K ; {tokens}")
    assert "".join(f.symbol for f in found(dmg, "shadowed-token")) == expected


def test_the_literals_of_the_rules_come_first(tmp_path):
    dmg = build(tmp_path, "G.g4", "grammar G; s : '+' '-' SIGN ; SIGN : [+-] ;")
    [finding] = check(dmg)
    assert (finding.symbol, finding.severity) == ("SIGN", "warning")
    assert "the literal '+'" in finding.message


def test_rules_of_a_flex_scanner(tmp_path):
    scanner = """%x S
%%
[0-9]+  { REJECT; }
[a-z]+  return ID;
"if"    return IF;
<S>"do" return DO;
"0"     return ZERO;
^"#"    return ID;
"#"     return HASH;
"""
    rules = "%token ID IF DO ZERO HASH\n%%\ns : ID IF DO ZERO HASH ;"
    (tmp_path / "g.l").write_text(scanner)
    (tmp_path / "g.y").write_text(rules)
    [finding] = found(read(tmp_path / "g.y"), "shadowed-token")
    assert (finding.symbol, finding.file, finding.line) == ("IF", "g.l", 5)


def test_a_parse_error_names_the_token_that_took_the_text(tmp_path):
    dmg = build(tmp_path, "G.g4", "grammar G; s : BEGIN NAME ; NAME : [a-z]+ ; BEGIN : 'begin' ;")
    assert Parser(dmg).parse("begin").found == "'begin' (read as the token NAME)"
    assert Parser(dmg).parse("other").found == "'other'"


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("g.peggy", 's = "<" / "<="', 1),
        ("g.peggy", 's = "<=" / "<"', 0),
        ("g.peggy", 's = "in"i / "INTO"', 1),
        ("g.peggy", 's = "in" / "into"i', 0),
        ("g.peggy", 's = "(" (name / "if") ")"\nname = [a-z]+', 1),
        ("g.peggy", 's = "a" / "b" / [ab] "c" / ("a" / "b") "d"', 1),
        ("g.peggy", 's = t / "a" / "b"\nt = "c"*', 2),
        ("g.peggy", 's = "if" ![a-z] / "iffy"', 0),
        ("g.peggy", 's = "a" &{ return p; } / "ab"', 0),
        ("g.peggy", 's = ("a" / "ab") "c" / "abc"', 1),
        ("g.peggy", 's = "a"* "a" / "aa"', 0),
        ("g.pest", 's = { "ab" | "a" ~ "b" }', 1),
        ("g.pest", 's = { "ab" | "a" ~ "b" }\nWHITESPACE = _{ " " }', 0),
        ("g.pest", 's = { t | t ~ "b" }\nt = { "a" ~ "c" }\nWHITESPACE = _{ " " }', 1),
        ("g.gram", "start: term | sum\nsum: term '+' term\nterm: NAME | NUMBER\n", 1),
        ("g.gram", "start: NAME | start '+' NAME\n", 1),
        ("g.gram", "start: start '+' NAME | NAME\n", 0),
        ("g.gram", "start: NAME | \"soft\" NAME | 'hard' NAME\n", 1),
        ("g.gram", "start: '<' | '<='\n", 0),
        ("g.gram", "start: '(' ~ NAME ')' | '(' NUMBER ')'\n", 1),
    ],
)
def test_alternatives_of_a_peg(tmp_path, name, text, count):
    assert len(found(build(tmp_path, name, text), "shadowed-alternative")) == count
