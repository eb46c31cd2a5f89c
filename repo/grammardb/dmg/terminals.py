"""The 0-nodes of a DMG: one for each terminal, token and undefined name."""

from collections import defaultdict
from collections.abc import Hashable
from functools import cached_property

from grammardb.dmg.model import Kind, Node
from grammardb.dmg.spellings import Speller
from grammardb.dmg.token_names import NameReader
from grammardb.grammar.expressions import Expr, Leaf, Literal, Ref, references
from grammardb.grammar.model import END_OF_INPUT, Grammar, Token
from grammardb.grammar.render import render


class Terminals:
    """Finds the 0-node of a leaf, and appends it to `nodes` when it is new."""

    def __init__(self, grammar: Grammar, nodes: list[Node]) -> None:
        self._nodes = nodes
        self._indexes: dict[Hashable, int] = {}
        self._tokens = {token.name: token for token in grammar.tokens}
        self._grammar = grammar
        self._speller = Speller(grammar.tokens)
        self._token_of_literal: dict[tuple[str, bool], str] = {}
        self._retyped: dict[str, list[Expr]] = defaultdict(list)
        # Of tokens with one text, a literal means the first that reaches the parser as itself.
        for token in sorted(grammar.tokens, key=lambda token: token.emits != token.name):
            # Without a lexer, a literal is neither skipped nor bound by a token's lookaheads.
            apart = grammar.scannerless and (token.skipped or token.full_body != token.body)
            if (literal := token.literal) and not (token.fragment or apart):
                self._token_of_literal.setdefault((literal.text, literal.ignore_case), token.name)
            if token.commands and token.emits and token.emits != token.name and token.body:
                self._retyped[token.emits].append(token.body)

    def find(self, leaf: Leaf, file: str) -> int:
        if isinstance(leaf, Literal):
            token = self._token_of_literal.get((leaf.text, leaf.ignore_case))
            leaf = leaf if token is None else Ref(token)
        key = _identity(leaf)
        if key not in self._indexes:
            self._indexes[key] = len(self._nodes)
            self._nodes.append(self._make(leaf, file))
        return self._indexes[key]

    def add_unused_tokens(self) -> None:
        for token in self._tokens.values():
            if token.emits == token.name:
                self.find(Ref(token.name), token.file)

    @cached_property
    def _names(self) -> NameReader:
        return NameReader(_undefined_tokens(self._grammar))

    def _make(self, leaf: Leaf, file: str) -> Node:
        if isinstance(leaf, Ref) and leaf.name in self._tokens:
            return self._token_node(self._tokens[leaf.name])
        if isinstance(leaf, Ref):
            token_like = _looks_like_token(leaf.name)
            words = (self._names.word(leaf.name),) if token_like else ()
            return Node(
                leaf.name,
                Kind.LEXICAL,
                file=file,
                line=leaf.line,
                spellings=words,
                inferred=token_like,
            )
        if isinstance(leaf, Literal):
            name, kind, spellings = leaf.text, Kind.TERMINAL, [leaf.text.casefold()]
        else:
            name, kind, spellings = render(leaf), Kind.LEXICAL, self._speller.spellings(leaf)
        return Node(
            name, kind, file=file, line=leaf.line, spellings=tuple(spellings), definition=leaf
        )

    def _token_node(self, token: Token) -> Node:
        literal = token.literal
        bodies = [*filter(None, [token.body]), *self._retyped[token.name]]
        words = [literal.text.casefold()] if literal else []
        words += [word for body in bodies for word in self._speller.spellings(body)]
        return Node(
            literal.text if literal else token.name,
            Kind.TERMINAL if literal else Kind.LEXICAL,
            file=token.file,
            line=token.line,
            token=token.name,
            spellings=tuple(dict.fromkeys(words)) if bodies else (self._names.word(token.name),),
            inferred=not bodies,
            definition=literal or token.body,
        )


def _undefined_tokens(grammar: Grammar) -> set[str]:
    defined = {rule.name for rule in grammar.rules} | {t.name for t in grammar.tokens if t.body}
    named = {name for rule in grammar.rules for name in references(rule.body)} - defined
    return {t.name for t in grammar.tokens if not t.body} | set(filter(_looks_like_token, named))


def _looks_like_token(name: str) -> bool:
    """Whether a name is written like a token, as `WHILE` is and the paper's `X1` is not."""
    return name.isupper() and sum(map(str.isalpha, name)) > 1 and name != END_OF_INPUT


def _identity(leaf: Leaf) -> Hashable:
    if isinstance(leaf, Literal):
        return ("any case", leaf.text.lower()) if leaf.ignore_case else ("exact", leaf.text)
    return leaf.name if isinstance(leaf, Ref) else render(leaf)
