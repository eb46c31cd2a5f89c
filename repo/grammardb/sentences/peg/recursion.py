"""Left recursion as pegen has it: one rule that all the cycles go through leads them."""

from collections.abc import Container

from grammardb.analysis.left_calls import find_leader
from grammardb.grammar.expressions import Literal
from grammardb.sentences.lexing.lexer import is_end
from grammardb.sentences.peg.program import Op, Program
from grammardb.utils import digraph


def mark_leaders(program: Program) -> bool:
    """Set the `cycle` of each leader. False if a recursion has none, which no tool accepts."""
    routines, calls = program.routines, _first_calls(program)
    for component in digraph.strongly_connected_components(calls):
        if len(component) == 1 and component[0] not in calls[component[0]]:
            continue
        named = sorted((routines[index].name, index) for index in component if routines[index].name)
        leader = find_leader([index for _, index in named], component, calls)
        if leader is None:
            return False
        routines[leader].cycle = tuple(component)
    return True


def _first_calls(program: Program) -> dict[int, list[int]]:
    """What each routine may call before it has consumed anything."""
    calls: dict[int, list[int]] = {}
    callers: dict[int, set[int]] = {}
    nullable: set[int] = set()
    pending = list(range(len(program.routines)))
    while pending:
        index = pending.pop()
        calls[index], returns = _beginning(program, index, nullable)
        for callee in calls[index]:
            callers.setdefault(callee, set()).add(index)
        if returns and index not in nullable:
            nullable.add(index)
            pending += callers.get(index, ())
    return calls


def _beginning(program: Program, index: int, nullable: Container[int]) -> tuple[list[int], bool]:
    """Follow a routine as far as it gets without consuming: its calls, and whether it returns."""
    code, calls = program.routines[index].code, []
    reached = {0}
    for address, (op, argument) in enumerate(code):  # every jump leads forwards
        if address not in reached:
            continue
        goes_on = op not in (Op.COMMIT, Op.REWIND, Op.REFUSE, Op.PROGRESS, Op.FAIL, Op.ABORT)
        if op is Op.CALL:
            calls.append(argument)
            goes_on = argument in nullable
        elif op is Op.MATCH:
            node = program.terminals[argument]
            goes_on = is_end(node) or node.definition == Literal("")
        elif op in (Op.CHOICE, Op.QUIET, Op.COMMIT):
            reached.add(argument)
            if op is Op.CHOICE and code[argument - 1][0] is Op.REWIND:
                reached.add(code[argument - 1][1])
        if goes_on:
            reached.add(address + 1)
    return calls, len(code) - 1 in reached
