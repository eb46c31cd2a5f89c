"""Rows as aligned columns, or as a stack of fields where the terminal is too narrow."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from grammardb_cli.display import terminal

_GAP = "  "
_NARROWEST = 24
_LEAD = 20
_FEWEST_LETTERS = 8


@dataclass(frozen=True)
class Cell:
    """Styled text with highlighted ranges. Without colour, those are enclosed in ⟦ ⟧."""

    text: str
    style: str | None = None
    marks: tuple[tuple[int, int], ...] = ()
    mark: str = "bold red"

    @property
    def width(self) -> int:
        brackets = 2 * len(self.marks) if self.marks and not terminal.has_colour() else 0
        return terminal.cells(self.text) + brackets

    def shortened(self, room: int) -> "Cell":
        """At most `room` wide, and still showing the first mark."""
        if self.width <= room:
            return self
        letters = max(room - (self.width - terminal.cells(self.text)), _FEWEST_LETTERS)
        while (cut := self._cut(letters)).width > room and letters > _FEWEST_LETTERS:
            letters -= 1  # some characters take two columns
        return cut

    def _cut(self, room: int) -> "Cell":
        first = self.marks[0][0] - min(_LEAD, room // 3) if self.marks else 0
        first = max(0, min(first, len(self.text) - room))
        last = first + room
        text = self.text[first:last]
        text = "…" + text[1:] if first else text
        text = text[:-1] + "…" if last < len(self.text) else text
        marks = ((a - first, min(b, last) - first) for a, b in self.marks if first <= a < last)
        return Cell(text, self.style, tuple(marks), self.mark)

    def __str__(self) -> str:
        if not self.marks:
            return terminal.paint(self.text, self.style)
        parts, done = [], 0
        for start, end in self.marks:
            word = self.text[start:end]
            marked = terminal.paint(word, self.mark) if terminal.has_colour() else f"⟦{word}⟧"
            parts += [self.text[done:start], marked]
            done = end
        return terminal.paint("".join(parts) + self.text[done:], self.style)


def lines(rows: Sequence[Mapping[str, Any]], spare: str | None = None) -> Iterator[str]:
    """Format rows as lines. Only the last column is shortened to fit the terminal.

    A table that must stay one names a `spare` column, which is dropped where room is short.
    """
    if not rows:
        return
    columns = list(rows[0])
    header = [Cell(terminal.plain(column), "dim") for column in columns]
    body = [[_cell(row.get(column)) for column in columns] for row in rows]
    widths = [max(cell.width for cell in column) for column in zip(header, *body, strict=True)]
    numeric = [all(_is_number(row.get(column)) for row in rows) for column in columns]
    if screen := terminal.width():
        room = screen - sum(widths[:-1]) - len(_GAP) * (len(widths) - 1)
        if spare in columns and room < min(widths[-1], _NARROWEST):
            yield from lines([{k: v for k, v in row.items() if k != spare} for row in rows], spare)
            return
        if room < min(widths[-1], _FEWEST_LETTERS if spare else _NARROWEST):
            yield from _stacked(header, body, screen)
            return
        widths[-1] = min(widths[-1], room)
    for cells in (header, *body):
        padded = map(_padded, cells, widths, numeric)
        yield _GAP.join(padded).rstrip(" ")


def _stacked(header: list[Cell], body: Iterable[list[Cell]], screen: int) -> Iterator[str]:
    indent = max(cell.width for cell in header)
    for index, cells in enumerate(body):
        if index:
            yield ""
        for name, cell in zip(header, cells, strict=True):
            shown = cell.shortened(screen - indent - len(_GAP)) if cell is cells[-1] else cell
            yield f"{_padded(name, indent, False)}{_GAP}{shown}".rstrip(" ")


def _padded(cell: Cell, width: int, right: bool) -> str:
    if (spare := width - cell.width) < 0:
        cell = cell.shortened(width)
        spare = width - cell.width
    padding = " " * spare
    return f"{padding}{cell}" if right else f"{cell}{padding}"


def _is_number(value: Any) -> bool:
    return value is None or type(value) in (int, float)


def _cell(value: Any) -> Cell:
    match value:
        case str():
            return Cell(terminal.plain(value))
        case Cell(text, style, marks):
            return value if marks else Cell(terminal.plain(text), style)
        case None:
            return Cell("")
        case bool():
            return Cell("yes" if value else "no")
        case tuple() | list():
            return Cell(terminal.plain(" ".join(map(str, value))))
    return Cell(terminal.plain(str(value)))
