"""Print a command's rows as a table, JSON or CSV."""

import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

import typer

from grammardb_cli.display import table, terminal

T = TypeVar("T")

_dump = json.JSONEncoder(ensure_ascii=False).encode

Json = Annotated[bool, typer.Option("--json", help="Print one JSON array of objects.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]


class Output:
    def __init__(self, as_json: bool, as_csv: bool) -> None:
        if as_json and as_csv:
            raise typer.BadParameter("choose one of --json and --csv")
        self._json = as_json
        self._csv = as_csv

    @property
    def is_text(self) -> bool:
        return not (self._json or self._csv)

    def summary(self, text: str) -> None:
        """Print a line below a table, on stderr."""
        if self.is_text:
            terminal.tell(text, "dim")

    def rows(
        self,
        rows: Sequence[T],
        view: Callable[[T], Mapping[str, Any]] | None = None,
        *,
        columns: type | Sequence[str] = (),
    ) -> None:
        """Print dataclasses or dicts. `view` picks what a table shows; JSON and CSV have all.

        `columns` is the rows' dataclass, or their keys: the header of a CSV that has no row.
        """
        if self._json:
            objects = ",\n ".join(_dump(data(row)) for row in rows)
            print(f"[{objects}]")
        elif self._csv:
            import csv

            records = [data(row) for row in rows]
            writer = csv.writer(sys.stdout, lineterminator="\n")
            if header := (list(records[0]) if records else _names(columns)):
                writer.writerow(map(_csv_field, header))
            writer.writerows(map(_csv_field, record.values()) for record in records)
        else:
            terminal.show(table.lines([(view or data)(row) for row in rows]))


def data(value: Any) -> Any:
    """Convert a value to JSON types."""
    match value:
        case str() | int() | None:
            return value
        case float():
            return value if math.isfinite(value) else str(value)
        case Mapping():
            return {key: data(item) for key, item in value.items()}
        case list() | tuple():
            # Sets of tokens hold millions of strings in all, too many for a call each.
            return [item if type(item) is str else data(item) for item in value]
    if is_dataclass(value):
        kind: type = type(value)
        return {name: data(getattr(value, name)) for name in _field_names(kind)}
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _names(columns: type | Sequence[str]) -> list[str]:
    return list(_field_names(columns) if isinstance(columns, type) else columns)


@cache
def _field_names(dataclass: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(dataclass))


def _csv_field(value: Any) -> Any:
    if isinstance(value, list | dict | bool):
        return _dump(value)
    # A spreadsheet would run such text as a formula; after an apostrophe it stays text.
    if isinstance(value, str) and len(value) > 1 and value[0] in "=+-@\t\r":
        return "'" + value
    return value
