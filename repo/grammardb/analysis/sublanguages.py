"""Sublanguages (the paper's splits): parts of a grammar that edges enter and never leave."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from grammardb.analysis.condensation import Condensation
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.hubs import hubs
from grammardb.analysis.keywords import WORD, Keywords
from grammardb.analysis.lists import list_rules
from grammardb.analysis.sections import Section, sections
from grammardb.analysis.vocabulary import PartKeywords, Tally, Vocabulary, keyword_rows
from grammardb.dmg.model import DMG
from grammardb.utils import digraph

_FEWEST_OWN_RULES = 5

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


def _condensation_of(dmg: DMG) -> Condensation:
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
    return Condensation(groups)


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
    return _list_sublanguages(Condensation(groups), words, file, trivial)


def _list_sublanguages(
    condensation: Condensation,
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


def _own_keywords(condensation: Condensation, vocabulary: Vocabulary) -> list[PartKeywords]:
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
