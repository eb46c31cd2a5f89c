"""Remove the parts of a grammar that no sentence goes through."""

from collections import defaultdict

from grammardb.analysis.nullability import Nullability
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Ref,
    Repeat,
    Sequence,
    choice,
    references,
    repeat,
    sequence,
    substitute,
)
from grammardb.notations.writers.working import WorkingGrammar
from grammardb.utils import digraph


def drop_unreachable(work: WorkingGrammar) -> None:
    uses = defaultdict(list, {name: list(references(body)) for name, body in work.rules.items()})
    reached = digraph.reachable(uses, work.starts)
    work.rules = {name: body for name, body in work.rules.items() if name in reached}


def drop_unproductive(work: WorkingGrammar) -> list[str]:
    """Remove the rules that derive no text, and the alternatives that need them. List the rules."""
    # A rule derives some text if it is nullable once every terminal is taken as empty.
    bare = {
        name: substitute(
            body, lambda x: x if isinstance(x, Ref) and x.name in work.rules else EMPTY
        )
        for name, body in work.rules.items()
    }
    productive = Nullability(bare).names
    dead = [name for name in work.rules if name not in productive]
    if dead:
        names = set(dead)
        kept = {name: _without(names, body) for name, body in work.rules.items()}
        work.rules = {name: body for name, body in kept.items() if body}
    return dead


def _without(dead: set[str], expr: Expr) -> Expr | None:
    match expr:
        case Ref(name) if name in dead:
            return None
        case Sequence(items):
            parts = [_without(dead, item) for item in items]
            return sequence(filter(None, parts)) if all(parts) else None
        case Choice(options):
            left = [kept for option in options if (kept := _without(dead, option))]
            return choice(left) if left else None
        case Repeat(item, least, most, greedy):
            if kept := _without(dead, item):
                return repeat(kept, least, most, greedy)
            return None if least else EMPTY
    return expr
