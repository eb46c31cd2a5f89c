"""The `grafts` table: the DMGs of older releases' versions, with their constraints added."""

from grammardb.storage.catalog import blobs, dmgs, reading, sql
from grammardb.storage.catalog.records import Version
from grammardb.storage.catalog.sql import OF_VERSION, Connection, key

# The previous version's graft, or else the version's own DMG.
_SIMILAR = f"""
    SELECT coalesce(
        (SELECT dmg_blob FROM grafts WHERE grammar = v.grammar AND number = v.parent), dmg_blob
    )
    FROM versions v WHERE {OF_VERSION}
"""


def pending(connection: Connection) -> list[Version]:
    """List the versions whose sources have yet to be read for their constraints."""
    rows = sql.run(connection, "SELECT grammar, number FROM grafts WHERE dmg IS NULL")
    if not (keys := set(map(tuple, rows))):
        return []
    return [v for v in reading.versions(connection) if (v.grammar, v.version) in keys]


def record(connection: Connection, version: Version, dmg: bytes | None) -> None:
    """Store a version's grafted DMG, or with None record that its own DMG is the one to use."""
    own = key(version)
    for old in sql.column(connection, f"SELECT dmg_blob FROM grafts WHERE {OF_VERSION}", **own):
        if dmg is None:
            sql.run(connection, f"DELETE FROM grafts WHERE {OF_VERSION}", **own)
        else:
            blob = dmgs.add(connection, dmg, sql.value(connection, _SIMILAR, **own))
            change = f"UPDATE grafts SET dmg = :empty, dmg_blob = :blob WHERE {OF_VERSION}"
            sql.run(connection, change, empty=b"", blob=blob, **own)
        blobs.release(connection, old)
