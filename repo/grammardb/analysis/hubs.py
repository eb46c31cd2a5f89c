"""The hub of a recursive group: the rule whose removal leaves the smallest largest group.

Trying every rule is quadratic. The search here tries a few, and excludes the rest by lower bounds:
a group that one removal leaves also survives the removal of any rule outside it, and two dominator
trees give the size of one rule's group after every other removal (Georgiadis, Italiano and
Parotsidis, 2017).
"""

from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass
from random import Random

from grammardb.analysis.cycles import Graph, recursive_groups
from grammardb.analysis.lists import list_rules
from grammardb.dmg.model import DMG
from grammardb.utils import digraph
from grammardb.utils.dominators import dominator_tree

_MOST_CUTS = 3
# To try this many rules costs no more than the dominator trees.
_FEW_CANDIDATES = 3


@dataclass(frozen=True)
class Cut:
    """A rule whose removal breaks up a group of recursive rules.

    Attributes:
        rule: The rule.
        largest: The size of the largest group that is left without it and the cuts before it; 0 if
            no recursion is left.
    """

    rule: str
    largest: int


def rule_groups(dmg: DMG) -> list[Graph]:
    """A grammar's recursive groups, with rules and references in the order of their places."""

    def place(name: str) -> tuple[str, int, str]:
        node = dmg.nodes[dmg.rules[name]]
        return node.file, node.line, name

    return [
        {name: sorted(group[name], key=place) for name in sorted(group, key=place)}
        for group in recursive_groups(dmg.rule_graph)
    ]


def hubs(dmg: DMG) -> dict[str, str]:
    """Map each recursive rule to the hub of its group."""
    users = user_counts(dmg.rule_graph)
    users.update(dmg.start_rules)
    found: dict[str, str] = {}
    for group in dmg.memo(rule_groups):
        found.update(dict.fromkeys(group, find_hub(group, dmg.memo(list_rules), users)))
    return found


def find_hub(
    group: Graph, lists: Container[str] = (), users: Mapping[str, int] | None = None
) -> str:
    """Find a group's hub. A rule's references to itself hold nothing together, and do not count.

    >>> find_hub({"a": ["a", "b"], "b": ["a", "c"], "c": ["b"]})
    'b'

    Args:
        group: A strongly connected graph.
        lists: The rules that only list, which lose a tie. The most used rule wins it, and then the
            first.
        users: How many rules use each one; by default, counted within the group.
    """
    others = {user: [name for name in names if name != user] for user, names in group.items()}
    return _best_rule(others, lists, users)


def cuts(group: Graph, hub: str, lists: Container[str] = ()) -> tuple[Cut, ...]:
    """The best rule to remove, then the best of the largest group left, while that has several."""
    # Only where self-loops are all that the hub leaves can another rule do better.
    leaves_loops = max(map(len, _groups_without(group, hub)), default=0) == 1
    rule = hub
    if leaves_loops and not _groups_without(group, other := _best_rule(group, lists)):
        rule = other
    found: list[Cut] = []
    left: list[Graph] = []
    while True:
        left += _groups_without(group, rule)
        left.sort(key=len, reverse=True)
        found.append(Cut(rule, len(left[0]) if left else 0))
        if found[-1].largest <= 1 or len(found) == _MOST_CUTS:
            return tuple(found)
        group = left.pop(0)
        rule = _best_rule(group, lists)


def _groups_without(group: Graph, rule: str) -> list[Graph]:
    return list(recursive_groups({**group, rule: ()}))


def _best_rule(group: Graph, lists: Container[str], users: Mapping[str, int] | None = None) -> str:
    if len(group) == 1:
        return next(iter(group))
    counts = users or user_counts(group)
    names = sorted(group, key=lambda name: (name in lists, -counts[name]))
    number = {name: index for index, name in enumerate(names)}
    return names[_best_vertex([[number[target] for target in group[name]] for name in names])]


def user_counts(graph: Graph) -> Counter[str]:
    """How many other rules use each rule."""
    return Counter(name for user, names in graph.items() for name in names if name != user)


def _best_vertex(successors: list[list[int]]) -> int:
    """The lowest of the vertices whose removal leaves the smallest largest group."""
    count = len(successors)
    graph = dict(enumerate(successors))
    at_least = dict.fromkeys(graph, 0)  # a lower bound for each vertex that may still be the best
    best, vertex = (count, 0), 0
    # Chance keeps the rounds few on any shape of graph. The result does not depend on it.
    chance = Random(0)
    while True:
        components = digraph.strongly_connected_components({**graph, vertex: []})
        groups = (c for c in components if len(c) > 1 or (c[0] != vertex and c[0] in graph[c[0]]))
        largest = max(groups, key=len, default=[])
        best = min(best, (len(largest), vertex))
        del at_least[vertex]
        inside = set(largest)
        at_least = {
            other: bound
            for other, bound in at_least.items()
            if (bound if other in inside else max(bound, len(largest)), other) < best
        }
        if len(at_least) > _FEW_CANDIDATES and largest:
            sizes = _sizes_around(successors, chance.choice(largest))
            bounds = ((other, max(bound, sizes[other])) for other, bound in at_least.items())
            at_least = {other: bound for other, bound in bounds if (bound, other) < best}
        if not at_least:
            return best[1]
        vertex = chance.choice(list(at_least))


def _sizes_around(successors: list[list[int]], root: int) -> list[int]:
    """For each vertex, the size of the root's component without it; 0 if the root is alone.

    The component loses what the vertex dominates, in the graph or in its reverse.
    """
    count = len(successors)
    predecessors: list[list[int]] = [[] for _ in successors]
    for vertex, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(vertex)
    # Number the forward tree so that a subtree is the range of `below[v]` bits from `first[v]`.
    forward = dominator_tree(successors, root)
    below, first, free = [1] * count, [0] * count, [1] * count
    for vertex, dominator in reversed(forward.items()):
        below[dominator] += below[vertex]
    for vertex, dominator in forward.items():
        first[vertex] = free[dominator]
        free[vertex] = first[vertex] + 1
        free[dominator] += below[vertex]
    sizes = [0] * count
    behind: dict[int, int] = {}
    for vertex, dominator in reversed(dominator_tree(predecessors, root).items()):
        bits = behind.pop(vertex, 0) | 1 << first[vertex]
        behind[dominator] = behind.get(dominator, 0) | bits
        size = count - (bits | ((1 << below[vertex]) - 1) << first[vertex]).bit_count()
        sizes[vertex] = size if size > 1 else 0
    return sizes
