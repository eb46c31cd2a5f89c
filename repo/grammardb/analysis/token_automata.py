"""Token definitions as finite automata over sets of characters.

What a finite automaton cannot say, such as recursion or a predicate, is replaced by something that
matches more. Such an automaton is not `exact`.
"""

import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache
from itertools import groupby

from grammardb.dmg.model import DMG
from grammardb.grammar import charsets
from grammardb.grammar.constraints import Exclusion, Lookahead, Predicate
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Constrained,
    Expr,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    alternatives,
)
from grammardb.grammar.model import END_OF_INPUT, Token
from grammardb.grammar.regex_parser import expand

Characters = tuple[tuple[int, int], ...]
# The states that an automaton is in, the preferred first, each with whether it has passed a
# non-greedy loop.
Threads = tuple[tuple[int, bool], ...]

MATCHED = 0
_ANY: Characters = ((0, sys.maxunicode),)
_MOST_STATES = 20_000
_MOST_ROUNDS = 256
_DEEPEST = 200
_ASSERTION = re.compile(r"\(\?<?[=!]|\\[bBAZz]|(?<![\[\\])\^|(?<!\\)\$")


def holds(characters: Characters, character: str) -> bool:
    place = bisect_right(characters, (ord(character), sys.maxunicode))
    return place > 0 and ord(character) <= characters[place - 1][1]


@lru_cache(maxsize=4096)
def _one_character(character: str, ignore_case: bool, any_case: bool) -> Characters:
    held = [(ord(character), ord(character))]
    held = charsets.in_both_cases(held) if ignore_case else held
    return tuple(charsets.in_both_cases(held) if any_case else held)


def character_sets(dmg: DMG) -> "CharacterSets":
    """The sets of a grammar's tokens, in the form that `DMG.memo` takes."""
    return CharacterSets({token.name: token for token in dmg.grammar.tokens})


class CharacterSets:
    """Works out the sets of characters in a lexer's definitions, each only once."""

    def __init__(self, parts: Mapping[str, Token]) -> None:
        self.parts = parts
        # By identity, as hashing a large set is slow. The entry keeps the expression alive.
        self._known: dict[tuple[int, bool], tuple[Expr, Characters | None]] = {}
        self._merged: dict[tuple[int, bool], tuple[Choice, list[Expr | Characters]]] = {}

    def of(self, expr: Expr, any_case: bool) -> Characters | None:
        """The characters that an expression matches; None if it is not known to match just one."""
        if isinstance(expr, Literal):
            text = expr.text
            return _one_character(text, expr.ignore_case, any_case) if len(text) == 1 else None
        key = id(expr), any_case
        if key not in self._known:
            self._known[key] = expr, self._worked_out(expr, any_case)
        return self._known[key][1]

    def merged(self, choice: Choice, any_case: bool, depth: int = 0) -> list[Expr | Characters]:
        """The alternatives, with one set for each run of those that match one character.

        A lexer may list the letters of Unicode in a thousand alternatives.
        """
        key = id(choice), any_case
        if key not in self._merged:
            self._merged[key] = choice, list(choice.alternatives)  # what recursion finds
            ways: list[Expr | Characters] = []
            pairs = ((x, self._single(x, any_case, depth + 1)) for x in choice.alternatives)
            for are_others, run in groupby(pairs, lambda pair: pair[1] is None):
                if are_others:
                    ways += (option for option, _ in run)
                else:
                    ways.append(tuple(charsets.union(s for _, held in run for s in held or ())))
            self._merged[key] = choice, ways
        return self._merged[key][1]

    def _single(self, expr: Expr, any_case: bool, depth: int) -> Characters | None:
        """As `of`, but minding the conditions and the case of the tokens that it names."""
        match expr:
            case Literal() | CharSet() | AnyExcept():
                return self.of(expr, any_case)
            case Ref(name) if (
                depth < _DEEPEST and (part := self.parts.get(name)) and part.full_body
            ):
                return self._single(part.full_body, part.ignore_case, depth + 1)
            case Choice() if depth < _DEEPEST:
                first, *others = self.merged(expr, any_case, depth)
                return first if isinstance(first, tuple) and not others else None
        return None

    def _worked_out(self, expr: Expr, any_case: bool) -> Characters | None:
        if isinstance(expr, CharSet) and not (expr.negated or expr.classes):
            return tuple((charsets.in_both_cases if any_case else charsets.union)(expr.ranges))
        negated = isinstance(expr, AnyExcept) or (isinstance(expr, CharSet) and expr.negated)
        pending = list(expr.excluded if isinstance(expr, AnyExcept) else [expr])
        held: charsets.Ranges = []
        followed = set()
        for item in pending:
            match item:
                case Literal(text, ignore_case) if len(text) == 1:
                    own = [(ord(text), ord(text))]
                    held += charsets.in_both_cases(own) if ignore_case else own
                case CharSet(ranges, inverse, classes):
                    try:
                        held += charsets.code_points(
                            CharSet(ranges, inverse and item is not expr, classes)
                        )
                    except ValueError:
                        return None
                case Ref(name) if (part := self.parts.get(name)) and part.body:
                    pending += () if name in followed else alternatives(part.body)
                    followed.add(name)
                case _:
                    return None
        held = charsets.in_both_cases(held) if any_case else charsets.union(held)
        return tuple(charsets.complement(held) if negated else held)


class TokenAutomaton:
    """Thompson's automaton for one token.

    Attributes:
        exact: It matches the token's texts and no others.
        reads: For each state that consumes a character, which it takes and the next state.
    """

    def __init__(self, token: Token, sets: CharacterSets) -> None:
        self.exact = True
        self.reads: dict[int, tuple[Characters, int]] = {}
        self._sets = sets
        self._forks: list[list[int]] = [[]]
        self._reluctant: set[int] = set()
        self._moves: dict[tuple[Threads, str], Threads] = {}
        self._entered = [token.name]
        body = token.full_body
        self._start = self._built(body, token.ignore_case, MATCHED, 0) if body else self._state()

    @property
    def is_greedy(self) -> bool:
        """Whether it has no loop that stops as early as it can."""
        return not self._reluctant

    @cached_property
    def start(self) -> Threads:
        return self.closure([(self._start, False)])

    def accepts(self, text: str) -> bool:
        """Whether it matches all of a text."""
        threads = self.start
        for character in text:
            if (following := self._moves.get((threads, character))) is None:
                reads = ((*self.reads[at], lazy) for at, lazy in threads if at != MATCHED)
                taken = ((then, lazy) for read, then, lazy in reads if holds(read, character))
                following = self._moves[threads, character] = self.closure(taken)
            if not (threads := following):
                return False
        return any(at == MATCHED for at, _ in threads)

    def closure(self, threads: Iterable[tuple[int, bool]]) -> Threads:
        """Follow the ε-moves. As in ANTLR, a non-greedy loop gives up once its token matches."""
        settled, seen, matched = [], set(), False
        pending = list(threads)[::-1]
        while pending:
            state, reluctant = thread = pending.pop()
            if thread in seen or (reluctant and matched):
                continue
            seen.add(thread)
            matched = matched or state == MATCHED
            if state == MATCHED or state in self.reads:
                settled.append(thread)
            reluctant = reluctant or (self.exact and state in self._reluctant)
            for target in reversed(self._forks[state]):
                pending.append((target, reluctant))
        return tuple(settled if self._reluctant else sorted(settled))

    def _built(self, expr: Expr, any_case: bool, then: int, depth: int) -> int:
        """The state from which an expression is matched, and which then leads to `then`."""
        if len(self._forks) > _MOST_STATES or depth > _DEEPEST:
            return self._anything(then)

        def part(inner: Expr, after: int) -> int:
            return self._built(inner, any_case, after, depth + 1)

        match expr:
            case Literal(text, ignore_case):
                for character in reversed(text):
                    then = self._read(_one_character(character, ignore_case, any_case), then)
                return then
            case CharSet() | AnyExcept():
                return self._reading(expr, any_case, then)
            case Sequence(items):
                if isinstance(expr, Constrained):
                    self.exact &= not isinstance(expr.constraint, Lookahead | Exclusion | Predicate)
                for item in reversed(items):
                    then = part(item, then)
                return then
            case Choice():
                ways = self._sets.merged(expr, any_case)
                return self._state(
                    *(self._read(w, then) if isinstance(w, tuple) else part(w, then) for w in ways)
                )
            case Repeat():
                return self._repeated(expr, part, then)
            case Pattern(regex):
                self.exact &= not _ASSERTION.search(regex)
                try:
                    return part(expand(expr), then)
                except ValueError:
                    return self._anything(then)
            case Ref(name) if name not in self._entered:
                if (token := self._sets.parts.get(name)) and token.full_body:
                    self._entered.append(name)
                    first = self._built(token.full_body, token.ignore_case, then, depth + 1)
                    self._entered.pop()
                    return first
                if name == END_OF_INPUT:
                    self.exact = False
                    return then
        return self._anything(then)

    def _repeated(self, expr: Repeat, part: Callable[[Expr, int], int], then: int) -> int:
        least, most = expr.least, expr.most
        if max(least, most or 0) > _MOST_ROUNDS:
            least, most, self.exact = min(least, _MOST_ROUNDS), None, False
        first = then
        for _ in range(1 if most is None else most - least):
            fork = self._state()
            again = part(expr.item, fork if most is None else first)
            self._forks[fork] += [again, then] if expr.greedy else [then, again]
            if not expr.greedy:
                self._reluctant.add(fork)
            first = fork
        for _ in range(least):
            first = part(expr.item, first)
        return first

    def _reading(self, expr: Expr, any_case: bool, then: int) -> int:
        characters = self._sets.of(expr, any_case)
        self.exact &= characters is not None
        return self._read(_ANY if characters is None else characters, then)

    def _read(self, characters: Characters, then: int) -> int:
        state = self._state()
        self.reads[state] = (characters, then)
        return state

    def _anything(self, then: int) -> int:
        self.exact = False
        reading = self._state()
        loop = self._state(reading, then)
        self.reads[reading] = (_ANY, loop)
        return loop

    def _state(self, *targets: int) -> int:
        self._forks.append(list(targets))
        return len(self._forks) - 1
