"""Words that two lists under one choice share, so that the choice has two ways to each."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.keywords import WORD
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.dmg.token_names import names_no_keyword
from grammardb.grammar.codes import Code
from grammardb.grammar.model import Finding, Severity
from grammardb.grammar.render import quote

# Bounds on the work: the lists of one word that are compared, and the choices above one list.
_MOST_LISTS = 40
_MOST_ABOVE = 200


def shared_words(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    nodes, choices = dmg.nodes, _Choices(dmg, derivation)
    held = {i: choices.holders(i) for i, node in enumerate(nodes) if _is_word(node)}
    sizes: dict[int, int] = defaultdict(int)
    for holders in held.values():
        for holder in holders:
            sizes[holder] += 1
    shared = defaultdict(list)
    for word, holders in held.items():
        if len(holders) > 1:
            lists = [h for h in holders if sizes[h] > 1 and choices.is_under_a_choice(h)]
            own = [h for h in holders if sizes[h] > 1 and h not in lists]
            for pair in combinations(sorted((lists + own)[:_MOST_LISTS]) if lists else (), 2):
                shared[pair].append(word)
    for (one, other), words in shared.items():
        if (meeting := choices.lowest_above(one, other)) is None:
            continue
        choice, first, second = nodes[meeting], nodes[one].rule, nodes[other].rule
        listed = ", ".join(_spelled(nodes[word]) for word in words)
        if meeting in (one, other):
            below = second if meeting == one else first
            message = f"'{choice.rule}' lists {listed}, as does '{below}', which it can also be"
        else:
            message = f"'{choice.rule}' can be '{first}' or '{second}', which both list {listed}"
        yield Finding(
            Code.SHARED_WORDS, Severity.NOTE, choice.rule or "", choice.file, choice.line, message
        )


class _Choices:
    """The choices that can be a node and nothing more."""

    def __init__(self, dmg: DMG, derivation: Derivation) -> None:
        self._nodes = dmg.nodes
        self._users = derivation.users
        self._above: dict[int, dict[int, None]] = {}

    def holders(self, index: int) -> list[int]:
        """The choices that have a node as an alternative, itself or under another name."""
        found, pending = [], [index]
        for below in pending:  # it grows as the loop runs
            for user in self._users[below]:
                node = self._nodes[user]
                if node.kind is Kind.OR:
                    found.append(user)
                elif len(node.edges) == 1 and len(pending) < _MOST_LISTS:
                    pending.append(user)
        return found if len(pending) == 1 else list(dict.fromkeys(found))

    def is_under_a_choice(self, index: int) -> bool:
        return len(self._from(index)) > 1

    def lowest_above(self, one: int, other: int) -> int | None:
        """The nearest choice that is or leads to both."""
        first, second = self._from(one), self._from(other)
        return other if other in first else next((i for i in first if i in second), None)

    def _from(self, index: int) -> dict[int, None]:
        """A choice and those above it, the nearest first."""
        if index not in self._above:
            found, queue = {index: None}, [index]
            for below in queue:  # it grows as the loop runs
                if len(queue) > _MOST_ABOVE:
                    break
                queue += (new := [h for h in self.holders(below) if h not in found])
                found.update(dict.fromkeys(new))
            self._above[index] = found
        return self._above[index]


def _is_word(node: Node) -> bool:
    if len(node.spellings) != 1 or not WORD.fullmatch(node.spellings[0]):
        return False
    return not (node.inferred and names_no_keyword(node.spellings[0]))


def _spelled(node: Node) -> str:
    if node.kind is Kind.TERMINAL:
        return quote(node.name)
    return node.name if node.inferred else quote(node.spellings[0])
