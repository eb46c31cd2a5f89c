"""Cutting a text into lexemes as a grammar's flex scanner does, ahead of the parser."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property
from typing import NamedTuple

from grammardb.dmg.model import DMG, Kind
from grammardb.grammar.expressions import Expr, Literal, choice, sequence
from grammardb.grammar.model import Token
from grammardb.grammar.scanning import (
    INITIAL,
    Condition,
    Do,
    Effect,
    ScanRule,
    Term,
    follow,
    has,
    returned,
)
from grammardb.sentences.lexing.automaton import Automaton
from grammardb.sentences.lexing.lexer import Lexer, is_end, is_undefined, lexer_for, placeholder
from grammardb.sentences.lexing.scanner import Lexeme

# Matches in a row that consume nothing, after which the scanner is taken to be in a loop.
_MOST_STANDING = 50
_CHARACTERS = {repr(chr(code)): code for code in range(256)}


def _bytes(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode("latin-1")


def _automaton(patterns: dict[int, Expr]) -> Automaton:
    return Automaton({key: Token("", pattern) for key, pattern in patterns.items()}, {})


class Flex:
    """The automata of a grammar's scanner, and the 0-nodes of what it returns."""

    def __init__(self, lexer: Lexer) -> None:
        scanning = lexer.dmg.grammar.scanning
        assert scanning
        self.scanning = scanning
        self.gathering = scanning.gathering_states()
        self.states = [state for state in scanning.states if state not in self.gathering]
        variables = tuple((("variable", name), first) for name, first in scanning.variables)
        self.first = Condition(variables=variables)
        self.at_end = {s: r for r in reversed(scanning.rules) if not r.pattern for s in r.states}
        self._lexer = lexer
        self._automata: dict[tuple[str, bool], Automaton] = {}
        self._halves: dict[int, tuple[Automaton, Automaton]] = {}
        self.nodes: dict[Term, tuple[int, ...]] = defaultdict(tuple)
        for index, node in enumerate(lexer.dmg.nodes):
            if node.rule or is_end(node):
                continue
            self.nodes["token", node.token or node.name] += (index,) if node.token else ()
            if node.kind is Kind.TERMINAL and not node.token and len(node.name) == 1:
                self.nodes[ord(node.name)] += (index,)
            elif node.token in _CHARACTERS:
                self.nodes[_CHARACTERS[node.token]] += (index,)
        for base, twin in scanning.twins:
            self.nodes["token", base] += self.nodes["token", twin]
        self._words: dict[tuple[str, bool], tuple[int, ...]] = defaultdict(tuple)
        for word, token in scanning.words:
            text = _bytes(word.text.lower() if word.ignore_case else word.text)
            self._words[text, word.ignore_case] += self.nodes["token", token]

    def word(self, text: str) -> tuple[int, ...]:
        """The 0-nodes that a keyword table has for a text."""
        return self._words.get((text, False)) or self._words.get((text.lower(), True), ())

    @cached_property
    def with_own_rule(self) -> set[int]:
        """The 0-nodes for which there is a rule that returns nothing else."""
        found: set[int] = set()
        for rule in self.scanning.rules:
            terms = {returned(path) for path in rule.paths if not has(path, Do.FAIL)}
            if len(terms) == 1:
                found.update(self.nodes.get(terms.pop(), ())[:1])
        return found

    def candidates(self, returns: list[Term], text: str) -> tuple[int, ...]:
        """The 0-nodes of what an action may return after unknown tests, the likeliest first.

        An action deals with special cases before the usual one. A number that it hands to a token
        with a rule of its own, as an integer to that of floats, is one that overflows.
        """
        nodes = [node for term in reversed(returns) for node in self.nodes.get(term, ())]
        if len(returns) > 1 and text.lstrip("+-")[:1].isdigit():
            nodes.sort(key=self.with_own_rule.__contains__)
        return tuple(dict.fromkeys(nodes))

    @cached_property
    def stand_ins(self) -> Automaton:
        """By 0-node, the texts for tokens that the scanner lacks, and those that a user gave."""
        lexer, patterns = self._lexer, {}
        for index, node in enumerate(lexer.dmg.nodes):
            texts = list(lexer.values.get(node.token or node.name, ()))
            if is_undefined(node) and not is_end(node):
                texts += [placeholder(node), node.name]
            elif node.kind is Kind.TERMINAL and self._is_left_out(node.token, node.name):
                texts.append(node.name)
            if texts and not node.rule:
                patterns[index] = choice(Literal(_bytes(text)) for text in texts)
        return _automaton(patterns)

    def _is_left_out(self, token: str | None, text: str) -> bool:
        """Whether a terminal has its text from the grammar, as no understood action gives it."""
        if token is None:
            return len(text) > 1
        return token not in _CHARACTERS and self._lexer.parts[token].file not in self._files

    @cached_property
    def _files(self) -> set[str]:
        tabled = {token for _, token in self.scanning.words} | {t for _, t in self.scanning.twins}
        files = {rule.file for rule in self.scanning.rules}
        return files | {
            self._lexer.parts[token].file for token in tabled & self._lexer.parts.keys()
        }

    def matches(self, text: str, start: int, state: str) -> Iterator[tuple[ScanRule, int]]:
        """The rules that match at a place, the best first, each with where its lexeme ends."""
        rules, at_line_start = self.scanning.rules, start == 0 or text[start - 1] == "\n"
        if (state, at_line_start) not in self._automata:
            self._automata[state, at_line_start] = _automaton(
                {
                    key: sequence([rule.pattern, *filter(None, [rule.trailing])])
                    for key, rule in enumerate(rules)
                    if rule.pattern and state in rule.states and at_line_start >= rule.at_line_start
                }
            )
        for end, keys in reversed(self._automata[state, at_line_start].matches(text, start)):
            for key in keys:
                trailing = rules[key].trailing
                yield rules[key], start + self._head(key, text[start:end]) if trailing else end

    def _head(self, key: int, text: str) -> int:
        """The length of a match without its trailing context."""
        rule = self.scanning.rules[key]
        assert rule.pattern
        assert rule.trailing
        if key not in self._halves:
            self._halves[key] = _automaton({0: rule.pattern}), _automaton({0: rule.trailing})
        head, tail = self._halves[key]
        ends = (end for end, _ in reversed(head.matches(text, 0)))
        return next((end for end in ends if tail.accepts(text[end:])), 0)


class _Match(NamedTuple):
    """A match after its action. `nodes` is None if it gives the parser nothing."""

    end: int
    after: Condition
    nodes: tuple[int, ...] | None
    more: bool = False
    last: bool = False


class FlexScanner:
    """Reads the lexemes of one text in order. `condition` is what the scanner remembers."""

    def __init__(self, flex: Flex, text: str, condition: Condition | None = None) -> None:
        self.condition = condition or flex.first
        self._flex = flex
        self._text = _bytes(text)
        self._position = 0
        self._ended = False
        self._previous: tuple[int, ...] = ()
        self._offsets = None
        if not text.isascii():
            self._offsets = [i for i, c in enumerate(text) for _ in _bytes(c)]
            self._offsets += [len(text), len(text) + 1]

    def next(self, expected: Container[int] | None = None) -> Lexeme | None:
        """The next lexeme that reaches the parser, or None at the end."""
        start = kept = self._position
        standing = 0
        while not self._ended:
            here = self._position
            match = self._match(kept) if here < len(self._text) else self._at_end()
            standing = standing + 1 if match.end == here else 0
            stuck = standing > _MOST_STANDING
            self._position, self.condition, self._ended = (
                match.end,
                match.after,
                match.last or stuck,
            )
            if match.nodes is not None or stuck:
                return self._lexeme(match.nodes or (), start, match.end)
            if not match.more:
                kept = match.end
                start = start if match.after.state in self._flex.gathering else kept
        return None

    def _lexeme(self, nodes: tuple[int, ...], start: int, end: int) -> Lexeme:
        self._previous = nodes
        if self._offsets:
            start, end = self._offsets[start], self._offsets[end]
        return Lexeme(nodes, start, end if nodes else max(end, start + 1))

    def _match(self, kept: int) -> _Match:
        flex, text, here = self._flex, self._text, self._position
        found = _Match(here + 1, self.condition, None if flex.scanning.echoes else ())
        for rule, end in flex.matches(text, here, self.condition.state):
            if match := self._act(rule, kept, end):
                found = match
                break
        if self.condition.state in flex.gathering:
            return found
        for end, nodes in flex.stand_ins.matches(text, here)[-1:]:
            if end == found.end:
                return found._replace(nodes=(*(found.nodes or ()), *nodes))
            if end > found.end:
                return _Match(end, self.condition, nodes)
        return found

    def _act(self, rule: ScanRule, start: int, end: int) -> _Match | None:
        """What a rule's action makes of a match; None if it rejects it."""
        text, before = self._text[start:end], self.condition
        effects = [effect for path in rule.paths if (effect := follow(path, text, before))]
        if not effects:
            return _Match(end, before, ())
        best = min(effects, key=_doubt)
        if Do.REJECT in best.done:
            return None
        end = start + (best.kept or 0)
        if best.until:
            found = self._text.find(best.until, end)
            end = len(self._text) if found < 0 else found + len(best.until)
        if Do.FAIL in best.done:
            return _Match(end, best.after, ())
        looks_up = any(effect.returns is None for effect in effects)
        usual = INITIAL in rule.states and not isinstance(rule.pattern, Literal) and best.returns
        if (looks_up or usual) and (nodes := self._flex.word(self._text[start:end])):
            return _Match(end, best.after, nodes)
        if best.returns == 0:
            return _Match(end, best.after, None, Do.MORE in best.done, Do.RETURN in best.done)
        alike = (e for e in effects if _doubt(e) == _doubt(best) and e.kept == best.kept)
        return _Match(end, best.after, self._flex.candidates([e.returns for e in alike], text))

    def _at_end(self) -> _Match:
        end, before = self._position, self.condition
        rule = self._flex.at_end.get(before.state)
        effects = [e for path in (rule.paths if rule else ()) if (e := follow(path, "", before))]
        if not effects:
            return _Match(end, before, None, last=True)
        best = min(effects, key=_doubt)
        last = best.after.state == before.state
        if Do.FAIL in best.done:
            return _Match(end, before, (), last=True)
        nodes = self._flex.nodes.get(best.returns)
        if not nodes or (last and nodes == self._previous):
            return _Match(end, best.after, None, last=last or Do.RETURN in best.done)
        # A token for the end of the input has no text, yet the parser needs it to have a length.
        return _Match(end + last, best.after, nodes, last=last)


def _doubt(effect: Effect) -> tuple[bool, bool, bool]:
    """Where a test is not understood, the path without an error or an unknown step is taken."""
    return Do.FAIL in effect.done, not effect.understood, effect.returns is None


def flex_of(lexer: Lexer) -> Flex | None:
    """The scanner of a lexer's grammar, if one was read."""
    if not lexer.dmg.grammar.scanning:
        return None
    return Flex(lexer) if lexer.values else lexer.dmg.memo(_shared)


def _shared(dmg: DMG) -> Flex:
    return Flex(lexer_for(dmg))
