"""Algorithms on a directed graph, given as the successors of each vertex.

NetworkX has them too, but takes longer to import than a command takes to run. The tests use it
as the oracle. Nothing here recurses, so a graph may be as deep as it is large.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

V = TypeVar("V", bound=Hashable)

_GROUPS_PER_PASS = 4096


def reachable(successors: Mapping[V, Iterable[V]], roots: Iterable[V]) -> set[V]:
    """The vertices that can be reached from the roots, including the roots."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        for target in successors[pending.pop()]:
            if target not in seen:
                seen.add(target)
                pending.append(target)
    return seen


def and_or_closure(
    users: Mapping[V, Iterable[V]], needs: Mapping[V, int], given: Iterable[V] = ()
) -> set[V]:
    """The least set that holds `given`, and each vertex with `needs[vertex]` edges into the set.

    `users` lists the sources of the edges into a vertex. An OR-vertex needs one edge and an
    AND-vertex all of them, so this finds the nullable and the productive symbols of a grammar.

    >>> sorted(and_or_closure({"a": ["or", "and"], "or": []}, {"or": 1, "and": 2}, ["a"]))
    ['a', 'or']
    """
    missing = dict(needs)
    ready = [*given, *(vertex for vertex, count in needs.items() if count == 0)]
    for vertex in ready:  # it grows as the loop runs
        for user in users[vertex]:
            if user in missing:
                missing[user] -= 1
                if missing[user] == 0:
                    ready.append(user)
    return set(ready)


def strongly_connected_components(successors: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """Strongly connected components, each after all that it leads to (Tarjan, 1972).

    >>> strongly_connected_components({"a": "b", "b": "ac", "c": ""})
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
                if target not in low and not successors[target]:
                    low[target] = finished
                    found.append([target])
                elif target not in low:
                    low[target] = len(stack)
                    path.append((target, len(stack), iter(successors[target])))
                    stack.append(target)
                    break
                elif low[target] < low[vertex]:
                    low[vertex] = low[target]
            else:
                path.pop()
                if low[vertex] == place:
                    found.append(stack[place:])
                    for member in found[-1]:
                        low[member] = finished
                    del stack[place:]
                elif low[vertex] < low[parent := path[-1][0]]:
                    low[parent] = low[vertex]
    return found


def union_of_reachable(successors: Mapping[V, Iterable[V]], own: Mapping[V, int]) -> dict[V, int]:
    """For each vertex, the union of its own bit mask and those of all that it reaches.

    >>> union_of_reachable({"a": "b", "b": ""}, {"a": 1, "b": 4})
    {'b': 4, 'a': 5}
    """
    masks: dict[V, int] = {}
    for component in strongly_connected_components(successors):
        mask = 0
        for vertex in component:
            mask |= own.get(vertex, 0)
            for target in successors[vertex]:
                mask |= masks.get(target, 0)
        masks.update(dict.fromkeys(component, mask))
    return masks


def source_components(successors: Mapping[V, Iterable[V]]) -> list[list[V]]:
    """The strongly connected components that no edge enters."""
    groups, below = condensation(successors)
    entered = {lower for lowers in below for lower in lowers}
    return [group for index, group in enumerate(groups) if index not in entered]


def condensation(successors: Mapping[V, Iterable[V]]) -> tuple[list[list[V]], list[set[int]]]:
    """The components, and for each the indexes of the others that it has an edge to."""
    groups = strongly_connected_components(successors)
    group_of = {vertex: index for index, group in enumerate(groups) for vertex in group}
    below = [
        {group_of[target] for vertex in group for target in successors[vertex]} - {index}
        for index, group in enumerate(groups)
    ]
    return groups, below


def reach_counts(successors: Mapping[V, Iterable[V]]) -> dict[V, int]:
    """How many vertices each one reaches, itself included.

    A set of vertices is the bits of an integer. Counting a block of them in each pass keeps the
    memory linear.
    """
    return counts_below(*condensation(successors))


def counts_below(groups: list[list[V]], below: list[set[int]]) -> dict[V, int]:
    """`reach_counts`, given the result of `condensation`."""
    counts = [0] * len(groups)
    for first in range(0, len(groups), _GROUPS_PER_PASS):
        bits, used = [0] * len(groups), 0
        for index in range(first, len(groups)):
            if index < first + _GROUPS_PER_PASS:
                bits[index] = ((1 << len(groups[index])) - 1) << used
                used += len(groups[index])
            for lower in below[index]:
                bits[index] |= bits[lower]
            counts[index] += bits[index].bit_count()
    return {vertex: count for group, count in zip(groups, counts, strict=True) for vertex in group}


def breadth_first(successors: Mapping[V, Iterable[V]], roots: Iterable[V]) -> dict[V, V | None]:
    """Map each reachable vertex, nearest first, to its predecessor on a shortest path."""
    before: dict[V, V | None] = dict.fromkeys(roots)
    queue = list(before)
    for vertex in queue:
        for target in successors[vertex]:
            if target not in before:
                before[target] = vertex
                queue.append(target)
    return before


def path_to(vertex: V, before: Mapping[V, V | None]) -> list[V]:
    """The path from a root to a vertex, given the result of `breadth_first`."""
    path = [vertex]
    while (previous := before[path[-1]]) is not None:
        path.append(previous)
    return path[::-1]
