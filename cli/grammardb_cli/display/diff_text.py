"""Changes between two grammars as text, with the words that differ marked."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

import grammardb
from grammardb_cli.display import terminal
from grammardb_cli.display.table import Cell

_STYLES = {"added": "green", "removed": "red", "renamed": "cyan", "changed": "yellow"}


def print_changes(changes: Sequence["grammardb.Change"]) -> None:
    for (kind, how), group in groupby(without_repeats(changes), lambda c: (c.kind, c.change)):
        if kind == "keyword":
            _print_keywords(how, list(group))
            continue
        for change in group:
            _print_change(change)


def print_sentences(sentences: Sequence["grammardb.Change"], old: str, new: str) -> None:
    """Print sentences that only the `old` or only the `new` grammar accepts."""
    for sentence in sentences:
        accepting = new if sentence.change == "added" else old
        heading = terminal.plain(f"only {accepting} accepts")
        text = terminal.plain(sentence.name) or "ε"
        print(f"{terminal.paint(heading, _STYLES[sentence.change])}  {text}")


def without_repeats(changes: Sequence["grammardb.Change"]) -> Iterator["grammardb.Change"]:
    """Leave out each token that came or went with the keyword that it spells."""
    words = {(c.change, c.name) for c in changes if c.kind == "keyword" and c.change != "changed"}
    for change in changes:
        spelled = "".join(change.added + change.removed).partition("  (")[0].strip("'")
        word = (spelled or change.name).casefold()
        if change.kind != "token" or (change.change, word) not in words:
            yield change


def _print_keywords(how: str, changes: list["grammardb.Change"]) -> None:
    reserved = [change.name for change in changes if "reserved" in change.added]
    others = [change.name for change in changes if "reserved" not in change.added]
    if how == "changed":
        _print_words(how, reserved, ": became reserved")
        _print_words(how, others, ": no longer reserved")
    else:
        _print_words(how, [change.name for change in changes], "")


def _print_words(how: str, words: list[str], remark: str) -> None:
    if not words:
        return
    text = terminal.plain(", ".join(words))
    lines = textwrap.wrap(text, max((terminal.width() or 100) - 4, 20), break_on_hyphens=False)
    print(terminal.paint(how, _STYLES[how]), terminal.counted(len(words), "keyword") + remark)
    print("\n".join(f"    {line}" for line in lines))


def _print_change(change: "grammardb.Change") -> None:
    name = f"{change.old_name} → {change.name}" if change.old_name else change.name
    print(
        terminal.paint(change.change, _STYLES.get(change.change, "dim")),
        change.kind,
        terminal.paint(terminal.plain(name), "bold"),
        terminal.paint(terminal.plain(f" {change.file}:{change.line}"), "dim"),
    )
    for sign, text, marks in change.lines():
        style = "red" if sign == "-" else "green"
        print(f"  {terminal.paint(sign, style)} {Cell(text, marks=marks, mark=f'bold {style}')}")
