"""A grammar's rules and tokens in a form that has no layout and no order of alternatives."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from grammardb.analysis.diff.bodies import full_body_of, is_reluctant, priority_of, without
from grammardb.dmg.model import DMG, Kind
from grammardb.grammar import charsets
from grammardb.grammar.constraints import (
    Constraint,
    Exclusion,
    Lookahead,
    Precedence,
    Predicate,
    Priority,
)
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Constrained,
    Expr,
    Literal,
    Ref,
    Repeat,
    Sequence,
    constraints_in,
    operands,
    walk,
)
from grammardb.grammar.model import DEFAULT_MODE, END_OF_INPUT, Token, with_body

_DEEPEST_INLINING = 3
_WORD_OF_CODE = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|\S""")


class Term(NamedTuple):
    """An operator and its operands, which are a tuple if their order matters and else a set."""

    tag: Hashable
    parts: "tuple[Form, ...] | frozenset[Form]" = ()


# A string is the name of a symbol.
Form: TypeAlias = str | Term

_EMPTY = Term("chain")


@dataclass(frozen=True, slots=True)
class Symbol:
    """A rule or token. A literal that no token defines is an `anonymous` token."""

    name: str
    kind: str
    form: Form
    body: Expr | None
    file: str
    line: int
    spellings: tuple[str, ...] = ()
    anonymous: bool = False
    full_body: Expr | None = None


class Symbols(dict[str, Symbol]):
    """All the symbols of one grammar, by the names that their forms use.

    A form has the constraints of the `compared` types. If that is None, the other grammar is in
    the same notation, and it has all but ranks, and has greediness too. `modes` renames modes.
    """

    def __init__(
        self,
        dmg: DMG,
        compared: Collection[type] | None = None,
        modes: Mapping[str, str] | None = None,
    ) -> None:
        self.dmg = dmg
        self._compared, self._modes = compared, modes or {}
        self.tokens = {token.name: token for token in dmg.grammar.tokens}
        # pegen's NAME excludes the hard keywords. That follows from the rules, and is kept apart.
        self.reserved: set[str] = set()
        if dmg.grammar.dialect.algorithm is Algorithm.PEG and (name := self.tokens.get("NAME")):
            excluded = operands(name.full_body) if name.full_body else ()
            self.reserved = {
                x.text for own in excluded for x in walk(own) if isinstance(x, Literal)
            }
            self.tokens["NAME"] = with_body(name, name.body) if name.body else name
        self._literals: dict[Term, str] = {}
        leaves = [node for node in dmg.nodes if node.rule is None]
        spelled = {node.token: node.spellings for node in leaves}
        for token in sorted(self.tokens.values(), key=lambda token: token.emits != token.name):
            if (literal := token.literal) and not token.fragment:
                self._literals.setdefault(_text(literal), token.name)
        for token in self.tokens.values():
            words = spelled.get(token.name, ())
            form = self._token_form(token, words)
            place = token.file, token.line
            self[token.name] = Symbol(
                token.name, "token", form, token.body, *place, words, full_body=full_body_of(token)
            )
        for node in (node for node in leaves if not node.token):
            if node.kind is Kind.TERMINAL and isinstance(text := node.definition, Literal):
                key = self._literals.setdefault(_text(text), f"\0{_text(text).tag}")
                form = self._token_form(Token(key, text), node.spellings)
            elif node.definition is None and node.name != END_OF_INPUT:
                key, form = node.name, self._token_form(Token(node.name), node.spellings)
            else:
                continue
            place, unnamed = (node.file, node.line), node.kind is Kind.TERMINAL
            symbol = Symbol(
                node.name,
                "token",
                form,
                node.definition,
                *place,
                node.spellings,
                unnamed,
                node.definition,
            )
            self.setdefault(key, symbol)
        for rule in dmg.grammar.rules:
            full_body, place = full_body_of(rule), (rule.file, rule.line)
            assert full_body
            form = Term("rule", (self.form(full_body),))
            self[rule.name] = Symbol(
                rule.name, "rule", form, rule.body, *place, full_body=full_body
            )

    @cached_property
    def nodes(self) -> dict[str, list[int]]:
        """The nodes of the DMG that each symbol is."""
        found = defaultdict(list)
        for index, node in enumerate(self.dmg.nodes):
            if not node.token and node.kind is Kind.TERMINAL and node.definition:
                found[str(self.form(node.definition))].append(index)
            elif not node.synthetic:
                found[node.token or node.name].append(index)
        return dict(found)

    @cached_property
    def constraint_types(self) -> set[type]:
        """The types of the constraints in the rules and tokens."""
        bodies = (s.full_body for s in self.values() if s.full_body is not s.body)
        return {type(found) for body in bodies if body for found in constraints_in(body)}

    def shown(self, name: str) -> Expr:
        """A symbol's body with the constraints that its form has."""
        symbol = self[name]
        assert symbol.full_body
        if symbol.full_body is symbol.body:
            return symbol.full_body
        if symbol.kind == "rule":
            return without(symbol.full_body, self._ignores)
        return without(priority_of(symbol.full_body)[1], lambda c: self._ignores(c, True))

    def _ignores(self, constraint: Constraint, in_token: bool = False) -> bool:
        """Ranks are compared with each other, apart from a priority of only a part of a token."""
        if self._compared is not None and type(constraint) not in self._compared:
            return True
        return isinstance(constraint, Precedence | Priority) and not in_token

    def form(self, expr: Expr, token: Token | None = None, inline: int = 0) -> Form:
        """The form of a part of a rule, or of `token`, with `inline` levels of it spelled out."""
        # Most of a grammar, which would be slow to reach its case.
        if type(expr) is Ref and inline < 2:
            return expr.name
        if type(expr) is Sequence:
            return _chain([self.form(item, token, inline) for item in expr.items])
        match expr:
            case Constrained(items, constraint=constraint) if not self._ignores(
                constraint, bool(token)
            ):
                inner = self.form(Sequence(items), token, inline)
                match constraint:
                    case Lookahead(operand, negated, limit):
                        ahead = self.form(operand, token, inline)
                        return Term(("ahead", negated, limit), (inner, ahead))
                    case Exclusion(operand):
                        return Term("without", (inner, self.form(operand, token, inline)))
                    case Predicate(code):
                        return Term(("if", *_WORD_OF_CODE.findall(code)), (inner,))
                return Term(constraint, (inner,))
            case Sequence(items):
                return _chain(self.form(item, token, inline) for item in items)
            case Choice(options) if token and self._compared is None and is_reluctant(token):
                # The first way to reach the end of such a token cuts off the later ones.
                return Term("first of", tuple(self.form(o, token, inline) for o in options))
            case Choice(options):
                return _either(self.form(option, token, inline) for option in options)
            case Repeat(item, 0, 1, greedy) if greedy or self._compared is not None:
                return _either([self.form(item, token, inline), _EMPTY])
            case Repeat(item, least, most, greedy):
                greedy = greedy or not (token or self._compared is None)
                return Term((least, most, greedy), (self.form(item, token, inline),))
            case AnyExcept(excluded):
                return Term("except", frozenset(self.form(e, token, inline) for e in excluded))
            case Ref(name) if inline > 1 and (part := self.tokens.get(name)) and part.body:
                return self.form(full_body_of(part) or part.body, part, inline - 1)
            case Ref(name):
                return name
            case Literal() if not token:
                return self._literals.get(_text(expr), _text(expr))
            case Literal(text, ignore_case):
                any_case = ignore_case or bool(token and token.ignore_case)
                if not inline:
                    return _text(Literal(text, any_case))
                return _chain(_characters(CharSet(((ord(c), ord(c)),)), any_case) for c in text)
            case CharSet():
                return _characters(expr, bool(token and token.ignore_case))
        return Term(expr)

    def spelled_out(self, name: str) -> Form:
        """A token by its characters, so that `S E T` and a case-blind `'set'` are alike."""
        token = self.tokens.get(name) or Token(name, self[name].body)
        return self._token_form(token, self[name].spellings, _DEEPEST_INLINING)

    def _token_form(self, token: Token, words: tuple[str, ...], inline: int = 0) -> Form:
        body: Form = Term(("undefined", words))
        if full_body := full_body_of(token):
            body = self.form(priority_of(full_body)[1], token, inline)
        mode = self._modes.get(token.mode, token.mode)
        commands = tuple(
            (command, self._modes.get(name, name) if command in ("mode", "pushMode") else name)
            for command, name in token.commands
            if command != "type"
        )
        retyped = tuple(name for command, name in token.commands if command == "type")
        return Term(("token", token.fragment, mode, commands), (body, *retyped))


def attributes(token: Token | None) -> str:
    """Describe a token's lexer commands, flags and mode, for display after its body."""
    if token is None:
        return ""
    parts = [
        f"{command}({argument})" if argument else command for command, argument in token.commands
    ]
    if token.ignore_case:
        parts.append("any case")
    if token.fragment:
        parts.append("fragment")
    if token.mode != DEFAULT_MODE:
        parts.append(f"in mode {token.mode}")
    return f"  ({', '.join(parts)})" if parts else ""


def atoms(form: Form) -> Iterator[Form]:
    """The names and texts in a form."""
    pending = [form]
    for current in pending:
        if isinstance(current, str) or not current.parts:
            yield current
        else:
            pending += current.parts


def _chain(forms: Iterable[Form]) -> Form:
    parts = tuple(_flattened(forms, "chain"))
    return parts[0] if len(parts) == 1 else Term("chain", parts)


def _either(forms: Iterable[Form]) -> Form:
    parts = frozenset(_flattened(forms, "either"))
    return next(iter(parts)) if len(parts) == 1 else Term("either", parts)


def _flattened(forms: Iterable[Form], tag: str) -> list[Form]:
    flat: list[Form] = []
    for form in forms:
        if type(form) is Term and form.tag == tag:
            flat += form.parts
        else:
            flat.append(form)
    return flat


def _text(literal: Literal) -> Term:
    any_case = literal.ignore_case and literal.text.lower() != literal.text.upper()
    return Term(("any case", literal.text.lower()) if any_case else ("exact", literal.text))


def _characters(chars: CharSet, any_case: bool) -> Term:
    ranges = charsets.in_both_cases(chars.ranges) if any_case else charsets.union(chars.ranges)
    return Term(("characters", tuple(ranges), chars.negated, frozenset(chars.classes)))
