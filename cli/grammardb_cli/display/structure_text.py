"""Recursive groups and sublanguages as text."""

from collections.abc import Iterator, Sequence
from typing import Any

import grammardb
from grammardb_cli.display import table, terminal
from grammardb_cli.display.table import Cell

_MOST_LISTS_NAMED = 3
# A smaller group is explained by its row.
_SMALLEST_EXPLAINED = 8
_DEEPEST_INDENT = 20


def single_cycles(cycles: Sequence["grammardb.Cycle"], left: bool) -> Iterator[str]:
    """A table of elementary cycles."""
    return table.lines([_row(c, left, c.file, c.line) | {"cycle": _arrows(c.path)} for c in cycles])


def groups(cycles: Sequence["grammardb.Cycle"], left: bool) -> Iterator[str]:
    """A table of groups with one line for all lists, then how the large groups come apart."""
    lists = [cycle.hub for cycle in cycles if cycle.only_lists]
    is_folded = len(lists) > 1
    yield from table.lines(
        [
            _row(c, left, c.hub_file, c.hub_line) | {"cycle through the hub": _arrows(c.hub_path)}
            for c in cycles
            if not (is_folded and c.only_lists)
        ],
        spare="place",
    )
    if is_folded:
        names = ", ".join(lists[:_MOST_LISTS_NAMED]) + (", …" if lists[_MOST_LISTS_NAMED:] else "")
        yield terminal.plain(f"{len(lists):>5} rules that only list: {names}")
    for cycle in cycles:
        if len(cycle.rules) >= _SMALLEST_EXPLAINED:
            yield ""
            yield from map(terminal.plain, _explanation(cycle))


def contents(
    parts: Sequence["grammardb.Sublanguage"], limit: int
) -> tuple[Iterator[str], list[str]]:
    """A table of contents with the `limit` largest parts, and notes on how to read it."""
    listed = [part for part in parts if not part.wrapper]
    rows = []
    for part in listed:
        rows.append(_heading(part, part.level))
        rows += [_heading(section, part.level + 1 + section.level) for section in part.sections]
    if not listed:
        listed, rows = list(parts), list(map(sublanguage, parts))
    kept = sorted(sorted(range(len(rows)), key=lambda index: -rows[index]["own"])[:limit])
    notes = []
    if len(listed) < len(parts):
        notes.append(f"--all adds {len(parts) - len(listed):,} that only list or wrap others")
    if len(kept) < len(rows):
        notes.append(beyond(limit))
    if any(rows[index]["rules"] is None for index in kept):
        notes.append("§ is a section of a recursive group")
    return table.lines([rows[index] for index in kept], spare="place"), notes


def beyond(limit: int) -> str:
    """The note for a table that is cut short."""
    return f"showing the {limit} with the most rules of their own (--limit shows more)"


def sublanguage(part: "grammardb.Sublanguage") -> dict[str, Any]:
    """A sublanguage's row in a table of them all."""
    return _heading(part, part.depth)


def _heading(part: "grammardb.Sublanguage | grammardb.Section", indent: int) -> dict[str, Any]:
    if isinstance(part, grammardb.Section):
        name, size, place = f"§ {part.name}", None, f"{part.file}:{part.line}"
    else:
        name, size, place = part.name, part.size, f"{part.name_file}:{part.name_line}"
    more = len(part.own_keywords) - len(part.typical_keywords)
    return {
        "name": "  " * min(indent, _DEEPEST_INDENT) + name,
        "rules": size,
        "own": part.own,
        "place": Cell(place, "dim"),
        "own keywords": " ".join(part.typical_keywords) + (f" +{more}" if more else ""),
    }


def _row(cycle: "grammardb.Cycle", left: bool, file: str, line: int) -> dict[str, Any]:
    return {
        "rules": len(cycle.rules),
        **({"kind": cycle.kind} if left else {"self-embedding": cycle.self_embedding}),
        "place": Cell(f"{file}:{line}", "dim"),
    }


def _explanation(cycle: "grammardb.Cycle") -> Iterator[str]:
    yield f"{cycle.hub} is the hub of {len(cycle.rules):,} rules."
    for index, cut in enumerate(cycle.cuts):
        rest = f"the largest group has {terminal.counted(cut.largest, 'rule')}"
        rest = rest if cut.largest else "no recursion is left"
        yield f"  {'Then without' if index else 'Without'} {cut.rule}, {rest}."
    if cycle.ties:
        *others, last = (f"{part[0]} ({len(part):,})" for part in cycle.parts)
        yield f"  The parts around {', '.join(others)} and {last} are tied by:"
        yield from (f"    {_arrows(tie)}" for tie in cycle.ties)


def _arrows(names: Sequence[str]) -> str:
    return " → ".join(names)
