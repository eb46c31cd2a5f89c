"""The files on disk that stored versions were read from."""

import os
from pathlib import Path

from grammardb.storage.catalog import sql
from grammardb.storage.catalog.sql import Connection

_LOCAL_FILES = """
    SELECT DISTINCT path, position, name FROM versions JOIN sources USING (grammar, number)
    WHERE url IS NULL
"""


def source_paths(connection: Connection, root: Path) -> list[Path]:
    """Where the files of every local version lay when they were imported."""
    found = {
        root / path if position == 0 else (root / path).parent / name
        for path, position, name in sql.run(connection, _LOCAL_FILES)
    }
    return sorted(Path(os.path.normpath(path)) for path in found)


def checksums(connection: Connection) -> set[str]:
    """The SHA-256 of each stored source file."""
    return set(sql.column(connection, "SELECT sha256 FROM sources"))
