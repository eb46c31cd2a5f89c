"""Store and look up labels. A version inherits the labels of earlier ones."""

from dataclasses import dataclass
from itertools import groupby

from grammardb.analysis.labels import can_have_label, successors
from grammardb.errors import RepositoryError, not_found
from grammardb.storage.catalog import reading, sql
from grammardb.storage.catalog.records import Version
from grammardb.storage.catalog.sql import Connection, key

_UP_TO = """
    SELECT number, node, lang, text FROM labels WHERE grammar = :grammar AND number <= :number
    ORDER BY number
"""
_STORE = """
    INSERT INTO labels (grammar, number, node, lang, text)
    VALUES (:grammar, :number, :node, :lang, :text)
    ON CONFLICT (grammar, number, node, lang) DO UPDATE SET text = excluded.text
"""


@dataclass(frozen=True)
class Label:
    """A display name for a node in a natural language.

    Attributes:
        node: The node's name.
        lang: The language code.
        text: The display name.
    """

    node: str
    lang: str
    text: str


def of_version(connection: Connection, version: Version) -> list[Label]:
    rows = sql.run(connection, _UP_TO, **key(version))
    if not rows:
        return []
    dmg, texts = reading.built(connection, version), {}
    for number, same in groupby(rows, lambda row: row[0]):
        own = [Label(*row[1:]) for row in same]
        names = {row.node: row.node for row in own}
        if number != version.version:
            source = reading.resolve(connection, f"{version.grammar}@{number}")
            names = successors(reading.built(connection, source), dmg, set(names))
        texts.update({(row.lang, names[row.node]): row.text for row in own if row.node in names})
    # An empty text takes back the label of an earlier version.
    return [Label(node, lang, text) for (lang, node), text in sorted(texts.items()) if text]


def put(connection: Connection, version: Version, label: Label) -> None:
    nodes = reading.built(connection, version).nodes
    names = {node.name for node in nodes if can_have_label(node)}
    if label.node not in names:
        raise not_found("node", label.node, names, version.ref)
    if not (label.lang and label.lang.isprintable() and label.text.isprintable()):
        raise RepositoryError("a label needs a language, such as de, and is one line of plain text")
    others = [o for o in of_version(connection, version) if o.lang == label.lang]
    taken = {name: name for name in names} | {other.text: other.node for other in others}
    if taken.get(label.text, label.node) != label.node:
        raise RepositoryError(f"'{label.text}' already names {taken[label.text]}; choose another")
    _store(connection, version, label)


def copy_to_children(connection: Connection, version: Version) -> None:
    """Copy the labels of a version that is about to be removed to its child."""
    if child := reading.child(connection, version):
        for label in of_version(connection, child):
            _store(connection, child, label)


def _store(connection: Connection, version: Version, label: Label) -> None:
    sql.run(connection, _STORE, **key(version), **vars(label))
