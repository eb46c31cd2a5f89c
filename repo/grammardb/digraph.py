"""Linear-time algorithms on a directed graph, given as the successors of each vertex.

NetworkX has them too, but takes longer to import than a command takes to run. The tests use it
as the oracle. Nothing here recurses, so a graph may be as deep as it is large.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def reachable(successors: Mapping[V, Iterable[V]], roots: Iterable[V]) -> set[V]:
    """The roots and all that they lead to."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        for target in successors[pending.pop()]:
            if target not in seen:
                seen.add(target)
                pending.append(target)
    return seen


def components(successors: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """Strongly connected components, each after all that it leads to (Tarjan, 1972).

    >>> components({"a": "b", "b": "ac", "c": ""})
    [['c'], ['a', 'b']]
    """
    found: list[list[V]] = []
    finished = len(successors)
    # low[v] is the lowest place on `stack` that v is known to reach, or `finished`.
    low: dict[V, int] = {}
    stack: list[V] = []
    for root in successors:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, place, targets = path[-1]
            for target in targets:
                if target not in low:
                    low[target] = len(stack)
                    path.append((target, len(stack), iter(successors[target])))
                    stack.append(target)
                    break
                low[vertex] = min(low[vertex], low[target])
            else:
                path.pop()
                if low[vertex] == place:
                    found.append(stack[place:])
                    low.update(dict.fromkeys(found[-1], finished))
                    del stack[place:]
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[vertex])
    return found


def source_components(successors: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """The components that no other one leads to."""
    groups = components(successors)
    group_of = {vertex: index for index, group in enumerate(groups) for vertex in group}
    entered = {
        group_of[target]
        for vertex, targets in successors.items()
        for target in targets
        if group_of[target] != group_of[vertex]
    }
    return [group for index, group in enumerate(groups) if index not in entered]
