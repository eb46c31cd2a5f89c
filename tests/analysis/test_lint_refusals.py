"""What the tools refuse. ANTLR 4.13.2, pest and Peggy gave the verdicts on their cases."""

import pytest

from grammardb import check
from tests.helpers.support import build

LEFT, EMPTY, END = "left-recursion", "empty-loop", "eof-loop"
JAVACC = "PARSER_BEGIN(G) class G {} PARSER_END(G)\n"


def errors(folder, name, text):
    found = check(build(folder, name, text))
    endless = ("unproductive", "bad-infinity")
    return {(f.code, f.symbol) for f in found if f.severity == "error" and f.code not in endless}


@pytest.mark.parametrize(
    ("rules", "code", "symbols"),
    [
        ("s : x=s '+' s | <assoc=right> s '^' s | '-' s | s '!' | 'a' ;", LEFT, ""),
        ("s : s 'b' | ;", LEFT, ""),
        ("s : s t | 'a' ; t : s 'c' | 'd' ;", LEFT, ""),
        ("s : A s | 'b' | A* ; A : 'a'* ;", LEFT, ""),
        ("s : EOF s | 'a' ;", LEFT, ""),
        ("s : s 'a' ;", LEFT, "s"),
        ("s : s | 'a' ;", LEFT, "s"),
        ("s : s 'b'? | 'a' ;", LEFT, "s"),
        ("s : s {p}? | 'a' ;", LEFT, "s"),
        ("s : {p}? s 'b' | 'a' ;", LEFT, "s"),
        ("s : s 'b' | {x} s 'c' | 'a' ;", LEFT, "s"),
        ("s : (s 'b' | 'a') ;", LEFT, "s"),
        ("s[int p] : s[1] 'b' | 'a' ;", LEFT, "s"),
        ("s : e s 'b' | 'a' ; e : ;", LEFT, "s"),
        ("s : s s 'b' | 'a' | ;", LEFT, "s"),
        ("s : s 'b' | t ; t : s 'c' | 'd' ;", LEFT, "st"),
        ("s : A ; A : F 'a' | 'b' ; fragment F : 'f'? A ;", LEFT, "AF"),
        ("s : A ; A : 'b' -> skip | A 'a' ;", LEFT, "A"),
        ("s : ('a' | e)+ ; e : 'e'? ;", EMPTY, "s"),
        ("s : ({x})* 'a' ;", EMPTY, "s"),
        ("s : A ; A : F+ 'b' ; fragment F : 'a'? ;", EMPTY, "A"),
        ("s : ('a'?)? ('a' EOF)* NL* ; NL : '\\n' | EOF ;", END, ""),
        ("s : (e 'b')* ; e : 'a' | EOF ;", END, "s"),
        ("s : s EOF | 'a' ;", END, "s"),
        ("s : A ; A : ('a' | EOF)* 'b' ;", END, "A"),
    ],
)
def test_antlr(tmp_path, rules, code, symbols):
    assert errors(tmp_path, "G.g4", f"grammar G; {rules}") == {(code, name) for name in symbols}


@pytest.mark.parametrize(
    ("name", "text", "code", "symbols"),
    [
        ("G.g", "grammar G; options { output=AST; } s : s A -> A | A ; A : 'a' ;", LEFT, "s"),
        ("G.jj", JAVACC + 'void s() : {} { s() "a" | "b" }', LEFT, "s"),
        ("G.jj", JAVACC + 'void s() : {} { [ e() ] "b" } void e() : {} { ("a")* }', EMPTY, "s"),
        ("G.jj", JAVACC + 'void s() : {} { (e())* "b" } JAVACODE void e() { f(); }', EMPTY, ""),
        ("G.jj", JAVACC + 'void s() : {} { ( {f();} )* "b" }', EMPTY, "s"),
        ("g.pest", 's = { !t ~ "a" }\nt = { "b"? ~ s }', LEFT, "st"),
        ("g.pest", 's = { ("a" | EOI)* }', EMPTY, "s"),
        ("g.pest", 's = { PUSH("#"*) ~ PEEK* ~ POP_ALL }', EMPTY, ""),
        ("g.pest", 's = { "a" ~ "b" }\nWHITESPACE = _{ " "* }', EMPTY, ["WHITESPACE"]),
        ("g.pest", 's = { "a"* | "b" }', "shadowed-alternative", "s"),
        ("g.peggy", 's = s "a" / "b"', LEFT, "s"),
        ("g.peggy", 's = (!"a")* "b"', EMPTY, "s"),
        ("g.gram", "start: start 'a' | t\nt: start 'b' | ('c'?)*\n", LEFT, ""),
        ("g.gram", "start: a\na: a 'x' | b 'y' | 'z'\nb: b 'x' | a 'y'\n", LEFT, "ab"),
        ("g.y", "%%\ns : t 'a' | 'b' ; t : s ;", LEFT, ""),
    ],
)
def test_other_tools(tmp_path, name, text, code, symbols):
    assert errors(tmp_path, name, text) == {(code, symbol) for symbol in symbols}
