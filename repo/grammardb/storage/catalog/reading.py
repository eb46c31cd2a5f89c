"""Queries that read the catalog. What they need to unpack a DMG is imported when they do."""

from __future__ import annotations

import json
from collections import defaultdict
from typing import TYPE_CHECKING, Any

from grammardb.errors import NotFoundError, not_found
from grammardb.storage.catalog import sql
from grammardb.storage.catalog.records import State, Version
from grammardb.storage.catalog.sql import OF_VERSION, Connection, key

if TYPE_CHECKING:
    from grammardb.dmg.model import DMG

_LAST = "SELECT max(number) FROM versions WHERE grammar ="
# The columns follow the fields of `Version`, with a row for each tag.
_VERSIONS = f"""
    SELECT t.name, v.grammar, v.number, v.number = ({_LAST} v.grammar), parent,
        format, rules, path, digest, message, author, created, git_commit, url
    FROM versions v LEFT JOIN tags t ON t.grammar = v.grammar AND t.number = v.number
"""
_SOURCES = f"SELECT name, sha256 FROM sources WHERE {OF_VERSION} ORDER BY position"


def state(connection: Connection) -> State:
    return State(*sql.run(connection, "SELECT id, revision FROM repository")[0])


def versions(connection: Connection, grammar: str | None = None) -> list[Version]:
    """The versions of one grammar or of all, by name and number."""
    if grammar is None:
        return _versions(connection, "1 = 1")
    return _versions(connection, "v.grammar = :grammar", grammar=grammar)


def latest(connection: Connection, grammar: str | None = None) -> list[Version]:
    """The latest version of one grammar, or of each."""
    if grammar is None:
        return _versions(connection, f"v.number = ({_LAST} v.grammar)")
    return _numbered(connection, grammar, f"{_LAST} :grammar")


def child(connection: Connection, version: Version) -> Version | None:
    """The version whose parent this one is."""
    following = "SELECT min(number) FROM versions WHERE grammar = :grammar AND number > :number"
    found = _numbered(connection, version.grammar, following, number=version.version)
    return found[0] if found else None


def _numbered(connection: Connection, grammar: str, query: str, **parameters: Any) -> list[Version]:
    """List the version of a grammar whose number `query` gives, if there is one."""
    condition = f"v.grammar = :grammar AND v.number = ({query})"
    return _versions(connection, condition, grammar=grammar, **parameters)


def _versions(connection: Connection, condition: str, **parameters: Any) -> list[Version]:
    tags: dict[tuple[Any, ...], list[str]] = defaultdict(list)
    for tag, *row in sql.run(connection, f"{_VERSIONS} WHERE {condition}", **parameters):
        tags[tuple(row)] += [] if tag is None else [tag]
    found = [
        Version(grammar, number, bool(last), parent, tuple(sorted(names)), *rest, url=url)
        for (grammar, number, last, parent, *rest, url), names in tags.items()
    ]
    return sorted(found, key=lambda v: (v.grammar.casefold(), v.grammar, v.version))


def names(connection: Connection) -> list[str]:
    """The grammars that have a version."""
    return sql.column(connection, "SELECT DISTINCT grammar FROM versions")


def spelled_as_stored(connection: Connection, name: str) -> str:
    """Return a grammar's name in the catalog's letter case, or unchanged if it is not stored."""
    stored = sql.column(connection, "SELECT name FROM grammars")
    return next((known for known in stored if known.casefold() == name.casefold()), name)


def history(connection: Connection, name: str) -> list[Version]:
    """List a grammar's versions, or raise `NotFoundError` if it has none."""
    if found := versions(connection, spelled_as_stored(connection, name)):
        return found
    raise not_found("grammar", name, names(connection))


def resolve(connection: Connection, ref: str) -> Version:
    """The version that `NAME`, `NAME@3` or `NAME@tag` stands for."""
    name, at, which = ref.partition("@")
    grammar = spelled_as_stored(connection, name)
    if not at:
        found = latest(connection, grammar)
    elif which.isdecimal() and len(which) < 10 and which == str(int(which)):
        found = _numbered(connection, grammar, ":number", number=int(which))
    else:
        tagged = "SELECT number FROM tags WHERE grammar = :grammar AND name = :tag"
        found = _numbered(connection, grammar, tagged, tag=which)
    if found:
        return found[0]
    known = history(connection, name)
    choices = [label for v in known for label in (str(v.version), *v.tags)][-12:]
    raise NotFoundError(f"{known[0].grammar} has no version '{which}'; it has {', '.join(choices)}")


def versions_up_to(connection: Connection, ref: str) -> list[Version]:
    """List a grammar's versions from the first to the one that `ref` names."""
    last = resolve(connection, ref)
    return _versions(connection, "v.grammar = :grammar AND v.number <= :number", **key(last))


def dmg(connection: Connection, version: Version) -> bytes:
    """Return a version's encoded DMG: the grafted one if it has that, else its own."""
    from grammardb.dmg import codec

    return codec.compress(document(connection, version))


def document(connection: Connection, version: Version) -> bytes:
    """Return the JSON document of a version's DMG, which `codec.decode` also takes."""
    from grammardb.storage.catalog import dmgs

    return dmgs.document(connection, dmgs.stored(connection, version)[-1])


def built(connection: Connection, version: Version) -> DMG:
    from grammardb.dmg import codec

    return codec.decode(document(connection, version))


def sources(connection: Connection, version: Version) -> dict[str, bytes]:
    """The original bytes of a version's files, the entry file first."""
    from grammardb.storage.catalog import blobs

    files = source_blobs(connection, version)
    return {name: blobs.read(connection, blob) for name, blob in files.items()}


def source_blobs(connection: Connection, version: Version) -> dict[str, str]:
    """The key of the blob of each of a version's files, the entry file first."""
    return dict(sql.run(connection, _SOURCES, **key(version)))


def source_names(connection: Connection, version: Version) -> list[str]:
    """The names of a version's files, the entry file first."""
    return sql.column(connection, _SOURCES, **key(version))


def given_starts(connection: Connection, version: Version) -> tuple[str, ...]:
    return _names_in(connection, version, "given_starts") or ()


def given_lexers(connection: Connection, version: Version) -> tuple[str, ...] | None:
    return _names_in(connection, version, "given_lexers")


def _names_in(connection: Connection, version: Version, column: str) -> tuple[str, ...] | None:
    query = f"SELECT CAST({column} AS TEXT) FROM versions WHERE {OF_VERSION}"
    listed = json.loads(sql.value(connection, query, **key(version)) or "null")
    return None if listed is None else tuple(listed)


def owners(connection: Connection) -> dict[str, str]:
    """The grammar that each entry file belongs to, by the file's path."""
    return dict(sql.run(connection, "SELECT path, name FROM grammars WHERE path IS NOT NULL"))
