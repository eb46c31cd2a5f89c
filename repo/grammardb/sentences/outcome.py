"""The result of parsing, whichever algorithm found it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Protocol

from grammardb.analysis.definitions import symbol_text
from grammardb.dmg.model import DMG, Node
from grammardb.grammar.expressions import AnyExcept, Literal
from grammardb.grammar.render import quote
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.tad import TAD

_THE_END = "the end of the input"
_LONGEST_QUOTE = 40


class Trees(Protocol):
    """The parse trees of one input."""

    def count(self) -> int | float:
        """Count them; see `Parse.trees`."""

    def trees(self) -> Iterator[TAD]:
        """Yield each once, beginning with the one that the notation's own parser would build."""


@dataclass(frozen=True)
class Parse:
    """The result of parsing one input.

    Attributes:
        accepted: Whether the input is a sentence. The other attributes describe a rejection.
        line: The line of the error, from 1.
        column: The column of the error, from 1.
        found: What the input has there, and which token that is if it spells an expected one.
        expected: The terminals that could have come there.
    """

    accepted: bool
    line: int | None = None
    column: int | None = None
    found: str | None = None
    expected: tuple[str, ...] = ()
    _forest: Trees | None = field(default=None, repr=False, compare=False)

    @cached_property
    def trees(self) -> int | float:
        """The number of trees: exact below 10¹⁰⁰⁰, and `math.inf` if a symbol derives itself."""
        return self._forest.count() if self._forest else 0

    def tads(self, limit: int = 1) -> list[TAD]:
        """Build parse trees of the input.

        Args:
            limit: The most trees to build.

        Returns:
            Distinct trees; none if the input was rejected.
        """
        return list(islice(self._forest.trees(), limit)) if self._forest else []


def rejection(dmg: DMG, source: Input, terminals: Iterable[int | Node], may_end: bool) -> Parse:
    """Describe a syntax error at the last lexeme of `source`, given what could have come there."""
    line, column, text = source.last_lexeme()
    wanted = [dmg.nodes[t] if isinstance(t, int) else t for t in terminals]
    expected = sorted(set(map(symbol_text, wanted)))
    if may_end:
        expected.append(_THE_END)
    found = _THE_END if text is None else quote(text[:_LONGEST_QUOTE])
    if text is not None and any(_spells(node, text) for node in wanted):
        read = [dmg.nodes[index] for index in source.last_nodes() if index < len(dmg.nodes)]
        found += f" ({_read_as(read, wanted)})"
    return Parse(False, line, column, found, tuple(expected))


def _spells(node: Node, text: str) -> bool:
    if isinstance(node.definition, Literal) and not node.definition.ignore_case:
        return node.definition.text == text
    return text.casefold() in node.spellings and not node.inferred


def _read_as(read: list[Node], wanted: list[Node]) -> str:
    """Why a text that spells an expected terminal was not taken for it."""
    named = [node for node in read if node.token or not isinstance(node.definition, AnyExcept)]
    if not named:
        return "read as no token that the rules use"
    if any(node in wanted for node in named):
        return "which a lookahead or another condition rules out here"
    return f"read as the token {named[0].token or symbol_text(named[0])}"
