"""Cuts a Bison file into lexemes, passing over the code of the host language."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammardb.notations.readers.common import escapes
from grammardb.notations.readers.common.cursor import C_COMMENT, Cursor, blanks

BLANK = blanks(C_COMMENT, r"(?<![^\n])\#line\ [^\n]*")

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_CHARACTER = r"'(?:[^'\\\n]|\\.)++'"
_LEXEME = re.compile(
    rf"""(?P<display>_\(\s*+{_STRING}\s*+\)) | (?P<name>(?:[^\W\d]|\.)[-.\w]*+)
       | (?P<bar>\|) | (?P<colon>:) | (?P<semicolon>;)
       | (?P<character>{_CHARACTER}) | (?P<string>{_STRING}) | (?P<number>\d\w*+)
       | (?P<section>%%) | (?P<directive>%[A-Za-z][-\w]*+)
       | (?P<code>(?=\{{)) | (?P<predicate>%\?\s*+(?=\{{)) | (?P<prologue>%\{{) | (?P<tag><)
       | (?P<label>\[\s*+[-.\w]++\s*+\]) | (?P<filler>[,=])""",
    re.VERBOSE,
)
# What may hide a brace: comments, raw strings (C++, Go), text blocks (Java) and plain quotes.
_OPAQUE = r"""
    //[^\n]* | /\*(?s:.*?)(?:\*/|\Z)
    | R"(?P<fence>[^\s()\\"]{0,16})\((?s:.*?)(?:\)(?P=fence)"|\Z) | `[^`]*+`
    | \"\"\"\n(?s:.*?)\"\"\" | "(?:[^"\\\n]|\\(?s:.))*+" | '(?:[^'\\\n]|\\.){1,10}+' | \\.
"""
# Bison counts C's digraphs `<%` and `%>` as braces, and reads `<<%` as `<<` and `%`.
_IN_ACTION = re.compile(_OPAQUE + r"| << | (?P<open>\{|<%) | (?P<close>\}|%>)", re.VERBOSE)
_IN_PROLOGUE = re.compile(_OPAQUE + r"| (?P<end>%\})", re.VERBOSE)
_IN_TAG = re.compile(r"->|[<>]")
_DEEPEST_PLAIN = 5


def _plain_action() -> str:
    """A pattern for an action of few levels, which has nothing rarer than C's usual quotes."""
    flat = (
        r"""[^{}"'/`\\<%R]++|R(?!")|<(?![<%])|%(?!>)|//[^\n]*+|/\*(?s:.*?)\*/|/(?!\*)"""
        r"""|(?!"{3})"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]|\\.){1,10}+'"""
    )
    action = "(?!)"
    for _ in range(_DEEPEST_PLAIN):
        action = rf"\{{(?>(?:{flat}|{action})*)\}}"
    return action


# Nearly all of a grammar's lexemes, each in one match with the blanks after it.
_COMMON = re.compile(
    rf"(?:(?P<name>[A-Za-z][-.\w]*+){BLANK.pattern}(?:(?P<head>:)|(?!\[))"
    rf"|(?P<bar>\|)|(?P<semicolon>;)|(?P<code>{_plain_action()})){BLANK.pattern}"
)


class Lexeme(NamedTuple):
    """A token of the Bison file. `kind` is a group of `_LEXEME`, `head` (a rule name) or `end`."""

    kind: str
    text: str
    position: int


def scan(cursor: Cursor) -> Iterator[Lexeme]:
    """The lexemes up to the second `%%`, without the labels that actions call symbols by."""
    sections = 0
    while not cursor.at_end:
        start = cursor.position
        while match := _COMMON.match(cursor.text, start):
            kind = match.lastgroup or ""
            text = match["name"] or match[kind]
            yield Lexeme(kind, text[1:-1] if kind == "code" else text, start)
            start = match.end()
        cursor.position = start
        if cursor.at_end:
            break
        match = cursor.require(_LEXEME, "a name, a literal, an action or a directive")
        kind, text = match.lastgroup or "", match[0]
        if kind == "name":
            kind = "head" if _passes_colon(cursor) else kind
        elif kind in ("character", "string", "display"):
            text = _unquoted(cursor, match)
        elif kind in ("code", "predicate"):
            text = _skip_action(cursor)
        elif kind == "prologue":
            _skip_prologue(cursor, start)
        elif kind == "tag":
            _skip_tag(cursor, start)
        elif kind == "section" and (sections := sections + 1) == 2:
            yield Lexeme("end", text, start)
            return
        if kind != "label":
            yield Lexeme(kind, text, start)
    yield Lexeme("end", "", cursor.position)


def _passes_colon(cursor: Cursor) -> bool:
    if cursor.at("["):
        cursor.require(_LEXEME, "a name in brackets, such as [left]")
    return bool(cursor.accept(":"))


def _unquoted(cursor: Cursor, match: re.Match[str]) -> str:
    quoted = match[0][2:-1].strip() if match["display"] else match[0]
    try:
        return escapes.whole(escapes.unescape(quoted[1:-1]))
    except ValueError as error:
        raise cursor.error(str(error), match.start()) from None


def _skip_action(cursor: Cursor) -> str:
    """Pass an action and return its code. As in Bison, only a real brace ends it."""
    start, depth = cursor.position, 0
    for match in _IN_ACTION.finditer(cursor.text, start):
        if match["open"]:
            depth += 1
        elif match["close"]:
            depth -= 1
        if depth <= 0 and match[0] == "}":
            cursor.move_to(match.end())
            return cursor.text[start + 1 : match.start()]
    raise cursor.error("this '{' is never closed")


def _skip_prologue(cursor: Cursor, start: int) -> None:
    for match in _IN_PROLOGUE.finditer(cursor.text, start):
        if match["end"]:
            cursor.move_to(match.end())
            return
    raise cursor.error("this '%{' is never closed by '%}'", start)


def _skip_tag(cursor: Cursor, start: int) -> None:
    if cursor.text.startswith("<%", start):
        raise cursor.error("expected a type after '<'", start)
    depth = 0
    for match in _IN_TAG.finditer(cursor.text, start):
        depth += {"<": 1, ">": -1}.get(match[0], 0)
        if depth == 0:
            cursor.move_to(match.end())
            return
    raise cursor.error("this '<' is never closed", start)
