"""Occurrences of symbols that the DMG has no edge for: in lookaheads, exceptions and tokens."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from grammardb.dmg.model import DMG, Node
from grammardb.dmg.terminals import Terminals
from grammardb.grammar.constraints import Lookahead
from grammardb.grammar.expressions import (
    AnyExcept,
    Constrained,
    Expr,
    Leaf,
    Literal,
    Ref,
    alternatives,
    operands,
    walk,
)
from grammardb.grammar.model import Rule, Token
from grammardb.grammar.render import Span, render_leaves


class Mention(NamedTuple):
    """One occurrence of a symbol that is no edge of the DMG.

    Attributes:
        symbol: What occurs. The node is not one of the DMG's if no rule consumes the symbol.
        words: The case-folded words that find it, each with whether it is a spelling or a name.
        user: The rule or token in whose definition it occurs.
        context: `lookahead`, `exception`, or `token` for a part of a token.
        line: Its line in the user's file.
        alternative: The text of the alternative, with its constraints.
        span: Where it stands in that text.
    """

    symbol: Node
    words: dict[str, bool]
    user: Rule | Token
    context: str
    line: int
    alternative: str
    span: Span


def mentions(dmg: DMG) -> Iterator[Mention]:
    """Yield the mentions in a grammar's rules, then those in its tokens."""
    symbols = _Symbols(dmg)
    # A rule mentions symbols only in a constraint or in `~X`, which has a node.
    excepts = any(isinstance(n.definition, AnyExcept) and not n.token for n in dmg.nodes)
    users: list[Rule | Token] = [
        *(rule for rule in dmg.grammar.rules if excepts or rule.full_body is not rule.body),
        *(token for token in dmg.grammar.tokens if not isinstance(token.full_body, Literal)),
    ]
    # tree-sitter has no exceptions: the reader makes one of the declared `reserved` words.
    writes_exceptions = dmg.grammar.dialect.name != "tree-sitter"
    for user in users:
        in_token = isinstance(user, Token)
        if not (user.full_body and _has_mentions(user.full_body, in_token)):
            continue
        for alternative in alternatives(user.full_body):
            if alternative is not user.full_body and not _has_mentions(alternative, in_token):
                continue
            text, placed = render_leaves(alternative)
            for leaf, span, holder in placed:
                if not _is_mention(leaf, holder, in_token) or (holder and not writes_exceptions):
                    continue
                symbol, words = symbols.with_words(leaf)
                if words:
                    line = leaf.line or user.line
                    yield Mention(symbol, words, user, _context(holder), line, text, span)


def _has_mentions(expr: Expr, in_token: bool) -> bool:
    return any(in_token if type(part) is Ref else operands(part) for part in walk(expr))


def _is_mention(leaf: Leaf, holder: Expr | None, in_token: bool) -> bool:
    if holder is None:
        # A token's own text is its definition, and no use of that text.
        return in_token and isinstance(leaf, Ref)
    # What has no line is the reader's: pegen's NAME excludes the keywords without saying so.
    return bool(leaf.line) and not isinstance(leaf, AnyExcept)


def _context(holder: Expr | None) -> str:
    if holder is None:
        return "token"
    looks_ahead = isinstance(holder, Constrained) and isinstance(holder.constraint, Lookahead)
    return "lookahead" if looks_ahead else "exception"


class _Symbols:
    """Finds a leaf's node in the DMG, or makes the node that it would have there."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._made: list[Node] = []
        self._found: dict[str | Leaf, tuple[Node, dict[str, bool]]] = {}
        self._named = {node.token: node for node in dmg.nodes if node.token}
        self._named |= {name: dmg.nodes[index] for name, index in dmg.rules.items()}
        self._fragments = {token.name for token in dmg.grammar.tokens if token.fragment}

    def with_words(self, leaf: Leaf) -> tuple[Node, dict[str, bool]]:
        key = leaf.name if isinstance(leaf, Ref) else leaf
        if key not in self._found:
            symbol = self._find(leaf)
            self._found[key] = symbol, self._words(symbol)
        return self._found[key]

    def _find(self, leaf: Leaf) -> Node:
        if isinstance(leaf, Ref) and leaf.name in self._named:
            return self._named[leaf.name]
        made = self._made[self._terminals.find(leaf, "")]
        return self._named.get(made.token or "", made)

    def _words(self, symbol: Node) -> dict[str, bool]:
        spellings = dict.fromkeys(symbol.spellings, True)
        name = symbol.token or (None if symbol.definition else symbol.name)
        if name is None:
            return spellings
        # `fragment E : [eE]` is asked for by name: it is not the keyword `e`.
        named = {name.casefold(): False}
        return spellings | named if name in self._fragments else named | spellings

    @cached_property
    def _terminals(self) -> Terminals:
        return Terminals(self._dmg.grammar, self._made)
