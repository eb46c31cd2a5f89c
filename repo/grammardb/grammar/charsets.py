"""Sets of characters as sorted, disjoint ranges of code points."""

import re
import sys
from array import array
from collections.abc import Iterable
from functools import cache

from grammardb.grammar.expressions import CharSet

Ranges = list[tuple[int, int]]


def code_points(chars: CharSet) -> Ranges:
    """The ranges that a set matches. Raises ValueError for an unknown Unicode class."""
    held = union([*chars.ranges, *(span for name in chars.classes for span in _of_class(name))])
    return complement(held) if chars.negated else held


def union(ranges: Iterable[tuple[int, int]]) -> Ranges:
    """Sort ranges, and merge those that overlap or touch.

    >>> union([(5, 9), (1, 4), (20, 21), (6, 7)])
    [(1, 9), (20, 21)]
    """
    merged: Ranges = []
    for first, last in sorted(ranges):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(last, merged[-1][1]))
        else:
            merged.append((first, last))
    return merged


def complement(ranges: Iterable[tuple[int, int]]) -> Ranges:
    gaps, free = [], 0
    for first, last in [*union(ranges), (sys.maxunicode + 1, 0)]:
        if free < first:
            gaps.append((free, first - 1))
        free = last + 1
    return gaps


def intersection(one: Ranges, other: Ranges) -> Ranges:
    return complement([*complement(one), *complement(other)])


def difference(kept: Ranges, dropped: Ranges) -> Ranges:
    return complement([*complement(kept), *dropped])


def in_both_cases(ranges: Iterable[tuple[int, int]]) -> Ranges:
    """Add the other case of each letter. A wide range is assumed to have both already."""
    ranges = list(ranges)
    narrow = (chr(code) for lo, hi in ranges if hi - lo < 256 for code in range(lo, hi + 1))
    others = (ord(other) for c in narrow if len(other := c.swapcase()) == 1)
    return union([*ranges, *((code, code) for code in others)])


def check_class(name: str) -> None:
    """Raise ValueError for an unknown Unicode class, without the cost of listing a known one."""
    import regex

    try:
        regex.compile(name)
    except regex.error:
        raise ValueError(f"the Unicode class {name} is not known") from None


@cache
def _of_class(name: str) -> Ranges:
    if name.lower() in (r"\w", r"\d", r"\s"):  # `regex` differs from Python's own in these
        return [(run.start(), run.end() - 1) for run in re.finditer(f"{name}+", _every_character())]
    import regex

    check_class(name)
    return [(run.start(), run.end() - 1) for run in regex.finditer(f"{name}+", _every_character())]


@cache
def _every_character() -> str:
    codes = array("I", range(sys.maxunicode + 1))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
