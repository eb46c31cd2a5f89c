"""What tells the versions of ANTLR apart. Versions 3 and 4 have the same header."""

import re
from functools import cached_property, lru_cache

from grammardb.notations.readers.common.scoring import NO_MATCH, Score
from grammardb.notations.readers.common.source import Source

_HEADER = re.compile(r"^[ \t]*(?:(?:lexer|parser)\s+)?grammar\s+\w+\s*;", re.MULTILINE)
_RULE = re.compile(r"^\w+\s*:", re.MULTILINE)
_TREE_GRAMMAR = re.compile(r"^[ \t]*tree\s+grammar\s+\w+\s*;", re.MULTILINE)
_ANTLR2 = re.compile(
    r"^[ \t]*class\s+\w+\s+extends\s+(?:Tree)?(?:Parser|Lexer)\s*(?:\([^()\n]*\)\s*)?;",
    re.MULTILINE,
)
_QUOTED = r"""//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
_IN_GRAMMAR = re.compile(rf"{_QUOTED}|\[(?:[^\]\\]|\\.)*+\]?|\{{")
_SECTIONS = ("options", "tokens", "channels")
_EMPTIED = {"[": "[]", "/": " ", "'": "''", '"': "''"}
_IN_CODE = re.compile(rf"{_QUOTED}|\\.|[{{}}]")

# A search is many times faster if each alternative begins with a fixed character.
_ONLY_3 = re.compile(
    r"=>|!|\^|\$|scope(?<!\wscope)(?:\s*(?:\w+\s*)?\{\}|\s+\w[\w\s,]{0,200};)"
    r"|->(?!\s*(?i:skip|more|popMode)\b|\s*\w+\s*\(\s*[\w.]+\s*\))"
)
_ONLY_4 = re.compile(
    r"[:|(~]\s*\[\]|[*+?]\?|#\s*\w|;\s*mode\s+\w+\s*;|\bchannels\s*\{(?!\})|\blocals\s*\[\]"
    r"|[:|]\s*<\s*assoc\b|\bcaseInsensitive\s*=|\btokens\s*\{\s*\w+\s*[,}]"
    r"|->\s*(?:(?:skip|more|popMode)\s*[;,|]|(?:channel|type|mode|pushMode)\s*\(\s*[\w.]+\s*\))"
)
_OPTIONS_OF_3 = "output ASTLabelType backtrack memoize k greedy filter rewrite"
_HABITS = re.compile(
    "|".join(
        [
            *(rf"{option}(?<!\w{option})\s*=\s*[\w*]+\s*;" for option in _OPTIONS_OF_3.split()),
            r"tokens(?<!\wtokens)\s*\{\s*\w+\s*;",
            r"''\s*(?:\.\s*[*+]|\(\s*\.\s*\)\s*[*+])\s*[('A-Z]",
        ]
    )
)
_ALIAS = re.compile(r"tokens(?<!\wtokens)\s*\{[\w\s;]*+=")
_LEFT_RECURSION = re.compile(
    r"[;}]\s*([a-z]\w*+)[^:;{}]*+:(?:[^;]*?\|)??\s*(?:\w+\s*=\s*)?\1\b(?!\s*\+?=)"
)
_CHANNEL = re.compile(r"\$channel\s*=")
_LEXER_ACTION = re.compile(r"\$type\s*=|\b(?i:skip)\s*\(\s*\)|\b_channel\s*=")
_PARTS = re.compile(r"\btokenVocab\s*=\s*(\w+)|\bimport\s+([\w\s,=]+);")


class Signs:
    """What a text shows of its version. Each question searches only as far as it must."""

    def __init__(self, text: str) -> None:
        self.outline, self._code = _outline(text)

    @cached_property
    def needs_antlr3(self) -> bool:
        """It has more that only ANTLR 3 allows than that only ANTLR 4 does."""
        outline = self.outline
        only_3 = _ONLY_3.findall(outline) + _ALIAS.findall(outline) + _CHANNEL.findall(self._code)
        return bool(only_3) and len(only_3) > len(_ONLY_4.findall(outline))

    @cached_property
    def fits_antlr3(self) -> bool:
        """It has nothing that points to ANTLR 4."""
        return not (_ONLY_4.search(self.outline) or _LEFT_RECURSION.search(self.outline))

    @cached_property
    def habits(self) -> bool:
        """It fits, and has what is usual in ANTLR 3 and only tolerated by ANTLR 4."""
        usual = _HABITS.search(self.outline) or _LEXER_ACTION.search(self._code)
        return bool(usual) and self.fits_antlr3


@lru_cache(maxsize=1)  # both readers ask about the same text
def header_score(text: str) -> Score:
    return Score(len(_RULE.findall(text)), declared=True) if _HEADER.search(text) else NO_MATCH


@lru_cache(maxsize=1)
def signs_in(text: str) -> Signs:
    return Signs(text)


def unread_kind(text: str) -> tuple[str, int] | None:
    """Why a tree grammar or a file of ANTLR 2 is not read, and the line that shows which it is."""
    if found := _TREE_GRAMMAR.search(text):
        cause = (
            "this is an ANTLR 3 tree grammar, which describes trees and not text; "
            "import the parser grammar that builds them"
        )
    elif found := _ANTLR2.search(text):
        cause = "this is an ANTLR 2 grammar, which is not read; convert it to ANTLR 3 or 4"
    else:
        return None
    return cause, text.count("\n", 0, found.start()) + 1


def has_antlr3_parts(source: Source) -> bool:
    """Whether a file that fits both versions has an import or a lexer in a `.g` that may be 3's."""
    whole = signs_in(source.text)
    if not whole.fits_antlr3:
        return False
    names = re.findall(r"\w+", " ".join(map("".join, _PARTS.findall(whole.outline))))
    if any(source.bundle.files.find(f"{name}.g4", source.path.parent) for name in names):
        return False
    parts = (source.include(f"{name}.g") for name in names)
    signs = [signs_in(part.text) for part in parts if part]
    return bool(signs) and all(own.needs_antlr3 or own.fits_antlr3 for own in signs)


def _outline(text: str) -> tuple[str, str]:
    """A text without comments and with empty literals, brackets and actions; and the actions."""
    kept: list[str] = []
    code, position = [], 0
    while found := _IN_GRAMMAR.search(text, position):
        start, end = found.span()
        before, position = text[position:start], end
        if text[start] != "{":
            kept += before, _EMPTIED[text[start]]
        elif before.rstrip().endswith(_SECTIONS):
            kept += before, "{"
        else:
            position = _end_of_code(text, end)
            code.append(text[start:position])
            kept += before, "{}"
    return "".join([*kept, text[position:]]), "".join(code)


def _end_of_code(text: str, start: int) -> int:
    depth = 1
    for found in _IN_CODE.finditer(text, start):
        depth += {"{": 1, "}": -1}.get(found[0], 0)
        if depth == 0:
            return found.end()
    return len(text)
