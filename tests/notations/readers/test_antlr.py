import pytest

from grammardb.errors import GrammarError, NotAGrammarError
from grammardb.grammar.render import render
from grammardb.notations.readers.common.source import Bundle, Disk
from grammardb.notations.readers.reading import read_grammar
from grammardb.utils import limits
from tests.helpers.support import bodies, build, read, write

SPLIT = "parser grammar GParser; options { tokenVocab = GLexer; } s : While '(' ;"


def combined(tmp_path, text):
    return read(tmp_path, "G.g4", f"grammar G;\n{text}")


@pytest.mark.parametrize(
    ("rule", "body"),
    [
        ("s : a | | B 'c' ;", "a | ε | B 'c'"),
        ("s : a? b* c+ (d | e f)+ ((g)) () ;", "a? b* c+ (d | e f)+ g"),
        ("s : a /* */ + b /* */ += c 'd' /* */ * . e // \n ? ;", "a+ c 'd'* . e?"),
        ("s : a?? b*? c+ /* lazy */ ? ;", "a?? b*? c+?"),
        ("s : x=a y+=B op=('+' | '-') z = ~C w=. # Label ;", "a B ('+' | '-') ~C ."),
        ("s : ~(A | 'b')* .*? ;", "~(A | 'b')* .*?"),
        (r"s : '\'' '\\' '\u0041' '\u{1F600}' '\uD83D\uDE00' ;", r"'\'' '\\' 'A' '😀' '😀'"),
        ("s : '//' '/*' /* ; */ '{' // |\n ';' ;", "'//' '/*' '{' ';'"),
        ('s[int[] n] returns [int v] throws A, b.C locals [String t = "]"] : a[n[0]] ;', "a"),
        ("s options { k = 1; } @init { a(); } @after { b(); } : a ;", "a"),
        ("s : a ; catch [E e] { f(); } catch [F f] { } finally { g(); }", "a"),
        ("s : (options { greedy = false; } : a | b)* (: c) ;", "(a | b)* c"),
        ("s : <assoc=right> A<x.Y> b<p=1, q='>'> ;", "A b"),
        ('s : {p}?<fail={f(new int[] {1}, "}>")}> a {q}?<fail="a > b"> ;', "a"),
        ("@header { x } @parser::members { y } public s : a ;", "a"),
        ("s : größe a·b ;", "größe a·b"),
    ],
)
def test_parser_rules(tmp_path, rule, body):
    assert bodies(combined(tmp_path, rule)) == {"s": body}


@pytest.mark.parametrize("name", ["options", "tokens", "channels", "public", "modes", "catcher"])
def test_rules_with_names_like_keywords(tmp_path, name):
    assert bodies(combined(tmp_path, f"s : ({name}) ; {name} : A ;")) == {"s": name, name: "A"}


@pytest.mark.parametrize(
    "code",
    [
        "if (x) { print(\"}\"); } else { c = '{'; }",
        r"""c = '"'; d = '\''; e = "\"}"; f = "\\";""",
        "// don't }\n /* { ' */",
        "\n# it's Python\nx = {'a': 1}\n",
        "\n# a stray ` mark\n",
        's = """\n } \n"""',
        "s = '''\n } \n'''",
        "s := `}`; t = `${x}`",
        "fn f<'a>(x: &'a str) -> &'static str {\n x }",
        r"\} while",
    ],
)
def test_actions_are_passed_over(tmp_path, code):
    grammar = combined(tmp_path, f"s : A {{{code}}} B ;\nt : {{{code}}} 'c' ;")
    assert bodies(grammar) == {"s": "A B", "t": "'c'"}


@pytest.mark.parametrize(
    ("written", "body"),
    [
        (r"[a-z_\-\]\\] [+-] [{'/*]", r"[a-z_\-\]\\][+\-][{'/*]"),
        (r"'a'..'z' '\u0030' .. '9'", "[a-z][0-9]"),
        (r"[\p{L}\u{1F600}] ~[\r\n]", r"[😀\p{L}]~[\r\n]"),
        ("~('a' | 'b'..'d') .*? EOF", "~('a'|[b-d]).*?EOF"),
        (r"'\uD800'", r"[\uD800]"),
    ],
)
def test_lexer_rules(tmp_path, written, body):
    [token] = combined(tmp_path, f"s : T ; T : {written} ;").tokens
    assert render(token.body).replace(" ", "") == body


def test_modes_commands_and_declarations(tmp_path):
    lexer = """lexer grammar GLexer; channels { NOTES } tokens { TEXT, }
        OPEN : '(' -> pushMode(IN) ;  SPACE : ' ' -> skip ;  NOTE : '#' -> channel(NOTES) ;
        fragment F : 'f' ;
        mode IN;  CLOSE : ')' -> type(TEXT), popMode ;  ANY : . -> more ;"""
    tokens = {token.name: token for token in read(tmp_path, "G.g4", SPLIT, GLexer=lexer).tokens}
    emitted = {name: token.emits for name, token in tokens.items() if token.emits}
    assert emitted == {"OPEN": "OPEN", "CLOSE": "TEXT", "TEXT": "TEXT"}
    assert [name for name, token in tokens.items() if token.mode == "IN"] == ["CLOSE", "ANY"]
    assert tokens["CLOSE"].commands == (("type", "TEXT"), ("popMode", ""))


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("GLexer.g4", "lexer grammar GLexer; While : 'while' ; OPEN : '(' ;"),
        ("lexers/GLexer.g4", "lexer grammar GLexer; While : 'while' ; OPEN : '(' ;"),
        ("GLexer.tokens", "While=1\nOPEN=2\n'while'=1\n'('=2\n"),
    ],
)
def test_split_grammars(tmp_path, file, text):
    dmg = build(tmp_path, "GParser.g4", SPLIT, **{file: text})
    assert dmg.grammar.name == "G"
    found = [(node.name, node.token, node.file) for node in dmg.nodes[1:]]
    assert found == [("while", "While", file), ("(", "OPEN", file)]


def test_without_the_lexer_keywords_are_guessed(tmp_path):
    dmg = build(tmp_path, "GParser.g4", SPLIT)
    assert [note.code for note in dmg.grammar.notes] == ["missing-lexer"]
    assert (dmg.nodes[1].spellings, dmg.nodes[1].inferred) == (("while",), True)


def test_a_lexer_is_no_grammar(tmp_path):
    with pytest.raises(NotAGrammarError, match="import the parser"):
        read(tmp_path, "L.g4", "/** Tokens. */ lexer grammar L; A : 'a' ;")


def test_imports_override_depth_first_through_diamonds_and_cycles(tmp_path):
    grammar = read(
        tmp_path,
        "G.g4",
        "grammar G; import Left, R = Right, Words; s : 'g' ; A : 'own' ;",
        Left="parser grammar Left; import Base; s : 'left' ; t : 'left' ;",
        Right="parser grammar Right; import Base; u : 'right' ; v : 'right' ;",
        Base="parser grammar Base; import Left, G; t : 'base' ; u : 'base' ;",
        Words="lexer grammar Words; A : 'a' ; B : 'b' ;",
    )
    assert bodies(grammar) == {"s": "'g'", "t": "'left'", "u": "'base'", "v": "'right'"}
    assert [rule.file for rule in grammar.rules] == ["G.g4", "Left.g4", "Base.g4", "Right.g4"]
    assert [token.literal.text for token in grammar.tokens] == ["own", "b"]


def test_an_imported_lexer_inherits_case_insensitivity(tmp_path):
    text = "grammar G; options { caseInsensitive = true; } import L; s : A ;"
    [token] = read(tmp_path, "G.g4", text, L="lexer grammar L; A : 'a' ;").tokens
    assert token.ignore_case


@pytest.mark.parametrize(
    ("rule", "code"),
    [
        ("e : {ok()}? A ;", "predicate"),
    ],
)
def test_what_a_graph_cannot_say_is_noted(tmp_path, rule, code):
    assert [(n.code, n.symbol, n.line) for n in combined(tmp_path, rule).notes] == [(code, "e", 2)]


def test_the_deepest_nesting_allowed_is_reduced(tmp_path):
    levels = limits.NESTING - 1
    dmg = build(tmp_path, "G.g4", f"grammar G; s : {'(' * levels}A{')?' * levels} ;")
    assert sum(node.type == "!" for node in dmg.nodes) == levels


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("s : a t : b ;", 9, "expected ';' to end rule 's'"),
        ("s : a", 6, "the end of the file"),
        ("s a ;", 3, "expected ':'"),
        ("s : (a ;", 8, "to close the"),
        ("s : 'a ;", 5, "may not be closed"),
        ("s : { a ;", 5, "never closed"),
        ("s : a ; /* b", 9, "never closed"),
        ("s : '' ;", 5, "cannot be empty"),
        ("s : a< ;", 8, "an option or '>'"),
        ("s : § ;", 5, "SECTION SIGN"),
        ("s : a ; s : b ;", 9, "already defined"),
        ("A : [z-a] ;", 5, "runs backwards"),
        ("import Absent;", 0, "cannot find Absent.g4"),
        pytest.param("s : " + "(" * 5000, 106, "nest deeper", id="deep"),
    ],
)
def test_errors_are_located(tmp_path, text, column, cause):
    with pytest.raises(GrammarError, match=cause) as caught:
        combined(tmp_path, text)
    assert (caught.value.line, caught.value.column) == (2, column)


def test_an_error_in_an_import_names_that_file(tmp_path):
    with pytest.raises(GrammarError, match=r"Part\.g4:2:3"):
        read(tmp_path, "G.g4", "grammar G; import Part; s : t ;", Part="parser grammar Part;\nt ;")


def test_an_import_is_a_part_unless_it_imports_the_entry_back(tmp_path):
    entry = write(
        tmp_path,
        "A.g4",
        "parser grammar A; import B, C; a : b ;",
        B="parser grammar B; import A; b : c ;",
        C="parser grammar C; c : X ;",
    )
    bundle = Bundle(entry, Disk([tmp_path]))
    read_grammar(bundle)
    assert set(bundle.contents) == {"A.g4", "B.g4", "C.g4"}
    assert bundle.parts == {tmp_path / "C.g4"}
