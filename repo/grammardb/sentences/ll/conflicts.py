"""LL(1) conflicts: the choices, options and loops that the next token does not decide."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

from grammardb.dmg.model import DMG
from grammardb.grammar.expressions import Repeat
from grammardb.grammar.render import render
from grammardb.sentences.choice_points import Branch, ChoicePoint, choice_points
from grammardb.sentences.ll.sets import Sets, chosen_rules, single_bits
from grammardb.sentences.ll.shared_input import covered_terminals
from grammardb.sentences.ll.ways import Way, Ways
from grammardb.utils import digraph

FIRST_FIRST, FIRST_FOLLOW = "first/first", "first/follow"


@dataclass(frozen=True)
class ConflictSide:
    """One of the alternatives in a conflict, and how it reaches a shared token.

    Attributes:
        alternative: Its text; `ε` for leaving out an option or leaving a loop.
        line: Where it is written.
        empty: It matches nothing, and the token follows it.
        token: The token that it reaches; None if it is empty and nothing follows it.
        outward: If it is empty, the rules from its own out to the one in which the token follows.
        way: The rules from there, or else from the alternative, down to the token. `…` ends a
            chain that is cut short.
    """

    alternative: str
    line: int
    empty: bool
    token: str | None
    outward: tuple[str, ...]
    way: tuple[str, ...]


@dataclass(frozen=True)
class Conflict:
    """Alternatives between which one token of lookahead cannot choose.

    Attributes:
        rule: The rule that they are in.
        file: Where the rule is defined.
        line: The line of the first of them.
        kind: `first/first` if they can begin alike, or can all be empty; `first/follow` if the
            last can be empty, and what follows it can begin the others.
        construct: `rule`, `group`, `option` or `loop`.
        text: The group, option or loop; None for the rule's own alternatives.
        left_recursive: One of them leads back to this choice without reading a token.
        tokens: The tokens that they share, sorted.
        sides: The alternatives.
    """

    rule: str
    file: str
    line: int
    kind: str
    construct: str
    text: str | None
    left_recursive: bool
    tokens: tuple[str, ...]
    sides: tuple[ConflictSide, ...]


def ll1_conflicts(dmg: DMG, rule: str | None = None) -> list[Conflict]:
    """Find the LL(1) conflicts of a grammar's rules, without applying precedence or lookaheads.

    Alternatives that share the same tokens make one conflict, and so does a left recursion with
    all the alternatives that it competes with.

    Args:
        dmg: The grammar.
        rule: The one rule to look in. By default, every rule.

    Returns:
        The conflicts, in the grammar's order. There are none if the grammar is LL(1).

    Raises:
        NotFoundError: `rule` does not exist.
    """
    points, finder = choice_points(dmg, chosen_rules(dmg, rule)), _Finder(dmg)
    return [found for point in points if len(point.branches) > 1 for found in finder.at(point)]


@dataclass(frozen=True, eq=False)
class _Side:
    """A branch with the tokens that predict it: its `own`, and `wide` with those they cover."""

    branch: Branch
    own: int
    wide: int
    empty: bool = False
    recursive: bool = False


class _Finder:
    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._sets = sets = dmg.memo(Sets)
        self._ways = Ways(dmg, sets)
        self._covers: dict[int, int] = {}
        for index, covered in covered_terminals(dmg).items():
            bit = sets.bits[index]
            self._covers[bit] = self._covers.get(bit, 0) | _union(sets.bits[i] for i in covered)
        self._covering = _union(self._covers)
        self._classes = _union(bit for i, bit in sets.bits.items() if not dmg.nodes[i].spellings)
        groups = digraph.strongly_connected_components(sets.begins_with)
        self._cycle_of = {i: group[0] for group in groups if len(group) > 1 for i in group}

    def at(self, point: ChoicePoint) -> Iterator[Conflict]:
        sides = [self._side(point, branch) for branch in point.branches]
        starting = [side for side in sides if side.own]
        # A left-recursive alternative begins with whatever any other does: say so only once.
        if any(side.recursive for side in starting) and len(starting) > 1:
            shared = _union(tokens for _, tokens in _sharing(starting))
            yield self._conflict(point, FIRST_FIRST, starting, shared)
        for group, tokens in _sharing([side for side in starting if not side.recursive]):
            yield self._conflict(point, FIRST_FIRST, group, tokens)

        follow = 0 if point.node is None else self._sets.follow[point.node]
        empties = [
            _Side(side.branch, follow, self._widened(follow), True, side.recursive)
            for side in sides
            if self._sets.nullable.issuperset(side.branch.targets)
        ]
        if len(empties) > 1:
            yield self._conflict(point, FIRST_FIRST, empties, follow)
        if empties:
            # An alternative that both begins with a token and is empty has its conflict inside.
            empty = empties[-1]
            rivals = [s for s in starting if len(empties) > 1 or s.branch is not empty.branch]
            for group, tokens in _sharing([*rivals, empty], needed=empty):
                yield self._conflict(point, FIRST_FOLLOW, group, tokens)

    def _side(self, point: ChoicePoint, branch: Branch) -> _Side:
        leading = list(self._sets.leading(branch.targets))
        first = _union(map(self._sets.first.__getitem__, leading))
        cycle = None if point.node is None else self._cycle_of.get(point.node, point.node)
        recursive = any(self._cycle_of.get(index, index) == cycle for index in leading)
        return _Side(branch, first, self._widened(first), recursive=recursive)

    def _widened(self, mask: int) -> int:
        return mask | _union(map(self._covers.__getitem__, single_bits(mask & self._covering)))

    def _conflict(self, point: ChoicePoint, kind: str, sides: list[_Side], tokens: int) -> Conflict:
        expr, is_rule = point.expr, point.node == self._dmg.rules[point.rule.name]
        construct = "rule" if is_rule else "group"
        if isinstance(expr, Repeat) and not is_rule:
            construct = "option" if expr.most == 1 else "loop"
        example = self._example(tokens)
        shown = tuple(self._shown(point, side, example, tokens) for side in sides)
        return Conflict(
            point.rule.name,
            point.rule.file,
            shown[0].line,
            kind,
            construct,
            None if is_rule else render(expr),
            any(side.recursive for side in sides),
            self._sets.names(tokens),
            shown,
        )

    def _example(self, tokens: int) -> int:
        """One token of a mask. An identifier says more than a keyword that may stand for one."""
        return next(single_bits(tokens & self._classes & ~self._sets.end or tokens), 0)

    def _shown(self, point: ChoicePoint, side: _Side, example: int, tokens: int) -> ConflictSide:
        bit = self._own_token(side, example) or self._own_token(side, tokens)
        way = Way((), ())
        if bit and not side.empty:
            way = Way((), self._ways.down(side.branch.targets, bit))
        elif bit and point.node is not None:
            way = self._ways.after(point.node, bit)
        expr = side.branch.expr
        return ConflictSide(
            "ε" if expr is None else render(expr),
            (expr or point.expr).line or point.rule.line,
            side.empty,
            self._sets.names(bit)[0] if bit else None,
            *way,
        )

    def _own_token(self, side: _Side, tokens: int) -> int:
        """A token of the side that is one of these, or else covers one; 0 if it has none."""
        covering = (b for b in single_bits(side.own & self._covering) if self._covers[b] & tokens)
        return self._example(side.own & tokens) or next(covering, 0)


def _sharing(sides: list[_Side], needed: _Side | None = None) -> list[tuple[list[_Side], int]]:
    """Split the tokens that predict several sides by which sides those are."""
    seen = shared = 0
    for side in sides:
        shared |= seen & side.wide
        seen |= side.wide
    shared &= _union(side.own for side in sides) & (needed.wide if needed else seen)
    classes: list[tuple[list[int], int]] = [([], shared)] if shared else []
    for place, side in enumerate(sides):
        for at, (places, tokens) in enumerate(classes[:] if side.wide & shared else ()):
            if (common := tokens & side.wide) == tokens:
                places.append(place)
            elif common:
                classes[at] = places, tokens ^ common
                classes.append(([*places, place], common))
    return [([sides[place] for place in places], tokens) for places, tokens in sorted(classes)]


def _union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)
