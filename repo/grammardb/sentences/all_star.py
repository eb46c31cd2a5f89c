"""The trees of ANTLR 4's parser, found by Earley's algorithm on a grammar with precedence built in.

ANTLR rewrites a left-recursive rule (Parr, Harwell and Fisher, 2014) to

    e[p] : (primary | prefix e[level]) ({level >= p}? (binary e[level + 1] | suffix))*

with `e[level]` after a right-associative operator, and `e[0]` everywhere else. The loop is greedy,
so an operator goes to the innermost `e` that may take it. Here that becomes a symbol for each set
of alternatives that an operand may have, which leaves one way to group the operators:

    a right operand   has no binary or suffix operator below its `p`
    a left operand    does not end in an `e[p]` that could have taken the operator after it

The language stays the same, and so do the steps of each tree.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

from grammardb.dmg.alternatives import edge_alternatives, precedence_of
from grammardb.dmg.model import DMG, Construct, Kind
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Associativity
from grammardb.sentences.costs import cheapest
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.tables import LEAVE, Production, Tables, productions_of
from grammardb.sentences.tad import TAD, open_nodes


class AllStarEngine(EarleyEngine):
    """Groups operators as ANTLR does. Of the trees that remain, ANTLR's is the first."""

    applies = frozenset({Code.PRECEDENCE, Code.ORDERED_CHOICE})

    @cached_property
    def _tables(self) -> Tables:
        return self._dmg.memo(_tables)

    def may_regroup(self, tad: TAD) -> bool:
        return self.restricts or self._dmg.memo(_Operators).nest_in(tad)


class _Operators:
    """The edges that have a precedence, and their outer operands."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._edges = {
            (index, step)
            for index, rule in enumerate(dmg.grammar.rules)
            if rule.full_body is not rule.body
            for step, option in enumerate(edge_alternatives(dmg, index), 1)
            if precedence_of(option)
        }
        self._below = lru_cache(None)(self._open_below)

    def nest_in(self, tad: TAD) -> bool:
        """Whether an operator is the first or last operand of another one."""
        if not self._edges:
            return False
        pending = [(node, False) for node in open_nodes(self._dmg, self._dmg.find_rule(tad.start))]
        for step in tad.steps:
            node, is_operand = pending.pop()
            if isinstance(step, int):
                if is_operand and (node, step) in self._edges:
                    return True
                pending += self._below(node, step)
        return False

    def _open_below(self, node: int, step: int) -> list[tuple[int, bool]]:
        """The `open_nodes` of an edge, each with whether it is an operator's outer operand."""
        dmg = self._dmg
        target = dmg.successors[node][step - 1]
        parts = _body(dmg, target) or [target]
        outer = (0, len(parts) - 1) if (node, step) in self._edges else ()
        return [
            (below, place in outer and below == part)
            for place, part in reversed(list(enumerate(parts)))
            for below in open_nodes(dmg, part)
        ]


class _Alternative(NamedTuple):
    """An alternative of a left-recursive rule.

    Attributes:
        step: The number of its edge.
        node: The target of that edge.
        level: Its precedence.
        left: Whether it has a left operand.
        right: The `p` of its right operand, if it has one.
    """

    step: int
    node: int
    level: int
    left: bool
    right: int | None


class _Operand(NamedTuple):
    """The alternatives that an operand may have. If `closed`, it may not end in an `e[0]`."""

    alternatives: frozenset[_Alternative]
    closed: bool


def _tables(dmg: DMG) -> Tables:
    productions: dict[int, list[Production]] = defaultdict(list)
    for production in productions_of(dmg):
        productions[production.head].append(production)
    unused_symbols = count(2 * len(dmg.nodes))
    for rule in dmg.rules.values():
        if dmg.nodes[rule].kind is Kind.OR and any(
            _body(dmg, target)[:1] == [rule] for target in dmg.successors[rule]
        ):
            _Rewriter(dmg, rule, productions, unused_symbols).run()
    return Tables(dmg, [production for own in productions.values() for production in own])


def _body(dmg: DMG, node: int) -> list[int]:
    return dmg.successors[node] if dmg.nodes[node].construct is Construct.ALTERNATIVE else []


def _alternatives(dmg: DMG, rule: int) -> Iterator[_Alternative]:
    edges = zip(dmg.successors[rule], edge_alternatives(dmg, rule), strict=True)
    for step, (node, full) in enumerate(edges, 1):
        body, precedence = _body(dmg, node), precedence_of(full)
        left, right = body[:1] == [rule], None
        if precedence and body[-1:] == [rule]:
            if precedence.associativity is Associativity.LEFT:
                right = precedence.level + 1
            elif precedence.associativity is Associativity.RIGHT or not left:
                right = precedence.level
        yield _Alternative(step, node, precedence.level if precedence else 0, left, right)


class _Rewriter:
    """Replaces the productions of one left-recursive rule, and adds those of its operands."""

    def __init__(
        self, dmg: DMG, rule: int, productions: dict[int, list[Production]], unused: Iterator[int]
    ) -> None:
        self._dmg = dmg
        self._rule = rule
        self._productions = productions
        self._unused = unused
        self._alternatives = list(_alternatives(dmg, rule))
        self._symbols: dict[Hashable, int] = {}
        self._pending: list[tuple[int, Callable[[], Iterator[Production]]]] = []
        parts = self._parts()
        bodies = [(part, production.body) for part in parts for production in productions[part]]
        # Other rules count as not empty, since what they end in is no matter of this rule's.
        self._nullable = cheapest(bodies, {})[0].keys()
        self._open = self._ending_in_the_rule(bodies)

    def run(self) -> None:
        whole = _Operand(frozenset(self._alternatives), closed=False)
        self._symbols[whole] = self._rule
        self._pending.append((self._rule, lambda: self._operand_productions(whole)))
        while self._pending:
            head, make = self._pending.pop()
            self._productions[head] = [production._replace(head=head) for production in make()]

    def _symbol(self, key: Hashable, make: Callable[[], Iterator[Production]]) -> int:
        """The symbol for `key`. If it is new, `make` will be called for its productions."""
        if key not in self._symbols:
            self._symbols[key] = next(self._unused)
            self._pending.append((self._symbols[key], make))
        return self._symbols[key]

    def _operand(self, allowed: list[_Alternative], closed: bool) -> int:
        closed = closed and any(a.right is None and a.node in self._open for a in allowed)
        operand = _Operand(frozenset(allowed), closed)
        return self._symbol(operand, lambda: self._operand_productions(operand))

    def _operand_productions(self, operand: _Operand) -> Iterator[Production]:
        for alternative in sorted(operand.alternatives):
            step = alternative.step
            if alternative.left:
                yield Production(0, [self._operation(alternative, operand)], step, continues=True)
            elif alternative.right is not None:
                yield Production(0, [self._operation(alternative, operand)], step, rank=step)
            else:
                for body in self._bodies([alternative.node], operand.closed):
                    yield Production(0, body, step, rank=step)

    def _operation(self, operator: _Alternative, within: _Operand) -> int:
        """The symbol for an operator with its operands, shared by all that have the same ones."""
        left = [self._left_operand(operator, within)] if operator.left else []
        rest = self._dmg.successors[operator.node][len(left) :]
        if operator.right is None:
            bodies = [left + body for body in self._bodies(rest, within.closed)]
        else:
            bodies = [[*left, *rest[:-1], self._right_operand(operator.right, within)]]
        # ANTLR's loop tries the binary operators, then the suffixes, and only then leaves.
        rank = LEAVE - 1 - len(self._alternatives) * (1 if operator.right is None else 2)
        rank += operator.step
        return self._symbol(
            (operator, *map(tuple, bodies)),
            lambda: (Production(0, body, rank=rank, continues=operator.left) for body in bodies),
        )

    def _left_operand(self, operator: _Alternative, within: _Operand) -> int:
        allowed = [
            other
            for other in self._alternatives
            if (
                other in within.alternatives
                if other.right is None
                else other.right > operator.level
            )
        ]
        return self._operand(allowed, closed=True)

    def _right_operand(self, least: int, within: _Operand) -> int:
        allowed = [
            other
            for other in self._alternatives
            if (other.level >= least if other.left else other in within.alternatives)
        ]
        return self._operand(allowed, within.closed)

    def _bodies(self, body: list[int], closed: bool) -> list[list[int]]:
        """A body as it is, or if `closed`, the forms of it that do not end in the rule."""
        if not closed:
            return [body]
        empty = [list(map(self._empty, body))] if self._nullable >= set(body) else []
        return [*self._closed_bodies(body), *empty]

    def _closed_bodies(self, body: list[int]) -> Iterator[list[int]]:
        """A form for each symbol that may be the last to match anything, unless it is the rule."""
        for place, symbol in reversed(list(enumerate(body))):
            if symbol != self._rule:
                yield [*body[:place], self._closed(symbol), *map(self._empty, body[place + 1 :])]
            if symbol not in self._nullable:
                break

    def _closed(self, part: int) -> int:
        """The symbol for those derivations of a part that end in something else than the rule."""
        if part not in self._open and part not in self._nullable:
            return part
        own = self._productions[part]
        return self._symbol(
            ("closed", part),
            lambda: (p._replace(body=body) for p in own for body in self._closed_bodies(p.body)),
        )

    def _empty(self, part: int) -> int:
        """The symbol for the empty derivations of a part."""
        own = [p for p in self._productions[part] if self._nullable >= set(p.body)]
        return self._symbol(
            ("empty", part), lambda: (p._replace(body=list(map(self._empty, p.body))) for p in own)
        )

    def _parts(self) -> set[int]:
        """The symbols of the rule's alternatives, groups, options and loops."""
        nodes, pending, parts = self._dmg.nodes, [self._rule], set()
        for head in pending:  # it grows as the loop runs
            for symbol in (s for production in self._productions[head] for s in production.body):
                if symbol not in parts and (symbol >= len(nodes) or nodes[symbol].synthetic):
                    parts.add(symbol)
                    pending.append(symbol)
        return parts

    def _ending_in_the_rule(self, bodies: list[tuple[int, list[int]]]) -> set[int]:
        endings = []
        for head, body in bodies:
            for symbol in reversed(body):
                endings.append((head, [symbol]))
                if symbol not in self._nullable:
                    break
        return set(cheapest(endings, {self._rule: 0})[0])
