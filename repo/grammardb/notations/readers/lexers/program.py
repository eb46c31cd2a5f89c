"""Program text as names, strings and signs, in any language that has C's or OCaml's comments."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

NAME, STRING, CHARACTER, SIGN = "name", "string", "character", "sign"
OPENERS, CLOSERS = ("(", "[", "{"), (")", "]", "}")
ML_SUFFIXES = (".ml", ".mll", ".mly", ".fs", ".fsl", ".sml")

# An open string or comment ends with its line or file, so that no text is scanned twice.
_DOUBLE = r'"(?:[^"\\\n]|\\[\s\S])*+"?'
_SINGLE = r"'(?:[^'\\\n]|\\[\s\S])*+'?"
C_CHARACTER = r"'(?:[^'\\\n]|\\.\w{0,8})'"
_SLASHES = r"//[^\n]*|/\*[\s\S]*?(?:\*/|\Z)"
C_TEXT = f"{_SLASHES}|{_DOUBLE}|{C_CHARACTER}"  # where a bracket does not count
_TRIPLE = r'"""[\s\S]*?(?:"""|\Z)' + r"|'''[\s\S]*?(?:'''|\Z)"
_DIRECTIVE = r"^[ \t]*#[ \t]*(?:if|el|endif|include|error|warning|pragma|line)[^\n/]*"


def _syntax(comment: str, string: str, character: str = "(?!)") -> re.Pattern[str]:
    return re.compile(
        rf"(?:(?P<name>\w++)|(?P<comment>{comment})|(?P<string>{string})|(?P<character>{character})"
        r"|(?P<sign>::|->|=>|[=!]==?|\|\||&&|[^\s\\]))"
        r"(?:[ \t]++|\n(?![ \t]*+#))*",  # blanks, which a search is slow to pass
        re.MULTILINE,
    )


_C = _syntax(f"{_SLASHES}|{_DIRECTIVE}", _DOUBLE, C_CHARACTER)
_ML = _syntax(r"\(\*|\{[a-z_]*\|", r'"(?:[^"\\]|\\[\s\S])*+"?', C_CHARACTER)
_SYNTAXES = {
    **dict.fromkeys(ML_SUFFIXES, _ML),
    **dict.fromkeys((".py", ".rb", ".pl"), _syntax(f"#[^\n]*|{_TRIPLE}", f"{_DOUBLE}|{_SINGLE}")),
    **dict.fromkeys(
        (".js", ".mjs", ".ts", ".php"), _syntax(f"{_SLASHES}|`[^`]*`?", f"{_DOUBLE}|{_SINGLE}")
    ),
    ".go": _syntax(_SLASHES, f"{_DOUBLE}|`[^`]*`?", C_CHARACTER),
}
_IN_ML_COMMENT = re.compile(rf"\(\*|\*\)|{C_CHARACTER}|{_DOUBLE}")
_CONDITIONAL = re.compile(r"\s*#\s*(if|elif|else|endif)(?:n?def)?\b\s*(?:\(?([01])\)?\s*$)?")


class Piece(NamedTuple):
    """A name, string, character or sign. The text of a string keeps its quotes."""

    kind: str
    text: str
    line: int


_NOTHING = Piece(SIGN, "", 0)


class Program:
    """The pieces of a text, without its comments and what `#if 0` leaves out.

    Attributes:
        partner: For each bracket, the position of the one that matches it.
        parent: For each piece, the position of the innermost bracket around it, or -1.
        open_conditionals: How many `#if` have no `#endif`.
    """

    def __init__(self, text: str, file: str, line: int = 1) -> None:
        syntax = _syntax_of(file)
        self.is_ml = syntax is _ML
        self.pieces, self.open_conditionals = _compiled(_pieces(text, syntax, line))
        self.partner: dict[int, int] = {}
        self.parent: list[int] = []
        opened = [-1]
        for at, piece in enumerate(self.pieces):
            if piece.text in CLOSERS and len(opened) > 1:
                start = opened.pop()
                self.partner[start], self.partner[at] = at, start
            self.parent.append(opened[-1])
            if piece.text in OPENERS:
                opened.append(at)
        self.partner.update(dict.fromkeys(opened, len(self.pieces)))

    def __getitem__(self, at: int) -> Piece:
        return self.pieces[at] if 0 <= at < len(self.pieces) else _NOTHING

    def after(self, at: int) -> int:
        """The position after a piece, or after all that it encloses."""
        return self.partner[at] + 1 if self[at].text in OPENERS else at + 1


def is_like_c(file: str) -> bool:
    """Whether a file is read with C's comments and strings."""
    return _syntax_of(file) is _C


def _syntax_of(file: str) -> re.Pattern[str]:
    return _SYNTAXES.get(PurePath(file).suffix.lower(), _C) if file else _C


def end_of_ml_comment(text: str, start: int) -> int:
    """Where the comment that opens at `start` ends. Such comments nest, and may hold strings."""
    depth = 0
    for found in _IN_ML_COMMENT.finditer(text, start):
        depth += {"(*": 1, "*)": -1}.get(found[0], 0)
        if not depth:
            return found.end()
    return len(text)


def _pieces(text: str, syntax: re.Pattern[str], line: int) -> Iterator[Piece]:
    at = counted = 0
    while found := syntax.search(text, at):
        kind = found.lastgroup or SIGN
        piece, (start, at) = found[kind], found.span()
        line += text.count("\n", counted, start)
        counted = start
        if piece == "(*":
            at = end_of_ml_comment(text, start)
        elif syntax is _ML and kind == "comment":  # a string such as {id|...|id}
            end = text.find(f"|{piece[1:-1]}}}", at)
            at = end + len(piece) if end >= 0 else len(text)
        yield Piece(kind, piece, line)


def _compiled(pieces: Iterator[Piece]) -> tuple[list[Piece], int]:
    """Leave out comments and dead branches. Both branches of any other `#if` are kept.

    Also return how many `#if` are still open at the end.
    """
    kept = []
    settled: list[bool] = []  # for each open #if, whether a branch so far was surely taken
    dead_at = 0  # the depth of the #if whose branch is being left out
    for piece in pieces:
        if piece.kind != "comment":
            if not dead_at:
                kept.append(piece)
        elif (found := _CONDITIONAL.match(piece.text)) and (settled or found[1] == "if"):
            if found[1] == "if":
                settled.append(False)
            if dead_at == len(settled):
                dead_at = 0
            if found[1] == "endif":
                settled.pop()
                continue
            if not dead_at and (settled[-1] or found[2] == "0"):
                dead_at = len(settled)
            settled[-1] |= found[2] == "1"
    return kept, len(settled)
