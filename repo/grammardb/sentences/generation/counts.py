"""Repetitions with a large upper bound, such as `*998text`, which the DMG spells out as options."""

from collections.abc import Iterator
from typing import NamedTuple

from grammardb.dmg.model import DMG, Construct

MORE, LEAVE = 1, 2
_LONG = 16


class Count(NamedTuple):
    """Nested `options`, the outermost first. Each has one `item` and the next, or is left."""

    item: int
    options: list[int]


def long_counts(dmg: DMG) -> Iterator[Count]:
    """The counts that have many options."""
    rounds = {index: parts for index in dmg.successors if (parts := _round(dmg, index))}
    following = {
        index: inner
        for index, (item, *rest) in rounds.items()
        for inner in rest
        if inner in rounds and rounds[inner][0] == item and dmg.nodes[inner].synthetic
    }
    for first in sorted(following.keys() - following.values()):
        options = [first]
        while options[-1] in following:
            options.append(following[options[-1]])
        if len(options) >= _LONG:
            yield Count(rounds[first][0], options)


def _round(dmg: DMG, index: int) -> list[int]:
    """The one or two parts of what an option may match; none for any other node."""
    nodes, targets = dmg.nodes, dmg.successors[index]
    if nodes[index].construct is not Construct.OPTION:
        return []
    shape = [nodes[target].construct for target in targets]
    parts = dmg.successors[targets[0]]
    return parts if shape == [Construct.ALTERNATIVE, Construct.EMPTY] and len(parts) <= 2 else []
