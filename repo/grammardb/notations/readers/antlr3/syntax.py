"""The syntax of one `.g` file, where it differs from ANTLR 4's."""

import re

from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Lookahead
from grammardb.grammar.expressions import (
    AnyExcept,
    Expr,
    Literal,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    children,
    choice,
    constrained,
    quantified,
    repeat,
    sequence,
    skeleton,
)
from grammardb.grammar.model import Token
from grammardb.grammar.render import render
from grammardb.notations.readers.antlr import syntax as antlr4
from grammardb.notations.readers.antlr.syntax import File
from grammardb.notations.readers.antlr3 import actions
from grammardb.notations.readers.antlr3.signs import unread_kind
from grammardb.notations.readers.common.source import Source

_SECTION = re.compile(r"(options|tokens|import|scope)\b")
_CLAUSE = re.compile(r"(options|returns|throws|scope)\b")
_NAMES = re.compile(r"[\w.]+")
_LABEL = re.compile(r"\+=|=(?!>)")
_QUANTIFIER = re.compile(r"[?*+]")
# `Grammar.rule`, without spaces, names a rule of an imported grammar.
_QUALIFIER = re.compile(r"\w+\.(?=[^\W\d])")
# Since version 3.1 brackets do not nest, and `\]` stands for `]`.
_ESCAPED_ARGUMENTS = re.compile(r"\[(?:[^\]\\]|\\[^\]])*+\\\](?:[^\]\\]|\\.)*+\]")
_IN_REWRITE = re.compile(
    r"""->|\w+|[$^?*+,=.]|'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\]|\\.)*+"|<<(?s:.*?)>>"""
)


def parse(source: Source, ignore_case: bool = False) -> File:
    return _Parser(source, ignore_case).file()


def _stopping(loop: Expr, following: Expr) -> Expr:
    """The wildcard of a non-greedy loop never takes the one character that ends the loop."""
    if not (isinstance(loop, Repeat) and isinstance(following, Literal)):
        return loop
    if loop.greedy or loop.least or len(following.text) > 1:
        return loop
    other = AnyExcept((following,), loop.line)
    options = (other if x == AnyExcept() else x for x in alternatives(loop.item))
    return repeat(choice(options, loop.line), loop.least, loop.most, greedy=False)


class _Parser(antlr4.Parser):
    def __init__(self, source: Source, ignore_case: bool) -> None:
        super().__init__(source, ignore_case)
        self._greedy: str | None = None  # the option of the block that was read last
        self._rule_actions: list[Expr] = []

    def file(self) -> File:
        if not self._cursor.at("grammar", "lexer", "parser") and (
            unread := unread_kind(self._source.text)
        ):
            raise self._source.error(*unread)
        return super().file()

    def _declaration(self) -> None:
        section = self._cursor.take(_SECTION)
        if not section:
            self._definition()
        elif section[0] == "tokens":
            self._token_list()
        elif section[0] == "scope":
            self._scope()
        else:
            self._section(section[0])

    def _token_list(self) -> None:
        cursor = self._cursor
        cursor.expect("{", "after tokens")
        while not cursor.accept("}"):
            line, name = cursor.line, self._name("a token or '}'")
            body = None
            if cursor.accept("="):
                if not cursor.at("'"):
                    raise cursor.expected(f"a literal for {name}")
                body = super()._atom()
            self._file.declared.append(Token(name, body, self._source.name, line))
            cursor.expect(";", f"after the token {name}")

    def _scope(self) -> None:
        """Pass the definition of a scope, or a rule's list of those that it uses."""
        cursor = self._cursor
        while cursor.take(_NAMES):
            cursor.accept(",")
        if not cursor.accept(";"):
            while cursor.at("@"):
                self._named_action()
            self._code()

    def _value(self) -> str:
        return self._cursor.accept("*") or super()._value()

    def _arguments(self) -> None:
        if not self._cursor.take(_ESCAPED_ARGUMENTS):
            super()._arguments()

    def _prequel(self) -> dict[str, tuple[str, int]]:
        cursor = self._cursor
        options: dict[str, tuple[str, int]] = {}
        self._rule_actions = []
        cursor.accept("!")
        while True:
            line = cursor.line
            if cursor.at("["):
                self._arguments()
            elif cursor.at("@"):
                self._rule_actions.append(self._effect(self._named_action(), line))
            elif not (clause := cursor.take(_CLAUSE)):
                return options
            elif clause[0] == "options":
                options |= self._options()
            elif clause[0] == "scope":
                self._scope()
            elif clause[0] == "throws":
                while cursor.take(_NAMES) and cursor.accept(","):
                    pass

    def _token(self, line: int, fragment: bool, options: dict[str, tuple[str, int]]) -> None:
        """Ways through a token that meet different commands become definitions of their own."""
        name, file = self._rule, self._source.name
        body = sequence([*self._rule_actions, self._choice()], line)
        try:
            bodies = actions.by_commands(body, name)
        except actions.TangledError:
            self._not_understood(line)
            self._file.sometimes_skipped.add(name)
            bodies = {(): actions.without_effects(body)}
        if fragment:
            # Its `$channel` and `$type` are local variables, but its `skip()` holds for the caller.
            if any("skip" in dict(commands) for commands in bodies):
                self._not_understood(line)
            bodies = {(): actions.without_effects(body)}
        named = next((key for key in bodies if "type" not in dict(key)), next(iter(bodies)))
        named = () if () in bodies else named
        for index, (commands, part) in enumerate(bodies.items(), 1):
            if commands == named:
                token = Token(name, part, file, line, fragment, commands=commands)
            else:
                typed = commands if "type" in dict(commands) else (*commands, ("type", name))
                token = Token(f"{name}.{index}", part, file, line, commands=typed)
            self._file.tokens.append(token)

    def _rule_body(self) -> Expr:
        body, itself = self._choice(), (Ref(self._rule),)
        if any(children(option)[:1] == itself for option in alternatives(skeleton(body))):
            message = f"'{self._rule}' is left-recursive, and its operators get no precedence"
            self._source.warn(Code.GUESS, body.line, message, self._rule)
        return body

    def _alternative(self, line: int = 0) -> Expr:
        read = super()._alternative(line)
        if not self._in_token or type(read) is not Sequence:
            return read
        return sequence(map(_stopping, read.items, (*read.items[1:], read)), read.line)

    def _plain_elements(self) -> list[Expr]:
        return []  # here more can follow an atom, and a name can be qualified

    def _ending(self) -> None:
        """Pass a rewrite rule, which builds a tree or a template and matches nothing."""
        cursor, depth = self._cursor, 0
        if not cursor.at("->"):
            return
        if self._in_token:
            raise cursor.error("'->' in a token is ANTLR 4's; here write {skip();} or the like")
        while depth or not cursor.at("|", ")", ";"):
            if cursor.at("{"):
                self._code()
            elif cursor.at("["):
                self._arguments()
            elif bracket := cursor.accept("(", ")"):
                depth += 1 if bracket == "(" else -1
            elif cursor.at("<") and not cursor.at("<<"):
                self._element_options()
            else:
                closing = ")" if depth else ";"
                cursor.require(_IN_REWRITE, f"'{closing}' in the rewrite of rule '{self._rule}'")

    def _action(self) -> Expr:
        line, code = self._cursor.line, self._code()
        if not self._cursor.accept("?"):
            return self._effect(code, line)
        self._cursor.accept("=>")
        return self._predicate(code, line)

    def _effect(self, code: str, line: int) -> Expr:
        if not self._in_token:
            return Sequence(line=line)
        action = actions.understood(code)
        if action.may_skip:
            self._file.sometimes_skipped.add(self._rule)
        if action.may_skip or action.may_change:
            self._not_understood(line)
        if action.commands:
            return actions.Effect(line=line, commands=action.commands)
        return Sequence(line=line)

    def _not_understood(self, line: int) -> None:
        message = "an action may skip or change the token in a way that is not followed"
        self._source.note(Code.SCANNER_ACTION, line, message, self._rule)

    def _element(self) -> Expr | None:
        cursor = self._cursor
        atom = self._atom()
        if isinstance(atom, Ref) and cursor.take(_LABEL):
            atom = self._required_atom(f"an element after the label {atom.name}")
        if atom is None:
            return None
        if cursor.accept("=>"):
            return self._syntactic_predicate(atom)
        cursor.accept("^", "!")
        if mark := cursor.take(_QUANTIFIER):
            if cursor.at("?"):
                raise cursor.error("this is ANTLR 4's; here write (options {greedy=false;} : …)")
            # A loop around the wildcard alone is not greedy unless it says so.
            is_wildcard = mark[0] != "?" and skeleton(atom) == AnyExcept()
            greedy = self._greedy == "true" if self._greedy else not is_wildcard
            atom = quantified(atom, mark[0], greedy)
            cursor.accept("^", "!")
        return atom

    def _syntactic_predicate(self, ahead: Expr) -> Expr:
        lookahead = Lookahead(actions.without_effects(ahead))
        message = f"{render(lookahead.expr)[:80]} must follow here"
        self._source.note(Code.LOOKAHEAD, ahead.line, message, self._rule)
        return constrained(Sequence(line=ahead.line), lookahead)

    def _atom(self) -> Expr | None:
        cursor = self._cursor
        self._greedy = None
        if cursor.at("["):
            raise cursor.error("a set in brackets is ANTLR 4's; here write 'a'..'z' | '_'")
        if self._file.imports:
            cursor.take(_QUALIFIER)
        atom = super()._atom()
        if isinstance(atom, Ref) and cursor.at("["):
            self._arguments()
            self._element_options()
        if isinstance(atom, AnyExcept):
            return AnyExcept(tuple(map(actions.without_effects, atom.excluded)), atom.line)
        return atom

    def _block(self, line: int) -> Expr:
        cursor, options = self._cursor, {}
        if (section := cursor.sees(_SECTION)) and section[0] == "options":
            cursor.take(_SECTION)
            options = self._options()
            while cursor.at("@"):
                self._named_action()
            cursor.expect(":", "after the block's options")
        else:
            cursor.accept(":")
        body = self._choice()
        cursor.expect(")", f"to close the '(' of line {line}")
        self._greedy = options["greedy"][0] if "greedy" in options else None
        return body
