"""Saved trees. Each belongs to one version, and is stored as its steps with its sentence."""

import json
import zlib
from dataclasses import dataclass

from grammardb.errors import RepositoryError, not_found
from grammardb.sentences.tad import TAD, Step
from grammardb.storage.catalog import reading, sql
from grammardb.storage.catalog.records import Version
from grammardb.storage.catalog.sql import Connection, key

_TREES = "SELECT name, grammar, number, content FROM trees"
_SAVE = """
    INSERT INTO trees (name, grammar, number, content) VALUES (:name, :grammar, :number, :data)
"""


@dataclass(frozen=True)
class SavedTree:
    """The stored record of a tree of accepted decisions (TAD).

    Attributes:
        name: Its name, unique in the repository.
        grammar: The grammar's name.
        version: The version number.
        start: The symbol at its root.
        complete: Whether all its decisions are made.
        text: Its sentence, or the text so far.
        steps: The decisions that rebuild it.
    """

    name: str
    grammar: str
    version: int
    start: str
    complete: bool
    text: str
    steps: tuple[Step, ...]


def save(connection: Connection, version: Version, name: str, tad: TAD, replace: bool) -> SavedTree:
    if reading.built(connection, version).nodes != tad.dmg.nodes:
        raise RepositoryError(f"the tree was not built on {version.ref}")
    if name in _names(connection):
        if not replace:
            raise RepositoryError(f"a tree '{name}' is saved already; name another, or replace it")
        remove(connection, name)
    content = {"start": tad.start, "complete": tad.complete, "text": tad.text, "steps": tad.steps}
    data = zlib.compress(json.dumps(content, separators=(",", ":")).encode())
    sql.run(connection, _SAVE, name=name, data=data, **key(version))
    return named(connection, name)


def named(connection: Connection, name: str) -> SavedTree:
    if name not in (names := _names(connection)):
        raise not_found("saved tree", name, names)
    return _tree(*sql.run(connection, f"{_TREES} WHERE name = :name", name=name)[0])


def listed(connection: Connection, grammar: str | None = None) -> list[SavedTree]:
    query = _TREES if grammar is None else f"{_TREES} WHERE grammar = :grammar"
    trees = [_tree(*row) for row in sql.run(connection, query, grammar=grammar)]
    return sorted(trees, key=lambda tree: (tree.grammar.casefold(), tree.version, tree.name))


def selected(connection: Connection, ref: str | None) -> list[SavedTree]:
    """List the trees of the grammar `NAME`, of the version `NAME@…`, or for None all trees."""
    if ref is None:
        return listed(connection)
    version = reading.resolve(connection, ref)
    found = listed(connection, version.grammar)
    return [tree for tree in found if "@" not in ref or tree.version == version.version]


def remove(connection: Connection, name: str) -> None:
    sql.run(connection, "DELETE FROM trees WHERE name = :name", name=named(connection, name).name)


def _names(connection: Connection) -> list[str]:
    return sql.column(connection, "SELECT name FROM trees")


def _tree(name: str, grammar: str, number: int, data: bytes) -> SavedTree:
    try:
        content = json.loads(zlib.decompress(data))
    except (zlib.error, ValueError):
        raise RepositoryError(f"the tree '{name}' is damaged; restore a backup") from None
    return SavedTree(name, grammar, number, **content | {"steps": tuple(content["steps"])})
