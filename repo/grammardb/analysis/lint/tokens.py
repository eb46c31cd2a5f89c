"""Tokens that can never match, because earlier ones take every text of theirs.

Nearly every token is cleared by one sample text that no earlier token matches. Automata are built
only for the others, and only against the rivals that are known to take a text of theirs.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.overlap import Overlaps
from grammardb.analysis.token_automata import CharacterSets, character_sets
from grammardb.analysis.token_samples import Samples
from grammardb.analysis.usage import Usage
from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import Literal, Sequence
from grammardb.grammar.model import Finding, Severity, Token
from grammardb.grammar.render import quote
from grammardb.grammar.scanning import Do, Scanning, has, returned

# Bounds on the work: the rivals of one token, all for one lexer, and the states of one comparison.
_MOST_RIVALS = 64
_MOST_WORK = 300_000
_MOST_STATES = 1_000
_RIVALS_SHOWN = 3


def shadowed_tokens(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    """The findings for a lexer that runs ahead of the parser."""
    scanning = dmg.grammar.scanning
    return _of_scanner(scanning) if scanning else _of_lexer(dmg, derivation)


def _of_lexer(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    grammar = dmg.grammar
    # The literals of the rules that no token defines come first.
    literals = [
        Token(quote(node.name), node.definition)
        for node in dmg.nodes
        if isinstance(node.definition, Literal) and not node.token
    ]
    coded = {note.symbol for note in grammar.notes if note.code == Code.SCANNER_ACTION}
    samples = Samples(dmg.memo(character_sets))
    modes: dict[str, _Mode] = defaultdict(lambda: _Mode(samples))
    used = {node.token for i, node in enumerate(dmg.nodes) if node.token and derivation.users[i]}
    retyped = {
        token.emits for token in grammar.tokens if token.commands and token.emits != token.name
    }
    for token in (*literals, *grammar.tokens):
        if token.fragment or token.body is None:
            continue
        mode = modes[token.mode]
        # A token that others hand on by `type(…)` may be defined only to have a name.
        rivals = mode.takers(token) if token.file and token.name not in retyped else []
        if rivals and not (token.emits and any(rival.emits == token.emits for rival in rivals)):
            differs = token.commands and any(rival.commands != token.commands for rival in rivals)
            is_part = token.name in dmg.memo(Usage).in_tokens
            matters = token.emits in used or differs or not (is_part or token.commands)
            names = [_label(rival) for rival in rivals]
            message = f"{_label(token)} can never match: {_taken_by(names, token)}"
            if is_part and not matters:
                message += "; make it a fragment"
            elif not all(rival.file for rival in rivals):
                message += "; a literal in a rule is a token of its own"
            severity = Severity.WARNING if matters else Severity.NOTE
            yield Finding(
                Code.SHADOWED_TOKEN, severity, token.name, token.file, token.line, message
            )
        if token.name not in coded and "backup" not in dict(token.commands):
            mode.add(token)


def _of_scanner(scanning: Scanning) -> Iterator[Finding]:
    """As in flex, trailing context counts towards the length of a match."""
    samples = Samples(CharacterSets({}))
    # At the start of a line, a state has more rules. A rule without `^` must lose elsewhere.
    modes: dict[tuple[str, bool], _Mode] = defaultdict(lambda: _Mode(samples))
    for place, rule in enumerate(scanning.rules):
        if rule.pattern is None:
            continue
        body = Sequence((rule.pattern, rule.trailing)) if rule.trailing else rule.pattern
        token, rivals = Token(str(place), body, rule.file, rule.line), []
        for state in rule.states:
            if not (own := modes[state, rule.at_line_start].takers(token)):
                break
            rivals += own
        else:
            lines = sorted({rival.line for rival in rivals})
            names = [f"the rule in line {line}" for line in lines]
            given = sorted(
                {
                    t[1]
                    for t in map(returned, rule.paths)
                    if isinstance(t, tuple) and t[0] == "token"
                }
            )
            symbol = given[0] if len(given) == 1 else ""
            subject = f"the scanner's rule for '{symbol}'" if symbol else "this rule of the scanner"
            if names:
                message = f"{subject} can never match: {_taken_by(names, token)}"
                yield Finding(
                    Code.SHADOWED_TOKEN, Severity.WARNING, symbol, rule.file, rule.line, message
                )
        if not any(has(path, Do.REJECT) for path in rule.paths):
            for state in rule.states:
                for at_line_start in {True, rule.at_line_start}:
                    modes[state, at_line_start].add(token)


def _label(token: Token) -> str:
    """A token without a name of its own is named after its text."""
    return f"the literal {token.name}" if token.name.startswith("'") else f"'{token.name}'"


def _taken_by(names: list[str], token: Token) -> str:
    text = quote(token.literal.text) if token.literal else "all its texts"
    if len(names) == 1:
        return f"{names[0]} comes first and takes {text}"
    rest = len(names) - _RIVALS_SHOWN
    shown = [*names[:_RIVALS_SHOWN], f"{rest} more"] if rest > 0 else names
    return f"{', '.join(shown[:-1])} and {shown[-1]} come first and take {text}"


class _Mode:
    """The tokens so far that compete for a text."""

    def __init__(self, samples: Samples) -> None:
        self._samples = samples
        # By their text in lower case; and the others by the text that all their matches begin with.
        self._words: dict[str, list[Token]] = defaultdict(list)
        self._patterns: dict[str, list[Token]] = defaultdict(list)
        self._lengths: set[int] = set()
        self._nullable: list[Token] = []

    def add(self, token: Token) -> None:
        sample = self._samples.of(token)
        if sample.may_be_empty:
            self._nullable.append(token)
        if sample.whole:
            self._words[sample.prefix].append(token)
        else:
            self._patterns[sample.prefix].append(token)
            self._lengths.add(len(sample.prefix))

    def takers(self, token: Token) -> list[Token]:
        """Tokens that between them match all the texts of this one; none if it may keep one."""
        sample = self._samples.of(token)
        if self._samples.work > _MOST_WORK:
            return []
        # A token that can be empty matches where no other does, unless another can too.
        keeps_empty = sample.may_be_empty and not self._takes_empty()
        text = None if keeps_empty else sample.text
        rivals: list[Token] = []
        while text and len(rivals) < _MOST_RIVALS:
            if (rival := self._taker(text)) is None or any(rival is r for r in rivals):
                break
            if token.literal and not token.literal.ignore_case:
                return [rival]
            rivals.append(rival)
            # A predicate of its own can only take texts away from it.
            overlaps = Overlaps(
                [replace(token, _full_body=None), *rivals], self._samples.sets, _MOST_STATES
            )
            if not overlaps.exact(0):
                break
            own = overlaps.own_text(0, range(1, len(rivals) + 1))
            self._samples.work += overlaps.size
            if own is None:
                # The last alone is the better explanation, if it is one.
                return rivals if overlaps.own_text(0, [len(rivals)]) else [rival]
            text = own.text
        return []

    def _takes_empty(self) -> bool:
        return any(self._samples.surely_matches(rival, "") for rival in self._nullable)

    def _taker(self, text: str) -> Token | None:
        """A token that surely matches a text."""
        lower = text.lower()
        rivals = [*self._words.get(lower, ())]
        for length in self._lengths:
            rivals += self._patterns.get(lower[:length], ()) if length <= len(lower) else ()
        taking = [rival for rival in rivals if self._samples.surely_matches(rival, text)]
        return min(taking, key=lambda rival: rival.line, default=None)
