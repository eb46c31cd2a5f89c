"""The alternatives of a PEG that are never taken, since an earlier one always matches."""

from collections.abc import Iterator

from grammardb.analysis.lint.definitions import of_parser, shown
from grammardb.analysis.lint.implication import Prover
from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Cut, Lookahead
from grammardb.grammar.dialects import Refusal
from grammardb.grammar.expressions import Choice, Constrained, Expr, Literal, Sequence, walk
from grammardb.grammar.model import Finding, Rule, Severity

# An alternative is compared with this many before it.
_MOST_EARLIER = 1_000


def shadowed_alternatives(dmg: DMG) -> Iterator[Finding]:
    dialect = dmg.grammar.dialect
    definitions, prover = dmg.memo(of_parser), Prover(dmg)
    is_strict = Refusal.INFALLIBLE_ALTERNATIVE in dialect.refuses
    for name, body in definitions.bodies.items():
        is_rule = isinstance(definitions.owners[name], Rule)
        for choice, in_lookahead in _choices(body):
            for option, cause, always in _shadowed(choice.alternatives, prover, is_rule):
                message = f"in '{name}', the alternative {shown(option)} is never taken: {cause}"
                severity = Severity.WARNING
                if always and is_strict:
                    message, severity = f"{message}, which {dialect.tool} refuses", Severity.ERROR
                elif in_lookahead:
                    continue  # where it does not matter which alternative matches
                yield definitions.finding(
                    name, Code.SHADOWED_ALTERNATIVE, severity, message, option.line
                )


def _choices(expr: Expr, in_lookahead: bool = False) -> Iterator[tuple[Choice, bool]]:
    for part in walk(expr):
        if isinstance(part, Choice):
            yield part, in_lookahead
        elif isinstance(part, Constrained) and isinstance(part.constraint, Lookahead):
            yield from _choices(part.constraint.expr, True)


def _shadowed(
    options: tuple[Expr, ...], prover: Prover, is_rule: bool
) -> Iterator[tuple[Expr, str, bool]]:
    """Each dead alternative, the reason, and whether that is an alternative that cannot fail."""
    heads = [_up_to_a_cut(option) for option in options]
    firsts = [prover.firsts(head) for head in heads]
    for place, option in enumerate(options):
        own, before = prover.firsts(option), range(max(0, place - _MOST_EARLIER), place)
        rivals = [heads[at] for at in before if firsts[at] & own] if prover.has_time else []
        if isinstance(option, Literal):
            rivals = [rival for rival in rivals if _may_begin(rival, option)]
        # A rule's repeated alternative is reported when the DMG is built.
        if rivals and not (is_rule and option in rivals):
            if rival := next((r for r in rivals if prover.implies(option, r, is_rule)), None):
                yield option, f"{shown(rival)} comes first and matches wherever it would", False
            elif len(rivals) > 1 and prover.implies(option, Choice(tuple(rivals)), is_rule):
                yield option, "wherever it would match, one of those before it does", False
        if prover.never_fails(option):
            for later in options[place + 1 :]:
                yield later, f"{shown(option)} comes first and cannot fail", True
            return


def _up_to_a_cut(option: Expr) -> Expr:
    """What an alternative must match to keep the later ones from being tried."""
    items = option.items if type(option) is Sequence else ()
    for place, item in enumerate(items):
        if isinstance(item, Constrained) and item.constraint == Cut() and not item.items:
            return Sequence(items[: place + 1])
    return option


def _may_begin(rival: Expr, word: Literal) -> bool:
    """A quick test for long lists of words."""
    return not isinstance(rival, Literal) or word.text.lower().startswith(rival.text.lower())
