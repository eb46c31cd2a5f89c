"""Remove left recursion, by a left-corner transform within each left-recursive component.

Without ε, a member A is a `base` that begins with no member, or a member B followed by a `tail`.
So every text of A is the base of some B, and then the tails that lead from B up to A, which a rule
`A_after_B` lists. A component of n rules gives at most n² of these, and they share bases and tails.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from grammardb.analysis.nullability import Nullability
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Ref,
    Repeat,
    Sequence,
    children,
    choice,
    references,
    repeat,
    sequence,
    skeleton,
)
from grammardb.notations.writers.lowering import bottom_up, empty_as_option
from grammardb.notations.writers.nullable import EpsilonRemover
from grammardb.notations.writers.working import WorkingGrammar
from grammardb.utils import digraph

# What follows each member that can stand first. Under None are the ways that begin with no member.
Corners = dict[str | None, list[Expr]]


@dataclass
class _Component:
    """Rules that begin with each other. Those that derive each other outright share a `leader`."""

    leader: dict[str, str]
    bases: dict[str, Expr] = field(default_factory=dict)
    # By the member that stands first, and then by the member that it is the first part of.
    tails: dict[str, dict[str, Expr]] = field(default_factory=dict)


def components(bodies: dict[str, Expr]) -> list[list[str]]:
    """The groups of definitions that can begin with themselves, each in the order of the text."""
    empty = Nullability(bodies)
    first = {
        n: [x.name for x in empty.first_leaves(body) if isinstance(x, Ref) and x.name in bodies]
        for n, body in bodies.items()
    }
    place = {name: index for index, name in enumerate(bodies)}
    groups = digraph.strongly_connected_components(first)
    return [sorted(g, key=place.__getitem__) for g in groups if g[1:] or g[0] in first[g[0]]]


def remove(
    work: WorkingGrammar, bodies: dict[str, Expr], only: Collection[str] | None = None
) -> list[str]:
    """Rewrite the components of `bodies`, which are the rules or the tokens, and list their names.

    With `only`, a component that has none of those names is left alone. A member that was used only
    at the start of other members is dropped. What derives no text may stay left-recursive.
    """
    groups = [g for g in components(bodies) if only is None or any(name in only for name in g)]
    if groups:
        _Transform(work, {name: skeleton(body) for name, body in bodies.items()}, groups).run()
    return [name for group in groups for name in group]


class _Transform:
    def __init__(
        self, work: WorkingGrammar, bodies: dict[str, Expr], groups: list[list[str]]
    ) -> None:
        self._work = work
        self._bodies = bodies
        self._groups = groups
        self._remover = EpsilonRemover(work, bodies)
        self._empty = self._remover.empty
        # The name of each member's language without ε.
        self._solid = {name: Ref(name) for group in groups for name in group}
        for name in self._solid:
            if name in self._empty.names:
                self._solid[name] = self._remover.helpers[name] = work.helper(
                    name, "nonempty", EMPTY
                )

    def run(self) -> None:
        found = [self._component(group) for group in self._groups]
        self._remover.define_helpers()
        used = self._used(found)
        for component in found:
            members = [n for n in component.leader if n in used or self._solid[n].name in used]
            wanted = dict.fromkeys(members or list(component.leader)[:1])
            leaders = dict.fromkeys(component.leader[name] for name in wanted)
            for name in component.leader:
                solid, leader = self._solid[name], component.leader[name]
                if name in leaders:
                    self._define(solid.name, self._from_corners(name, component))
                elif name in wanted:
                    self._define(solid.name, self._solid[leader])
                else:
                    self._drop(solid.name)
                if solid.name != name and name in wanted:
                    self._define(name, repeat(solid, 0, 1))
                elif solid.name != name:
                    self._drop(name)

    def _used(self, found: list[_Component]) -> set[str]:
        """The names that are needed other than at the start of a member of their own component."""
        work = self._work
        everything = work.rules | work.definitions
        parts = [body for name, body in everything.items() if name not in self._solid]
        for component in found:
            parts += component.bases.values()
            parts += (tail for tails in component.tails.values() for tail in tails.values())
        used = {name for part in parts for name in references(part)}
        return used | {*work.starts, *(name for name, t in work.tokens.items() if not t.fragment)}

    def _component(self, group: list[str]) -> _Component:
        members = set(group)
        corners = {name: self._corners(self._bodies[name], members) for name in group}
        outright = {
            name: [b for b, ways in own.items() if b and any(map(self._empty.is_nullable, ways))]
            for name, own in corners.items()
        }
        leader = dict.fromkeys(group, "")
        for equal in digraph.strongly_connected_components(outright):
            leader.update(dict.fromkeys(equal, min(equal, key=group.index)))
        merged: dict[tuple[str, str | None], list[Expr]] = defaultdict(list)
        for name, own in corners.items():
            for first, ways in own.items():
                merged[leader[name], first and leader[first]] += ways
        component = _Component(leader)
        shared = len(set(leader.values())) > 1
        for (name, first), ways in merged.items():
            part: Expr | None = choice(dict.fromkeys(ways))
            if part and first == name:
                part = self._remover.without_empty(part)
            if part is None:
                continue
            if shared and children(part):
                part = self._work.helper(name, "tail" if first else "base", _tidy(part))
            if first:
                component.tails.setdefault(first, {})[name] = part
            else:
                component.bases[name] = part
        return component

    def _corners(self, expr: Expr, members: set[str]) -> Corners:
        """Split the non-empty texts of an expression by the member that they begin with."""
        found: Corners = defaultdict(list)
        if members.isdisjoint(self._empty.first_names(expr)):
            if base := self._remover.without_empty(expr):
                found[None].append(base)
        elif isinstance(expr, Ref):
            found[expr.name].append(EMPTY)
        else:
            for head, rest in self._heads(expr):
                for first, ways in self._corners(head, members).items():
                    found[first].append(sequence([choice(dict.fromkeys(ways)), *rest]))
        return found

    def _heads(self, expr: Expr) -> Iterator[tuple[Expr, tuple[Expr, ...]]]:
        """Each part that can give the first character, with what then follows it."""
        match expr:
            case Choice(options):
                yield from ((option, ()) for option in options)
            case Repeat(item, least, most, greedy):
                yield item, (repeat(item, max(least - 1, 0), most and most - 1, greedy),)
            case Sequence(items):
                for after, item in enumerate(items, 1):
                    yield item, items[after:]
                    if not self._empty.is_nullable(item):
                        break

    def _from_corners(self, goal: str, component: _Component) -> Expr:
        if not component.bases:  # so it has no text, and stays a loop
            return self._solid[goal] if goal in self._empty.names else self._bodies[goal]
        corners = dict.fromkeys(component.leader.values())
        if len(corners) == 1:
            again = component.tails.get(goal, {}).get(goal, EMPTY)
            return _tidy(sequence([component.bases[goal], repeat(again, 0, None)]))
        after = {first: self._work.helper(goal, f"after_{first}", EMPTY) for first in corners}
        for first, name in after.items():
            tails = component.tails.get(first, {})
            ways = [sequence([tail, after[up]]) for up, tail in tails.items() if up != first]
            onward = _tidy(choice([*ways, EMPTY] if first == goal else ways))
            self._define(name.name, sequence([repeat(tails.get(first, EMPTY), 0, None), onward]))
        return choice(sequence([base, after[name]]) for name, base in component.bases.items())

    def _define(self, name: str, body: Expr) -> None:
        if name in self._work.tokens:
            self._work.define(name, body)
        else:
            self._work.rules[name] = body

    def _drop(self, name: str) -> None:
        self._work.rules.pop(name, None)
        self._work.tokens.pop(name, None)


def _tidy(expr: Expr) -> Expr:
    return bottom_up(empty_as_option, expr)
