"""Rules that only list, and keywords that stand for names: both say little about structure."""

import re
from collections.abc import Iterable

from grammardb.analysis.keywords import Keywords
from grammardb.dmg.model import DMG, Kind
from grammardb.grammar.expressions import Expr, Literal, Ref, Repeat, Sequence, alternatives, leaves

# The text or name of a separator. Anything else between two elements is taken for an operator,
# unless the rule calls itself a list.
_SEPARATOR = re.compile(
    r"\A[,;.:|/\\\s]\Z|\A::\Z|comma|semi|dot|period|colon|sep|newline|eol", re.IGNORECASE
)


def list_rules(dmg: DMG) -> set[str]:
    """The rules that are only a repetition, like `xs : x | xs ',' x` or `xs : x (',' x)*`."""
    texts = {node.token: node.name for node in dmg.nodes if node.token}

    def separates(symbol: Expr) -> bool:
        if isinstance(symbol, Ref):
            text = texts.get(symbol.name, symbol.name)
            return symbol.name in dmg.rules or bool(_SEPARATOR.search(text))
        return isinstance(symbol, Literal) and bool(_SEPARATOR.search(symbol.text))

    found = set()
    for name, used in dmg.rule_graph.items():
        body, between = dmg.grammar.rules[dmg.rules[name]].body, None
        if name in used:
            between = _between_recursions(Ref(name), body)
        elif len(used) == 1:
            between = _between_rounds(Ref(used[0]), body)
        if between is not None and (name.lower().endswith("list") or all(map(separates, between))):
            found.add(name)
    return found


def _between_rounds(element: Ref, body: Expr) -> Iterable[Expr] | None:
    """The symbols between the elements of a loop; None if the body is more than that."""
    items = body.items if isinstance(body, Sequence) else (body,)
    repeats = [item for item in items if isinstance(item, Repeat)]
    loops = any(item.most is None and element in leaves(item) for item in repeats)
    return leaves(body) if loops and len(repeats) + items.count(element) == len(items) else None


def _between_recursions(rule: Ref, body: Expr) -> Iterable[Expr] | None:
    """The symbols between the elements of a recursive list; None if the body is more than that.

    A list names itself only at one end of its alternatives, and the others add no symbol.
    """
    ends = {0, -1}
    repeated: set[Expr] = set()
    first: set[Expr] = set()
    for alternative in alternatives(body):
        symbols = list(leaves(alternative))
        if rule in symbols:
            ends = {end for end in ends if symbols[end] == rule and symbols.count(rule) == 1}
        (repeated if rule in symbols else first).update(symbols)
    if not (ends and first <= repeated):
        return None
    return repeated - first if first else ()


def name_edges(dmg: DMG, words: Keywords) -> set[tuple[int, int]]:
    """The edges, as (node, index of edge), that lead to a keyword only to allow it as a name."""
    listings = {dmg.nodes[index].name for index in words.listings}
    name_tokens = set(words.name_tokens)
    found = set()
    for index, targets in dmg.successors.items():
        if words.keywords.isdisjoint(targets):
            continue
        node = dmg.nodes[index]
        is_choice = node.kind is Kind.OR
        alone = is_choice or len(targets) == 1
        beside_a_name = is_choice and not name_tokens.isdisjoint(targets)
        for position, target in enumerate(targets):
            as_name = target in words.unreserved and (
                beside_a_name or (alone and words.unreserved[target] == node.rule)
            )
            if as_name or (node.rule in listings and target in words.keywords):
                found.add((index, position))
    return found
