"""A catalog in a SQLite file."""

import sqlite3
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, create_engine, event

from grammardb.errors import RepositoryError
from grammardb.storage.catalog.peek import BUSY_SECONDS, connect, explained
from grammardb.utils.locking import file_lock, reader_lock, writable
from grammardb.utils.progress import Progress

_FEW_PAGES = 16
_PATIENCE_SECONDS = 2


class SQLite:
    def __init__(self, path: Path) -> None:
        self._path = path
        url = URL.create("sqlite", database=str(path))
        self.engine = self.snapshots = create_engine(url, connect_args={"timeout": BUSY_SECONDS})
        event.listen(self.engine, "connect", _set_up)
        event.listen(self.engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))

    def lock(self, progress: Progress) -> AbstractContextManager[None]:
        path = self._path.with_suffix(".lock")
        # Who cannot write the catalog takes its lock only to update a graph.
        return (file_lock if writable(path.parent, path) else reader_lock)(path, progress)

    def explained(self, error: BaseException) -> RepositoryError:
        return explained(self._path, error)

    def shrink(self, migrated: bool) -> None:
        """Rewrite the file after a migration, or if a quarter of its pages are free.

        If that fails, because the file is busy or read-only or the disk is full, it is as it was.
        """
        with suppress(sqlite3.Error), closing(connect(self._path, _PATIENCE_SECONDS)) as connection:
            [(free,)] = connection.execute("PRAGMA freelist_count")
            [(pages,)] = connection.execute("PRAGMA page_count")
            if migrated or free > max(_FEW_PAGES, pages // 4):
                connection.execute("VACUUM")


def _set_up(connection: Any, _: object) -> None:
    # The driver would leave DDL and reads outside transactions; we issue BEGIN ourselves.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
