"""The least cost of deriving each node, and of a whole sentence that contains it.

A cost is one integer with four fields. From the most significant: phantom tokens, which no lexer
hands to a parser, such as Bison's `error`; ends of input; tokens; and nodes of the tree.
"""

from collections.abc import Container
from functools import cached_property
from heapq import heapify, heappop, heappush

from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar import charsets
from grammardb.grammar.expressions import CharSet, Prose
from grammardb.sentences.costs import cheapest
from grammardb.sentences.lexing.lexer import is_end

_FIELD = 1 << 64
TOKEN, END, PHANTOM = _FIELD, _FIELD**2, _FIELD**3
_OBSCURITY = 3 * TOKEN
MOST_NODES = 5_000_000

# What a sentence is made from, in order: a node to be grown, or a step that is already decided.
Plan = list[int | tuple[int | str]]


def tokens(cost: int) -> int:
    """Extract the number of tokens from a cost."""
    return cost // TOKEN % _FIELD


def _is_empty_set(node: Node) -> bool:
    """Whether a 0-node is a set without characters, which no text matches."""
    chars = node.definition
    return isinstance(chars, CharSet) and not chars.classes and not charsets.code_points(chars)


class Sizes:
    """The cheapest derivation of each node. `obscure` tokens cost more, and so are avoided.

    Attributes:
        productive: The nodes that derive a sentence.
        costs: The least cost of each of those whose smallest tree has fewer than `MOST_NODES`
            nodes.
        best: The cheapest edge of each OR-node, from 1.
    """

    def __init__(self, dmg: DMG, obscure: Container[str] = ()) -> None:
        self._dmg = dmg
        productions, positions = [], []
        for index, node in enumerate(dmg.nodes):
            if not node.rule:
                continue
            targets = dmg.successors[index]
            bodies = [[target] for target in targets] if node.kind is Kind.OR else [targets]
            for position, body in enumerate(bodies, 1):
                productions.append((index, body))
                positions.append(position)
        leaves = {
            index: self._leaf_cost(node) + _OBSCURITY * (node.name in obscure)
            for index, node in enumerate(dmg.nodes)
            if not (node.rule or _is_empty_set(node))
        }
        sizes, _ = cheapest(productions, dict.fromkeys(leaves, 1), each=1)
        self.productive = set(sizes)
        kept = [
            p for p, (head, _) in enumerate(productions) if sizes.get(head, _FIELD) < MOST_NODES
        ]
        self.costs, best = cheapest([productions[place] for place in kept], leaves, each=1)
        self.best = {index: positions[kept[place]] for index, place in best.items()}

    def extra(self, index: int, position: int) -> int | None:
        """What taking an edge adds to the least cost of its node; None if it leads nowhere."""
        target = self._dmg.successors[index][position - 1]
        if index not in self.costs or target not in self.costs:
            return None
        is_choice = self._dmg.nodes[index].kind is Kind.OR
        return self.costs[target] + 1 - self.costs[index] if is_choice else 0

    def _leaf_cost(self, node: Node) -> int:
        if is_end(node):
            return END + 1
        recovery = node.token in self._dmg.grammar.dialect.recovery_tokens
        return (PHANTOM if recovery or node.token in self._hidden else 0) + TOKEN + 1

    @cached_property
    def _hidden(self) -> set[str]:
        own = self._dmg.grammar.tokens
        if self._dmg.grammar.scanning:
            return {token.name for token in own if isinstance(token.body, Prose)}
        if self._dmg.grammar.dialect.contextual_lexer:
            return set()
        return {token.name for token in own} - {token.emits for token in own if token.body}


class Contexts:
    """The cheapest sentence of `starts` that contains each node, by Dijkstra's algorithm."""

    def __init__(self, dmg: DMG, sizes: Sizes, starts: list[int]) -> None:
        self._dmg = dmg
        self.costs: dict[int, int] = {}
        self._parents: dict[int, tuple[int, int]] = {}
        ready = [(sizes.costs[start], start, -1, 0) for start in starts]
        heapify(ready)
        while ready:
            cost, index, user, position = heappop(ready)
            if index in self.costs:
                continue
            self.costs[index], self._parents[index] = cost, (user, position)
            for position, target in enumerate(dmg.successors[index], 1):
                if target not in self.costs and (extra := sizes.extra(index, position)) is not None:
                    heappush(ready, (cost + extra, target, index, position))

    def plan(self, index: int, position: int, inner: Plan) -> tuple[int, Plan]:
        """A start, and the plan of a sentence that has `inner` at the end of this edge."""
        start, before, behind = self._around_edge(index, position)
        return start, [*before, *inner, *behind]

    def around(self, index: int) -> tuple[int, Plan, Plan]:
        """A start, and the plans of what its sentence has before and behind a node."""
        user, position = self._parents[index]
        return self._around_edge(user, position) if user >= 0 else (index, [], [])

    def _around_edge(self, index: int, position: int) -> tuple[int, Plan, Plan]:
        before: Plan = []  # in reverse
        behind: Plan = []
        start = index
        while index >= 0:
            targets = self._dmg.successors[index]
            if self._dmg.nodes[index].kind is Kind.OR:
                before.append((position,))
            else:
                before += reversed(targets[: position - 1])
                behind += targets[position:]
            start, (index, position) = index, self._parents[index]
        return start, before[::-1], behind
