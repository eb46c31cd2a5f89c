"""Which nodes of a DMG are reachable, productive, nullable and so on, each in linear time."""

from collections.abc import Container, Iterable, Iterator
from functools import cached_property

from grammardb.analysis.usage import Usage
from grammardb.dmg.model import DMG, Kind
from grammardb.utils import digraph


def node_components(dmg: DMG) -> list[list[int]]:
    """The strongly connected components of a DMG's nodes, each after all that it leads to."""
    return digraph.strongly_connected_components(dmg.successors)


class Derivation:
    """Lazily computed facts about what a DMG's nodes derive. Nodes are given by index."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._leaves = [index for index, node in enumerate(dmg.nodes) if not node.rule]

    @cached_property
    def users(self) -> dict[int, list[int]]:
        """The nodes with an edge to each node, once for each edge."""
        users: dict[int, list[int]] = {index: [] for index in self._dmg.successors}
        for index, targets in self._dmg.successors.items():
            for target in targets:
                users[target].append(index)
        return users

    @cached_property
    def reachable(self) -> set[int]:
        return digraph.reachable(self._dmg.successors, self._dmg.starts)

    @cached_property
    def in_use(self) -> set[int]:
        """The `reachable` nodes, and those that these use without an edge."""
        return self._dmg.memo(Usage).in_use(self.reachable)

    @cached_property
    def productive(self) -> set[int]:
        """Nodes that derive some sentence."""
        return self.productive_without(())

    @cached_property
    def nullable(self) -> set[int]:
        """Nodes that derive the empty string."""
        return self._least_fixed_point([], ())

    @cached_property
    def useful(self) -> set[int]:
        """Nodes that take part in some sentence of the language."""
        return digraph.reachable(self.productive_edges, self.productive & set(self._dmg.starts))

    @cached_property
    def productive_edges(self) -> dict[int, list[int]]:
        productive = self.productive
        if len(productive) == len(self._dmg.nodes):
            return self._dmg.successors
        return {
            index: [target for target in targets if target in productive]
            for index, targets in self._dmg.successors.items()
            if index in productive
        }

    @cached_property
    def self_embedding(self) -> set[int]:
        """Nodes A with A ⇒* αAβ, where neither α nor β is empty."""
        return {index for group, left, right in self._growth if left and right for index in group}

    @cached_property
    def language(self) -> str:
        """`empty`, `finite` or `infinite`, counting each token as one symbol."""
        if not self.useful:
            return "empty"
        pumped = any((left or right) and g[0] in self.useful for g, left, right in self._growth)
        return "infinite" if pumped else "finite"

    def productive_without(self, removed: Container[int]) -> set[int]:
        """Nodes that derive some sentence without using a removed node."""
        return self._least_fixed_point(self._leaves, removed)

    def left_edges(self, rule: int) -> Iterator[tuple[int, int, bool]]:
        """The edges to the rules that a rule can begin with, as (node, edge index, hidden).

        An edge is hidden where something nullable stands before it.
        """
        nodes, pending, seen = self._dmg.nodes, [(rule, False)], set()
        while pending:
            index, hidden = pending.pop()
            is_sequence = nodes[index].kind is Kind.AND
            for position, target in enumerate(self._dmg.successors[index]):
                is_hidden = hidden or (position > 0 and is_sequence)
                if nodes[target].is_rule:
                    yield index, position, is_hidden
                elif nodes[target].synthetic and (target, is_hidden) not in seen:
                    seen.add((target, is_hidden))
                    pending.append((target, is_hidden))
                if is_sequence and target not in self.nullable:
                    break

    @cached_property
    def _needs(self) -> dict[int, int]:
        nodes, sequence = self._dmg.nodes, Kind.AND
        return {i: len(node.edges) if node.kind is sequence else 1 for i, node in enumerate(nodes)}

    def _least_fixed_point(self, given: Iterable[int], removed: Container[int]) -> set[int]:
        """Close `given`: add each OR-node with a child in the set, and each AND-node with all."""
        needs = self._needs
        if removed:
            needs = {index: count for index, count in needs.items() if index not in removed}
        return digraph.and_or_closure(self.users, needs, (i for i in given if i not in removed))

    @cached_property
    def _growth(self) -> list[tuple[list[int], bool, bool]]:
        """Each recursive component, and whether its cycles add text on the left and the right."""
        edges, nodes = self.productive_edges, self._dmg.nodes
        if edges is self._dmg.successors:
            productive_users, groups = self.users, self._dmg.memo(node_components)
        else:
            productive_users = {i: [u for u in self.users[i] if u in edges] for i in edges}
            groups = digraph.strongly_connected_components(edges)
        with_text = digraph.reachable(productive_users, self._leaves)
        growth = []
        for group in groups:
            if len(group) == 1:
                continue
            members, left, right = set(group), False, False
            for index in (member for member in group if nodes[member].kind is Kind.AND):
                inside = [at for at, target in enumerate(edges[index]) if target in members]
                left |= not with_text.isdisjoint(edges[index][: inside[-1]])
                right |= not with_text.isdisjoint(edges[index][inside[0] + 1 :])
            growth.append((group, left, right))
        return growth
