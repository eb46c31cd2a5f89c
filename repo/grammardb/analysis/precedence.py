"""The precedence of each alternative of a DMG, as numbers that can be compared."""

from dataclasses import dataclass

from grammardb.dmg.alternatives import edge_alternatives, leaf_constraints, precedence_of
from grammardb.dmg.model import DMG, Edge, Kind
from grammardb.grammar.constraints import Associativity, Level, Precedence
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Expr, Literal, Ref, constraints_in


@dataclass(frozen=True)
class Rank:
    """An alternative's precedence. A higher `level` binds tighter within one `ranking`.

    `ranking` numbers tree-sitter's lists of named levels from 1, and is None for other levels.
    `level` is None for a name that no list has.
    """

    level: int | None
    associativity: str
    name: str | None = None
    ranking: int | None = None


def ranks_names(dmg: DMG) -> bool:
    """Whether the declared levels rank names and rules, as in tree-sitter, and not tokens."""
    return dmg.grammar.dialect.algorithm is Algorithm.TREE_SITTER


class Ranks:
    """Looks up the ranks of a DMG's alternatives, resolving tree-sitter's named levels."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        named = dmg.grammar.levels if ranks_names(dmg) else ()
        # A name that is in several lists goes by the first.
        self._levels: dict[Expr, Level] = {s: lv for lv in reversed(named) for s in lv.symbols}

    def of_alternative(self, rule: str, alternative: Expr) -> Rank | None:
        """Return the rank of one of a rule's full alternatives, or None if it has none."""
        precedence = precedence_of(alternative)
        level = self._levels.get(Ref(rule))
        if level is None or (precedence and (precedence.level or precedence.name)):
            return self._resolved(precedence) if precedence else None
        associativity = precedence.associativity if precedence else Associativity.NONE
        return Rank(level.number, associativity.value, rule, level.ranking + 1)

    def of_choices(self, rule: int) -> dict[tuple[int, int], Rank]:
        """Return the ranks of the OR-edges in a rule and its groups, by (node, index of edge)."""
        node, full_body = self._dmg.nodes[rule], self._dmg.grammar.rules[rule].full_body
        if self._is_unranked(rule):
            return {}
        has_precedence = any(isinstance(c, Precedence) for c in constraints_in(full_body))
        found = self._in_groups(rule, full_body) if has_precedence else {}
        if node.kind is Kind.OR and (has_precedence or Ref(node.name) in self._levels):
            for at, alternative in enumerate(edge_alternatives(self._dmg, rule)):
                if rank := self.of_alternative(node.name, alternative):
                    found[rule, at] = rank
        return found

    def of_only_alternative(self, rule: int) -> Rank | None:
        """Return the rank of a rule that is an AND-node, and so has no OR-edge to carry it."""
        node = self._dmg.nodes[rule]
        if node.kind is Kind.OR or self._is_unranked(rule):
            return None
        return self.of_alternative(node.name, edge_alternatives(self._dmg, rule)[0])

    def _is_unranked(self, index: int) -> bool:
        """Whether a rule has no constraint, in a grammar that ranks no rule by its name."""
        rule = self._dmg.grammar.rules[index]
        return rule.full_body is rule.body and not self._levels

    def _resolved(self, precedence: Precedence) -> Rank:
        associativity, name = precedence.associativity.value, precedence.name or None
        if precedence.level or not name:
            return Rank(precedence.level, associativity, name)
        if level := self._levels.get(Literal(name)):
            return Rank(level.number, associativity, name, level.ranking + 1)
        return Rank(None, associativity, name)

    def _in_groups(self, rule: int, full_body: Expr) -> dict[tuple[int, int], Rank]:
        """Rank each choice whose symbols share a precedence other than the one around them."""
        around = [
            [c for c in constraints if isinstance(c, Precedence)]
            for constraints in leaf_constraints(full_body)
        ]
        found: dict[tuple[int, int], Rank] = {}
        pending: list[tuple[int, Precedence | None]] = [(rule, None)]
        seen = {rule}
        for index, outer in pending:
            node = self._dmg.nodes[index]
            is_choice = node.kind is Kind.OR
            inherited = outer if is_choice else self._shared(node.edges, around)
            for at, edge in enumerate(node.edges):
                own = self._shared((edge,), around) if is_choice else inherited
                if own and own != inherited:
                    found[index, at] = self._resolved(own)
                if edge.leaf is None and edge.target not in seen:
                    seen.add(edge.target)
                    pending.append((edge.target, own))
        return found

    def _shared(self, edges: tuple[Edge, ...], around: list[list[Precedence]]) -> Precedence | None:
        """Return the innermost precedence that is around all the symbols below some edges."""
        pending, seen, chains = list(edges), set(), []
        for edge in pending:
            if edge.leaf is not None:
                chains.append(around[edge.leaf])
            elif edge.target not in seen and self._dmg.nodes[edge.target].synthetic:
                seen.add(edge.target)
                pending += self._dmg.nodes[edge.target].edges
        shared = None
        for at_one_depth in zip(*chains, strict=False):
            if len(set(at_one_depth)) > 1:
                break
            shared = at_one_depth[0]
        return shared
