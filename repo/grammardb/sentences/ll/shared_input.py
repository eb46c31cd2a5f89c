"""Which different terminals can match the same next input: wildcards and sets of characters."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from grammardb.analysis.token_automata import MATCHED, CharacterSets, TokenAutomaton
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.grammar import charsets
from grammardb.grammar.expressions import AnyExcept, CharSet, Expr
from grammardb.grammar.model import Token
from grammardb.sentences.lexing.lexer import excludes, is_end, is_undefined
from grammardb.sentences.lexing.uses import parts_of

_MOST_PAIRS_OF_STATES = 5_000


def covered_terminals(dmg: DMG) -> dict[int, list[int]]:
    """For each 0-node that overlaps others, those whose input it may take as well.

    Where one is clearly the wider, as `[a-z]` is beside `'if'`, only that one covers the other.
    """
    leaves = {i: node for i, node in enumerate(dmg.nodes) if not (node.rule or is_end(node))}
    covered = defaultdict(list)
    pairs = _by_characters(dmg, leaves) if dmg.grammar.scannerless else _by_tokens(dmg, leaves)
    for wider, narrower in pairs:
        covered[wider].append(narrower)
    return covered


def _by_tokens(dmg: DMG, leaves: dict[int, Node]) -> Iterator[tuple[int, int]]:
    """A lexer tells tokens apart. Wildcards remain, and sets of characters written in a rule."""
    wildcards = {i for i, n in leaves.items() if isinstance(n.definition, AnyExcept) if not n.token}
    taken = {
        wildcard: {
            i for i in leaves.keys() - wildcards if not excludes(leaves[wildcard], leaves[i])
        }
        for wildcard in wildcards
    }
    for wildcard, tokens in taken.items():
        yield from ((wildcard, token) for token in tokens)
        # With no token known, the lexer is elsewhere, and may have one for both.
        others = (
            other for other in wildcards if tokens & taken[other] or leaves.keys() == wildcards
        )
        yield from ((wildcard, other) for other in others)
    inline = {i for i, n in leaves.items() if isinstance(n.definition, CharSet) and not n.token}
    if inline and not dmg.grammar.dialect.has_lexer:
        yield from (pair for pair in _by_characters(dmg, leaves) if not inline.isdisjoint(pair))


def _by_characters(dmg: DMG, leaves: dict[int, Node]) -> Iterator[tuple[int, int]]:
    """Two terminals overlap if one matches the start of a text that the other matches."""
    sets = CharacterSets(dmg.memo(parts_of))
    terminals = [
        _Terminal(index, node, node.definition, sets)
        for index, node in leaves.items()
        if node.definition and not is_undefined(node)
    ]
    for one, other in combinations(terminals, 2):
        if _meet(one.initials, other.initials) and _share_a_start(one.automaton, other.automaton):
            inside, around = one.is_within(other), other.is_within(one)
            if around or not inside:
                yield one.index, other.index
            if inside or not around:
                yield other.index, one.index


class _Terminal:
    def __init__(self, index: int, node: Node, definition: Expr, sets: CharacterSets) -> None:
        token = sets.parts[node.token] if node.token else Token(node.name, definition)
        self.index = index
        self.automaton = TokenAutomaton(token, sets)
        reads = (self.automaton.reads[s] for s, _ in self.automaton.start if s != MATCHED)
        self.initials = tuple(charsets.union(span for spans, _ in reads for span in spans))
        self._text = node.name if node.kind is Kind.TERMINAL else None
        self._is_one_character = sets.of(definition, token.ignore_case) is not None

    def is_within(self, other: "_Terminal") -> bool:
        """Whether the input that both take is best named by this one."""
        if self._text is not None:
            return other._text is None or len(other._text) <= len(self._text)
        outside = charsets.difference(list(self.initials), list(other.initials))
        return other._text is None and other._is_one_character and not outside


def _meet(one: tuple[tuple[int, int], ...], other: tuple[tuple[int, int], ...]) -> bool:
    """Whether two sorted lists of ranges have a character in common."""
    mine = theirs = 0
    while mine < len(one) and theirs < len(other):
        if one[mine][1] < other[theirs][0]:
            mine += 1
        elif other[theirs][1] < one[mine][0]:
            theirs += 1
        else:
            return True
    return False


def _share_a_start(one: TokenAutomaton, other: TokenAutomaton) -> bool:
    """Whether either can match, after at least one character, while the other is still going."""
    starts = ([s for s, _ in each.start if s != MATCHED] for each in (one, other))
    pending = list(product(*starts))
    seen = set(pending)
    for mine, theirs in pending:  # it grows as the loop runs
        if MATCHED in (mine, theirs) or len(seen) > _MOST_PAIRS_OF_STATES:
            return True
        (my_characters, my_next), (their_characters, their_next) = (
            one.reads[mine],
            other.reads[theirs],
        )
        if _meet(my_characters, their_characters):
            ahead = product(one.closure([(my_next, False)]), other.closure([(their_next, False)]))
            new = {(a, b) for (a, _), (b, _) in ahead} - seen
            seen |= new
            pending += sorted(new)
    return False
