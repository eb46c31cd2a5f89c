"""The tree of accepted decisions (TAD): the paper's parse tree."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from grammardb.dmg.model import DMG, Construct, Kind, Node
from grammardb.errors import GrammarDBError, not_found
from grammardb.grammar.dialects import Algorithm
from grammardb.sentences.lexing.lexer import is_end
from grammardb.sentences.lexing.spacing import Spacer
from grammardb.sentences.lexing.uses import Uses

Step = int | str


class Visit(NamedTuple):
    """One node of a TAD, as `TAD.walk` yields it.

    Attributes:
        depth: The distance from the root.
        node: The node's index in the DMG.
        edge: The number of the parent's edge that leads here, from 1; 0 at the root.
        step: The decision or lexeme at this node, if it has one.
        open: Whether the node still needs a step. If so, it has no children.
    """

    depth: int
    node: int
    edge: int
    step: Step | None
    open: bool


@dataclass(frozen=True)
class TAD:
    """A tree of accepted decisions: a parse tree, stored as a flat list of steps.

    A step is the number of the edge taken at an OR-node, from 1, or the lexeme at a lexical node
    other than the end of input. Everything else follows from the DMG. If the steps run out early
    the tree is incomplete, which the paper calls an aTAD.

    Attributes:
        dmg: The grammar.
        start: The rule at the root.
        steps: The steps, in the order of the sentence.
    """

    dmg: DMG = field(repr=False, compare=False)
    start: str
    steps: tuple[Step, ...] = ()

    def walk(self) -> Iterator[Visit]:
        """Traverse the tree in preorder.

        Yields:
            A visit for each node.

        Raises:
            GrammarDBError: A step does not fit its node, or steps are left over.
        """
        nodes, steps = self.dmg.nodes, iter(self.steps)
        pending = [(0, self.dmg.find_rule(self.start), 0)]
        while pending:
            depth, index, edge = pending.pop()
            node, step = nodes[index], None
            waits = takes_a_step(node)
            if waits and (step := next(steps, None)) is not None:
                check_step(node, step)
            yield Visit(depth, index, edge, step, waits and step is None)
            if node.kind is Kind.AND:
                edges = reversed(list(enumerate(node.edges, 1)))
                pending += [(depth + 1, part.target, position) for position, part in edges]
            elif isinstance(step, int):
                pending.append((depth + 1, node.edges[step - 1].target, step))
        if (extra := next(steps, None)) is not None:
            raise GrammarDBError(f"the tree is complete before the decision {extra!r}")

    @cached_property
    def complete(self) -> bool:
        """Whether every node that needs a step has one."""
        return not any(visit.open for visit in self.walk())

    @cached_property
    def crone(self) -> tuple[tuple[int, str], ...]:
        """The leaves (the paper's crone) as (node, text). An open node has the text `‹name›`."""
        # Sentences are generated in bulk, so this does not pay for the visits of `walk`.
        (parts, choices, texts), nodes = self.dmg.memo(_outline), self.dmg.nodes
        steps, pending, leaves = iter(self.steps), [self.dmg.find_rule(self.start)], []
        while pending:
            if (index := pending.pop()) in parts:
                pending += parts[index]
            elif index in texts:
                leaves.append((index, texts[index]))
            elif (step := next(steps, None)) is None:
                leaves.append((index, f"‹{nodes[index].name}›"))
            elif step in choices.get(index, ()):
                pending.append(choices[index][step])
            else:
                check_step(nodes[index], step)
                leaves.append((index, str(step)))
        return tuple(leaves)

    @cached_property
    def text(self) -> str:
        """The sentence, spaced so that it lexes back as its tokens."""
        grammar = self.dmg.grammar
        if grammar.scannerless and grammar.dialect.algorithm is Algorithm.PEG:
            from grammardb.sentences.peg.spacing import PegSpacer  # which imports this module

            return self.dmg.memo(PegSpacer).text(self)
        uses = self.dmg.memo(Uses)
        # Only the refined DMG says which uses of a token are immediate.
        refined = TAD(uses.dmg, self.start, self.steps) if uses.twins and not uses.spans else self
        return self.dmg.memo(Spacer).join(refined.crone)

    def on(self, labelled: DMG) -> "TAD":
        """Move the tree to a relabelled copy of its DMG.

        Args:
            labelled: The copy, as `Repository.labelled` returns it.

        Returns:
            A tree with the same steps, whose nodes have the new names.
        """
        return TAD(labelled, labelled.nodes[self.dmg.find_rule(self.start)].name, self.steps)

    def fold(self, actions: Mapping[str, Callable[..., Any]]) -> Any:
        """Compute a value from the tree, bottom up, with semantic actions.

        A leaf's value is its text, and an OR-node's is that of its chosen child. An AND-node
        without an action has the value of its only part, or else a tuple of its parts. `x?` is None
        where it is absent, and `x*` and `x+` are lists.

        Args:
            actions: Functions by the name of an AND-node, called with the values of its parts.

        Returns:
            The value of the root.

        Raises:
            NotFoundError: A key of `actions` is not the name of an AND-node.
            GrammarDBError: The tree is incomplete.
        """
        nodes = self.dmg.nodes
        known = {node.name for node in nodes if node.kind is Kind.AND}
        if unknown := actions.keys() - known:
            raise not_found("AND-node", min(unknown), known, self.dmg.grammar.name)
        if not self.complete:
            raise GrammarDBError("the tree is not complete; finish it first")
        # In reverse, each node finds the values of its children on top of the stack.
        values: list[Any] = []
        for visit in reversed(list(self.walk())):
            node = nodes[visit.node]
            if node.kind is Kind.AND:
                parts = [values.pop() for _ in node.edges]
                values.append(_assembled(node, parts, actions))
            elif node.kind is not Kind.OR:
                values.append(node.name if node.kind is Kind.TERMINAL else visit.step)
            elif node.construct is Construct.LOOP and values[-1] is None:
                values[-1] = _Rounds()
        return _in_order(values[0])


def _outline(
    dmg: DMG,
) -> tuple[dict[int, list[int]], dict[int, dict[Step, int]], dict[int, str]]:
    """The parts of AND-nodes in reverse, the choices of OR-nodes, and the texts of terminals."""
    nodes, targets = list(enumerate(dmg.nodes)), dmg.successors
    return (
        {i: targets[i][::-1] for i, node in nodes if node.kind is Kind.AND or is_end(node)},
        {i: dict(enumerate(targets[i], 1)) for i, node in nodes if node.kind is Kind.OR},
        {i: node.name for i, node in nodes if node.kind is Kind.TERMINAL},
    )


def with_known_crone(tad: TAD, crone: tuple[tuple[int, str], ...]) -> TAD:
    """Spare a tree the walk that finds its leaves."""
    vars(tad)["crone"] = crone
    return tad


def takes_a_step(node: Node) -> bool:
    return node.kind is Kind.OR or (node.kind is Kind.LEXICAL and not is_end(node))


def open_nodes(dmg: DMG, index: int) -> list[int]:
    """The nodes that need a step in the tree of a node, before any is taken; the last first."""
    found, pending = [], [index]
    while pending:
        if takes_a_step(dmg.nodes[index := pending.pop()]):
            found.append(index)
        else:
            pending += dmg.successors[index]
    return found


def check_step(node: Node, step: Step) -> None:
    """Raise GrammarDBError unless `step` is a valid decision or lexeme for `node`."""
    if node.kind is Kind.LEXICAL and not isinstance(step, str):
        raise GrammarDBError(f"{node.name} needs a lexeme, not the decision {step}")
    if node.kind is Kind.OR and not (type(step) is int and 1 <= step <= len(node.edges)):
        raise GrammarDBError(f"{node.name} has the choices 1 to {len(node.edges)}, not {step!r}")


class _Rounds(list[Any]):
    """The rounds of a loop, the last first, so that putting one in front is cheap."""


def _in_order(value: Any) -> Any:
    return value[::-1] if isinstance(value, _Rounds) else value


def _assembled(node: Node, parts: list[Any], actions: Mapping[str, Callable[..., Any]]) -> Any:
    rounds = parts.pop() if node.construct is Construct.ROUND else None
    parts = list(map(_in_order, parts))
    if node.name in actions:
        value = actions[node.name](*parts)
    elif node.construct is Construct.EMPTY:
        value = None
    else:
        value = parts[0] if len(parts) == 1 else tuple(parts)
    if rounds is None:
        return value
    rounds.append(value)
    return rounds
