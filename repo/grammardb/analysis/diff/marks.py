"""The words in which an old and a new alternative differ."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

_WORD = re.compile(r"'(?:\\.|[^'\\])*'|[\w-]+|\S")
_MOST_COMPARED = 400
_ALIKE = 0.5

Spans = tuple[tuple[int, int], ...]


def marked_lines(removed: Sequence[str], added: Sequence[str]) -> Iterator[tuple[str, str, Spans]]:
    """Each removed alternative, followed by the added one that it has most likely become."""
    rest = list(added)
    compared = len(removed) * len(added) <= _MOST_COMPARED
    for old in removed:
        matchers = [_matcher(old, new) for new in rest] if compared else []
        best = max(matchers, key=SequenceMatcher.ratio, default=None)
        if best is None or best.ratio() < _ALIKE:
            yield "-", old, ()
            continue
        new = rest.pop(matchers.index(best))
        edits = [edit for edit in best.get_opcodes() if edit[0] != "equal"]
        yield "-", old, _spans(old, [edit[1:3] for edit in edits])
        yield "+", new, _spans(new, [edit[3:5] for edit in edits])
    yield from (("+", new, ()) for new in rest)


def _matcher(old: str, new: str) -> "SequenceMatcher[str]":
    return SequenceMatcher(None, _WORD.findall(old), _WORD.findall(new), autojunk=False)


def _spans(text: str, runs: list[tuple[int, int]]) -> Spans:
    words = list(_WORD.finditer(text))
    return tuple((words[first].start(), words[end - 1].end()) for first, end in runs if first < end)
