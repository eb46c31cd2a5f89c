"""The uses of symbols that the DMG has no edge for.

A rule uses what it names in a lookahead, an exception or `~X`, and the tokens that a wildcard of
its own can match. A token uses its parts, and a grammar what it skips between tokens.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from grammardb.dmg.model import DMG, Node
from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import (
    EMPTY,
    AnyExcept,
    Expr,
    Leaf,
    Literal,
    Ref,
    leaves,
    names_in,
    operands,
    walk,
)
from grammardb.utils import digraph

# A vertex that leads to every token. No symbol has this name.
_ANY_TOKEN = ""


class Usage:
    """Lazily computed uses in one DMG. Nodes are given by index."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._grammar = dmg.grammar

    @cached_property
    def guards(self) -> dict[str, list[Leaf]]:
        """The leaves in the lookaheads and exceptions of each rule that has some."""
        if self._grammar.dialect.algorithm is Algorithm.LALR:
            return {}  # its constraints are precedence, on many large rules
        rules = (rule for rule in self._grammar.rules if rule.full_body is not rule.body)
        found = {rule.name: list(_guard_leaves(rule.full_body)) for rule in rules}
        return {name: own for name, own in found.items() if own}

    @cached_property
    def parts(self) -> dict[str, set[str]]:
        """The names in the definition of each token."""
        return {
            token.name: set() if isinstance(body, Literal | None) else names_in(body)
            for token in self._grammar.tokens
            for body in [token.full_body]
        }

    @cached_property
    def in_tokens(self) -> set[str]:
        """The names in the definition of any token."""
        return set().union(*self.parts.values())

    @cached_property
    def extras(self) -> list[str]:
        """The definitions that may stand between any two tokens."""
        return [note.symbol for note in self._grammar.notes if note.code == Code.EXTRA]

    @cached_property
    def wildcards(self) -> list[int]:
        """The 0-nodes that match any token, or any but some."""
        return [index for index, node in enumerate(self._dmg.nodes) if self._is_wildcard(node)]

    @cached_property
    def named(self) -> set[str]:
        """The rules and tokens that some rule names without an edge."""
        nodes = self._dmg.nodes
        found = [leaf for own in self.guards.values() for leaf in own]
        for node in nodes:
            if isinstance(node.definition, AnyExcept) and not node.token:
                found += _guard_leaves(node.definition)
        standing_in = (token for token, _ in self._fallbacks)
        return {*filter(None, map(self._name_of, found)), *self.extras, *standing_in}

    def in_use(self, reachable: set[int]) -> set[int]:
        """Add to the nodes that the starts reach all that these use in other ways."""
        dmg = self._dmg
        if not (self.named or self.wildcards or self.in_tokens & dmg.rules.keys()):
            return reachable
        tokens = {node.token: index for index, node in enumerate(dmg.nodes) if node.token}
        # A name stands for what a token is made of, which for a fragment has no node.
        graph: dict[int | str, list[int | str]] = {i: [*to] for i, to in dmg.successors.items()}
        parts: dict[str, int | str] = {name: name for name in self.parts} | dmg.rules
        symbols = parts | tokens

        def add(user: int, used: Iterable[Leaf]) -> None:
            graph[user] += [symbols[name] for name in map(self._name_of, used) if name in symbols]

        for name, names in self.parts.items():
            graph[name] = [parts[used] for used in names if used in parts]
        for name, index in tokens.items():
            graph[index].append(name)
        for name, own in self.guards.items():
            add(dmg.rules[name], own)
        graph[_ANY_TOKEN] = [*tokens.values()]
        for index in self.wildcards:
            graph[index].append(_ANY_TOKEN)
            add(index, _guard_leaves(dmg.nodes[index].definition or EMPTY))
        for token, fallback in self._fallbacks:
            if token in tokens and fallback in tokens:
                graph[tokens[fallback]].append(tokens[token])
        skipped = [*self.extras, *(token.name for token in self._grammar.tokens if token.skipped)]
        roots = [*dmg.starts, *(symbols[name] for name in skipped if name in symbols)]
        return {vertex for vertex in digraph.reachable(graph, roots) if isinstance(vertex, int)}

    @property
    def _fallbacks(self) -> tuple[tuple[str, str], ...]:
        roles = self._grammar.token_roles
        return roles.fallbacks if roles else ()

    def _is_wildcard(self, node: Node) -> bool:
        if node.token:
            roles = self._grammar.token_roles
            return roles is not None and node.token == roles.wildcard
        return isinstance(node.definition, AnyExcept) and not self._grammar.scannerless

    def _name_of(self, leaf: Leaf) -> str:
        """The rule or token that a leaf stands for, if any."""
        return leaf.name if isinstance(leaf, Ref) else self._tokens_of_literals.get(leaf, "")

    @cached_property
    def _tokens_of_literals(self) -> dict[Expr | None, str]:
        tokens = () if self._grammar.scannerless else reversed(self._grammar.tokens)
        return {token.literal: token.name for token in tokens if not token.fragment}


def _guard_leaves(expr: Expr) -> Iterator[Leaf]:
    for part in walk(expr):
        for operand in operands(part):
            yield from leaves(operand)
            yield from _guard_leaves(operand)
