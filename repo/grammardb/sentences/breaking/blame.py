"""Which rows of a diff a witness shows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from grammardb.analysis.diff.changes import Change
from grammardb.dmg.alternatives import edge_alternatives
from grammardb.dmg.model import DMG
from grammardb.grammar.expressions import references, skeleton
from grammardb.grammar.render import render
from grammardb.sentences.breaking.culprits import Culprits
from grammardb.sentences.breaking.grouping import Group
from grammardb.sentences.breaking.judge import REGROUPED, Witness
from grammardb.sentences.breaking.probes import Probe
from grammardb.utils import digraph

_SYMBOLS = ("rule", "token", "keyword", "start")


class Blame:
    """Finds rows, as their places in the diff.

    Attributes:
        lost: The row of each old alternative that was removed or changed, by (rule, edge).
    """

    def __init__(self, old: DMG, new: DMG, changes: Sequence[Change]) -> None:
        self._old, self._changes = old, changes
        self._culprits = Culprits(old, new, {c.old_name: c.name for c in changes if c.old_name})
        self._rows: dict[tuple[str, str], list[int]] = defaultdict(list)
        for row, change in enumerate(changes):
            if (change.change, change.kind) == ("changed", "keyword"):
                continue  # a new verdict follows from another row, which is the cause
            if change.change != "renamed" or change.removed or change.added:
                for name in {change.name, change.old_name or change.name}:
                    self._rows[change.kind, name].append(row)
        self._parts: dict[str, list[str]] = defaultdict(list)
        for token in (*old.grammar.tokens, *new.grammar.tokens):
            self._parts[token.name] += references(token.body) if token.body else ()
        self.lost: dict[tuple[int, int], int] = {}
        for name, rule in old.rules.items():
            for row in self._rows["rule", name]:
                options = list(enumerate(edge_alternatives(old, rule), 1))
                removed = set(changes[row].removed)
                steps = [n for n, o in options if {render(o), render(skeleton(o))} & removed]
                if removed and not steps:
                    steps = [step for step, _ in options]
                self.lost.update(((rule, step), row) for step in steps)

    def of_lexeme(self, probe: Probe) -> list[int]:
        """The rows that make the new lexer read a lexeme differently."""
        names = [name for name in (probe.new_token, probe.old_token) if name]
        rows = self._rows["keyword", probe.text.casefold()][:]
        for name in names:
            rows += self._rows["token", name]
        if not rows:
            parts = sorted(digraph.reachable(self._parts, names))
            rows = [row for name in parts for row in self._rows["token", name]][:1]
        return rows or self._mentioning(names, "precedence")

    def of(self, witness: Witness, misread: Iterable[Probe] = ()) -> list[int]:
        """The rows that best explain a witness; none if the diff has no such row.

        `misread` are its lexemes before the error that the new lexer reads as something else.
        """
        outline, nodes = witness.outline, self._old.nodes
        words = [w for i, text in outline.leaves for w in (text, nodes[i].token or nodes[i].name)]
        # What lies outside the operands that are regrouped does not rank them.
        scope = witness.groups[-1] if witness.groups else outline.groups[0]
        ranking = self._mentioning(words[2 * scope.start : 2 * scope.end], "role")
        for group in (*witness.groups, *reversed(outline.groups)):
            ranking = ranking or self._mentioning([nodes[group.rule].name], "role")
        if witness.effect == REGROUPED:
            rules = [self._rows["rule", nodes[group.rule].name] for group in witness.groups]
            rules += [self._rows["rule", nodes[g.rule].name] for g in reversed(outline.groups)]
            return ranking or next(filter(None, rules), self._others())[:1]
        at, rows = witness.at, []
        if at < len(outline.leaves):
            index, text = outline.leaves[at]
            rows += self._rows["keyword", text.casefold()]
            rows += self._rows["token", nodes[index].token or nodes[index].name]
            rows = [row for row in rows if self._changes[row].change == "removed"]
        if lost := self._culprits.among(outline, at, self.lost):
            return rows + self._up_to_a_kept_rule(max(reversed(lost), key=lambda g: _near(g, at)))
        starts = [row for row, change in enumerate(self._changes) if change.kind == "start"]
        rules = [self._rows["rule", nodes[g.rule].name] for g in reversed(outline.groups)]
        read = words[: 2 * at + 2][::-1]
        lexemes = [*map(self.of_lexeme, misread)]
        scanner = [self._rows["role", word] for word in read]
        tokens = [self._rows["token", word] for word in read]
        likely = filter(None, lexemes + scanner + rules + tokens)
        return rows or starts or ranking or next(likely, self._others())[:1]

    def _up_to_a_kept_rule(self, group: Group | None) -> list[int]:
        """The row of a lost alternative. A removed rule brings the row of the rule that used it."""
        rows = []
        while group and (row := self.lost.get((group.rule, group.step))) is not None:
            rows.append(row)
            group = group.parent if self._changes[row].change == "removed" else None
        return rows

    def _others(self) -> list[int]:
        return [row for row, change in enumerate(self._changes) if change.kind not in _SYMBOLS]

    def _mentioning(self, names: Iterable[str], unless: str) -> list[int]:
        """The rows about precedence or order, apart from one kind, that name any of the symbols."""
        wanted = set(names)
        return [
            row
            for row, change in enumerate(self._changes)
            if (
                change.kind not in _SYMBOLS
                or (change.change, change.kind) == ("reordered", "token")
            )
            and change.kind != unless
            and change.name in wanted
        ]


def _near(group: Group, at: int) -> tuple[bool, int, int]:
    """How well a group explains an error at a token: it is around it, late and small."""
    return at < group.end or at == group.start, min(group.end, at + 1), group.start
