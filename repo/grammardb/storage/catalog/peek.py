"""Read a SQLite catalog without SQLAlchemy, which takes long to import."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from grammardb.errors import RepositoryError
from grammardb.storage.catalog.denied import DeniedError
from grammardb.storage.catalog.records import SCHEMA, SCHEMA_TABLE
from grammardb.utils.locking import read_only, writable

BUSY_SECONDS = 600

_IS_CURRENT = (
    f"SELECT 1 FROM repository, {SCHEMA_TABLE} WHERE version_num = ? "
    "AND NOT EXISTS (SELECT 1 FROM grafts WHERE dmg_blob IS NULL AND dmg IS NULL)"  # by index
)


@contextmanager
def peek(path: Path) -> Iterator[sqlite3.Connection | None]:
    """Begin a read transaction, or give None if the catalog must be opened by `Database`.

    That is so if it is missing, unreadable, of another schema, or not yet wholly upgraded.
    """
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(closing(connect(path)))
            connection.execute("BEGIN")
            current = connection.execute(_IS_CURRENT, [SCHEMA]).fetchall()
        except sqlite3.Error:
            current = []
        if current:
            try:
                yield connection
            except sqlite3.Error as error:
                raise explained(path, error) from None
            return
    yield None  # only now, since our transaction would block a migration


def connect(path: Path, timeout: float = BUSY_SECONDS) -> sqlite3.Connection:
    """Connect to an existing file, outside any transaction."""
    return sqlite3.connect(
        f"{path.absolute().as_uri()}?mode=rw", timeout, isolation_level=None, uri=True
    )


def explained(path: Path, error: BaseException) -> RepositoryError:
    """Turn an error of SQLite into one that says what to do."""
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")) and not writable(path.parent, path):
        return DeniedError(read_only(path.parent))
    if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return RepositoryError(
            f"the catalog {path} is damaged ({error}); move it aside, and run "
            "`grammardb restore FILE` with a backup"
        )
    return RepositoryError(f"the catalog {path} failed: {error}")
