"""Which tokens are keywords, and which keywords can also stand as an identifier.

A grammar does not say what its identifier is, so this is a judgement from structure and names.
The identifier is the most used symbol that has a name like one and can be a bare identifier token.
Where that is a rule, the keywords that it can also be are not reserved. Nor are the words of a list
whose name says so. What the notation adds to this is in `reserved.py`.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import filterfalse

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.word_matching import WordMatcher
from grammardb.dmg.model import DMG, Kind, Node
from grammardb.dmg.token_names import names_a_selector, names_no_keyword
from grammardb.grammar.constraints import Exclusion
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Ref, constraints_around
from grammardb.utils import digraph
from grammardb.utils.names import split_name

# Also in keywords.cypher. Two characters or more, a letter early on, and no operator's marks.
WORD = re.compile(r"[@#$%.:\\!_-]{0,2}[^\W\d_][\w .?!-]+")

_IDENTIFIER = {"id", "ident", "identifier", "identifiers", "name", "nm", "varname", "word", "label"}
_SAYS_UNRESERVED = re.compile(
    r"non ?reserved|unreserved|soft keyword|contextual|keyword identifier"
)
_SAYS_RESERVED = re.compile(r"reserved( (key ?)?words?)?")
_SAYS_LIST = re.compile(r"keyword|reserved")
_SHARE_OF_A_LIST = 0.75
# Lists that hold this share of the guessed keywords are taken to be complete.
_SHARE_OF_ALL = 0.95
# Words that no language has as keywords, and that nearly every identifier matches in some case.
_PLAIN_NAMES = ("zqxj", "ZQXJ", "Zqxj")


@dataclass
class Keywords:
    """The keywords of a grammar, as node indexes.

    Attributes:
        identifier: The name of the symbol that is taken for the grammar's identifier.
        keywords: The nodes that are keywords.
        unreserved: For each keyword that can be an identifier, the rule that lists it.
        listings: The rules that are lists of keywords.
        called_reserved: For each keyword in a list named like `reserved_word`, that list.
        name_tokens: The tokens, other than keywords, that the identifier can be.
    """

    identifier: str | None = None
    keywords: set[int] = field(default_factory=set)
    unreserved: dict[int, str] = field(default_factory=dict)
    listings: set[int] = field(default_factory=set)
    called_reserved: dict[int, str] = field(default_factory=dict)
    name_tokens: list[int] = field(default_factory=list)


def keywords_of(dmg: DMG) -> Keywords:
    """`find_keywords` in the form that `DMG.memo` takes."""
    return find_keywords(dmg, dmg.memo(Derivation))


def find_keywords(dmg: DMG, derivation: Derivation) -> Keywords:
    """Find a grammar's keywords, its identifier, and the keywords that are not reserved."""
    nodes = dmg.nodes
    units = _unit_targets(dmg, derivation.nullable)
    spelled = ((i, node.spellings) for i, node in enumerate(nodes) if node.spellings)
    words = {i for i, spellings in spelled if any(map(WORD.fullmatch, spellings))}
    names = {i: _words_of(node.name) for i, node in enumerate(nodes) if _has_a_name(node)}
    identifier_like = {i for i, name in names.items() if not _IDENTIFIER.isdisjoint(name.split())}
    lists = {i for i in dmg.rules.values() if _is_list(units[i], words, nodes[i])}
    named_lists = {i for i in lists if _SAYS_LIST.search(names[i])}

    listed = {target for index in named_lists for target in units[index]}
    found = Keywords(keywords=words - _misnamed(dmg, derivation, words, listed))
    # A token that is a choice of a pattern and some words is an identifier all the same.
    found.keywords -= {i for i in identifier_like & found.keywords if _matches_names(dmg, i)}
    tokens = {i for i in identifier_like - found.keywords if nodes[i].kind is Kind.LEXICAL}
    reserving = _reserving_tokens(dmg) - found.keywords
    identifier_like |= reserving
    if not reserving and dmg.grammar.dialect.algorithm is Algorithm.TREE_SITTER:
        last = [token.name for token in dmg.grammar.tokens[-1:]]  # the place of `word`
        reserving = {i for i in tokens if nodes[i].token in last and _matches_names(dmg, i)}
    tokens = reserving or tokens | _spelled_out(dmg, identifier_like, units, tokens)

    unit_users: dict[int, list[int]] = defaultdict(list)
    for index, targets in units.items() if tokens else ():
        for target in targets:
            unit_users[target].append(index)
    candidates = digraph.reachable(unit_users, tokens) & identifier_like
    roots = [i for i in sorted(lists) if _SAYS_UNRESERVED.search(names[i])]
    if candidates:
        with_keywords = digraph.reachable(unit_users, found.keywords)

        def identifier_score(index: int) -> tuple[int, str]:
            users = len({nodes[user].rule for user in derivation.users[index]})
            return users * (2 if index in with_keywords else 1), nodes[index].name

        roots.insert(0, max(candidates, key=identifier_score))
    if roots:
        found.identifier = nodes[roots[0]].name
    for index, user in digraph.breadth_first(units, roots).items():
        if index in found.keywords and user is not None:
            found.unreserved[index] = nodes[user].rule or ""
    for index in sorted(named_lists):
        if _SAYS_RESERVED.fullmatch(names[index]):
            found.called_reserved.update(dict.fromkeys(units[index], nodes[index].name))
    below = digraph.reachable(units, roots[:1]) - found.keywords
    found.name_tokens = sorted(i for i in below if nodes[i].kind is Kind.LEXICAL)
    found.listings = named_lists | (lists & digraph.reachable(units, roots))
    return found


def _misnamed(dmg: DMG, derivation: Derivation, words: set[int], listed: set[int]) -> set[int]:
    """The tokens whose guessed spelling is no keyword, such as NAME, LPAREN or MODE_EXPR."""
    nodes, starts = dmg.nodes, set(dmg.start_rules)
    guessed = {index for index in words if nodes[index].inferred}
    spelled = {word for index in listed for word in nodes[index].spellings}
    unlisted = {index for index in guessed if nodes[index].spellings[0] not in spelled}
    misnamed = {
        index
        for index in guessed - listed
        if names_no_keyword(word := nodes[index].spellings[0])
        or (
            names_a_selector(word)
            and all(nodes[user].rule in starts for user in derivation.users[index])
        )
    }
    doubtful = {index for index in unlisted - misnamed if derivation.users[index]}
    complete = len(guessed & listed) >= _SHARE_OF_ALL * len(guessed & listed | doubtful)
    # One word that is missing from complete lists may be an oversight; a compound rarely is.
    return misnamed | {i for i in doubtful if complete and not nodes[i].spellings[0].isalpha()}


def _reserving_tokens(dmg: DMG) -> set[int]:
    """The tokens for which the notation's tool has reserved words, like tree-sitter's `word`."""
    if dmg.grammar.dialect.algorithm is Algorithm.GENERAL:
        return set()
    names = {
        token.name
        for token in dmg.grammar.tokens
        if any(isinstance(found, Exclusion) for found in constraints_around(token.full_body))
    }
    return {
        index
        for index, node in enumerate(dmg.nodes)
        if node.token in names and _matches_names(dmg, index) is not False
    }


def _spelled_out(
    dmg: DMG, named: set[int], units: dict[int, list[int]], tokens: set[int]
) -> set[int]:
    """The rules among `named` that match names by a pattern of their own, or letter by letter."""
    nodes = dmg.nodes
    rules = [index for index in named if nodes[index].is_rule]
    dialect = dmg.grammar.dialect
    if dmg.grammar.scannerless or not (dialect.has_lexer or dialect.algorithm is Algorithm.LALR):
        return {index for index in rules if _matches_names(dmg, index)}
    return {
        index
        for index in rules
        for target in units[index]
        if nodes[target].kind is Kind.LEXICAL
        and not (tokens and nodes[target].token)
        and _matches_names(dmg, target)
    }


def _matches_names(dmg: DMG, index: int) -> bool | None:
    node = dmg.nodes[index]
    symbol = Ref(node.token or node.name) if node.token or node.is_rule else node.definition
    if symbol is None or node.inferred or node.kind is Kind.TERMINAL:
        return False
    return dmg.memo(WordMatcher).matches_any(symbol, _PLAIN_NAMES)


def _unit_targets(dmg: DMG, nullable: set[int]) -> dict[int, list[int]]:
    """The symbols that each node derives alone in one step, as in a unit production."""
    units = dict(dmg.successors)
    for index, targets in dmg.successors.items():
        if len(targets) > 1 and dmg.nodes[index].kind is Kind.AND:
            needed = [target for target in targets if target not in nullable]
            units[index] = [] if len(needed) > 1 else needed or targets
    return units


def _is_list(units: list[int], words: set[int], node: Node) -> bool:
    keywords = len(words.intersection(units))
    return keywords > 1 and keywords >= _SHARE_OF_A_LIST * len(node.edges)


def _has_a_name(node: Node) -> bool:
    return node.is_rule or node.kind is Kind.LEXICAL


def _words_of(name: str) -> str:
    return " ".join(filterfalse(str.isdecimal, split_name(name))).lower()
