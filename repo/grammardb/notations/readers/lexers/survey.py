"""A quick look at a grammar's code, to tell that it holds no keyword table.

A large grammar is mostly actions without strings, and its next revision repeats nearly all of the
others. So the text is cut between alternatives, and only a part that has a string and was not seen
lately is searched for rows.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import lru_cache

from grammardb.notations.readers.lexers.program import C_CHARACTER, Piece, Program, is_like_c
from grammardb.notations.readers.lexers.rows import Row, rows_of
from grammardb.notations.readers.lexers.token_names import TokenNames

_PARTS_KEPT = 2048
_DEEPEST_SKIPPED = 6
_CUT = re.compile(r"\n[ \t]*+(?:;|\|(?!\|))")


def _without_strings() -> re.Pattern[str]:
    """A pattern for C whose brackets are balanced, and which has no string or directive."""
    flat = rf"""[^"'#/()\[\]{{}}]++|//[^\n]*+|/\*(?s:.*?)\*/|/(?!\*)|{C_CHARACTER}"""
    code = f"(?>(?:{flat})*)"
    for _ in range(_DEEPEST_SKIPPED):
        code = rf"(?>(?:{flat}|[(\[{{]{code}[)\]}}])*)"
    return re.compile(code)


_WITHOUT_STRINGS = _without_strings()


class _InseparableError(Exception):
    """A row may depend on text outside its part."""


class _Part(Program):
    """A part of a program. Its first piece stands for all that comes before."""

    def __getitem__(self, at: int) -> Piece:
        if at == 0 or at >= len(self.pieces):
            raise _InseparableError
        return super().__getitem__(at)


def may_have_table(text: str, file: str, tokens: TokenNames, least: int) -> bool:
    """False only if no table has tokens in one column for `least` words and half of its rows."""
    if not is_like_c(file):
        return True
    tables: dict[Hashable, list[Row]] = defaultdict(list)
    try:
        for part, row in _rows(text):
            tables[row.form, row.within, part if row.within >= 0 else None].append(row)
    except _InseparableError:
        return True
    for rows in tables.values():
        names = [name for row in rows for name in row.names]
        needed = max(least, len(rows) // 2)
        if len(names) >= needed:
            votes = Counter(
                (column, prefixes)
                for column, name in names
                for prefixes in tokens.readings(name.strip("\"'"))
            )
            if max(votes.values(), default=0) >= needed:
                return True
    return False


def _rows(text: str) -> Iterator[tuple[int, Row]]:
    """Each row of a text, with the number of its part. Its positions count from there."""
    cuts = [0, *(cut.end() for cut in _CUT.finditer(text)), len(text)]
    first, count, last = 0, 1, len(cuts) - 1
    while first < last:
        after = min(first + count, last)
        start, end = cuts[first], cuts[after]
        rows: tuple[Row, ...] | None = ()
        if not _WITHOUT_STRINGS.fullmatch(text, start, end):
            before = f"? {text[start - 1]} " if start else "?\n"
            rows = _rows_in(before + text[start:end], after == last)
        if rows is None:
            count *= 2  # which keeps the time linear
        else:
            yield from ((first, row) for row in rows)
            first, count = after, 1


@lru_cache(maxsize=_PARTS_KEPT)
def _rows_in(text: str, is_last: bool) -> tuple[Row, ...] | None:
    """The rows of a part; None if it was cut inside a bracket, a comment, a string or an `#if`."""
    part = _Part(text, "")
    at_top = part.parent[-1] < 0 and not part.open_conditionals
    if is_last or (at_top and part.pieces[-1][1:] == (text[-1], text.count("\n") + 1)):
        return tuple(rows_of(part))
    return None
