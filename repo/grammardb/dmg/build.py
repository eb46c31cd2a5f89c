"""From a grammar to its DMG, by way of the paper's DnD form.

The paper gives each alternative that is not one symbol a node of its own. Options, repetitions
and groups get nodes in the same way:

    x?   option → x ! ε
    x*   loop → round ! ε      round → x loop
    x+   the round of x*
"""

from collections.abc import Hashable, Iterable
from collections.abc import Sequence as Several
from typing import NamedTuple

from grammardb.dmg.model import DMG, Construct, Edge, Kind, Node
from grammardb.dmg.start import infer_starts
from grammardb.dmg.terminals import Terminals
from grammardb.errors import GrammarError, not_found
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Leaf,
    Literal,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    leaves,
    walk,
)
from grammardb.grammar.model import Finding, Grammar, Rule, Severity, Token
from grammardb.grammar.render import render
from grammardb.utils import limits

_STEMS = {
    Construct.GROUP: "_group",
    Construct.OPTION: "_opt",
    Construct.LOOP: "_star",
    Construct.ROUND: "_plus",
    Construct.EMPTY: "_empty",
}
# Holds the place of a node until its edges are known.
_UNFINISHED = Node("", Kind.AND)


def build_dmg(grammar: Grammar, starts: Several[str] = ()) -> DMG:
    """Build the DMG of a grammar. `starts` overrides the grammar's own start rules."""
    _check_counts(grammar)
    builder = _GraphBuilder(grammar)
    for rule in grammar.rules:
        _RuleBuilder(builder, rule).run()
    builder.terminals.add_unused_tokens()
    names = dict.fromkeys(starts or grammar.starts or infer_starts(grammar))
    for name in names:
        if name not in builder.rules:
            raise not_found("rule", name, builder.rules, grammar.name)
    roots = tuple(builder.rules[name] for name in names)
    dmg = DMG(grammar, tuple(builder.nodes), roots, tuple(builder.findings))
    for node, fault in dmg.violations():
        raise GrammarError(f"'{node.name}' {fault}; rename it", node.file, node.line)
    return dmg


def _check_counts(grammar: Grammar) -> None:
    """Refuse repetition counts beyond the limits, before any node is built for them."""
    total = 0
    definitions: list[Rule | Token] = [*grammar.rules, *grammar.tokens]
    for definition in definitions:
        if definition.body is None or type(definition.body) is Literal:
            continue
        for part in walk(definition.body):
            if type(part) is not Repeat or (copies := _copies(part)) < 2:
                continue
            total += copies if isinstance(definition, Rule) else 0  # a token's body gets no nodes
            if copies > limits.REPETITION:
                fault = f"may be at most {limits.REPETITION:,} each"
            elif total > limits.NODES:
                fault = f"may add up to at most {limits.NODES:,} in one grammar"
            else:
                continue
            cause = f"counts of repetitions {fault}; use an unbounded repetition"
            raise GrammarError(cause, definition.file, part.line)


def _copies(expr: Repeat) -> int:
    return max(expr.least, expr.most or 0)


class _RepeatKey(NamedTuple):
    item: Hashable
    least: int
    most: int | None
    mark: str = "*"  # so that it equals the key of no sequence


class _GraphBuilder:
    """The nodes and names that all the rules of a grammar share."""

    def __init__(self, grammar: Grammar) -> None:
        self.rules = {rule.name: index for index, rule in enumerate(grammar.rules)}
        self.nodes = [_UNFINISHED] * len(grammar.rules)
        self.terminals = Terminals(grammar, self.nodes)
        # The nodes of the rules, and of the other names that have been met.
        self.named = dict(self.rules)
        self.findings: list[Finding] = []
        self._taken = {*self.rules, *(token.name for token in grammar.tokens)}
        parts = [part for rule in grammar.rules for part in walk(rule.body)]
        self._taken.update(part.name for part in parts if isinstance(part, Ref))
        self._labels = {part.label for part in parts if isinstance(part, Sequence)}
        self._counts: dict[str, int] = {}

    def fresh_name(self, stem: str, label: str | None) -> str:
        name = label
        while name is None or name in self._taken or (name != label and name in self._labels):
            base = label or stem
            self._counts[base] = count = self._counts.get(base, 0) + 1
            name = f"{base}_{count}" if base[-1].isdigit() else f"{base}{count}"
        self._taken.add(name)
        return name


class _RuleBuilder:
    """Builds one rule's nodes. It visits each leaf once, in order, to number `Edge.leaf`."""

    def __init__(self, builder: _GraphBuilder, rule: Rule) -> None:
        self._builder = builder
        self._nodes = builder.nodes
        self._rule = rule
        self._index = builder.rules[rule.name]
        self._leaves_passed = 0
        self._empty: int | None = None
        # What is known of a node before its edges: its name, construct and line.
        self._heads: dict[int, tuple[str, Construct | None, int]] = {
            self._index: (rule.name, None, rule.line)
        }

    def run(self) -> None:
        body = self._rule.body
        options = self._distinct(alternatives(body), top=True)
        if sum(kept for _, kept in options) > 1:
            self._fill(self._index, Kind.OR, self._choices(self._index, options))
            return
        edges = self._only(options)
        if any(edge.target == self._index for edge in edges):
            message = f"the only alternative of '{self._rule.name}' contains it, so it never ends"
            self._report(Code.BAD_INFINITY, Severity.ERROR, self._rule.line, message)
            between = self._add(Construct.BODY, body.line, self._rule.name)
            self._fill(between, Kind.AND, edges)
            edges = [Edge(between, body.line)]
        self._fill(self._index, Kind.AND, edges)

    def _distinct(self, options: Iterable[Expr], top: bool = False) -> list[tuple[Expr, bool]]:
        """Pair each alternative with whether it is kept: `A → A` and repeats are not."""
        options = list(options)
        if len(options) == 1:
            return [(options[0], True)]
        keys = [self._key(option) for option in options]
        # Where `A → A` is all there is, one stays, and is reported as bad infinity.
        drop_identity = top and set(keys) != {self._index}
        marked, seen = [], set()
        for option, key in zip(options, keys, strict=True):
            identity = drop_identity and key == self._index
            if identity:
                message = f"'{self._rule.name}' has itself as an alternative"
                self._report(Code.IDENTITY, Severity.WARNING, option.line, message)
            elif key in seen:
                message = f"'{self._rule.name}' repeats the alternative {render(option)[:80]}"
                self._report(Code.REPEATED_ALTERNATIVE, Severity.WARNING, option.line, message)
            marked.append((option, not identity and key not in seen))
            seen.add(key)
        return marked

    def _key(self, expr: Expr) -> Hashable:
        """A key that is equal for equivalent expressions. That of a sequence is a tuple."""
        if type(expr) is Ref:
            return self._symbol(expr)
        if isinstance(expr, Sequence):
            parts: list[Hashable] = []
            for key in map(self._key, expr.items):
                parts += key if type(key) is tuple else (key,)
            return parts[0] if len(parts) == 1 else tuple(parts)
        if isinstance(expr, Choice):
            keys = frozenset(map(self._key, expr.alternatives))
            return next(iter(keys)) if len(keys) == 1 else keys
        if isinstance(expr, Repeat):
            return _RepeatKey(self._key(expr.item), expr.least, expr.most)
        return self._symbol(expr)

    def _kept(self, options: list[tuple[Expr, bool]]) -> Iterable[Expr]:
        for option, kept in options:
            if kept:
                yield option
            else:
                self._leaves_passed += sum(1 for _ in leaves(option))

    def _only(self, options: list[tuple[Expr, bool]]) -> list[Edge]:
        return [edge for option in self._kept(options) for edge in self._chain(option)]

    def _choices(self, owner: int, options: list[tuple[Expr, bool]]) -> list[Edge]:
        return [self._one_edge(option, owner) for option in self._kept(options)]

    def _one_edge(self, expr: Expr, owner: int) -> Edge:
        """Make a single edge for `expr`, adding an AND-node if it has several parts."""
        if type(expr) is Ref:
            return self._leaf_edge(expr)
        if owner != self._index and expr == EMPTY:
            return self._empty_edge(expr.line)
        edges = self._chain(expr)
        if len(edges) == 1:
            return edges[0]
        label = expr.label if isinstance(expr, Sequence) else None
        node = self._add(Construct.ALTERNATIVE, expr.line, self._name_of(owner), label)
        self._fill(node, Kind.AND, edges)
        return Edge(node, expr.line)

    def _chain(self, expr: Expr) -> list[Edge]:
        """The edges that stand for `expr` in an AND-node."""
        if type(expr) is Ref:
            return [self._leaf_edge(expr)]
        match expr:
            case Sequence():
                edges = []
                for item in expr.items:
                    edges += self._chain(item)
                return edges
            case Choice():
                options = self._distinct(expr.alternatives)
                if sum(kept for _, kept in options) == 1:
                    return self._only(options)
                group = self._add(Construct.GROUP, expr.line)
                self._fill(group, Kind.OR, self._choices(group, options))
                return [Edge(group, expr.line)]
            case Repeat() if expr.most == 1 and not expr.least:
                option = self._add(Construct.OPTION, expr.line)
                edges = self._choices(option, self._distinct(alternatives(expr.item)))
                if all(edge.target != self._empty for edge in edges):
                    edges.append(self._empty_edge(expr.line))
                self._fill(option, Kind.OR if len(edges) > 1 else Kind.AND, edges)
                return [Edge(option, expr.line)]
            case Repeat():
                return self._repetition(expr)
        return [self._leaf_edge(expr)]

    def _leaf_edge(self, leaf: Leaf) -> Edge:
        self._leaves_passed += 1
        return Edge(self._symbol(leaf), leaf.line, self._leaves_passed - 1)

    def _repetition(self, expr: Repeat) -> list[Edge]:
        line, copies = expr.line, _copies(expr)
        # Copies share one node for the item, so that nested counts add up and do not multiply.
        item = [self._one_edge(expr.item, self._index)] if copies > 1 else self._chain(expr.item)
        if expr.most is None:
            loop, again = self._add(Construct.LOOP, line), self._add(Construct.ROUND, line)
            self._fill(loop, Kind.OR, [Edge(again, line), self._empty_edge(line)])
            self._fill(again, Kind.AND, [*item, Edge(loop, line)])
            return [*item * (expr.least - 1), Edge(again if expr.least else loop, line)]
        rest: list[Edge] = []
        for _ in range(expr.most - expr.least):
            option = self._add(Construct.OPTION, line)
            more = self._add(Construct.ALTERNATIVE, line, self._name_of(option))
            self._fill(more, Kind.AND, item + rest)
            self._fill(option, Kind.OR, [Edge(more, line), self._empty_edge(line)])
            rest = [Edge(option, line)]
        return item * expr.least + rest

    def _symbol(self, leaf: Leaf) -> int:
        builder = self._builder
        if not isinstance(leaf, Ref):
            return builder.terminals.find(leaf, self._rule.file)
        if leaf.name not in builder.named:
            builder.named[leaf.name] = builder.terminals.find(leaf, self._rule.file)
        return builder.named[leaf.name]

    def _empty_edge(self, line: int) -> Edge:
        if self._empty is None:
            self._empty = self._add(Construct.EMPTY, line)
            self._fill(self._empty, Kind.AND, ())
        return Edge(self._empty, line)

    def _add(
        self, construct: Construct, line: int, stem: str = "", label: str | None = None
    ) -> int:
        name = self._builder.fresh_name(stem or self._rule.name + _STEMS[construct], label)
        index = len(self._nodes)
        self._nodes.append(_UNFINISHED)
        self._heads[index] = name, construct, line
        return index

    def _name_of(self, index: int) -> str:
        return self._heads[index][0]

    def _fill(self, index: int, kind: Kind, edges: Iterable[Edge]) -> None:
        rule, (name, construct, line) = self._rule, self._heads[index]
        self._nodes[index] = Node(name, kind, tuple(edges), rule.name, construct, rule.file, line)

    def _report(self, code: Code, severity: Severity, line: int, message: str) -> None:
        finding = Finding(code, severity, self._rule.name, self._rule.file, line, message)
        self._builder.findings.append(finding)
