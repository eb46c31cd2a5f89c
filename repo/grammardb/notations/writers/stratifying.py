"""Precedence for notations that have none: a rule for each tier of operators."""

import re
from collections import defaultdict

from grammardb.analysis.nullability import Nullability
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Expr, Ref, choice, sequence, skeleton
from grammardb.notations.writers.conflicts import find_conflicts, productions
from grammardb.notations.writers.tiers import Fixity, OperatorTable, operator_tables, report_unkept
from grammardb.notations.writers.working import WorkingGrammar
from grammardb.utils import digraph

# The orders of fixities, loosest first, that keep the language. A unary operator below a binary
# one would lose texts such as `a * !b`, except for a prefix just below a right-associative power.
_EXACT = re.compile("[LRN]*(P?S?|SP|PRS?)")


def stratify(work: WorkingGrammar) -> dict[str, str]:
    """Split each rule whose precedence this keeps exactly, and warn of the others.

    Returns:
        The rule that each tier's rule stands for. The loosest tier keeps the rule's name.
    """
    rules = productions(work)
    conflicts = find_conflicts(work, rules)
    tables = {
        rule: table
        for rule, table in operator_tables(rules, conflicts).items()
        if _is_exact(work, rule, table)
    }
    report_unkept(work, rules, conflicts, tables)
    owners: dict[str, str] = {}

    def rewritten(rule: str, body: Expr) -> Expr:
        if rule not in tables:
            return skeleton(body)
        strata = _strata(work, rule, tables[rule])
        work.rules.update(strata)
        owners.update(dict.fromkeys(strata, rule))
        return strata[rule]

    work.rewrite_rules(rewritten)
    return owners


def _is_exact(work: WorkingGrammar, rule: str, table: OperatorTable) -> bool:
    fixities = "".join(tier.fixity for tier in reversed(table.tiers))
    if table.mismatches() or not (table.primaries and _EXACT.fullmatch(fixities)):
        return False
    shifts_by_default = work.source.dialect.algorithm is Algorithm.LALR
    if not (shifts_by_default or all(conflict.action for conflict in table.conflicts)):
        return False
    empty = Nullability(work.rules)
    if rule in empty.names:
        return False
    # An operand that is reached through a group or another rule would belong to no tier.
    options = [*table.primaries, *(op for tier in table.tiers for op in tier.operators)]
    open_left = [sequence(o.symbols) for o in options if not o.has_left_operand]
    open_right = [sequence(o.symbols) for o in options if not o.has_right_operand]
    for exprs, backwards in ((open_left, False), (open_right, True)):
        ends: dict[Expr, list[Expr]] = defaultdict(list)
        for name, body in work.rules.items():
            ends[Ref(name)] += empty.first_leaves(body, backwards)
        roots = [leaf for expr in exprs for leaf in empty.first_leaves(expr, backwards)]
        if Ref(rule) in digraph.reachable(ends, roots):
            return False
    return True


def _strata(work: WorkingGrammar, rule: str, table: OperatorTable) -> dict[str, Expr]:
    tiers = table.tiers[::-1]
    names = [Ref(rule), *(Ref(work.fresh(rule)) for _ in tiers)]
    strata = {}
    for place, tier in enumerate(tiers):
        own, tighter = names[place : place + 2]
        left = own if tier.fixity in (Fixity.LEFT, Fixity.SUFFIX) else tighter
        right = own if tier.fixity in (Fixity.RIGHT, Fixity.PREFIX) else tighter
        if tier.fixity is Fixity.RIGHT and place and tiers[place - 1].fixity is Fixity.PREFIX:
            right = names[place - 1]
        options = []
        for operator in tier.operators:
            symbols = list(operator.symbols)
            if operator.has_left_operand:
                symbols[0] = left
            if operator.has_right_operand:
                symbols[-1] = right
            options.append(sequence(symbols))
        strata[own.name] = choice([*options, tighter])
    strata[names[-1].name] = choice(sequence(primary.symbols) for primary in table.primaries)
    return strata
