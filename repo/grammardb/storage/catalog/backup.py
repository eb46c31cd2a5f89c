"""A catalog as one portable file: JSON Lines in gzip, as docs/team.md describes it."""

import gzip
import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Integer, MetaData, Table, delete, func, insert, select, update

from grammardb.errors import RepositoryError, os_errors
from grammardb.storage.catalog import migrate, reading, tables
from grammardb.storage.catalog.database import Database, new_revision
from grammardb.storage.catalog.records import SCHEMA, SCHEMA_TABLE
from grammardb.utils.paths import replacing

Record = dict[str, Any]

_FORMAT = 1
_LONGEST_HEADER = 1000
_UNREADABLE = (gzip.BadGzipFile, EOFError, zlib.error, ValueError, LookupError, TypeError)
_KEY = "grammardb_backup"


def write(catalog: Database, analyses: Path, file: Path, force: bool) -> None:
    with catalog.reading() as connection:
        _check_target(file, reading.state(connection).id, force)
    checksum = sha256()
    with (
        replacing(file) as scratch,
        scratch.open("wb") as raw,
        gzip.GzipFile("", "wb", 6, raw) as out,
        catalog.reading() as connection,
    ):
        for record in _contents(connection, analyses):
            checksum.update(line := _line(record))
            out.write(line)
        out.write(_line({"sha256": checksum.hexdigest()}))


def _check_target(file: Path, repository: str, force: bool) -> None:
    if not file.parent.is_dir():
        raise RepositoryError(f"there is no folder {file.parent}; make it first")
    if not file.exists():
        return
    if not file.is_file():
        raise RepositoryError(f"{file} exists and is not a backup; name another file")
    if not force and file.stat().st_size and (owner := _owner(file)) != repository:
        what = "is the backup of another repository" if owner else "exists and is not a backup"
        raise RepositoryError(f"{file} {what}; name another file, or replace it with --force")


def _owner(file: Path) -> str | None:
    """The id of the repository that a backup was made of; None if the file is no backup."""
    with suppress(*_UNREADABLE), gzip.open(file) as lines:
        header = json.loads(lines.readline(_LONGEST_HEADER))
        if header[_KEY]:
            # A backup of schema 0002 has the id only among its rows.
            rows = (r["row"] for r in map(json.loads, lines) if r.get("table") == "repository")
            return header.get("repository") or next((row["id"] for row in rows), None)
    return None


def _contents(connection: Connection, analyses: Path) -> Iterator[Record]:
    yield {_KEY: _FORMAT, "schema": SCHEMA, "repository": reading.state(connection).id}
    for table in tables.metadata.sorted_tables:
        query = select(table).order_by(*table.primary_key).execution_options(yield_per=20)
        for row in connection.execute(query):
            yield {"table": table.name, "row": row._asdict()}
    for path in sorted(analyses.glob("*.cypher")):
        yield {"analysis": path.name, "content": path.read_bytes()}


def _line(record: Record) -> bytes:
    return json.dumps(record, default=lambda data: b64encode(data).decode()).encode() + b"\n"


class Backup:
    """A backup file that was read to its end and found whole."""

    @os_errors()
    def __init__(self, file: Path) -> None:
        self._file = file
        self.analyses: dict[str, bytes] = {}
        try:
            records = self._records()
            self._schema = self._schema_of(next(records))
            for record in records:
                if "analysis" in record:
                    self.analyses[_plain_name(record["analysis"])] = b64decode(record["content"])
        except _UNREADABLE:
            raise self._damaged() from None

    def restore(self, catalog: Database) -> None:
        """Fill a catalog that holds no version, in one transaction."""
        with catalog.migrating() as connection:
            identity = _clear(connection, catalog)
            migrate.upgrade(connection, self._schema)
            self._load(connection)
            migrate.upgrade(connection, progress=catalog.progress)
            new_revision(connection)
            if identity:  # by which its graph knows it
                connection.execute(update(tables.repository).values(id=identity))

    def _load(self, connection: Connection) -> None:
        """Insert the backup's rows into the tables of its own schema, which may be an older one."""
        connection.execute(delete(tables.repository))
        made = MetaData()
        for record in self._records():
            if "table" in record:
                table = Table(record["table"], made, autoload_with=connection)
                connection.execute(insert(table), _row(table, record["row"]))
        if connection.dialect.name == "postgresql":
            for table in made.tables.values():
                _advance_sequence(connection, table)

    def _records(self) -> Iterator[Record]:
        checksum = sha256()
        with gzip.open(self._file) as lines:
            for line in lines:
                record = json.loads(line)
                if "sha256" in record:
                    if record["sha256"] != checksum.hexdigest() or lines.read(1):
                        break
                    return
                checksum.update(line)
                yield record
        raise self._damaged()

    def _schema_of(self, header: Record) -> str:
        schema: str = header["schema"]
        if header[_KEY] > _FORMAT or schema > SCHEMA:
            raise RepositoryError(f"a newer grammardb wrote {self._file}; upgrade grammardb")
        return schema

    def _damaged(self) -> RepositoryError:
        return RepositoryError(
            f"{self._file} is damaged, or is not a grammardb backup; nothing was changed"
        )


def _plain_name(name: str) -> str:
    if Path(name).name != name or Path(name).suffix != ".cypher":
        raise ValueError(name)
    return name


def _clear(connection: Connection, catalog: Database) -> str | None:
    """Drop the tables of a catalog without versions, if there is one, and return its id."""
    if migrate.stored_schema(connection) is None:
        return None
    migrate.upgrade(connection)
    if reading.names(connection):
        raise RepositoryError(
            f"the catalog {catalog.place} holds versions, which `restore` never replaces; "
            "restore into a new folder (--repo DIR) or an empty database"
        )
    identity = reading.state(connection).id
    tables.metadata.drop_all(connection)
    Table(SCHEMA_TABLE, MetaData()).drop(connection)
    return identity


def _row(table: Table, row: Record) -> Record:
    binary = {c.name for c in table.c if c.type.as_generic().__visit_name__ == "large_binary"}
    return {
        name: b64decode(value) if name in binary and value is not None else value
        for name, value in row.items()
    }


def _advance_sequence(connection: Connection, table: Table) -> None:
    """Advance a serial column's counter past the numbers of the restored rows."""
    column = table.autoincrement_column
    if column is not None and isinstance(column.type, Integer):
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        connection.execute(select(func.setval(sequence, func.max(column))))
