"""The public drawing functions, which choose a view for their arguments."""

from grammardb.dmg.model import DMG
from grammardb.drawing import nodes, rules
from grammardb.drawing.overview import overview
from grammardb.drawing.picture import Picture
from grammardb.errors import GrammarDBError, not_found
from grammardb.sentences.tad import TAD

_VIEWS = ("dmg", "map", "railroad")


def draw(
    dmg: DMG, symbol: str | None = None, *, view: str | None = None, depth: int = 1
) -> Picture:
    """Draw a grammar, or the neighbourhood of one of its symbols.

    Args:
        dmg: The grammar.
        symbol: A rule, token or keyword. By default the whole grammar, or for a railroad diagram
            its start rule.
        view: `dmg` (nodes and numbered edges), `map` (sublanguages and cycles) or `railroad`. The
            default is `dmg`, or `map` for a whole grammar that is large.
        depth: How many levels of rules the `dmg` view of a rule expands.

    Returns:
        The picture.

    Raises:
        NotFoundError: The symbol does not exist, or the view needs a rule and it is not one.
        GrammarDBError: The view is unknown.
    """
    if view not in (None, *_VIEWS):
        raise GrammarDBError(f"the views are {', '.join(_VIEWS)}, and not '{view}'")
    if view == "railroad":
        from grammardb.drawing.railroads import Railroad

        rule = dmg.grammar.rules[dmg.find_rule(symbol) if symbol else dmg.starts[0]]
        return Railroad(dmg, rule.name, rule.body)
    if symbol is None:
        small = nodes.is_small(dmg)
        return nodes.whole(dmg) if view == "dmg" or (small and not view) else overview(dmg)
    if view == "map":
        from grammardb.analysis.extraction import extract

        return overview(extract(dmg, symbol))
    if symbol in dmg.rules:
        return nodes.around_rule(dmg, dmg.rules[symbol], depth)
    leaves = {index for index in dmg.named(symbol) if dmg.nodes[index].rule is None}
    if not leaves:
        raise not_found("rule", symbol, dmg.rules, dmg.grammar.name)
    return nodes.around_leaves(dmg, symbol, leaves)


def draw_tree(tad: TAD) -> Picture:
    """Draw a tree, or only its top levels if it is large.

    Args:
        tad: The tree, which may be incomplete.

    Returns:
        The picture.
    """
    return nodes.tree(tad)


def draw_diff(old: DMG, new: DMG) -> Picture:
    """Draw the rules that changed between two grammars, and the uses they gained and lost.

    Args:
        old: The earlier grammar.
        new: The later grammar.

    Returns:
        The picture.
    """
    return rules.changes(old, new)
