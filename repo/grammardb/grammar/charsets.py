"""Sets of characters as sorted, disjoint ranges of code points."""

import re
import sys
from array import array
from collections.abc import Iterable
from functools import cache, lru_cache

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
        if not merged or first > merged[-1][1] + 1:
            merged.append((first, last))
        elif last > merged[-1][1]:
            merged[-1] = (merged[-1][0], last)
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
    others = [span for lo, hi in ranges if hi - lo < 256 for span in _other_cases(lo, hi)]
    return union(ranges + others)


@lru_cache(maxsize=4096)
def _other_cases(first: int, last: int) -> Ranges:
    swapped = (chr(code).swapcase() for code in range(first, last + 1))
    codes = (ord(other) for other in swapped if len(other) == 1)
    return union((code, code) for code in codes if not first <= code <= last)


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
