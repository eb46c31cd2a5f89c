"""The decision-making graph (DMG): AND-, OR- and 0-nodes with ordered edges."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from grammardb.errors import not_found
from grammardb.grammar.expressions import Expr
from grammardb.grammar.model import Finding, Grammar
from grammardb.utils.records import quick_init

T = TypeVar("T")


class Kind(StrEnum):
    """The kind of a node. The values are its label in the stored graph.

    An AND-node is a sequence and an OR-node a choice. The other two are 0-nodes: a terminal has one
    fixed text, and a lexical node stands for a class of texts.
    """

    AND = "And"
    OR = "Or"
    TERMINAL = "Terminal"
    LEXICAL = "Lexical"


_LETTERS = {Kind.AND: "&", Kind.OR: "!"}


class Construct(StrEnum):
    """The part of a rule that a synthetic node stands for."""

    ALTERNATIVE = "alternative"
    GROUP = "group"
    OPTION = "option"
    LOOP = "loop"  # x*: another round, or no more
    ROUND = "round"  # x+: x, then the loop
    EMPTY = "empty"
    BODY = "body"  # stands between a rule and itself, where an edge would be a loop


class Edge(NamedTuple):
    """An edge of a DMG.

    Attributes:
        target: The index of its end in `DMG.nodes`.
        line: The line of the symbol that it stands for.
        leaf: Which leaf of the author's rule that is, from 0; None if the target is synthetic.
    """

    target: int
    line: int
    leaf: int | None = None


_target = attrgetter("target")


@quick_init
@dataclass(frozen=True, slots=True)
class Node:
    """A node of a DMG: a rule, a part of a rule, or a terminal symbol.

    Attributes:
        name: The symbol's name; for a terminal, its text.
        kind: AND, OR, terminal or lexical.
        edges: The parts of an AND-node or the choices of an OR-node, in order.
        rule: The author's rule that it is, or is a part of; None for a 0-node.
        construct: For a synthetic node, the part of the rule that it stands for.
        file: Where it is defined, or else first used.
        line: The line there.
        token: For a 0-node, the name of its token if it has one.
        spellings: The case-folded texts of a 0-node that matches only a few.
        inferred: The spellings were guessed from the token's name.
        definition: What a 0-node matches, if the grammar says.
    """

    name: str
    kind: Kind
    edges: tuple[Edge, ...] = ()
    rule: str | None = None
    construct: Construct | None = None
    file: str = ""
    line: int = 0
    token: str | None = None
    spellings: tuple[str, ...] = ()
    inferred: bool = False
    definition: Expr | None = None

    @property
    def type(self) -> str:
        """The paper's letter: `&`, `!` or `0`."""
        return _LETTERS.get(self.kind, "0")

    @property
    def synthetic(self) -> bool:
        """Whether the node was made for a part of a rule, and has no name of the author's."""
        return self.construct is not None

    @property
    def is_rule(self) -> bool:
        """Whether the node is one of the author's rules."""
        return self.rule is not None and self.construct is None


@dataclass(frozen=True)
class DMG:
    """A grammar as a decision-making graph.

    Attributes:
        grammar: The rules and tokens that it was built from.
        nodes: The author's rules in their order, then the synthetic nodes and 0-nodes.
        starts: The indexes of the start rules.
        findings: The defects that were found while it was built.
    """

    grammar: Grammar
    nodes: tuple[Node, ...]
    starts: tuple[int, ...]
    findings: tuple[Finding, ...] = ()

    @cached_property
    def rules(self) -> dict[str, int]:
        """The index of each of the author's rules, by name."""
        return {node.name: index for index, node in enumerate(self.nodes) if node.is_rule}

    @cached_property
    def successors(self) -> dict[int, list[int]]:
        """The targets of each node's edges, in order."""
        return {i: list(map(_target, node.edges)) for i, node in enumerate(self.nodes)}

    @cached_property
    def rule_graph(self) -> dict[str, list[str]]:
        """The rules that each of the author's rules names, in alphabetical order."""
        named: dict[str, set[str]] = {name: set() for name in self.rules}
        names = {index: name for name, index in self.rules.items()}
        for node in self.nodes:
            for target, _, _ in node.edges:
                if target in names and node.rule is not None:
                    named[node.rule].add(names[target])
        return {name: sorted(targets) for name, targets in named.items()}

    @property
    def start_rules(self) -> list[str]:
        """The names of the start rules."""
        return [self.nodes[start].name for start in self.starts]

    def memo(self, make: "Callable[[DMG], T]") -> T:
        """Return `make(self)`, computing it only once for this graph."""
        if make not in self._memos:
            self._memos[make] = make(self)
        made: T = self._memos[make]
        return made

    def __getstate__(self) -> dict[str, Any]:
        """The state to pickle: the fields without the caches, some of which cannot be pickled."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def _memos(self) -> dict[object, Any]:
        return {}

    def find_rule(self, name: str) -> int:
        """Return the index of a rule.

        Raises:
            NotFoundError: There is no rule of this name.
        """
        if name not in self.rules:
            raise not_found("rule", name, self.rules, self.grammar.name)
        return self.rules[name]

    def named(self, word: str) -> set[int]:
        """Return the indexes of the nodes that spell a word, or else of those with that name.

        Raises:
            NotFoundError: There are none.
        """
        nodes = list(enumerate(self.nodes))
        found = {index for index, node in nodes if word.casefold() in node.spellings}
        if found := found or {index for index, node in nodes if word in (node.name, node.token)}:
            return found
        known = (node.name for node in self.nodes if not node.synthetic)
        raise not_found("rule, token or keyword", word, known, self.grammar.name)

    def violations(self) -> Iterator[tuple[Node, str]]:
        """Yield each violation of the paper's invariants, as the node and a description."""
        seen: set[object] = set()
        for index, node in enumerate(self.nodes):
            # Terminals share a name where tokens or case rules tell them apart.
            terminal = node.kind is Kind.TERMINAL
            known = len(seen)
            seen.add((node.name, node.token, node.definition) if terminal else node.name)
            if len(seen) == known:
                yield node, "is not the only node of its symbol"
            targets = list(map(_target, node.edges))
            if index in targets:
                yield node, "has an edge to itself"
            if node.kind is Kind.OR:
                if len(targets) < 2:
                    yield node, "is an OR-node with fewer than two edges"
                if len(set(targets)) < len(targets):
                    yield node, "is an OR-node with parallel edges"
            elif targets and node.kind is not Kind.AND:
                yield node, "is a 0-node with edges"


def forget_memos(dmg: DMG) -> None:
    """Drop what `DMG.memo` keeps, whose references to the graph leave it all to the collector."""
    dmg._memos.clear()
