"""The parser that takes the first alternative whose lookahead passes, and never goes back.

A predicate cannot be evaluated, so where one has a say, both of its values are tried.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.earley.tables import END
from grammardb.sentences.ll.first import First
from grammardb.sentences.ll.lookahead import Scout
from grammardb.sentences.ll.program import Op, Program
from grammardb.sentences.outcome import Parse, rejection
from grammardb.sentences.tad import TAD, Step

# Predicates multiply the ways through a text. After this many, the context-free rules decide.
_TRIES = 500
_TRIES_PER_TOKEN = 5

# Lists that share their tails: the addresses to return to, and the steps so far.
_Calls: TypeAlias = "tuple[int, _Calls] | None"
_Steps: TypeAlias = "tuple[Step, _Steps] | None"
_State: TypeAlias = tuple[int, int, _Calls, _Steps]


@dataclass(frozen=True)
class _OneTree:
    tad: TAD

    def count(self) -> int:
        return 1

    def trees(self) -> Iterator[TAD]:
        yield self.tad


class LlEngine:
    """Parses from the first of `starts` that matches the whole input."""

    applies = frozenset({Code.ORDERED_CHOICE, Code.LOOKAHEAD})
    restricts = True

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        self._dmg = dmg
        self._starts = starts

    def may_regroup(self, tad: TAD) -> bool:
        return True

    def text_to_check(self, tad: TAD) -> str | None:
        return tad.text

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        dmg, bits = self._dmg, self._dmg.memo(First).bits
        run = _Run(dmg, new_input(bits))
        for start in self._starts:
            steps = run.parse(start)
            if steps is not None:
                return Parse(True, _forest=_OneTree(TAD(dmg, dmg.nodes[start].name, steps)))
            if run.tries < 0:
                return EarleyEngine(dmg, self._starts).parse(new_input)
        source = new_input(bits)
        for offset in run.offsets[: run.farthest + 1]:
            source.peek(offset)
            source.take(bits)
        wanted = (node for node, bit in bits.items() if bit != END and bit & run.expected)
        return rejection(dmg, source, wanted, bool(run.expected & END))


class _Run:
    """The parsing of one input. `expected` is what was wanted at the `farthest` token."""

    def __init__(self, dmg: DMG, source: Input) -> None:
        self._first = dmg.memo(First)
        self._program = dmg.memo(Program)
        self._source = source
        self.offsets = [0]
        self._masks = [source.peek(0)]
        # Text that is no token has an empty mask, and no parser gets past it.
        while (lexemes := source.take(self._first.bits)) and self._masks[-1]:
            self.offsets.append(lexemes[0].end)
            self._masks.append(source.peek(self.offsets[-1]))
        self._scout = Scout(self._first, self._masks)
        self.tries = _TRIES + _TRIES_PER_TOKEN * len(self._masks)
        self.farthest = 0
        self.expected = 0

    def parse(self, start: int) -> tuple[Step, ...] | None:
        untried: list[_State] = [(self._program.begins[start], 0, None, None)]
        while untried and self.tries >= 0:
            if (steps := self._follow(untried)) is not None:
                return steps
            self.tries -= bool(untried)
        return None

    def _follow(self, untried: list[_State]) -> tuple[Step, ...] | None:
        """Follow the latest untried way to its end, and add the ways that predicates leave open."""
        code, masks = self._program.code, self._masks
        address, position, calls, steps = untried.pop()
        while True:
            op, argument, guard = code[address]
            address += 1
            if guard:
                passes, sure = self._scout.passes(guard, position)
                if not sure:
                    untried.append((argument if passes else address, position, calls, steps))
                if not passes:
                    address = argument
                    self._want(self._first.of(guard.body)[0] & ~masks[position], position)
            elif op is Op.STEP:
                steps = argument, steps
            elif op is Op.CALL:
                calls, address = (address, calls), self._program.begins[argument]
            elif op is Op.JUMP:
                address = argument
            elif op is Op.TEXT:
                ends = self.offsets[position : position + 2]
                steps = self._source.lexeme(*ends) if len(ends) == 2 else "", steps
            elif op is Op.MATCH and argument & masks[position]:
                position += masks[position] != END
            elif op is Op.RETURN and calls:
                address, calls = calls
            elif op is Op.RETURN and masks[position] == END:
                return _in_order(steps)
            else:
                self._want(END if op is Op.RETURN else argument, position)
                return None

    def _want(self, mask: int, position: int) -> None:
        if position > self.farthest:
            self.farthest, self.expected = position, 0
        if position == self.farthest:
            self.expected |= mask


def _in_order(steps: _Steps) -> tuple[Step, ...]:
    found = []
    while steps:
        step, steps = steps
        found.append(step)
    return tuple(reversed(found))
