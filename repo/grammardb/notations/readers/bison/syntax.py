"""The declarations and rules of a Bison file."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from grammardb.errors import GrammarError
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Associativity, Level, Precedence, Predicate, Priority
from grammardb.grammar.expressions import (
    Expr,
    Literal,
    Prose,
    Ref,
    Sequence,
    choice,
    constrained,
    sequence,
)
from grammardb.grammar.model import END_OF_INPUT, Grammar, Rule, Token
from grammardb.notations.readers.bison import aliases
from grammardb.notations.readers.bison.aliases import Declared
from grammardb.notations.readers.bison.directives import (
    ARGUMENTS,
    FULL_LR,
    IN_RULES,
    PRECEDENCE,
    SETTINGS,
    SYMBOLS,
)
from grammardb.notations.readers.bison.scanner import BLANK, Lexeme, scan
from grammardb.notations.readers.common.cursor import Cursor
from grammardb.notations.readers.common.source import Source

_BUILT_IN = {"error": "error recovery", "YYUNDEF": "invalid token"}


@dataclass(slots=True)
class _Alternative:
    """Symbols as they are written: what one means is known only after the last declaration."""

    head: Lexeme
    position: int
    symbols: list[Lexeme] = field(default_factory=list)
    predicates: list[tuple[int, Predicate]] = field(default_factory=list)  # by their places
    actions: list[int] = field(default_factory=list)  # their places, and those of predicates
    prec: Lexeme | None = None
    dprec: int | None = None

    @property
    def mid_rule_actions(self) -> tuple[int, ...]:
        ends_in_one = self.actions[-1:] == [len(self.symbols)]
        return tuple(self.actions[:-1] if ends_in_one else self.actions)


def read(source: Source) -> Grammar:
    return _Parser(source).grammar()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._cursor = Cursor(source, BLANK)
        self._lexemes = scan(self._cursor)
        self._next = next(self._lexemes)
        self._alternatives: list[_Alternative] = []
        self._declared: dict[str, Declared] = {}
        self._characters: list[Declared] = []
        self._ranked: dict[str, Declared] = {}
        self._levels: list[tuple[Associativity, list[Lexeme], int]] = []
        self._default_prec = True
        self._starts: list[Lexeme] = []
        self._names = {"YYEOF": END_OF_INPUT, "YYerror": "error"}

    def grammar(self) -> Grammar:
        self._declarations()
        self._rules()
        if not self._alternatives:
            raise self._source.not_a_grammar("read as bison, the file has no rules")
        tokens = self._tokens()
        # A symbol that only a level names must not become a token.
        meaning = self._resolver(dict(tokens))
        levels = tuple(
            Level(number, associativity, tuple(map(meaning, symbols)), self._source.name, line)
            for number, (associativity, symbols, line) in enumerate(self._levels, 1)
        )
        rules = self._merged(self._bodies(tokens, levels))
        starts = self._start_names(rules)
        return Grammar("", "", rules, tuple(tokens.values()), starts, levels=levels)

    def _declarations(self) -> None:
        while self._next.kind not in ("section", "end"):
            if self._next.kind == "directive":
                self._declaration()
            elif self._next.kind == "head" and "%%" not in self._source.text:
                message = "there is no '%%'; the rules were taken to begin here"
                self._source.warn(Code.GUESS, self._line(self._next), message)
                return
            elif not self._accept("prologue", "semicolon"):
                raise self._expected("a declaration such as %token, or '%%' before the rules")
        self._accept("section")

    def _declaration(self) -> None:
        directive = self._advance()
        name, line = directive.text.replace("_", "-"), self._line(directive)
        arguments = []
        while argument := self._accept(*ARGUMENTS):
            arguments.append(argument)
        symbols = [argument for argument in arguments if argument.kind in SYMBOLS]
        if name in ("%token", "%term"):
            self._declare(arguments)
        elif name in PRECEDENCE:
            for symbol in symbols:
                if symbol.kind == "name":
                    self._ranked.setdefault(symbol.text, Declared(symbol.text, self._line(symbol)))
            self._source.note(Code.PRECEDENCE, line, " ".join([name, *map(_shown, symbols)]))
            self._levels.append((PRECEDENCE[name], symbols, line))
        elif name in ("%default-prec", "%no-default-prec"):
            self._default_prec = name == "%default-prec"
        elif name in ("%glr-parser", "%nondeterministic-parser"):
            message = f"{name} takes every action of a conflict that precedence leaves open"
            self._source.note(Code.GENERALISED, line, message)
        elif name == "%define" and (setting := _setting(arguments)) in FULL_LR:
            self._source.note(Code.FULL_LR, line, f"%define {setting} asks for LR(1), not LALR(1)")
        elif name == "%start":
            self._starts += symbols
        elif name not in SETTINGS:
            last = self._line(arguments[-1]) if arguments else line
            self._source.bundle.skipped.update(range(line, last + 1))
            extent = f", to line {last}" if last > line else ""
            message = f"{directive.text} is not a directive of Bison, and was skipped{extent}"
            self._source.warn(Code.SKIPPED_TEXT, line, message)

    def _declare(self, arguments: list[Lexeme]) -> None:
        token, typed = None, False
        for lexeme in arguments:
            if lexeme.kind == "tag":
                token, typed = None, True
            elif lexeme.kind == "name":
                fresh = Declared(lexeme.text, self._line(lexeme), typed=typed)
                token = self._declared.setdefault(lexeme.text, fresh)
            elif lexeme.kind == "character":
                token = Declared(lexeme.text, self._line(lexeme))
                self._characters.append(token)
            elif token and lexeme.kind == "number" and not lexeme.text.strip("0xX"):
                self._names[token.name] = END_OF_INPUT
            elif token and lexeme.kind in ("string", "display"):
                token.alias, token.translatable = lexeme.text, lexeme.kind == "display"
                token = None

    def _rules(self) -> None:
        head = None
        while self._next.kind != "end":
            if opening := self._accept("head"):
                head = opening
                self._alternative(head, opening)
            elif head and (bar := self._accept("bar")):
                self._alternative(head, bar)
            elif self._next.kind == "directive" and self._next.text not in IN_RULES:
                self._declaration()
                if not self._accept("semicolon") and self._next.kind == "bar":
                    raise self._expected("';' after a declaration among the rules")
            elif not self._accept("semicolon", "prologue"):
                raise self._expected("a rule such as `name: symbols ;`")

    def _alternative(self, head: Lexeme, opening: Lexeme) -> None:
        alternative = _Alternative(head, opening.position)
        self._alternatives.append(alternative)
        while True:
            lexeme = self._next
            if lexeme.kind in SYMBOLS:
                alternative.symbols.append(lexeme)
                self._next = next(self._lexemes)
            elif lexeme.kind == "code":
                alternative.actions.append(len(alternative.symbols))
                self._next = next(self._lexemes)
            elif lexeme.kind in ("bar", "semicolon"):
                return
            elif lexeme.kind == "predicate":
                code = " ".join(self._advance().text.split())
                alternative.predicates.append((len(alternative.symbols), Predicate(code)))
                alternative.actions.append(len(alternative.symbols))
                message = f"%?{{{code[:80]}}} is taken as true"
                self._source.note(Code.PREDICATE, self._line(lexeme), message, head.text)
            elif lexeme.kind == "directive" and lexeme.text in IN_RULES:
                self._annotation(alternative)
            elif self._accept("tag", "filler"):  # `<type>{…}`, or the `= {…}` of early Yacc
                if self._next.kind != "code":
                    cause = f"'{lexeme.text}' has no place here; quote it to mean a terminal"
                    raise self._cursor.error(cause, lexeme.position)
            else:
                return

    def _annotation(self, alternative: _Alternative) -> None:
        directive = self._advance()
        if directive.text == "%empty":
            alternative.position = directive.position
        elif not (argument := self._accept(*IN_RULES[directive.text])):
            raise self._expected(f"a {IN_RULES[directive.text][0]} after {directive.text}")
        elif directive.text in ("%prec", "%dprec"):
            if directive.text == "%prec":
                alternative.prec = argument
            elif argument.text.isdecimal():
                alternative.dprec = int(argument.text[:9])
            message = f"{directive.text} {_shown(argument)}"
            self._source.note(
                Code.PRECEDENCE, self._line(directive), message, alternative.head.text
            )

    def _tokens(self) -> dict[str, Token]:
        """A name that only has a precedence, such as UMINUS, is no token unless a rule has it."""
        used = {
            self._names.get(symbol.text, symbol.text): symbol
            for alternative in reversed(self._alternatives)
            for symbol in reversed(alternative.symbols)
            if symbol.kind == "name"
        }
        declared = [token for name, token in self._declared.items() if name not in self._names]
        declared += [t for n, t in self._ranked.items() if n in used and n not in self._declared]
        quoted = {s.text for a in self._alternatives for s in a.symbols if s.kind == "string"}
        for token in declared:
            token.in_rules = token.alias in quoted
        tokens = {token.name: token for token in aliases.tokens(declared, self._source.name)}
        heads = {alternative.head.text for alternative in self._alternatives}
        for name, meaning in _BUILT_IN.items():
            if name in tokens or (name in used and name not in heads):
                line = tokens[name].line if name in tokens else self._line(used[name])
                tokens[name] = Token(name, Prose(meaning, line), self._source.name, line)
        return tokens

    def _resolver(self, tokens: dict[str, Token]) -> Callable[[Lexeme], Ref | Literal]:
        """What symbols mean. It adds a token for each character that an alias also spells.

        To Bison, `'('` and `tLPAREN "("` are two tokens, and they stay so.
        """
        names = {token.alias: token.name for token in self._declared.values() if token.alias}
        characters = {token.alias: token.name for token in self._characters if token.alias}
        spelled = {token.literal.text for token in tokens.values() if token.literal}
        line_at = self._cursor.line_at

        def meaning(symbol: Lexeme) -> Ref | Literal:
            text, line = symbol.text, line_at(symbol.position)
            if symbol.kind == "name" or (symbol.kind == "string" and text in names):
                name = text if symbol.kind == "name" else names[text]
                return Ref(self._names.get(name, name), line)
            if symbol.kind == "string":
                text = characters.get(text, text)
            if text not in spelled:
                return Literal(text, line=line)
            name = repr(text)
            tokens.setdefault(name, Token(name, Literal(text, line=line), self._source.name, line))
            return Ref(name, line)

        return meaning

    def _bodies(self, tokens: dict[str, Token], levels: tuple[Level, ...]) -> list[Expr]:
        """The body of each alternative, with the precedence of its %prec or its last terminal."""
        meaning, meaning_of_prec = self._resolver(tokens), self._resolver(dict(tokens))
        level_of: dict[Expr, Level] = {s: level for level in levels for s in level.symbols}
        heads = {alternative.head.text for alternative in self._alternatives}
        bodies = []
        for alternative in self._alternatives:
            head = alternative.head
            if head.text in self._declared or head.text in self._ranked:
                cause = f"'{head.text}' is declared as a token, so it cannot have a rule"
                raise self._cursor.error(cause, head.position)
            items: list[Expr] = list(map(meaning, alternative.symbols))
            line = items[0].line if items else self._cursor.line_at(alternative.position)
            ranked: Expr | None = None
            if alternative.prec:
                ranked = meaning_of_prec(alternative.prec)
            elif self._default_prec and level_of:
                ranked = _last_terminal(items, heads)
            for place, predicate in reversed(alternative.predicates):
                items.insert(place, constrained(Sequence(line=line), predicate))
            body = sequence(items, line)
            if ranked and (level := level_of.get(ranked)):
                name = _shown(alternative.prec) if alternative.prec else ""
                body = constrained(body, Precedence(level.number, level.associativity, name))
            if alternative.dprec is not None:
                body = constrained(body, Priority(alternative.dprec))
            bodies.append(body)
        return bodies

    def _merged(self, bodies: list[Expr]) -> tuple[Rule, ...]:
        by_name: dict[str, list[tuple[_Alternative, Expr]]] = defaultdict(list)
        for alternative, body in zip(self._alternatives, bodies, strict=True):
            by_name[alternative.head.text].append((alternative, body))
        rules = []
        for name, own in by_name.items():
            body = choice([body for _, body in own], own[0][1].line)
            rule = Rule(name, body, self._source.name, self._line(own[0][0].head))
            places = tuple(alternative.mid_rule_actions for alternative, _ in own)
            rules.append(replace(rule, mid_rule_actions=places) if any(places) else rule)
        return tuple(rules)

    def _start_names(self, rules: tuple[Rule, ...]) -> tuple[str, ...]:
        names = {rule.name for rule in rules}
        for start in self._starts:
            if start.text not in names:
                cause = f"the start symbol '{start.text}' has no rule"
                raise self._cursor.error(cause, start.position)
        return tuple(dict.fromkeys(start.text for start in self._starts)) or (rules[0].name,)

    def _advance(self) -> Lexeme:
        lexeme, self._next = self._next, next(self._lexemes)
        return lexeme

    def _accept(self, *kinds: str) -> Lexeme | None:
        return self._advance() if self._next.kind in kinds else None

    def _line(self, lexeme: Lexeme) -> int:
        return self._cursor.line_at(lexeme.position)

    def _expected(self, what: str) -> GrammarError:
        self._cursor.move_to(self._next.position)
        return self._cursor.expected(what)


def _last_terminal(items: list[Expr], rules: set[str]) -> Expr | None:
    for item in reversed(items):
        if not (isinstance(item, Ref) and item.name in rules):
            return item
    return None


def _setting(arguments: list[Lexeme]) -> str:
    return " ".join(argument.text.strip("{ }").lower() for argument in arguments)


def _shown(symbol: Lexeme) -> str:
    return repr(symbol.text) if symbol.kind in ("character", "string") else symbol.text
