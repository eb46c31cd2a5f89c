"""The parser for PEGs, which finds the one tree that ordered choice leaves."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Exclusion, Predicate
from grammardb.grammar.expressions import EMPTY, constraints_in
from grammardb.sentences.earley.inputs import Characters, Input
from grammardb.sentences.outcome import Parse, rejection
from grammardb.sentences.peg.compiler import Compiler, excluded_words
from grammardb.sentences.peg.machine import Machine
from grammardb.sentences.peg.recursion import mark_leaders
from grammardb.sentences.peg.spacing import PegSpacer
from grammardb.sentences.peg.subjects import Alphabet, Subject, Text, Tokens
from grammardb.sentences.tad import TAD


class _Compiled:
    """A grammar's program for an input of tokens."""

    characters = False

    def __init__(self, dmg: DMG) -> None:
        self.program = Compiler(dmg, self.characters).program()
        self.alphabet = Alphabet(dmg, self.program.terminals)
        self.terminates = mark_leaders(self.program)


class _CompiledForCharacters(_Compiled):
    characters = True


@dataclass(frozen=True)
class _OneTree:
    tad: TAD

    def count(self) -> int:
        return 1

    def trees(self) -> Iterator[TAD]:
        yield self.tad


def is_well_formed(dmg: DMG) -> bool:
    """Whether each left recursion has a leader. Without one, a PEG has no meaning."""
    return dmg.memo(_CompiledForCharacters if dmg.grammar.scannerless else _Compiled).terminates


class PegEngine:
    """Parses a well-formed PEG from the first of `starts` that matches the whole input."""

    restricts = True

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        self._dmg = dmg
        self._starts = starts
        grammar = dmg.grammar
        bodies = [r.full_body for r in grammar.rules] + [t.full_body for t in grammar.tokens]
        constraints = [found for body in bodies for found in constraints_in(body or EMPTY)]
        self.applies = frozenset({Code.ORDERED_CHOICE, Code.LOOKAHEAD})
        # A rule that serves only error messages is noted as a predicate, but needs no code run.
        if not any(isinstance(constraint, Predicate) for constraint in constraints):
            self.applies |= {Code.PREDICATE}
        exceptions = (found for found in constraints if isinstance(found, Exclusion))
        if grammar.scannerless and all(map(excluded_words, exceptions)):
            self.applies |= {Code.EXCEPTION}

    def may_regroup(self, tad: TAD) -> bool:
        return True

    def text_to_check(self, tad: TAD) -> str | None:
        return self._dmg.memo(PegSpacer).filled(tad) if self._dmg.grammar.scannerless else tad.text

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        dmg = self._dmg
        characters = dmg.grammar.scannerless and isinstance(new_input({}), Characters)
        compiled = dmg.memo(_CompiledForCharacters if characters else _Compiled)
        alphabet = compiled.alphabet
        subject: Subject = (
            Text(alphabet, new_input(alphabet.bits)) if characters else Tokens(alphabet, new_input)
        )
        machine = Machine(compiled.program, subject)
        for start in self._starts:
            if (steps := machine.parse(start)) is not None:
                return Parse(True, _forest=_OneTree(TAD(dmg, dmg.nodes[start].name, tuple(steps))))
        may_end = machine.may_end or bool(machine.expected & alphabet.ends)
        wanted = (alphabet.terminals[t] for t in machine.expected - alphabet.ends)
        return rejection(dmg, subject.source_at(machine.farthest), wanted, may_end)
