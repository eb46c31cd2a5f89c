"""Format FIRST and FOLLOW sets and LL(1) conflicts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import grammardb
from grammardb_cli.display import terminal

_SET_WIDTH = 36
_TEXT_WIDTH = 44
_LINE_WIDTH = 100
_SIDES_SHOWN = 5
_RULES_SHOWN = 5


def sets_row(sets: "grammardb.RuleSets") -> dict[str, Any]:
    return {
        "rule": sets.rule,
        "nullable": sets.nullable,
        "first": _some(sets.first),
        "follow": _some(sets.follow),
    }


def is_shortened(sets: "grammardb.RuleSets") -> bool:
    return any(_fitting(tokens) < len(tokens) for tokens in (sets.first, sets.follow))


def print_sets(sets: "grammardb.RuleSets") -> None:
    _print_field("rule", [sets.rule])
    _print_field("nullable", ["yes" if sets.nullable else "no"])
    _print_field("first", sets.first)
    _print_field("follow", sets.follow)


def print_conflicts(conflicts: Sequence["grammardb.Conflict"], in_full: bool) -> None:
    """Print a paragraph for each conflict. Unless `in_full`, long lists are shortened."""
    for number, conflict in enumerate(conflicts):
        print("\n" * bool(number) + "\n".join(_paragraph(conflict, in_full)))
    terminal.tell(_summary(conflicts, in_full), "dim")


def _summary(conflicts: Sequence["grammardb.Conflict"], in_full: bool) -> str:
    if not conflicts:
        return "No LL(1) conflicts."
    kinds = Counter("left-recursive" if c.left_recursive else c.kind.upper() for c in conflicts)
    rules = terminal.counted(len({conflict.rule for conflict in conflicts}), "rule")
    counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common())
    hint = "" if in_full else " Name a RULE to see its conflicts in full."
    return f"{terminal.counted(len(conflicts), 'conflict')} in {rules}: {counts}.{hint}"


def _paragraph(conflict: "grammardb.Conflict", in_full: bool) -> Iterator[str]:
    tokens = " ".join(conflict.tokens) if in_full else _some(conflict.tokens)
    kind = f"{'left recursion, ' * conflict.left_recursive}{conflict.kind.upper()}"
    head = f"{conflict.file}:{conflict.line}: {conflict.rule}: {kind} on {tokens or 'ε'}"
    yield terminal.paint(terminal.plain(head), "bold")
    if conflict.text:
        text = conflict.text if in_full else _clipped(conflict.text, 2 * _TEXT_WIDTH)
        yield terminal.plain(f"  in the {conflict.construct} {text}")
    sides = conflict.sides
    if not in_full and len(sides) > _SIDES_SHOWN:
        sides = (*sides[: _SIDES_SHOWN - 2], sides[-1])
    texts = [side.alternative for side in sides]
    texts = [terminal.plain(text if in_full else _clipped(text, _TEXT_WIDTH)) for text in texts]
    width = min(max(map(len, texts)), _TEXT_WIDTH)
    digits = max(len(str(side.line)) for side in sides)
    for side, text in zip(sides, texts, strict=True):
        if side is sides[-1] and (left_out := len(conflict.sides) - len(sides)):
            yield terminal.paint(f"  … {left_out:,} more alternatives", "dim")
        way = terminal.paint(terminal.plain(_way(side, in_full)), "cyan")
        yield f"  {side.line:>{digits}}  {text:<{width}}  {way}"


def _way(side: "grammardb.ConflictSide", in_full: bool) -> str:
    def chain(names: Sequence[str], arrow: str) -> str:
        if not in_full and len(names) > _RULES_SHOWN:
            names = [*names[:2], "…", *names[-2:]]
        return arrow.join(names)

    if side.token is None:
        return "is empty"
    down = chain([*side.way, side.token], " → ")
    if not side.empty:
        return f"begins with {down}"
    return f"is empty in {chain(side.outward[::-1], ' → ')}, before {down}"


def _print_field(name: str, words: Sequence[str]) -> None:
    """Print a name and its words, wrapped between words."""
    indent = len("nullable  ")
    room, lines = (terminal.width() or _LINE_WIDTH) - indent, [""]
    for word in map(terminal.plain, words):
        if lines[-1] and len(lines[-1]) + len(word) > room:
            lines.append("")
        lines[-1] += f"{word} "
    text = ("\n" + " " * indent).join(line.rstrip() for line in lines)
    print(f"{terminal.paint(name, 'dim')}{' ' * (indent - len(name))}{text}".rstrip())


def _fitting(tokens: Sequence[str]) -> int:
    """How many of a set's tokens a table shows."""
    if len(" ".join(tokens[:_SET_WIDTH])) <= _SET_WIDTH + len(" +1 more"):
        return len(tokens)
    width = 0
    for count, token in enumerate(tokens):
        if (width := width + len(token) + 1) > _SET_WIDTH and count:
            return count
    return len(tokens)


def _some(tokens: Sequence[str]) -> str:
    count = _fitting(tokens)
    shown = " ".join(_clipped(token, _SET_WIDTH) for token in tokens[:count])
    return shown if count == len(tokens) else f"{shown} +{len(tokens) - count:,} more"


def _clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
