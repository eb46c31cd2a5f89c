"""Changes between two grammars as text, with the words that differ marked."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby

import grammardb
from grammardb_cli import terminal
from grammardb_cli.table import Cell

_STYLES = {"added": "green", "removed": "red", "renamed": "cyan", "changed": "yellow"}
_WORD = re.compile(r"'(?:\\.|[^'\\])*'|[\w-]+|\S")
_MOST_COMPARED = 400
_ALIKE = 0.5

Spans = tuple[tuple[int, int], ...]


def print_changes(changes: Sequence["grammardb.Change"]) -> None:
    words = {(c.change, c.name) for c in changes if c.kind == "keyword"}
    for (kind, how), group in groupby(changes, lambda change: (change.kind, change.change)):
        if kind == "keyword":
            _print_words(how, [change.name for change in group])
            continue
        for change in group:
            spelled = "".join(change.added + change.removed).partition("  (")[0].strip("'")
            if kind == "rule" or (how, (spelled or change.name).casefold()) not in words:
                _print_change(change)


def _print_words(how: str, words: list[str]) -> None:
    text = terminal.plain(", ".join(words))
    lines = textwrap.wrap(text, max((terminal.width() or 100) - 4, 20), break_on_hyphens=False)
    print(f"{terminal.paint(how, _STYLES[how])} {terminal.counted(len(words), 'keyword')}")
    print("\n".join(f"    {line}" for line in lines))


def _print_change(change: "grammardb.Change") -> None:
    name = f"{change.old_name} → {change.name}" if change.old_name else change.name
    print(
        terminal.paint(change.change, _STYLES.get(change.change, "dim")),
        change.kind,
        terminal.paint(terminal.plain(name), "bold"),
        terminal.paint(terminal.plain(f" {change.file}:{change.line}"), "dim"),
    )
    for sign, text, marks in _lines(change.removed, change.added):
        style = "red" if sign == "-" else "green"
        print(f"  {terminal.paint(sign, style)} {Cell(text, marks=marks, mark=f'bold {style}')}")


def _lines(removed: Sequence[str], added: Sequence[str]) -> Iterator[tuple[str, str, Spans]]:
    """Each removed alternative, followed by the added one that it has most likely become."""
    rest = list(map(terminal.plain, added))
    compared = len(removed) * len(added) <= _MOST_COMPARED
    for old in map(terminal.plain, removed):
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
