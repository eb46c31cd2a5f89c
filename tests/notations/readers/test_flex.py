"""Reading flex scanners, and what their tokens then mean to the other commands."""

from itertools import islice
from random import Random

import pytest

import grammardb
from grammardb.dmg.codec import decode, encode
from grammardb.errors import GrammarError
from grammardb.grammar.render import render
from tests.helpers.support import write

GRAMMAR = """%token IF DO NUM ID STR NOT NOT_LA INDENT
%token LE "<=" OLD "old"
%%
s : IF e | NOT ID | NOT_LA NUM | INDENT | OLD | DO ;
e : NUM | STR | ID | e LE NUM | '(' e ')' ;
"""
SCANNER = r"""%x S
DIGIT [0-9]
%%
[Ii][Ff]   return IF;
do         return DO;
not        { return NOT; }
"<="|"=<"  return LE;
{DIGIT}+   return NUM;
[a-z]+     return ID;
\"         BEGIN(S);
<S>[^"]+   add(yytext);
<S>\"      { BEGIN(INITIAL); return STR; }
<S><<EOF>> yyerror("open string");
"/*"       { while (input() != '/') ; }
[ \n]      ;
.          return yytext[0];
"""


def read(folder, scanner, grammar=GRAMMAR, **tables):
    files = {"s.l": scanner} | {f"{name}.h": text for name, text in tables.items()}
    lexers = [write(folder, name, text) for name, text in files.items() if text]
    return grammardb.read(write(folder, "g.y", grammar), lexers=lexers)


def definitions(dmg):
    return {token.name: render(token.body) for token in dmg.grammar.tokens if token.body}


def accepted(dmg, *texts):
    parser = grammardb.Parser(dmg)
    return [text for text in texts if parser.parse(text).accepted]


def warnings(dmg):
    return [note.message for note in dmg.grammar.notes if note.code == "scanner-action"]


def test_tokens_get_their_definitions(tmp_path):
    dmg = read(tmp_path, SCANNER)
    found = definitions(dmg)
    assert (found["NUM"], found["LE"]) == ("[0-9]+", "'<=' | '=<'")
    assert found["STR"] == """'"' (~["]+)* '"'"""
    spelled = {node.token: node.spellings for node in dmg.nodes}
    assert [spelled[name] for name in ("IF", "NOT_LA", "OLD", "INDENT")] == [
        ("if",),
        ("not",),
        (),
        (),
    ]
    assert not warnings(dmg)


def test_the_scanner_runs_ahead_of_the_parser(tmp_path):
    good = ["iF (1) =< 2", 'if "a é" /* b */', "not x", "not 1", "<INDENT>", "INDENT", "if iffy"]
    bad = ["if if", "ifx", "old", 'if "a', "if é", "if NUM"]
    assert accepted(read(tmp_path, SCANNER), *good, *bad) == good


@pytest.mark.parametrize(
    ("code", "action"),
    [
        ("", "return yy::parser::make_IF(loc);"),
        ("", "return yy::parser::token::IF;"),
        ("", "return (TOK_IF);"),
        ("", "RETURN(IF);"),
        ("", "{ return keyword(yylval, IF); }"),
        ("", "Parse(parser, IF, 0);"),
        ("", "%{\n  return IF;\n%}"),
        ("", "{ /* } */ puts(\"}\"); c = '}';\n return IF; }"),
        ("#define K(x) { n++; return x ## F; }", "K(I)"),
        ("#define A(x) B(x)\n#define B(x) \\\n return(x)", "A(IF);"),
        ("static int f(int t) { n++; return t; }", "{ int t = f(IF); return t; }"),
    ],
)
def test_ways_to_return_a_token(tmp_path, code, action):
    dmg = read(tmp_path, f"%{{\n{code}\n%}}\n%%\nwhen {action}\n")
    assert definitions(dmg)["IF"] == "'when'"
    assert not warnings(dmg)


def test_an_action_may_return_one_of_several_tokens(tmp_path):
    scanner = """%%
[a-z]+  { if (!strcasecmp(yytext, "when")) return IF; return is_type(yytext) ? STR : ID; }
" " ;
"""
    dmg = read(tmp_path, scanner, "%token IF ID STR\n%%\ns : IF ID STR ;\n")
    assert definitions(dmg) == {"IF": "'when'", "ID": "[a-z]+", "STR": "[a-z]+"}
    assert accepted(dmg, "when a b", "when when b") == ["when a b"]


def test_a_table_wins_over_the_identifier_rule(tmp_path):
    scanner = '%%\n[a-z]+ return lookup(yytext);\n[0-9]+ return NUM;\n" " ;\n"?" return f();\n'
    dmg = read(tmp_path, scanner, words='{"when", IF},\n{"no", NOT},\n{"ancient", OLD},\n')
    assert accepted(dmg, "when 1 <= 2", "no 1", "if 1", "old") == ["when 1 <= 2", "no 1"]
    (warning,) = warnings(dmg)
    assert warning.startswith("2 actions are not fully understood (lines 2, 5)")


def test_with_only_a_table_aliases_and_white_space_still_work(tmp_path):
    dmg = read(tmp_path, "", words='{"when", IF},\n{"no", NOT},\n{"ancient", OLD},\n')
    good = ["when NUM <= <NUM>", "no NUM", "no ID", "ancient"]
    assert accepted(dmg, *good, "old", "if NUM") == good


def test_a_character_stays_apart_from_a_token_with_its_text(tmp_path):
    grammar = "%token END\n%left '&'\n%%\ns : '(' ')' | '<' END | s '&' s ;\n"
    scanner = """%s IN
%%
<IN>")"  { BEGIN 0; return END; }
"<"      { BEGIN IN; return '<'; }
and      return '&';
[()]     return *yytext;
"""
    dmg = read(tmp_path, scanner, grammar)
    assert accepted(dmg, "()", "<)", "()and<)", "()&()") == ["()", "<)", "()and<)"]
    assert grammardb.Parser(dmg).parse("()and()and()").trees == 1


def test_a_token_for_the_end_of_the_input(tmp_path):
    dmg = read(tmp_path, "%%\na return A;\n<<EOF>> return Z;\n", "%token A Z\n%%\ns : A Z ;\n")
    assert accepted(dmg, "a", "aa", "a<Z>", "") == ["a", "a<Z>"]


def test_generated_text_is_read_back(tmp_path):
    dmg = read(tmp_path, SCANNER)
    texts = [tad.text for tad in islice(grammardb.Generator(dmg, seed=1).random(), 40)]
    assert accepted(dmg, *texts) == texts
    assert any('"' in text for text in texts), texts


@pytest.mark.parametrize(
    ("old", "new", "kind", "added"),
    [
        ("[0-9]", "[0-7]", "token", "[0-7]+"),
        ("[ \\n]      ;", "[ \\n] return NUM;", "role", "the scanner on [ \\n]: return NUM"),
        ("[Ii]", "[a-z]+ return ID;\n[Ii]", "order", "the scanner reads 'do' by [a-z]+"),
    ],
)
def test_an_edit_to_the_scanner_shows_in_diff(tmp_path, old, new, kind, added):
    changes = grammardb.diff(read(tmp_path, SCANNER), read(tmp_path, SCANNER.replace(old, new)))
    assert (kind, (added,)) in [(change.kind, change.added[:1]) for change in changes]


def test_the_edits_of_a_scanner_are_grouped_by_token_with_their_patterns_as_written(tmp_path):
    old = SCANNER.replace('<S>[^"]+', '<S>{DIGIT}x REJECT;\n<S>[^"]+')
    new = SCANNER.replace('<S>[^"]+', '<S>[^"$]+').replace("add(yytext);", ";\n<S>[$] BEGIN(0);")
    stored = [decode(encode(read(tmp_path, text))) for text in (old, new)]
    [row] = [change for change in grammardb.diff(*stored) if change.kind == "role"]
    assert row.name == "STR"
    assert [f"{sign} {text}" for sign, text, _ in row.lines()] == [
        "- the scanner on <S> {DIGIT}x: reject",
        '- the scanner on <S> [^"]+: skip',
        '+ the scanner on <S> [^"$]+: skip',
        "+ the scanner on <S> [$]: begin INITIAL",
    ]


def test_a_keyword_that_the_scanner_spells_differently_is_a_breaking_change(tmp_path):
    old, new = (read(tmp_path, text) for text in (SCANNER, SCANNER.replace("do   ", "loop ")))
    rows = grammardb.find_breaking(old, new, tries=300).changes
    assert ("do", "do") in [(row.name, row.witness) for row in rows]


def test_code_that_steers_nothing_is_no_change(tmp_path):
    edited = SCANNER.replace("add(yytext);", "{ if (yyleng > 9) n++; add(yytext); }")
    assert not grammardb.diff(read(tmp_path, SCANNER), read(tmp_path, edited))


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("{NONE} ;", "not defined"),
        ("{LOOP} ;", "defined by itself"),
        ("[a ;", "never closed"),
        ('"a ;', "never closed"),
        ("(a ;", "never closed"),
        ("a {", "never closed"),
        ("<T>a ;", "not declared"),
        ("[z-a] ;", "backwards"),
        ("[[:nope:]] ;", "no character class"),
        ("a{3,2} ;", "rising order"),
        ("a |", "no rule follows"),
        ("(" * 500 + "a ;", "too deeply"),
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_rule_gets_a_located_error(tmp_path, rule, cause):
    with pytest.raises(GrammarError, match=cause) as raised:
        read(tmp_path, f"LOOP a{{LOOP}}\n%%\n{rule}\n")
    assert raised.value.line == (1 if "LOOP" in rule else 3)


def test_definitions_and_macros_that_double_are_bounded(tmp_path):
    doubling = "".join(f"D{n + 1} {{D{n}}}|x{{D{n}}}\n" for n in range(40))
    with pytest.raises(GrammarError, match="too large"):
        read(tmp_path, f"D0 a\n{doubling}%%\n{{D40}} return ID;\n")
    macros = "".join(f"#define M{n + 1} M{n} M{n}\n" for n in range(40))
    assert warnings(read(tmp_path, f"%{{\n{macros}%}}\n%%\na {{ M40; return ID; }}\n"))


def test_a_damaged_scanner_is_read_or_refused(tmp_path):
    rng = Random(0)
    marks = [*"(){}[]<>\"'\\|/*?^$%;=,:\n ", "%%", "if", "case", "do", "BEGIN", "yyless(0);", "é"]
    for _ in range(80):
        text = SCANNER
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice(marks) + text[place + rng.randrange(3) :]
        try:
            dmg = read(tmp_path, text)
        except GrammarError:
            continue
        accepted(dmg, 'if ("a") <= 1 /* é')


@pytest.mark.parametrize("order", ["INT | FLOAT | ID | TYPE", "TYPE | ID | FLOAT | INT"])
@pytest.mark.parametrize(
    "action", ["if (big()) return FLOAT; return INT;", "return fits() ? INT : FLOAT;"]
)
def test_of_several_tokens_that_fit_the_usual_one_is_taken(order, action, tmp_path):
    scanner = f"""%%
[0-9]+         {{ {action} }}
[0-9]+"."[0-9] return FLOAT;
[a-z]+         {{ if (is_type()) return TYPE; return ID; }}
`[a-z]+`       return ID;
"""
    grammar = f"%token INT FLOAT ID TYPE\n%%\ns : {order} | '!' FLOAT | '!' TYPE ;"
    dmg = read(tmp_path, scanner + "\"!\" return '!';\n", grammar)

    def last_token(tree):
        return dmg.nodes[tree.crone[-1][0]].name

    parses = map(grammardb.Parser(dmg).parse, ["1", "1.5", "a", "!1", "!a"])
    found = [last_token(tree) for parse in parses for tree in parse.tads(2)]
    assert found == ["INT", "FLOAT", "ID", "FLOAT", "TYPE"]
    trees = islice(grammardb.Generator(dmg, seed=1).random("FLOAT"), 20)
    assert all("." in tree.text for tree in trees)
