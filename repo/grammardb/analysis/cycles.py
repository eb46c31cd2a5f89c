"""Cycles among rules. A cycle is a list of names that ends with the name it starts with."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice

from grammardb.utils import digraph

Graph = Mapping[str, Sequence[str]]


def shortest_cycle(graph: Graph) -> list[str]:
    """A shortest cycle; of several, the one through the vertex that comes first.

    >>> shortest_cycle({"a": ["b"], "b": ["c"], "c": ["a", "b"]})
    ['b', 'c', 'b']
    """
    remaining = dict(graph)
    in_degree = dict.fromkeys(graph, 0)
    for target in chain.from_iterable(graph.values()):
        in_degree[target] += 1
    best: list[str] = []
    for vertex in graph:
        if vertex not in remaining:
            continue
        longest = len(best) - 2 if best else len(graph)
        best = _bounded_cycle(vertex, remaining, longest) or best
        # No later cycle needs this vertex, nor any that is then left without an incoming edge.
        to_remove = [vertex]
        for removed in to_remove:
            for target in remaining.pop(removed, ()):
                in_degree[target] -= 1
                if in_degree[target] == 0:
                    to_remove.append(target)
    return best


def cycle_through(vertex: str, group: Graph) -> list[str]:
    """A shortest cycle through a vertex of a group; a self-loop only if it has no other vertex.

    >>> cycle_through("a", {"a": ["a", "b"], "b": ["a"]})
    ['a', 'b', 'a']
    """
    others = [target for target in group[vertex] if target != vertex]
    return _bounded_cycle(vertex, {**group, vertex: others}, len(group)) or [vertex, vertex]


def recursive_groups(graph: Graph) -> Iterator[Graph]:
    """Yield the subgraph of each strongly connected component that has a cycle.

    >>> list(recursive_groups({"a": ["b"], "b": ["a", "c"], "c": []}))
    [{'a': ['b'], 'b': ['a']}]
    """
    order = {vertex: index for index, vertex in enumerate(graph)}
    for group in digraph.strongly_connected_components(graph):
        if len(group) > 1 or group[0] in graph[group[0]]:
            members = set(group)
            yield {
                vertex: [target for target in graph[vertex] if target in members]
                for vertex in sorted(group, key=order.__getitem__)
            }


def elementary_cycles(graph: Graph, limit: int) -> list[list[str]]:
    """Up to `limit` cycles that repeat no vertex, the shortest first."""
    return list(islice(_by_length(graph), limit))


def _by_length(graph: Graph) -> Iterator[list[str]]:
    import networkx

    network: networkx.DiGraph[str] = networkx.DiGraph(dict(graph))
    order = {vertex: index for index, vertex in enumerate(graph)}
    done, bound = 0, len(shortest_cycle(graph)) - 1
    while done < len(graph):
        cycles = []
        for cycle in networkx.simple_cycles(network, length_bound=bound):
            if len(cycle) > done:
                first = cycle.index(min(cycle, key=order.__getitem__))
                cycles.append(cycle[first:] + cycle[: first + 1])
        yield from sorted(cycles, key=lambda cycle: (len(cycle), [order[v] for v in cycle]))
        # The number of cycles grows fast with the bound, so take larger steps only if none came.
        done, bound = bound, bound + 1 if cycles else bound + 1 + bound // 4


def _bounded_cycle(root: str, graph: Graph, longest: int) -> list[str]:
    before: dict[str, str | None] = {root: None}
    level = [root]
    while level and longest > 0:
        longest -= 1
        following = []
        for vertex in level:
            for target in graph[vertex]:
                if target == root:
                    return [*digraph.path_to(vertex, before), root]
                if target in graph and target not in before:
                    before[target] = vertex
                    following.append(target)
        level = following
    return []
