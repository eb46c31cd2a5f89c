"""Which parts of a rejected text the new grammar's rules no longer derive."""

from collections.abc import Container, Mapping
from functools import cache

from grammardb.dmg.model import DMG, Kind
from grammardb.sentences.breaking.grouping import Group, Outline
from grammardb.sentences.parser import Parser


class Culprits:
    """Tells an alternative that breaks a text from one that was only widened or moved."""

    def __init__(self, old: DMG, new: DMG, renamed: Mapping[str, str]) -> None:
        self._old, self._new, self._renamed = old, new, renamed
        self._parser = cache(lambda rule: Parser(new, rule=rule, precedence=False))
        self._derives = cache(self._parses)

    def among(self, outline: Outline, at: int, lost: Container[tuple[int, int]]) -> list[Group]:
        """The uses of `lost` alternatives that may cause an error at a token.

        The new rule must fail on the group's text, and so must that of each group around it. A
        group is excused if a rule inside it, which still exists, fails too.
        """
        suspects: set[Group] = set()
        for group in reversed(outline.groups):
            if group in suspects or (group.rule, group.step) in lost:
                suspects.update(filter(None, (group, group.parent)))
        # For each failing group, the nearest use of a lost alternative at or above it.
        nearest: dict[Group | None, Group | None] = {None: None}
        for group in outline.groups:
            if group in suspects and group.parent in nearest and self._fails(outline, group):
                is_lost = (group.rule, group.step) in lost
                nearest[group] = group if is_lost else nearest[group.parent]
        excused: set[Group | None] = set()
        for group in filter(None, reversed(nearest)):
            if group in excused or self._new_rule(group):
                excused.add(group.parent)
        reached = {group: own for group, own in nearest.items() if own and own.start <= at}
        return [own for g, own in reached.items() if g not in excused] or list(reached.values())

    def _new_rule(self, group: Group) -> str | None:
        name = self._old.nodes[group.rule].name
        name = self._renamed.get(name, name)
        return name if name in self._new.rules else None

    def _fails(self, outline: Outline, group: Group) -> bool:
        rule, leaves = self._new_rule(group), tuple(outline.leaves[group.start : group.end])
        return rule is None or not self._derives(rule, leaves)

    def _parses(self, rule: str, leaves: tuple[tuple[int, str], ...]) -> bool:
        """Try the old tokens first, since the lexer may read a part differently on its own."""
        parser, texts = self._parser(rule), [text for _, text in leaves]
        if self._new.grammar.scannerless:
            return parser.parse("".join(texts)).accepted
        nodes = (self._old.nodes[index] for index, _ in leaves)
        names = (n.name if n.kind is Kind.TERMINAL else n.token or n.name for n in nodes)
        tokens = [self._renamed.get(name, name) for name in names]
        return parser.parse_tokens(tokens).accepted or parser.parse(" ".join(texts)).accepted
