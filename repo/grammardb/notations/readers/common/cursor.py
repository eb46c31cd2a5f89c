"""A text cursor for the recursive-descent readers."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager

from grammardb.errors import GrammarError
from grammardb.notations.readers.common import host_code
from grammardb.notations.readers.common.source import Source
from grammardb.utils import limits

C_COMMENT = r"//[^\n]*|/\*(?s:.*?)\*/"
TOO_DEEP = f"brackets nest deeper than {limits.NESTING}, the limit; move a part to its own rule"


def blanks(*comments: str, space: str = r"\s") -> re.Pattern[str]:
    """Compile a pattern for what lies between tokens: white space and these kinds of comment."""
    return re.compile(f"(?:{'|'.join([space + '++', *comments])})*+")


class Cursor:
    """A position in a text, always at a token: each move also skips white space and comments."""

    def __init__(self, source: Source, blank: re.Pattern[str]) -> None:
        self.source = source
        self.text = source.text
        self.position = 0
        self._blank = blank
        self._line_starts = [0, *map(re.Match.end, re.finditer("\n", self.text))]
        self._depth = 0
        self.move_to(0)

    @property
    def line(self) -> int:
        return bisect_right(self._line_starts, self.position)

    def line_at(self, position: int) -> int:
        return bisect_right(self._line_starts, position)

    @property
    def at_end(self) -> bool:
        return self.position >= len(self.text)

    def move_to(self, position: int) -> None:
        blank = self._blank.match(self.text, position)
        self.position = blank.end() if blank else position

    def at(self, *texts: str) -> bool:
        return self.text.startswith(texts, self.position)

    def accept(self, *texts: str) -> str | None:
        """Consume the first of these texts that comes next, and return it."""
        for text in texts:
            if self.text.startswith(text, self.position):
                self.move_to(self.position + len(text))
                return text
        return None

    def expect(self, text: str, purpose: str = "") -> None:
        if not self.accept(text):
            raise self.expected(f"'{text}' {purpose}".strip())

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        if match:
            self.move_to(match.end())
        return match

    def require(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        if match := self.take(pattern):
            return match
        raise self.expected(what)

    def skip_code(self, language: host_code.Language | None = None) -> str:
        """Skip a block of a programming language in `{}`, `[]` or `()`; return what is inside."""
        start, opening = self.position, self.text[self.position]
        usual = host_code.QUOTES_ONLY if opening == "[" else host_code.C_LIKE
        end = host_code.block_end(self.text, start, language or usual)
        if end is None:
            raise self.error(f"this '{opening}' is never closed")
        self.move_to(end)
        return self.text[start + 1 : end - 1]

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= limits.NESTING:
            raise self.error(TOO_DEEP)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def error(self, cause: str, position: int | None = None) -> GrammarError:
        position = self.position if position is None else position
        if position >= len(self.text):
            position = len(self.text.rstrip())
        line = self.line_at(position)
        return self.source.error(cause, line, position - self._line_starts[line - 1] + 1)

    def expected(self, what: str) -> GrammarError:
        return self.error(f"expected {what}, found {self._next_thing()}")

    def _next_thing(self) -> str:
        found = re.compile(r"\w{1,30}|/\*|\(\*|(?s:.)").match(self.text, self.position)
        if not found:
            return "the end of the file"
        text = found[0]
        if text == "\n":
            return "the end of the line"
        if text in ("/*", "(*"):
            return f"'{text}', a comment that is never closed or has no place here"
        if text in ("'", '"'):
            return f"the quote {text}, which may not be closed"
        if len(text) == 1 and not (text.isascii() and text.isprintable()):
            return f"U+{ord(text):04X} {unicodedata.name(text, '')}".strip()
        return f"'{text}'"
