"""The purely context-free parser, which finds every tree of the DMG."""

from collections.abc import Callable, Mapping
from functools import cached_property

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.sentences.earley.chart import Chart, PredictionCache
from grammardb.sentences.earley.forest import Forest
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.earley.tables import Tables
from grammardb.sentences.outcome import Parse, rejection
from grammardb.sentences.tad import TAD


class EarleyEngine:
    """Parses from the first of `starts` that accepts the input, and applies no constraint."""

    applies: frozenset[Code] = frozenset()
    restricts = False

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        self._dmg = dmg
        self._starts = starts
        self._predictions: PredictionCache = {}

    @cached_property
    def _tables(self) -> Tables:
        return self._dmg.memo(Tables)

    def may_regroup(self, tad: TAD) -> bool:
        return self.restricts

    def text_to_check(self, tad: TAD) -> str | None:
        return None

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        source = new_input(self._tables.bits)
        chart = Chart(self._tables, self._starts, self._predictions)
        chart.fill(source)
        if chart.accepted:
            return Parse(True, _forest=Forest(self._dmg, chart, source, *chart.accepted))
        return rejection(self._dmg, source, *chart.expected())
