"""The search for sentences that take given rules and alternatives, confirmed by parsing."""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest

from grammardb.dmg.model import DMG
from grammardb.grammar.dialects import Algorithm
from grammardb.sentences.breaking.plans import Planner
from grammardb.sentences.generation.sizes import Plan
from grammardb.sentences.lexing.lexer import Values
from grammardb.sentences.parser import Parser
from grammardb.sentences.peg.spacing import PegSpacer
from grammardb.sentences.tad import TAD
from grammardb.utils.progress import Progress

# A node, and the number of the edge to take there; None if it is enough to visit the node.
Goal = tuple[int, int | None]

_TRIES_OF_A_KIND = 16


def goals_met(tad: TAD) -> set[Goal]:
    """The nodes that a tree visits, and the OR-edges that it takes."""
    met = {(v.node, v.step if isinstance(v.step, int) else None) for v in tad.walk()}
    return met | {(node, None) for node, _ in met}


def suggestions(
    dmg: DMG, parser: Parser, lexemes: Values | None, goals: list[Goal], progress: Progress
) -> dict[Goal, str]:
    """A short text for as many goals as possible, whose first tree from `parser` meets it."""
    planner, wanted = Planner(dmg, (), lexemes), set(goals)
    found: dict[Goal, str] = {}
    tried: set[str] = set()
    for done, goal in enumerate(goals, 1):
        for text in map(_text, _candidates(planner, goal)):
            if text not in tried:
                tried.add(text)
                for parsed in parser.parse(text).tads(1):
                    for met in goals_met(parsed) & wanted:
                        found[met] = min(found.get(met, text), text, key=len)
            if goal in found:
                break
        progress.step("Searching for sentences", done, len(goals))
    return found


def _text(tad: TAD) -> str:
    grammar = tad.dmg.grammar
    if grammar.scannerless and grammar.dialect.algorithm is Algorithm.PEG:
        return tad.dmg.memo(PegSpacer).filled(tad)
    return tad.text


def _candidates(planner: Planner, goal: Goal) -> Iterator[TAD]:
    """The smallest tree that meets a goal, and then others, since a parser may read it otherwise.

    They take turns: the goal in another place, with other parts, among other neighbours, and
    grown at random.
    """
    node, step = goal
    inner: Plan = planner.through(node, step) if step else [node]
    if not (planner.is_used(node) and planner.is_viable(inner)):
        return
    shortest = planner.place(node, inner)
    yield planner.tree(shortest)
    places = list(islice(planner.places(node, inner), _TRIES_OF_A_KIND))
    variants = islice(planner.variants(inner), _TRIES_OF_A_KIND)
    around = islice(planner.variants(shortest[1]), 4 * _TRIES_OF_A_KIND)
    kinds = (
        map(planner.tree, places),
        (planner.tree(planner.place(node, variant)) for variant in variants),
        (planner.tree((shortest[0], variant)) for variant in around),
        (planner.tree(places[n % len(places)], 1 + n // 2) for n in range(_TRIES_OF_A_KIND)),
    )
    yield from filter(None, chain.from_iterable(zip_longest(*kinds)))
