"""Compare the graph with the catalog, node by node and edge by edge."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from grammardb.storage.catalog import reading
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.records import Version
from grammardb.storage.discrepancy import Discrepancy
from grammardb.storage.graph import sync
from grammardb.storage.graph.deferral import deferred
from grammardb.storage.graph.engine import Engine, Row, statement
from grammardb.storage.graph.projection import Projection
from grammardb.utils.progress import Progress

_ELSEWHERE = "a node outside the version"


class _Item(NamedTuple):
    """A node or a relationship, named so that the name is the same on every engine."""

    kind: str
    name: str
    properties: Row


def verify(
    engine: Engine, catalog: Database, progress: Progress, damaged: set[tuple[str, int]]
) -> Iterator[Discrepancy]:
    """Yield the graph's differences from the catalog, except in `damaged` or deferred versions."""
    with catalog.exclusive():
        versions, later = _mirrored_versions(engine, catalog, progress), deferred(engine)
        engine.admit_readers()
        versions = [v for v in versions if (v.grammar, v.version) not in later]
        for done, version in enumerate(versions, 1):
            if (version.grammar, version.version) not in damaged:
                has_parent = version.parent and (version.grammar, version.parent) not in later
                yield from _verify_version(engine, catalog, version, bool(has_parent))
            progress.step("Comparing graphs", done, len(versions))
        yield from _strays(engine, versions)


def _mirrored_versions(engine: Engine, catalog: Database, progress: Progress) -> list[Version]:
    """Synchronise the graph until it is current, and list the versions at that revision."""
    while True:
        with catalog.reading() as connection:
            if sync.is_current(engine, reading.state(connection)):
                return reading.versions(connection)
        sync.synchronise(engine, catalog, progress)


def _verify_version(
    engine: Engine, catalog: Database, version: Version, has_parent: bool
) -> Iterator[Discrepancy]:
    for stored in sync.stored_dmgs(catalog, [version]):
        expected = _expected(version, sync.projected(*stored), has_parent)
        yield from _compare(version, expected, _found(engine, version))


def _expected(version: Version, projection: Projection, has_parent: bool) -> Iterator[_Item]:
    ref = version.ref
    yield _Item("version", ref, projection.facts | projection.version | {"latest": version.latest})
    yield _edge(version.grammar, "HAS_VERSION", ref, {})
    if has_parent:
        yield _edge(ref, "PARENT", f"{version.grammar}@{version.parent}", {})
    names = []
    for label, rows in projection.symbols.items():
        for row in rows:
            names.append(name := _symbol_name([label], row))
            yield _Item("symbol", name, row)
    yield from (_edge(ref, "START", names[start], {}) for start in projection.starts)
    for kind, links in projection.links.items():
        for source, target, properties in links:
            yield _edge(names[source], kind, names[target], properties)
    for source, word, properties in projection.spellings:
        yield _edge(names[source], "SPELLS", f"(Keyword {word})", properties)
    for finding in projection.findings:
        yield _Item("finding", finding["code"], finding)
    for mention in projection.mentions:
        yield _Item("mention", mention["word"], mention)


def _found(engine: Engine, version: Version) -> Iterator[_Item]:
    def read(query: str) -> list[Row]:
        key = {"grammar": version.grammar, "number": version.version}
        return engine.read(statement(f"verify/{query}", **key))

    ref = version.ref
    yield from (_Item("version", ref, row["properties"]) for row in read("version"))
    yield from (_edge(row["name"], "HAS_VERSION", ref, {}) for row in read("owners"))
    names: defaultdict[str, str] = defaultdict(lambda: _ELSEWHERE)
    for row in read("symbols"):
        names[row["id"]] = _symbol_name(row["labels"], row["properties"])
        yield _Item("symbol", names[row["id"]], row["properties"])
    for row in read("edges"):
        target = names[row["target"]] if row["keyword"] is None else f"(Keyword {row['keyword']})"
        yield _edge(names[row["source"]], row["type"], target, row["properties"])
    for row in read("version_edges"):
        node = row["properties"]
        if row["type"] == "HAS_FINDING" and "Finding" in row["labels"]:
            yield _Item("finding", str(node.get("code")), node)
        elif row["type"] == "HAS_MENTION" and "Mention" in row["labels"]:
            yield _Item("mention", str(node.get("word")), node)
        elif "Version" in row["labels"]:
            yield _edge(ref, row["type"], f"{node.get('grammar')}@{node.get('number')}", {})
        else:
            yield _edge(ref, row["type"], names[row["target"]], {})


def _symbol_name(labels: list[str], properties: Row) -> str:
    """Name a symbol for a report, adding its token where two terminals may share a text."""
    kinds = ":".join(sorted({"And", "Or", "Terminal", "Lexical"}.intersection(labels)))
    name, token = properties.get("name"), properties.get("token")
    return f"({kinds} {name})" if token in (None, name) else f"({kinds} {name} as {token})"


def _edge(source: str, kind: str, target: str, properties: Row) -> _Item:
    return _Item("edge", f"{source}-[{kind}]->{target}", properties)


def _compare(
    version: Version, expected: Iterable[_Item], found: Iterable[_Item]
) -> Iterator[Discrepancy]:
    report = partial(Discrepancy, version.grammar, version.version)
    wanted, stored = _grouped(expected), _grouped(found)
    for key in sorted(key for key in wanted | stored if wanted[key] != stored[key]):
        missing = [row for row in wanted[key] if not _take(stored[key], row)]
        for ours, theirs in zip_longest(missing, stored[key]):
            if ours is None:
                yield report("stray", *key)
            elif theirs is None:
                yield report("missing", *key)
            else:
                yield report("changed", *key, _changes(ours, theirs))


def _grouped(items: Iterable[_Item]) -> defaultdict[tuple[str, str], list[Row]]:
    groups = defaultdict(list)
    for kind, name, properties in items:
        groups[kind, name].append({k: v for k, v in properties.items() if v is not None})
    return groups


def _take(rows: list[Row], row: Row) -> bool:
    if present := row in rows:
        rows.remove(row)
    return present


def _changes(wanted: Row, stored: Row) -> str:
    show = partial(json.dumps, ensure_ascii=False, default=str)
    return "; ".join(
        f"{key} is {show(stored.get(key))}, not {show(wanted.get(key))}"
        for key in sorted(wanted | stored)
        if wanted.get(key) != stored.get(key)
    )


def _strays(engine: Engine, versions: list[Version]) -> Iterator[Discrepancy]:
    known = {repr((version.grammar, version.version)) for version in versions}
    strays: Counter[tuple[str, str]] = Counter()
    for row in engine.read(statement("verify/census")):
        # A tampered property may hold anything, even a list, which cannot be hashed.
        if repr((row["grammar"], row["number"])) not in known:
            strays[row["kind"], f"{row['grammar']}@{row['number']}"] += row["nodes"]
    for (kind, ref), nodes in sorted(strays.items()):
        yield Discrepancy(None, None, "stray", kind, ref, f"{nodes} of no version in the catalog")
    for row in engine.read(statement("verify/orphans")):
        yield Discrepancy(None, None, "stray", row["kind"], str(row["name"]), "linked to nothing")
