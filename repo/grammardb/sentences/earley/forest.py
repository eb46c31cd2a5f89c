"""The shared packed parse forest (SPPF) of a chart: counting its trees, and extracting them.

The forest is not built, but read from the chart's backpointers. A forest node is (label, start,
end). It is a symbol node if the label is `~symbol`, and an intermediate node, for the part of a
production before the dot, if the label is a state. Each way to derive a node is a packed node: the
tuple of its children. A node with several packed nodes is an ambiguity. `ordering` decides
which of them comes first, and `filtering` removes some.
"""

import copy
import math
from collections import deque
from collections.abc import Iterator, Mapping

from grammardb.dmg.model import DMG
from grammardb.sentences.earley.chart import Chart
from grammardb.sentences.earley.inputs import Input
from grammardb.sentences.earley.ordering import ForestNode, Ordering, PackedNode
from grammardb.sentences.tad import TAD, Step, takes_a_step

MOST_TREES = 10**1000

# The packed node to take at each ambiguity, numbered as they are met. The default is the first.
_Choices = dict[int, int]


class Forest:
    """All the trees by which the symbol `start`, the `root`, derives the input up to `end`."""

    def __init__(self, dmg: DMG, chart: Chart, source: Input, start: int, end: int) -> None:
        self._dmg = dmg
        self._chart = chart
        self._tables = chart.tables
        self._source = source
        self.root = (~start, 0, end)
        self._kept: Mapping[ForestNode, list[PackedNode]] | None = None

    def with_packed_nodes(self, kept: Mapping[ForestNode, list[PackedNode]]) -> "Forest":
        """A copy with fewer packed nodes. Each node that they lead to must still have a tree."""
        forest = copy.copy(self)
        forest._kept = kept
        return forest

    def count(self) -> int | float:
        """Count the trees, up to MOST_TREES. A symbol that derives itself gives infinity."""
        if not self._is_ambiguous():
            return 1
        counts: dict[ForestNode, int] = {}
        on_path: set[ForestNode] = set()
        pending = [(self.root, False)]
        while pending:
            node, children_are_counted = pending.pop()
            if children_are_counted:
                on_path.remove(node)
                packed = self.packed_nodes(node)
                total = sum(math.prod(counts[child] for child in children) for children in packed)
                counts[node] = min(total, MOST_TREES)
            elif node in on_path:
                return math.inf
            elif node not in counts:
                on_path.add(node)
                pending.append((node, True))
                for children in self.packed_nodes(node):
                    pending += [(child, False) for child in children]
        return counts[self.root]

    def trees(self) -> Iterator[TAD]:
        """Yield each tree once, those that depart least from the first one first."""
        ordering = Ordering(self._tables, self.packed_nodes)
        start = self._dmg.nodes[~self.root[0]].name
        queue: deque[Iterator[_Choices]] = deque([iter([{}])])
        while queue:
            for choices in queue.popleft():
                steps, ambiguities = self._tree(choices, ordering)
                yield TAD(self._dmg, start, tuple(steps))
                queue.append(_with_one_more(choices, ambiguities))

    def _is_ambiguous(self) -> bool:
        pending = [self.root]
        while pending:
            packed = self.packed_nodes(pending.pop())
            if len(packed) > 1:
                return True
            pending += packed[0]
        return False

    def _tree(self, choices: _Choices, ordering: Ordering) -> tuple[list[Step], list[int]]:
        """Extract one tree: its steps, and the number of packed nodes at each ambiguity in it.

        This ends, since taking the first packed node everywhere never leads round a cycle.
        """
        steps: list[Step] = []
        ambiguities: list[int] = []
        terminals, step_in_state, nodes = self._tables.bits, self._tables.steps, self._dmg.nodes
        dots, next_symbol = self._tables.dots, self._tables.next_symbol
        columns, key, unfiltered = self._chart.columns, self._chart.key, self._kept is None
        pending = [self.root]
        while pending:  # from right to left, so the steps come out reversed
            node = label, start, end = pending.pop()
            if label in step_in_state:
                steps.append(step_in_state[label])
            elif ~label in terminals and takes_a_step(nodes[~label]):
                steps.append(self._source.lexeme_of(~label, start, end))
            # This is the hot loop, so `packed_nodes` is written out for a node that has only one.
            if ~label in terminals if label < 0 else not dots[label]:
                continue
            if unfiltered and start < end:
                found = columns[end].backpointers[key(label, start)]
                if isinstance(found, int):
                    if label < 0:
                        pending.append((found, start, end))
                    else:
                        pending += (label - 1, start, found), (~next_symbol[label - 1], found, end)
                    continue
            packed = self.packed_nodes(node)
            if len(packed) == 1:
                pending += packed[0]
            else:
                taken = ordering.first(node)
                if choice := choices.get(len(ambiguities)):
                    taken = sorted(other for other in packed if other != taken)[choice - 1]
                pending += taken
                ambiguities.append(len(packed))
        return steps[::-1], ambiguities

    def packed_nodes(self, node: ForestNode) -> list[PackedNode]:
        """The ways to derive a node, in no particular order."""
        if self._kept is not None:
            return self._kept[node]
        label, start, end = node
        tables = self._tables
        if label < 0:
            if ~label in tables.bits:
                return [()]
            if start == end:
                finals = self._chart.columns[end].nullable[~label]
            else:
                finals = self._backpointers(node)
            return [((state, start, end),) for state in finals]
        if tables.dots[label] == 0:
            return [()]
        last = ~tables.next_symbol[label - 1]
        splits = [end] if start == end else self._backpointers(node)
        return [((label - 1, start, split), (last, split, end)) for split in splits]

    def _backpointers(self, node: ForestNode) -> list[int]:
        label, start, end = node
        found = self._chart.columns[end].backpointers[self._chart.key(label, start)]
        return found if isinstance(found, list) else [found]


def _with_one_more(choices: _Choices, ambiguities: list[int]) -> Iterator[_Choices]:
    """The choices that add one departure from the first packed node, after all earlier ones."""
    for ambiguity in range(max(choices, default=-1) + 1, len(ambiguities)):
        for packed_node in range(1, ambiguities[ambiguity]):
            yield choices | {ambiguity: packed_node}
