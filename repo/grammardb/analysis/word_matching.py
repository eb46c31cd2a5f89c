"""Whether a symbol matches one word, with its lookaheads and exceptions applied."""

from collections.abc import Iterable
from functools import cached_property

from grammardb.analysis.token_automata import Characters, character_sets, holds
from grammardb.dmg.model import DMG
from grammardb.dmg.token_names import names_no_keyword
from grammardb.grammar import charsets
from grammardb.grammar.constraints import Exclusion, Lookahead, Predicate
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import (
    EMPTY,
    AnyExcept,
    CharSet,
    Choice,
    Constrained,
    Expr,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    references,
)
from grammardb.grammar.model import END_OF_INPUT
from grammardb.grammar.regex_parser import expand
from grammardb.utils import digraph

Ends = frozenset[int]

_NO_MATCH: Ends = frozenset()
# Beyond this many nested expressions, the answer is unknown.
_DEEPEST = 150
_MOST_ALIASES = 3


class WordMatcher:
    """Matches words against the rules and tokens of one grammar."""

    def __init__(self, dmg: DMG) -> None:
        grammar = dmg.grammar
        self.ordered = grammar.dialect.algorithm is Algorithm.PEG
        self.bodies = {t.name: (t.full_body, t.ignore_case) for t in grammar.tokens if t.full_body}
        self.bodies.update({rule.name: (rule.full_body, False) for rule in grammar.rules})
        self.guessed = {
            node.token or node.name: node.spellings
            for node in dmg.nodes
            if node.inferred and not any(map(names_no_keyword, node.spellings))
        }
        self._sets = dmg.memo(character_sets)
        self._characters: dict[tuple[int, bool], tuple[Expr, Characters | None]] = {}
        self._letters: dict[tuple[int, bool], tuple[Expr, _Letters | None]] = {}
        self._patterns: dict[Pattern, Expr | None] = {}

    def matches(self, expr: Expr, text: str, *, constraints: bool = True) -> bool | None:
        """Whether `expr` matches all of `text`; None if prose, code or a missing part decides."""
        attempt = _Attempt(self, text, constraints)
        if len(text) not in attempt.ends(expr, 0, False, True):
            return False
        if not attempt.doubted:
            return True
        return len(text) in attempt.ends(expr, 0, False, False) or None

    def matches_any(
        self, expr: Expr, texts: Iterable[str], *, constraints: bool = True
    ) -> bool | None:
        """Whether `expr` matches one of the texts; None if it may."""
        found: bool | None = False
        for text in texts:
            if answer := self.matches(expr, text, constraints=constraints):
                return True
            if answer is None:
                found = None
        return found

    def one_character(self, expr: Expr, any_case: bool) -> "_Letters | None":
        """The set that an expression is, perhaps by the name of a token, if it is one."""
        key = id(expr), any_case
        if key not in self._letters:
            inner = expr
            for _ in range(_MOST_ALIASES):
                if isinstance(inner, Ref) and inner.name in self.bodies:
                    inner, any_case = self.bodies[inner.name]
            is_set = isinstance(inner, CharSet | AnyExcept | Choice)
            held = self.characters(inner, any_case) if is_set else None
            self._letters[key] = expr, None if held is None else _Letters(held)
        return self._letters[key][1]

    def characters(self, expr: Expr, any_case: bool) -> Characters | None:
        # By identity, as hashing a large set costs more than the match. The entry keeps it alive.
        key = id(expr), any_case
        if key not in self._characters:
            plain = self._is_plain(expr, any_case)
            sets = [self._sets.of(one, any_case) if plain else None for one in alternatives(expr)]
            held = charsets.union([span for one in sets for span in one or ()])
            self._characters[key] = expr, None if None in sets else tuple(held)
        return self._characters[key][1]

    @cached_property
    def _parts(self) -> dict[str, set[str]]:
        tokens = self._sets.parts
        return {n: tokens.keys() & set(references(t.body or EMPTY)) for n, t in tokens.items()}

    def _is_plain(self, expr: Expr, any_case: bool) -> bool:
        """Whether the tokens that it names bring no constraint, and no other rule of case."""
        roots = self._sets.parts.keys() & set(references(expr))
        named = digraph.reachable(self._parts, roots) if roots else ()
        tokens = (self._sets.parts[name] for name in named)
        return all(t.full_body is t.body and t.ignore_case == any_case for t in tokens)

    def expanded(self, pattern: Pattern) -> Expr | None:
        if pattern not in self._patterns:
            try:
                asserts = "(?!" in pattern.regex or "(?=" in pattern.regex or "(?<" in pattern.regex
                self._patterns[pattern] = None if asserts else expand(pattern)
            except ValueError:
                self._patterns[pattern] = None
        return self._patterns[pattern]


class _Letters(dict[str, bool]):
    """Whether a set holds a character, which is looked up once for each."""

    def __init__(self, characters: Characters) -> None:
        self._characters = characters

    def __missing__(self, character: str) -> bool:
        self[character] = holds(self._characters, character)
        return self[character]


class _Attempt:
    """The match of one text. What is not known matches anything if `hopeful`, and else nothing."""

    def __init__(self, matcher: WordMatcher, text: str, constraints: bool) -> None:
        self.doubted = False
        self._matcher = matcher
        self._text = text
        self._constraints = constraints
        self._known: dict[tuple[int, int, bool, bool, bool], Ends] = {}
        self._depth = 0
        self._ordered = matcher.ordered

    def ends(self, expr: Expr, start: int, any_case: bool, hopeful: bool) -> Ends:
        """The places at which a match from `start` can end."""
        if self._depth > _DEEPEST:
            return self._unknown(start, hopeful)
        if isinstance(expr, Literal):
            own, there = expr.text, self._text[start : start + len(expr.text)]
            same = there.lower() == own.lower() if expr.ignore_case or any_case else there == own
            return frozenset([start + len(own)]) if same else _NO_MATCH
        key = id(expr), start, any_case, hopeful, self._ordered
        if key not in self._known:
            self._known[key] = _NO_MATCH  # what a left-recursive rule finds of itself
            self._depth += 1
            self._known[key] = self._worked_out(expr, start, any_case, hopeful)
            self._depth -= 1
        return self._known[key]

    def _worked_out(self, expr: Expr, start: int, any_case: bool, hopeful: bool) -> Ends:
        text, matcher = self._text, self._matcher
        match expr:
            case Ref() if expr.name in matcher.bodies:
                body, ignore_case = matcher.bodies[expr.name]
                return self.ends(body, start, ignore_case, hopeful)
            case Sequence():
                ends = frozenset([start])
                for item in expr.items:
                    if not (ends := self._after(item, ends, any_case, hopeful)):
                        break
                if isinstance(expr, Constrained) and self._constraints and ends:
                    return self._allowed(expr, start, ends, any_case, hopeful)
                return ends
            case Choice() if matcher.characters(expr, any_case) is not None:
                pass
            case Choice(options) if self._ordered:
                tried = (self.ends(option, start, any_case, hopeful) for option in options)
                return next(filter(None, tried), _NO_MATCH)
            case Choice(options):
                return _NO_MATCH.union(*(self.ends(o, start, any_case, hopeful) for o in options))
            case Repeat():
                return self._repeated(expr, start, any_case, hopeful)
            case Pattern() if (inner := matcher.expanded(expr)) is not None:
                return self._regular(inner, start, any_case, hopeful)
            case Ref(name) if name == END_OF_INPUT:
                return frozenset([start]) if start == len(text) else _NO_MATCH
            case Ref(name) if name in matcher.guessed:
                rest = text[start:].casefold()
                return frozenset([len(text)]) if rest in matcher.guessed[name] else _NO_MATCH
        characters = matcher.characters(expr, any_case)
        if characters is None:
            return self._unknown(start, hopeful)
        taken = start < len(text) and holds(characters, text[start])
        return frozenset([start + 1]) if taken else _NO_MATCH

    def _regular(self, expr: Expr, start: int, any_case: bool, hopeful: bool) -> Ends:
        """Even in a PEG, the alternatives of a pattern or of an exception have no order."""
        ordered, self._ordered = self._ordered, False
        ends = self.ends(expr, start, any_case, hopeful)
        self._ordered = ordered
        return ends

    def _after(self, item: Expr, starts: Ends, any_case: bool, hopeful: bool) -> Ends:
        if (letters := self._matcher.one_character(item, any_case)) is not None:
            text = self._text
            return frozenset([at + 1 for at in starts if at < len(text) and letters[text[at]]])
        return _NO_MATCH.union(*[self.ends(item, start, any_case, hopeful) for start in starts])

    def _repeated(self, expr: Repeat, start: int, any_case: bool, hopeful: bool) -> Ends:
        # After one round for each character, further rounds can only be empty.
        enough = len(self._text) + 1
        most = enough if expr.most is None else min(expr.most, enough)
        if (letters := self._matcher.one_character(expr.item, any_case)) is not None:
            end, limit = start, min(start + most, len(self._text))
            while end < limit and letters[self._text[end]]:
                end += 1
            return frozenset(range(start + expr.least, end + 1))
        ends = frozenset([start])
        found = _NO_MATCH if expr.least else ends
        for done in range(1, most + 1):
            ends = self._after(expr.item, ends, any_case, hopeful)
            if not ends:
                break
            if done >= min(expr.least, enough):
                found |= ends
        return found

    def _allowed(
        self, expr: Constrained, start: int, ends: Ends, any_case: bool, hopeful: bool
    ) -> Ends:
        match expr.constraint:
            case Exclusion(excluded):
                return ends - self._regular(excluded, start, any_case, not hopeful)
            case Lookahead(ahead, negated):
                seen = self.ends(ahead, start, any_case, hopeful != negated)
                return ends if bool(seen) != negated else _NO_MATCH
            case Predicate():
                self.doubted = True
                return ends if hopeful else _NO_MATCH
        return ends

    def _unknown(self, start: int, hopeful: bool) -> Ends:
        self.doubted = True
        return frozenset(range(start + 1, len(self._text) + 1)) if hopeful else _NO_MATCH
