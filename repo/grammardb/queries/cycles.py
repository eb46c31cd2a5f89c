"""Groups of mutually recursive rules, and the cycles within them."""

from collections.abc import Iterator

from grammardb.analysis.cycles import elementary_cycles
from grammardb.analysis.groups import Cycle, Group, largest_first
from grammardb.queries.version_graph import VersionGraph


def groups(graph: VersionGraph, left: bool) -> list[Cycle]:
    return largest_first(_groups(graph, left))


def elementary(graph: VersionGraph, left: bool, limit: int) -> list[Cycle]:
    found = [
        group.cycle(path, tuple(path[:-1]))
        for group in _groups(graph, left)
        for path in elementary_cycles(group.successors, limit)
    ]
    return sorted(found, key=lambda c: (len(c.path), c.file, c.line, c.path))[:limit]


def _groups(graph: VersionGraph, left: bool) -> Iterator[Group]:
    return (Group(row["rules"], graph.file, left) for row in graph.rows("cycles", left=left))
