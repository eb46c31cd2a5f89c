"""Expressions: the body of a rule or token, as a tree of sequences, choices and repetitions.

Each has the `line` where it begins, which does not count when expressions are compared.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias, get_args

from grammardb.grammar.constraints import Constraint, Exclusion, Lookahead, Priority
from grammardb.grammar.dialects import Flavour
from grammardb.utils import limits
from grammardb.utils.records import quick_init

# Reading, comparing, storing and drawing an expression all recurse on it, and Python's default of
# 1,000 frames is too few for the deepest that the limits allow.
sys.setrecursionlimit(max(sys.getrecursionlimit(), limits.STACK_FRAMES))


@quick_init
@dataclass(frozen=True, slots=True)
class Ref:
    """A reference to the rule or token `name`, which need not be defined."""

    name: str
    line: int = field(default=0, compare=False)


@quick_init
@dataclass(frozen=True, slots=True)
class Literal:
    """Match fixed `text`; in either case if `ignore_case` is true."""

    text: str
    ignore_case: bool = False
    line: int = field(default=0, compare=False)


@quick_init
@dataclass(frozen=True, slots=True)
class CharSet:
    r"""Match one character of a set.

    Attributes:
        ranges: Inclusive ranges of code points.
        negated: Match the characters outside the set instead.
        classes: Unicode classes, such as `\p{L}`.
    """

    ranges: tuple[tuple[int, int], ...]
    negated: bool = False
    classes: tuple[str, ...] = ()
    line: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Pattern:
    """Match a regular expression. `regex` and `flags` are as the author wrote them."""

    regex: str
    flags: str = ""
    line: int = field(default=0, compare=False)
    _flavour: Flavour = field(default=Flavour.COMMON, repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class AnyExcept:
    """Match one token or character that is not in `excluded`, like ANTLR's `~X`.

    It is a token in a rule, and a character in a token. The excluded symbols get no edge.
    """

    excluded: tuple[Expr, ...] = ()
    line: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Prose:
    """A description in words that stands in place of a symbol, such as ABNF's `<any text>`."""

    text: str
    line: int = field(default=0, compare=False)


@quick_init
@dataclass(frozen=True, slots=True)
class Sequence:
    """Match the `items` in order; with none, the empty string. `label` is its given name."""

    items: tuple[Expr, ...] = ()
    label: str | None = field(default=None, compare=False)
    line: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Constrained(Sequence):
    """Items under a constraint; a lookahead or a predicate has none.

    It is a `Sequence`, so code that knows nothing of constraints sees the context-free part.
    """

    constraint: Constraint = field(kw_only=True)


@quick_init
@dataclass(frozen=True, slots=True)
class Choice:
    """Match one of the `alternatives`."""

    alternatives: tuple[Expr, ...]
    line: int = field(default=0, compare=False)


@quick_init
@dataclass(frozen=True, slots=True)
class Repeat:
    """Match an `item` several times.

    Attributes:
        least: The smallest number of times.
        most: The largest, or None if there is no bound.
        greedy: False for a loop that stops as early as it can, such as `.*?`.
    """

    item: Expr
    least: int
    most: int | None
    greedy: bool = True
    line: int = field(default=0, compare=False)


Leaf: TypeAlias = Ref | Literal | CharSet | Pattern | AnyExcept | Prose
Expr: TypeAlias = Leaf | Sequence | Choice | Repeat

# Most parts of a body are leaves, and this is the quickest test for one.
_LEAF_TYPES = frozenset(get_args(Leaf))
_COMPOUNDS = (Sequence, Choice, Repeat)
_WITH_OPERANDS = frozenset({AnyExcept, Constrained})

EMPTY = Sequence()
QUANTIFIERS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}


def sequence(items: Iterable[Expr], line: int = 0, label: str | None = None) -> Expr:
    """Make a sequence, flattening nested ones. A single item is returned as it is."""
    flat: list[Expr] = []
    for item in items:
        if type(item) is Sequence:
            flat += item.items
        elif type(item) is not Literal or item.text:
            flat.append(item)
    return flat[0] if len(flat) == 1 else Sequence(tuple(flat), label, line)


def constrained(item: Expr, constraint: Constraint) -> Constrained:
    """The item under a constraint. For one that only marks a place, the item is empty."""
    if type(item) is Sequence:
        return Constrained(item.items, item.label, item.line, constraint=constraint)
    return Constrained((item,), None, item.line, constraint=constraint)


def skeleton(expr: Expr) -> Expr:
    """The context-free part of an expression."""
    match expr:
        case Sequence(items, label, line):
            bare = sequence(map(skeleton, items), line, label)
            begins_here = isinstance(bare, Choice) and type(expr) is Sequence
            return replace(bare, line=line) if begins_here else bare
        case Choice(options, line):
            return choice(map(skeleton, options), line)
        case Repeat(item, least, most, greedy):
            return repeat(skeleton(item), least, most, greedy)
        case AnyExcept(excluded, line):
            return AnyExcept(tuple(map(skeleton, excluded)), line)
    return expr


def constraints_in(expr: Expr) -> Iterator[Constraint]:
    """The constraints of an expression, in the order of the text."""
    return (part.constraint for part in walk(expr) if type(part) is Constrained)


def constraints_around(expr: Expr | None) -> Iterator[Constraint]:
    """The constraints that are about the whole of an expression, outermost first."""
    while isinstance(expr, Constrained):
        yield expr.constraint
        expr = expr.items[0] if len(expr.items) == 1 else None


def priority_of(full_body: Expr | None) -> int:
    """The priority of a whole token or rule. Of nested ones, the innermost holds."""
    values = [c.value for c in constraints_around(full_body) if isinstance(c, Priority)]
    return values[-1] if values else 0


def choice(options: Iterable[Expr], line: int = 0) -> Expr:
    """Make a choice, flattening nested ones. A single option is returned as it is."""
    flat: list[Expr] = []
    for option in options:
        flat += alternatives(option)
    return flat[0] if len(flat) == 1 else Choice(tuple(flat), line)


def repeat(item: Expr, least: int, most: int | None, greedy: bool = True) -> Expr:
    """Make a repetition, or a simpler expression that matches the same."""
    if most == 0 or (type(item) is Sequence and not item.items):
        return Sequence(line=item.line)
    return item if least == most == 1 else Repeat(item, least, most, greedy, item.line)


def quantified(item: Expr, quantifier: str, greedy: bool = True) -> Expr:
    """Apply the quantifier `?`, `*` or `+` to an item."""
    return repeat(item, *QUANTIFIERS[quantifier], greedy)


def alternatives(expr: Expr) -> tuple[Expr, ...]:
    """The alternatives of a choice; any other expression is its own only alternative."""
    return expr.alternatives if isinstance(expr, Choice) else (expr,)


def children(expr: Expr) -> tuple[Expr, ...]:
    if isinstance(expr, Sequence):
        return expr.items
    if isinstance(expr, Repeat):
        return (expr.item,)
    return expr.alternatives if isinstance(expr, Choice) else ()


def operands(expr: Expr) -> tuple[Expr, ...]:
    """What an expression names without consuming it: a lookahead, or what it excludes."""
    if type(expr) not in _WITH_OPERANDS:
        return ()
    match expr:
        case AnyExcept(excluded):
            return excluded
        case Constrained(constraint=Lookahead(Sequence(()), limit=int())):
            return ()
        case Constrained(constraint=Lookahead(operand) | Exclusion(operand)):
            return (operand,)
    return ()


def walk(expr: Expr) -> Iterator[Expr]:
    """Yield an expression and all its descendants, in the order of the text."""
    pending = [expr]
    while pending:
        current = pending.pop()
        yield current
        if type(current) not in _LEAF_TYPES:
            pending += children(current)[::-1]


def leaves(expr: Expr) -> Iterator[Leaf]:
    return (part for part in walk(expr) if not isinstance(part, _COMPOUNDS))


def references(expr: Expr) -> Iterator[str]:
    """Yield the name in each `Ref`, in the order of the text."""
    return (part.name for part in walk(expr) if isinstance(part, Ref))


def names_in(expr: Expr) -> set[str]:
    """The names that an expression refers to, also in its lookaheads."""
    names, pending = set(), [expr]
    for part in pending:  # it grows as the loop runs
        if isinstance(part, Ref):
            names.add(part.name)
        elif isinstance(part, Constrained | AnyExcept):
            pending += (*children(part), *operands(part))
        elif not isinstance(part, Literal):
            pending += children(part)
    return names


def depth(expr: Expr) -> int:
    """The number of levels in an expression's tree."""
    levels, level = 0, [expr]
    while level:
        levels += 1
        parts, level = level, []
        for part in parts:
            if type(part) not in _LEAF_TYPES:
                level += children(part)
            if type(part) in _WITH_OPERANDS:
                level += operands(part)
    return levels


def substitute(expr: Expr, change: Callable[[Leaf], Expr]) -> Expr:
    """Replace each leaf, including excluded ones, by the result of `change`."""
    match expr:
        case Constrained(items, label, line, constraint=constraint):
            if isinstance(constraint, Lookahead | Exclusion):
                constraint = replace(constraint, expr=substitute(constraint.expr, change))
            item = sequence([substitute(i, change) for i in items], line, label)
            return constrained(item, constraint)
        case Sequence():
            return sequence([substitute(i, change) for i in expr.items], expr.line, expr.label)
        case Choice():
            return choice([substitute(a, change) for a in expr.alternatives], expr.line)
        case Repeat():
            return repeat(substitute(expr.item, change), expr.least, expr.most, expr.greedy)
        case AnyExcept():
            inner = tuple(substitute(item, change) for item in expr.excluded)
            return change(replace(expr, excluded=inner))
    return change(expr)
