"""Which tokens match the same text.

The tokens' automata are run side by side, breadth first, so that each text found is a shortest
one. A set of characters is a bit mask over the intervals that the definitions tell apart.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from grammardb.analysis.token_automata import (
    MATCHED,
    Characters,
    CharacterSets,
    Threads,
    TokenAutomaton,
)
from grammardb.grammar.model import Token

T = TypeVar("T")

_MOST_STATES = 100_000
# What examples are spelled with, if there is a choice: the most readable first.
_READABLE = ((97, 122), (48, 57), (65, 90), (33, 126), (32, 32), (10, 10), (161, 0xD7FF))


class Match(NamedTuple):
    """A text that is not empty, and what the tokens make of it.

    Attributes:
        text: The text. It is None if the search was too large, and any of these tokens may tie.
        whole: The tokens that match it, in ascending order.
        begun: The tokens of which it is a match or the beginning of one.
    """

    text: str | None
    whole: tuple[int, ...]
    begun: tuple[int, ...]


class Overlaps:
    """Answers which of some `tokens`, each known by its index, match the same texts.

    `parts` resolves their references. Modes and commands play no part. A token that is not
    `exact` is taken to match more than it does, so an overlap is never missed.
    """

    def __init__(
        self,
        tokens: Sequence[Token],
        parts: Mapping[str, Token] | CharacterSets,
        most_states: int = _MOST_STATES,
    ) -> None:
        self._most_states = most_states
        sets = parts if isinstance(parts, CharacterSets) else CharacterSets(parts)
        self._automata = [TokenAutomaton(token, sets) for token in tokens]
        used = {id(read): read for own in self._automata for read, _ in own.reads.values()}
        spans = {span for read in (*used.values(), _READABLE) for span in read}
        self._bounds = sorted({bound for first, last in spans for bound in (first, last + 1)})
        self._bits = {bound: 1 << place for place, bound in enumerate(self._bounds)}
        self._masks = {key: self._mask(read) for key, read in used.items()}
        self._readable = [self._mask((span,)) for span in _READABLE]
        # The states of the tokens' deterministic automata, which are built as they are needed.
        self._numbers: dict[tuple[int, Threads], int] = {}
        self._states: list[tuple[int, Threads, bool]] = []
        self._moves: dict[int, list[tuple[int, int]]] = {}

    @property
    def size(self) -> int:
        """How many states were built so far."""
        return len(self._states) + sum(len(automaton.reads) for automaton in self._automata)

    def exact(self, token: int) -> bool:
        """Whether a token's texts are known exactly: not so if it is recursive or conditional."""
        return self._automata[token].exact

    def common_text(self, first: int, second: int) -> Match | None:
        """A shortest text that both tokens match, or None if they surely share none."""
        found = self.matches((first, second), lambda begun: len(begun) == 2)
        return next((match for match in found if len(match.whole) == 2), None)

    def own_text(self, token: int, rivals: Iterable[int]) -> Match | None:
        """A shortest text that a token matches and no rival does; None if they surely take all."""
        sure = [rival for rival in rivals if self.exact(rival)]
        found = self.matches((token, *sure), lambda begun: token in begun)
        return next((m for m in found if m.whole == (token,) or m.text is None), None)

    def matches(
        self, tokens: Iterable[int], wanted: Callable[[tuple[int, ...]], bool]
    ) -> Iterator[Match]:
        """Yield each distinct way in which the tokens match a text, the shortest texts first.

        A text is neither given nor extended unless `wanted` holds for the tokens that it begins.
        """
        states = self._states
        start = tuple(self._number(token, self._automata[token].start) for token in sorted(tokens))
        queue, seen, given = [(start, "")], set(), set()
        for state, text in queue:
            if len(queue) > self._most_states:
                rest = tuple(states[own][0] for own in start)
                yield Match(None, rest, rest)
                return
            for mask, targets in _partition(move for own in state for move in self._after(own)):
                if (following := tuple(targets)) in seen:
                    continue
                seen.add(following)
                if not wanted(begun := tuple(states[own][0] for own in following)):
                    continue
                queue.append((following, longer := text + self._example(mask)))
                whole = tuple(states[own][0] for own in following if states[own][2])
                if whole and (whole, begun) not in given:
                    given.add((whole, begun))
                    yield Match(longer, whole, begun)

    def _after(self, state: int) -> list[tuple[int, int]]:
        """The moves of one token's deterministic automaton, as characters and the next state."""
        if state not in self._moves:
            token, threads, _ = self._states[state]
            automaton = self._automata[token]
            reads = ((automaton.reads[at], lazy) for at, lazy in threads if at != MATCHED)
            steps = ((self._masks[id(read)], (then, lazy)) for (read, then), lazy in reads)
            self._moves[state] = [
                (mask, self._number(token, automaton.closure(targets)))
                for mask, targets in _partition(steps)
            ]
        return self._moves[state]

    def _number(self, token: int, threads: Threads) -> int:
        if (token, threads) not in self._numbers:
            self._numbers[token, threads] = len(self._states)
            self._states.append((token, threads, any(at == MATCHED for at, _ in threads)))
        return self._numbers[token, threads]

    def _mask(self, characters: Characters) -> int:
        return sum(self._bits[last + 1] - self._bits[first] for first, last in characters)

    def _example(self, mask: int) -> str:
        mask = next((mask & readable for readable in self._readable if mask & readable), mask)
        return chr(self._bounds[(mask & -mask).bit_length() - 1])


def _partition(moves: Iterable[tuple[int, T]]) -> list[tuple[int, list[T]]]:
    """Split overlapping sets of characters into disjoint ones, each with its targets in order."""
    blocks: list[tuple[int, list[T]]] = []
    for mask, target in moves:
        for place in range(len(blocks)):
            held, targets = blocks[place]
            if not (shared := held & mask):
                continue
            if shared == held:
                targets.append(target)
            else:
                blocks[place] = (held ^ shared, targets)
                blocks.append((shared, [*targets, target]))
            if not (mask := mask ^ shared):
                break
        if mask:
            blocks.append((mask, [target]))
    return blocks
