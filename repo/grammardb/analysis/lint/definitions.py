"""A grammar's rules and tokens as its own tool has them, without what the reader added."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from grammardb.analysis.left_calls import left_calls
from grammardb.analysis.nullability import Nullability
from grammardb.analysis.usage import Usage
from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Predicate
from grammardb.grammar.dialects import Algorithm, Refusal
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Constrained,
    Expr,
    Literal,
    Prose,
    Repeat,
    Sequence,
)
from grammardb.grammar.model import (
    END_OF_INPUT,
    START_OF_INPUT,
    Finding,
    Grammar,
    Rule,
    Severity,
    Token,
)
from grammardb.grammar.render import render
from grammardb.utils import digraph

# Stands in a sequence whose text is decided while parsing.
COMPUTED = Prose("computed while parsing")

# The predicates that follow a reader's stand-in for pest's stack, or for a count in Peggy's code.
_AFTER_STAND_IN = re.compile(r"(PEEK|POP)(_ALL)?|DROP|count .*")
_STACK_TOP = "PEEK"
_LONGEST_QUOTE = 60
# The alternatives of an ANTLR token that have other commands.
_SPLIT_OFF = re.compile(r"(\w+)\.\d+")


class Definitions:
    """Rules or tokens that can call each other, by name.

    Attributes:
        owners: The rule or token of each name.
        bodies: Their bodies, with constraints.
        lexical: They are the rules of a lexer.
    """

    def __init__(self, grammar: Grammar, owners: Iterable[Rule | Token], lexical: bool) -> None:
        self._grammar = grammar
        self.lexical = lexical
        self.owners: dict[str, Rule | Token] = {}
        self.bodies: dict[str, Expr] = {}
        for owner in owners:
            if (body := owner.full_body) is None:
                continue
            split = _SPLIT_OFF.fullmatch(owner.name) if "." in owner.name else None
            if split and split[1] in self.bodies:
                self.bodies[split[1]] = Choice((self.bodies[split[1]], body))
            else:
                self.owners[owner.name], self.bodies[owner.name] = owner, body
        conditional = {note.symbol for note in grammar.notes if note.code == Code.PREDICATE}
        for name in conditional & self.bodies.keys():
            body, algorithm = self.bodies[name], grammar.dialect.algorithm
            if algorithm is Algorithm.PEG:
                self.bodies[name] = _without_stand_ins(body)
            elif algorithm is Algorithm.LL and _predicate(body) == f"{name}()":
                self.bodies[name] = COMPUTED  # JAVACODE

    @cached_property
    def empty(self) -> Nullability:
        """What can match without consuming. Only without a lexer is the end no token."""
        ends = (END_OF_INPUT, START_OF_INPUT) if self._grammar.scannerless else ()
        return Nullability(dict.fromkeys(ends, EMPTY) | self.bodies)

    @cached_property
    def calls(self) -> dict[str, set[str]]:
        """What each definition can call first, once the tool has rewritten what it can."""
        rewrites = Refusal.UNREWRITTEN_LEFT_RECURSION in self._grammar.dialect.refuses
        return left_calls(
            self.bodies,
            self.empty,
            rewritten=rewrites and not self.lexical,
            lookaheads=self._grammar.scannerless,
        )

    def finding(
        self, name: str, code: Code, severity: Severity, message: str, line: int = 0
    ) -> Finding:
        owner = self.owners[name]
        return Finding(code, severity, name, owner.file, line or owner.line, message)


def of_parser(dmg: DMG) -> Definitions:
    """The rules; and without a lexer the tokens too, which the author wrote as rules."""
    grammar = dmg.grammar
    if not grammar.scannerless:
        return Definitions(grammar, grammar.rules, lexical=False)
    copies = _copies(dmg)
    tokens = (token for token in grammar.tokens if token.name not in copies)
    return Definitions(grammar, [*grammar.rules, *tokens], lexical=False)


def of_lexer(dmg: DMG) -> Definitions:
    """The tokens of the grammar's own lexer, but for plain literals, which have no fault."""
    grammar = dmg.grammar
    tokens = grammar.tokens if grammar.dialect.has_lexer else ()
    split = {token.name.partition(".")[0] for token in tokens if "." in token.name}
    kept = (t for t in tokens if not isinstance(t.full_body, Literal) or t.name in split)
    return Definitions(grammar, kept, lexical=True)


def shown(expr: Expr) -> str:
    """An expression for a message."""
    text = render(expr)
    return f"`{text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + '…'}`"


def _copies(dmg: DMG) -> set[str]:
    """The tokens in which the reader of pest repeats rules: what is skipped, and the stack."""
    tokens = dmg.grammar.tokens
    if Refusal.INFALLIBLE_ALTERNATIVE not in dmg.grammar.dialect.refuses:
        return set()
    parts = dmg.memo(Usage).parts
    graph = {name: names & parts.keys() for name, names in parts.items()}
    skipped = digraph.reachable(graph, (token.name for token in tokens if token.skipped))
    return {_STACK_TOP, *(name for name in skipped if name.startswith("skipped_"))}


def _predicate(expr: Expr) -> str:
    match expr:
        case Constrained(constraint=Predicate(text)):
            return text
    return ""


def _without_stand_ins(expr: Expr) -> Expr:
    if _AFTER_STAND_IN.fullmatch(_predicate(expr)):
        return COMPUTED
    match expr:
        case Choice(options):
            return replace(expr, alternatives=tuple(map(_without_stand_ins, options)))
        case Repeat(item):
            return replace(expr, item=_without_stand_ins(item))
        case Sequence(items):
            kept: list[Expr] = []
            for item in map(_without_stand_ins, items):
                if item is COMPUTED and kept and isinstance(kept[-1], Repeat):
                    kept.pop()
                kept.append(item)
            return replace(expr, items=tuple(kept))
    return expr
