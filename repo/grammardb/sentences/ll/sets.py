"""The FIRST and FOLLOW sets of a DMG's nodes, as masks of bits.

Each is a union over a relation between nodes, found in one pass over its strongly connected
components (DeRemer and Pennello, 1982).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import compress

from grammardb.analysis.definitions import symbol_text
from grammardb.analysis.derivation import Derivation
from grammardb.dmg.model import DMG, Kind
from grammardb.grammar.model import END_OF_INPUT
from grammardb.sentences.lexing.lexer import is_end
from grammardb.utils import digraph

_OTHER_END = "$end"
_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")


@dataclass(frozen=True)
class RuleSets:
    """The tokens that can begin a rule, and those that can come after it.

    Attributes:
        rule: The rule's name.
        nullable: Whether it derives the empty string.
        first: Its FIRST set, sorted. The empty string is not listed.
        follow: Its FOLLOW set, sorted. `EOF` is the end of the input.
    """

    rule: str
    nullable: bool
    first: tuple[str, ...]
    follow: tuple[str, ...]


def first_sets(dmg: DMG, rule: str | None = None) -> list[RuleSets]:
    """Compute the FIRST and FOLLOW sets of the author's rules.

    Every rule counts as written, even if it is unreachable or unproductive. Precedence and
    lookaheads are not applied.

    Args:
        dmg: The grammar.
        rule: The one rule to list. By default, every rule.

    Returns:
        The sets of each rule, in the grammar's order.

    Raises:
        NotFoundError: `rule` does not exist.
    """
    indexes, sets = chosen_rules(dmg, rule), dmg.memo(Sets)
    return [
        RuleSets(
            dmg.nodes[i].name,
            i in sets.nullable,
            sets.names(sets.first[i]),
            sets.names(sets.follow[i]),
        )
        for i in indexes
    ]


def chosen_rules(dmg: DMG, rule: str | None) -> list[int]:
    return list(dmg.rules.values()) if rule is None else [dmg.find_rule(rule)]


class Sets:
    """FIRST and FOLLOW of every node, and the relations that they come from.

    Attributes:
        bits: The bit of each 0-node. Bits are in the order of the tokens' names.
        end: The bit of the end of the input.
        begins_with: For each node, the targets that it can begin with.
        is_last_of: For each node, the users that it can end.
        next_to: For each node, the tokens that come after it within one of its users.
    """

    def __init__(self, dmg: DMG) -> None:
        self.derivation = Derivation(dmg)
        self.nullable = self.derivation.nullable
        leaves = {index: node for index, node in enumerate(dmg.nodes) if not node.rule}
        texts = {index: symbol_text(node) for index, node in leaves.items() if not is_end(node)}
        end = _OTHER_END if END_OF_INPUT in texts.values() else END_OF_INPUT
        self._tokens = sorted({end, *texts.values()})
        places = {text: place for place, text in enumerate(self._tokens)}
        self.end = 1 << places[end]
        self.bits = {index: 1 << places[texts.get(index, end)] for index in leaves}
        self._names: dict[int, tuple[str, ...]] = {}

        self.begins_with = {
            index: list(self.leading(targets)) if dmg.nodes[index].kind is Kind.AND else targets
            for index, targets in dmg.successors.items()
        }
        self.first = digraph.union_of_reachable(self.begins_with, self.bits)

        self.is_last_of: dict[int, list[int]] = {index: [] for index in dmg.successors}
        self.next_to = dict.fromkeys(dmg.successors, 0) | dict.fromkeys(dmg.starts, self.end)
        for index, targets in dmg.successors.items():
            self._relate(index, targets, dmg.nodes[index].kind is Kind.AND)
        self.follow = digraph.union_of_reachable(self.is_last_of, self.next_to)

    def leading(self, sequence: Iterable[int]) -> Iterator[int]:
        """The nodes up to and including the first that is not nullable."""
        for index in sequence:
            yield index
            if index not in self.nullable:
                break

    def names(self, mask: int) -> tuple[str, ...]:
        """The sorted names of the tokens in a mask."""
        if mask not in self._names:
            digits = f"{mask:b}"[::-1].encode().translate(_DIGIT_VALUES)
            self._names[mask] = tuple(compress(self._tokens, digits))
        return self._names[mask]

    def _relate(self, user: int, targets: list[int], in_sequence: bool) -> None:
        rest, is_last = 0, True
        for target in reversed(targets):
            if target not in self.bits:  # nothing asks what follows a token
                self.next_to[target] |= rest
                if is_last:
                    self.is_last_of[target].append(user)
            if in_sequence and target in self.nullable:
                rest |= self.first[target]
            elif in_sequence:
                rest, is_last = self.first[target], False


def single_bits(mask: int) -> Iterator[int]:
    """Each bit of a mask, the lowest first.

    >>> list(single_bits(0b1010))
    [2, 8]
    """
    while mask:
        yield (bit := mask & -mask)
        mask ^= bit
