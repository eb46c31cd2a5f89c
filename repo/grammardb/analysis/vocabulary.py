"""The keywords that belong to a part of a grammar, and those that are typical of it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from typing import Any

from grammardb.analysis.keywords import WORD, Keywords
from grammardb.analysis.lists import name_edges
from grammardb.dmg.model import DMG

_MOST_TYPICAL = 8
_WEIGHT_AT_THE_HEAD = 3

# A rule's keywords, as rule_keywords.cypher returns them.
Row = dict[str, Any]
# All the keywords of a part, sorted, and the most typical of them.
PartKeywords = tuple[tuple[str, ...], tuple[str, ...]]


def keyword_rows(dmg: DMG, words: Keywords) -> list[Row]:
    """The rows that the stored graph would give for a DMG."""
    as_names = name_edges(dmg, words)
    found: dict[tuple[str | None, bool], list[str]] = defaultdict(list)
    for index, node in enumerate(dmg.nodes):
        for position, edge in enumerate(node.edges):
            if edge.target in words.keywords:
                found[node.rule, (index, position) in as_names] += dmg.nodes[edge.target].spellings
    return [{"rule": r, "as_name": a, "keywords": spelled} for (r, a), spelled in found.items()]


class Vocabulary:
    """The keywords that each rule uses other than as names, and how many rules so use each."""

    def __init__(self, rows: list[Row]) -> None:
        self.words = {
            row["rule"]: set(filter(WORD.fullmatch, row["keywords"]))
            for row in rows
            if not row["as_name"]
        }
        self.users = Counter(word for words in self.words.values() for word in words)


class Tally:
    """The keywords of a growing set of rules, so that a part can go on from one inside it."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._counts: Counter[str] = Counter()
        self._sorted: list[str] = []
        self._best: list[str] = []

    def add(self, rules: Iterable[str], head: str) -> PartKeywords:
        """Add rules, and return the keywords of all so far, as those of the part named `head`."""
        words = self._vocabulary.words
        added = Counter(word for rule in rules for word in words.get(rule, ()))
        self._sorted += (word for word in added if word not in self._counts)
        self._sorted.sort()
        self._counts.update(added)
        # Scores only grow, so no other word can have come to the top.
        self._best = self._top({*self._best, *added})
        at_head = words.get(head, set())
        return tuple(self._sorted), tuple(self._top({*self._best, *at_head}, at_head))

    def _top(self, words: set[str], at_head: Container[str] = ()) -> list[str]:
        """Rank words by their uses in the part, times the part's share of all their uses.

        Words of the head rule count more, and compounds, often only names of tokens, less.
        """

        def rank(word: str) -> tuple[float, str]:
            weight = _WEIGHT_AT_THE_HEAD if word in at_head else 1
            score = weight * self._counts[word] ** 2 / self._vocabulary.users[word]
            return -score / (1 + word.count("_")) ** 3, word

        return sorted(words, key=rank)[:_MOST_TYPICAL]
