"""Storing symbols and their edges with the engine's bulk loader."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from grammardb.storage.graph.engine import Row
from grammardb.storage.graph.projection import Projection

_ROWS_PER_COMMIT = 2000

Edge = tuple[str, str, Row]


def store_symbols(
    database: Any, versions: Sequence[Projection], keywords: dict[str, str]
) -> list[list[str]]:
    """Store the versions' symbols, and return the IDs of each one's starts.

    `keywords` has the IDs of the words that the graph has.
    """
    words = {word for version in versions for _, word, _ in version.spellings}
    new = sorted(words - keywords.keys())
    with database.graph_batch(
        use_wal=True,  # without it, a page that the disk refuses is lost without a sign
        parallel_flush=False,
        pre_allocate_edge_chunks=False,
        commit_every=_ROWS_PER_COMMIT,
    ) as batch:
        made = batch.create_vertices("Keyword", [{"text": word} for word in new])
        keywords = keywords | dict(zip(new, made, strict=True))
        stored = list(zip(versions, _add_symbols(batch, versions), strict=True))
        for kind in versions[0].links:
            links = [(ids[a], ids[b], row) for v, ids in stored for a, b, row in v.links[kind]]
            _add_edges(batch, kind, links)
        spells = [(ids[a], keywords[w], row) for v, ids in stored for a, w, row in v.spellings]
        _add_edges(batch, "SPELLS", spells)
    return [[ids[start] for start in version.starts] for version, ids in stored]


def _add_symbols(batch: Any, versions: Sequence[Projection]) -> list[list[str]]:
    """Make the nodes of each label in one call, and return each version's IDs."""
    ids: list[list[str]] = [[] for _ in versions]
    for label in versions[0].symbols:
        rows = [row for version in versions for row in version.symbols[label]]
        made = iter(batch.create_vertices("~".join(sorted([label, "Symbol"])), rows))
        for version, own in zip(versions, ids, strict=True):
            own += islice(made, len(version.symbols[label]))
    return ids


def _add_edges(batch: Any, kind: str, edges: list[Edge]) -> None:
    if edges:
        starts, ends, properties = zip(*edges, strict=True)
        batch.new_edges(starts, kind, ends, properties)
        batch.flush()  # the loader writes edges twice as fast if all in its buffer have one type
