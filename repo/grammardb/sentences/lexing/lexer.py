"""What text each 0-node of a DMG matches, by the grammar's own token definitions.

The longest match wins, and then the earlier definition; literals of the rules come first. That is
all for ANTLR. Other notations' lexers know what the parser expects, and so does this one for them.
A token without a definition is matched by its name, its placeholder, or the word that it spells.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from grammardb.dmg.model import DMG, Kind, Node
from grammardb.errors import not_found
from grammardb.grammar import python_regex
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import (
    EMPTY,
    AnyExcept,
    CharSet,
    Literal,
    Prose,
    Ref,
    Repeat,
    choice,
)
from grammardb.grammar.model import AT_END, END_OF_INPUT, Token, with_body
from grammardb.sentences.lexing.automaton import Automaton
from grammardb.sentences.lexing.plain_tokens import plain_tokens
from grammardb.sentences.lexing.uses import parts_of
from grammardb.utils.arguments import names

Values = Mapping[str, str | Iterable[str]]

_NEEDS_CONTEXT = re.compile(r"\(\?<?=|\\[bB]")
_BLANK = Token(" ", Repeat(CharSet(((9, 13), (32, 32))), 1, None), commands=(("skip", ""),))


def is_end(node: Node) -> bool:
    """Whether the node stands for the end of the input, and so for no text."""
    is_named_so = node.name == END_OF_INPUT and node.definition in (None, EMPTY)
    return node.kind is Kind.LEXICAL and (is_named_so or node.definition == AT_END)


def is_undefined(node: Node) -> bool:
    return node.kind is Kind.LEXICAL and isinstance(node.definition, Prose | None)


def placeholder(node: Node) -> str:
    """The text that stands in a sentence for a token without a definition."""
    return f"<{node.name}>"


class Lexer:
    """A grammar's token definitions and their automata. `values` adds texts to named tokens."""

    def __init__(self, dmg: DMG, values: Values | None = None) -> None:
        self.dmg = dmg
        self.parts = dmg.memo(parts_of)
        self.contextual = dmg.grammar.dialect.contextual_lexer and not dmg.grammar.scanning
        self.values = {name: list(names(texts)) for name, texts in (values or {}).items()}
        known = {node.token or node.name for node in dmg.nodes if node.kind is Kind.LEXICAL}
        if unknown := self.values.keys() - known:
            raise not_found("lexical symbol", min(unknown), known, dmg.grammar.name)
        self._automata: dict[str | int, Automaton] = {}

    @cached_property
    def definitions(self) -> list[tuple[Token, tuple[int, ...]]]:
        """What is matched, in order of precedence, each with the 0-nodes that it can be."""
        grammar, nodes = self.dmg.grammar, self.dmg.nodes
        leaves = [i for i, node in enumerate(nodes) if not node.rule and not is_end(node)]
        wildcards = [i for i in leaves if self._is_wildcard(nodes[i])]
        of_token = {nodes[index].token: index for index in leaves}
        retyped = {token.emits for token in grammar.tokens if token.emits != token.name}

        def stands_for(index: int | None) -> tuple[int, ...]:
            node = None if index is None else nodes[index]
            own = () if index is None else (index,)
            return (*own, *(w for w in wildcards if not (node and excludes(nodes[w], node))))

        own = [i for i in leaves if i not in wildcards and not nodes[i].token]
        own += [
            index
            for index in leaves
            if (name := nodes[index].token)
            and (
                name in self.values
                or self.parts[name].fragment
                or (is_undefined(nodes[index]) and name not in retyped)
            )
        ]
        found = [(self._own_definition(nodes[index]), stands_for(index)) for index in own]
        found += [
            (token, stands_for(of_token.get(token.emits)) if token.emits else ())
            for token in grammar.tokens
            if not token.fragment and not isinstance(token.body, Prose | None)
        ]
        if self.contextual:
            found.sort(key=lambda entry: entry[0].literal is None)
        # tree-sitter's extras may be rules, which are skipped as if they were tokens.
        extras = (self.parts.get(note.symbol) for note in grammar.notes if note.code == Code.EXTRA)
        found += [(replace(rule, commands=_BLANK.commands), ()) for rule in extras if rule]
        if not self._says_what_is_skipped():
            found.append((_BLANK, ()))
        return found + self.plain

    @cached_property
    def plain(self) -> list[tuple[Token, tuple[int, ...]]]:
        """The last `definitions`, which stand in for a scanner that was not read."""
        return plain_tokens(self.dmg)

    def _says_what_is_skipped(self) -> bool:
        grammar, nodes = self.dmg.grammar, self.dmg.nodes
        if grammar.scannerless or any(token.skipped for token in grammar.tokens):
            return True
        if grammar.dialect.has_lexer:
            # Only ANTLR may keep its lexer in another file, so it needs a token to show for one.
            complete = self.contextual and all(is_end(n) or not is_undefined(n) for n in nodes)
            return self._lexes or complete
        if any(note.code == Code.EXTERNAL for note in grammar.notes):
            return False  # a rule for white space may stand between any two tokens
        # Where the rules use a token for white space, as XML's do, they say where it may stand.
        used = {nodes[edge.target].token for node in nodes for edge in node.edges}
        own = Automaton({i: t for i, t in enumerate(grammar.tokens) if t.name in used}, self.parts)
        return bool(_matching(own, " \n") - _matching(own, " a"))

    @cached_property
    def regexes(self) -> dict[int, re.Pattern[str]]:
        """By key, the definitions that Python's `re` matches for the notation's own tool."""
        found = {}
        if self.dmg.grammar.dialect.overlapping_tokens:
            for key, (token, _) in enumerate(self.definitions):
                with suppress(ValueError):
                    found[key] = python_regex.compiled(token.body or EMPTY, self.parts)
        return found

    def ends(self, node: int, text: str) -> list[int]:
        """The length of each prefix of a text that one 0-node matches."""
        keys = self.keys[node]
        if keys and all(key in self.regexes for key in keys):
            regexes = [self.regexes[key] for key in keys]
            ends = [match.end() for regex in regexes if (match := regex.match(text))]
            if ends or not any(_NEEDS_CONTEXT.search(regex.pattern) for regex in regexes):
                return ends
        return [end for end, _ in self.own_automaton(node).matches(text, 0)]

    def reading(self, text: str, mode: str) -> tuple[Token, tuple[int, ...]] | None:
        """The definition that wins the whole of a text, and the 0-nodes that it can be."""
        matches = self.automaton(mode).matches(text, 0)
        if matches:
            end, keys = matches[-1]
            if end == len(text):
                return self.definitions[keys[0]]
        return None

    @cached_property
    def keys(self) -> dict[int, list[int]]:
        """The places in `definitions` of those that give each 0-node."""
        keys = defaultdict(list)
        for key, (_, nodes) in enumerate(self.definitions):
            for node in nodes:
                keys[node].append(key)
        return keys

    def own_automaton(self, node: int) -> Automaton:
        if node not in self._automata:
            own = {key: self.definitions[key][0] for key in self.keys[node]}
            self._automata[node] = Automaton(own, self.parts)
        return self._automata[node]

    def automaton(self, mode: str) -> Automaton:
        if mode not in self._automata:
            tokens = (token for token, _ in self.definitions)
            own = {key: token for key, token in enumerate(tokens) if token.mode == mode}
            self._automata[mode] = Automaton(own, self.parts)
        return self._automata[mode]

    def _is_wildcard(self, node: Node) -> bool:
        any_token = isinstance(node.definition, AnyExcept) and not node.token
        return any_token and not self.dmg.grammar.scannerless

    def _own_definition(self, node: Node) -> Token:
        bodies = [Literal(text) for text in self.values.get(node.token or node.name, ())]
        token = self.parts.get(node.token or "", Token(node.name))
        if is_undefined(node):
            words = [Literal(word, ignore_case=True) for word in node.spellings]
            # A lexer that knows no such token could not tell its name from an identifier.
            bare = [Literal(node.name), *words] if self.contextual or not self._lexes else []
            body = choice([*bodies, Literal(placeholder(node)), *bare])
        else:
            body = choice([*bodies, *filter(None, [token.full_body or node.definition])])
        return with_body(replace(token, fragment=False), body)

    @cached_property
    def _lexes(self) -> bool:
        return any(token.body for token in self.dmg.grammar.tokens)


def _matching(automaton: Automaton, text: str) -> set[int]:
    return {key for end, keys in automaton.matches(text, 0) if end == len(text) for key in keys}


def excludes(wildcard: Node, node: Node) -> bool:
    """Whether a token is one of those that `~X` does not match."""
    assert isinstance(wildcard.definition, AnyExcept)
    return any(
        leaf == Ref(node.token or node.name)
        or (isinstance(leaf, Literal) and node.kind is Kind.TERMINAL and leaf.text == node.name)
        for leaf in wildcard.definition.excluded
    )


def lexer_for(dmg: DMG, values: Values | None = None) -> Lexer:
    """Return a DMG's lexer. Without `values` it is shared, since its automata grow with use."""
    return Lexer(dmg, values) if values else dmg.memo(Lexer)
