"""Synchronise the graph with the catalog.

The graph records the catalog revision that it was last synchronised to. If the two differ, their
versions are compared, and the graph is updated. So any command finishes the work of one that was
killed, and a lost graph is handled as one with every version missing.
"""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from grammardb.errors import NotFoundError
from grammardb.storage.catalog.records import State, Version
from grammardb.storage.graph.deferral import Key, to_defer
from grammardb.storage.graph.engine import Engine, Row, statement
from grammardb.utils.progress import Progress

if TYPE_CHECKING:
    from grammardb.storage.catalog.database import Database
    from grammardb.storage.graph.projection import Projection

# Raise this when a projection changes: graphs with another layout are rebuilt when next opened.
LAYOUT = 6

_VERSIONS_AHEAD = 50
# One thread stores all that they project, and could not keep up with more.
_MOST_PROJECTORS = 2


def marker(engine: Engine) -> Row:
    rows = engine.read(statement("store/marker"))
    return rows[0] if rows else {}


def is_current(engine: Engine, state: State) -> bool:
    found = marker(engine)
    return [found.get(key) for key in ("id", "revision", "layout")] == [*state, LAYOUT]


def synchronise(
    engine: Engine,
    catalog: Database,
    progress: Progress,
    jobs: int = 1,
    needed: Collection[Key] = (),
) -> None:
    """Update the graph. The `needed` versions are stored even if they are older ones."""
    from grammardb.storage.catalog import reading

    with catalog.exclusive():
        with catalog.reading() as connection:
            state, versions = reading.state(connection), reading.versions(connection)
        engine.claim(state.id)
        missing = _reconcile(engine, state, versions)
        later = to_defer(missing, needed) if engine.may_defer else {}
        skipped = {(grammar, number) for grammar, numbers in later.items() for number in numbers}
        now = [v for v in missing if (v.grammar, v.version) not in skipped]
        engine.load(_projections(catalog, now, progress, jobs))
        engine.write(
            [
                statement("store/defer", deferred=json.dumps(later) if later else None),
                statement("store/mark", revision=state.revision, layout=LAYOUT),
            ]
        )


def _reconcile(engine: Engine, state: State, versions: list[Version]) -> list[Version]:
    """Remove or correct the graph's versions, and return those that it lacks."""
    from grammardb.storage.graph.projection import version_properties

    wanted = {(version.grammar, version.version): version for version in versions}
    layout = marker(engine).get("layout") or 0
    if layout not in (0, LAYOUT):
        engine.upgrade(state.id)
    # No revision tells readers that the graph is changing.
    engine.write([statement("store/mark", revision="", layout=layout)])
    for row in engine.read(statement("store/versions")):
        stored = row["version"]
        key = (stored["grammar"], stored["number"])
        if not (layout == LAYOUT and key in wanted and _same_nodes(stored, wanted[key])):
            _remove(engine, *key)
        elif _differs(stored, properties := version_properties(wanted.pop(key))):
            describe = statement("store/describe", version=properties)
            engine.write([describe, statement("store/link_parents", grammars=[key[0]])])
    engine.write([statement("store/mark", revision="", layout=LAYOUT)])
    return list(wanted.values())


def _same_nodes(stored: Row, wanted: Version) -> bool:
    """Whether the graph's nodes are still valid: the digest and the file's name are the same."""
    same_name = PurePosixPath(stored["path"]).name == PurePosixPath(wanted.path).name
    return same_name and stored["digest"] == wanted.digest


def _differs(stored: Row, wanted: Row) -> bool:
    return any(stored.get(key) != wanted.get(key) for key in (*wanted, "parent"))


def _remove(engine: Engine, grammar: str, number: int) -> None:
    steps = ("remove_spellings", "remove_nodes", "remove_grammar")
    removal = [statement(f"store/{step}", grammar=grammar, number=number) for step in steps]
    engine.write([*removal, statement("store/mark_latest", grammars=[grammar])])


def _projections(
    catalog: Database, versions: list[Version], progress: Progress, jobs: int
) -> Iterator[Projection]:
    """Yield each version's projection, computing the next ones while the engine stores it."""
    from concurrent.futures import ThreadPoolExecutor

    from grammardb.utils import parallel

    # A thread does less good than a process: the engine's binding needs the interpreter too.
    many = jobs > 1 and len(versions) > parallel.TASKS_WORTH_A_PROCESS
    # One core is left to the engine, which is the slower side.
    pool = parallel.processes(min(jobs - 1, _MOST_PROJECTORS)) if many else ThreadPoolExecutor(1)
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


def stored_dmgs(
    catalog: Database, versions: list[Version]
) -> Iterator[tuple[Version, Callable[[], bytes]]]:
    from grammardb.storage.catalog import dmgs

    for version in versions:
        try:
            with catalog.reading() as connection:
                document = dmgs.fetch(connection, dmgs.stored(connection, version)[-1])
        except NotFoundError:
            continue  # removed meanwhile, under a revision that will be synchronised in its turn
        yield version, document


def projected(version: Version, document: Callable[[], bytes]) -> Projection:
    from grammardb.dmg import codec
    from grammardb.storage.graph.projection import project

    return project(version, codec.decode(document()))
