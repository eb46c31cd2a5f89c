"""Sublanguages (the paper's splits): parts of a grammar that edges enter and never leave."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.hubs import hubs
from grammardb.analysis.keywords import WORD, Keywords
from grammardb.analysis.lists import list_rules
from grammardb.analysis.sections import Section, sections
from grammardb.analysis.vocabulary import PartKeywords, Tally, Vocabulary, keyword_rows
from grammardb.dmg.model import DMG
from grammardb.utils import digraph
from grammardb.utils.dominators import immediate_dominators

_FEWEST_OWN_RULES = 5
# A part that adds less than this share of its rules to one part inside it is a wrapper.
_SHARE_OF_A_WRAPPER = 0.03

# A rule as sublanguages.cypher returns it, or its keywords as rule_keywords.cypher does.
Row = dict[str, Any]


@dataclass(frozen=True)
class Sublanguage:
    """A rule, or a group of mutually recursive rules, with all the rules that it reaches.

    Attributes:
        entry: The rules of the group that are used from outside it, the most used first.
        size: The number of `rules`.
        own: How many of them can be reached only through the entry.
        recursive: Whether the entry reaches itself.
        within: The entry of the nearest listed sublanguage through which alone this one is reached,
            or an empty tuple.
        depth: How many listed sublanguages enclose this one in that way.
        file: The file of the first entry rule.
        line: The line of that rule.
        rules: The names of the entry rules and of all that they reach.
        keywords: The keywords that those rules use.
        name: The hub of the group, or the entry if that is one rule.
        name_file, name_line: Where that rule is defined.
        own_keywords: The keywords that its own rules use, other than by allowing them as names.
        typical_keywords: Up to eight of those, first the ones that are most used here and least
            elsewhere.
        wrapper: Whether the entry only lists, makes optional or barely extends what is below it.
            Tables of contents leave these out.
        level: Like `depth`, without counting wrappers.
        sections: The main divisions of a large recursive group.
    """

    entry: tuple[str, ...]
    size: int
    own: int
    recursive: bool
    within: tuple[str, ...]
    depth: int
    file: str
    line: int
    rules: tuple[str, ...]
    keywords: tuple[str, ...]
    name: str = ""
    name_file: str = ""
    name_line: int = 0
    own_keywords: tuple[str, ...] = ()
    typical_keywords: tuple[str, ...] = ()
    wrapper: bool = False
    level: int = 0
    sections: tuple[Section, ...] = ()


def sublanguages(
    dmg: DMG, trivial: bool = False, words: Keywords | None = None
) -> list[Sublanguage]:
    """List a DMG's sublanguages as `nested` does, without a database; keywords need `words`."""
    rows = keyword_rows(dmg, words) if words else []
    return _list_sublanguages(dmg.memo(_condensation_of), rows, str, trivial)


def _condensation_of(dmg: DMG) -> "_Condensation":
    """Condense a DMG's rule graph, from rows like those that the stored graph returns."""
    graph, users = dmg.rule_graph, defaultdict(list)
    for user, names in graph.items():
        for name in names:
            users[name].append(user)
    starts, nullable = set(dmg.start_rules), dmg.memo(Derivation).nullable
    reachable = digraph.reachable(graph, starts)

    def row(name: str, group: list[str]) -> Row:
        node = dmg.nodes[dmg.rules[name]]
        return {
            "name": name,
            "file": node.file,
            "line": node.line,
            "recursive": len(group) > 1 or name in graph[name],
            "hub": dmg.memo(hubs).get(name),
            "only_lists": name in dmg.memo(list_rules),
            "nullable": dmg.rules[name] in nullable,
            "start": name in starts,
            "reachable": name in reachable,
            "users": users[name],
        }

    groups = [
        [row(name, group) for name in group]
        for group in digraph.strongly_connected_components(graph)
    ]
    return _Condensation(groups)


def nested(
    groups: list[list[Row]], words: list[Row], file: Callable[[str], str], trivial: bool
) -> list[Sublanguage]:
    """List sublanguages, each after the one that encloses it, and siblings by `own`, descending.

    Args:
        groups: The strongly connected components of the rules, each after all that it uses.
        words: The keywords that each rule uses.
        file: Turns a rule's stored path into the path to report.
        trivial: Also list the whole grammar, and non-recursive parts with fewer than five rules of
            their own.
    """
    return _list_sublanguages(_Condensation(groups), words, file, trivial)


def _list_sublanguages(
    condensation: "_Condensation",
    word_rows: list[Row],
    file: Callable[[str], str],
    trivial: bool,
) -> list[Sublanguage]:
    words: dict[str, list[str]] = defaultdict(list)
    for row in word_rows:
        words[row["rule"]] += row["keywords"]
    keywords = sorted({w for spelled in words.values() for w in spelled if WORD.fullmatch(w)})
    vocabulary = Vocabulary(word_rows)
    own_keywords = _own_keywords(condensation, vocabulary)
    names = [rule["name"] for rule in condensation.rules]
    rule_bits = condensation.reachable_items(names, {name: [name] for name in names})
    word_bits = condensation.reachable_items(keywords, words)
    reachable = sum(rule["reachable"] for rule in condensation.rules)
    wrappers = condensation.wrappers()
    found: list[Sublanguage] = []
    pending: list[tuple[int, Sublanguage | None]] = [
        (top, None) for top in condensation.children(None)
    ]
    while pending:
        component, enclosing = pending.pop()
        entry, size = condensation.entry(component), rule_bits[component].bit_count()
        notable = entry[0]["recursive"] or condensation.own[component] >= _FEWEST_OWN_RULES
        is_whole = entry[0]["reachable"] and size == reachable
        if trivial or (notable and not is_whole):
            hub = condensation.hub(component)
            group = condensation.groups[component]
            own_words, typical = own_keywords[component]
            owned = condensation.owned(component) if len(group) > 1 else []
            enclosing = Sublanguage(
                entry=tuple(rule["name"] for rule in entry),
                size=size,
                own=condensation.own[component],
                recursive=entry[0]["recursive"],
                within=enclosing.entry if enclosing else (),
                depth=enclosing.depth + 1 if enclosing else 0,
                file=file(entry[0]["file"]),
                line=entry[0]["line"],
                rules=_members(rule_bits[component], names),
                keywords=_members(word_bits[component], keywords),
                name=hub["name"],
                name_file=file(hub["file"]),
                name_line=hub["line"],
                own_keywords=own_words,
                typical_keywords=typical,
                wrapper=component in wrappers,
                level=enclosing.level + (not enclosing.wrapper) if enclosing else 0,
                sections=sections(hub["name"], group, owned, vocabulary, file) if owned else (),
            )
            found.append(enclosing)
        pending += [(child, enclosing) for child in condensation.children(component)]
    return list(_preorder(found))


def _own_keywords(condensation: "_Condensation", vocabulary: Vocabulary) -> list[PartKeywords]:
    """Those of each component. Each goes on from its largest child, or a chain would be slow."""
    found = []
    tallies: dict[int, Tally] = {}
    for component, group in enumerate(condensation.groups):
        children = sorted(condensation.children(component), key=condensation.own.__getitem__)
        below = [tallies.pop(child) for child in children]
        tally = tallies[component] = below[-1] if below else Tally(vocabulary)
        rules = group + [rule for child in children[:-1] for rule in condensation.owned(child)]
        found.append(tally.add((r["name"] for r in rules), condensation.hub(component)["name"]))
    return found


def _preorder(found: list[Sublanguage]) -> Iterator[Sublanguage]:
    inside: dict[tuple[str, ...], list[Sublanguage]] = {}
    for part in sorted(found, key=lambda p: (-p.own, -p.size, p.entry), reverse=True):
        inside.setdefault(part.within, []).append(part)
    pending = inside.get((), [])
    while pending:
        part = pending.pop()
        yield part
        pending += inside.get(part.entry, [])


def _members(bits: int, universe: list[str]) -> tuple[str, ...]:
    return tuple(
        item for item, bit in zip(universe, reversed(f"{bits:b}"), strict=False) if bit == "1"
    )


def _place(rule: Row) -> tuple[str, int, str]:
    return rule["file"], rule["line"], rule["name"]


class _Condensation:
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
