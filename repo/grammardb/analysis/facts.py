"""The facts that are stored on a version's nodes, for Cypher to group and join.

Enumerating paths is exponential on real grammars, and Neo4j Community has no algorithm for
components; so whatever takes linear time is worked out here, once.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from grammardb.analysis.cycles import recursive_groups
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.hubs import hubs
from grammardb.analysis.keywords import Keywords, keywords_of
from grammardb.analysis.lint.checks import lint
from grammardb.analysis.lists import list_rules, name_edges
from grammardb.analysis.precedence import Rank, Ranks
from grammardb.analysis.reserved import reservations
from grammardb.analysis.shapes import shapes
from grammardb.dmg.model import DMG
from grammardb.grammar.model import Finding
from grammardb.utils import digraph

Properties = dict[str, Any]

# Below this weight, equal shapes are a coincidence: `name : ID` is in every grammar.
_MIN_SHAPE_WEIGHT = 5


@dataclass(frozen=True)
class Facts:
    """Properties of the version, of each node, and of some edges by (node, index of edge).

    `spellings` has those of the texts that rules use, by (node, word).
    """

    version: Properties
    nodes: list[Properties]
    edges: dict[tuple[int, int], Properties]
    findings: list[Finding]
    spellings: dict[tuple[int, str], Properties]


def facts(dmg: DMG) -> Facts:
    """Compute the properties and findings that the graph stores for a DMG."""
    derivation, words = dmg.memo(Derivation), dmg.memo(keywords_of)
    in_use, productive, nullable = derivation.in_use, derivation.productive, derivation.nullable
    nodes: list[Properties] = [
        {"reachable": i in in_use, "productive": i in productive, "nullable": i in nullable}
        for i in dmg.successors
    ]
    rules = {name: nodes[index] for name, index in dmg.rules.items()}
    _add_components(dmg, rules)
    _add_hubs_and_lists(dmg, rules)
    _add_shortest_paths(dmg, rules)
    _add_shapes(dmg, words, rules)
    edges = _add_left_recursion(dmg, derivation, rules)
    _add_precedence(dmg, nodes, edges)
    for edge in name_edges(dmg, words):
        edges.setdefault(edge, {})["as_name"] = True
    for name, index in dmg.rules.items():
        rules[name]["self_embedding"] = index in derivation.self_embedding
        rules[name]["listing"] = index in words.listings
    for index in words.keywords:
        nodes[index]["keyword"] = True
        if index in words.unreserved:
            nodes[index]["listed_in"] = words.unreserved[index]
    version = {
        "language": derivation.language,
        "identifier": words.identifier,
        "inferred": any(
            node.inferred and node.spellings and derivation.users[index]
            for index, node in enumerate(dmg.nodes)
        ),
        "spelling_count": len({word for node in dmg.nodes for word in node.spellings}),
        "shape_count": len({rule["shape"] for rule in rules.values() if "shape" in rule}),
    }
    return Facts(version, nodes, edges, lint(dmg, derivation), _spellings(dmg, derivation))


def _spellings(dmg: DMG, derivation: Derivation) -> dict[tuple[int, str], Properties]:
    """How many rules use each text, through any symbol, and whether a keyword is reserved."""
    used = [
        (index, word)
        for index, node in enumerate(dmg.nodes)
        for word in node.spellings
        if derivation.users[index]
    ]
    rules: dict[str, set[str | None]] = defaultdict(set)
    for index, word in used:
        rules[word].update(dmg.nodes[user].rule for user in derivation.users[index])
    known: dict[str, Properties] = {word: {"rules": len(rules[word] - {None})} for word in rules}
    for word, verdict in dmg.memo(reservations).items():
        if word in known:
            known[word].update(reserved=verdict.reserved, reason=verdict.reason)
    return {(index, word): known[word] for index, word in used}


def _add_components(dmg: DMG, rules: dict[str, Properties]) -> None:
    graph = dmg.rule_graph
    heights: list[int] = []
    condensed = digraph.condensation(graph)
    sizes = digraph.counts_below(*condensed)
    for component, (group, below) in enumerate(zip(*condensed, strict=True)):
        heights.append(1 + max((heights[lower] for lower in below), default=0))
        for name in group:
            recursive = len(group) > 1 or name in graph[name]
            rules[name].update(
                component=component, recursive=recursive, height=heights[-1], size=sizes[name]
            )


def _add_hubs_and_lists(dmg: DMG, rules: dict[str, Properties]) -> None:
    for name, hub in hubs(dmg).items():
        rules[name]["hub"] = hub
    for name in dmg.memo(list_rules):
        rules[name]["only_lists"] = True


def _add_shortest_paths(dmg: DMG, rules: dict[str, Properties]) -> None:
    for name, user in digraph.breadth_first(dmg.rule_graph, dmg.start_rules).items():
        rules[name].update(
            {"depth": rules[user]["depth"] + 1, "via": user} if user else {"depth": 0}
        )


def _add_shapes(dmg: DMG, words: Keywords, rules: dict[str, Properties]) -> None:
    found = shapes(dmg, words.keywords)
    hashes = {name: found[index].hash.hex() for name, index in dmg.rules.items()}
    around: dict[int, set[str]] = defaultdict(set)
    for user, targets in dmg.rule_graph.items():
        for component in {rules[t]["component"] for t in targets} - {rules[user]["component"]}:
            around[component].add(hashes[user])
    for name in sorted(hashes, key=hashes.__getitem__):
        if found[dmg.rules[name]].weight >= _MIN_SHAPE_WEIGHT:
            # One rule of a component carries the shapes of the rules that use the component.
            users = around.pop(rules[name]["component"], ())
            rules[name].update(shape=hashes[name], shapes_around=" ".join(sorted(users)))


def _add_precedence(
    dmg: DMG, nodes: list[Properties], edges: dict[tuple[int, int], Properties]
) -> None:
    ranks = Ranks(dmg)
    for index in dmg.rules.values():
        if only := ranks.of_only_alternative(index):
            nodes[index].update(_rank_properties(only))
        for edge, rank in ranks.of_choices(index).items():
            edges.setdefault(edge, {}).update(_rank_properties(rank))


def _rank_properties(rank: Rank) -> Properties:
    properties = {
        "precedence": rank.level,
        "associativity": rank.associativity,
        "precedence_name": rank.name,
        "ranking": rank.ranking,
    }
    return {key: value for key, value in properties.items() if value is not None}


def _add_left_recursion(
    dmg: DMG, derivation: Derivation, rules: dict[str, Properties]
) -> dict[tuple[int, int], Properties]:
    hidden: dict[tuple[int, int], bool] = {}
    graph: dict[str, list[str]] = {name: [] for name in rules}
    for name, index in dmg.rules.items():
        for node, position, is_hidden in derivation.left_edges(index):
            hidden[node, position] = is_hidden and hidden.get((node, position), True)
            graph[name].append(dmg.nodes[dmg.successors[node][position]].name)
    for group in recursive_groups(graph):
        first = min(dmg.rules[name] for name in group)
        for name in group:
            rules[name]["left_component"] = first
    return {
        edge: {"left": "hidden" if is_hidden else "first"} for edge, is_hidden in hidden.items()
    }
