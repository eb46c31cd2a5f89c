"""A group of recursive rules, described for its author: hub, cuts, ties and a cycle."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from grammardb.analysis.cycles import cycle_through, shortest_cycle
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.hubs import Cut, cuts, find_hub, hubs, rule_groups
from grammardb.analysis.lists import list_rules
from grammardb.analysis.ties import ties
from grammardb.dmg.model import DMG

# A rule, as cycles.cypher returns it.
Row = Mapping[str, Any]


@dataclass(frozen=True)
class Cycle:
    """A group of recursive rules, with one cycle through it.

    Attributes:
        rules: The rules of the group.
        path: The cycle, which ends with the rule it starts with.
        kind: `direct`, `indirect`, or `hidden` (left recursion after a nullable symbol).
        self_embedding: Whether the group derives itself with text on both sides.
        file, line: Where the first rule of `path` is defined.
        hub: The rule whose removal leaves the smallest largest group. For an elementary cycle, the
            hub of the group that it lies in; the attributes from `cuts` on are then empty.
        hub_file, hub_line: Where the hub is defined.
        cuts: Up to three rules that best break up the group, one after the other. The first is the
            hub, unless that leaves only self-loops and another rule leaves none.
        hub_path: A shortest cycle from the hub through another rule, if the group has one.
        ties: A few references, as (user, used rule), that tie large parts of the group together.
        parts: The rules of those parts, each with its central rule first.
        only_lists: Whether the group is one rule like `xs : x | xs ',' x`.
    """

    rules: tuple[str, ...]
    path: tuple[str, ...]
    kind: str
    self_embedding: bool
    file: str
    line: int
    hub: str = ""
    hub_file: str = ""
    hub_line: int = 0
    cuts: tuple[Cut, ...] = ()
    hub_path: tuple[str, ...] = ()
    ties: tuple[tuple[str, str], ...] = ()
    parts: tuple[tuple[str, ...], ...] = ()
    only_lists: bool = False


class Group:
    """A recursive group, or with `left` a left-recursive one. `file` maps a stored path."""

    def __init__(self, rules: list[Row], file: Callable[[str], str], left: bool = False) -> None:
        ordered = sorted(rules, key=lambda rule: (rule["file"], rule["line"], rule["name"]))
        self._file = file
        self._rules = {rule["name"]: rule for rule in ordered}
        self._hidden = set()
        self.successors: dict[str, list[str]] = {name: [] for name in self._rules}
        for name, rule in self._rules.items():
            for user, place in rule["users"]:
                self.successors[user].append(name)
                if left and place == "hidden":
                    self._hidden.add((user, name))
        self._lists = {rule["name"] for rule in rules if rule["only_lists"]}
        self._hub: str = find_hub(self.successors, self._lists) if left else ordered[0]["hub"]

    def cycle(self, path: list[str], rules: tuple[str, ...]) -> Cycle:
        """Describe one cycle in the group."""
        first, hub = self._rules[path[0]], self._rules[self._hub]
        plain = "direct" if len(path) == 2 else "indirect"
        return Cycle(
            rules,
            tuple(path),
            plain if self._hidden.isdisjoint(pairwise(path)) else "hidden",
            any(self._rules[name]["self_embedding"] for name in rules),
            self._file(first["file"]),
            first["line"],
            self._hub,
            self._file(hub["file"]),
            hub["line"],
        )

    def whole(self) -> Cycle:
        """Describe the group."""
        graph, hub = self.successors, self._hub
        cycle = self.cycle(shortest_cycle(graph), tuple(graph))
        found = cuts(graph, hub, self._lists)
        references, parts = ties(graph, [cut.rule for cut in found], self._lists)
        is_plain = len(graph) == 1 and cycle.kind == "direct"
        return replace(
            cycle,
            cuts=found,
            hub_path=tuple(cycle_through(hub, graph)),
            ties=references,
            parts=parts,
            only_lists=is_plain and hub in self._lists,
        )


def largest_first(groups: Iterable[Group]) -> list[Cycle]:
    """Describe each group."""
    return sorted(
        (group.whole() for group in groups),
        key=lambda c: (-len(c.rules), not c.self_embedding, c.file, c.line, c.path),
    )


def describe_groups(dmg: DMG, derivation: Derivation) -> list[Cycle]:
    """Describe a DMG's groups as the stored graph would, without a database."""
    groups = []
    for graph in dmg.memo(rule_groups):
        rows: dict[str, dict[str, Any]] = {}
        for name in graph:
            node = dmg.nodes[dmg.rules[name]]
            rows[name] = {
                "name": name,
                "file": node.file,
                "line": node.line,
                "self_embedding": dmg.rules[name] in derivation.self_embedding,
                "hub": dmg.memo(hubs)[name],
                "only_lists": name in dmg.memo(list_rules),
                "users": [],
            }
        for user, names in graph.items():
            for name in names:
                rows[name]["users"].append((user, None))
        groups.append(Group(list(rows.values()), str))
    return largest_first(groups)
