"""Parsing as LALRPOP does, where each operand is limited to a tier of its rule.

LALRPOP refuses a grammar with conflicts, so once the tiers are applied a text has only one tree,
and a general parser finds it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from grammardb.dmg.alternatives import edge_alternatives
from grammardb.dmg.model import DMG, Construct, Edge, Kind, Node
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Precedence
from grammardb.grammar.expressions import Expr, Ref, alternatives, constraints_around, leaves
from grammardb.grammar.model import Rule
from grammardb.grammar.tiers import operand_tiers
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.outcome import Parse, Trees
from grammardb.sentences.tad import TAD


class TieredEngine(EarleyEngine):
    """Parses with a node for each tier, and returns trees of the given DMG."""

    applies = frozenset({Code.PRECEDENCE})

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        super().__init__(dmg.memo(_tiered), starts)
        self._given = dmg
        self.restricts = self._dmg is not dmg

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        parse = super().parse(new_input)
        return replace(parse, _forest=parse._forest and _Trees(self._given, parse._forest))


class _Trees:
    def __init__(self, dmg: DMG, tiered: Trees) -> None:
        self._dmg = dmg
        self._tiered = tiered

    def count(self) -> int | float:
        return self._tiered.count()

    def trees(self) -> Iterator[TAD]:
        return (TAD(self._dmg, tad.start, tad.steps) for tad in self._tiered.trees())


def _tiered(dmg: DMG) -> DMG:
    """The DMG in which operands lead to copies of their rule that lack its looser choices.

    Such a choice keeps its place and leads to a dead end, so a tree has the same steps in both.
    """
    operands = {rule.name: tiers for rule in dmg.grammar.rules if (tiers := _operands(rule))}
    if not operands:
        return dmg
    dead_end = len(dmg.nodes)
    copies: dict[tuple[str, int], int] = {}

    def redirected(rule: str, edge: Edge) -> Edge:
        if edge.leaf not in operands[rule]:
            return edge
        tier = rule, operands[rule][edge.leaf]
        return edge._replace(target=copies.setdefault(tier, dead_end + 1 + len(copies)))

    nodes = [
        replace(node, edges=tuple(redirected(node.rule, edge) for edge in node.edges))
        if node.rule in operands
        else node
        for node in dmg.nodes
    ]
    nodes.append(Node("", Kind.AND, (Edge(dead_end, 0),), next(iter(operands)), Construct.GROUP))
    for name, loosest in copies:
        node = nodes[index := dmg.rules[name]]
        edges = node.edges
        if node.kind is Kind.OR:
            ranks = map(_precedence, edge_alternatives(dmg, index))
            edges = tuple(
                Edge(dead_end, 0) if rank and rank.level < loosest else edge
                for edge, rank in zip(edges, ranks, strict=True)
            )
        nodes.append(replace(node, edges=edges, construct=Construct.GROUP))
    return replace(dmg, nodes=tuple(nodes))


def _operands(rule: Rule) -> dict[int, int]:
    """The tier of each use of a rule in itself, by the number of its leaf."""
    tiers: dict[int, int] = {}
    first = 0
    for alternative in alternatives(rule.full_body):
        symbols = list(leaves(alternative))
        if precedence := _precedence(alternative):
            own = [place for place, leaf in enumerate(symbols, first) if leaf == Ref(rule.name)]
            tiers.update(zip(own, operand_tiers(len(own), precedence), strict=True))
        first += len(symbols)
    return tiers


def _precedence(alternative: Expr) -> Precedence | None:
    return next((c for c in constraints_around(alternative) if isinstance(c, Precedence)), None)
