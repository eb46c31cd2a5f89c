"""The keywords of a grammar, and of several side by side."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from grammardb.errors import not_found
from grammardb.queries.version_graph import VersionGraph
from grammardb.storage.graph.engine import Row
from grammardb.utils.arguments import names


@dataclass(frozen=True)
class Keyword:
    """A keyword of a grammar.

    Attributes:
        keyword: Its spelling.
        reserved: Whether it cannot be used as an identifier; None if unknown.
        rules: The number of rules that use it.
        inferred: Whether the spelling was guessed from a token's name.
        reason: How `reserved` was decided.
    """

    keyword: str
    reserved: bool | None
    rules: int
    inferred: bool
    reason: str


@dataclass(frozen=True)
class SharedKeyword:
    """A keyword compared across grammars.

    Attributes:
        keyword: Its spelling.
        grammars: The grammars that have it.
        unreserved: Those that also accept it as an identifier.
        reserved: Those that do not. For the rest it is unknown, or the text is no word.
    """

    keyword: str
    grammars: tuple[str, ...]
    unreserved: tuple[str, ...]
    reserved: tuple[str, ...] = ()


def find(graph: VersionGraph, punctuation: bool) -> list[Keyword]:
    # A spelling is a guess only if it is one for every symbol that has it.
    guesses_first = sorted(graph.rows("keywords"), key=lambda row: not row["inferred"])
    rows = {row["text"]: row for row in guesses_first if row.get("reason") or punctuation}
    return [_keyword(rows[text]) for text in sorted(rows)]


def compare_keywords(
    keywords: Mapping[str, Iterable[Keyword]],
    *,
    common: bool = False,
    only: str | Iterable[str] = (),
    differing: bool = False,
) -> list[SharedKeyword]:
    """Compare the keywords of several grammars, and return them sorted by spelling.

    Args:
        keywords: Each grammar's keywords by its name, as `Repository.keywords_by_ref` gives.
        common: Keep only keywords that all the grammars have.
        only: Keep only keywords that exactly these grammars have.
        differing: Leave out keywords that all the grammars have with the same `reserved`.

    Raises:
        NotFoundError: `only` names a grammar that is not in `keywords`.
    """
    holders: dict[str, dict[str, Keyword]] = {}
    for grammar, words in keywords.items():
        for word in words:
            holders.setdefault(word.keyword, {})[grammar] = word
    wanted = set(keywords if common else names(only))
    if unknown := wanted - keywords.keys():
        raise not_found("grammar", min(unknown), keywords, "those that are compared")
    return [
        SharedKeyword(text, tuple(had), _judging(had, False), _judging(had, True))
        for text, had in sorted(holders.items())
        if not wanted or wanted == had.keys()
        if not differing or len(had) < len(keywords) or len({w.reserved for w in had.values()}) > 1
    ]


def _judging(had: Mapping[str, Keyword], reserved: bool) -> tuple[str, ...]:
    return tuple(grammar for grammar, word in had.items() if word.reserved is reserved)


def _keyword(row: Row) -> Keyword:
    reason = row.get("reason") or "not a word"
    return Keyword(row["text"], row.get("reserved"), row["rules"], row["inferred"], reason)
