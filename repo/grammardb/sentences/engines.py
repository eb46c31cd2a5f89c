"""The choice of a parsing engine that builds the trees which a notation's own parser builds."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Protocol

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Algorithm
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.lexing.uses import Uses
from grammardb.sentences.outcome import Parse
from grammardb.sentences.refining import RefinedEngine
from grammardb.sentences.tad import TAD


class Engine(Protocol):
    """A parser for one DMG and its start rules. It `applies` the constraints with these codes."""

    @property
    def applies(self) -> frozenset[Code]: ...

    @property
    def restricts(self) -> bool:
        """Whether it may reject a text that the context-free rules allow."""

    def may_regroup(self, tad: TAD) -> bool:
        """Whether it may reject the sentence of a context-free tree, or rule that tree out."""

    def text_to_check(self, tad: TAD) -> str | None:
        """The text to parse to find that out; None if the tree's leaves are enough."""

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        """Parse one input. `new_input(bits)` starts to read it, given each terminal's bit."""


def engine_for(dmg: DMG, starts: list[int]) -> Engine:
    """The engine for the dialect's `algorithm`. Each is imported only when it is needed."""
    if dmg.grammar.dialect.algorithm is Algorithm.LALR and not dmg.grammar.scannerless:
        from grammardb.sentences.lalr.automaton import TooManyStatesError
        from grammardb.sentences.lalr.engine import LalrEngine

        with suppress(TooManyStatesError):  # then a caveat says that precedence is not applied
            return LalrEngine(dmg, starts)
    if dmg.grammar.dialect.algorithm is Algorithm.ALL_STAR:
        from grammardb.sentences.all_star import AllStarEngine
        from grammardb.sentences.guards import GuardedEngine, count_lookaheads

        if dmg.memo(count_lookaheads):
            return GuardedEngine(dmg, starts)
        return AllStarEngine(dmg, starts)
    if dmg.grammar.dialect.algorithm is Algorithm.PEG:
        from grammardb.sentences.peg.engine import PegEngine, is_well_formed

        if is_well_formed(dmg):
            return PegEngine(dmg, starts)
    if dmg.grammar.dialect.algorithm is Algorithm.LL and not dmg.grammar.scannerless:
        from grammardb.sentences.ll.engine import LlEngine
        from grammardb.sentences.ll.first import First

        if dmg.memo(First).terminates:
            return LlEngine(dmg, starts)
    if dmg.grammar.dialect.algorithm is Algorithm.TREE_SITTER:
        from grammardb.sentences.glr.engine import GlrEngine

        return GlrEngine(dmg, _general_engine(dmg, starts))
    if dmg.grammar.dialect.algorithm is Algorithm.TIERED:
        from grammardb.sentences.tiers import TieredEngine

        return TieredEngine(dmg, starts)
    if dmg.grammar.dialect.overlapping_tokens:
        from grammardb.sentences.priorities import PriorityEngine

        return PriorityEngine(dmg, starts)
    return _general_engine(dmg, starts)


def _general_engine(dmg: DMG, starts: list[int]) -> EarleyEngine:
    refined = dmg.memo(Uses).dmg is not dmg
    return RefinedEngine(dmg, starts) if refined else EarleyEngine(dmg, starts)
