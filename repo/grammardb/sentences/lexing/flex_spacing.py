"""Joining lexemes so that a grammar's flex scanner cuts them apart again."""

from collections.abc import Sequence
from functools import lru_cache

from grammardb.grammar.scanning import Condition
from grammardb.sentences.lexing.flex import Flex, FlexScanner

_GAPS = (" ", "", "\n", "\t")
_REMEMBERED = 20_000

Leaf = tuple[int, str]


class FlexSpacer:
    """Joins leaves, trying each gap in the start condition that the scanner is in by then."""

    def __init__(self, flex: Flex) -> None:
        self._flex = flex
        self._gap = lru_cache(_REMEMBERED)(self._first_gap)
        # A scanner that only echoes a blank was not meant to be given one.
        blank = any(flex.matches(" ", 0, flex.first.state))
        self._gaps = _GAPS if blank else ("", *_GAPS)

    def join(self, crone: Sequence[Leaf]) -> tuple[str, bool]:
        """The text, and whether the scanner reads it as these leaves."""
        pieces, condition = [], self._flex.first
        for place, leaf in enumerate(crone):
            gap = ""
            if place + 1 < len(crone):
                gap, condition = self._gap(leaf, crone[place + 1], condition)
            pieces += [leaf[1], gap]
        text = "".join(pieces)
        scanner = FlexScanner(self._flex, text)
        return text, all(_reads(scanner, text, leaf) for leaf in crone)

    def is_read_as(self, leaf: Leaf) -> bool:
        """Whether a text is this 0-node in some start condition.

        A token with a rule of its own has better texts than those that are likelier another's.
        """
        flex, (node, text) = self._flex, leaf
        likeliest = node in flex.with_own_rule
        below = (flex.first.state, None)
        conditions = (flex.first._replace(state=state, below=below) for state in flex.states)
        return any(_reads(FlexScanner(flex, text, c), text, leaf, likeliest) for c in conditions)

    def _first_gap(self, leaf: Leaf, following: Leaf, before: Condition) -> tuple[str, Condition]:
        fallback = None
        for gap in self._gaps:
            text = leaf[1] + gap + following[1]
            scanner = FlexScanner(self._flex, text, before)
            first, after = _reads(scanner, text, leaf), scanner.condition
            if first and _reads(scanner, text, following):
                return gap, after
            if first and not fallback:
                fallback = gap, after
        return fallback or (self._gaps[0], before)


def _reads(scanner: FlexScanner, text: str, leaf: Leaf, likeliest: bool = False) -> bool:
    lexeme = scanner.next()
    if not lexeme or text[lexeme.start : lexeme.end] != leaf[1]:
        return False
    return leaf[0] in (lexeme.nodes[:1] if likeliest else lexeme.nodes)
