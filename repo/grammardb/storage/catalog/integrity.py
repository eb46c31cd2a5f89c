"""Check that the catalog still holds what was put into it."""

from collections.abc import Iterator
from hashlib import sha256

from sqlalchemy import Connection

from grammardb.dmg import codec
from grammardb.errors import NotFoundError, RepositoryError
from grammardb.storage.catalog import blobs, dmgs, reading, sql
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.records import Version
from grammardb.storage.discrepancy import Discrepancy
from grammardb.utils.progress import Progress

_OWNERS = """
    SELECT grammar, number FROM versions WHERE dmg_blob = :key
    UNION SELECT grammar, number FROM grafts WHERE dmg_blob = :key
    UNION SELECT grammar, number FROM sources WHERE sha256 = :key
    ORDER BY number, grammar LIMIT 1
"""


def damage(catalog: Database, progress: Progress) -> Iterator[Discrepancy]:
    with catalog.reading() as connection:
        yield from _damaged_pages(connection)
        versions = reading.versions(connection)
    for done, version in enumerate(versions, 1):
        # A transaction for each, since in SQLite a long one would hold up every import.
        with catalog.reading() as connection:
            yield from _damage_of(connection, version)
        progress.step("Checking the catalog", done, len(versions))


def _damaged_pages(connection: Connection) -> Iterator[Discrepancy]:
    if connection.dialect.name == "sqlite":
        for (fault,) in connection.exec_driver_sql("PRAGMA integrity_check").all():
            if fault != "ok":
                yield Discrepancy(None, None, "damaged", "catalog", "catalog.sqlite", fault)


def _damage_of(connection: Connection, version: Version) -> Iterator[Discrepancy]:
    def damaged(kind: str, name: str, detail: str) -> Discrepancy:
        return Discrepancy(version.grammar, version.version, "damaged", kind, name, detail)

    try:
        stored = dmgs.stored(connection, version)
    except NotFoundError:
        return  # removed meanwhile
    for dmg in stored:
        try:
            codec.decode(dmgs.document(connection, dmg))
        except RepositoryError as error:
            yield damaged("dmg", version.ref, _cause(connection, error, dmg.blob))
            break
    files, digests = reading.source_blobs(connection, version), []
    for name, blob in files.items():
        try:
            digests.append(sha256(blobs.read(connection, blob)).digest())
        except RepositoryError as error:
            yield damaged("source", name, _cause(connection, error, blob))
    if len(digests) == len(files) and sha256(b"".join(digests)).hexdigest() != version.digest:
        yield damaged("source", ", ".join(files), "the files do not have the version's digest")


def _cause(connection: Connection, error: RepositoryError, blob: str | None) -> str:
    """Say why a blob cannot be read: through its own fault, or through that of a base."""
    if not isinstance(error, blobs.DamagedBlobError) or error.key == blob:
        return str(error)
    owners = [f"{name}@{number}" for name, number in sql.run(connection, _OWNERS, key=error.key)]
    owner = owners[0] if owners else "a removed version"
    return f"it is stored as a delta against that of {owner}, which is damaged; restore a backup"
