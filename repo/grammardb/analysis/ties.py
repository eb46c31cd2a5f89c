"""The few references that tie two large parts of a recursive group together.

They are a minimum edge cut between two of the group's central rules, found by augmenting paths.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, permutations

from grammardb.analysis.cycles import Graph, recursive_groups
from grammardb.analysis.hubs import find_hub, user_counts
from grammardb.utils import digraph

_MOST_TIES = 5
_SMALLEST_PART = 5
_MOST_USED = 5

Reference = tuple[str, str]


def ties(
    group: Graph, centres: Sequence[str], lists: Container[str]
) -> tuple[tuple[Reference, ...], tuple[tuple[str, ...], ...]]:
    """Find a few references without which a group falls into large groups.

    Args:
        group: A strongly connected graph.
        centres: The rules to try to separate besides the most used ones, the hub first.
        lists: The rules that only list.

    Returns:
        The references that split off the most rules for their number, and the large groups that
        are left, the largest first and each with its hub first. Both are empty if there are none.
    """
    best: tuple[float, tuple[Reference, ...], list[Graph]] = (0, (), [])
    if len(group) < 2 * _SMALLEST_PART:
        return (), ()
    most_used = [name for name, _ in user_counts(group).most_common(_MOST_USED)]
    pairs = permutations(dict.fromkeys([*centres, *most_used]), 2)
    for cut in dict.fromkeys(cut for pair in pairs for cut in _minimum_cuts(group, *pair)):
        rest = {user: [n for n in names if (user, n) not in cut] for user, names in group.items()}
        parts = [part for part in recursive_groups(rest) if len(part) >= _SMALLEST_PART]
        parts.sort(key=len, reverse=True)
        if len(parts) > 1 and (score := len(parts[1]) / (len(cut) + 1)) > best[0]:
            best = score, cut, parts
    return best[1], tuple(_hub_first(part, centres, lists) for part in best[2])


def _hub_first(part: Graph, centres: Sequence[str], lists: Container[str]) -> tuple[str, ...]:
    hub = next((name for name in centres if name in part), None) or find_hub(part, lists)
    return hub, *(name for name in part if name != hub)


def _minimum_cuts(graph: Graph, source: str, sink: str) -> Iterator[tuple[Reference, ...]]:
    """Yield the minimum cuts nearest to the source and to the sink, unless they are too large."""
    residual = {user: list(names) for user, names in graph.items()}
    for _ in range(_MOST_TIES + 1):
        reached = digraph.breadth_first(residual, [source])
        if sink not in reached:
            break
        for user, name in pairwise(digraph.path_to(sink, reached)):
            residual[user].remove(name)
            residual[name].append(user)
    else:
        return
    reverse: dict[str, list[str]] = {name: [] for name in graph}
    for user, names in residual.items():
        for name in names:
            reverse[name].append(user)
    for side in (reached.keys(), graph.keys() - digraph.reachable(reverse, [sink])):
        yield tuple((u, n) for u in graph if u in side for n in graph[u] if n not in side)
