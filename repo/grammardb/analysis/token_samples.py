"""Quick facts about tokens, which spare most of them an automaton: a text, and how all begin."""

import os
from typing import NamedTuple

from grammardb.analysis.token_automata import CharacterSets, TokenAutomaton
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Expr,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
)
from grammardb.grammar.model import Token
from grammardb.grammar.regex_parser import expand

_DEEPEST = 100
_LONGEST = 200
_ASCII = 128


class Sample(NamedTuple):
    """What is quickly known of the texts that an expression matches.

    Attributes:
        text: One that it is likely to match, or None.
        prefix: What all of them begin with, in lower case.
        whole: All of them are that prefix, in some case.
        firsts: A mask of the ASCII characters that they may begin with, in lower case.
        may_be_empty: One of them may be empty.
    """

    text: str | None
    prefix: str = ""
    whole: bool = False
    firsts: int = -1
    may_be_empty: bool = False


_UNKNOWN = Sample(None, may_be_empty=True)
_UPPER = ((1 << 26) - 1) << ord("A")


class Samples:
    """The samples of tokens, whose references `sets.parts` resolves.

    Attributes:
        sets: The sets of characters that were worked out so far.
        work: How many texts were tried and states of automata built, for callers with a budget.
    """

    def __init__(self, sets: CharacterSets) -> None:
        self._parts = sets.parts
        self.sets = sets
        self.work = 0
        self._samples: dict[str, Sample] = {}
        self._automata: dict[str, TokenAutomaton] = {}

    def of(self, token: Token, depth: int = 0) -> Sample:
        if (known := self._samples.get(token.name)) is None:
            self._samples[token.name] = known = _UNKNOWN  # what a recursive token finds of itself
            if token.body is not None:
                self._samples[token.name] = known = self._of(token.body, depth)
        return known

    def surely_matches(self, token: Token, text: str) -> bool:
        """Whether a token matches all of a text, whatever its predicates say."""
        self.work += 1
        if text and text[0].isascii() and not self.of(token).firsts >> ord(text[0].lower()) & 1:
            return False
        if token.name not in self._automata:
            self._automata[token.name] = TokenAutomaton(token, self.sets)
            self.work += len(self._automata[token.name].reads)
        automaton = self._automata[token.name]
        return automaton.exact and automaton.accepts(text)

    def _of(self, expr: Expr, depth: int) -> Sample:
        if isinstance(expr, Literal):
            lower = expr.text.lower()
            first = 1 << ord(lower[0]) if lower[:1].isascii() and lower else 0
            return Sample(expr.text, lower, True, first, not lower)
        if depth > _DEEPEST:
            return _UNKNOWN
        if isinstance(expr, Ref):
            return (
                self.of(self._parts[expr.name], depth + 1) if expr.name in self._parts else _UNKNOWN
            )
        match expr:
            case Sequence(items):
                return _joined([self._of(item, depth + 1) for item in items])
            case Choice(options):
                return _either([self._of(option, depth + 1) for option in options])
            case Repeat(item, least, most):
                one = self._of(item, depth + 1)
                # Two rounds give a text that fewer other tokens match than one does.
                rounds = min(max(least, 2), most or _LONGEST)
                text = one.text * rounds if one.text and len(one.text) * rounds < _LONGEST else None
                text = text or (None if least else "")
                return Sample(
                    text,
                    one.prefix if least else "",
                    False,
                    one.firsts,
                    one.may_be_empty or not least,
                )
            case CharSet(ranges, False, ()):
                return _of_characters(ranges)
            case CharSet(classes=()) | AnyExcept() if (
                held := self.sets.of(expr, False)
            ) is not None:
                return _of_characters(held)
            case CharSet():
                return Sample("a")  # listing a Unicode class is slow
            case Pattern():
                try:
                    return self._of(expand(expr), depth + 1)
                except ValueError:
                    pass
        return _UNKNOWN


def _joined(parts: list[Sample]) -> Sample:
    text: str | None = ""
    prefix, whole, firsts, may_be_empty = "", True, 0, True
    for part in parts:
        text = (
            None if text is None or part.text is None or len(text) > _LONGEST else text + part.text
        )
        if whole:
            prefix, whole = prefix + part.prefix, part.whole and len(prefix) < _LONGEST
        if may_be_empty:
            firsts, may_be_empty = firsts | part.firsts, part.may_be_empty
    return Sample(text, prefix, whole, firsts, may_be_empty)


def _either(options: list[Sample]) -> Sample:
    prefixes, firsts = {option.prefix for option in options}, 0
    for option in options:
        firsts |= option.firsts
    return Sample(
        max((option.text for option in options if option.text is not None), key=len, default=None),
        os.path.commonprefix(list(prefixes)),  # noqa: RUF071
        len(prefixes) == 1 and all(option.whole for option in options),
        firsts,
        any(option.may_be_empty for option in options),
    )


def _of_characters(ranges: tuple[tuple[int, int], ...]) -> Sample:
    if not ranges:
        return _UNKNOWN
    firsts = ascii_mask(ranges)
    text = chr(ranges[-1][1])
    few = len(ranges) <= 2 and all(first == last for first, last in ranges)
    whole = few and chr(ranges[0][0]).lower() == text.lower()
    return Sample(text, text.lower() if whole else "", whole, firsts | (firsts & _UPPER) << 32)


def ascii_mask(ranges: tuple[tuple[int, int], ...]) -> int:
    """The ASCII characters of some ranges, as bits."""
    mask = 0
    for first, last in ranges:
        if first < _ASCII:
            mask |= (2 << min(last, _ASCII - 1)) - (1 << first)
    return mask
