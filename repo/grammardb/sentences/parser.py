"""The public parser, which turns a text into its trees for any DMG."""

from collections.abc import Iterable

from grammardb.dmg.model import DMG
from grammardb.sentences.caveats import caveats
from grammardb.sentences.earley.engine import EarleyEngine
from grammardb.sentences.earley.inputs import Characters, Lexed, LexedInContext, Listed
from grammardb.sentences.engines import Engine, engine_for
from grammardb.sentences.lexing.lexer import Lexer, Values, lexer_for
from grammardb.sentences.outcome import Parse


class Parser:
    """A parser for any DMG, including ambiguous and left-recursive ones.

    Args:
        dmg: The grammar.
        rule: The rule to parse from. By default, the first start rule that accepts the input.
        lexemes: Further texts to accept for tokens, by token name.
        precedence: Build the trees that the notation's own parser would. If false, ignore
            precedence, lookaheads and the order of alternatives, and find every context-free tree.

    Raises:
        NotFoundError: `rule`, or a token in `lexemes`, does not exist.
    """

    def __init__(
        self,
        dmg: DMG,
        *,
        rule: str | None = None,
        lexemes: Values | None = None,
        precedence: bool = True,
    ) -> None:
        self._dmg = dmg
        starts = [dmg.find_rule(rule)] if rule else list(dmg.starts)
        self._lexer = lexer_for(dmg, lexemes)
        self._engine: Engine = engine_for(dmg, starts) if precedence else EarleyEngine(dmg, starts)

    @property
    def caveats(self) -> list[str]:
        """The features that the grammar uses and this parser ignores, so results may differ."""
        return caveats(self._dmg, self._engine.applies)

    @property
    def restricts(self) -> bool:
        """Whether it may reject a text that a parser with `precedence=False` accepts."""
        return self._engine.restricts

    def parse(self, text: str) -> Parse:
        """Parse a text, using the grammar's own token definitions.

        Args:
            text: The input.

        Returns:
            The result. A syntax error is reported there, and is not raised.
        """
        return parse_text(self._engine, self._lexer, text)

    def parse_tokens(self, tokens: str | Iterable[str]) -> Parse:
        """Parse input that is already split into tokens.

        Args:
            tokens: Token names or terminal texts. A string is split at white space.

        Returns:
            The result, in which `column` counts tokens.
        """
        listed = tokens.split() if isinstance(tokens, str) else list(tokens)
        return self._engine.parse(lambda bits: Listed(listed, bits, self._dmg))


def parse_text(engine: Engine, lexer: Lexer, text: str) -> Parse:
    """Parse a text, cut into lexemes as the grammar's notation does it."""
    if lexer.dmg.grammar.scannerless:
        return engine.parse(lambda bits: Characters(text, bits, lexer))
    if lexer.contextual:
        return engine.parse(lambda bits: LexedInContext(text, bits, lexer))
    return engine.parse(lambda bits: Lexed(text, bits, lexer))
