"""The public generator, which plans sentences and expands them into trees."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, repeat
from random import Random

from grammardb.dmg.model import DMG, Kind
from grammardb.errors import GrammarDBError
from grammardb.sentences.generation import enumeration
from grammardb.sentences.generation.counts import LEAVE, MORE, Count, long_counts
from grammardb.sentences.generation.growth import Edge, Expander
from grammardb.sentences.generation.lexemes import Lexemes
from grammardb.sentences.generation.regrouping import Regrouper, edges_taken
from grammardb.sentences.generation.sizes import END, MOST_NODES, Contexts, Plan, Sizes, tokens
from grammardb.sentences.lexing.lexer import Values, is_end, lexer_for
from grammardb.sentences.lexing.spacing import Spacer
from grammardb.sentences.tad import TAD, Step, with_known_crone

_USUAL_SIZE = 60
_TRIES = 12
_TRIES_FOR_MORE = 3
_MOST_REJECTED = 500


class Generator:
    """Generates sentences of a grammar, as trees.

    Args:
        dmg: The grammar.
        rule: The rule to derive from. By default, the start rule.
        lexemes: Texts to use for tokens, by token name.
        seed: The random seed. The same seed gives the same sentences.
        max_size: The most tokens in a random sentence. By default, 60 more than the shortest has.
        precedence: Give only sentences that the notation's own parser accepts, with its trees.
            If false, give any context-free derivation.

    Raises:
        NotFoundError: `rule`, or a token in `lexemes`, does not exist.
        GrammarDBError: The rule derives no sentence, or its smallest tree is too large.
    """

    def __init__(
        self,
        dmg: DMG,
        *,
        rule: str | None = None,
        lexemes: Values | None = None,
        seed: int | None = None,
        max_size: int | None = None,
        precedence: bool = True,
    ) -> None:
        self._dmg = dmg
        self._sizes = dmg.memo(Sizes)
        starts = [dmg.find_rule(rule)] if rule else dmg.starts
        self._starts = [start for start in starts if start in self._sizes.costs]
        if not self._starts:
            name, too_large = dmg.nodes[starts[0]].name, starts[0] in self._sizes.productive
            raise GrammarDBError(
                f"the smallest tree of '{name}' has over {MOST_NODES:,} nodes"
                if too_large
                else f"'{name}' derives no sentence; run `check` to see why"
            )
        self._max_size = max_size
        self._given = bool(lexemes)
        lexer = lexer_for(dmg, lexemes)
        self._regrouper = Regrouper(lexer) if precedence else None
        self._rng = Random(seed)
        self._lexemes = Lexemes(lexer, self._rng)
        self._expander = Expander(dmg, self._sizes, self._lexemes, self._rng)

    def random(self, containing: str | None = None) -> Iterator[TAD]:
        """Generate random sentences.

        Args:
            containing: A keyword, token or rule that each sentence must contain.

        Returns:
            An endless iterator of trees.

        Raises:
            NotFoundError: The grammar has no such keyword, token or rule.
            GrammarDBError: No sentence contains it, none fits in `max_size`, or precedence
                rules out all that were tried.
        """
        goals = self._goals(containing)
        slacks = [self._slack(cost) for cost, _, _ in goals]
        fitting = [(goal, slack) for goal, slack in zip(goals, slacks, strict=True) if slack >= 0]
        if not fitting:
            least = min(tokens(cost) for cost, _, _ in goals)
            raise GrammarDBError(
                f"the shortest such sentence has {least:,} tokens; raise the size limit"
            )
        return (self._accepted_random(fitting) for _ in repeat(None))

    def shortest(self, containing: str | None = None) -> Iterator[TAD]:
        """Enumerate sentences by number of tokens. One lexeme stands for all of its token's.

        Args:
            containing: A keyword, token or rule. If given, yield only the shortest sentence for
                each of its uses.

        Yields:
            Trees with distinct texts.

        Raises:
            NotFoundError: The grammar has no such keyword, token or rule.
            GrammarDBError: No sentence contains it.
        """
        start = self._starts[0]
        plans = (
            ((start, plan) for plan in enumeration.plans(self._dmg, self._sizes, start))
            if containing is None
            else (goal[1:] for goal in self._goals(containing))
        )
        seen, rejected = set(), 0
        for start, plan in plans:
            tad = self._tad(start, self._expander.smallest(plan))
            if tad.text in seen:
                continue
            seen.add(tad.text)
            if regrouped := self._regrouped(tad):
                rejected = 0
                yield regrouped
            elif (rejected := rejected + 1) == _MOST_REJECTED:
                return  # the real language may be finite where the context-free one is not

    def cover(self) -> list[TAD]:
        """Generate a small set of sentences that covers the grammar's alternatives.

        Returns:
            Trees that together take every OR-edge that any sentence can take.
        """
        costs, nodes = self._contexts.costs, self._dmg.nodes
        edges = sorted(
            (-cost, index, position)
            for index in costs
            for position in range(1, len(nodes[index].edges) + 1)
            if nodes[index].kind is Kind.OR and (cost := self._cost(index, position)) is not None
        )
        wanted = {edge[1:] for edge in edges}
        counts = [c for c in long_counts(self._dmg) if (c.options[-1], MORE) in wanted]
        wanted -= {(option, LEAVE) for count in counts for option in count.options[1:]}
        found: list[tuple[TAD, set[Edge]]] = []
        for cost, index, position in edges:  # distant edges first: their paths cover near ones
            if (index, position) not in wanted:
                continue
            start, plan = self._plan(index, position, None)
            rich = self._tad(
                start, self._expander.covering(plan, max(self._slack(-cost), 0), wanted)
            )
            tad = self._regrouped(rich) if self._is_sentence(rich) else None
            if tad := tad or self.through(index, position):
                taken = edges_taken(tad)
                found.append((tad, taken))
                wanted -= taken
        kept = _without_redundant(found)
        covered = {edge for _, taken in kept for edge in taken}
        trees = [tad for tad, _ in kept]
        trees += [tad for count in counts for tad in self._each_length(count, covered)]
        return trees or list(islice(self.shortest(), 1))

    def through(self, node: int, position: int, word: str | None = None) -> TAD | None:
        """Generate a shortest sentence that takes a given edge.

        Args:
            node: The index of the DMG node that the edge leaves.
            position: The number of the edge, from 1.
            word: The spelling to use, if the edge leads to a token that has several.

        Returns:
            The tree, or None if no sentence was found.
        """
        if self._cost(node, position) is None:
            return None
        start, plan = self._plan(node, position, word)
        tad = self._tad(start, self._expander.smallest(plan))
        return self._regrouped(tad) if self._is_sentence(tad) else None

    def finish(self, tad: TAD) -> TAD:
        """Complete a tree with the shortest derivation of each open node.

        Args:
            tad: A tree of this grammar, which may be incomplete.

        Returns:
            A complete tree that starts with the same steps.
        """
        plan: Plan = [visit.node for visit in tad.walk() if visit.open]
        return TAD(tad.dmg, tad.start, (*tad.steps, *self._expander.smallest(plan)))

    @cached_property
    def _contexts(self) -> Contexts:
        return Contexts(self._dmg, self._sizes, self._starts)

    def _each_length(self, count: Count, covered: set[Edge]) -> Iterator[TAD]:
        """A sentence for each place at which a count can be left, other than those `covered`.

        Their tokens add up to the square of the count, so they are put together from three pieces.
        """
        start, *plans = self._contexts.around(count.options[0])
        before, behind = map(self._expander.smallest, plans)
        one = self._expander.smallest([(MORE,), count.item])
        # A tree that stops at the count has its first option as an open leaf.
        place = [node for node, _ in self._tad(start, before).crone].index(count.options[0])
        bare, once = (self._tad(start, [*before, *one * n, LEAVE, *behind]).crone for n in (0, 1))
        leaves = once[place : place + len(once) - len(bare)]
        for rounds, option in enumerate(count.options):
            tad = self._tad(start, [*before, *one * rounds, LEAVE, *behind])
            tad = with_known_crone(tad, bare[:place] + leaves * rounds + bare[place:])
            if rounds <= 2 and not self._is_sentence(tad):  # further rounds make no difference
                return
            if (option, LEAVE) not in covered and (regrouped := self._regrouped(tad)):
                yield regrouped

    def _goals(self, word: str | None) -> list[tuple[int, int, Plan]]:
        """The cost, start and plan of a sentence for each use of a word, the cheapest first."""
        dmg = self._dmg
        targets = set(self._starts[:1]) if word is None else dmg.named(word)
        goals: list[tuple[int, int, Plan]]
        goals = [
            (self._sizes.costs[start], start, [start]) for start in self._starts if start in targets
        ]
        goals = goals or [
            (cost, *self._plan(index, position, word))
            for index, successors in dmg.successors.items()
            for position, target in enumerate(successors, 1)
            if target in targets and (cost := self._cost(index, position)) is not None
        ]
        if not goals:
            start = dmg.nodes[self._starts[0]].name
            raise GrammarDBError(f"no sentence of '{start}' contains '{word}'")
        goals.sort(key=lambda goal: goal[0])
        return [goal for goal in goals if goal[0] // END <= max(goals[0][0] // END, 1)]

    def _cost(self, index: int, position: int) -> int | None:
        extra, around = self._sizes.extra(index, position), self._contexts.costs.get(index)
        return None if extra is None or around is None else around + extra

    def _plan(self, index: int, position: int, word: str | None) -> tuple[int, Plan]:
        target = self._dmg.successors[index][position - 1]
        node = self._dmg.nodes[target]
        spelled = word and node.kind is Kind.LEXICAL and word.casefold() in node.spellings
        inner: Plan = [(self._lexemes.spelling(target, word),)] if word and spelled else [target]
        return self._contexts.plan(index, position, inner)

    def _slack(self, cost: int) -> int:
        return _USUAL_SIZE if self._max_size is None else self._max_size - tokens(cost)

    def _accepted_random(self, goals: list[tuple[tuple[int, int, Plan], int]]) -> TAD:
        for attempt in range(_MOST_REJECTED):
            goal, slack = self._rng.choice(goals)
            # A shorter sentence is less likely to be ruled out.
            if tad := self._regrouped(self._random(goal, slack // (1 + attempt // _TRIES))):
                return tad
        raise GrammarDBError(
            f"precedence, lookaheads or the order of alternatives ruled out all {_MOST_REJECTED} "
            "sentences that were tried; --no-precedence ignores them"
        )

    def _regrouped(self, tad: TAD) -> TAD | None:
        return self._regrouper.regrouped(tad) if self._regrouper else tad

    def _random(self, goal: tuple[int, int, Plan], slack: int) -> TAD:
        """Generate one tree, retrying if it would not lex back or is just the shortest."""
        (_, start, plan), spacer = goal, self._dmg.memo(Spacer)
        for attempt in range(_TRIES):
            allowed = slack - int(self._rng.random() * slack * 0.75)
            steps, left = self._expander.random(plan, allowed)
            if left < allowed or attempt >= _TRIES_FOR_MORE:
                tad = self._tad(start, steps)
                if self._given or spacer.lexes_back(tad.crone):
                    break
        return tad

    def _is_sentence(self, tad: TAD) -> bool:
        """Whether no token follows the end of input."""
        leaves = (node for visit in tad.walk() if not (node := self._dmg.nodes[visit.node]).rule)
        ends = list(map(is_end, leaves))
        return ends == sorted(ends)

    def _tad(self, start: int, steps: list[Step]) -> TAD:
        return TAD(self._dmg, self._dmg.nodes[start].name, tuple(steps))


def _without_redundant(found: list[tuple[TAD, set[Edge]]]) -> list[tuple[TAD, set[Edge]]]:
    takers = Counter(edge for _, taken in found for edge in taken)
    kept = []
    for tad, taken in found:
        if all(takers[edge] > 1 for edge in taken):
            takers.subtract(taken)
        else:
            kept.append((tad, taken))
    return kept
