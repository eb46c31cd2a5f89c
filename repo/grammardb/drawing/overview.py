"""The map of a grammar: its main sublanguages, and the sections of its large cycles."""

from collections.abc import Callable

from grammardb.analysis.hubs import rule_groups
from grammardb.analysis.sublanguages import Sublanguage, sublanguages
from grammardb.dmg.model import DMG
from grammardb.drawing import figure
from grammardb.drawing.figure import Arrow, Box, Figure

_MOST_PARTS = 24
_WEIGHT_OF_A_CYCLE = 8
# A grammar with this many parts of some weight is drawn without the lighter ones.
_ENOUGH_PARTS = 6
_LEAST_WEIGHT = 3
_MOST_SECTIONS = 12
_SECTION_LEVELS = 2
_SECTION = figure.PLAIN._replace(fill=figure.CYCLE.fill)


def overview(dmg: DMG, link: Callable[[str], str] = lambda rule: "") -> Figure:
    """Draw the main sublanguages and which contain which, without transitive arrows."""
    every = sublanguages(dmg, trivial=True)
    starts = set(dmg.start_rules)
    group_sizes = {name: len(group) for group in dmg.memo(rule_groups) for name in group}
    main = _main_parts(every, starts, group_sizes)
    # A section is larger than those within it, so none is drawn without its owner.
    sections = [s for part in main for s in part.sections if s.level < _SECTION_LEVELS]
    sections.sort(key=lambda section: -section.own)
    del sections[_MOST_SECTIONS:]
    parts = {part.name: part for part in main}
    below = {name: parts.keys() & set(part.rules) - {name} for name, part in parts.items()}
    drawn = Figure(
        f"{len(parts)} of {len(every):,} sublanguages, each pointing to those that it "
        "contains. Octagons are cycles, named by their hubs.",
        sideways=True,
    )
    for name, part in parts.items():
        size = "1 rule" if part.size == 1 else f"{part.size:,} rules"
        if group_sizes.get(name, 0) > 1:
            size += f", {group_sizes[name]:,} in a cycle"
        elif 1 < part.own < part.size:
            size += f", {part.own:,} its own"
        style = figure.CYCLE if part.recursive else figure.PLAIN
        is_start = not starts.isdisjoint(part.entry)
        drawn.boxes[name] = Box((name, size), style, is_start, link=link(name))
        direct = below[name].difference(*(below[lower] for lower in below[name]))
        drawn.arrows += [Arrow(name, lower) for lower in sorted(direct)]
    if sections:
        drawn.caption += " Dashed boxes are sections of a cycle."
    for section in sections:
        lines = (section.name, f"{section.own:,} rules of its own")
        drawn.boxes[section.name] = Box(lines, _SECTION, dashed=True, link=link(section.name))
        drawn.arrows.append(Arrow(section.within, section.name, dashed=True))
    return drawn


def _main_parts(
    every: list[Sublanguage], starts: set[str], group_sizes: dict[str, int]
) -> list[Sublanguage]:
    inner = {part.within: part.own for part in reversed(every)}

    def weight(part: Sublanguage) -> int:
        """Rank a part by its own rules, less those of the largest part inside it."""
        bonus = _WEIGHT_OF_A_CYCLE if group_sizes.get(part.name, 0) > 1 else 0
        return part.own - inner.get(part.entry, 0) + bonus

    ranked = sorted(every, key=lambda part: (-weight(part), -part.size))
    roots = [part for part in ranked if not starts.isdisjoint(part.entry)]
    others = [part for part in ranked if starts.isdisjoint(part.entry) and not part.wrapper]
    heavy = sum(weight(part) >= _LEAST_WEIGHT for part in others)
    # Half the room is kept for other parts, however many start rules there are.
    others = others[: max(heavy, _ENOUGH_PARTS)]
    return [*roots[: max(_MOST_PARTS // 2, _MOST_PARTS - len(others))], *others][:_MOST_PARTS]
