"""The DMGs of versions and of their grafts, each kept in a blob as a template and its numbers."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from grammardb.dmg import codec
from grammardb.errors import NotFoundError
from grammardb.storage.catalog import blobs, sql, templates
from grammardb.storage.catalog.records import Version
from grammardb.storage.catalog.sql import OF_VERSION, Connection, key

_STORED = f"""
    SELECT v.dmg, v.dmg_blob, g.dmg, g.dmg_blob
    FROM versions v LEFT JOIN grafts g USING (grammar, number) WHERE {OF_VERSION}
"""


class Stored(NamedTuple):
    """Where a DMG is: in a blob, or still `inline` if the migration to blobs could not read it."""

    inline: bytes
    blob: str | None


def stored(connection: Connection, version: Version) -> list[Stored]:
    """List a version's own DMG, and then its grafted one if it has that."""
    for row in sql.run(connection, _STORED, **key(version)):
        own, grafted = Stored(*row[:2]), Stored(*row[2:])
        return [own] if grafted.inline is None else [own, grafted]
    raise NotFoundError(f"{version.ref} has just been removed")


def document(connection: Connection, dmg: Stored) -> bytes:
    return fetch(connection, dmg)()


def fetch(connection: Connection, dmg: Stored) -> Callable[[], bytes]:
    """Read a DMG. The call that is returned gives its document, and may run in another process."""
    if dmg.inline or not dmg.blob:
        # Damage can leave a value of any type in a column of SQLite.
        return partial(codec.document_of, dmg.inline if isinstance(dmg.inline, bytes) else b"")
    return partial(templates.join, blobs.read(connection, dmg.blob))


def add(connection: Connection, encoded: bytes, similar: str | None) -> str:
    """Store an encoded DMG that follows the blob `similar`, and return its own blob's key."""
    return blobs.add(connection, templates.split(codec.document_of(encoded)), similar)
