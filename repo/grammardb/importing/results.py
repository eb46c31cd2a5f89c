"""What became of each file of an import."""

from dataclasses import dataclass
from typing import Literal

from grammardb.model import Finding


@dataclass(frozen=True)
class Imported:
    """`path` is the grammar's entry file. A failed one has an `error`, and no grammar."""

    path: str
    grammar: str | None
    version: int | None
    status: Literal["added", "unchanged", "failed"]
    rules: int | None = None
    error: str | None = None
    warnings: tuple[Finding, ...] = ()
    commit: str | None = None
