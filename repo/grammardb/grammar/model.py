"""A grammar as its author wrote it. Every reader produces this one model."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

from grammardb.grammar.constraints import Level
from grammardb.grammar.dialects import DIALECTS, SPECIFICATION, Dialect
from grammardb.grammar.expressions import Constrained, Expr, Literal, Prose, skeleton, walk
from grammardb.grammar.scanning import Scanning
from grammardb.grammar.token_roles import TokenRoles
from grammardb.utils.records import quick_init

DEFAULT_MODE = "DEFAULT_MODE"
END_OF_INPUT = "EOF"
# The body of a token of another name that a scanner gives when the input ends.
AT_END = Prose("given when the input ends")
# In a lookahead of a PEG, unless the grammar defines it.
START_OF_INPUT = "SOI"


class Severity(StrEnum):
    """How serious a `Finding` is."""

    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True, slots=True)
class Finding:
    """A defect of a grammar, a reader's warning, or a note on what the DMG cannot express.

    Attributes:
        code: Its kind, such as `unreachable`.
        severity: Error, warning or note.
        symbol: The rule or token that it is about; empty if it is about the whole file.
        file: The file where it is.
        line: The line there, from 1.
        message: A sentence for the user.
        root: For an unreachable rule that other unreachable rules use, the topmost of those.
    """

    code: str
    severity: Severity
    symbol: str
    file: str
    line: int
    message: str
    root: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "code", str(self.code))  # callers get a plain string, not a Code

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.severity}: {self.message} [{self.code}]"


@quick_init
@dataclass(frozen=True, slots=True)
class Rule:
    """The definition of one nonterminal.

    Attributes:
        name: The nonterminal.
        body: All its alternatives, even if the author spread them over several rules.
        file: Where it is defined, relative to the folder of the entry file.
        line: The line of its first definition.
        mid_rule_actions: For each alternative, how many symbols stand before each action that is
            not at its end; empty if there is none. Yacc makes an empty rule of such an action.
    """

    name: str
    body: Expr
    file: str = ""
    line: int = 0
    _full_body: Expr | None = field(default=None, repr=False, compare=False)
    mid_rule_actions: tuple[tuple[int, ...], ...] = field(default=(), repr=False, compare=False)

    @property
    def full_body(self) -> Expr:
        """The body with its constraints: precedence, lookaheads, exceptions and predicates."""
        return self._full_body or self.body


@quick_init
@dataclass(frozen=True, slots=True)
class Token:
    """The definition of one token, whose body matches characters.

    Attributes:
        name: The token's name.
        body: What it matches, or None if it is only declared.
        file: Where it is defined, relative to the folder of the entry file.
        line: The line there.
        fragment: It is only a part of other tokens.
        ignore_case: Letters match in either case.
        mode: The lexer mode in which it is active.
        commands: What the lexer does on a match, as (command, argument), with ANTLR's meanings:
            `skip`, `channel`, `more`, `type`, `mode`, `pushMode` and `popMode`; and JavaCC's
            `backup`, which gives back that many characters.
    """

    name: str
    body: Expr | None = None
    file: str = ""
    line: int = 0
    fragment: bool = False
    ignore_case: bool = False
    mode: str = DEFAULT_MODE
    commands: tuple[tuple[str, str], ...] = ()
    _full_body: Expr | None = field(default=None, repr=False, compare=False)

    @property
    def full_body(self) -> Expr | None:
        """The body with its constraints: priority, lookaheads, exceptions and predicates."""
        return self._full_body or self.body

    @property
    def literal(self) -> Literal | None:
        """The token's body if that is a single literal, else None."""
        if not isinstance(self.body, Literal):
            return None
        return Literal(self.body.text, self.body.ignore_case or self.ignore_case, self.line)

    @property
    def skipped(self) -> bool:
        """Whether the parser never sees what this definition matches."""
        return any(
            command == "skip"
            or (command == "channel" and argument not in ("0", "DEFAULT_TOKEN_CHANNEL"))
            for command, argument in self.commands
        )

    @property
    def emits(self) -> str | None:
        """The name of the token that the parser gets on a match, or None if it gets none."""
        if not self.commands:
            return None if self.fragment else self.name
        commands = dict(self.commands)
        if self.fragment or self.skipped or "more" in commands:
            return None
        return commands.get("type", self.name)


@dataclass(frozen=True, slots=True)
class Grammar:
    """A grammar's rules and tokens, as its author wrote them.

    Attributes:
        name: The name that it declares, or else that of its file.
        format: The notation that it was read from, such as `antlr`.
        rules: The syntactic rules, in the order of the text.
        tokens: The tokens, in the order in which they win a tie.
        starts: The start rules; empty if the notation does not name any.
        notes: The reader's warnings and notes.
        scannerless: The rules spell out every character, including white space.
        paths: The files that `read` read it from. A stored version has none.
        levels: The declared levels of precedence, the loosest first.
        inlined: The rules that the tool puts in place of their uses before it settles conflicts.
        origin: For DMG JSON, the notation that it was exported from, whose meaning it keeps.
        scanning: The rules of its flex scanner, if one was read.
        token_roles: For Lemon, which tokens may stand for which others.
    """

    name: str
    format: str
    rules: tuple[Rule, ...]
    tokens: tuple[Token, ...] = ()
    starts: tuple[str, ...] = ()
    notes: tuple[Finding, ...] = ()
    scannerless: bool = False
    paths: tuple[Path, ...] = field(default=(), compare=False)
    levels: tuple[Level, ...] = ()
    origin: str = ""
    inlined: tuple[str, ...] = ()
    scanning: Scanning | None = field(default=None, repr=False)
    token_roles: TokenRoles | None = field(default=None, repr=False)

    @property
    def dialect(self) -> Dialect:
        """How the tool of the grammar's notation treats it."""
        return DIALECTS.get(self.origin or self.format, SPECIFICATION)


Defined = TypeVar("Defined", Rule, Token)


def with_body(defined: Defined, full_body: Expr) -> Defined:
    """A rule or token with another body, whose constraints are kept apart from its skeleton."""
    if type(full_body) is Literal or Constrained not in map(type, walk(full_body)):
        unchanged = defined.body is full_body and defined._full_body is None
        return defined if unchanged else replace(defined, body=full_body, _full_body=None)
    return replace(defined, body=skeleton(full_body), _full_body=full_body)
