"""Matching token definitions against text, with an automaton that is built as the text needs it.

A state is an ordered set of partial derivatives (Antimirov, 1996): what is left of each definition
after the characters so far. So tokens may be recursive, and a count costs nothing until it is used.
A non-greedy loop works as in ANTLR: once its token has matched, it gives up. An exception `A - B`
has an automaton of its own for both sides, and ends where `A` has matched and `B` has not.

A recursive token that is also ambiguous has exponentially many derivatives. Where they crowd, they
become one fork, whose branches share what they begin with, as in a graph-structured stack.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grammardb.analysis.token_automata import Characters, CharacterSets, holds
from grammardb.grammar import charsets
from grammardb.grammar.constraints import Exclusion
from grammardb.grammar.exclusions import Regular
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
    walk,
)
from grammardb.grammar.model import END_OF_INPUT, Token
from grammardb.grammar.regex_parser import expand
from grammardb.utils.digraph import strongly_connected_components

_DONE = 0
_END = ""
# Forks hide that two states are alike, so only a token that once had very many threads gets them.
_CROWD, _EXPLOSION = 8, 64
_FORK = Sequence()
_KEPT, _EXCLUDED = 0, 1


class _Rest(NamedTuple):
    """A continuation: match `expr`, skipping `done` parts or rounds, and then the rest `then`.

    In an exception, `done` is 0 before it has begun, and then a place in `Automaton._within`.
    In a fork, it is a place in `Automaton._forks`.
    """

    expr: Expr
    done: int
    ignore_case: bool
    then: int


class _Thread(NamedTuple):
    definition: int
    rest: int
    reluctant: bool


@dataclass(slots=True)
class _State:
    threads: tuple[_Thread, ...]
    matched: tuple[int, ...]
    moves: dict[str, "_State | None"] = field(default_factory=dict)


class Automaton:
    """A lazily built DFA for token `definitions`, by key. `parts` resolves their references."""

    def __init__(self, definitions: Mapping[int, Token], parts: Mapping[str, Token]) -> None:
        self._definitions = definitions
        self._parts = parts
        self._sets = CharacterSets(parts)
        self._rests = [_Rest(Sequence(), 0, False, _DONE)]
        self._rest_ids: dict[tuple[int, int, bool, int], int] = {}
        self._states: dict[tuple[_Thread, ...], _State] = {}
        self._closures: dict[tuple[_Thread, ...], _State] = {}
        self._ranges: dict[tuple[int, bool], Characters] = {}
        self._options: dict[tuple[int, bool], list[tuple[Expr, bool]]] = {}
        self._bare: dict[int, Sequence] = {}
        self._inner: dict[tuple[int, bool], Automaton] = {}
        self._within: list[tuple[Automaton, _State]] = [(self, _State((), ()))]
        self._places: dict[int, int] = {}
        self._forks: list[frozenset[int]] = []
        self._fork_ids: dict[frozenset[int], int] = {}
        self._forking: dict[int, bool] = {}
        self._start = self._state(
            _Thread(key, self._rest(token.full_body, 0, token.ignore_case, _DONE), False)
            for key, token in definitions.items()
            if token.full_body
        )

    @property
    def empty_matches(self) -> tuple[int, ...]:
        return self._start.matched

    def matches(self, text: str, start: int) -> list[tuple[int, tuple[int, ...]]]:
        """Each end of a match that is not empty, the nearest first, with the keys that match."""
        found: list[tuple[int, tuple[int, ...]]] = []
        state = self._start
        for position in range(start, len(text)):
            character = text[position]
            try:
                following = state.moves[character]
            except KeyError:
                following = state.moves[character] = self._move(state, character)
            if following is None:
                return found
            state = following
            if state.matched:
                found.append((position + 1, state.matched))
        if start < len(text) and (last := self._move(state, _END)) and last.matched:
            found = [match for match in found if match[0] < len(text)]
            found.append((len(text), tuple(sorted({*state.matched, *last.matched}))))
        return found

    def accepts(self, text: str) -> bool:
        """Whether a definition matches the whole of a text, which may be empty."""
        if not text:
            return bool(self.empty_matches)
        return any(end == len(text) for end, _ in self.matches(text, 0)[-1:])

    def begins(self, text: str) -> bool:
        """Whether a match could begin with this text."""
        state: _State | None = self._start
        for character in text:
            if state and character not in state.moves:
                state.moves[character] = self._move(state, character)
            state = state and state.moves[character]
        return state is not None

    def _move(self, state: _State, character: str) -> _State | None:
        threads = []
        for definition, index, reluctant in state.threads:
            expr, done, ignore_case, then = self._rests[index]
            if isinstance(expr, Constrained):
                inner, state_within = self._within[done]
                if (moved := inner._move(state_within, character)) is not None:
                    rests = self._in_exception(self._rests[index], inner, moved)
                    threads += [_Thread(definition, rest, reluctant) for rest in rests]
            elif index != _DONE and self._accepts(expr, done, ignore_case, character):
                more = isinstance(expr, Literal) and done + 1 < len(expr.text)
                rest = self._rest(expr, done + 1, ignore_case, then) if more else then
                threads.append(_Thread(definition, rest, reluctant))
        if not threads:
            return None
        # Most characters do as some other did, and the closure is what takes the time.
        if (kernel := tuple(threads)) not in self._closures:
            self._closures[kernel] = self._state(self._gathered(threads))
        return self._closures[kernel]

    def _gathered(self, threads: list[_Thread]) -> list[_Thread]:
        """One thread for each definition that has a crowd of them, if it may fork."""
        if len(threads) <= _CROWD:
            return threads
        own: dict[int, list[_Thread]] = defaultdict(list)
        for thread in threads:
            own[thread.definition].append(thread)
        for key, crowd in own.items():
            if len(crowd) > _EXPLOSION and key not in self._forking:
                self._forking[key] = _is_recursive_and_greedy(self._definitions[key], self._parts)
            if len(crowd) > _CROWD and self._forking.get(key):
                own[key] = [_Thread(key, self._fork(thread.rest for thread in crowd), False)]
        return [thread for crowd in own.values() for thread in crowd]

    def _fork(self, rests: Iterable[int]) -> int:
        """The rest that goes on as any one of these."""
        found: set[int] = set()
        for index in rests:
            rest = self._rests[index]
            found.update(self._forks[rest.done] if rest.expr is _FORK else (index,))
        if len(found) == 1:
            return found.pop()
        if (branches := frozenset(found)) not in self._fork_ids:
            self._fork_ids[branches] = self._rest(_FORK, len(self._forks), False, _DONE)
            self._forks.append(branches)
        return self._fork_ids[branches]

    def _branches(self, fork: _Rest) -> list[int]:
        """The rests of a fork. Those that differ only in their `then` are one, and fork there."""
        alike: dict[tuple[int, int, bool], list[_Rest]] = defaultdict(list)
        for index in sorted(self._forks[fork.done] - {_DONE}):
            rest = self._rests[index]
            alike[id(rest.expr), rest.done, rest.ignore_case].append(rest)
        return [_DONE] * (_DONE in self._forks[fork.done]) + [
            self._rest(rests[0].expr, done, case, self._fork(rest.then for rest in rests))
            for (_, done, case), rests in alike.items()
        ]

    def _accepts(self, expr: Expr, done: int, ignore_case: bool, character: str) -> bool:
        if isinstance(expr, Ref) or character == _END:
            return isinstance(expr, Ref) and character == _END
        if isinstance(expr, Literal):
            wanted = expr.text[done]
            any_case = ignore_case or expr.ignore_case
            return character == wanted or (any_case and character.lower() == wanted.lower())
        assert isinstance(expr, CharSet | AnyExcept)
        if (key := (id(expr), ignore_case)) not in self._ranges:
            self._ranges[key] = tuple(characters(expr, self._parts, ignore_case))
        return holds(self._ranges[key], character)

    def _state(self, threads: Iterable[_Thread]) -> _State:
        """Build the state that is the ε-closure of these threads, keeping their priority."""
        settled: list[_Thread] = []
        matched: set[int] = set()
        seen: set[_Thread] = set()
        pending: list[tuple[_Thread, tuple[str, ...]]] = [(t, ()) for t in reversed(list(threads))]
        while pending:
            thread, entered = pending.pop()
            if thread in seen or (thread.reluctant and thread.definition in matched):
                continue
            seen.add(thread)
            rest = self._rests[thread.rest]
            if thread.rest == _DONE:
                matched.add(thread.definition)
            if thread.rest == _DONE or (expansions := self._expansions(rest)) is None:
                settled.append(thread)
                continue
            if isinstance(rest.expr, Ref):
                if entered.count(rest.expr.name) > 2:
                    continue  # left recursion, which would unfold for ever
                entered = (*entered, rest.expr.name)
            reluctant = thread.reluctant or (isinstance(rest.expr, Repeat) and not rest.expr.greedy)
            pending += [
                (_Thread(thread.definition, w, reluctant), entered) for w in reversed(expansions)
            ]
        key = tuple(settled)
        if key not in self._states:
            self._states[key] = _State(key, tuple(sorted(matched)))
        return self._states[key]

    def _expansions(self, rest: _Rest) -> list[int] | None:
        """The rests that one ε-move leads to, the preferred first; None if it needs a character."""
        expr, done, case, then = rest
        if expr is _FORK:
            return self._branches(rest)
        match expr:
            case Constrained(constraint=Exclusion(excluded)) if done or expr in self._regular:
                return None if done else self._begin_exception(rest, expr.items, excluded)
            case Constrained(items):
                return [self._rest(self._bare.setdefault(id(expr), Sequence(items)), 0, case, then)]
            case Sequence(items) if done < len(items):
                after = self._rest(expr, done + 1, case, then) if done + 1 < len(items) else then
                return [self._rest(items[done], 0, case, after)]
            case Sequence() | Literal(""):
                return [then]
            case Choice():
                return [self._rest(way, 0, own, then) for way, own in self._merged(expr, case)]
            case Repeat(item, least, most, greedy):
                after = self._rest(expr, done + 1 if most else min(done + 1, least), case, then)
                again = [self._rest(item, 0, case, after)] if done != most else []
                stop = [then] if done >= least else []
                return again + stop if greedy else stop + again
            case Ref(name) if (part := self._parts.get(name)) and part.full_body:
                return [self._rest(part.full_body, 0, part.ignore_case, then)]
            case Pattern():
                try:
                    return [self._rest(expand(expr), 0, case, then)]
                except ValueError:
                    return []
            case Literal() | CharSet() | AnyExcept():
                return None
        return None if expr == Ref(END_OF_INPUT) else []

    @cached_property
    def _regular(self) -> Regular:
        return Regular(self._parts.values())

    def _begin_exception(self, rest: _Rest, kept: tuple[Expr, ...], excluded: Expr) -> list[int]:
        if (key := (id(rest.expr), rest.ignore_case)) not in self._inner:
            sides = {_KEPT: Sequence(kept), _EXCLUDED: excluded}
            tokens = {k: Token("", body, ignore_case=rest.ignore_case) for k, body in sides.items()}
            self._inner[key] = Automaton(tokens, self._parts)
        return self._in_exception(rest, self._inner[key], self._inner[key]._start)

    def _in_exception(self, rest: _Rest, inner: "Automaton", state: _State) -> list[int]:
        """The rests for an exception in this state: to go on within it, and to leave it."""
        if all(thread.definition != _KEPT for thread in state.threads):
            return []
        if id(state) not in self._places:
            self._places[id(state)] = len(self._within)
            self._within.append((inner, state))
        within = self._rest(rest.expr, self._places[id(state)], rest.ignore_case, rest.then)
        return [within, rest.then] if state.matched == (_KEPT,) else [within]

    def _merged(self, choice: Choice, case: bool) -> list[tuple[Expr, bool]]:
        """The alternatives, each with whether it ignores case. Single characters are one set."""
        if (key := (id(choice), case)) not in self._options:
            self._options[key] = [
                (CharSet(way), False) if isinstance(way, tuple) else (way, case)
                for way in self._sets.merged(choice, case)
            ]
        return self._options[key]

    def _rest(self, expr: Expr, done: int, ignore_case: bool, then: int) -> int:
        key = (id(expr), done, ignore_case, then)
        if key not in self._rest_ids:
            self._rest_ids[key] = len(self._rests)
            self._rests.append(_Rest(expr, done, ignore_case, then))
        return self._rest_ids[key]


def _is_recursive_and_greedy(token: Token, parts: Mapping[str, Token]) -> bool:
    """Whether forks suit a token: a regular one has few derivatives, and a fork has no order."""
    uses: dict[str, list[str]] = {}
    pending = [token]
    for user in pending:  # it grows as the loop runs
        if user.name not in uses:
            found = list(walk(user.full_body)) if user.full_body else []
            if any(map(_has_non_greedy_loop, found)):
                return False
            uses[user.name] = [x.name for x in found if isinstance(x, Ref) and x.name in parts]
            pending += (parts[name] for name in uses[user.name])
    return any(
        group[0] in uses[group[0]] or group[1:] for group in strongly_connected_components(uses)
    )


def _has_non_greedy_loop(expr: Expr) -> bool:
    """Whether an expression is such a loop, or a pattern with one."""
    with suppress(ValueError):
        within = walk(expand(expr)) if isinstance(expr, Pattern) else [expr]
        return any(isinstance(part, Repeat) and not part.greedy for part in within)
    return False


def characters(
    expr: CharSet | AnyExcept, parts: Mapping[str, Token], ignore_case: bool = False
) -> charsets.Ranges:
    """The code points that a set matches. An unknown Unicode class matches nothing."""
    pending: list[Expr]
    if isinstance(expr, CharSet):
        negated, pending = expr.negated, [CharSet(expr.ranges, False, expr.classes)]
    else:
        negated, pending = True, list(expr.excluded)
    held: charsets.Ranges = []
    followed = set()
    for item in pending:
        match item:
            case Literal(text) if len(text) == 1:
                held.append((ord(text), ord(text)))
            case CharSet():
                with suppress(ValueError):
                    held += charsets.code_points(item)
            case Ref(name) if name not in followed and (part := parts.get(name)) and part.body:
                followed.add(name)
                pending += alternatives(part.body)
    held = charsets.in_both_cases(held) if ignore_case else charsets.union(held)
    return charsets.complement(held) if negated else held
