"""Whether each keyword of a grammar is reserved, as the grammar's notation has it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.keywords import WORD, keywords_of
from grammardb.analysis.token_automata import TokenAutomaton, character_sets
from grammardb.analysis.word_matching import WordMatcher
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar.constraints import Exclusion, Predicate
from grammardb.grammar.dialects import Algorithm, Dialect
from grammardb.grammar.expressions import (
    EMPTY,
    Expr,
    Literal,
    Ref,
    constraints_around,
    constraints_in,
    leaves,
)
from grammardb.grammar.model import DEFAULT_MODE, Token


@dataclass(frozen=True)
class Reservation:
    """Whether a keyword is reserved, and why.

    Attributes:
        reserved: Whether it cannot be used as an identifier; None if unknown.
        reason: How that was decided.
        name_like: False if the identifier could never match it, as with `#include`. To add such a
            keyword takes no name away from a program.
    """

    reserved: bool | None
    reason: str
    name_like: bool = True


def reservations(dmg: DMG) -> dict[str, Reservation]:
    """Each keyword that a rule uses, case-folded and sorted, with whether it is reserved."""
    derivation, judge = dmg.memo(Derivation), _Judge(dmg)
    verdicts = defaultdict(list)
    for index in sorted(judge.found.keywords):
        if derivation.users[index]:
            for word in filter(WORD.fullmatch, dmg.nodes[index].spellings):
                verdicts[word].append(judge.verdict(index, word))
    # Of several tokens for one word, one that can be a name settles it.
    return {
        word: min(own, key=lambda verdict: (False, True, None).index(verdict.reserved))
        for word, own in sorted(verdicts.items())
    }


def scans_ahead(dialect: Dialect) -> bool:
    """Whether the notation's lexer decides what a word is without asking the parser."""
    return not dialect.contextual_lexer or dialect.algorithm is Algorithm.LALR


class _Judge:
    def __init__(self, dmg: DMG) -> None:
        self.found = dmg.memo(keywords_of)
        self._dmg = dmg
        self._dialect = dmg.grammar.dialect
        self._has_tool = self._dialect.has_lexer or self._dialect.algorithm is not Algorithm.GENERAL
        self._matcher = dmg.memo(WordMatcher)
        self._name = self.found.identifier or ""
        self._identifier = Ref(self._name)
        self._order = {token.name: place for place, token in enumerate(dmg.grammar.tokens)}
        self._definitions: dict[str | None, list[Token]] = defaultdict(list)
        for token in dmg.grammar.tokens:
            self._definitions[token.emits].append(token)
        self._name_tokens = [
            token
            for index in self.found.name_tokens
            for token in self._definitions[dmg.nodes[index].token or ""]
            if token.body
        ]
        self._literals = {n.name for n in dmg.nodes if n.kind is Kind.TERMINAL and not n.token}
        self._excluded = self._exclusions()

    def verdict(self, index: int, word: str) -> Reservation:
        name = self._name
        if index in self.found.unreserved:
            return Reservation(False, f"listed in {self.found.unreserved[index]}")
        if index in self.found.called_reserved and not self._has_tool:
            return Reservation(True, f"listed in {self.found.called_reserved[index]}")
        if not name:
            return Reservation(None, "no identifier was found in the grammar")
        node = self._dmg.nodes[index]
        texts = self._texts(node, word)
        dialect = self._dialect
        if scans_ahead(dialect) and not self._excluded and not self._dmg.grammar.scannerless:
            return self._by_scanner(node, texts)
        allowed = self._matches(self._identifier, texts)
        if allowed is False:
            if self._matches(self._identifier, texts, constraints=False) is False:
                return Reservation(True, f"{name} cannot match this word", name_like=False)
            return Reservation(True, f"{name} excludes this word")
        if any(self._matches(words, texts, constraints=False) for words in self._excluded):
            if self._dmg.grammar.token_roles:  # its other tokens never get a keyword's text
                return Reservation(True, f"it does not fall back to {name}")
            if not any(self._matches(words, texts) is not False for words in self._excluded):
                return Reservation(True, f"{name} excludes this word, except in some places")
            return Reservation(None, f"only some forms of {name} exclude this word")
        if self._excluded and (allowed or scans_ahead(dialect)):
            return Reservation(False, f"not among the words that {name} excludes")
        if any(word in self._dmg.nodes[token].spellings for token in self.found.name_tokens):
            return Reservation(False, f"listed in {name}")
        if allowed is None:
            return Reservation(None, f"the grammar does not say all that {name} matches")
        if dialect.has_lexer:
            return Reservation(False, f"read as {name} where the keyword is not expected")
        if dialect.algorithm is Algorithm.PEG:
            return Reservation(False, f"{name} matches this word")
        return Reservation(None, f"{name} matches this word, and the notation has no lexer")

    def _by_scanner(self, node: Node, texts: list[str]) -> Reservation:
        """A scanner that runs ahead of the parser gives a word to the first token that has it."""
        name = self._name
        reserved = Reservation(True, f"{name} cannot be this word")
        rivals = [token for token in self._name_tokens if self._may_match(token, texts)]
        if not rivals:
            defined = self._name_tokens and all(
                self._dmg.nodes[index].definition for index in self.found.name_tokens
            )
            if defined:
                return Reservation(True, f"{name} cannot match this word", name_like=False)
            return reserved
        own = [token for token in self._definitions[node.token or ""] if token.body]
        if not own or self._dialect.contextual_lexer:
            return reserved
        if all(map(_is_conditional, own)):
            return Reservation(None, "a predicate decides whether it is a keyword")
        modes = {token.mode for token in own}
        rivals = [token for token in rivals if token.mode in modes]
        if not rivals and DEFAULT_MODE not in modes:
            return Reservation(None, f"it is in another lexer mode than {name}")
        first = min(self._order[token.name] for token in own)
        if any(self._order[token.name] < first for token in rivals):
            winner = self._first_token(texts, modes)
            if winner and winner in rivals:
                return Reservation(False, f"{winner.name} comes first in the lexer")
        return reserved

    def _may_match(self, name_token: Token, texts: list[str]) -> bool:
        """Every keyword is tried on the tokens for names, which repays their automata."""
        if (automaton := self._automata.get(name_token.name)) and all(map(str.isascii, texts)):
            return any(map(automaton.accepts, texts))
        return self._matches(Ref(name_token.name), texts) is not False

    @cached_property
    def _automata(self) -> dict[str, TokenAutomaton]:
        """Those that say exactly what their tokens match."""
        sets = self._dmg.memo(character_sets)
        tokens = () if self._matcher.ordered else self._name_tokens
        built = ((token.name, TokenAutomaton(token, sets)) for token in tokens)
        return {name: own for name, own in built if own.exact and own.is_greedy}

    def _first_token(self, texts: list[str], modes: set[str]) -> Token | None:
        """The first token that matches; None if a literal in a rule comes before them all."""
        if not self._literals.isdisjoint(texts):
            return None
        active = (t for t in self._dmg.grammar.tokens if t.mode in modes and not t.fragment)
        return next((t for t in active if t.body and self._matches(Ref(t.name), texts)), None)

    def _texts(self, node: Node, word: str) -> list[str]:
        """The word in the cases in which the node matches it."""
        if node.definition is None:
            return [word, word.upper()]
        written = [leaf.text for leaf in leaves(node.definition) if isinstance(leaf, Literal)]
        cases = [text for text in written if text.casefold() == word] + [word, word.upper()]
        symbol = Ref(node.token) if node.token else node.definition
        texts = list(dict.fromkeys(cases))
        return [text for text in texts if self._matcher.matches(symbol, text)] or texts

    def _matches(self, expr: Expr, texts: list[str], constraints: bool = True) -> bool | None:
        return self._matcher.matches_any(expr, texts, constraints=constraints)

    def _exclusions(self) -> list[Expr]:
        """What the identifier excludes as a whole, or one of its tokens does."""
        bodies = self._matcher.bodies
        names = [self._name, *(token.name for token in self._name_tokens)]
        return [
            constraint.expr
            for name in dict.fromkeys(names)
            if name in bodies
            for constraint in constraints_around(bodies[name][0])
            if isinstance(constraint, Exclusion)
        ]


def _is_conditional(token: Token) -> bool:
    return any(isinstance(found, Predicate) for found in constraints_in(token.full_body or EMPTY))
