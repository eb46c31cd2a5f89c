"""Texts for lexical nodes, which the grammar's lexer reads back as those nodes."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import islice
from random import Random

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.keywords import find_keywords
from grammardb.grammar import charsets
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Expr,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
)
from grammardb.grammar.model import END_OF_INPUT, Token
from grammardb.grammar.regex_parser import expand
from grammardb.sentences.lexing.automaton import characters
from grammardb.sentences.lexing.flex import flex_of
from grammardb.sentences.lexing.flex_spacing import FlexSpacer
from grammardb.sentences.lexing.lexer import Lexer, is_undefined, placeholder

_TRIES = 40
_MOST_STEPS = 50_000
_MOST_NESTED = 200
_POOL = 32
_RENEWAL = 0.1
_ANOTHER_ROUND = 0.6
_UNCOMMON_CHARACTER = 0.02


class Lexemes:
    """Generates lexemes: `any` gives a random one for a node, and `plain` its simplest."""

    def __init__(self, lexer: Lexer, rng: Random) -> None:
        self._lexer = lexer
        self._nodes = lexer.dmg.nodes
        self._rng = rng
        self._flex = FlexSpacer(flex) if (flex := flex_of(lexer)) else None
        self._pools: dict[int, list[str]] = {}
        self._shadowed: set[int] = set()
        self._alphabet = lru_cache(None)(self._split_alphabet)
        self.plain = lru_cache(None)(self._plainest)

    def any(self, index: int) -> str:
        """Return a random lexeme. Checking a new one is slow, so recent ones are reused."""
        if index in self._shadowed:
            return self.plain(index)
        pool, rng = self._pools.setdefault(index, []), self._rng
        if len(pool) == _POOL and rng.random() > _RENEWAL:
            return pool[int(rng.random() * _POOL)]
        given = self._given(index)
        text = rng.choice(given) if given else next(self._samples(index, rng, _ANOTHER_ROUND), None)
        pool.append(text or self.plain(index))
        del pool[:-_POOL]
        return pool[-1]

    def spelling(self, index: int, word: str) -> str:
        """The lexeme that is this word, if the node spells it."""
        first = word.upper() if self._nodes[index].inferred else word
        cases = (first, word.upper(), word.lower(), word.title())
        wanted = cases if word.casefold() in self._nodes[index].spellings else ()
        return next((text for text in wanted if self._is_read_as(index, text)), self.plain(index))

    def _plainest(self, index: int) -> str:
        if given := self._given(index):
            return given[0]
        rng = Random(0)
        texts = [text for rate in (0, 0.5) for text in islice(self._samples(index, rng, rate), 8)]
        if not texts:  # other tokens always win over it, so no text is read as it
            self._shadowed.add(index)
            texts = list(islice(self._samples(index, rng, 0, checked=False), 1))
        return min(
            texts,
            key=lambda text: (
                not text.isalnum(),
                not text.isascii(),
                len(text),
                not text.islower(),
            ),
            default=placeholder(self._nodes[index]),
        )

    def _given(self, index: int) -> list[str]:
        node = self._nodes[index]
        if values := self._lexer.values.get(node.token or node.name):
            return values
        if not is_undefined(node) or any(
            token.name != (node.token or node.name) for token in self._definitions(index)
        ):
            return []
        words = [word.upper() for word in node.spellings if index in self._keywords]
        return [word for word in words if self._is_read_as(index, word)] or [placeholder(node)]

    @cached_property
    def _keywords(self) -> set[int]:
        return find_keywords(self._lexer.dmg, Derivation(self._lexer.dmg)).keywords

    def _definitions(self, index: int) -> list[Token]:
        """The node's own token definition, or else those of other tokens that can produce it."""
        tokens = [self._lexer.definitions[key][0] for key in self._lexer.keys[index]]
        if isinstance(self._nodes[index].definition, AnyExcept):
            tokens = [token for token in tokens if not token.commands] or tokens
        return [token for token in tokens if token.name == self._nodes[index].token] or tokens

    def _samples(
        self, index: int, rng: Random, another_round: float, checked: bool = True
    ) -> Iterator[str]:
        tokens = self._definitions(index)
        if not tokens:
            return
        for _ in range(_TRIES):
            token = rng.choice(tokens)
            text = self.sample(token, rng, another_round)
            if text and (not checked or self._is_read_as(index, text, token.mode)):
                yield text

    def _is_read_as(self, index: int, text: str, mode: str | None = None) -> bool:
        lexer = self._lexer
        if self._flex:
            return self._flex.is_read_as((index, text))
        if lexer.dmg.grammar.scannerless and mode:
            return True
        if lexer.contextual and len(text) not in lexer.ends(index, text):
            return False
        reading = lexer.reading(text, mode or self._definitions(index)[0].mode)
        if reading is None or index in reading[1]:
            return reading is not None
        # In context the expected token wins, unless a keyword or a skipped token is expected too.
        return lexer.contextual and not (reading[0].literal or reading[0].skipped)

    def sample(self, token: Token, rng: Random, another_round: float) -> str | None:
        """Generate a text from a definition; None if it is unsupported or recurses too deeply."""
        assert token.body
        pieces: list[str] = []
        pending: list[tuple[Expr, int]] = [(token.body, 0)]
        for _ in range(_MOST_STEPS):
            if not pending:
                return "".join(pieces)
            expr, depth = pending.pop()
            match expr:
                case Literal(text):
                    pieces.append(text)
                case CharSet() | AnyExcept() if character := self._character(expr, rng):
                    pieces.append(character)
                case Sequence(items):
                    pending += [(item, depth) for item in reversed(items)]
                case Choice(options):
                    pending.append((rng.choice(options), depth))
                case Repeat(item, times, most):
                    while times != most and rng.random() < another_round / (1 + depth // 3):
                        times += 1
                    pending += [(item, depth + 1)] * times
                case Ref(name) if (
                    (part := self._lexer.parts.get(name)) and part.body and depth < _MOST_NESTED
                ):
                    pending.append((part.body, depth + 1))
                case Pattern():
                    try:
                        pending.append((expand(expr), depth))
                    except ValueError:
                        return None
                case _ if expr != Ref(END_OF_INPUT) or not pieces:
                    return None
        return None

    def _character(self, chars: CharSet | AnyExcept, rng: Random) -> str:
        common, ranges = self._alphabet(chars)
        if common and (not ranges or rng.random() > _UNCOMMON_CHARACTER):
            return rng.choice(common)
        if not ranges:
            return ""
        drawn = (chr(rng.randint(*rng.choice(ranges))) for _ in range(5))
        others = sorted(drawn, key=lambda character: not character.isprintable())
        return common[0] if common and not others[0].isprintable() else others[0]

    def _split_alphabet(self, chars: CharSet | AnyExcept) -> tuple[str, charsets.Ranges]:
        """The printable ASCII of a set, and its other characters, less the surrogates."""
        held = characters(chars, self._lexer.parts)
        common = "".join(
            chr(c) for first, last in held for c in range(max(first, 32), min(last, 126) + 1)
        )
        return common, charsets.complement(
            [*charsets.complement(held), (32, 126), (0xD800, 0xDFFF)]
        )
