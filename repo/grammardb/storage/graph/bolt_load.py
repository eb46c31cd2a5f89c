"""Storing versions in Neo4j, in two transactions at a time.

A transaction first makes its versions' symbols and edges, which nothing else touches. Then it locks
the marker, so that it is alone in linking them to keywords and grammars, and cannot deadlock.
"""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import compress
from typing import Any

import neo4j

from grammardb.storage.graph.engine import Statement, statement
from grammardb.storage.graph.projection import Projection, batches, publish

_WRITERS = 2
# The server's garbage collector copies all that an open transaction holds.
_NODES_PER_TRANSACTION = 1500
_SECONDS_PER_TRANSACTION = 3
# Two transactions of this size might not fit in the server's memory together.
_NODES_ALONE = 20_000


class _StoredError(Exception):
    """Some of a batch's versions are there already, and only the `rest` are to be stored."""

    def __init__(self, rest: list[Projection]) -> None:
        self.rest = rest


def load(new_session: Callable[[], neo4j.Session], projections: Iterable[Projection]) -> None:
    running: deque[Future[None]] = deque()

    def wait(leaving: int) -> None:
        while len(running) > leaving:
            running.popleft().result()

    with ThreadPoolExecutor(_WRITERS) as pool:
        for batch in batches(projections, _NODES_PER_TRANSACTION, _SECONDS_PER_TRANSACTION):
            alone = sum(version.size for version in batch) > _NODES_ALONE
            wait(leaving=0 if alone else _WRITERS - 1)
            running.append(pool.submit(_store, new_session, batch))
            wait(leaving=0 if alone else _WRITERS)
        wait(leaving=0)


def _store(new_session: Callable[[], neo4j.Session], batch: list[Projection]) -> None:
    with new_session() as session:
        while batch:
            try:
                return session.execute_write(_write, batch)
            except _StoredError as error:
                batch = error.rest
    return None


def _write(transaction: neo4j.ManagedTransaction, batch: list[Projection]) -> None:
    spellings, starts = [], []
    for version in batch:
        spelling = [index for index, _, _ in version.spellings]
        parts = {"symbols": version.symbols, "links": version.links}
        parts |= {"spelling": spelling, "starts": version.starts}
        [[ids, start_ids]] = _run(transaction, statement("neo4j/load", version=parts))
        starts.append(start_ids)
        spellings += [(id, *rest) for id, (_, *rest) in zip(ids, version.spellings, strict=True)]
    # A commit whose answer was lost is sent again, and must not double the versions.
    keys = [list(version.key.values()) for version in batch]
    [absent] = _run(transaction, statement("neo4j/absent", versions=keys))
    if not all(absent):
        raise _StoredError(list(compress(batch, absent)))
    for step in (statement("neo4j/spell", spellings=spellings), *publish(batch, starts)):
        _run(transaction, step)


def _run(transaction: neo4j.ManagedTransaction, step: Statement) -> list[Any]:
    # The server would plan each statement again and again as the graph grows. A plan that was
    # made for an empty graph may scan, so no statement here may search for a symbol.
    return transaction.run(f"CYPHER replan=skip {step.text}", dict(step.parameters)).value()
