"""The groups of a grammar's rules as an acyclic graph, and which groups own which."""

from typing import Any

from grammardb.utils.dominators import immediate_dominators

# A part that adds less than this share of its rules to one part inside it is a wrapper.
_SHARE_OF_A_WRAPPER = 0.03

# A rule, as sublanguages.cypher returns it.
Row = dict[str, Any]


def _place(rule: Row) -> tuple[str, int, str]:
    return rule["file"], rule["line"], rule["name"]


class Condensation:
    """The DAG of the rule graph's strongly connected components, and its dominator tree.

    A component is an index into `groups`. `own` counts the rules that each one dominates.
    """

    def __init__(self, groups: list[list[Row]]) -> None:
        self.groups = groups
        self.rules = sorted((rule for group in groups for rule in group), key=_place)
        self._component_of = {
            rule["name"]: component for component, group in enumerate(groups) for rule in group
        }
        self._users = [
            {self._component_of[user] for rule in group for user in rule["users"]} - {component}
            for component, group in enumerate(groups)
        ]
        self._children: dict[int | None, list[int]] = {}
        self.own = [len(group) for group in groups]
        predecessors = [self._predecessors(component) for component in range(len(groups))]
        for component, dominator in enumerate(immediate_dominators(predecessors)):
            self._children.setdefault(dominator, []).append(component)
            if dominator is not None:
                self.own[dominator] += self.own[component]

    def children(self, component: int | None) -> list[int]:
        """The children of a component in the dominator tree; for None, the tree's roots."""
        return self._children.get(component, [])

    def entry(self, component: int) -> list[Row]:
        """The rules of a component that are used from outside it, the most used first."""

        def outside_uses(rule: Row) -> int:
            users = [user for user in rule["users"] if self._component_of[user] != component]
            return len(users) + (1 if rule["start"] else 0)

        group = sorted(self.groups[component], key=lambda rule: (-outside_uses(rule), _place(rule)))
        return [rule for rule in group if outside_uses(rule)] or group[:1]

    def hub(self, component: int) -> Row:
        """The hub of a component, or its only rule."""
        return next(r for r in self.groups[component] if r["hub"] in (None, r["name"]))

    def wrappers(self) -> set[int]:
        """The single rules that only list, make optional or barely extend what is below them."""
        found = set()
        for component, (rule, *others) in enumerate(self.groups):
            own, children = self.own[component], self.children(component)
            added = own - max((self.own[child] for child in children), default=0)
            is_option = rule["nullable"] and added == 1 and own > 1
            is_thin = not rule["recursive"] and (is_option or added < _SHARE_OF_A_WRAPPER * own)
            if is_thin or (rule["only_lists"] and not others):
                found.add(component)
        return found

    def owned(self, component: int) -> list[Row]:
        """The rules that a component dominates."""
        pending = [component]
        for lower in pending:
            pending += self.children(lower)
        return [rule for lower in pending for rule in self.groups[lower]]

    def reachable_items(
        self, universe: list[str], items_of_rule: dict[str, list[str]]
    ) -> list[int]:
        """For each component, the items of all the rules it reaches, as a mask over `universe`."""
        index = {item: place for place, item in enumerate(universe)}
        bits = [0] * len(self.groups)
        for component, group in enumerate(self.groups):
            for item in (item for rule in group for item in items_of_rule.get(rule["name"], ())):
                if item in index:
                    bits[component] |= 1 << index[item]
            for user in self._users[component]:
                bits[user] |= bits[component]
        return bits

    def _predecessors(self, component: int) -> list[int]:
        """The components through which this one is entered; none if it has a start rule."""
        group = self.groups[component]
        if any(rule["start"] for rule in group):
            return []
        # A use by an unreachable rule does not count as a path to a reachable one.
        reachable = group[0]["reachable"]
        users = self._users[component]
        return [user for user in users if self.groups[user][0]["reachable"] == reachable]
