"""Parsing with the refined DMG, in which constrained uses of a symbol are told apart."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from grammardb.dmg.model import DMG, Kind
from grammardb.grammar.codes import Code
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.inputs import Characters, Input, Lexed
from grammardb.sentences.lexing.lexer import lexer_for
from grammardb.sentences.lexing.uses import Uses
from grammardb.sentences.outcome import Parse, Trees
from grammardb.sentences.tad import TAD, Step, takes_a_step


class RefinedEngine(EarleyEngine):
    """Parses with the refined DMG, and returns trees of the given one."""

    restricts = True

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        uses = dmg.memo(Uses)
        super().__init__(uses.dmg, starts)
        self._given = dmg
        self._has_exceptions = not uses.applied.isdisjoint(dmg.rules)
        if {n.symbol for n in dmg.grammar.notes if n.code == Code.EXCEPTION} <= uses.applied:
            self.applies = frozenset({Code.EXCEPTION})

    def may_regroup(self, tad: TAD) -> bool:
        return self._has_exceptions

    def text_to_check(self, tad: TAD) -> str | None:
        return tad.text if self._has_exceptions else None

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        if not isinstance(new_input({}), Lexed | Characters):  # tokens have no text to check
            return EarleyEngine(self._given, self._starts).parse(new_input)
        parse = super().parse(new_input)
        return replace(parse, _forest=parse._forest and _Trees(self._given, parse._forest))


class _Trees:
    """The trees of the refined DMG as trees of the given one. A span counts with one tree."""

    def __init__(self, dmg: DMG, refined: Trees) -> None:
        self._dmg = dmg
        self._uses = dmg.memo(Uses)
        self._refined = refined

    def count(self) -> int | float:
        return self._refined.count()

    def trees(self) -> Iterator[TAD]:
        for tad in self._refined.trees():
            steps = tuple(self._steps(tad)) if self._uses.spans else tad.steps
            yield TAD(self._dmg, tad.start, steps)

    def _steps(self, tad: TAD) -> Iterator[Step]:
        nodes, spans = self._uses.dmg.nodes, self._uses.spans
        steps = iter(tad.steps)
        pending = [(self._uses.dmg.find_rule(tad.start), steps)]
        while pending:
            index, steps = pending.pop()
            node = nodes[index]
            if node.kind is Kind.AND:
                pending += [(edge.target, steps) for edge in reversed(node.edges)]
            elif index in spans:
                step = next(steps)
                text = next(steps) if step == 1 else "" if step == 2 else step
                pending.append((spans[index].inside, self._parse_span(index, str(text))))
            elif takes_a_step(node):
                yield (step := next(steps))
                if isinstance(step, int):
                    pending.append((node.edges[step - 1].target, steps))

    def _parse_span(self, span: int, text: str) -> Iterator[Step]:
        engine, lexer = (
            EarleyEngine(self._uses.dmg, [self._uses.spans[span].inside]),
            lexer_for(self._dmg),
        )
        [tad] = engine.parse(lambda bits: Characters(text, bits, lexer)).tads()
        return iter(tad.steps)
