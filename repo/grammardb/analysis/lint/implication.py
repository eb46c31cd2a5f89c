"""Proving that one expression of a PEG succeeds wherever another does.

The question is undecidable, so "no" only means that no proof was found. The two sides are kept as
lists of what is still to match from one place. A PEG is deterministic, so equal heads end at the
same place and cancel out; otherwise one head is replaced by what it is made of.
"""

from typing import NamedTuple

from grammardb.analysis.lint.definitions import COMPUTED, of_parser
from grammardb.analysis.token_automata import Characters, CharacterSets
from grammardb.analysis.token_samples import ascii_mask
from grammardb.analysis.usage import Usage
from grammardb.analysis.word_matching import WordMatcher
from grammardb.dmg.model import DMG
from grammardb.grammar import charsets
from grammardb.grammar.constraints import Atomic, Cut, Exclusion, Lookahead, Predicate
from grammardb.grammar.expressions import (
    CharSet,
    Choice,
    Constrained,
    Expr,
    Literal,
    Prose,
    Ref,
    Repeat,
    Sequence,
    constraints_in,
    walk,
)
from grammardb.grammar.model import Rule
from grammardb.utils import digraph

_STEPS_PER_PROOF = 300
_STEPS_PER_GRAMMAR = 300_000
_ANYTHING = -1
_NOT_ASCII = 1 << 128
# Where white space may be skipped.
_GAP = Prose("white space")


class _Item(NamedTuple):
    """An expression, and whether white space is skipped between its parts."""

    expr: Expr
    spaced: bool


_Items = tuple[_Item, ...]


class Prover:
    """Compares the expressions of one PEG."""

    def __init__(self, dmg: DMG) -> None:
        definitions = dmg.memo(of_parser)
        self._dmg = dmg
        self._characters = dmg.grammar.scannerless
        self._skips = bool(dmg.memo(Usage).extras)
        self._empty = definitions.empty
        self._rules = {n for n, owner in definitions.owners.items() if isinstance(owner, Rule)}
        self._bodies = definitions.bodies
        self._sets = CharacterSets({})
        self._left, self._steps = _STEPS_PER_GRAMMAR, 0
        self._assumed: set[tuple[str, _Items]] = set()
        self._bits: dict[Expr, int] = {}
        calls = definitions.calls
        self._firsts = dict.fromkeys(self._bodies, 0)
        own = {name: self._leaf_firsts(body) for name, body in self._bodies.items()}
        self._firsts = digraph.union_of_reachable(calls, own)
        # What a definition can begin with has a lower rank.
        self._ranks: dict[str, int] = {}
        self._recursive: set[str] = set()
        self._infallible: set[str] = set()
        for rank, group in enumerate(digraph.strongly_connected_components(calls), 1):
            self._ranks.update(dict.fromkeys(group, rank))
            if len(group) > 1 or group[0] in calls[group[0]]:
                self._recursive.update(group)
            elif self.never_fails(self._bodies[group[0]]):
                self._infallible.add(group[0])

    @property
    def has_time(self) -> bool:
        return self._left > 0

    def implies(self, later: Expr, earlier: Expr, in_rule: bool) -> bool:
        """Whether `earlier` surely succeeds wherever `later` does."""
        self._steps = allowed = min(_STEPS_PER_PROOF, self._left)
        spaced = self._skips and in_rule
        proved = self._implies((_Item(later, spaced),), (_Item(earlier, spaced),))
        self._left -= allowed - self._steps
        return proved

    def never_fails(self, expr: Expr) -> bool:
        match expr:
            case Constrained(constraint=Lookahead(ahead, negated)):
                return not negated and self.never_fails(ahead)
            case Constrained(constraint=Predicate() | Exclusion()):
                return False
            case Sequence(items):
                return all(map(self.never_fails, items))
            case Choice(options):
                return any(map(self.never_fails, options)) and not _cuts(expr)
            case Repeat(item, least):
                return not least or self.never_fails(item)
            case Ref(name):
                return name in self._infallible
        return expr is _GAP or expr == Literal("")

    def firsts(self, expr: Expr) -> int:
        """A mask of what may come first where it succeeds. With disjoint masks, only one can."""
        return _ANYTHING if self._empty.is_nullable(expr) else self._leaf_firsts(expr)

    def _leaf_firsts(self, expr: Expr) -> int:
        mask = 0
        for leaf in self._empty.first_leaves(expr):
            if isinstance(leaf, Ref) and leaf.name in self._bodies:
                mask |= self._firsts[leaf.name]
            elif not self._characters:
                is_text = isinstance(leaf, Literal)
                mask |= self._bits.setdefault(leaf, 1 << len(self._bits)) if is_text else _ANYTHING
            elif (held := self._first_characters(leaf)) is None:
                mask |= _ANYTHING
            else:
                mask |= ascii_mask(held) | (_NOT_ASCII if held and held[-1][1] > 127 else 0)
        return mask

    def _first_characters(self, leaf: Expr) -> Characters | None:
        if isinstance(leaf, Literal):
            return self._sets.of(Literal(leaf.text[:1], leaf.ignore_case), False)
        # Listing a Unicode class is slow.
        return (
            self._sets.of(leaf, False) if isinstance(leaf, CharSet) and not leaf.classes else None
        )

    def _implies(self, given: _Items, wanted: _Items) -> bool:
        if all(self.never_fails(item.expr) for item in wanted):
            return True
        if self._steps <= 0:
            return False
        self._steps -= 1
        if given and given[0] == wanted[0] and not _has_code(wanted[0].expr):
            return self._implies(given[1:], wanted[1:])
        if (opened := self._opened(wanted, exactly=True)) is not None:
            return self._implies(given, opened)
        if not given:
            return False
        if (opened := self._opened(given, exactly=False)) is not None:
            return self._implies(opened, wanted)
        (have, _), (need, spaced) = given[0], wanted[0]
        if isinstance(need, Constrained) and isinstance(need.constraint, Lookahead):
            ahead = need.constraint.expr
            if need.constraint.negated:
                holds = self._excludes(given, ahead)
            else:
                holds = self._implies(given, (_Item(ahead, spaced),))
            if holds or not isinstance(have, Constrained):
                return holds and self._implies(given, wanted[1:])
        if isinstance(have, Constrained) and not have.items:
            return self._implies(given[1:], wanted)  # a condition only narrows what is given
        own, other = self._rank(have), self._rank(need)
        if not (own or other):
            return self._implies_terminal(given, wanted)
        if own >= other or (isinstance(need, Ref) and need.name in self._recursive):
            return self._by_cases(given, wanted)
        return self._by_one_way(given, wanted)

    def _opened(self, items: _Items, exactly: bool) -> _Items | None:
        """Spread out a first sequence; unless `exactly`, even if that drops its condition."""
        (head, spaced), rest = items[0], items[1:]
        if not isinstance(head, Sequence) or COMPUTED in head.items:
            return None
        if isinstance(head, Constrained):
            if isinstance(head.constraint, Atomic):
                spaced = self._skips and head.constraint.negated
            elif not isinstance(head.constraint, Cut) and (exactly or not head.items):
                return None
        parts = [_Item(part, spaced) for item in head.items for part in (_GAP, item)[not spaced :]]
        return (*parts[spaced:], *rest)

    def _rank(self, expr: Expr) -> int:
        """Of two heads, that of the higher rank is taken apart. A terminal has rank 0."""
        if isinstance(expr, Choice | Repeat):
            return len(self._bodies) + 1
        return self._ranks.get(expr.name, 0) if isinstance(expr, Ref) else 0

    def _ways(self, item: _Item) -> list[_Items]:
        """What a choice, repetition or reference may match, in the order of trial."""
        expr, spaced = item
        if isinstance(expr, Ref):
            return [(_Item(self._bodies[expr.name], spaced and expr.name in self._rules),)]
        if isinstance(expr, Choice):
            return [(_Item(option, spaced),) for option in expr.alternatives]
        assert isinstance(expr, Repeat)
        way: _Items = (_Item(expr.item, spaced),)
        if expr.most != 1:
            more = Repeat(expr.item, max(expr.least - 1, 0), expr.most and expr.most - 1)
            # Skipping before a round is undone if the round fails, so what follows is left open.
            way += (_Item(Repeat(COMPUTED, more.least, None) if spaced else more, spaced),)
        return [way] if expr.least else [way, ()]

    def _by_cases(self, given: _Items, wanted: _Items) -> bool:
        """Prove it for each way in which the given head may have matched."""
        head, rest = given[0].expr, given[1:]
        if not self._rank(head):
            return False
        ways = self._ways(given[0])
        if not (isinstance(head, Ref) and head.name in self._recursive):
            return all(self._implies(way + rest, wanted) for way in ways)
        # By induction on the growth of a left-recursive match.
        if (claim := (head.name, wanted)) in self._assumed:
            return True
        self._assumed.add(claim)
        proved = self._implies(ways[0], wanted)
        self._assumed.remove(claim)
        return proved

    def _by_one_way(self, given: _Items, wanted: _Items) -> bool:
        """Find a way of the wanted head that succeeds, and that no earlier way can spoil."""
        head, rest = wanted[0].expr, wanted[1:]
        any_will_do = all(self.never_fails(item.expr) for item in rest) and not _cuts(head)
        ways = self._ways(wanted[0])
        for way in ways:
            if len(ways) > 1 and way and self._excludes(given, way[0].expr):
                continue
            if self._implies(given, way + rest):
                return True
            if not any_will_do:
                break
        return False

    def _excludes(self, given: _Items, expr: Expr) -> bool:
        """Whether an expression surely fails where the given items succeed."""
        self._left -= 1
        return not self.firsts(Sequence(tuple(item.expr for item in given))) & self.firsts(expr)

    def _implies_terminal(self, given: _Items, wanted: _Items) -> bool:
        have, need = given[0].expr, wanted[0].expr
        if not self._characters:
            if not (isinstance(have, Literal) and isinstance(need, Ref)):
                return False
            takes = self._dmg.memo(WordMatcher).matches(need, have.text)
            return bool(takes) and self._implies(given[1:], wanted[1:])
        own, other = self._first_characters(have), self._first_characters(need)
        if own is None or other is None or charsets.difference(list(own), list(other)):
            return False
        return self._implies(_after_a_character(given), _after_a_character(wanted))


def _after_a_character(items: _Items) -> _Items:
    head, spaced = items[0]
    if isinstance(head, Literal) and len(head.text) > 1:
        return (_Item(Literal(head.text[1:], head.ignore_case), spaced), *items[1:])
    return items[1:]


def _cuts(expr: Expr) -> bool:
    return any(isinstance(constraint, Cut) for constraint in constraints_in(expr))


def _has_code(expr: Expr) -> bool:
    """Whether a second run of an expression may end otherwise than the first."""
    return any(
        part is COMPUTED
        or (isinstance(part, Constrained) and isinstance(part.constraint, Predicate))
        for part in walk(expr)
    )
