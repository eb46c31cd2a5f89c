"""A flex scanner as data: its rules in order, and what the action of each may do.

An action is kept as its paths, each a list of steps without branches or loops. A step's operand is
a term: a number, None where the code was not understood, or a tuple that starts with its kind.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

from grammardb.grammar.expressions import Expr, Literal

INITIAL = "INITIAL"

Term: TypeAlias = int | tuple[Any, ...] | None
TEXT, LENGTH, START, TOP = ("text",), ("length",), ("start",), ("top",)
CONSTANTS = ("token", "state", "string")
OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


class Do(StrEnum):
    """The kind of a step. The values are stored."""

    REQUIRE = "require"  # the path is taken only if the term is true
    SET = "set"
    BEGIN = "begin"
    PUSH = "push"
    POP = "pop"
    LESS = "less"
    MORE = "more"
    UNPUT = "unput"
    INPUT = "input"  # read on to the end of a string
    REJECT = "reject"
    FAIL = "fail"
    RETURN = "return"


class Step(NamedTuple):
    do: Do
    term: Term = 0
    variable: str = ""


Path: TypeAlias = tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class ScanRule:
    """A rule of a scanner. As in flex, its patterns match bytes, here those of UTF-8.

    Attributes:
        pattern: What it matches; None for `<<EOF>>`.
        states: The start conditions in which it is active.
        paths: The ways through its action, in the order of the code.
        trailing: What must follow the match.
        at_line_start: It matches only at the start of a line.
        written: Its start conditions and pattern as the author wrote them, if that was stored.
    """

    pattern: Expr | None
    states: tuple[str, ...]
    paths: tuple[Path, ...]
    trailing: Expr | None = None
    at_line_start: bool = False
    file: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)
    written: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Scanning:
    """How a grammar's scanner cuts a text into tokens.

    Attributes:
        rules: The rules, in the order in which they win a tie.
        echoes: A character that no rule matches is passed over, and is no error.
        variables: The first value of each variable that has a known one.
        words: The entries of keyword tables, each with its token.
        twins: Pairs of a token and another that a filter may hand on in its place.
    """

    rules: tuple[ScanRule, ...]
    echoes: bool = True
    variables: tuple[tuple[str, int], ...] = ()
    words: tuple[tuple[Literal, str], ...] = ()
    twins: tuple[tuple[str, str], ...] = ()

    @property
    def states(self) -> list[str]:
        return list(dict.fromkeys([INITIAL, *(s for rule in self.rules for s in rule.states)]))

    def gathering_states(self) -> set[str]:
        """The states that put one token together, as for a string: each return leaves them."""
        return set(self.states[1:]).difference(
            state
            for rule in self.rules
            for path in rule.paths
            if rule.pattern and returned(path) != 0 and not has(path, Do.BEGIN, Do.POP, Do.FAIL)
            for state in rule.states
        )


def has(path: Path, *kinds: Do) -> bool:
    return any(step.do in kinds for step in path)


def returned(path: Path) -> Term:
    """What a path returns; 0 if that is no token."""
    return path[-1].term if path and path[-1].do is Do.RETURN else 0


def state_term(name: str) -> Term:
    return 0 if name == INITIAL else ("state", name)


def value(term: Term, known: Mapping[Term, Term]) -> Term:
    """A term's value, given those of `TEXT`, `START`, `TOP` and variables; None if unknown."""
    if not isinstance(term, tuple) or term[0] in CONSTANTS:
        return term
    kind = term[0]
    if term == LENGTH:
        text = known.get(TEXT)
        return len(text[1]) if isinstance(text, tuple) else None
    if kind == "variable" or len(term) == 1:
        return known.get(term)
    left, right = value(term[1], known), value(term[2], known)
    if kind == "&&" and 0 in (left, right):
        return 0
    if kind == "||" and (left or right):
        return 1
    return None if left is None or right is None else _combined(kind, left, right)


def _combined(kind: str, left: Term, right: Term) -> Term:
    match kind, left, right:
        case "&&" | "||", _, _:
            return int(kind == "&&")
        case "==", _, _:
            return int(left == right)
        case _, int(one), int(other) if kind in OPERATORS:
            return int(OPERATORS[kind](one, other))
        case "at", ("string", text), int(index) if 0 <= index <= len(text):
            return ord(f"{text}\0"[index])
        case "among", ("string", text), int(code):
            return int(code in map(ord, text))
        case "like", ("string", one), ("string", other):
            return int(one.lower() == other.lower())
    return None


class Condition(NamedTuple):
    """What a scanner remembers between two matches. `below` is its stack, as nested pairs."""

    state: str = INITIAL
    below: tuple[str, Any] | None = None
    variables: tuple[tuple[Term, Term], ...] = ()


@dataclass(slots=True)
class Effect:
    """What one path does with a match.

    Attributes:
        after: The scanner's condition afterwards.
        kept: How much of the match is consumed; None if that is all and the match is unknown.
        returns: A token, a character's code, 0 for the end of the input, or None if unknown.
        done: The kinds of its steps.
        until: The text up to which it reads on.
        understood: Where it leaves the scanner is known.
    """

    after: Condition
    kept: int | None
    returns: Term = 0
    done: frozenset[Do] = frozenset()
    until: str = ""
    understood: bool = True


def follow(path: Path, text: str | None, before: Condition) -> Effect | None:
    """The effect of a path on a match, which may be unknown; None if the path is not taken."""
    state, below = before.state, before.below
    variables = dict(before.variables)
    effect = Effect(before, None if text is None else len(text))
    for do, term, variable in path:
        matched = None if text is None else ("string", text[: effect.kept])
        top = state_term(below[0]) if below else None
        found = value(term, {**variables, TEXT: matched, START: state_term(state), TOP: top})
        match do, found:
            case Do.REQUIRE, 0:
                return None
            case Do.SET, _:
                variables["variable", variable] = found
            case Do.BEGIN | Do.PUSH, 0 | ("state", _):
                below = (state, below) if do is Do.PUSH else below
                state = found[1] if isinstance(found, tuple) else INITIAL
            case Do.POP, _ if below:
                state, below = below
            case Do.LESS, int(count) if count >= 0 and (text is None or count <= len(text)):
                effect.kept = count
            case Do.UNPUT, _ if text and effect.kept and found == ord(text[effect.kept - 1]):
                effect.kept -= 1
            case Do.INPUT, ("string", until):
                effect.until = until
            case Do.RETURN, _:
                effect.returns = found
            case Do.BEGIN, _:
                # A state that code has kept is most often the one before a string or comment.
                state, effect.understood = INITIAL, False
            case Do.PUSH | Do.POP | Do.LESS | Do.UNPUT | Do.INPUT, _:
                effect.understood = False
    effect.after = Condition(state, below, tuple(variables.items()))
    effect.done = frozenset(step.do for step in path)
    return effect
