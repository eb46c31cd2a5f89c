"""The parser that builds the tree which the parser of Bison or Lemon builds.

A conflict that precedence resolves has one action. Any other has a default: to shift, or else to
reduce by the earliest production. The defaults decide whether a text is accepted, and its first
tree. Its further trees are those of the other actions, and are found only when they are asked for.
A generalised parser (`%glr-parser`) has no defaults: it accepts a text if any actions do.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.sentences.earley import tables as earley
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.lalr.forest import Leaf, Part, Tree, count_trees, tree_of, trees_of
from grammardb.sentences.lalr.lemon import LemonTables
from grammardb.sentences.lalr.productions import END, is_generalised
from grammardb.sentences.lalr.stacks import Stacks
from grammardb.sentences.lalr.tables import Tables
from grammardb.sentences.outcome import Parse, rejection
from grammardb.sentences.tad import TAD, takes_a_step


class LalrEngine:
    """Parses from the first of `starts` that accepts the input, and applies precedence.

    Raises:
        TooManyStatesError: The grammar's automaton is too large to build.
    """

    applies = frozenset({Code.PRECEDENCE})
    restricts = True

    def __init__(self, dmg: DMG, starts: list[int]) -> None:
        self.dmg = dmg
        self.tables = tables_for(dmg, starts)
        self.generalised = is_generalised(dmg)
        self._starts = starts
        productions = self.tables.productions
        self._bits = {
            terminal: bit for terminal, bit in productions.bits.items() if terminal != END
        }
        self._with_lexeme = {
            terminal for terminal in self._bits if takes_a_step(dmg.nodes[terminal])
        }
        recovery = dmg.grammar.dialect.recovery_tokens
        self._typed = [
            terminal for terminal in self._bits if dmg.nodes[terminal].token not in recovery
        ]
        self._bits.update(dict.fromkeys(productions.ends, earley.END))

    def may_regroup(self, tad: TAD) -> bool:
        return True  # even without precedence, by the default way in which it settles a conflict

    def text_to_check(self, tad: TAD) -> str | None:
        return None

    def parse(self, new_input: Callable[[Mapping[int, int]], Input]) -> Parse:
        source, position = new_input(self._bits), 0
        stacks = Stacks(self.tables, range(len(self._starts)), forks=self.generalised)
        while True:
            source.peek(position)
            if not (lexemes := source.take(stacks)):
                break
            terminals, _, end = lexemes[0]
            text = source.lexeme(position, end)
            leaves = [Leaf(t, text if t in self._with_lexeme else None, text) for t in terminals]
            if not stacks.shift(leaves):
                break
            position = end
        if not lexemes and (forests := stacks.accepted()):
            start = next(start for start in self._starts if start in forests)
            return Parse(True, _forest=_Trees(self, start, forests[start], stacks.passed_over))
        expected = filter(stacks.can_shift, self._typed)
        return rejection(self.dmg, source, expected, stacks.can_shift(END))

    def parse_again(self, start: int, leaves: list[Leaf], forks: bool) -> "Part | None":
        """The forest of known terminals, or None if they are rejected."""
        stacks = Stacks(self.tables, [self._starts.index(start)], forks)
        if all(stacks.shift([leaf]) for leaf in leaves):
            return stacks.accepted().get(start)
        return None


class _Trees:
    """The trees of one input.

    A lexer gives each lexeme as one terminal. So where we cannot tell which, the first tree
    decides, and reading it as another terminal makes no further tree.
    """

    def __init__(self, engine: LalrEngine, start: int, found: Part, passed_over: bool) -> None:
        self._engine = engine
        self._start = start
        self._found = found
        self._passed_over = passed_over

    def count(self) -> int | float:
        return 1 if self._forest is None else count_trees(self._forest)

    def trees(self) -> Iterator[TAD]:
        dmg, first = self._engine.dmg, self._first().steps
        start = dmg.nodes[self._start].name
        yield TAD(dmg, start, tuple(first))
        if self._forest is not None:
            others = (tree.steps for tree in trees_of(self._forest) if tree.steps != first)
            yield from (TAD(dmg, start, tuple(steps)) for steps in others)

    @cached_property
    def _tree(self) -> Tree:
        return tree_of(self._found, {})

    @cached_property
    def _forest(self) -> "Part | None":
        """All the trees, or None if there is surely only one."""
        if not (self._passed_over or self._tree.ambiguities):
            return None
        return self._engine.parse_again(self._start, self._tree.leaves, forks=True)

    def _first(self) -> Tree:
        """The tree of the defaults. A generalised parser may have none, or `%dprec` may drop it."""
        engine = self._engine
        if engine.generalised and self._forest is not None:
            ranks = any(production.priority for production in engine.tables.productions.production)
            plain = None if ranks else engine.parse_again(self._start, self._tree.leaves, False)
            return tree_of(self._forest if plain is None else plain, {})
        return self._tree


def tables_for(dmg: DMG, starts: list[int]) -> Tables:
    """Return a DMG's tables for these start rules. Those of its own are built only once."""
    return dmg.memo(_own_tables) if tuple(starts) == dmg.starts else _tables(dmg, tuple(starts))


def _own_tables(dmg: DMG) -> Tables:
    return _tables(dmg, dmg.starts)


def _tables(dmg: DMG, starts: tuple[int, ...]) -> Tables:
    roles = dmg.grammar.token_roles
    return LemonTables(dmg, starts, roles) if roles else Tables(dmg, starts)
