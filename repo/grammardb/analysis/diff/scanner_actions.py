"""What the action of a scanner's rule does, in words."""

from collections.abc import Mapping

from grammardb.grammar.render import quote
from grammardb.grammar.scanning import INITIAL, Do, Path, ScanRule, Step, Term, has

_NAMES = {"text": "yytext", "length": "yyleng", "start": "YY_START", "top": "yy_top_state()"}
_LONGEST = 100
NO_RULE = "no rule"


def action(rule: ScanRule | None, names: Mapping[str, str]) -> str:
    """All that a rule does, with tokens under their new `names`."""
    return _paths(rule.paths, names) if rule else NO_RULE


def brief_action(rule: ScanRule | None, names: Mapping[str, str]) -> str:
    """Like `action`, but a long one has only its outcomes, without conditions and variables."""
    whole = action(rule, names)
    if rule is None or len(whole) <= _LONGEST:
        return whole
    outcomes = (
        tuple(step for step in path if step.do not in (Do.REQUIRE, Do.SET))
        for path in rule.paths
        if not has(path, Do.FAIL)
    )
    fails = [(Step(Do.FAIL),)] * any(has(path, Do.FAIL) for path in rule.paths)
    return _paths((*outcomes, *fails), names)


def _paths(paths: tuple[Path, ...], names: Mapping[str, str]) -> str:
    return " | ".join(dict.fromkeys(_path(path, names) for path in paths))


def _path(path: Path, names: Mapping[str, str]) -> str:
    steps = []
    for do, term, variable in path:
        operand = _term(term, names)
        if do is Do.RETURN and isinstance(term, int) and 0 < term < 256:
            operand = quote(chr(term))
        if do in (Do.POP, Do.MORE, Do.REJECT, Do.FAIL):
            steps += [] if do is Do.FAIL and str(do) in steps else [str(do)]
        else:
            steps.append(f"{variable} = {operand}" if variable else f"{do} {operand}")
    return ", ".join(steps).replace("begin 0", f"begin {INITIAL}") or "skip"


def _term(term: Term, names: Mapping[str, str]) -> str:
    match term:
        case (kind,):
            return _NAMES[kind]
        case ("string", text):
            return quote(text)
        case (kind, name):
            return str(names.get(name, name) if kind == "token" else name)
        case ("at", text, index):
            return f"{_term(text, names)}[{_term(index, names)}]"
        case (kind, left, right):
            return f"({_term(left, names)} {kind} {_term(right, names)})"
    return "?" if term is None else str(term)
