"""ANTLR 3's syntactic predicates: an alternative `(x)=> y` is viable only where `x` comes next.

The input is parsed without them, and the trees that break one are then taken out of the forest.
"""

import copy
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping
from typing import NamedTuple

from grammardb.dmg.model import DMG, Construct, Kind
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Lookahead
from grammardb.grammar.expressions import (
    AnyExcept,
    Choice,
    Constrained,
    Expr,
    Literal,
    Ref,
    Repeat,
    Sequence,
    children,
    constraints_in,
    leaves,
)
from grammardb.grammar.model import END_OF_INPUT
from grammardb.sentences.all_star import AllStarEngine
from grammardb.sentences.earley.chart import Chart, PredictionCache
from grammardb.sentences.earley.filtering import filtered
from grammardb.sentences.earley.forest import Forest
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.earley.ordering import ForestNode, PackedNode
from grammardb.sentences.earley.tables import ANYTHING, END, Tables
from grammardb.sentences.lexing.scanner import Lexeme
from grammardb.sentences.outcome import Parse, rejection


class _Guard(NamedTuple):
    """What must come `ahead` of the alternative with these `leaves`, within so many `repeats`."""

    ahead: Expr
    leaves: range
    repeats: int


class GuardedEngine(AllStarEngine):
    """Applies the lookaheads that begin an alternative, an option or a loop's body."""

    restricts = True

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        super().__init__(dmg, starts)
        self._guards: dict[int, list[Expr]] = defaultdict(list)
        applied = 0
        for index, rule in enumerate(dmg.grammar.rules):
            guards = list(_guards(rule.full_body)) if rule.full_body is not rule.body else []
            # Alternatives that repeat, or are left-recursive, have no productions of their own.
            if guards and _is_as_written(dmg, index):
                for guard in guards:
                    states = list(_guarded_states(dmg, self._tables, index, guard))
                    applied += bool(states)
                    for state in states:
                        self._guards[state].append(guard.ahead)
        # The rule in a lookahead may end before any terminal, and not only those that follow it.
        self._open_ended = copy.copy(self._tables)
        self._open_ended.lookahead = [ANYTHING if m & END else m for m in self._tables.lookahead]
        self._open_predictions: PredictionCache = {}
        if applied == count_lookaheads(dmg):
            self.applies |= {Code.LOOKAHEAD}

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        parse = super().parse(new_input)
        if not (self._guards and isinstance(parse._forest, Forest)):
            return parse
        source = new_input(self._tables.bits)
        matcher = _Matcher(self._dmg, self._open_ended, source, self._open_predictions)
        failures = []

        def keep(node: ForestNode, packed: list[PackedNode]) -> list[PackedNode]:
            state, _, position = node
            if all(matcher.ends(ahead, {position}) for ahead in self._guards.get(state, ())):
                return packed
            failures.append(position)
            return []

        if forest := filtered(parse._forest, keep):
            return Parse(True, _forest=forest)
        source, last = new_input(self._tables.bits), max(failures)
        for position in matcher.lexemes:
            if position <= last:
                source.peek(position)
        return rejection(self._dmg, source, (), may_end=False)


def count_lookaheads(dmg: DMG) -> int:
    bodies = [token.full_body for token in dmg.grammar.tokens]
    bodies += [rule.full_body for rule in dmg.grammar.rules]
    return sum(isinstance(c, Lookahead) for body in bodies if body for c in constraints_in(body))


def _guards(body: Expr) -> Iterator[_Guard]:
    passed, pending = 0, [(body, 0, False)]
    while pending:
        expr, repeats, is_chosen = pending.pop()
        if not isinstance(expr, Sequence | Choice | Repeat):
            passed += 1
            continue
        match expr:
            case Sequence((Constrained(constraint=Lookahead(ahead, False)), *_)) if is_chosen:
                yield _Guard(ahead, range(passed, passed + len(list(leaves(expr)))), repeats)
        repeats += isinstance(expr, Repeat)
        pending += [(x, repeats, not isinstance(expr, Sequence)) for x in reversed(children(expr))]


def _leaves_below(dmg: DMG, node: int) -> set[int]:
    found, pending, seen = set(), [node], {node}
    for index in pending:  # it grows as the loop runs
        for edge in dmg.nodes[index].edges:
            if edge.leaf is not None:
                found.add(edge.leaf)
            elif edge.target not in seen:
                seen.add(edge.target)
                pending.append(edge.target)
    return found


def _is_as_written(dmg: DMG, rule: int) -> bool:
    parts = (target for target in dmg.successors[rule] if dmg.nodes[target].synthetic)
    if any(dmg.successors[part][:1] == [rule] for part in parts):
        return False
    return len(_leaves_below(dmg, rule)) == len(list(leaves(dmg.grammar.rules[rule].body)))


def _guarded_states(dmg: DMG, tables: Tables, rule: int, guard: _Guard) -> Iterator[int]:
    """The states in which the parser has just chosen the guard's alternative."""

    def is_guarded(below: set[int], repeats: int) -> bool:
        return repeats == guard.repeats and bool(below) and all(x in guard.leaves for x in below)

    def states(head: int, step: int) -> Iterator[int]:
        own = (state for production in tables.productions.get(head, ()) for state in production)
        return (state for state in own if tables.steps.get(state) == step)

    pending, seen = [(rule, 0)], {rule}
    while pending:
        index, repeats = pending.pop()
        node = dmg.nodes[index]
        repeats += node.construct in (Construct.OPTION, Construct.ROUND)
        if node.construct is Construct.ROUND and is_guarded(_leaves_below(dmg, index), repeats):
            yield from states(len(dmg.nodes) + node.edges[-1].target, 1)
            continue
        decides = node.kind is Kind.OR and node.construct is not Construct.LOOP
        for step, (target, _, leaf) in enumerate(node.edges, 1):
            below = _leaves_below(dmg, target) if leaf is None else {leaf}
            if decides and is_guarded(below, repeats):
                yield from states(index, step)
            elif leaf is None and target not in seen:
                seen.add(target)
                pending.append((target, repeats))


class _Matcher:
    """Matches expressions against the lexemes of an input, by position; None is its end."""

    def __init__(
        self, dmg: DMG, tables: Tables, source: Input, predictions: PredictionCache
    ) -> None:
        self._dmg, self._tables, self._source = dmg, tables, source
        self._predictions = predictions
        self._rule_ends: dict[tuple[int, int], set[int]] = {}
        self.lexemes: dict[int, Lexeme | None] = {}
        position = 0
        while source.peek(position) != END and (ahead := source.take(())):
            self.lexemes[position] = ahead[0]
            position = ahead[0].end
        self.lexemes[position] = None

    def ends(self, expr: Expr, starts: set[int]) -> set[int]:
        """Where a match that begins at one of `starts` may end."""
        match expr:
            case Sequence(items):
                for item in items:
                    starts = starts and self.ends(item, starts)
                return starts
            case Choice(options):
                return {end for option in options for end in self.ends(option, starts)}
            case Repeat(item, least, most):
                new = self.ends(item, starts)
                found = new if least else new | starts
                while new and most is None:
                    new = self.ends(item, new) - found
                    found |= new
                return found
            case Ref(name) if (rule := self._dmg.rules.get(name)) is not None:
                return {end for start in starts for end in self._ends_of_rule(rule, start)}
            case Ref(name) if name == END_OF_INPUT:
                return {start for start in starts if self.lexemes[start] is None}
        return {
            x.end for start in starts if (x := self.lexemes[start]) and self._is(expr, start, x)
        }

    def _is(self, leaf: Expr, position: int, lexeme: Lexeme) -> bool:
        nodes = [self._dmg.nodes[index] for index in lexeme.nodes]
        match leaf:
            case AnyExcept(excluded):
                return not any(self._is(other, position, lexeme) for other in excluded)
            case Literal(text):
                written = self._source.lexeme(position, lexeme.end)
                return text == written or any(node.definition == leaf for node in nodes)
            case Ref(name):
                return any(name in (node.token, node.name) for node in nodes)
        return True

    def _ends_of_rule(self, rule: int, start: int) -> set[int]:
        if (rule, start) not in self._rule_ends:
            chart = Chart(self._tables, [rule], self._predictions)
            chart.fill(_Rest(self.lexemes, start, self._tables.bits))
            self._rule_ends[rule, start] = {
                start + at
                for at, column in chart.columns.items()
                if (chart.key(~rule, 0) in column.backpointers if at else rule in column.nullable)
            }
        return self._rule_ends[rule, start]


class _Rest(Input):
    """The lexemes from `start` on, with positions that count from there."""

    def __init__(
        self, lexemes: Mapping[int, Lexeme | None], start: int, bits: Mapping[int, int]
    ) -> None:
        super().__init__("", bits)
        self._lexemes, self._start = lexemes, start
        self._next: Lexeme | None = None

    def peek(self, position: int) -> int:
        self._next = self._lexemes[self._start + position]
        return self._mask(self._next.nodes) if self._next else END

    def take(self, expected: Container[int]) -> list[Lexeme]:
        return [self._next._replace(end=self._next.end - self._start)] if self._next else []
