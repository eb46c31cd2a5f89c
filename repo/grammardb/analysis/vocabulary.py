"""The keywords that belong to a part of a grammar, and those that are typical of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from heapq import nsmallest
from typing import Any

from grammardb.analysis.keywords import WORD, Keywords
from grammardb.analysis.lists import name_edges
from grammardb.dmg.model import DMG

_MOST_TYPICAL = 8
_WEIGHT_AT_THE_HEAD = 3

# A rule's keywords, as rule_keywords.cypher returns them.
Row = dict[str, Any]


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
    """The keywords that each rule uses other than as names."""

    def __init__(self, rows: list[Row]) -> None:
        self._words = {
            row["rule"]: set(filter(WORD.fullmatch, row["keywords"]))
            for row in rows
            if not row["as_name"]
        }
        self._users = Counter(word for words in self._words.values() for word in words)

    def of(self, head: str, rules: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The keywords of a part's rules, sorted, and the most typical of them.

        A word ranks by its uses in the part, times the part's share of all its uses. Words of the
        `head` rule count more, and compounds, which are often only names of tokens, less.
        """
        if not self._words:
            return (), ()
        counts = Counter(word for rule in rules for word in self._words.get(rule, ()))

        def rank(word: str) -> tuple[float, str]:
            weight = _WEIGHT_AT_THE_HEAD if word in self._words.get(head, ()) else 1
            score = weight * counts[word] ** 2 / self._users[word]
            return -score / (1 + word.count("_")) ** 3, word

        return tuple(sorted(counts)), tuple(nsmallest(_MOST_TYPICAL, counts, key=rank))
