"""The precedence that ANTLR gives the operators of a left-recursive rule."""

from collections.abc import Container

from grammardb.grammar.constraints import Associativity, Precedence
from grammardb.grammar.expressions import Expr, Ref, Sequence, constrained, leaves, skeleton


def with_precedence(
    rule: str, options: list[Expr], right: Container[int], grouped: Container[int]
) -> list[Expr]:
    """Give each binary, prefix and suffix alternative its level: the earlier, the tighter.

    `right` has the indexes of the alternatives with `<assoc=right>`, and `grouped` of those that
    end in brackets, inside which ANTLR sees no operand: `e ('+' e)` is a suffix. Unless one
    alternative begins with the rule and one ends with it, none gets a level, as none can compete.
    """
    itself = Ref(rule)
    if all(next(leaves(option), None) != itself for option in options):
        return options
    chains = [x.items if isinstance(x, Sequence) else () for x in map(skeleton, options)]
    begins = [chain[:1] == (itself,) for chain in chains]
    ends = [chain[-1:] == (itself,) and at not in grouped for at, chain in enumerate(chains)]
    if not (any(begins) and any(ends)):
        return options
    ranked = []
    for index, option in enumerate(options):
        associativity = Associativity.NONE
        if begins[index] and ends[index]:
            associativity = Associativity.RIGHT if index in right else Associativity.LEFT
        if begins[index] or ends[index]:
            option = constrained(option, Precedence(len(options) - index, associativity))
        ranked.append(option)
    return ranked
