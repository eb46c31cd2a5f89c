"""The words that a token stands for, however its author spelled them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from grammardb.grammar.expressions import (
    EMPTY,
    CharSet,
    Choice,
    Expr,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    references,
)
from grammardb.grammar.model import Token

Words = frozenset[str]

# A product of more spellings than this is a class of lexemes, not a keyword. An author's
# explicit list may be longer.
_MOST_IN_PRODUCT = 16
_MOST_IN_LIST = 2000
_LONGEST = 200
_GAP = " "
_GAPS = re.compile("  +")


class Speller:
    """Works out the case-folded texts of definitions that match only a few."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self._bodies = {token.name: token.body for token in tokens if token.body is not None}
        self._known: dict[str, Words | None] = {}

    def spellings(self, body: Expr) -> list[str]:
        """All the texts of `body` if they are few, or else the words among its alternatives."""
        words = self._words(body)
        if words is None:
            options = alternatives(_expanded(body))
            listed = (word for option in options for word in self._words(option) or ())
            words = frozenset(word for word in listed if len(word) > 1 and word.isidentifier())
        tidy = {_GAPS.sub(_GAP, word.strip()) for word in words}
        return sorted(tidy - {""})

    def _learn(self, token: str) -> None:
        """Work out the words of a token, after those of its parts."""
        pending = [token]
        while pending:
            name = pending[-1]
            body = self._bodies.get(name, EMPTY)
            if name not in self._known:
                self._known[name] = None  # what a recursive token finds of itself
                pending += [part for part in references(body) if part not in self._known]
            elif pending.pop() in self._bodies:
                self._known[name] = self._words(body)

    def _words(self, expr: Expr) -> Words | None:
        if isinstance(expr, Ref):
            if expr.name not in self._known:
                self._learn(expr.name)
            return self._known[expr.name]
        if isinstance(expr, Literal):
            return frozenset([_GAP if expr.text.isspace() else expr.text.casefold()])
        match expr:
            case CharSet():
                return _characters(expr)
            case Pattern():
                return None if (inner := _expanded(expr)) is expr else self._words(inner)
            case Sequence(items):
                return self._product(items)
            case Choice(options):
                return self._union(options)
            case Repeat(item, least, most):
                words = self._words(item)
                if words is not None and not "".join(words).strip():
                    return frozenset([_GAP])
                if words is not None and (least, most) == (0, 1):
                    return words | {""}
        return None

    def _product(self, items: Iterable[Expr]) -> Words | None:
        words = {""}
        for item in items:
            endings = self._words(item)
            if endings is None or len(words) * len(endings) > _MOST_IN_PRODUCT:
                return None
            words = {word + ending for word in words for ending in endings}
            if words and max(map(len, words)) > _LONGEST:
                return None
        return frozenset(words)

    def _union(self, options: Iterable[Expr]) -> Words | None:
        words: set[str] = set()
        for option in options:
            if (own := self._words(option)) is None:
                return None
            words |= own
        return frozenset(words) if len(words) <= _MOST_IN_LIST else None


def _expanded(expr: Expr) -> Expr:
    if not isinstance(expr, Pattern):
        return expr
    try:
        # With ASCII's classes, the `\s+` between two words is known for a gap.
        from grammardb.grammar.regex_parser import expand

        return expand(replace(expr, flags=expr.flags + "a"))
    except ValueError:
        return expr


def _characters(chars: CharSet) -> Words | None:
    """The texts of a set that is one letter in either case, a few marks, or white space."""
    if chars.negated or chars.classes or sum(hi - lo + 1 for lo, hi in chars.ranges) > 8:
        return None
    text = "".join(chr(code) for lo, hi in chars.ranges for code in range(lo, hi + 1))
    if text.isspace():
        return frozenset([_GAP])
    folded = frozenset(character.casefold() for character in text)
    most = 1 if any(character.isalnum() for character in text) else 4
    return folded if text.isprintable() and len(folded) <= most else None
