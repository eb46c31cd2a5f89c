"""Making a generated tree the one that the notation's own parser builds for its sentence."""

from collections.abc import Mapping, Sequence

from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.earley.tables import END
from grammardb.sentences.engines import Engine, engine_for
from grammardb.sentences.lexing.lexer import Lexer
from grammardb.sentences.lexing.scanner import Lexeme
from grammardb.sentences.outcome import Parse
from grammardb.sentences.parser import parse_text
from grammardb.sentences.tad import TAD

_TREES_COMPARED = 6


class Regrouper:
    """Parses a generated sentence again, wherever precedence or order may decide its tree."""

    def __init__(self, lexer: Lexer) -> None:
        self._dmg = lexer.dmg
        self._lexer = lexer
        self._engines: dict[str, Engine] = {}

    def regrouped(self, tad: TAD) -> TAD | None:
        """The parser's tree for the sentence of `tad`, or None if the parser rejects it."""
        if tad.start not in self._engines:
            self._engines[tad.start] = engine_for(self._dmg, [self._dmg.find_rule(tad.start)])
        engine, lexer = self._engines[tad.start], self._lexer
        if not engine.may_regroup(tad):
            return tad
        if (text := engine.text_to_check(tad)) is None:
            return _nearest(engine.parse(lambda bits: _Leaves(tad.crone, bits)), tad)
        tree = _nearest(parse_text(engine, lexer, text), tad)
        if tree and self._dmg.grammar.scannerless and tree.text != text:
            # Its own rules space it otherwise, so that text must give the same tree.
            return tree if parse_text(engine, lexer, tree.text).tads(1) == [tree] else None
        return tree


def _nearest(parse: Parse, tad: TAD) -> TAD | None:
    """The tree of a parse that is most like `tad`."""
    trees = parse.tads(_TREES_COMPARED)
    if tad in trees:
        return tad
    if len(trees) < 2:
        return trees[0] if trees else None
    # The sentence is ambiguous. Keep to the alternatives that it was generated for.
    wanted = edges_taken(tad)
    return max(trees, key=lambda tree: len(edges_taken(tree) & wanted))


def edges_taken(tad: TAD) -> set[tuple[int, int]]:
    """The OR-edges of a tree, as (node, number of the edge)."""
    return {(visit.node, visit.step) for visit in tad.walk() if isinstance(visit.step, int)}


class _Leaves(Input):
    """The leaves of a tree as the parser's input, so that no lexer can misread them."""

    def __init__(self, leaves: Sequence[tuple[int, str]], bits: Mapping[int, int]) -> None:
        super().__init__("", bits)
        self._leaves = leaves

    def peek(self, position: int) -> int:
        if position == len(self._leaves):
            self._ahead = []
            return END
        node = self._leaves[position][0]
        self._ahead = [Lexeme((node,), position, position + 1)]
        return self._bits[node]

    def lexeme(self, start: int, end: int) -> str:
        return self._leaves[start][1]
