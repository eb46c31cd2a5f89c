"""Listing the changes between two grammars, ignoring layout and notation."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grammardb.analysis.diff.choice_order import choice_order_differences
from grammardb.analysis.diff.keywords import keyword_differences
from grammardb.analysis.diff.marks import Spans, marked_lines
from grammardb.analysis.diff.pairing import pair
from grammardb.analysis.diff.precedence import precedence_differences
from grammardb.analysis.diff.scanner_actions import NO_RULE
from grammardb.analysis.diff.scanner_rules import scanner_differences, scanner_order_differences
from grammardb.analysis.diff.settings import renamed_modes, role_differences
from grammardb.analysis.diff.sides import Interner
from grammardb.analysis.diff.symbols import Form, Symbol, Symbols, attributes
from grammardb.analysis.diff.token_order import token_order_differences
from grammardb.analysis.diff.versions import Difference, Versions
from grammardb.analysis.keywords import WORD
from grammardb.dmg.alternatives import full_alternatives
from grammardb.dmg.model import DMG, Node
from grammardb.dmg.start import infer_starts
from grammardb.grammar.constraints import Precedence, Priority
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import constraints_in, leaves
from grammardb.grammar.render import render

_KINDS = ("start", "rule", "keyword", "token", "precedence", "order", "role")
_CHANGES = ("added", "removed", "renamed", "changed", "reordered")


@dataclass(frozen=True)
class Change:
    """One difference between two grammars.

    Attributes:
        change: `added`, `removed`, `renamed`, `changed` or `reordered`.
        kind: `rule`, `keyword`, `token` or `start`; or what changed about a rule or token: its
            `precedence`, its `order` among overlapping tokens or within a PEG's choice, or its
            `role`, such as being an extra. For these three, `removed` has statements that held
            before, and `added` has what each of them became. For a `keyword` they have
            `reserved` or `unreserved`, as it was and as it is, where that is known.
        name: The symbol's name in the new grammar, or in the old one if it was removed. For
            rules of a flex scanner, the token that they make, or else their `<start conditions>`.
        old_name: The former name of a renamed symbol.
        removed: The alternatives that only the old symbol has; for `start`, the old start rules.
        added: The alternatives that only the new symbol has; for `start`, the new start rules.
        file: The symbol's file in the new grammar, or in the old one if it was removed.
        line: The symbol's line in that file.
    """

    change: str
    kind: str
    name: str
    old_name: str | None = None
    removed: tuple[str, ...] = ()
    added: tuple[str, ...] = ()
    file: str = ""
    line: int = 0

    def lines(self) -> list[tuple[str, str, Spans]]:
        """Lay out the removed and added alternatives as the lines of a diff.

        Returns:
            For each line, `-` or `+`, its text, and the (start, end) spans in which it differs from
                the most similar alternative on the other side.
        """
        if self.kind not in ("precedence", "order", "role"):
            return list(marked_lines(self.removed, self.added))
        lines: list[tuple[str, str, Spans]] = []
        for pair_of_statements in zip(self.removed, self.added, strict=False):
            # A scanner's rule that came or went needs one line.
            before, after = ([] if s.endswith(f": {NO_RULE}") else [s] for s in pair_of_statements)
            lines += marked_lines(before, after)
        return lines


def diff(old: DMG, new: DMG) -> list[Change]:
    """Compare two grammars, which may be in different notations.

    Args:
        old: The earlier grammar.
        new: The later grammar.

    Returns:
        The changes to the start, rules, keywords, tokens, precedence, order and roles, in that
            order.
    """
    compared = None
    if old.grammar.dialect is not new.grammar.dialect:
        # That one notation cannot say a thing is no change to the grammar.
        compared = (_constraint_types(old) & _constraint_types(new)) - {Priority}
    before = Symbols(old, compared, renamed_modes(old.grammar, new.grammar))
    after = Symbols(new, compared)
    versions = Versions(before, after, pair(before, after))
    changes = list(_Comparison(versions).changes())
    if any(c.kind == "rule" and c.removed for c in changes) and _same_shapes(before, after):
        by_shape = Versions(before, after, pair(before, after, by_name=False))
        swapped = list(_Comparison(by_shape).changes())
        if len(swapped) <= len(changes) and not any(c.removed or c.added for c in swapped):
            versions, changes = by_shape, swapped
    changes += _rows("precedence", precedence_differences(versions))
    changes += _rows("order", token_order_differences(versions))
    changes += _rows("order", choice_order_differences(versions))
    changes += _rows("order", scanner_order_differences(versions))
    changes += _rows("role", scanner_differences(versions))
    changes += _rows("role", role_differences(versions))
    changes += list(_keyword_changes(old, new, changes))
    return sorted(changes, key=lambda c: (_KINDS.index(c.kind), _CHANGES.index(c.change), c.name))


class _Comparison:
    def __init__(self, versions: Versions) -> None:
        self._versions = versions
        self._old, self._new, self._new_names = versions.old, versions.new, versions.new_names

    def changes(self) -> Iterator[Change]:
        kept = set()
        for name, symbol in self._old.items():
            partner = self._new_names.get(name)
            if partner is not None and self._new[partner].kind == symbol.kind:
                kept.add(partner)
                yield from self._between(name, partner)
            elif _is_reported(self._old, symbol):
                gone = _texts(self._old, name)
                yield Change("removed", symbol.kind, symbol.name, None, gone, (), *_place(symbol))
        for name, symbol in self._new.items():
            if name not in kept and _is_reported(self._new, symbol):
                fresh = _texts(self._new, name)
                yield Change("added", symbol.kind, symbol.name, None, (), fresh, *_place(symbol))
        yield from self._starts()

    def _between(self, a: str, b: str) -> Iterator[Change]:
        old, new = self._old[a], self._new[b]
        removed, added = self._edits(a, b)
        if a != b and not (old.anonymous or new.anonymous):
            yield Change("renamed", new.kind, b, a, removed, added, *_place(new))
        elif removed or added:
            name = old.name if new.anonymous else new.name
            yield Change("changed", new.kind, name, None, removed, added, *_place(new))
        if new.kind == "rule" and not (removed or added) and self._is_reordered(old, new):
            yield Change("reordered", "rule", b, None, (), (), *_place(new))

    def _edits(self, a: str, b: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
        old, new = self._old[a], self._new[b]
        if self._old_id(old.form) == self._new_id(new.form):
            return (), ()
        if new.kind == "token":
            # A bare token, as in Bison, is whatever spells its word.
            bare = not (old.body and new.body) and old.spellings == new.spellings
            spelled = self._old_id(self._old.spelled_out(a)) == self._new_id(
                self._new.spelled_out(b)
            )
            if spelled or bare or not (old.body or new.body):
                return (), ()
            return _texts(self._old, a), _texts(self._new, b)
        assert old.body and new.body
        olds = {self._versions.key(self._old, x): x for x in full_alternatives(self._old.shown(a))}
        news = {self._versions.key(self._new, x): x for x in full_alternatives(self._new.shown(b))}
        return (
            tuple(render(option) for key, option in olds.items() if key not in news),
            tuple(render(option) for key, option in news.items() if key not in olds),
        )

    def _is_reordered(self, old: Symbol, new: Symbol) -> bool:
        """Order decides in a PEG, and gives precedence in a left-recursive rule of ANTLR's."""
        dialect = self._new.dmg.grammar.dialect
        if dialect is not self._old.dmg.grammar.dialect or not (
            dialect.algorithm in (Algorithm.PEG, Algorithm.LL)
            or (dialect.algorithm is Algorithm.ALL_STAR and (_has_levels(old) or _has_levels(new)))
        ):
            return False
        assert old.body and new.body
        before = [self._old_id(self._old.form(leaf)) for leaf in leaves(old.body)]
        return before != [self._new_id(self._new.form(leaf)) for leaf in leaves(new.body)]

    def _starts(self) -> Iterator[Change]:
        """A start that was only inferred, on both sides, follows from the rules."""
        old, new = self._old.dmg, self._new.dmg
        if set(map(self._new_names.get, old.start_rules)) != set(new.start_rules) and any(
            dmg.grammar.starts or dmg.start_rules != list(infer_starts(dmg.grammar))
            for dmg in (old, new)
        ):
            name, starts = new.start_rules[0], (tuple(old.start_rules), tuple(new.start_rules))
            yield Change("changed", "start", name, None, *starts, *_place(self._new[name]))

    def _old_id(self, form: Form) -> int:
        return self._versions.number(self._old, form)

    def _new_id(self, form: Form) -> int:
        return self._versions.number(self._new, form)


def _rows(kind: str, differences: Iterable[Difference]) -> Iterator[Change]:
    """One row for each symbol, with all that is said about it."""
    said: dict[tuple[str, str, int], dict[tuple[str, str], None]] = {}
    for symbol, before, after in differences:
        said.setdefault((symbol.name, *_place(symbol)), {})[before, after] = None
    for (name, file, line), statements in said.items():
        removed, added = zip(*statements, strict=True)
        yield Change("changed", kind, name, None, removed, added, file, line)


def _constraint_types(dmg: DMG) -> set[type]:
    grammar = dmg.grammar
    bodies = [rule.full_body for rule in grammar.rules] + [t.full_body for t in grammar.tokens]
    return {type(constraint) for body in bodies if body for constraint in constraints_in(body)}


def _has_levels(rule: Symbol) -> bool:
    if rule.full_body is None or rule.full_body is rule.body:
        return False
    return any(isinstance(c, Precedence) for c in constraints_in(rule.full_body))


def _same_shapes(old: Symbols, new: Symbols) -> bool:
    """Whether the rules would be the same if no name counted."""
    interner = Interner()
    before, after = (
        Counter(interner.of(s.form, bool) for s in symbols.values() if s.kind == "rule")
        for symbols in (old, new)
    )
    return before == after


def _is_reported(symbols: Symbols, symbol: Symbol) -> bool:
    """Whether to report a symbol. Literals are skipped if they are words or there is no lexer."""
    return not symbol.anonymous or not (
        symbols.dmg.grammar.scannerless or WORD.fullmatch(symbol.name)
    )


def _texts(symbols: Symbols, name: str) -> tuple[str, ...]:
    symbol = symbols[name]
    if symbol.body is None:
        return ()
    if symbol.kind == "rule":
        return tuple(map(render, full_alternatives(symbols.shown(name))))
    return (render(symbols.shown(name)) + attributes(symbols.tokens.get(name)),)


def _place(symbol: Symbol | Node) -> tuple[str, int]:
    return symbol.file, symbol.line


def _keyword_changes(old: DMG, new: DMG, others: list[Change]) -> Iterator[Change]:
    # The identifier is found by its name, so a mere rename must not pass for a new verdict.
    edited = any(c.change != "renamed" or c.removed or c.added for c in others)
    for change, word, removed, added, node in keyword_differences(old, new, edited):
        yield Change(change, "keyword", word, None, removed, added, *_place(node))
