"""Inferring start rules for a grammar whose notation names none."""

from grammardb.grammar.expressions import references
from grammardb.grammar.model import END_OF_INPUT, Grammar
from grammardb.utils import digraph


def infer_starts(grammar: Grammar) -> list[str]:
    """Infer the start rules: the unused rules that end in `EOF`, or the one that reaches most.

    A rule is unused if no rule outside its own cycle refers to it. The one that reaches most is
    added if those with `EOF` together reach less than half as many rules.
    """
    order = {rule.name: index for index, rule in enumerate(grammar.rules)}
    named = {rule.name: set(references(rule.body)) for rule in grammar.rules}
    uses = {name: targets & order.keys() for name, targets in named.items()}
    groups, below = digraph.condensation(uses)
    entered = set().union(*below)
    roots = [sorted(g, key=order.__getitem__) for at, g in enumerate(groups) if at not in entered]
    anchored = [
        name for group in roots for name in [n for n in group if END_OF_INPUT in named[n]][:1]
    ]
    reach = digraph.counts_below(groups, below)
    widest = max((group[0] for group in roots), key=lambda name: (reach[name], -order[name]))
    if 2 * len(digraph.reachable(uses, anchored)) < reach[widest]:
        anchored.append(widest)
    return sorted(set(anchored), key=lambda name: (-reach[name], order[name]))
