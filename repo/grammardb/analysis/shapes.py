"""Hashes that are equal for nodes with the same graph below them.

The paper notes that names and the order of alternatives carry no meaning, so neither enters a
hash. A 0-node counts by what it spells; all open classes of lexemes count as one. Within a cycle
group the hashes come from colour refinement (Weisfeiler and Leman, 1968).
"""

from collections.abc import Container
from hashlib import blake2b
from typing import NamedTuple

from grammardb.analysis.derivation import node_components
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar.render import render

# Real grammars settle in under 20 rounds; the bound keeps a long, uniform ring linear.
_MOST_ROUNDS = 32
_HEAVIEST = 10**6


class Shape(NamedTuple):
    """A node's structural hash, and its weight: the edges below it, shared ones each time."""

    hash: bytes
    weight: int


def shapes(dmg: DMG, keywords: Container[int]) -> dict[int, Shape]:
    """Compute the shape of every rule of a DMG, by its index."""
    nodes, successors = dmg.nodes, dmg.successors
    colours, weights = [bytes(8)] * len(nodes), [0] * len(nodes)
    colour_of = colours.__getitem__
    is_choice = [node.kind is Kind.OR for node in nodes]

    def refined(group: list[int]) -> list[bytes]:
        return [
            _digest(b"!" + b"".join(sorted(map(colour_of, successors[index]))))
            if is_choice[index]
            else _digest(b"&" + b"".join(map(colour_of, successors[index])))
            for index in group
        ]

    for group in dmg.memo(node_components):
        first = group[0]
        if nodes[first].rule is None:
            colours[first] = _leaf(nodes[first], first in keywords)
            continue
        if len(group) == 1:
            [colours[first]] = refined(group)
        else:
            classes = 0
            for _ in range(_MOST_ROUNDS):
                round_ = refined(group)
                for index, colour in zip(group, round_, strict=True):
                    colours[index] = colour
                refined_classes = len(set(round_))
                if refined_classes == classes:
                    break
                classes = refined_classes
            whole = _digest(b"".join(sorted(round_)))
            for index in group:
                colours[index] = _digest(colours[index] + whole)
        weight = 0  # the group's own nodes still weigh nothing
        for index in group:
            for target in successors[index]:
                weight += 1 + weights[target]
        for index in group:
            weights[index] = min(weight, _HEAVIEST)
    return {index: Shape(colours[index], weights[index]) for index in dmg.rules.values()}


def _leaf(node: Node, is_keyword: bool) -> bytes:
    if node.spellings and (is_keyword or not node.inferred):
        text = repr(sorted(node.spellings))
    else:
        text = render(node.definition) if node.definition and not node.token else ""
    return _digest(b"0" + text.encode("utf-8", "backslashreplace"))


def _digest(data: bytes) -> bytes:
    return blake2b(data, digest_size=8).digest()
