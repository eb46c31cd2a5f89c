"""Queries that read the catalog."""

from collections import defaultdict

from sqlalchemy import ColumnElement, Connection, Table, and_, func, select, true

from grammardb.dmg import codec
from grammardb.dmg.model import DMG
from grammardb.errors import NotFoundError, not_found
from grammardb.storage.catalog import tables
from grammardb.storage.catalog.records import State, Version, grammar_of, ref_selects


def state(connection: Connection) -> State:
    return State(*connection.execute(select(tables.repository)).one())


def versions(connection: Connection, grammar: str | None = None) -> list[Version]:
    """The versions of one grammar or of all, by name and number."""
    return _versions(connection, grammar, true())


def latest(connection: Connection, grammar: str | None = None) -> list[Version]:
    """The latest version of one grammar, or of each."""
    table, other = tables.versions, tables.versions.alias()
    if grammar is None:
        last = select(func.max(other.c.number)).where(other.c.grammar == table.c.grammar)
    else:
        last = select(func.max(other.c.number)).where(other.c.grammar == grammar)
    return _versions(connection, grammar, table.c.number == last.scalar_subquery())


def _versions(
    connection: Connection, grammar: str | None, which: ColumnElement[bool]
) -> list[Version]:
    tags = defaultdict(list)
    for tag in connection.execute(select(tables.tags).where(_named(tables.tags, grammar))):
        tags[tag.grammar, tag.number].append(tag.name)
    columns = [column for column in tables.versions.c if column.name != "dmg"]
    found = connection.execute(select(*columns).where(_named(tables.versions, grammar), which))
    rows = sorted(found, key=lambda row: (row.grammar.casefold(), row.grammar, row.number))
    last = {row.grammar: row.number for row in rows}
    return [
        Version(
            grammar=row.grammar,
            version=row.number,
            latest=row.number == last[row.grammar],
            parent=row.parent,
            tags=tuple(sorted(tags[row.grammar, row.number])),
            format=row.format,
            rules=row.rules,
            path=row.path,
            digest=row.digest,
            message=row.message,
            author=row.author,
            created=row.created,
            git_commit=row.git_commit,
            url=row.url,
        )
        for row in rows
    ]


def names(connection: Connection) -> list[str]:
    """The grammars that have a version."""
    return list(connection.scalars(select(tables.versions.c.grammar).distinct()))


def spelled_as_stored(connection: Connection, name: str) -> str:
    """Return a grammar's name in the catalog's letter case, or unchanged if it is not stored."""
    stored = connection.scalars(select(tables.grammars.c.name)).all()
    return next((known for known in stored if known.casefold() == name.casefold()), name)


def history(connection: Connection, name: str) -> list[Version]:
    """List a grammar's versions, or raise `NotFoundError` if it has none."""
    if found := versions(connection, spelled_as_stored(connection, name)):
        return found
    raise not_found("grammar", name, names(connection))


def resolve(connection: Connection, ref: str) -> Version:
    """The version that `NAME`, `NAME@3` or `NAME@tag` stands for."""
    known = history(connection, grammar_of(ref))
    for version in known:
        if ref_selects(ref, version.version, version.tags, version.latest):
            return version
    which = ref.partition("@")[2]
    choices = [label for v in known for label in (str(v.version), *v.tags)][-12:]
    raise NotFoundError(f"{known[0].grammar} has no version '{which}'; it has {', '.join(choices)}")


def versions_up_to(connection: Connection, ref: str) -> list[Version]:
    """List a grammar's versions from the first to the one that `ref` names."""
    last = resolve(connection, ref)
    return [v for v in versions(connection, last.grammar) if v.version <= last.version]


def dmg(connection: Connection, version: Version) -> bytes:
    """Return a version's encoded DMG: the grafted one if it has that, else its own."""
    own, grafts = tables.versions, tables.grafts
    query = select(func.coalesce(grafts.c.dmg, own.c.dmg)).select_from(own.outerjoin(grafts))
    data = connection.scalar(query.where(of(own, version)))
    if data is None:
        raise NotFoundError(f"{version.ref} has just been removed")
    return bytes(data)


def document(connection: Connection, version: Version) -> bytes:
    """Return the JSON document of a version's DMG, which `codec.decode` also takes."""
    return codec.document_of(dmg(connection, version))


def built(connection: Connection, version: Version) -> DMG:
    return codec.decode(dmg(connection, version))


def sources(connection: Connection, version: Version) -> dict[str, bytes]:
    """The original bytes of a version's files, the entry file first."""
    query = (
        select(tables.sources.c.name, tables.blobs.c.content)
        .join(tables.blobs)
        .where(of(tables.sources, version))
        .order_by(tables.sources.c.position)
    )
    return {name: bytes(content) for name, content in connection.execute(query)}


def given_starts(connection: Connection, version: Version) -> tuple[str, ...]:
    query = select(tables.versions.c.given_starts).where(of(tables.versions, version))
    return tuple(connection.scalar(query) or ())


def given_lexers(connection: Connection, version: Version) -> tuple[str, ...] | None:
    query = select(tables.versions.c.given_lexers).where(of(tables.versions, version))
    names = connection.scalar(query)
    return None if names is None else tuple(names)


def source_names(connection: Connection, version: Version) -> list[str]:
    """The names of a version's files, the entry file first."""
    table = tables.sources
    query = select(table.c.name).where(of(table, version)).order_by(table.c.position)
    return list(connection.scalars(query))


def owners(connection: Connection) -> dict[str, str]:
    """The grammar that each entry file belongs to, by the file's path."""
    table = tables.grammars
    query = select(table.c.path, table.c.name).where(table.c.path.is_not(None))
    return {row.path: row.name for row in connection.execute(query)}


def of(table: Table, version: Version) -> ColumnElement[bool]:
    """Return the SQL condition that selects a version's rows of a table."""
    return and_(table.c.grammar == version.grammar, table.c.number == version.version)


def _named(table: Table, grammar: str | None) -> ColumnElement[bool]:
    return true() if grammar is None else table.c.grammar == grammar
