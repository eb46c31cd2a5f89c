"""The search for texts that a change breaks."""

from pathlib import Path

import pytest

import grammardb

NAMES = "ID : [a-z]+ ; WS : ' ' -> skip ;"
SUMS = "%% e : e '+' e | e '*' e | 'n' ;"
IFS = "%token IF ELSE X\n{}\n%% s : IF s %prec THEN | IF s ELSE s | X ;"


def antlr(rules: str, tokens: str = NAMES) -> tuple[str, str]:
    return "L.g4", f"grammar L; {rules} {tokens}"


def bison(text: str) -> tuple[str, str]:
    return "l.y", text.replace("%% ", "\n%%\n")


def pegen(text: str) -> tuple[str, str]:
    return "l.gram", text + "\n"


def witnesses(folder: Path, *files: tuple[str, str]) -> dict[str, tuple[str, str | None]]:
    dmgs = []
    for number, (name, text) in enumerate(files):
        path = folder / f"{number}{name}"
        path.write_text(text)
        dmgs.append(grammardb.read(path))
    rows = grammardb.find_breaking(*dmgs, tries=900).changes
    return {f"{r.kind} {r.name}": (r.witness, r.effect) for r in rows if r.witness is not None}


BREAKING = {
    "new keyword": (antlr("s : 'let' ID ;"), antlr("s : 'let' ID | 'loop' ;")),
    "reserved in one place": (
        antlr("s : 'a' n | 'long' ID ; n : ID ;"),
        antlr("s : 'a' n | 'long' ID ; n : ID | 'loop' ;"),
    ),
    "removed alternative": (antlr("s : 'a' | 'b' 'c' ;"), antlr("s : 'a' ;")),
    "narrowed loop": (antlr("s : 'a' 'b'* ;"), antlr("s : 'a' 'b'? ;")),
    "now empty is rejected": (antlr("s : 'a'* ;"), antlr("s : 'a'+ ;")),
    "narrowed token": (antlr("s : ID ;", "ID : [a-z_]+ ;"), antlr("s : ID ;", "ID : [a-z]+ ;")),
    "lexer order": (
        antlr("s : IF ID ;", f"IF : 'if' ; {NAMES}"),
        antlr("s : IF ID ;", f"{NAMES} IF : 'if' ;"),
    ),
    "no more tabs": (
        antlr("s : 'a' ;", "WS : [ \\t] -> skip ;"),
        antlr("s : 'a' ;", "WS : ' ' -> skip ;"),
    ),
    "swallowed signs": (antlr("s : 'a' '-' '-' 'b' ;"), antlr("s : 'a' '-' '-' 'b' | '--' ;")),
    "antlr precedence": (
        antlr("e : e '*' e | e '+' e | 'n' ;"),
        antlr("e : e '+' e | e '*' e | 'n' ;"),
    ),
    "bison precedence": (
        bison(f"%left '+'\n%left '*' {SUMS}"),
        bison(f"%left '*'\n%left '+' {SUMS}"),
    ),
    "nonassoc": (
        bison(f"%left '+'\n%left '*' {SUMS}"),
        bison(f"%nonassoc '+'\n%left '*' {SUMS}"),
    ),
    "layers swapped": (
        antlr("s : s '+' t | t ; t : t '*' 'n' | 'n' ;"),
        antlr("s : s '*' t | t ; t : t '+' 'n' | 'n' ;"),
    ),
    "associativity": (antlr("e : e '-' 'n' | 'n' ;"), antlr("e : 'n' '-' e | 'n' ;")),
    "dangling else": (
        bison(IFS.format("%nonassoc THEN\n%nonassoc ELSE")),
        bison(IFS.format("%nonassoc ELSE\n%nonassoc THEN")),
    ),
    "start": (
        bison("%start s %% s : t | 'a' ; t : 'b' ;"),
        bison("%start t %% s : t | 'a' ; t : 'b' ;"),
    ),
    "bison keyword": (
        bison("%token LET ID %% s : LET ID ;"),
        bison("%token LET ID LOOP %% s : LET ID | LOOP ID ;"),
    ),
    "hard keyword": (pegen("s: 'let' NAME"), pegen("s: 'let' NAME | 'loop' NAME")),
    "soft keyword made hard": (pegen("s: '=' NAME | \"go\""), pegen("s: '=' NAME | 'go'")),
    "shadowed in a PEG": (pegen("s: t ';'\nt: '+' '-' | '+'"), pegen("s: t ';'\nt: '+' | '+' '-'")),
    "narrowed around a widened rule": (
        antlr("s : 'a' t ; t : 'b' ;"),
        antlr("s : 'a' '=' t ; t : 'b' '!'? ;"),
    ),
    "narrowed inside a widened rule": (
        antlr("s : t ';' ; t : 'b' ;"),
        antlr("s : t ';' '!'? ; t : 'b' '=' ;"),
    ),
    "narrowed around a moved alternative": (
        antlr("s : '(' u ; u : t | v ; t : 'b' | 'c' ; v : 'd' ;"),
        antlr("s : '(' u ')' ; u : t | v ; t : 'c' ; v : 'd' | 'b' ;"),
    ),
    "keyword in a widened rule": (
        antlr("s : t ; t : ID '=' ;"),
        antlr("s : t | 'do' '!' ; t : ID '=' '!'? ;"),
    ),
}
EXPECTED = {
    "narrowed around a widened rule": {"rule s": ("a b", "rejected")},
    "narrowed inside a widened rule": {"rule t": ("b ;", "rejected")},
    "narrowed around a moved alternative": {"rule s": ("( b", "rejected")},
    "keyword in a widened rule": {"keyword do": ("do =", "rejected")},
    "new keyword": {"keyword loop": ("let loop", "rejected")},
    "reserved in one place": {"keyword loop": ("long loop", "rejected")},
    "removed alternative": {"rule s": ("b c", "rejected"), "token b": ("b c", "rejected")},
    "narrowed loop": {"rule s": ("a b b", "rejected")},
    "now empty is rejected": {"rule s": ("", "rejected")},
    "narrowed token": {"token ID": ("_", "rejected")},
    "lexer order": {"order ID": ("if n", "rejected")},
    "no more tabs": {"token WS": ("a\t", "rejected")},
    "swallowed signs": {"token --": ("a -- b", "rejected")},
    "antlr precedence": {"precedence e": ("n + n * n", "regrouped")},
    "bison precedence": {"precedence +": ("n + n * n", "regrouped")},
    "nonassoc": {"precedence +": ("n + n + n", "rejected")},
    "layers swapped": {
        "rule s": ("n + n * n + n", "regrouped"),
        "rule t": ("n + n * n", "regrouped"),
    },
    "associativity": {"rule e": ("n - n - n", "regrouped")},
    "dangling else": {"precedence ELSE": ("IF <X> ELSE <X>", "rejected")},
    "start": {"start t": ("a", "rejected")},
    "bison keyword": {
        "keyword loop": ("LET loop", "rejected"),
        "token LOOP": ("LET loop", "rejected"),
    },
    "hard keyword": {"keyword loop": ("let loop", "rejected")},
    "soft keyword made hard": {"role go": ("= go", "rejected")},
    "shadowed in a PEG": {"order t": ("+ - ;", "rejected")},
}

HARMLESS = {
    "new sign": (antlr("s : ID '=' ID ;"), antlr("s : ID ('=' | '+=') ID ;")),
    "unreserved keyword": (antlr("s : 'a' ID ;"), antlr("s : 'a' (ID | 'loop') | 'loop' ;")),
    "list turned round": (antlr("l : l ',' ID | ID ;"), antlr("l : ID ',' l | ID ;")),
    "list without separators": (antlr("l : l ID | ID ;"), antlr("l : ID l | ID ;")),
    "other parts extracted": (
        antlr("s : h 'c' ; h : 'a' 'b' ;"),
        antlr("s : 'a' t ; t : 'b' 'c' ;"),
    ),
    "levels as layers": (
        antlr("e : e '*' e | e '+' e | 'n' ;"),
        antlr("e : e '+' t | t ; t : t '*' 'n' | 'n' ;"),
    ),
    "removed under a predicate": (antlr("s : 'a' | {old}? 'b' ;"), antlr("s : 'a' ;")),
    "keyword under a predicate": (
        antlr("s : ID ;"),
        antlr("s : ID | LOOP ID ;", f"LOOP : 'loop' {{new}}? ; {NAMES}"),
    ),
    "renamed tokens": (
        bison("%token LET ID NUM %% s : LET ID '=' NUM ;"),
        bison("%token VAR NAME NUMBER EQ %% s : VAR NAME EQ NUMBER ;"),
    ),
    "another alias": (
        bison('%token NUM "number" %% s : NUM ;'),
        bison('%token NUM "an integer" %% s : NUM ;'),
    ),
    "named sign": (
        bison("%token ID %% s : ID '=' ID ;"),
        bison("%token ID PLUSEQ %% s : ID '=' ID | ID PLUSEQ ID ;"),
    ),
    "soft keyword": (pegen("s: 'let' NAME"), pegen("s: 'let' NAME | \"loop\" NAME")),
    "another notation": (bison("%token ID %% s : ID '=' ID ;"), antlr("s : ID '=' ID ;")),
}


@pytest.mark.parametrize("name", BREAKING)
def test_the_row_has_a_shortest_witness(name: str, tmp_path: Path) -> None:
    assert witnesses(tmp_path, *BREAKING[name]) == EXPECTED[name]


@pytest.mark.parametrize("name", HARMLESS)
def test_a_harmless_change_has_no_witness(name: str, tmp_path: Path) -> None:
    assert witnesses(tmp_path, *HARMLESS[name]) == {}
