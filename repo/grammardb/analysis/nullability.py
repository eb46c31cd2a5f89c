"""Which definitions can be empty, and what can stand first in an expression."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from functools import cached_property
from itertools import repeat

from grammardb.grammar.expressions import (
    Choice,
    Expr,
    Literal,
    Ref,
    Repeat,
    Sequence,
    children,
    operands,
    references,
    walk,
)
from grammardb.utils import digraph


def _is_nullable(expr: Expr, names: Container[str]) -> bool:
    if isinstance(expr, Ref):
        return expr.name in names
    if isinstance(expr, Sequence):
        return all(map(_is_nullable, expr.items, repeat(names)))
    if isinstance(expr, Choice):
        return any(map(_is_nullable, expr.alternatives, repeat(names)))
    if isinstance(expr, Literal):
        return not expr.text
    return isinstance(expr, Repeat) and (expr.least == 0 or _is_nullable(expr.item, names))


def _nullable_names(bodies: dict[str, Expr]) -> set[str]:
    # Most definitions plainly need a text, or one of those that do. That is quick to see.
    for _ in range(3):
        bodies = {name: body for name, body in bodies.items() if _is_nullable(body, bodies)}
    # The vertices are the names, and each part of a body by its identity.
    users: dict[str | int, list[str | int]] = defaultdict(list)
    needs: dict[str | int, int] = dict.fromkeys(bodies, 1)
    for name, body in bodies.items():
        users[id(body)].append(name)
        for part in walk(body):
            if id(part) in needs:
                continue  # expressions may share parts
            if isinstance(part, Ref):
                users[part.name].append(id(part))
            for child in children(part):
                users[id(child)].append(id(part))
            needs[id(part)] = _empty_parts_needed(part)
    return {vertex for vertex in digraph.and_or_closure(users, needs) if isinstance(vertex, str)}


def _empty_parts_needed(expr: Expr) -> int:
    if isinstance(expr, Sequence):
        return len(expr.items)
    return 0 if expr == Literal("") or (isinstance(expr, Repeat) and expr.least == 0) else 1


class Nullability:
    """The nullable names among a set of definitions, which are all rules or all tokens."""

    def __init__(self, bodies: Mapping[str, Expr]) -> None:
        self._bodies = dict(bodies)
        self.names = _nullable_names(self._bodies)

    @cached_property
    def users(self) -> dict[str, list[str]]:
        users = defaultdict(list)
        for name, body in self._bodies.items():
            for used in dict.fromkeys(references(body)):
                users[used].append(name)
        return users

    def is_nullable(self, expr: Expr) -> bool:
        """Whether the expression can be empty."""
        return _is_nullable(expr, self.names)

    def first_names(self, expr: Expr, lookaheads: bool = False) -> set[str]:
        """The names that can stand first, and with `lookaheads` also those tried in these."""
        names, pending = set(), [expr]
        for part in pending:  # it grows as the loop runs
            if isinstance(part, Ref):
                names.add(part.name)
            elif isinstance(part, Sequence):
                pending += operands(part) if lookaheads else ()
                for item in part.items:
                    pending.append(item)
                    if not _is_nullable(item, self.names):
                        break
            elif not isinstance(part, Literal):
                pending += children(part)
        return names

    def first_leaves(self, expr: Expr, backwards: bool = False) -> Iterator[Expr]:
        """The leaves that can stand first in the expression, or last if read `backwards`."""
        match expr:
            case Repeat() | Choice():
                for child in children(expr):
                    yield from self.first_leaves(child, backwards)
            case Sequence(items):
                for item in reversed(items) if backwards else items:
                    yield from self.first_leaves(item, backwards)
                    if not self.is_nullable(item):
                        break
            case _:
                yield expr
