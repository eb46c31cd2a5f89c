"""The choices, options and loops that an author wrote, each with its place in the DMG.

The DMG spells out counted repetitions and drops repeated alternatives. This walks each rule's body
beside its nodes, in the order in which `dmg.build` made them, to speak of both at once.
"""

from collections import deque
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from grammardb.dmg.alternatives import full_alternatives
from grammardb.dmg.model import DMG, Construct, Kind, Node
from grammardb.dmg.terminals import Terminals
from grammardb.grammar.constraints import Exclusion, Lookahead, Predicate
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Leaf,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    constraints_in,
)
from grammardb.grammar.model import Rule
from grammardb.sentences.decisions import Models, identity


class Branch(NamedTuple):
    """One way to go at a choice point.

    Attributes:
        expr: What it matches; None for leaving out an option or leaving a loop.
        targets: The nodes that stand for it, in order.
        step: The number of its edge, from 1; None if it has no OR-node.
        merged: It repeats an earlier branch, or is just its rule, and so has no edge of its own.
    """

    expr: Expr | None
    targets: list[int]
    step: int | None
    merged: bool = False


class ChoicePoint(NamedTuple):
    """A rule's body, even one of a single alternative, or a group, option or loop within it.

    Attributes:
        rule: The rule that it is in.
        expr: The whole of it.
        node: Its node; None for a group whose alternatives are all the same.
        branches: In the author's order.
    """

    rule: Rule
    expr: Expr
    node: int | None
    branches: list[Branch]


def choice_points(dmg: DMG, rules: Iterable[int]) -> list[ChoicePoint]:
    """The choice points of the rules with these indexes. An outer one comes before inner ones."""
    walker = _Walker(dmg)
    for index in rules:
        walker.add_rule(index)
    return walker.points


class _Walker:
    def __init__(self, dmg: DMG) -> None:
        self.points: list[ChoicePoint] = []
        self._dmg = dmg
        self._key = Models(self._symbol).key
        self._rule = Rule("", EMPTY)
        self._scratch: list[Node] = []

    def add_rule(self, index: int) -> None:
        rule = self._rule = self._dmg.grammar.rules[index]
        point = self._point(rule.body, index)
        self._choose(point, alternatives(rule.body), itself=self._key(Ref(rule.name)))
        if rule.full_body is rule.body:
            return
        # Lookaheads and predicates tell alternatives apart; levels of precedence are only noise.
        full = full_alternatives(rule.full_body)
        for at, option in enumerate(full if len(full) == len(point.branches) else ()):
            if all(
                isinstance(c, Lookahead | Exclusion | Predicate) for c in constraints_in(option)
            ):
                point.branches[at] = point.branches[at]._replace(expr=option)

    def _point(self, expr: Expr, node: int | None) -> ChoicePoint:
        self.points.append(ChoicePoint(self._rule, expr, node, []))
        return self.points[-1]

    def _choose(
        self, point: ChoicePoint, options: tuple[Expr, ...], itself: Hashable = None
    ) -> None:
        """Pair alternatives with the edges of the point's node."""
        assert point.node is not None
        targets = self._dmg.successors[point.node]
        is_choice = self._dmg.nodes[point.node].kind is Kind.OR
        keys = list(map(self._key, options)) if len(options) > 1 else [None]
        kept: dict[Hashable, Branch] = {}
        for option, key in zip(options, keys, strict=True):
            if key in kept:
                branch = kept[key]._replace(expr=option, merged=True)
            elif key == itself and any(other != key for other in keys):
                branch = Branch(option, [point.node], None, merged=True)
            else:
                step = len(kept) + 1 if is_choice else None
                branch = kept[key] = Branch(option, [targets[step - 1]] if step else targets, step)
                self._chain(option, self._parts(branch.targets))
            point.branches.append(branch)

    def _parts(self, targets: list[int]) -> deque[int]:
        """The nodes of a sequence, without the AND-node that may hold them together."""
        wrapper = self._dmg.nodes[targets[0]].construct if len(targets) == 1 else None
        is_wrapped = wrapper in (Construct.ALTERNATIVE, Construct.BODY)
        return deque(self._dmg.successors[targets[0]] if is_wrapped else targets)

    def _chain(self, expr: Expr, parts: deque[int]) -> None:
        """Take the nodes that stand for `expr` from the front of `parts`."""
        if isinstance(expr, Sequence):
            for item in expr.items:
                self._chain(item, parts)
        elif isinstance(expr, Choice):
            self._group(expr, parts)
        elif not isinstance(expr, Repeat):
            parts.popleft()
        elif (expr.least, expr.most) == (0, 1):
            point = self._point(expr, parts.popleft())
            self._choose(point, alternatives(expr.item))
            if EMPTY not in alternatives(expr.item):
                point.branches.append(Branch(None, [], None))
        else:
            self._repetition(expr, parts)

    def _group(self, group: Choice, parts: deque[int]) -> None:
        first, *others = group.alternatives
        key = self._key(first)
        if any(self._key(other) != key for other in others):
            self._choose(self._point(group, parts.popleft()), group.alternatives)
            return
        point, before = self._point(group, None), list(parts)
        self._chain(first, parts)
        targets = before[: len(before) - len(parts)]
        for at, option in enumerate(group.alternatives):
            point.branches.append(Branch(option, targets, None, merged=at > 0))

    def _repetition(self, expr: Repeat, parts: deque[int]) -> None:
        successors, unbounded = self._dmg.successors, expr.most is None
        copies = [parts.popleft() for _ in range(expr.least - unbounded)]
        if expr.least == expr.most:
            self._chain(expr.item, self._parts(copies[:1]))
            return
        node = parts.popleft()
        if unbounded and expr.least:
            node = successors[node][-1]  # the loop behind the first round
        more = successors[successors[node][0]]
        item = more[:-1] if unbounded else more[:1]
        self._point(expr, node).branches.extend([Branch(expr.item, item, 1), Branch(None, [], 2)])
        self._chain(expr.item, self._parts(item))

    def _symbol(self, leaf: Leaf) -> Hashable:
        if isinstance(leaf, Ref):
            return leaf.name
        node = self._scratch[self._terminals.find(leaf, "")]
        return node.token or (identity(node),)

    @cached_property
    def _terminals(self) -> Terminals:
        return Terminals(self._dmg.grammar, self._scratch)
