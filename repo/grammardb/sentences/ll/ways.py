"""The chains of rules by which a token gets into a FIRST or a FOLLOW set."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from grammardb.dmg.model import DMG, Kind
from grammardb.sentences.ll.sets import Sets
from grammardb.utils import digraph

# In nodes. Without a bound, the ways of a long chain of rules would take quadratic time and space.
_LONGEST = 120
_CUT = "…"


class Way(NamedTuple):
    """The rules that end, the innermost first, and then those that begin with the token."""

    outward: tuple[str, ...]
    down: tuple[str, ...]


class Ways:
    """Finds shortest ways. A token is given by its bit, and must be in the set."""

    def __init__(self, dmg: DMG, sets: Sets) -> None:
        self._dmg = dmg
        self._sets = sets
        self._own = {
            index: sum({sets.bits.get(target, 0) for target in (index, *targets)})
            for index, targets in sets.begins_with.items()
        }
        self._inner = {
            index: [target for target in targets if target not in sets.bits]
            for index, targets in sets.begins_with.items()
        }
        self._down_from = cache(self._find_down)
        self._next_to = cache(self._find_next_to)

    def down(self, sequence: Iterable[int], bit: int) -> tuple[str, ...]:
        """The rules through which a sequence of nodes begins with a token."""
        sets = self._sets
        return self._down_from(next(i for i in sets.leading(sequence) if sets.first[i] & bit), bit)

    def after(self, node: int, bit: int) -> Way:
        """The way by which a token follows a node."""
        sets, nodes = self._sets, self._dmg.nodes
        path = _search(node, bit, sets.is_last_of, sets.follow, sets.next_to)
        outward = [nodes[index].name for index in path if nodes[index].is_rule]
        if not sets.next_to[path[-1]] & bit:
            return Way((*outward, _CUT), ())
        if found := self._next_to(path[-1], bit):
            user, down = found
            return Way(tuple(outward if outward[-1:] == [user] else [*outward, user]), down)
        return Way(tuple(outward), ())  # the input ends after a start rule

    def _find_down(self, node: int, bit: int) -> tuple[str, ...]:
        path = _search(node, bit, self._inner, self._sets.first, self._own)
        rules = [self._dmg.nodes[index].name for index in path if self._dmg.nodes[index].is_rule]
        return tuple(rules) if self._own[path[-1]] & bit else (*rules, _CUT)

    def _find_next_to(self, node: int, bit: int) -> tuple[str, tuple[str, ...]] | None:
        """A rule in which the token comes after the node, and the way down to it."""
        sets = self._sets
        for user in dict.fromkeys(sets.derivation.users[node]):
            owner, targets = self._dmg.nodes[user], self._dmg.successors[user]
            for at, target in enumerate(targets if owner.kind is Kind.AND else (), 1):
                if target == node and any(sets.first[i] & bit for i in sets.leading(targets[at:])):
                    return owner.rule or "", self.down(targets[at:], bit)
        return None


def _search(
    root: int,
    bit: int,
    edges: Mapping[int, list[int]],
    inherited: Mapping[int, int],
    own: Mapping[int, int],
) -> list[int]:
    """A shortest path to a node whose `own` mask has the bit, or the start of a longer one."""
    before: dict[int, int | None] = {root: None}
    queue = [(root, 0)]
    for index, depth in queue:  # it grows as the loop runs
        if own[index] & bit or depth == _LONGEST:
            break
        for target in edges[index]:
            if target not in before and inherited[target] & bit:
                before[target] = index
                queue.append((target, depth + 1))
    return digraph.path_to(index, before)
