"""Synchronise the graph with the catalog.

The graph records the catalog revision that it was last synchronised to. If the two differ, their
versions are compared, and the graph is updated. So any command finishes the work of one that was
killed, and a lost graph is handled as one with every version missing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from grammardb.errors import NotFoundError
from grammardb.storage.catalog.records import State, Version
from grammardb.storage.graph.engine import Engine, Row, statement
from grammardb.utils.progress import Progress

if TYPE_CHECKING:
    from grammardb.storage.catalog.database import Database
    from grammardb.storage.graph.projection import Projection

# Raise this when a projection changes: graphs with another layout are rebuilt when next opened.
LAYOUT = 6

_VERSIONS_AHEAD = 50


def marker(engine: Engine) -> Row:
    rows = engine.read(statement("store/marker"))
    return rows[0] if rows else {}


def is_current(engine: Engine, state: State) -> bool:
    return marker(engine) == {"id": state.id, "revision": state.revision, "layout": LAYOUT}


def synchronise(engine: Engine, catalog: Database, progress: Progress, jobs: int = 1) -> None:
    from grammardb.storage.catalog import reading
    from grammardb.storage.graph.projection import version_properties

    with catalog.exclusive():
        with catalog.reading() as connection:
            state = reading.state(connection)
            wanted = {(v.grammar, v.version): v for v in reading.versions(connection)}
        engine.claim(state.id)
        layout = marker(engine).get("layout") or 0
        same_layout = layout == LAYOUT
        if layout and not same_layout:
            engine.add_indexes()
        # No revision tells readers that the graph is changing.
        engine.write([statement("store/mark", revision="", layout=layout)])
        for row in engine.read(statement("store/versions")):
            stored = row["version"]
            key = (stored["grammar"], stored["number"])
            if not (same_layout and key in wanted and _same_nodes(stored, wanted[key])):
                _remove(engine, *key)
            elif _differs(stored, properties := version_properties(wanted.pop(key))):
                engine.write([statement("store/describe", version=properties)])
        engine.write([statement("store/mark", revision="", layout=LAYOUT)])
        engine.load(_projections(catalog, list(wanted.values()), progress, jobs))
        engine.write([statement("store/mark", revision=state.revision, layout=LAYOUT)])


def _same_nodes(stored: Row, wanted: Version) -> bool:
    """Whether the graph's nodes are still valid: the digest and the file's name are the same."""
    same_name = PurePosixPath(stored["path"]).name == PurePosixPath(wanted.path).name
    return same_name and stored["digest"] == wanted.digest


def _differs(stored: Row, wanted: Row) -> bool:
    return any(stored.get(key) != wanted.get(key) for key in (*wanted, "parent"))


def _remove(engine: Engine, grammar: str, number: int) -> None:
    steps = ("remove_spellings", "remove_nodes", "remove_grammar", "mark_latest")
    engine.write(statement(f"store/{step}", grammar=grammar, number=number) for step in steps)


def _projections(
    catalog: Database, versions: list[Version], progress: Progress, jobs: int
) -> Iterator[Projection]:
    """Yield each version's projection, computing the next ones while the engine stores it."""
    from concurrent.futures import ThreadPoolExecutor

    from grammardb.utils import parallel

    # A thread does less good than a process: the engine's binding needs the interpreter too.
    many = jobs > 1 and len(versions) > parallel.TASKS_WORTH_A_PROCESS
    pool = parallel.processes(1) if many else ThreadPoolExecutor(1)
    try:
        upcoming = (pool.submit(projected, *stored) for stored in stored_dmgs(catalog, versions))
        ahead, done = deque(islice(upcoming, _VERSIONS_AHEAD)), 0
        while ahead:
            progress.step("Storing graphs", done, len(versions))
            ahead.extend(islice(upcoming, 1))
            yield ahead.popleft().result()
            done += 1
    finally:
        pool.shutdown(cancel_futures=True)
    progress.step("Storing graphs", len(versions), len(versions))


def stored_dmgs(catalog: Database, versions: list[Version]) -> Iterator[tuple[Version, bytes]]:
    from grammardb.storage.catalog import reading

    for version in versions:
        try:
            with catalog.reading() as connection:
                data = reading.dmg(connection, version)
        except NotFoundError:
            continue  # removed meanwhile, under a revision that will be synchronised in its turn
        yield version, data


def projected(version: Version, data: bytes) -> Projection:
    from grammardb.dmg import codec
    from grammardb.storage.graph.projection import project

    return project(version, codec.decode(data))
