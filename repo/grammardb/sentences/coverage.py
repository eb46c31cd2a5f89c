"""Which of a grammar's rules and alternatives a set of inputs takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grammardb.analysis.derivation import Derivation
from grammardb.dmg.model import DMG
from grammardb.errors import GrammarDBError, GrammarError
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import EMPTY, Repeat, names_in
from grammardb.grammar.render import render
from grammardb.sentences.choice_points import Branch, ChoicePoint, choice_points
from grammardb.sentences.lexing.lexer import Values
from grammardb.sentences.lexing.uses import parts_of
from grammardb.sentences.parser import Parser
from grammardb.sentences.suggestions import Goal, goals_met, suggestions
from grammardb.utils import digraph
from grammardb.utils.arguments import StrPath, paths
from grammardb.utils.input_files import input_files, read_text
from grammardb.utils.progress import Progress


@dataclass(frozen=True)
class Uncovered:
    """A rule or an alternative that no input takes.

    Attributes:
        rule: The rule that it is, or is in.
        kind: `rule`, `alternative`, or `optional` for a part such as `x?` or `x*`.
        text: The alternative or part; None for a rule.
        file: Where the rule is defined.
        line: Where it is written.
        status: `missed`, or else why no input can take it, so that it is not counted:
            `unreachable`, `lookahead`, `skipped`, `unproductive`, `recovery` or `merged`.
        implied: It lies within a rule or part that is listed with the same status.
        suggestion: A sentence that takes it, if one was asked for and found.
    """

    rule: str
    kind: str
    text: str | None
    file: str
    line: int
    status: str
    implied: bool
    suggestion: str | None = None


@dataclass(frozen=True)
class RejectedInput:
    """An input that adds nothing to the coverage.

    Attributes:
        file: Its path or name.
        line: The line of the error, from 1; None if it is unknown.
        column: The column, likewise.
        found: What the input has at a syntax error.
        expected: The terminals that could have come there.
        error: Why it could not be read or parsed at all; None for a syntax error.
    """

    file: str
    line: int | None
    column: int | None
    found: str | None
    expected: tuple[str, ...]
    error: str | None


@dataclass(frozen=True)
class Coverage:
    """How much of a grammar some inputs take.

    Attributes:
        percent: `alternatives_taken` of `alternatives`, rounded down to one decimal.
        alternatives_taken: How many of the `alternatives` some input takes.
        alternatives: How many alternatives and optional parts an input could take.
        rules_taken: How many of the `rules` some input takes.
        rules: How many rules an input could take.
        inputs: How many inputs there were, including the rejected.
        uncovered: What no input takes, in the grammar's order.
        rejected: The inputs that could not be read, or are not sentences.
        ambiguous: The inputs with several trees, of which only the first counts.
        caveats: As `Parser.caveats`.
    """

    percent: float
    alternatives_taken: int
    alternatives: int
    rules_taken: int
    rules: int
    inputs: int
    uncovered: tuple[Uncovered, ...]
    rejected: tuple[RejectedInput, ...]
    ambiguous: tuple[str, ...]
    caveats: tuple[str, ...]


def coverage(
    dmg: DMG,
    inputs: StrPath | Iterable[StrPath] | Mapping[str, str],
    *,
    rule: str | None = None,
    lexemes: Values | None = None,
    suggest: bool = False,
    progress: Progress | None = None,
) -> Coverage:
    """Parse inputs as the notation's own parser does, and find what none of them takes.

    Args:
        dmg: The grammar.
        inputs: Paths of files and folders, or a mapping from names to texts.
        rule: The rule to parse from. By default, the first start rule that accepts each input.
        lexemes: Further texts to accept for tokens, by token name.
        suggest: Search for a sentence for each thing missed, and confirm it by parsing.
        progress: A receiver of progress reports.

    Returns:
        The result. An input that cannot be read or parsed is reported there, and is not raised.

    Raises:
        NotFoundError: A path, `rule`, or a token in `lexemes` does not exist, or a folder has no
            files.
        GrammarDBError: No text is a sentence of the grammar.
    """
    progress = progress or Progress()
    if rule is not None:
        dmg = replace(dmg, starts=(dmg.find_rule(rule),))
    sources: Mapping[str, str | Path]
    if isinstance(inputs, Mapping):
        sources = inputs
    else:
        sources = {str(path): path for path in input_files(paths(inputs), dmg.grammar.paths)}
    if not Derivation(dmg).useful:
        raise GrammarDBError(f"'{dmg.start_rules[0]}' derives no sentence; run `check` to see why")
    run = _Run(Parser(dmg, lexemes=lexemes))
    for done, (name, source) in enumerate(sources.items(), 1):
        run.add(name, source)
        progress.step("Parsing", done, len(sources))
    tally = _Tally(dmg, run.met)
    missed = [goal for goal, row in tally.uncovered if goal and row.status == "missed"]
    found = suggestions(dmg, run.parser, lexemes, missed, progress) if suggest else {}
    return Coverage(
        1000 * tally.alternatives_taken // max(tally.alternatives, 1) / 10,
        tally.alternatives_taken,
        tally.alternatives,
        tally.rules_taken,
        tally.rules,
        len(sources),
        tuple(
            replace(row, suggestion=found[g]) if g in found else row for g, row in tally.uncovered
        ),
        tuple(run.rejected),
        tuple(run.ambiguous),
        tuple(run.parser.caveats),
    )


class _Run:
    """What the inputs so far have taken."""

    def __init__(self, parser: Parser) -> None:
        self.parser = parser
        self.met: set[Goal] = set()
        self.rejected: list[RejectedInput] = []
        self.ambiguous: list[str] = []

    def add(self, name: str, source: str | Path) -> None:
        try:
            parse = self.parser.parse(source if isinstance(source, str) else read_text(source))
            trees = parse.tads(2)
        except GrammarError as error:
            self.rejected.append(
                RejectedInput(name, error.line or None, None, None, (), error.cause)
            )
            return
        except GrammarDBError as error:
            self.rejected.append(RejectedInput(name, None, None, None, (), str(error)))
            return
        if not trees:
            place = parse.line, parse.column
            self.rejected.append(RejectedInput(name, *place, parse.found, parse.expected, None))
            return
        self.met |= goals_met(trees[0])
        if len(trees) > 1:
            self.ambiguous.append(name)


class _Tally:
    """Counts what was taken, and lists the rest, each with the goal that would take it."""

    def __init__(self, dmg: DMG, met: set[Goal]) -> None:
        self.rules = self.rules_taken = self.alternatives = self.alternatives_taken = 0
        self.uncovered: list[tuple[Goal | None, Uncovered]] = []
        self._dmg = dmg
        self._met = met
        self._obstacles = _Obstacles(dmg)
        for point in choice_points(dmg, dmg.rules.values()):
            is_rule = point.node == dmg.rules[point.rule.name]
            if is_rule:
                self._add_rule(point)
            for branch in point.branches:
                self._add_branch(point, branch, is_rule)
        self.uncovered.sort(key=self._order)

    def _order(self, entry: tuple[Goal | None, Uncovered]) -> tuple[int, bool, int]:
        row = entry[1]
        return self._dmg.rules[row.rule], row.kind != "rule", row.line

    def _status(self, goal: Goal) -> str:
        return "taken" if goal in self._met else self._obstacles.before(goal) or "missed"

    def _add_rule(self, point: ChoicePoint) -> None:
        rule = point.rule
        status = self._status(goal := (self._dmg.rules[rule.name], None))
        self.rules += status in ("taken", "missed")
        self.rules_taken += status == "taken"
        if status != "taken":
            row = Uncovered(rule.name, "rule", None, rule.file, rule.line, status, False)
            self.uncovered.append((goal, row))

    def _add_branch(self, point: ChoicePoint, branch: Branch, is_rule: bool) -> None:
        rule, whole, shown, kind = point.rule, point.expr, branch.expr, "alternative"
        if isinstance(whole, Repeat) and not is_rule:
            if whole.least:
                return  # the part is taken with what is around it
            if shown is whole.item:
                shown, kind = whole, "optional"
        if shown is None:
            return
        if branch.merged:
            goal, status, implied = None, "merged", False
        elif point.node is None:
            return
        else:
            status = self._status(goal := (point.node, branch.step))
            implied = self._status((point.node, None)) == status
        self.alternatives += status in ("taken", "missed")
        self.alternatives_taken += status == "taken"
        if status != "taken":
            line = shown.line or rule.line
            row = Uncovered(rule.name, kind, render(shown), rule.file, line, status, implied)
            self.uncovered.append((goal, row))


class _Obstacles:
    """Why no valid input can take a node or an edge, as far as the rules alone show."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._derivation = derivation = Derivation(dmg)
        tokens = dmg.grammar.dialect.recovery_tokens
        recovery = {index for index, node in enumerate(dmg.nodes) if node.token in tokens}
        valid = derivation.productive_without(recovery)
        edges = {i: [t for t in targets if t in valid] for i, targets in dmg.successors.items()}
        self._valid = digraph.reachable(edges, valid.intersection(dmg.starts))

    def before(self, goal: Goal) -> str | None:
        node, step = goal
        nodes = [node, self._dmg.successors[node][step - 1]] if step else [node]
        if node not in self._derivation.reachable:
            return self._unbuilt.get(self._dmg.nodes[node].rule, "unreachable")
        if not self._derivation.useful.issuperset(nodes):
            return "unproductive"
        return None if self._valid.issuperset(nodes) else "recovery"

    @cached_property
    def _unbuilt(self) -> dict[str | None, str]:
        """Why the parser runs a rule that no tree has."""
        dmg, parts = self._dmg, self._dmg.memo(parts_of)
        calls = {name: names_in(p.full_body or EMPTY) & parts.keys() for name, p in parts.items()}
        extras = {note.symbol for note in dmg.grammar.notes if note.code == Code.EXTRA}
        return {
            **dict.fromkeys(digraph.reachable(calls, dmg.start_rules), "lookahead"),
            **dict.fromkeys(digraph.reachable(calls, extras & parts.keys()), "skipped"),
        }
