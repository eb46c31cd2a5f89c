"""The shift/reduce conflicts between operators, and how the source's own tool resolves them.

Notations state precedence in different terms, but all answer one question: with `a + b` read and
`*` next, is the sum reduced or the `*` shifted? A writer reproduces these answers, and warns of
those that it cannot. Conflicts are found from the shapes of the rules, without LR tables.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from grammardb.analysis.nullability import Nullability
from grammardb.dmg.alternatives import full_alternatives, precedence_of
from grammardb.grammar.constraints import Associativity, Precedence
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Expr, Literal, Ref, Sequence, sequence, skeleton
from grammardb.grammar.render import render
from grammardb.notations.writers.working import WorkingGrammar
from grammardb.utils import digraph

UNRANKED = Precedence(0, Associativity.NONE)


class Action(Enum):
    """What a parser does in a conflict."""

    SHIFT = auto()
    REDUCE = auto()
    ERROR = auto()


ON_A_TIE = {
    Associativity.LEFT: Action.REDUCE,
    Associativity.RIGHT: Action.SHIFT,
    Associativity.NONASSOC: Action.ERROR,
}


@dataclass(frozen=True, eq=False)
class Production:
    """One alternative of a rule: `full` with its constraints, and `symbols` without them."""

    rule: str
    full: Expr
    symbols: tuple[Expr, ...]
    precedence: Precedence | None

    @property
    def has_left_operand(self) -> bool:
        return len(self.symbols) > 1 and self.symbols[0] == Ref(self.rule)

    @property
    def has_right_operand(self) -> bool:
        return len(self.symbols) > 1 and self.symbols[-1] == Ref(self.rule)


class Conflict(NamedTuple):
    """`reduced` is complete, and `shifted` could go on with `token`.

    `action` is None where the source's precedence does not decide.
    """

    reduced: Production
    shifted: Production
    token: Expr
    action: Action | None


def productions(work: WorkingGrammar) -> dict[str, list[Production]]:
    """The alternatives of each rule."""

    def production(rule: str, full: Expr) -> Production:
        bare = skeleton(full)
        symbols = bare.items if isinstance(bare, Sequence) else (bare,)
        return Production(rule, full, symbols, precedence_of(full))

    return {
        rule: [production(rule, full) for full in full_alternatives(body)]
        for rule, body in work.rules.items()
    }


def find_conflicts(work: WorkingGrammar, rules: dict[str, list[Production]]) -> list[Conflict]:
    """List the conflicts between operators, and between an alternative and its extensions."""
    everything = [production for options in rules.values() for production in options]
    if not (work.levels or any(production.precedence for production in everything)):
        return []
    corners, resolver = _LeftCorners(work), _Resolver(work)
    # The productions that go on after each run of leading symbols.
    continuations: dict[tuple[Expr, ...], list[Production]] = defaultdict(list)
    for production in everything:
        for length in range(1, len(production.symbols)):
            continuations[production.symbols[:length]].append(production)

    def rivals(reduced: Production) -> Iterator[tuple[Production, int]]:
        last = reduced.symbols[-1:]
        if len(reduced.symbols) > 1:
            for other in continuations.get(last, ()):
                heads = Ref(reduced.rule), Ref(other.rule)
                if resolver.compares(reduced, other) and corners.of(last[0]).issuperset(heads):
                    yield other, 1
        if reduced.precedence:  # as with the dangling `else`
            for other in continuations.get(reduced.symbols, ()):
                if other.rule == reduced.rule:
                    yield other, len(reduced.symbols)

    return [
        Conflict(reduced, shifted, token, resolver.action(reduced, shifted, token, place))
        for reduced in everything
        for shifted, place in rivals(reduced)
        for token in corners.first_tokens(sequence(shifted.symbols[place:]))
    ]


class _LeftCorners:
    """The symbols that can stand first in what a symbol derives."""

    def __init__(self, work: WorkingGrammar) -> None:
        self._empty = Nullability(work.rules)
        self._firsts: dict[Expr, list[Expr]] = defaultdict(list)
        for name, body in work.rules.items():
            self._firsts[Ref(name)] += self._empty.first_leaves(body)
        self._rules = set(self._firsts)
        self._closures: dict[Expr, set[Expr]] = {}
        self._tokens: dict[Expr, list[Expr]] = {}

    def of(self, symbol: Expr) -> set[Expr]:
        """The symbol and its left corners."""
        if symbol not in self._closures:
            self._closures[symbol] = digraph.reachable(self._firsts, [symbol])
        return self._closures[symbol]

    def first_tokens(self, expr: Expr) -> list[Expr]:
        """The terminals that can begin an expression, in a fixed order."""
        if expr not in self._tokens:
            found = (self.of(leaf) - self._rules for leaf in self._empty.first_leaves(expr))
            ordered = (token for tokens in found for token in sorted(tokens, key=render))
            self._tokens[expr] = list(dict.fromkeys(ordered))
        return self._tokens[expr]


class _Resolver:
    """Decides conflicts as the source's tool does."""

    def __init__(self, work: WorkingGrammar) -> None:
        self._algorithm = work.source.dialect.algorithm
        self._token_levels: dict[Expr, int] = {
            s: level.number for level in work.levels for s in level.symbols
        }
        self._rankings: dict[int, dict[Expr, int]] = defaultdict(dict)
        for level in work.levels:
            self._rankings[level.ranking] |= dict.fromkeys(level.symbols, level.number)

    def compares(self, reduced: Production, shifted: Production) -> bool:
        """Whether two productions are operators of one rule, or precedence may decide for one."""
        if self._algorithm is Algorithm.ALL_STAR:
            return _compete_in_antlr(reduced, shifted)
        if reduced.precedence or (reduced.has_right_operand and reduced.rule == shifted.rule):
            return True
        return self._algorithm is not Algorithm.LALR and shifted.precedence is not None

    def action(
        self, reduced: Production, shifted: Production, token: Expr, place: int
    ) -> Action | None:
        """Resolve a conflict in which `place` symbols of `shifted` have been read."""
        own = reduced.precedence or UNRANKED
        if self._algorithm is Algorithm.LALR:
            if not reduced.precedence or token not in self._token_levels:
                return None
            lead = self._token_levels[token] - own.level
        elif self._algorithm is Algorithm.ALL_STAR:
            if not (place == 1 and _compete_in_antlr(reduced, shifted)):
                return None
            lead = (shifted.precedence or UNRANKED).level - own.level
        else:
            lead = self._lead(shifted, reduced)
        if lead:
            return Action.SHIFT if lead > 0 else Action.REDUCE
        return ON_A_TIE.get(own.associativity)

    def _lead(self, first: Production, second: Production) -> int:
        """How much tighter `first` is: by number, or else in a ranking that lists both."""
        one, other = first.precedence or UNRANKED, second.precedence or UNRANKED
        if not (one.name or other.name) and (one.level or other.level):
            return one.level - other.level
        for ranking in self._rankings.values():
            mine = ranking.get(Literal(one.name), ranking.get(Ref(first.rule)))
            theirs = ranking.get(Literal(other.name), ranking.get(Ref(second.rule)))
            if mine is not None and theirs is not None:
                return mine - theirs
        return 0


def _compete_in_antlr(reduced: Production, shifted: Production) -> bool:
    """Whether ANTLR compares the levels of two alternatives, rather than being greedy."""
    if not (reduced.precedence and shifted.precedence and reduced.rule == shifted.rule):
        return False
    # `e '+' e?` is a suffix operator, even once its option has been multiplied out.
    suffix = reduced.has_left_operand and reduced.precedence.associativity is Associativity.NONE
    return reduced.has_right_operand and shifted.has_left_operand and not suffix
