"""Findings, changes and errors as remarks on the lines of files, which the reports print."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import grammardb
from grammardb_cli.display import terminal
from grammardb_cli.display.diff_text import without_repeats

_MOST_LINES = 20
_LONGEST_LINE = 300
_SUBJECTS = {
    "start": "The start rule",
    "precedence": "The precedence or associativity of an operator",
    "order": "The order of overlapping tokens or alternatives",
    "role": "The role of a symbol, or a rule of the scanner,",
}


@dataclass(frozen=True)
class Annotation:
    """A remark on a line.

    Attributes:
        level: `error`, `warning` or `note`.
        code: Its kind, which SARIF calls a rule.
        description: What that kind means.
        message: What is said here; it may have several lines.
        subject: What it is about, in words that stay the same when lines move.
        path: The file; None for a failure that is about no file.
        line: The line, from 1.
        column: The column, from 1; 0 for the whole line.
    """

    level: str
    code: str
    description: str
    message: str
    subject: str = ""
    path: Path | None = None
    line: int = 1
    column: int = 0

    def place(self) -> Path | None:
        """The file from the top of its git work tree, else from this folder, else in full."""
        if self.path is None:
            return None
        # Code scanning shows nothing on a symbolic link.
        path, here = Path(os.path.realpath(self.path.expanduser())), Path.cwd().resolve()
        for top in (_work_tree(here), _work_tree(path.parent), here):
            if top and path.is_relative_to(top):
                return path.relative_to(top)
        return path


def _work_tree(folder: Path) -> Path | None:
    return next((top for top in (folder, *folder.parents) if os.path.lexists(top / ".git")), None)


def of_findings(findings: Iterable["grammardb.Finding"]) -> Iterator[Annotation]:
    descriptions = grammardb.finding_codes()
    for finding in findings:
        yield Annotation(
            finding.severity.value,
            finding.code,
            descriptions.get(finding.code, finding.code),
            terminal.plain(finding.message),
            finding.symbol or finding.message,
            Path(finding.file),
            max(finding.line, 1),
        )


def of_error(error: "grammardb.GrammarDBError") -> Annotation:
    if not isinstance(error, grammardb.GrammarError):
        return of_failure(error)
    return Annotation(
        "error",
        "unreadable",
        "A file cannot be read as a grammar.",
        terminal.plain_lines(error.cause),
        path=Path(error.file),
        line=max(error.line, 1),
        column=error.column,
    )


def of_failure(error: "grammardb.GrammarDBError") -> Annotation:
    """An error that has no place in today's files."""
    return Annotation("error", "failure", "The command failed.", terminal.plain_lines(str(error)))


def of_changes(
    changes: Sequence["grammardb.Change"], old: "grammardb.DMG", new: "grammardb.DMG", entry: Path
) -> Iterator[Annotation]:
    """Errors for the changes with a witness, and notes for the others, in the files of `new`."""
    shown = set(without_repeats(changes))
    gaps = _Gaps(old.grammar, new.grammar, changes)
    for change in changes:
        breaks = isinstance(change, grammardb.CheckedChange) and change.witness is not None
        if not (breaks or change in shown):
            continue
        file, line = (
            gaps.place(change) if change.change == "removed" else (change.file, change.line)
        )
        subject = _SUBJECTS.get(change.kind, f"A {change.kind}")
        yield Annotation(
            "error" if breaks else "note",
            "breaking-change" if breaks else f"{change.change}-{change.kind}",
            "A text that the old grammar accepts is now rejected or grouped differently."
            if breaks
            else f"{subject} was {change.change}.",
            "\n".join(map(terminal.plain, _lines(change))),
            f"{change.kind} {change.name}",
            entry.parent / file if file else entry,
            max(line, 1),
        )


def _lines(change: "grammardb.Change") -> Iterator[str]:
    name = f"{change.old_name} → {change.name}" if change.old_name else change.name
    heading = f"{change.change} {change.kind} {name or 'ε'}"
    if isinstance(change, grammardb.CheckedChange) and change.witness is not None:
        cause = "" if change.kind == "sentence" else f"{heading}; "
        heading = f"{cause}now {change.effect}: {change.witness or 'ε'}"
    yield heading
    lines = [f"{sign} {text}" for sign, text, _ in change.lines()]
    for line in lines[:_MOST_LINES]:
        yield line if len(line) <= _LONGEST_LINE else f"{line[: _LONGEST_LINE - 1]}…"
    if len(lines) > _MOST_LINES:
        yield f"and {terminal.counted(len(lines) - _MOST_LINES, 'more line')}"


class _Gaps:
    """Where in the new files something stood that was removed."""

    def __init__(
        self,
        old: "grammardb.Grammar",
        new: "grammardb.Grammar",
        changes: Iterable["grammardb.Change"],
    ) -> None:
        names = {change.old_name: change.name for change in changes if change.old_name}
        now = {d.name: (d.file, d.line) for d in _definitions(new)}
        # For each old file, the line of each definition, and its new place if it was kept.
        self._places: dict[str, dict[int, tuple[str, int] | None]] = {}
        for each in sorted(_definitions(old), key=lambda definition: definition.line):
            lines = self._places.setdefault(each.file, {})
            lines[each.line] = lines.get(each.line) or now.get(names.get(each.name, each.name))

    def place(self, change: "grammardb.Change") -> tuple[str, int]:
        """The definition that held it, else the next that was kept, else the last one before."""
        places = self._places.get(change.file, {})
        before = [place for line, place in places.items() if line <= change.line]
        after = [place for line, place in places.items() if line > change.line]
        return next(filter(None, [*before[-1:], *after, *reversed(before)]), ("", 1))


def _definitions(grammar: "grammardb.Grammar") -> list["grammardb.Rule | grammardb.Token"]:
    return [*grammar.tokens, *grammar.rules]
