"""Sections: the divisions of a large recursive group, from the dominator tree of its hub.

One group often holds most of a programming language. It has no smaller sublanguages to list, but
some of its rules are still the only way from the hub to many others.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from grammardb.analysis.vocabulary import Tally, Vocabulary
from grammardb.utils import digraph
from grammardb.utils.dominators import dominator_tree

_FEWEST_OWN_RULES = 6
# A section that is nearly one rule's below it, or nearly the whole, would only repeat that.
_FEWEST_ADDED_RULES = 3
_MOST_SECTIONS = 30

# A rule, as sublanguages.cypher returns it.
Row = dict[str, Any]


@dataclass(frozen=True)
class Section:
    """A rule in a recursive group, with the rules that the hub reaches only through it.

    Attributes:
        name: The rule.
        own: The number of those rules, with this one.
        within: The nearest section that owns this one, or else the name of the sublanguage.
        level: How many sections enclose this one.
        file, line: Where the rule is defined.
        own_keywords, typical_keywords: As for a `Sublanguage`.
    """

    name: str
    own: int
    within: str
    level: int
    file: str
    line: int
    own_keywords: tuple[str, ...]
    typical_keywords: tuple[str, ...]


def sections(
    hub: str, group: list[Row], owned: list[Row], words: Vocabulary, file: Callable[[str], str]
) -> tuple[Section, ...]:
    """Find a group's largest sections, each after the one that owns it, the larger first.

    Args:
        hub: The hub of the group.
        group: Its rules.
        owned: Those, and all the rules that can be reached only through them.
        words: The keywords of the grammar's rules.
        file: Turns a rule's stored path into the path to report.
    """
    rules = sorted(owned, key=lambda rule: (rule["file"], rule["line"], rule["name"]))
    tree = _DominatorTree(rules, hub)
    members = {tree.number[rule["name"]] for rule in group if rule["name"] != hub}
    chosen = sorted(filter(tree.is_section, members), key=lambda index: (-tree.own[index], index))
    del chosen[_MOST_SECTIONS:]
    inside: dict[int | None, list[int]] = defaultdict(list)
    for index in reversed(chosen):
        above = tree.parent[index]
        while above in members and above not in chosen:
            above = tree.parent[above]
        inside[above if above in chosen else None].append(index)
    found = []
    pending = [(index, hub, 0) for index in inside[None]]
    while pending:
        index, within, level = pending.pop()
        name, place = rules[index]["name"], (file(rules[index]["file"]), rules[index]["line"])
        keywords = Tally(words).add((rules[lower]["name"] for lower in tree.below(index)), name)
        found.append(Section(name, tree.own[index], within, level, *place, *keywords))
        pending += [(lower, name, level + 1) for lower in inside[index]]
    return tuple(found)


class _DominatorTree:
    """A vertex is an index into `rules`. `own` counts the rules that each one dominates."""

    def __init__(self, rules: list[Row], root: str) -> None:
        self.number = {rule["name"]: index for index, rule in enumerate(rules)}
        successors: list[list[int]] = [[] for _ in rules]
        for index, rule in enumerate(rules):
            for user in filter(self.number.__contains__, rule["users"]):
                successors[self.number[user]].append(index)
        self.parent = dominator_tree(successors, self.number[root])
        self.own = [1] * len(rules)
        self._children: dict[int, list[int]] = {index: [] for index in range(len(rules))}
        for index, parent in reversed(self.parent.items()):
            self.own[parent] += self.own[index]
            self._children[parent].append(index)

    def is_section(self, index: int) -> bool:
        own = self.own[index]
        largest = max((self.own[child] for child in self._children[index]), default=0)
        added = min(own - largest, len(self.own) - own)
        return own >= _FEWEST_OWN_RULES and added >= _FEWEST_ADDED_RULES

    def below(self, index: int) -> set[int]:
        return digraph.reachable(self._children, [index])
