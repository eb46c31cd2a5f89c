"""Run SQL text through SQLAlchemy or through `sqlite3`, so that each query is written once.

SQLAlchemy takes longer to import than most commands take to run, so a command that only reads a
SQLite catalog does without it. The text must suit both SQLite and PostgreSQL, and names its
parameters as `:name`.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from grammardb.storage.catalog.records import Version

if TYPE_CHECKING:
    import sqlalchemy

Connection: TypeAlias = "sqlalchemy.Connection | sqlite3.Connection"

# Selects a version's rows of a table, given `key(version)`.
OF_VERSION = "grammar = :grammar AND number = :number"


def key(version: Version) -> dict[str, Any]:
    return {"grammar": version.grammar, "number": version.version}


def run(connection: Connection, statement: str, /, **parameters: Any) -> Sequence[Any]:
    """Execute a statement and return its rows, as tuples."""
    if isinstance(connection, sqlite3.Connection):
        return connection.execute(statement, storable(parameters)).fetchall()
    from sqlalchemy import text

    result = connection.execute(text(statement), parameters)
    return result.all() if result.returns_rows else []


def column(connection: Connection, query: str, /, **parameters: Any) -> list[Any]:
    """Return the first value of each row."""
    return [row[0] for row in run(connection, query, **parameters)]


def value(connection: Connection, query: str, /, **parameters: Any) -> Any:
    """Return the first value of the first row, or None if there is no row."""
    return next(iter(column(connection, query, **parameters)), None)


def storable(value: Any) -> Any:
    """Escape NUL and lone surrogates, which the databases cannot store as text."""
    match value:
        case str():
            return value.replace("\0", r"\x00").encode("utf-8", "backslashreplace").decode()
        case dict():
            return {key: storable(item) for key, item in value.items()}
        case list() | tuple():
            return type(value)(map(storable, value))
    return value
