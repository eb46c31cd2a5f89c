"""The picture of a diff, whose boxes are whole rules."""

from grammardb.analysis.diff.changes import diff
from grammardb.dmg.model import DMG
from grammardb.drawing import figure
from grammardb.drawing.figure import Arrow, Box, Figure

_MOST_CHANGES = 40
_MOST_ARROWS = 300
_GREEN, _RED = "#1a7f37", "#cf222e"
_ASPECTS = ("precedence", "order", "role")
_FILLS = {"added": "#c9f2cf", "removed": "#ffd2cf", "changed": "#fff0b3", "renamed": "#cfe9fb"}


def changes(old: DMG, new: DMG) -> Figure:
    """Draw the changed rules, the uses among them, and the uses that they gained and lost."""
    every = diff(old, new)
    rules = [change for change in every if change.kind == "rule"]
    # A rule that is only ranked or ordered anew gets a box that says so.
    edited = {change.name for change in rules if change.change != "reordered"}
    others = [change for change in every if change.kind in _ASPECTS]
    ranked = {c.name: c for c in others if c.name in new.rules and c.name not in edited}
    rules = [change for change in rules if change.name not in ranked] + list(ranked.values())
    renamed = {change.old_name: change.name for change in rules if change.old_name}
    was = {
        renamed.get(name, name): {renamed.get(target, target) for target in targets}
        for name, targets in old.rule_graph.items()
    }
    rules.sort(key=lambda change: not (change.added or change.removed))
    shown = {change.name: change for change in rules[:_MOST_CHANGES]}
    drawn = Figure(
        f"{len(shown)} of {len(rules):,} changed rules. A green arrow is a new use, and a red one "
        "is gone.",
        sideways=True,
    )
    for name, change in shown.items():
        how = f"was {change.old_name}" if change.old_name else change.change
        how = f"{change.kind} {how}" if change.kind in _ASPECTS else how
        style = figure.PLAIN._replace(fill=_FILLS.get(change.change, figure.PLAIN.fill))
        drawn.boxes[name] = Box((name, how), style, dashed=change.change == "removed")
    for name, change in shown.items():
        before, after = was.get(name, set()), set(new.rule_graph.get(name, ()))
        for target in sorted(before | after):
            kept = target in before and target in after
            edited_use = not kept and change.change in ("changed", "renamed")
            if edited_use and len(drawn.boxes) < 3 * _MOST_CHANGES // 2:
                drawn.boxes.setdefault(target, Box((target,), figure.PLAIN))
            if target in (drawn.boxes if edited_use else shown):
                arrow = Arrow(name, target, dashed=target not in after)
                drawn.arrows.append(
                    arrow if kept else arrow._replace(colour=_RED if arrow.dashed else _GREEN)
                )
    if (total := len(drawn.arrows)) > _MOST_ARROWS:
        drawn.arrows.sort(key=lambda arrow: arrow.colour not in (_GREEN, _RED))
        del drawn.arrows[_MOST_ARROWS:]
        drawn.caption += f" Of {total:,} arrows, {_MOST_ARROWS} are shown."
    if tokens := [change for change in others if change.name not in new.rules]:
        aspects = " or ".join(dict.fromkeys(change.kind for change in tokens))
        count = len({change.name for change in tokens})
        lines = ("1 token" if count == 1 else f"{count:,} tokens", f"{aspects} changed")
        drawn.boxes[None] = Box(lines, figure.MORE)
    elif not rules:
        drawn.boxes[None] = Box(("No rule changed",), figure.MORE)
    return drawn
