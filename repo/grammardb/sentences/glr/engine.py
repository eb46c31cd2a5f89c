"""The parser for tree-sitter grammars.

Earley's algorithm decides whether a text is accepted, and cuts it into tokens. Only if it finds
several trees are those tokens parsed again, as tree-sitter would. Should that leave no tree, all
are kept: tree-sitter may cut the text differently, as with an external scanner.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.forest import MOST_TREES
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.glr import stack
from grammardb.sentences.glr.automaton import Automaton
from grammardb.sentences.glr.productions import UnflattenableError
from grammardb.sentences.glr.stack import Phrase
from grammardb.sentences.lexing.uses import Uses
from grammardb.sentences.outcome import Parse, Trees
from grammardb.sentences.tad import TAD, Step, takes_a_step


class GlrEngine:
    """Applies static and dynamic precedence to the trees of a text, and rejects no more texts."""

    def __init__(self, dmg: DMG, earley: EarleyEngine) -> None:
        self._dmg = dmg
        self._earley = earley
        self._constrained = any(rule.full_body is not rule.body for rule in dmg.grammar.rules)
        self.restricts = earley.restricts

    @property
    def applies(self) -> frozenset[Code]:
        applied = {Code.PRECEDENCE} if self._dmg.memo(_automaton) else set()
        noted = {note.symbol for note in self._dmg.grammar.notes if note.code == Code.EXCEPTION}
        if noted and noted <= self._dmg.memo(Uses).applied:
            applied.add(Code.EXCEPTION)
        return frozenset(applied)

    def may_regroup(self, tad: TAD) -> bool:
        return self._constrained

    def text_to_check(self, tad: TAD) -> str | None:
        return self._earley.text_to_check(tad)

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        result = self._earley.parse(new_input)
        return Parse(True, _forest=_Settled(result._forest)) if result._forest else result


def _automaton(dmg: DMG) -> Automaton | None:
    try:
        return Automaton(dmg)
    except UnflattenableError:
        return None


class _Settled:
    """What precedence leaves of the context-free trees. It is worked out when it is asked for."""

    def __init__(self, context_free: Trees) -> None:
        self._context_free = context_free

    def count(self) -> int | float:
        return self._left.count()

    def trees(self) -> Iterator[TAD]:
        return self._left.trees()

    @cached_property
    def _left(self) -> Trees:
        trees = self._context_free.trees()
        first = next(trees)
        dmg = first.dmg
        if not (next(trees, None) and (automaton := dmg.memo(_automaton))):
            return self._context_free
        tokens = [
            (node, Phrase(text if takes_a_step(dmg.nodes[node]) else None))
            for node, text in first.crone
        ]
        root = stack.parse(automaton, dmg.rules[first.start], tokens)
        if root and (counts := _keep_highest(root)):
            return _Phrases(dmg, first.start, root, counts)
        return self._context_free


def _keep_highest(root: Phrase) -> dict[Phrase, int] | None:
    """Keep the derivations with the highest sum of dynamic precedence, and count each phrase's.

    Returns None if a phrase derives itself.
    """
    counts: dict[Phrase, int] = {}
    sums: dict[Phrase, int] = {}
    on_path: set[Phrase] = set()
    pending = [(root, False)]
    while pending:
        phrase, children_are_done = pending.pop()
        if children_are_done:
            on_path.remove(phrase)
            # Alternatives that differ only in their precedence give one tree.
            ranked = [
                (production.dynamic + sum(sums[child] for child in children), production, children)
                for production, children in phrase.derivations
            ]
            sums[phrase] = best = max((total for total, _, _ in ranked), default=0)
            kept = {(p.layout, children): (p, children) for n, p, children in ranked if n == best}
            phrase.derivations = sorted(kept.values(), key=lambda d: [s or 0 for s in d[0].layout])
            total = sum(math.prod(counts[c] for c in children) for _, children in kept)
            counts[phrase] = min(total, MOST_TREES) or 1
        elif phrase in on_path:
            return None
        elif phrase not in counts:
            on_path.add(phrase)
            pending.append((phrase, True))
            pending += [(child, False) for _, children in phrase.derivations for child in children]
    return counts


class _Phrases:
    """The trees of a phrase, given how many each phrase has."""

    def __init__(self, dmg: DMG, start: str, root: Phrase, counts: dict[Phrase, int]) -> None:
        self._dmg = dmg
        self._start = start
        self._root = root
        self._counts = counts

    def count(self) -> int:
        return self._counts[self._root]

    def trees(self) -> Iterator[TAD]:
        return (TAD(self._dmg, self._start, self._steps(n)) for n in range(self.count()))

    def _steps(self, number: int) -> tuple[Step, ...]:
        """The steps of the tree with this number."""
        steps: list[Step] = []
        pending: list[int | tuple[Phrase, int]] = [(self._root, number)]
        while pending:  # from right to left, so the steps come out reversed
            item = pending.pop()
            if isinstance(item, int):
                steps.append(item)
            elif item[0].lexeme is not None:
                steps.append(item[0].lexeme)
            else:
                pending += self._layout(*item)
        return tuple(reversed(steps))

    def _layout(self, phrase: Phrase, number: int) -> Iterator[int | tuple[Phrase, int]]:
        """The steps and children of a phrase's tree, each child with the number of its own tree."""
        for production, children in phrase.derivations:
            count = math.prod(self._counts[child] for child in children)
            if number >= count:
                number -= count
                continue
            remaining = iter(children)
            for step in production.layout:
                if step is None:
                    child = next(remaining)
                    number, own = divmod(number, self._counts[child])
                    yield child, own
                else:
                    yield step
            return
