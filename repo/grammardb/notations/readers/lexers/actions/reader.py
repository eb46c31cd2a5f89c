"""From the C code of an action to its paths, following the file's own macros and functions."""

import re
from collections.abc import Hashable, Iterable
from itertools import pairwise

from grammardb.grammar.expressions import Literal, Ref
from grammardb.grammar.scanning import INITIAL, Do, Path, Step, Term, returned
from grammardb.notations.readers.lexers.actions import code
from grammardb.notations.readers.lexers.actions.code import Items, TooComplexError
from grammardb.notations.readers.lexers.actions.expressions import (
    BUILT_IN,
    STEERING,
    Evaluator,
    Flow,
    Results,
    combined,
)
from grammardb.notations.readers.lexers.actions.names import TokenFinder
from grammardb.notations.readers.lexers.actions.statements import Statement, block

# A statement such as `RETURN(X);` whose macro is in a header, or a call of a push parser.
_HANDS_ON = re.compile(r"(?i)ret|tok|keyw|kw|emit|yield|parse$")
_MOST_FLOWS = 400
_MOST_STEPS = 200
_MOST_CALLS = 4
_WORK_PER_ACTION = 100_000
_WORK_PER_CHARACTER = 20


class ActionReader:
    """Reads the actions of one scanner.

    Args:
        tokens: Tells the grammar's tokens among the scanner's names.
        text: The whole scanner, whose length bounds the work.
        sections: Its C code outside the actions, for macros and functions.
        states: Its start conditions.
    """

    def __init__(
        self,
        tokens: TokenFinder,
        text: str,
        sections: Iterable[str] = (),
        states: Iterable[str] = (),
    ) -> None:
        self.definitions = code.Definitions()
        for section in sections:
            self.definitions.read(section)
        self._tokens = tokens
        known = {INITIAL, *states}
        constants = (n for n, macro in self.definitions.macros.items() if macro.parameters is None)
        self._kept = BUILT_IN | known | {name for name in constants if name in self._tokens}
        self._unfollowed: set[str] = set()
        self._evaluator = Evaluator(self._tokens, known, self._call, self._spend)
        self._bodies: dict[str, tuple[Statement, bool]] = {}
        self._calls: list[str] = []
        self._outcomes: dict[Hashable, tuple[list[Flow], int]] = {}
        self._in_return = False
        self._spent = 0
        self._left = 10 * _WORK_PER_ACTION + _WORK_PER_CHARACTER * len(text)

    def returns(self, action: str) -> tuple[Ref | Literal, ...]:
        """The tokens and characters that an action may return."""
        found: list[Ref | Literal] = []
        for path in self.paths(action):
            match returned(path):
                case ("token", name):
                    found.append(Ref(name))
                case int(character) if 0 < character < 256:
                    found.append(Literal(chr(character)))
        return tuple(dict.fromkeys(found))

    def paths(self, action: str) -> tuple[Path, ...]:
        """The ways through an action. Of one too complex, only the tokens it names are kept."""
        self._spent, self._calls, self._in_return = 0, [], False
        items = code.parse(action)
        try:
            self._spend(1)
            items = self.definitions.expanded(items, self._kept)
            self._spend(sum(1 for _ in code.words(items)))
            flows = self._run(block(items), [Flow()])
        except (TooComplexError, RecursionError):
            named = dict.fromkeys(filter(None, map(self._tokens.find, code.words(items))))
            terms: list[Term] = [*(("token", name) for name in named), None]
            return tuple((Step(Do.RETURN, term),) for term in terms)
        return tuple(dict.fromkeys(map(_finished, flows)))

    def changed_unseen(self) -> set[str]:
        """The variables and fields that are assigned in calls which were not followed."""
        bodies = (code.words(self.definitions.functions[name].body) for name in self._unfollowed)
        pairs = (pair for body in bodies for pair in pairwise(body))
        return {
            word
            for left, right in pairs
            for word, operator in ((left, right), (right, left))
            if operator in ("++", "--") or (word == left and operator in ("=", "+=", "-="))
        }

    def _spend(self, work: int) -> None:
        self._spent += work
        self._left -= work
        if self._spent > _WORK_PER_ACTION or self._left < 0:
            raise TooComplexError

    def _run(self, statement: Statement, flows: list[Flow]) -> list[Flow]:
        self._spend(len(flows))
        after = (g for f in flows for g in ([f] if f.jump else self._step(statement, f)))
        found = list(dict.fromkeys(after))
        if len(found) > _MOST_FLOWS or any(len(flow.steps) > _MOST_STEPS for flow in found):
            raise TooComplexError
        return found

    def _step(self, statement: Statement, flow: Flow) -> list[Flow]:
        kind, head, parts = statement
        match kind:
            case "block":
                flows = [flow]
                for part in parts:
                    flows = self._run(part, flows)
                return flows
            case "plain":
                return self._plain(head, flow)
            case "if" | "switch":
                choose = self._if if kind == "if" else self._switch
                tests = self._evaluator.results(head, flow)
                return [f for tested, test in tests for f in choose(parts, tested, test)]
            case "loop":
                return self._loop(statement, flow)
            case "return":
                outer, self._in_return = self._in_return, True
                results = self._evaluator.results(head, flow)
                self._in_return = outer
                return [f._replace(jump=f.jump or kind, result=term) for f, term in results]
            case "throw":
                return [flow.then(Step(Do.FAIL))._replace(jump="end")]
            case "goto":
                return [flow._replace(jump="return", result=None)]
        return [flow._replace(jump="break") if kind in ("break", "continue") else flow]

    def _plain(self, items: Items, flow: Flow) -> list[Flow]:
        if items in (("REJECT",), ("yyreject", code.Group("(", ()))):
            return [flow.then(Step(Do.REJECT))._replace(jump="reject")]
        if names := _declared(items):
            for name, _ in names:
                flow = flow.with_local(name, None)
            flows = [flow]
            for _, part in names:
                flows = [g for f in flows for g, _ in self._evaluator.results(part, f)]
            return flows
        name = str(items[-2]) if len(items) > 1 and "=" not in items else ""
        hands_on = _HANDS_ON.search(name) and name not in self.definitions.functions
        return [
            f._replace(jump="return", result=term)
            if hands_on and _is_token(term) and not self._calls
            else f
            for f, term in self._evaluator.results(items, flow)
        ]

    def _if(self, parts: tuple[Statement, ...], flow: Flow, test: Term) -> list[Flow]:
        before = flow.branches(test)
        after = tuple(self._run(part, flows) for part, flows in zip(parts, before, strict=True))
        return [flow] if after == before else [*after[0], *after[1]]

    def _switch(self, parts: tuple[Statement, ...], flow: Flow, subject: Term) -> list[Flow]:
        body = parts[0].parts
        entering: dict[int, list[Flow]] = {}
        unmatched = [flow]
        for place, part in enumerate(body):
            if part.kind == "case":
                label = self._evaluator.results(part.head, flow)[0][1]
                test = combined("==", subject, label)
                entering[place] = flow.branches(test)[0]
                unmatched = [g for f in unmatched for g in f.branches(test)[1]]
        flows: list[Flow] = []
        for place, part in enumerate(body):
            if part.kind == "default":
                entering[place], unmatched = unmatched, []
            flows = self._run(part, flows + entering.get(place, []))
        return _after_break(flows + unmatched)

    def _loop(self, loop: Statement, flow: Flow) -> list[Flow]:
        """A loop runs once or not at all, and what it assigns is unknown."""
        head = Statement(
            "block", (), tuple(Statement("plain", p) for p in code.split(loop.head, ";"))
        )
        once = Statement("block", (), (head, *loop.parts))
        before, count = dict(flow.locals), len(flow.steps)
        for trial in self._run_once(once, flow):
            for name, term in trial.locals:
                if before.get(name) != term:
                    flow = flow.with_local(name, None)
            for step in trial.steps[count:]:
                unknown = step._replace(term=None)
                if step.do in (Do.SET, Do.INPUT, Do.UNPUT) and unknown not in flow.steps[count:]:
                    flow = flow.then(unknown)
        leaving = [f for f in self._run_once(once, flow) if f.jump not in ("", "break")]
        return [*leaving, flow]

    def _call(self, name: str, terms: list[Term], flow: Flow) -> Results | None:
        """Follow a call, if the file defines the function and it may matter."""
        function = self.definitions.functions.get(name)
        if not function or name in self._calls or len(self._calls) == _MOST_CALLS:
            return None
        if name not in self._bodies:
            items = self.definitions.expanded(function.body, self._kept)
            matters = any(
                word in STEERING or word in self._tokens or word in self.definitions.variables
                for word in code.words(items)
            )
            self._bodies[name] = block(items), matters
        body, matters = self._bodies[name]
        if not (matters or self._in_return or any(map(_is_token, terms))):
            self._unfollowed.add(name)
            return None
        given = tuple(zip(function.parameters or (), terms, strict=False))
        self._calls.append(name)
        outer, self._in_return = self._in_return, False
        flows = self._run_once(body, Flow(flow.steps, given))
        self._in_return = outer
        self._calls.pop()
        return list(dict.fromkeys((Flow(f.steps, flow.locals), f.result) for f in flows))

    def _run_once(self, statement: Statement, flow: Flow) -> list[Flow]:
        """Run a statement, or recall how it ended when entered alike. That counts as much work."""
        key = (statement, flow, self._in_return, *self._calls)
        if key in self._outcomes:
            flows, work = self._outcomes[key]
            if work <= min(_WORK_PER_ACTION - self._spent, self._left):
                self._spend(work)
                return flows
        spent = self._spent
        flows = self._run(statement, [flow])
        self._outcomes[key] = flows, self._spent - spent
        return flows


def _is_token(term: Term) -> bool:
    if isinstance(term, tuple):
        return term[0] in ("token", "at")
    return term is not None and ord(" ") < term < 127


def _declared(items: Items) -> list[tuple[str, Items]]:
    """The variables that a statement declares, each with its assignment."""
    first = code.split(code.split(items, ",")[0], "=")[0]
    plain = all(code.is_name(item) or item in ("*", "&", "::") for item in first)
    if len(first) < 2 or not plain or first[0] in ("BEGIN", "*") or first[-2] == "::":
        return []
    found = []
    for part in code.split(items, ","):
        if target := code.split(part, "=")[0]:
            found.append((str(target[-1]), part[len(target) - 1 :]))
    return found


def _after_break(flows: list[Flow]) -> list[Flow]:
    return [flow._replace(jump="") if flow.jump == "break" else flow for flow in flows]


def _finished(flow: Flow) -> Path:
    if flow.jump in ("return", "end"):
        return (*flow.steps, Step(Do.RETURN, flow.result if flow.jump == "return" else 0))
    return flow.steps
