"""The expansion of a BNF production, with its lookaheads and without its Java."""

import re
from collections.abc import Callable
from typing import NamedTuple

from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Constraint, Lookahead, Predicate
from grammardb.grammar.expressions import (
    EMPTY,
    Choice,
    Expr,
    Ref,
    Sequence,
    choice,
    constrained,
    quantified,
    sequence,
)
from grammardb.notations.readers.common.cursor import Cursor
from grammardb.notations.readers.common.host_code import JAVA, block_end
from grammardb.notations.readers.javacc import java
from grammardb.notations.readers.javacc.regexes import Regex, regex

CONSUMES = re.compile(r"\b(?:getNextToken|jj_consume_token)\s*\(")
DIRECTIVE = re.compile(r"#[ \t]*(?:if|ifdef|ifndef|elif|else|endif|define|undef|include)\b")

_STEERS_THE_LEXER = re.compile(r"\bSwitchTo\s*\(|\.kind\s*=(?!=)")
_TYPE_ARGUMENTS = re.compile(r"<[\w$.,?<>\[\]\s]{1,200}>(?=\s*\()")
_LONGEST_VARIABLE = 12
_LONGEST_QUOTE = 80


class _Alternative(NamedTuple):
    """A sequence, and the parts of the `LOOKAHEAD` at its start."""

    body: Expr
    syntactic: Expr | None = None
    semantic: Expr | None = None


def node_descriptor(cursor: Cursor) -> None:
    """Skip JJTree's `#Name` or `#Name(condition)`."""
    if cursor.sees(DIRECTIVE):
        raise cursor.error("a preprocessor's directive has no place here")
    if cursor.accept("#"):
        cursor.require(java.NAME, "a node's name")
        while cursor.accept("."):
            cursor.require(java.NAME, "a node's name")
        if cursor.at("("):
            java.block(cursor, "(", "")


class Expansion:
    """Reads the expansion of one `rule`.

    `amount` is the option LOOKAHEAD. `use` gives the leaf for a regular expression, and `steers`
    is told each line whose code changes the lexer's state or tokens.
    """

    def __init__(
        self,
        cursor: Cursor,
        rule: str,
        amount: int,
        use: Callable[[Regex], Expr],
        steers: Callable[[int], None],
    ) -> None:
        self._cursor = cursor
        self._rule = rule
        self._amount = amount
        self._use = use
        self._steers = steers
        self._looking = False

    def braced(self) -> Expr:
        self._cursor.expect("{", "to begin the expansion")
        body = self._choices()
        self._cursor.expect("}", "to end the expansion")
        return body

    def action(self, purpose: str = "") -> None:
        line = self._cursor.line
        code = java.bare(java.block(self._cursor, "{", purpose))
        if CONSUMES.search(code):
            self._note(Code.PREDICATE, line, "an action reads tokens itself, and is not run")
        if _STEERS_THE_LEXER.search(code):
            self._steers(line)

    def _choices(self) -> Expr:
        line = self._cursor.line
        return self._joined(self._alternatives(), line, decides=False)

    def _alternatives(self) -> list[_Alternative]:
        with self._cursor.nested():
            options = [self._alternative()]
            while self._cursor.accept("|"):
                options.append(self._alternative())
        return options

    def _joined(self, options: list[_Alternative], line: int, decides: bool) -> Expr:
        """The choice of these. It `decides` if it is all of an option or a loop."""
        if len(options) > 1:
            whole = choice([self._at_choice_point(option) for option in options], line)
            return self._at_choice_point(_Alternative(whole)) if decides else whole
        [only] = options
        if decides:
            return self._at_choice_point(only)
        if only.syntactic and not self._looking:
            message = "this LOOKAHEAD is at no choice, and is ignored"
            self._note(Code.LOOKAHEAD, only.syntactic.line, message)
        return sequence([only.semantic or EMPTY, only.body], line)

    def _at_choice_point(self, option: _Alternative) -> Expr:
        body, syntactic, semantic = option
        if syntactic and not self._looking:
            self._note(Code.LOOKAHEAD, syntactic.line, "a LOOKAHEAD decides whether this is chosen")
        # One token is the default. It is written out where an inner choice must not be merged.
        inner = body.alternatives if isinstance(body, Choice) else ()
        if not (syntactic or semantic) and (self._amount != 1 or any(map(_is_guarded, inner))):
            syntactic = _mark(Lookahead(EMPTY, limit=self._amount), body.line)
        if self._looking:
            syntactic = None  # JavaCC ignores one lookahead within another
        first = syntactic or semantic or body
        return sequence([syntactic or EMPTY, semantic or EMPTY, body], first.line)

    def _alternative(self) -> _Alternative:
        cursor = self._cursor
        line = cursor.line
        syntactic, semantic = (
            self._lookahead() if java.keyword(cursor, "LOOKAHEAD") else (None, None)
        )
        items = [self._unit()]
        while not cursor.at("|", ")", "]", "}", ","):
            items.append(self._unit())
        return _Alternative(sequence(items, line), syntactic, semantic)

    def _lookahead(self) -> tuple[Expr | None, Expr | None]:
        cursor = self._cursor
        line, ahead, semantic = cursor.line, None, None
        cursor.expect("(", "after LOOKAHEAD")
        number = cursor.take(java.NUMBER)
        if number and not cursor.at(")"):
            cursor.expect(",", "or ')'")
        if not cursor.at(")", "{"):
            looking, self._looking = self._looking, True
            ahead = self._choices()
            self._looking = looking
            if not cursor.at(")"):
                cursor.expect(",", "or ')'")
        if cursor.at("{"):
            code = " ".join(java.block(cursor, "{", "").split())
            semantic = _mark(Predicate(code), line)
            message = f"the semantic lookahead {{{code[:_LONGEST_QUOTE]}}} is not evaluated"
            self._note(Code.PREDICATE, line, message)
        if not (number or ahead or semantic):
            raise cursor.expected("a number, an expansion or a condition in braces")
        cursor.expect(")", "to close LOOKAHEAD")
        if not (number or ahead):
            return None, semantic
        limit = 0 if ahead == EMPTY else int(number[0]) if number else None
        return _mark(Lookahead(ahead or EMPTY, limit=limit), line), semantic

    def _unit(self) -> Expr:
        unit = self._bare_unit()
        node_descriptor(self._cursor)
        return unit

    def _bare_unit(self) -> Expr:
        cursor = self._cursor
        line = cursor.line
        if cursor.at("{"):
            self.action()
            return Sequence(line=line)
        if cursor.accept("["):
            options = self._alternatives()
            cursor.expect("]", "to close the option")
            return self._quantified(self._joined(options, line, decides=True), "?", line)
        if java.keyword(cursor, "try"):
            return self._try()
        if java.keyword(cursor, "LOOKAHEAD"):
            return self._joined([_Alternative(EMPTY, *self._lookahead())], line, decides=False)
        self._skip_assignment()
        if cursor.accept("("):
            options = self._alternatives()
            cursor.expect(")", "to close the group")
            quantifier = cursor.accept("?", "*", "+")
            group = self._joined(options, line, decides=bool(quantifier))
            return self._quantified(group, quantifier, line) if quantifier else group
        if cursor.at('"', "<"):
            leaf = self._use(regex(cursor))
            if cursor.accept("."):
                cursor.require(java.NAME, "a field of the token")
            return leaf
        name = cursor.require(java.NAME, "a token, a call of a production, a group or an action")
        cursor.take(_TYPE_ARGUMENTS)
        java.block(cursor, "(", f"after '{name[0]}', to call it")
        return Ref(name[0], cursor.line_at(name.start()))

    def _skip_assignment(self) -> None:
        """Skip `variable =`, where the variable may be as long as `((A) a).b(c)[0]`."""
        cursor = self._cursor
        start = cursor.position
        if cursor.take(java.NAME) or (cursor.at("((") and self._skip_brackets() and cursor.at(".")):
            for _ in range(_LONGEST_VARIABLE):
                if cursor.accept("="):
                    return
                field = cursor.accept(".", "->", "::") and cursor.take(java.NAME)
                if not (field or self._skip_brackets()):
                    break
        cursor.move_to(start)

    def _skip_brackets(self) -> bool:
        cursor = self._cursor
        end = cursor.at("(", "[") and block_end(cursor.text, cursor.position, JAVA)
        if end:
            cursor.move_to(end)
        return bool(end)

    def _quantified(self, item: Expr, quantifier: str, line: int) -> Expr:
        if item == EMPTY:
            message = "a loop or option holds nothing but actions"  # so the body has no trace
            self._cursor.source.note(Code.EMPTY_LOOP, line, message, self._rule)
        return quantified(item, quantifier)

    def _try(self) -> Expr:
        cursor = self._cursor
        body = self.braced()
        while java.keyword(cursor, "catch"):
            line = cursor.line
            caught = java.block(cursor, "(", "after 'catch'")
            handler = java.bare(java.block(cursor, "{", "to begin the handler"))
            if (
                re.search(r"\b(?:(?:Parse)?Exception|Throwable)\b", caught)
                and "throw" not in handler
            ):
                self._note(
                    Code.PREDICATE, line, "a handler may recover from errors, and is not run"
                )
        if java.keyword(cursor, "finally"):
            self.action("after 'finally'")
        return body

    def _note(self, code: Code, line: int, message: str) -> None:
        self._cursor.source.note(code, line, message, self._rule)


def _mark(constraint: Constraint, line: int) -> Expr:
    return constrained(Sequence(line=line), constraint)


def _is_guarded(option: Expr) -> bool:
    first = option.items[0] if type(option) is Sequence and option.items else option
    return isinstance(first, Sequence) and first != EMPTY
