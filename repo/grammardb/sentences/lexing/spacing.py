"""Joining lexemes so that the grammar's own lexer cuts them apart again."""

from collections.abc import Sequence
from functools import lru_cache

from grammardb.dmg.model import DMG, Kind
from grammardb.grammar.model import DEFAULT_MODE, Token
from grammardb.sentences.lexing.flex import flex_of
from grammardb.sentences.lexing.flex_spacing import FlexSpacer, Leaf
from grammardb.sentences.lexing.lexer import lexer_for
from grammardb.sentences.lexing.scanner import Scanner, modes_after
from grammardb.sentences.lexing.uses import Use, Uses

_BLANKS = (" ", "\n", "\t")
_REMEMBERED = 20_000


class Spacer:
    """Joins the leaves of a tree into a text, with white space where the lexer needs it.

    A leaf's node may be a twin (see `uses`). Nothing is put before one that is immediate.
    """

    def __init__(self, dmg: DMG) -> None:
        self._lexer = lexer_for(dmg)
        self._uses = dmg.memo(Uses)
        leaves = (node for node in dmg.nodes if node.rule is None)
        # The paper writes its one-letter terminals side by side.
        self._tight = dmg.grammar.scannerless or (
            dmg.grammar.dialect.joins_letters
            and all(node.kind is Kind.TERMINAL and len(node.name) == 1 for node in leaves)
        )
        self._flex = flex_of(self._lexer)
        self._joined = lru_cache(1)(FlexSpacer(self._flex).join if self._flex else self._join)
        self._blanks = lru_cache(None)(self._skipped_blanks)
        self._ending = lru_cache(_REMEMBERED)(self._how_it_ends)
        self._absorbs = lru_cache(_REMEMBERED)(self._would_take_a_blank)

    def join(self, crone: tuple[Leaf, ...]) -> str:
        return self._joined(crone)[0]

    def lexes_back(self, crone: tuple[Leaf, ...]) -> bool:
        """Whether the joined text lexes as these leaves; not if one is shadowed or out of mode."""
        text, sure = self._joined(crone)
        if sure or self._flex:
            return sure
        crone = self._without_twins(crone)
        scanner = Scanner(self._lexer, text)
        for node, own in crone:
            lexeme = scanner.next([node] if self._lexer.contextual else None)
            if not (lexeme and node in lexeme.nodes and text[lexeme.start : lexeme.end] == own):
                return False
        return True

    def _join(self, crone: tuple[Leaf, ...]) -> tuple[str, bool]:
        """The text, and whether it is sure to lex back."""
        if self._tight:
            return "".join(text for _, text in crone), True
        uses = self._uses.use
        glued = (
            {place for place, (node, _) in enumerate(crone) if uses.get(node, Use()).immediate}
            if uses
            else ()
        )
        crone = self._without_twins(crone)
        pieces: list[str] = []
        modes: tuple[str, ...] = (DEFAULT_MODE,)
        sure, last = True, len(crone) - 1
        for place, leaf in enumerate(crone):
            before = modes
            token, gap = self._ending(leaf, modes[-1])
            if token:
                modes = modes_after(modes, token)
            if place + 1 in glued:
                sure, gap = False, ""
            elif gap is None or (place < last and self._absorbs(crone[place + 1], modes[-1])):
                sure, gap = False, self._tested_gap(crone[place : place + 3], before, modes[-1])
            pieces += (leaf[1], gap)
        return "".join(pieces[:-1]), sure

    def _without_twins(self, crone: tuple[Leaf, ...]) -> tuple[Leaf, ...]:
        original = self._uses.original
        return (
            tuple((original.get(node, node), text) for node, text in crone) if original else crone
        )

    def _skipped_blanks(self, mode: str) -> tuple[str, ...]:
        """The blanks that a mode skips. Those that an earlier token matches are a last resort."""
        lexer, skips = self._lexer, {}
        for blank in _BLANKS:
            keys = [key for _, keys in lexer.automaton(mode).matches(blank, 0) for key in keys]
            skips[blank] = [lexer.definitions[key][0].skipped for key in keys]
        possible = [blank for blank in _BLANKS if any(skips[blank])]
        return tuple(
            [blank for blank in possible if skips[blank][0] or lexer.contextual] or possible
        )

    def _how_it_ends(self, leaf: Leaf, mode: str) -> tuple[Token | None, str | None]:
        """The token, if it changes the mode; and a blank that surely ends it, if one does."""
        (node, text), lexer = leaf, self._lexer
        token, nodes = lexer.reading(text, mode) or (None, ())
        if token and modes_after((mode, mode), token) != (mode, mode):
            return token, None
        automaton = lexer.own_automaton(node) if lexer.contextual else lexer.automaton(mode)
        blanks = self._blanks(mode)[:1] if node in nodes or lexer.contextual else ()
        ending = (blank for blank in blanks if not automaton.begins(text + blank))
        return None, next((blank for blank in ending if self._is_skipped(blank, mode)), None)

    def _is_skipped(self, blank: str, mode: str) -> bool:
        """False for a blank of last resort, which a token of the rules takes first."""
        reading = None if self._lexer.contextual else self._lexer.reading(blank, mode)
        return reading is None or reading[0].skipped

    def _would_take_a_blank(self, leaf: Leaf, mode: str) -> bool:
        (node, text), lexer = leaf, self._lexer
        automaton = lexer.own_automaton(node) if lexer.contextual else lexer.automaton(mode)
        return any(automaton.begins(blank + text[:1]) for blank in self._blanks(mode)[:1])

    def _tested_gap(self, leaves: Sequence[Leaf], modes: tuple[str, ...], mode: str) -> str:
        """The first gap with which the first two leaves are read as they are."""
        gaps = (*self._blanks(mode)[:1], "", *self._blanks(mode)[1:])
        if len(gaps) == 1 or len(leaves) == 1:
            return gaps[0]
        for gap in gaps:
            (_, first), (_, second) = leaves[:2]
            text = first + gap + second + "".join(gaps[0] + text for _, text in leaves[2:])
            scanner = Scanner(self._lexer, text, modes)
            one, two = (
                scanner.next([node] if self._lexer.contextual else None) for node, _ in leaves[:2]
            )
            if one and two and (one.end, two.start) == (len(first), len(first + gap)):
                return gap
        return gaps[0]
