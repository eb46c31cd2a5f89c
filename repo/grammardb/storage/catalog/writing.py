"""Changes to the catalog. Each needs a transaction from `Database.writing`."""

from dataclasses import asdict

from sqlalchemy import ColumnElement, Connection, Table, and_, delete, insert, select, update

from grammardb.storage.catalog import blobs, dmgs, grafts, reading, releases, tables
from grammardb.storage.catalog.records import NewVersion, Provenance, Version


def add_version(
    connection: Connection, name: str, draft: NewVersion, origin: Provenance
) -> Version:
    parent = next(iter(reading.latest(connection, name)), None)
    earlier_dmg = dmgs.stored(connection, parent)[-1].blob if parent else None
    earlier_files = reading.source_blobs(connection, parent) if parent else {}
    key = {"grammar": name, "number": _next_number(connection, name)}
    connection.execute(
        insert(tables.versions),
        {
            **key,
            **asdict(origin),
            "parent": parent.version if parent else None,
            "digest": draft.digest,
            "format": draft.format,
            "given_starts": draft.given_starts,
            "given_lexers": draft.given_lexers,
            "rules": draft.rules,
            "dmg": b"",
            "dmg_blob": dmgs.add(connection, draft.dmg, earlier_dmg),
        },
    )
    by_position = dict(enumerate(earlier_files.values()))
    for position, (file, content) in enumerate(draft.sources.items()):
        blob = blobs.add(connection, content, earlier_files.get(file) or by_position.get(position))
        source = {"position": position, "name": file, "sha256": blob}
        connection.execute(insert(tables.sources), {**key, **source})
    return reading.latest(connection, name)[0]


def move(connection: Connection, version: Version, path: str) -> None:
    """Record that a version's entry file now lies elsewhere."""
    table = tables.versions
    connection.execute(update(table).where(_of(table, version)).values(path=path))


def rename_entry(connection: Connection, version: Version, name: str, dmg: bytes) -> None:
    """Record a new name of a version's entry file, with the DMG that has that name in it."""
    table, sources = tables.versions, tables.sources
    old = dmgs.stored(connection, version)[0].blob
    new = dmgs.add(connection, dmg, old)
    connection.execute(update(table).where(_of(table, version)).values(dmg=b"", dmg_blob=new))
    grafts.record(connection, version, None)
    blobs.release(connection, old)
    entry = (_of(sources, version), sources.c.position == 0)
    connection.execute(update(sources).where(*entry).values(name=name))


def set_path(connection: Connection, grammar: str, path: str | None) -> None:
    """Give a grammar its entry file, taking it from any other grammar; None leaves it without."""
    table = tables.grammars
    if path is not None:
        connection.execute(update(table).where(table.c.path == path).values(path=None))
    connection.execute(update(table).where(table.c.name == grammar).values(path=path))


def set_tag(connection: Connection, version: Version, tag: str) -> None:
    """Put a tag on a version, taking it from any other version of the grammar."""
    remove_tag(connection, version.grammar, tag)
    row = {"grammar": version.grammar, "name": tag, "number": version.version}
    connection.execute(insert(tables.tags), row)


def remove_tag(connection: Connection, grammar: str, tag: str) -> None:
    table = tables.tags
    connection.execute(delete(table).where(table.c.grammar == grammar, table.c.name == tag))


def remove_version(connection: Connection, version: Version) -> None:
    """Delete a version and the blobs only it has, and link its child to its parent."""
    table = tables.versions
    own = [dmg.blob for dmg in reversed(dmgs.stored(connection, version))]
    own += reading.source_blobs(connection, version).values()
    if child := reading.child(connection, version):
        connection.execute(update(table).where(_of(table, child)).values(parent=version.parent))
    connection.execute(delete(table).where(_of(table, version)))
    for blob in own:
        blobs.release(connection, blob)
    remaining = reading.latest(connection, version.grammar)
    if not remaining:
        releases.forget(connection, version.grammar)
    if not remaining or (
        remaining[0].version < version.version and remaining[0].path != version.path
    ):
        # The next import decides by content which file, if any, continues what is left.
        set_path(connection, version.grammar, None)


def _next_number(connection: Connection, name: str) -> int:
    table = tables.grammars
    last: int | None = connection.scalar(select(table.c.last_number).where(table.c.name == name))
    if last is None:
        connection.execute(insert(table), {"name": name, "last_number": 1})
        return 1
    connection.execute(update(table).where(table.c.name == name).values(last_number=last + 1))
    return last + 1


def _of(table: Table, version: Version) -> ColumnElement[bool]:
    """Return the SQL condition that selects a version's rows of a table."""
    return and_(table.c.grammar == version.grammar, table.c.number == version.version)
