"""The parser's input: a text or a list of tokens, cut into terminals (0-nodes).

A position is the offset at which a lexeme ended.
"""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import reduce
from itertools import chain
from operator import or_

from grammardb.dmg.model import DMG
from grammardb.grammar.model import DEFAULT_MODE
from grammardb.sentences.earley.tables import END
from grammardb.sentences.lexing.flex import FlexScanner, flex_of
from grammardb.sentences.lexing.lexer import Lexer
from grammardb.sentences.lexing.overlapping import Overlapping
from grammardb.sentences.lexing.scanner import Lexeme, Scanner
from grammardb.sentences.lexing.uses import Uses


class Input(ABC):
    """A source of lexemes.

    The parser calls `peek` and then `take`, once each, for positions in rising order.
    """

    def __init__(self, text: str, bits: Mapping[int, int]) -> None:
        self._text = text
        self._bits = bits
        self._starts: dict[int, int] = {}
        self._ahead: list[Lexeme] = []

    @abstractmethod
    def peek(self, position: int) -> int:
        """The mask of the terminals that may come next."""

    def take(self, expected: Container[int]) -> list[Lexeme]:
        """The lexemes that come next, given the terminals that the parser expects."""
        return self._ahead

    def lexeme(self, start: int, end: int) -> str:
        return self._text[self._starts.get(start, start) : end]

    def lexeme_of(self, node: int, start: int, end: int) -> str:
        """As `lexeme`, but exact where tokens overlap and only some take in what others skip."""
        return self.lexeme(start, end)

    def last_lexeme(self) -> tuple[int, int, str | None]:
        """The line, column and text of the last lexeme; the text is None at the end."""
        _, start, end = self._ahead[0] if self._ahead else ((), len(self._text), 0)
        line_start = self._text.rfind("\n", 0, start) + 1
        return (
            self._text.count("\n", 0, start) + 1,
            start - line_start + 1,
            self._text[start:end] or None,
        )

    def last_nodes(self) -> list[int]:
        """The 0-nodes that the last lexeme can be."""
        return [node for lexeme in self._ahead[:1] for node in lexeme.nodes]

    def _mask(self, nodes: Iterable[int]) -> int:
        return reduce(or_, map(self._bits.__getitem__, nodes), 0)


class Lexed(Input):
    """A lexer that runs ahead of the parser, as ANTLR's does."""

    def __init__(self, text: str, bits: Mapping[int, int], lexer: Lexer) -> None:
        super().__init__(text, bits)
        self._scanner = Scanner(lexer, text, known=bits)
        flex = flex_of(lexer)
        self._next = FlexScanner(flex, text).next if flex else self._scanner.next
        self._position = 0

    def peek(self, position: int) -> int:
        self._position = position
        self._scan(None)
        return self._mask(self._ahead[0].nodes) if self._ahead else END

    def _scan(self, expected: Container[int] | None) -> None:
        lexeme = self._next(expected)
        self._ahead = [lexeme] if lexeme else []
        if lexeme and lexeme.start != self._position:
            self._starts[self._position] = lexeme.start


class LexedInContext(Lexed):
    """A lexer that asks the parser what it expects. Lark's gives several lexemes at a position."""

    def __init__(self, text: str, bits: Mapping[int, int], lexer: Lexer) -> None:
        super().__init__(text, bits, lexer)
        overlaps = lexer.dmg.grammar.dialect.overlapping_tokens
        self._overlapping = Overlapping(lexer, text) if overlaps else None
        self._taken: dict[tuple[int, int, int | None], int] = {}

    def peek(self, position: int) -> int:
        self._position = position
        if self._overlapping:
            nodes, may_end = self._overlapping.possible(position)
        else:
            nodes, may_end = self._scanner.possible()
        return self._mask(nodes) | (END if may_end else 0)

    def take(self, expected: Container[int]) -> list[Lexeme]:
        if not self._overlapping:
            self._scan(expected)
            return self._ahead
        self._ahead = self._overlapping.next(expected)
        for nodes, start, end in self._ahead:
            for node in (*nodes, None):
                self._taken[self._position, end, node] = start
        return self._ahead

    def lexeme(self, start: int, end: int) -> str:
        return super().lexeme(self._taken.get((start, end, None), start), end)

    def lexeme_of(self, node: int, start: int, end: int) -> str:
        return super().lexeme(self._taken.get((start, end, node), start), end)


class Characters(Input):
    """No lexer: every match of every 0-node is tried."""

    def __init__(self, text: str, bits: Mapping[int, int], lexer: Lexer) -> None:
        super().__init__(text, bits)
        self._automaton = lexer.automaton(DEFAULT_MODE)
        self._definitions = lexer.definitions
        self._known: dict[tuple[int, ...], tuple[tuple[int, ...], int]] = {}
        self._uses = uses = lexer.dmg.memo(Uses)
        self._twins = {node: twins for node, twins in uses.twins.items() if twins[0] in bits}
        self._spans = {node: span for node, span in uses.spans.items() if node in bits}
        self._added = self._mask([*self._spans, *chain(*self._twins.values())])
        self._position = 0

    def peek(self, position: int) -> int:
        self._ahead, mask = [], END if position == len(self._text) else 0
        for end, keys in self._automaton.matches(self._text, position):
            if keys not in self._known:
                nodes = tuple(dict.fromkeys(n for key in keys for n in self._definitions[key][1]))
                self._known[keys] = nodes, self._mask(nodes)
            nodes, bits = self._known[keys]
            self._ahead.append(Lexeme(nodes, position, end))
            mask |= bits
        if not (self._ahead or mask):
            self._ahead = [Lexeme((), position, position + 1)]
        self._position = position
        return mask | self._added

    def take(self, expected: Container[int]) -> list[Lexeme]:
        if not self._added:
            return self._ahead
        text, start, found = self._text, self._position, self._ahead.copy()
        for nodes, _, end in self._ahead:
            for twin in (twin for node in nodes for twin in self._twins.get(node, ())):
                if twin in expected and self._uses.allows(twin, text[start:end], adjacent=True):
                    found.append(Lexeme((twin,), start, end))
        for node, span in self._spans.items():
            if node in expected:
                matches = span.automaton.matches(text, start)
                found += [Lexeme((node,), start, end) for end, _ in matches]
        return found


class Listed(Input):
    """Tokens by their names or texts. A column counts tokens."""

    def __init__(self, tokens: Sequence[str], bits: Mapping[int, int], dmg: DMG) -> None:
        super().__init__("", bits)
        self._tokens = tokens
        self._named: dict[str, list[int]] = {}
        self._spelled: dict[str, list[int]] = {}
        for index in (index for index, bit in bits.items() if bit != END):
            node = dmg.nodes[index]
            for name in {node.name, node.token or node.name}:
                self._named.setdefault(name, []).append(index)
            for word in node.spellings:
                self._spelled.setdefault(word, []).append(index)

    def peek(self, position: int) -> int:
        if position == len(self._tokens):
            self._ahead = []
            return END
        token = self._tokens[position]
        nodes = self._named.get(token) or self._spelled.get(token.casefold()) or []
        self._ahead = [Lexeme(tuple(nodes), position, position + 1)]
        return self._mask(nodes)

    def lexeme(self, start: int, end: int) -> str:
        return self._tokens[start]

    def last_lexeme(self) -> tuple[int, int, str | None]:
        if not self._ahead:
            return 1, len(self._tokens) + 1, None
        return 1, self._ahead[0].end, self._tokens[self._ahead[0].start]
