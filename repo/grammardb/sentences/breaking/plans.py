"""Plans of sentences that aim at one part of a grammar."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from heapq import heappop, heappush
from itertools import count, islice, zip_longest
from random import Random

from grammardb.analysis.derivation import Derivation
from grammardb.dmg.model import DMG, Kind
from grammardb.sentences.generation.growth import Expander
from grammardb.sentences.generation.lexemes import Lexemes
from grammardb.sentences.generation.sizes import PHANTOM, TOKEN, Contexts, Plan, Sizes, tokens
from grammardb.sentences.lexing.lexer import Values, lexer_for
from grammardb.sentences.tad import TAD
from grammardb.utils import digraph

# A start rule, and the plan of one of its sentences.
Sentence = tuple[int, Plan]

_MOST_FORMS = 20
_MOST_EXTRA = 24


class Planner:
    """Plans sentences of one grammar.

    Attributes:
        units: For each node, the edges by which it derives another node alone, as target: edge.
    """

    def __init__(self, dmg: DMG, obscure: Container[str], lexemes: Values | None = None) -> None:
        self.dmg = dmg
        self._sizes = Sizes(dmg, obscure)
        self._costs = {i: cost for i, cost in self._sizes.costs.items() if cost < PHANTOM}
        self.starts = [start for start in dmg.starts if start in self._costs]
        self._contexts = Contexts(dmg, self._sizes, self.starts)
        texts = Lexemes(lexer_for(dmg, lexemes), Random(0))
        self._expander = Expander(dmg, self._sizes, texts, Random(0))
        self.units = dmg.memo(unit_edges)
        self._uses: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for user, around in self._contexts.costs.items():
            for position, target in enumerate(dmg.successors[user], 1):
                extra = self._sizes.extra(user, position)
                if extra is not None and around + extra < PHANTOM:
                    self._uses[target].append((around + extra, user, position))

    def is_used(self, node: int) -> bool:
        return node in self.starts or bool(self._uses[node])

    def steps(self, rule: int) -> range:
        """The numbers of a rule's alternatives."""
        node = self.dmg.nodes[rule]
        return range(1, len(node.edges) + 1 if node.kind is Kind.OR else 2)

    def tree(self, sentence: Sentence, slack: int = 0) -> TAD:
        """Grow a plan: to its smallest tree, or at random by up to `slack` tokens."""
        start, plan = sentence
        steps = self._expander.random(plan, slack)[0] if slack else self._expander.smallest(plan)
        return TAD(self.dmg, self.dmg.nodes[start].name, tuple(steps))

    def through(self, node: int, position: int, inner: Plan | None = None) -> Plan:
        """The plan of a node that takes one of its edges, with `inner` at the edge's end."""
        targets = self.dmg.successors[node]
        inner = [targets[position - 1]] if inner is None else inner
        if self.dmg.nodes[node].kind is Kind.OR:
            return [(position,), *inner]
        return [*targets[: position - 1], *inner, *targets[position:]]

    def place(self, node: int, inner: Plan) -> Sentence:
        """The shortest sentence that has `inner` as a used node."""
        if node in self.starts:
            return node, inner
        return self._contexts.plan(*min(self._uses[node])[1:], inner)

    def places(self, node: int, inner: Plan) -> Iterator[Sentence]:
        """Sentences that have `inner` as a node, in each place where the node can stand.

        A kind of place is a rule that can be just this node, as a column's name can be an
        identifier. The kinds take turns, so that each is tried early.
        """
        plans, kinds = {node: inner}, [node]
        for kind in kinds:
            for _, user, position in sorted(self._uses[kind]):
                if user not in plans and kind in self.units[user]:
                    plans[user] = self.through(user, position, plans[kind])
                    kinds.append(user)
        yield from ((start, plans[start]) for start in self.starts if start in plans)
        uses = ([(*use, kind) for use in sorted(self._uses[kind])] for kind in kinds)
        for turn in zip_longest(*uses):
            for _, user, position, kind in sorted(filter(None, turn)):
                yield self._contexts.plan(user, position, plans[kind])

    def variants(self, plan: Plan, enters: Callable[[int], bool] | None = None) -> Iterator[Plan]:
        """The plan, then those that decide along one path below it, the shortest first."""
        order = count()
        ready: list[tuple[int, int, int, Plan, int, int]] = [(0, 0, 0, plan, 0, len(plan))]
        while ready and ready[0][0] <= _MOST_EXTRA:
            extra, depth, _, plan, first, end = heappop(ready)
            opened = self._opened(plan[first:end], enters)
            plan = [*plan[:first], *opened, *plan[end:]]
            yield plan
            for at, item in enumerate(opened, first):
                if isinstance(item, tuple) or (enters and not enters(item)):
                    continue
                for position, target in enumerate(self.dmg.successors[item], 1):
                    if target in self._costs and item in self._costs:
                        more = extra + tokens(self._costs[target]) - tokens(self._costs[item])
                        grown: Plan = [*plan[:at], (position,), target, *plan[at + 1 :]]
                        heappush(ready, (more, depth + 1, next(order), grown, at + 1, at + 2))

    def operators(self) -> dict[int, list[tuple[Plan, list[int]]]]:
        """For each rule, its forms that start or end with an operand, and the operands' places."""
        nodes, found = self.dmg.nodes, defaultdict(list)
        below = {rule: digraph.reachable(self.units, [rule]) for rule in self.dmg.rules.values()}
        for rule in filter(self.is_used, below):

            def enters(index: int, rule: int = rule) -> bool:
                is_own = nodes[index].synthetic and nodes[index].rule == nodes[rule].name
                return is_own or (index != rule and self._is_sign(index))

            edges = self.steps(rule) if nodes[rule].edges else ()
            seen = set()
            for position in edges:
                forms = self.variants(self.through(rule, position), enters)
                for form in islice(forms, _MOST_FORMS):
                    solid = [at for at, item in enumerate(form) if self._length(item)]
                    shape = tuple(form[at] for at in solid)
                    # A form that repeats a sign is a loop's second round, which nesting gives too.
                    signs = [i for i in shape if isinstance(i, int) and nodes[i].rule is None]
                    if len(solid) < 2 or shape in seen or len(set(signs)) < len(signs):
                        continue
                    seen.add(shape)
                    operands = [
                        at
                        for at in (solid[0], solid[-1])
                        if isinstance(item := form[at], int)
                        and item in below
                        and (item in below[rule] or rule in below[item])
                    ]
                    if operands:
                        found[rule].append((form, operands))
        return found

    def descent(self, upper: int, lower: int, inner: Plan) -> Plan:
        """The plan of a node that is just `inner`, a plan of a node which it derives alone."""
        parents = digraph.breadth_first(self.units, [upper])
        while (parent := parents[lower]) is not None:
            inner, lower = self.through(parent, self.units[parent][lower], inner), parent
        return inner

    def _length(self, item: int | tuple[int | str]) -> int:
        return 0 if isinstance(item, tuple) else tokens(self._sizes.costs.get(item, TOKEN))

    def _is_sign(self, index: int) -> bool:
        """Whether a node is a choice of terminals, such as a rule that lists operators."""
        nodes = self.dmg.nodes
        return nodes[index].kind is Kind.OR and all(
            nodes[target].spellings for target in self.dmg.successors[index]
        )

    def _opened(self, plan: Plan, enters: Callable[[int], bool] | None) -> Plan:
        """The plan with each AND-node replaced by its parts."""
        opened: Plan = []
        pending = plan[::-1]
        while pending:
            item = pending.pop()
            if (
                isinstance(item, int)
                and self.dmg.nodes[item].kind is Kind.AND
                and item in self._costs
                and (enters is None or enters(item))
            ):
                pending += self.dmg.successors[item][::-1]
            else:
                opened.append(item)
        return opened

    def is_viable(self, plan: Plan) -> bool:
        """Whether some text spells every part of a plan."""
        return all(isinstance(item, tuple) or item in self._costs for item in plan)


def unit_edges(dmg: DMG) -> dict[int, dict[int, int]]:
    """For each node, the nodes that it derives alone in one step, with the number of the edge."""
    nullable, units = Derivation(dmg).nullable, {}
    for index, targets in dmg.successors.items():
        edges = [(target, position) for position, target in enumerate(targets, 1)]
        if dmg.nodes[index].kind is Kind.AND:
            needed = [edge for edge in edges if edge[0] not in nullable]
            edges = [] if len(needed) > 1 else needed or edges
        units[index] = dict(edges)
    return units
