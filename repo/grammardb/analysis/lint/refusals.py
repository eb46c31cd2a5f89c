"""The left recursion and the loops that a notation's own tool refuses."""

from collections.abc import Iterator
from dataclasses import replace

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.left_calls import find_leader, split_recursion
from grammardb.analysis.lint.definitions import Definitions, of_lexer, of_parser, shown
from grammardb.analysis.usage import Usage
from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Refusal
from grammardb.grammar.expressions import Choice, Constrained, Expr, Repeat, Sequence, operands
from grammardb.grammar.model import END_OF_INPUT, Finding, Severity
from grammardb.utils import digraph

_LONGEST_CYCLE_SHOWN = 8


def refusals(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    for definitions in (dmg.memo(of_parser), of_lexer(dmg)):
        judge = _Judge(dmg, derivation, definitions)
        yield from judge.left_recursion()
        yield from judge.loops()


class _Judge:
    def __init__(self, dmg: DMG, derivation: Derivation, definitions: Definitions) -> None:
        self._users = derivation.users
        self._dmg = dmg
        self._definitions = definitions
        self._empty = self._definitions.empty
        self._tool = dmg.grammar.dialect.tool
        self._refuses = dmg.grammar.dialect.refuses
        self._rewrites = Refusal.UNREWRITTEN_LEFT_RECURSION in self._refuses

    def left_recursion(self) -> Iterator[Finding]:
        calls = self._definitions.calls
        # Only what calls and is called can be on a cycle, which leaves out nearly all tokens.
        inner = {name for name in set().union(*calls.values()) if calls[name]}
        graph = {name: sorted(callees & inner) for name, callees in calls.items() if name in inner}
        reported = set()
        for group in digraph.strongly_connected_components(graph):
            if len(group) > 1 or group[0] in calls[group[0]]:
                members = set(group)
                own = {name: [c for c in graph[name] if c in members] for name in group}
                yield from self._of_group(own)
                reported |= members
        for note in self._noted(Code.LEFT_RECURSION):
            if self._rewrites and note.symbol not in reported:
                reported.add(note.symbol)
                yield replace(note, message=self._cannot_rewrite(note.symbol, note.message))

    def _of_group(self, calls: dict[str, list[str]]) -> Iterator[Finding]:
        needs_leader = Refusal.LEADERLESS_LEFT_RECURSION in self._refuses
        if needs_leader and find_leader(calls, calls, calls) is not None:
            return
        for name in calls:
            cycle = _cycle_through(name, calls)
            message = f"'{name}' is left-recursive ({cycle}), which {self._tool} refuses"
            line = 0
            if needs_leader:
                message += " unless one rule is on all the cycles of the group"
            elif self._rewrites and not self._definitions.lexical:
                cause, line = self._obstacle(name) if name in calls[name] else ("", 0)
                message = self._cannot_rewrite(
                    name, cause or f"it leads through other rules ({cycle})"
                )
            elif self._rewrites:
                message += " in the lexer"
            yield self._definitions.finding(
                name, Code.LEFT_RECURSION, Severity.ERROR, message, line
            )

    def _obstacle(self, name: str) -> tuple[str, int]:
        """Why ANTLR cannot turn a rule that begins with itself into a loop, and in which line."""
        tails, others = split_recursion(name, self._definitions.bodies[name])
        if not others:
            return f"every alternative begins with '{name}'", 0
        for tail in filter(self._empty.is_nullable, tails):
            return f"in one alternative, nothing need follow '{name}'", tail.line
        for option in others:
            if name in self._empty.first_names(option):
                cause = "after a predicate or something optional, or in a group"
                return f"in {shown(option)}, '{name}' comes {cause}", option.line
        return f"'{name}' can be empty, and then be followed by itself", 0

    def _cannot_rewrite(self, name: str, cause: str) -> str:
        return f"{self._tool} cannot rewrite the left recursion of '{name}': {cause}"

    def loops(self) -> Iterator[Finding]:
        definitions, refused = self._definitions, f"which {self._tool} refuses"
        if (
            Refusal.EMPTY_LOOP_IN_TOKEN if definitions.lexical else Refusal.EMPTY_LOOP
        ) not in self._refuses:
            return
        ends = self._beginning_with_the_end()
        for name, body in definitions.bodies.items():
            for code, fault, line in self._bad_loops(name, body, ends):
                message = f"in '{name}', {fault}, {refused}"
                yield definitions.finding(name, code, Severity.ERROR, message, line)
        for note in self._noted(Code.EMPTY_LOOP):
            yield replace(note, message=f"in '{note.symbol}', {note.message}, {refused}")
        if self._dmg.grammar.scannerless:
            for name in self._empty.names.intersection(self._dmg.memo(Usage).extras):
                message = f"'{name}' is skipped in a loop and can be empty, {refused}"
                yield definitions.finding(name, Code.EMPTY_LOOP, Severity.ERROR, message)

    def _bad_loops(self, name: str, body: Expr, ends: set[str]) -> Iterator[tuple[Code, str, int]]:
        """The code, description and line of each loop that is refused."""
        empty = self._empty
        for loop in _repeats(body):
            if loop.most is not None and Refusal.EMPTY_OPTION not in self._refuses:
                continue
            if empty.is_nullable(loop.item):
                yield Code.EMPTY_LOOP, f"the body of {shown(loop)} can be empty", loop.line
            elif ends and ends & empty.first_names(loop.item):
                yield Code.EOF_LOOP, f"the body of {shown(loop)} can begin with EOF", loop.line
        if ends and not self._definitions.lexical:
            for tail in split_recursion(name, body)[0]:
                if ends & empty.first_names(tail):
                    yield Code.EOF_LOOP, "the left recursion is a loop over EOF", tail.line

    def _beginning_with_the_end(self) -> set[str]:
        """The end of the input and what can begin with it, if no loop may."""
        if Refusal.EOF_LOOP not in self._refuses:
            return set()
        dmg, bodies = self._dmg, self._definitions.bodies
        if self._definitions.lexical:
            naming = {n for n, parts in dmg.memo(Usage).parts.items() if END_OF_INPUT in parts}
            naming = {name.partition(".")[0] for name in naming}
        else:
            end = (i for i, node in enumerate(dmg.nodes) if node.name == END_OF_INPUT)
            naming = {dmg.nodes[user].rule or "" for i in end for user in self._users[i]}
        if not naming:
            return set()
        direct = [
            n for n in naming & bodies.keys() if END_OF_INPUT in self._empty.first_names(bodies[n])
        ]
        callers: dict[str, list[str]] = {name: [] for name in bodies}
        for name, callees in self._definitions.calls.items() if direct else ():
            for callee in callees:
                callers[callee].append(name)
        return {END_OF_INPUT, *digraph.reachable(callers, direct)}

    def _noted(self, code: Code) -> list[Finding]:
        """As errors, the reader's notes of faults that leave no trace in a body."""
        notes = self._dmg.grammar.notes
        return [
            replace(note, severity=Severity.ERROR)
            for note in notes
            if note.code == code and note.symbol in self._definitions.owners
        ]


def _repeats(body: Expr) -> list[Repeat]:
    """The repetitions of a body, also in its lookaheads."""
    found, pending = [], [body]
    for part in pending:  # it grows as the loop runs
        if isinstance(part, Sequence):
            pending += part.items
            pending += operands(part) if isinstance(part, Constrained) else ()
        elif isinstance(part, Choice):
            pending += part.alternatives
        elif isinstance(part, Repeat):
            found.append(part)
            pending.append(part.item)
    return found


def _cycle_through(name: str, calls: dict[str, list[str]]) -> str:
    """A shortest cycle through a member of a group, or the beginning of a long one."""
    paths, seen = [[name]], set()
    for path in paths:  # it grows as the loop runs
        if name in calls[path[-1]]:
            return " → ".join([*path, name])
        if len(path) == _LONGEST_CYCLE_SHOWN or len(paths) > _LONGEST_CYCLE_SHOWN**3:
            break
        paths += [[*path, callee] for callee in calls[path[-1]] if callee not in seen]
        seen.update(calls[path[-1]])
    return " → ".join([*path, "…", name])
