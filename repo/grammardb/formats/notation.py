"""What a notation's module offers, and helpers that its reader may share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from grammardb.expressions import choice
from grammardb.formats.source import Source
from grammardb.model import Grammar, Rule


@dataclass(frozen=True)
class Notation:
    """A reader, and how to tell its files.

    `evidence` counts the signs of the notation in a text, about one for each rule; of the
    notations that a file may be in, the one with most reads it.
    """

    name: str
    extensions: tuple[str, ...]
    evidence: Callable[[str], float]
    read: Callable[[Source], Grammar]


def merged(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    """One rule for each name, with the alternatives of all the rules of that name."""
    by_name: dict[str, list[Rule]] = {}
    for rule in rules:
        by_name.setdefault(rule.name, []).append(rule)
    return tuple(
        replace(same[0], body=choice((rule.body for rule in same), same[0].body.line))
        for same in by_name.values()
    )
