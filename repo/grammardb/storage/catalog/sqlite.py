"""A catalog in a SQLite file."""

import sqlite3
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, create_engine, event

from grammardb.errors import RepositoryError
from grammardb.storage.catalog.peek import BUSY_SECONDS, explained
from grammardb.utils.locking import file_lock, reader_lock, writable
from grammardb.utils.progress import Progress

_FEW_PAGES = 16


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

    def shrink(self) -> None:
        """Rewrite the file if a quarter of it is free, as it is after a migration or a removal.

        If that fails, for lack of room or of the right to write, the file is as it was.
        """
        with suppress(sqlite3.Error), closing(self.engine.raw_connection()) as connection:
            driver: Any = connection.driver_connection  # VACUUM cannot run in a transaction
            [(free,)] = driver.execute("PRAGMA freelist_count")
            [(pages,)] = driver.execute("PRAGMA page_count")
            if free > max(_FEW_PAGES, pages // 4):
                driver.execute("VACUUM")


def _set_up(connection: Any, _: object) -> None:
    # The driver would leave DDL and reads outside transactions; we issue BEGIN ourselves.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
