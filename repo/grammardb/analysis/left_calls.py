"""Which definitions call which before they consume anything, as a notation's tool sees it."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TypeVar

from grammardb.analysis.nullability import Nullability
from grammardb.grammar.expressions import Choice, Constrained, Expr, Ref, Sequence, alternatives
from grammardb.utils import digraph

V = TypeVar("V", bound=Hashable)


def left_calls(
    bodies: Mapping[str, Expr],
    empty: Nullability,
    *,
    rewritten: bool = False,
    lookaheads: bool = False,
) -> dict[str, set[str]]:
    """The definitions that each one can begin with.

    If `rewritten`, `e : e x | y` is taken for `y x*` wherever ANTLR 4 can do so.
    """
    calls = {}
    for name, body in bodies.items():
        first = empty.first_names(body, lookaheads)
        if rewritten and name in first:
            tails, others = split_recursion(name, body)
            if others and not any(map(empty.is_nullable, tails)):
                first = empty.first_names(Choice((*others, *(tails * (name in empty.names)))))
        calls[name] = {callee for callee in first if callee in bodies}
    return calls


def split_recursion(name: str, body: Expr) -> tuple[list[Expr], list[Expr]]:
    """What follows a rule's own name in the alternatives that begin with it, and the others."""
    tails: list[Expr] = []
    others = []
    for option in alternatives(body):
        if isinstance(option, Constrained) and len(option.items) == 1:
            option = option.items[0]
        items = option.items if isinstance(option, Sequence) else (option,)
        if items[:1] == (Ref(name),):
            tails.append(Sequence(items[1:], line=option.line))
        else:
            others.append(option)
    return tails, others


def find_leader(
    candidates: Iterable[V], group: Collection[V], calls: Mapping[V, Iterable[V]]
) -> V | None:
    """The first candidate that is on every cycle of a left-recursive group, as pegen needs one."""
    possible = set(group)
    for candidate in candidates:
        if candidate not in possible:
            continue
        others = set(group) - {candidate}
        rest = {caller: [c for c in calls[caller] if c in others] for caller in others}
        parts = digraph.strongly_connected_components(rest)
        cycles = [part for part in parts if len(part) > 1 or part[0] in rest[part[0]]]
        if not cycles:
            return candidate
        possible.intersection_update(*cycles)
    return None
