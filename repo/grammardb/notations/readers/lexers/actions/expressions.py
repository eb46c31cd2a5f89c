"""The values of C expressions, and the steps that they take."""

import re
from collections.abc import Callable, Container
from typing import NamedTuple

from grammardb.grammar import scanning
from grammardb.grammar.scanning import LENGTH, START, TEXT, TOP, Do, Path, Step, Term
from grammardb.notations.readers.lexers.actions.code import Group, Items, inside, is_name, split
from grammardb.notations.readers.lexers.actions.escapes import unescaped
from grammardb.notations.readers.lexers.actions.names import TokenFinder

_VALUES: dict[str, Term] = {
    **dict.fromkeys(("yytext", "YYText", "yyget_text"), TEXT),
    **dict.fromkeys(("yyleng", "YYLeng", "yyget_leng"), LENGTH),
    **dict.fromkeys(("YY_START", "YYSTATE"), START),
    **dict.fromkeys(("false", "FALSE", "NULL", "nullptr", "YY_NULL", "YYEOF", "EOF"), 0),
    **dict.fromkeys(("true", "TRUE"), 1),
    "yy_top_state": TOP,
}
_STEPS = {"BEGIN": Do.BEGIN, "yy_push_state": Do.PUSH, "yyless": Do.LESS, "unput": Do.UNPUT}
_STEPS |= {"yybegin": Do.BEGIN, "yyunput": Do.UNPUT}
_BARE_STEPS = {"yy_pop_state": Step(Do.POP), "yymore": Step(Do.MORE)}
_BARE_STEPS |= dict.fromkeys(("input", "yyinput"), Step(Do.INPUT, None))
_BARE_STEPS |= dict.fromkeys(("yyerror", "exit", "abort", "YY_FATAL_ERROR"), Step(Do.FAIL))
STEERING = {*_STEPS, *_BARE_STEPS}
BUILT_IN = {*_VALUES, *STEERING, "yyterminate", "REJECT", "yyextra", "yylval", "yylloc"}

_REPORTS = re.compile(r"(?i)error$|fatal")
_LEVELS = (("||",), ("&&",), ("|", "^"), ("==", "!="), ("<", ">", "<=", ">="), ("+", "-"))
_NUMBER = re.compile(r"(0x[0-9a-f]{1,8}|0[0-7]{0,9}|[1-9]\d{0,9})[ul]*", re.IGNORECASE)
_TYPES = ("int", "char", "unsigned", "const", "size_t", "long")
_LONGEST_TERM = 2000
_MOST_ITEMS = 400


class Flow(NamedTuple):
    """A path so far, with the terms of the local variables, and the jump that it is taking."""

    steps: Path = ()
    locals: tuple[tuple[str, Term], ...] = ()
    jump: str = ""
    result: Term = None

    def then(self, step: Step) -> "Flow":
        return self._replace(steps=(*self.steps, step))

    def with_local(self, name: str, term: Term) -> "Flow":
        return self._replace(locals=tuple({**dict(self.locals), name: term}.items()))

    def branches(self, test: Term) -> tuple[list["Flow"], list["Flow"]]:
        """The flows in which a test holds, and those in which it does not."""
        if test is None:
            return [self], [self]
        if (known := scanning.value(test, {})) is not None:
            return ([self], []) if known else ([], [self])
        return [self.then(Step(Do.REQUIRE, test))], [self.then(Step(Do.REQUIRE, ("==", test, 0)))]


Results = list[tuple[Flow, Term]]
Call = Callable[[str, list[Term], Flow], Results | None]


def combined(kind: str, left: Term, right: Term) -> Term:
    """The term of an operation, or its value if that is known."""
    term = (kind, left, right)
    if (known := scanning.value(term, {})) is not None:
        return known
    unknown = left is right is None if kind in ("&&", "||") else None in (left, right)
    return None if unknown or len(repr(term)) > _LONGEST_TERM else term


class Evaluator:
    """Reads expressions. `call` follows a function of the file; `spend` counts the work done."""

    def __init__(
        self, tokens: TokenFinder, states: Container[str], call: Call, spend: Callable[[int], None]
    ) -> None:
        self._tokens, self._states, self._follow, self._spend = tokens, states, call, spend

    def results(self, items: Items, flow: Flow) -> Results:
        """Each value that an expression may have, with the flow that leads to it."""
        self._spend(1 + len(items))
        if not items or len(items) > _MOST_ITEMS:
            return [(flow, None)]
        if len(items) == 1:
            return self._atom(items[0], flow)
        if "," in items:
            return [(f, terms[-1]) for f, terms in self._each(split(items, ","), flow)]
        for place, item in enumerate(items):
            if item == "?":
                return self._conditional(items, place, flow)
            if item in ("=", "+=", "-=", "|=", "&=", "*=", "/=", "^="):
                return self._assignment(items[:place], str(item)[:-1], items[place + 1 :], flow)
        if items[0] == "BEGIN" and len(items) > 1 and inside(items[1], "(") is None:
            return self.results(("BEGIN", Group("(", items[1:])), flow)
        if str(items[0]).endswith("_cast"):
            return self.results(items[-1:], flow)
        for level in _LEVELS:
            for place in range(len(items) - 2, 0, -1):
                if items[place] in level:
                    both = self._each([items[:place], items[place + 1 :]], flow)
                    return [(f, _binary(str(items[place]), *terms)) for f, terms in both]
        return self._unary(items, flow)

    def _each(self, parts: list[Items], flow: Flow) -> list[tuple[Flow, list[Term]]]:
        found: list[tuple[Flow, list[Term]]] = [(flow, [])]
        for part in parts:
            found = [(g, [*terms, t]) for f, terms in found for g, t in self.results(part, f)]
        return found

    def _atom(self, item: str | Group, flow: Flow) -> Results:
        if isinstance(item, Group):
            return self.results(item.items, flow) if item.opener == "(" else [(flow, None)]
        term: Term = None
        if item in dict(flow.locals):
            term = dict(flow.locals)[item]
        elif token := self._tokens.find(item):
            term = ("token", token)
        elif item in self._states:
            term = scanning.state_term(item)
        elif item in _VALUES:
            term = _VALUES[item]
        elif item[0] == '"':
            term = ("string", unescaped(item[1:-1]))
        elif item[0] == "'" and len(character := unescaped(item[1:-1])) == 1:
            term = ord(character)
        elif number := _NUMBER.fullmatch(item):
            term = int(number[1], 16 if "x" in item.lower() else 8 if item[0] == "0" else 10)
        elif is_name(item):
            term = ("variable", item)
        return [(flow, term)]

    def state_named(self, items: Items) -> Term:
        """The start condition that is named, which may share its name with a token."""
        named = len(items) == 1 and items[0] in self._states
        return scanning.state_term(str(items[0])) if named else None

    def _conditional(self, items: Items, place: int, flow: Flow) -> Results:
        depth = 0
        for colon in range(place, len(items)):
            depth += (items[colon] == "?") - (items[colon] == ":")
            if not depth:
                break
        sides = items[place + 1 : colon], items[colon + 1 :]
        return [
            result
            for tested, test in self.results(items[:place], flow)
            for side, flows in zip(sides, tested.branches(test), strict=True)
            for branch in flows
            for result in self.results(side, branch)
        ]

    def _assignment(self, target: Items, operator: str, source: Items, flow: Flow) -> Results:
        name, found = variable_name(target), []
        for after, term in self.results(source, flow):
            local = dict(after.locals)
            old = local.get(name, ("variable", name))
            new = _binary(operator, old, term) if operator else term
            if name in local:
                found.append((after.with_local(name, new), new))
            elif name and not name.startswith(("yylval", "yylloc")):
                found.append((after.then(Step(Do.SET, new, name)), old if operator else new))
            else:
                found.append((after, new))
        return found

    def _unary(self, items: Items, flow: Flow) -> Results:
        first, last = items[0], items[-1]
        if first in ("++", "--"):
            return self._assignment(items[1:], str(first)[0], ("1",), flow)
        if first in ("!", "*", "-"):
            kind = {"!": "==", "*": "at", "-": "-"}[str(first)]
            found = self.results(items[1:], flow)
            return [(f, combined(kind, *((0, t) if first == "-" else (t, 0)))) for f, t in found]
        if last in ("++", "--"):
            found = self._assignment(items[:-1], str(last)[0], ("1",), flow)
            return [(f, combined("-" if last == "++" else "+", t, 1)) for f, t in found]
        if (cast := inside(first, "(")) and (cast[0] in _TYPES or items[1] not in ("->", ".")):
            return self.results(items[1:], flow)
        if (index := inside(last, "[")) is not None:
            return [(f, combined("at", *ts)) for f, ts in self._each([items[:-1], index], flow)]
        if (listed := inside(last, "(")) is not None and is_name(items[-2]):
            return self._call(str(items[-2]), split(listed, ","), flow)
        if items[-2] in ("::", ".") and last in self._tokens:
            return self._atom(last, flow)
        name = variable_name(items)
        return [(flow, ("variable", name) if name else None)]

    def _call(self, name: str, arguments: list[Items], flow: Flow) -> Results:
        if name.startswith("make_") and (token := self._tokens.find(name[5:])):
            return [(flow, ("token", token))]
        found: Results = []
        for after, terms in self._each(arguments, flow):
            if name in _STEPS:
                state = self.state_named(arguments[0])
                found.append((after.then(Step(_STEPS[name], state or terms[0])), None))
            elif name in _BARE_STEPS:
                found.append((after.then(_BARE_STEPS[name]), None))
            elif name == "yyterminate":
                found.append((after._replace(jump="end"), 0))
            elif _reports_error(name, arguments, terms):
                found.append((after.then(Step(Do.FAIL)), None))
            else:
                found += self._follow(name, terms, after) or [(after, self._library(name, terms))]
        return found

    def _library(self, name: str, terms: list[Term]) -> Term:
        """The value of a function that the file does not define."""
        if name in _VALUES:
            return _VALUES[name]
        if name in ("strcmp", "strcasecmp", "stricmp") and len(terms) == 2:
            return combined("==", combined("==" if name == "strcmp" else "like", *terms), 0)
        if name == "strchr" and len(terms) == 2:
            return combined("among", *terms)
        if name == "strlen":
            return LENGTH if terms == [TEXT] else None
        if name.endswith("strdup") or name in ("int", "char", "token_type", "symbol_type"):
            return terms[0]
        # A wrapper hands on the one token that it is given.
        given = [t for t in terms if isinstance(t, tuple) and t[0] == "token"]
        match terms[0]:
            case ("variable", word) if not given and name.isupper():
                token = self._tokens.completed(word)
                return ("token", token) if token else None
            case ("at", _, 0) | int() if not given and name.isupper():
                return terms[0] or None
        return given[0] if len(given) == 1 else None


def _binary(operator: str, left: Term, right: Term) -> Term:
    if operator == "!=":
        return combined("==", combined("==", left, right), 0)
    known = operator in ("==", "&&", "||", *scanning.OPERATORS)
    return combined(operator, left, right) if known else None


def _reports_error(name: str, arguments: list[Items], terms: list[Term]) -> bool:
    has_message = any(isinstance(term, tuple) and term[0] == "string" for term in terms)
    return (arguments[0] in (("ERROR",), ("FATAL",)) and name.islower() and len(arguments) > 1) or (
        has_message and bool(_REPORTS.search(name))
    )


def variable_name(items: Items) -> str:
    """The name of a variable or field, such as `yyextra->depth`; empty for anything else."""
    parts = []
    for place, item in enumerate(items):
        if place % 2 and item not in ("->", ".", "::"):
            return ""
        parts.append(variable_name(item.items) if isinstance(item, Group) else item)
    return "".join(parts) if all(parts) and len(parts) % 2 else ""
