from pathlib import Path

import pytest

from grammardb.errors import GrammarError
from grammardb.notations.readers import pegen
from grammardb.notations.readers.common.scoring import NO_MATCH
from tests.helpers.support import bodies, build, read, read_file

SAMPLE = Path(__file__).parent / "samples" / "pegen.gram"


def test_sample():
    grammar = read_file(SAMPLE)
    assert bodies(grammar) == {
        "start": "command* ENDMARKER",
        "command": "'order' amount item (',' item)* 'urgent'? NEWLINE | 'cancel' item NEWLINE"
        " | 'group' ':' NEWLINE INDENT command+ DEDENT",
        "amount": "amount ('+' | '-') NUMBER | NUMBER",
        "item": "NAME STRING?",
    }
    assert grammar.starts == ("start",)
    assert [option.line for option in grammar.rules[1].body.alternatives] == [10, 11, 12]
    assert sorted((note.line, note.code) for note in grammar.notes) == [
        (10, "ordered-choice"),
        (10, "ordered-choice"),
        (11, "lookahead"),
        (17, "lookahead"),
    ]


def test_only_tokens_of_fixed_text_spell_keywords(tmp_path):
    dmg = build(tmp_path, "a.gram", "s: NAME NUMBER STRING NEWLINE INDENT ASYNC LPAR $")
    assert [word for node in dmg.nodes for word in node.spellings] == ["async", "("]


def test_starts_are_the_unused_rules_that_reach_the_end(tmp_path):
    text = "spare: x\nfile: x* ENDMARKER\nline: last\nlast: x $\nx: NAME"
    assert read(tmp_path, "a.gram", text).starts == ("file", "line")


@pytest.mark.parametrize("call", ["NAME NAME", 'NAME "of"', "NAME '(' ')'"])
def test_a_small_grammar_with_a_start_rule_is_not_taken_for_lark(tmp_path, call):
    text = f"start: atom NEWLINE\natom: NAME | {call}\nspare: NAME\n"
    assert read(tmp_path, "a.gram", text).format == "pegen"


def test_without_the_extension_what_both_could_be_is_lark(tmp_path):
    assert read(tmp_path, "a.txt", "start: atom\natom: NAME | NAME NAME\n").format == "lark"


def test_lines_in_brackets_need_no_indent(tmp_path):
    assert bodies(read(tmp_path, "a.gram", "s: (\na\n| b\n) c\nc: a")) == {
        "s": "(a | b) c",
        "c": "a",
    }


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("s: 'b'\ns: 'a'", "skipped-text", 2),
        ("My grammar\ns: 'a'", "skipped-text", 1),
        ("s:\n  | ‘a’", "typography", 2),
    ],
)
def test_warnings(tmp_path, text, code, line):
    grammar = read(tmp_path, "a.gram", text)
    assert bodies(grammar) == {"s": "'a'"}
    assert [(note.code, note.line) for note in grammar.notes] == [(code, line)]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("s: 'a'\nsome stray words\nt: 'b'", 2, "expected a rule"),
        ("s: 'a' |\nt: 'b'", 2, "expected a name"),
        ("s: ('a'\nt: 'b'", 2, "bracket of line 1"),
        ("s: 'a' { f(\n", 1, "never closed"),
        ("s: ','.s", 1, "to end a gather"),
        ("s: " + "(" * 500 + "'a'" + ")" * 500, 1, "nest deeper"),
        ("s: " + "','.(" * 40 + "'a'" + ")+" * 40, 1, "gathers repeat"),
    ],
    ids=range(7),
)
def test_errors(tmp_path, text, line, cause):
    with pytest.raises(GrammarError, match=cause) as caught:
        read(tmp_path, "a.gram", text)
    assert caught.value.line == line


def test_recognised_by_content(tmp_path):
    assert read(tmp_path, "x.txt", SAMPLE.read_text()).format == "pegen"
    assert pegen.detection_score("name: 'shop'\nport: '80'\nmode: 'fast'\n") == NO_MATCH
