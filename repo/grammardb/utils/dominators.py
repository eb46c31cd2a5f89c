"""Dominators: the vertices that every path from a root to another vertex passes."""

from collections.abc import Sequence


def immediate_dominators(predecessors: Sequence[Sequence[int]]) -> list[int | None]:
    """Find the immediate dominators in an acyclic graph (Cooper, Harvey and Kennedy, 2001).

    >>> immediate_dominators([[1, 2], [3], [3], []])
    [3, 3, 3, None]

    Args:
        predecessors: For each vertex, the vertices with an edge to it; a root has none. Every edge
            must lead to a lower number, so that one pass is enough.

    Returns:
        The immediate dominator of each vertex, or None if no other vertex dominates it.
    """
    top = len(predecessors)  # a virtual vertex with an edge to each root
    dominators = [top] * top
    for vertex in reversed(range(top)):
        common, *others = predecessors[vertex] or [top]
        for other in others:
            while common != other:
                if common < other:
                    common = dominators[common]
                else:
                    other = dominators[other]
        dominators[vertex] = common
    return [None if dominator == top else dominator for dominator in dominators]


def dominator_tree(successors: Sequence[Sequence[int]], root: int) -> dict[int, int]:
    """Map each other vertex that `root` reaches to its immediate dominator; cycles are allowed.

    A vertex comes after its dominator. This is Lengauer and Tarjan's simple algorithm (1979).

    >>> dominator_tree([[1], [2, 3], [3], [0, 2]], 0)
    {1: 0, 3: 1, 2: 1}
    """
    vertices, parent, predecessors = _depth_first(successors, root)
    count = len(vertices)  # from here on, a vertex is its place in `vertices`
    semi, least = list(range(count)), list(range(count))
    ancestor, dominator = parent[:], [0] * count
    waiting: list[list[int]] = [[] for _ in vertices]

    def least_above(vertex: int, done: int) -> int:
        """Of a vertex and its ancestors beyond `done`, the one with the least semidominator."""
        path, above = [], vertex
        while ancestor[above] > done:
            path.append(above)
            above = ancestor[above]
        for below in reversed(path):
            if semi[least[above]] < semi[least[below]]:
                least[below] = least[above]
            ancestor[below], above = ancestor[above], below
        return least[vertex]

    for vertex in reversed(range(count)):
        for lower in waiting[vertex]:
            found = least_above(lower, vertex)
            dominator[lower] = found if semi[found] < vertex else vertex
        for source in predecessors[vertex]:
            found = source if source <= vertex else semi[least_above(source, vertex)]
            semi[vertex] = min(semi[vertex], found)
        waiting[semi[vertex]].append(vertex)
    for vertex in range(1, count):
        if dominator[vertex] != semi[vertex]:
            dominator[vertex] = dominator[dominator[vertex]]
    return {vertices[vertex]: vertices[dominator[vertex]] for vertex in range(1, count)}


def _depth_first(
    successors: Sequence[Sequence[int]], root: int
) -> tuple[list[int], list[int], list[list[int]]]:
    """The vertices in preorder and, by place in that order, their parents and predecessors."""
    places: dict[int, int] = {}
    parents: list[int] = []
    predecessors: list[list[int]] = []
    pending = [(root, 0)]
    while pending:
        vertex, source = pending.pop()
        if vertex in places:
            predecessors[places[vertex]].append(source)
        else:
            place = places[vertex] = len(parents)
            parents.append(source)
            predecessors.append([source])
            pending += [(target, place) for target in successors[vertex]]
    return list(places), parents, predecessors
