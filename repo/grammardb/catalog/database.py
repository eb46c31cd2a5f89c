"""Connections, transactions and locks of the catalog's database."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from uuid import uuid4

from sqlalchemy import URL, Connection, create_engine, event, update
from sqlalchemy.exc import DBAPIError

from grammardb.catalog import migrate, tables
from grammardb.catalog.records import SCHEMA
from grammardb.errors import RepositoryError
from grammardb.locking import file_lock
from grammardb.progress import Progress

_BUSY_SECONDS = 600


class Database:
    """An open database, with the current schema."""

    def __init__(self, path: Path, progress: Progress, create: bool = False) -> None:
        self._path = path
        self._progress = progress
        if not create and not path.exists():
            raise RepositoryError(f"the catalog {path} is missing; restore it from a backup")
        url = URL.create("sqlite", database=str(path))
        self._engine = create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
        event.listen(self._engine, "connect", _set_up_sqlite)
        event.listen(self._engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
        with self.reading() as connection:
            schema = migrate.stored_schema(connection)
        if schema is None and not create:
            raise RepositoryError(f"the catalog {path} is empty; restore it from a backup")
        if schema != SCHEMA:
            with self.exclusive(), self.reading() as connection:
                migrate.upgrade(connection)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                yield connection
        except DBAPIError as error:
            raise RepositoryError(f"the catalog {self._path} failed: {error.orig}") from None

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction that is alone in writing, since it starts by changing the revision."""
        with self.reading() as connection:
            connection.execute(update(tables.repository).values(revision=uuid4().hex))
            yield connection

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Keeps other users of this catalog from migrating it or updating its graph."""
        with file_lock(self._path.with_suffix(".lock"), self._progress):
            yield


def _set_up_sqlite(connection: Any, _: object) -> None:
    # The driver would leave DDL and reads outside transactions; we issue BEGIN ourselves.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
