"""Expanding a plan into the steps of a tree, within a budget of tokens."""

from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache, partial
from random import Random
from typing import NamedTuple

from grammardb.dmg.model import DMG, Construct, Kind
from grammardb.sentences.generation.lexemes import Lexemes
from grammardb.sentences.generation.sizes import END, PHANTOM, Plan, Sizes, tokens
from grammardb.sentences.tad import Step, open_nodes

# Choices that add no token, such as S → S S where S can be empty, must end too.
_DECISIONS_PER_TOKEN = 40
# Now and then tokens are held back, or the first part of a sentence would spend them all.
_HOLDING_BACK = 0.1

Edge = tuple[int, int]


class _Choices(NamedTuple):
    """The edges of an OR-node, from 1, in the order of the tokens that they add."""

    extras: list[int]
    positions: list[int]


class Expander:
    """Expands plans into steps. `slack` is the number of tokens allowed beyond the minimum."""

    def __init__(self, dmg: DMG, sizes: Sizes, lexemes: Lexemes, rng: Random) -> None:
        self._dmg = dmg
        self._sizes = sizes
        self._lexemes = lexemes
        self._rng = rng
        self._ors = {index for index, node in enumerate(dmg.nodes) if node.kind is Kind.OR}
        self._choices = lru_cache(None)(self._usable_choices)
        self._open = lru_cache(None)(partial(open_nodes, dmg))

    def smallest(self, plan: Plan) -> list[Step]:
        """Expand a plan with the cheapest edge at every OR-node."""
        return self._guided(plan, self._sizes.best.__getitem__)

    def random(self, plan: Plan, slack: int) -> tuple[list[Step], int]:
        """Expand a plan at random, and return the steps and the unused slack."""
        uniform, ors, successors = self._rng.random, self._ors, self._dmg.successors
        steps: list[Step] = []
        most_steps, pending = len(plan) + _DECISIONS_PER_TOKEN * (slack + 1), self._stack(plan)
        while pending:
            index = pending.pop()
            if isinstance(index, tuple):
                steps += index
            elif index in ors:
                extras, positions = self._choices(index, not pending)
                choice = int(uniform() * bisect_right(extras, slack))
                if len(steps) > most_steps:
                    choice = positions.index(self._sizes.best[index])
                slack -= extras[choice]
                if pending and uniform() < _HOLDING_BACK:
                    held = int(uniform() * slack)
                    slack -= held
                    pending.append(~held)  # negative, to tell it from a node
                steps.append(positions[choice])
                pending += self._open(successors[index][positions[choice] - 1])
            elif index < 0:
                slack += ~index
            else:
                steps.append(self._lexemes.any(index))
        return steps, slack

    def covering(self, plan: Plan, slack: int, wanted: set[Edge]) -> list[Step]:
        """Expand a plan, preferring `wanted` edges and repeating a loop while that takes more."""
        taken: set[Edge] = set()
        taken_before: dict[int, int] = {}

        def decide(index: int) -> int:
            nonlocal slack
            fruitful = taken_before.pop(index, len(taken)) < len(taken)
            again = fruitful and self._dmg.nodes[index].construct is Construct.LOOP
            extras, positions = self._choices(index, False)
            for extra, position in zip(extras[::-1], positions[::-1], strict=True):
                edge = (index, position)
                new = edge in wanted and edge not in taken
                if extra <= slack and (new or (again and position == 1)):
                    slack -= extra
                    taken.add(edge)
                    taken_before[index] = len(taken)
                    return position
            return self._sizes.best[index]

        return self._guided(plan, decide)

    def _guided(self, plan: Plan, decide: Callable[[int], int]) -> list[Step]:
        steps: list[Step] = []
        pending = self._stack(plan)
        while pending:
            index = pending.pop()
            if isinstance(index, tuple):
                steps += index
            elif index in self._ors:
                steps.append(position := decide(index))
                pending += self._open(self._dmg.successors[index][position - 1])
            else:
                steps.append(self._lexemes.plain(index))
        return steps

    def _stack(self, plan: Plan) -> Plan:
        stack: Plan = []
        for item in reversed(plan):
            stack += [item] if isinstance(item, tuple) else self._open(item)
        return stack

    def _usable_choices(self, index: int, last: bool) -> _Choices:
        """The edges that need no phantom token and, unless the node is `last`, no end of input."""
        costs, limit = self._sizes.costs, PHANTOM if last else END
        usable = sorted(
            (tokens(costs[target]) - tokens(costs[index]), position)
            for position, target in enumerate(self._dmg.successors[index], 1)
            if target in costs and costs[target] // limit <= costs[index] // limit
        )
        return _Choices([extra for extra, _ in usable], [position for _, position in usable])
