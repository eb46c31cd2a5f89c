"""Where a keyword, token or rule is used."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from grammardb.errors import near
from grammardb.queries.scope import Scope
from grammardb.storage.graph.engine import Engine, Row, Statement, statement
from grammardb.utils.digraph import breadth_first, path_to
from grammardb.utils.paths import beside


@dataclass(frozen=True)
class Use:
    """A use of a symbol in one line of one alternative.

    Attributes:
        grammar: The grammar's name.
        version: The version number.
        rule: The rule or token that contains the use.
        file, line: Where the use is.
        alternative: The alternative's text.
        marks: The (start, end) offsets of the symbol in `alternative`.
        symbol: The symbol's name.
        kind: `keyword`, `token` or `rule`.
        inferred: Whether the spelling was guessed from the name of an undefined token.
        versions: The consecutive searched versions that have this same use.
        path: If requested, a shortest path from a start rule to `rule`; empty if none exists.
        example: If requested, a shortest sentence with the use; None if none exists, or if the use
            has a `context`.
        context: None where a rule consumes the symbol. Else `lookahead`, `exception` (the `B` of
            `A - B` or of `~B`), or `token` for a part of the token `rule`.
    """

    grammar: str
    version: int
    rule: str
    file: str
    line: int
    alternative: str
    marks: tuple[tuple[int, int], ...]
    symbol: str
    kind: str
    inferred: bool
    versions: tuple[int, ...]
    path: tuple[str, ...] = ()
    example: str | None = None
    context: str | None = None


@dataclass(frozen=True)
class Hints:
    """Why a word may have no uses in some grammars.

    Attributes:
        near_words: Up to five of their keywords and names that are spelled like it.
        inferred: The names of those whose spellings were guessed from their tokens' names.
    """

    near_words: tuple[str, ...]
    inferred: tuple[str, ...]


def find(engine: Engine, root: Path, word: str, scope: Scope, listings: bool) -> list[Use]:
    filters = {"grammars": scope.pattern, "all_versions": scope.older, "listings": listings}
    rows = engine.read(statement("uses", word=word.casefold(), **filters))
    rows += engine.read(statement("mentions", word=word.casefold(), **filters))
    rows = list(filter(scope.holds, rows))
    if not rows and len(word) > 2 and word[0] == word[-1] in "'\"":
        return find(engine, root, word[1:-1], scope, listings)
    uses = (
        use
        for row in _meant(rows, word)
        for use in (_uses if "rule" in row else _mentions)(row, root)
    )
    found = sorted(
        uses,
        key=lambda u: (u.grammar.casefold(), u.version, u.file, u.line, u.alternative, u.marks),
    )
    parents = {(row["grammar"], row["version"]): row["parent"] for row in rows}
    return _with_runs(found, parents) if scope.older else found


def with_paths(engine: Engine, uses: list[Use]) -> list[Use]:
    traced = []
    for (grammar, version), same in groupby(uses, lambda use: (use.grammar, use.version)):
        rows = engine.read(statement("paths", grammar=grammar, version=version))
        via = {row["rule"]: row["via"] for row in rows}
        own = list(same)
        indirect = {}
        if any(use.rule not in via for use in own):
            starts = sorted(rule for rule, user in via.items() if user is None)
            indirect = breadth_first(_references(engine, grammar, version), starts)
        for use in own:
            tree = via if use.rule in via else indirect
            traced.append(
                replace(use, path=tuple(path_to(use.rule, tree))) if use.rule in tree else use
            )
    return traced


def _references(engine: Engine, grammar: str, version: int) -> dict[str, list[str]]:
    """What each rule and token names, whether by an edge or in a mention."""
    named = defaultdict(list)
    rows = engine.read(statement("references", grammar=grammar, version=version))
    for row in sorted(rows, key=lambda row: row["symbol"]):
        for user in row["users"]:
            named[user].append(row["symbol"])
    return named


def suggest(engine: Engine, word: str, scope: Scope) -> list[str]:
    """List up to five of the scope's keywords and names that are spelled like a word."""

    def like(queries: list[Statement], limit: int | None = 5) -> list[str]:
        words = {row["word"] for query in queries for row in engine.read(query)}
        others = (other for other in sorted(words) if other.casefold() != word.casefold())
        return near(word, others, limit or len(words) + 1)

    if scope.versions is not None:
        keys = [(grammar, n) for grammar, numbers in scope.versions.items() for n in numbers]
        return like([statement("version_words", grammar=g, version=n) for g, n in keys])
    anywhere = [statement("words", word=word.casefold())]
    if scope.older:
        return like(anywhere)
    candidates = [candidate.casefold() for candidate in like(anywhere, limit=None)]
    return like([statement("latest_words", words=candidates)])


def guessed(engine: Engine, scope: Scope) -> list[str]:
    """The grammars in a scope whose spellings were guessed from their tokens' names."""
    rows = engine.read(statement("guessed", all_versions=scope.older))
    return sorted({row["grammar"] for row in rows if scope.holds(row)}, key=str.casefold)


def _with_runs(uses: list[Use], parents: dict[tuple[str, int], int | None]) -> list[Use]:
    """A use goes on from a version's parent if rule and alternative are the same, on any line."""
    runs: dict[tuple[object, ...], list[int]] = {}
    own_runs = []
    for use in uses:
        same = (use.grammar, use.rule, use.alternative, use.marks, use.context)
        run = runs.get((same, use.version)) or runs.get(
            (same, parents[use.grammar, use.version]), []
        )
        if use.version not in run[-1:]:
            run.append(use.version)
        own_runs.append(runs.setdefault((same, use.version), run))
    return [replace(use, versions=tuple(run)) for use, run in zip(uses, own_runs, strict=True)]


def _meant(rows: list[Row], word: str) -> Iterator[Row]:
    """A name in another case counts only in a grammar where nothing matches better."""

    def matches_well(row: Row) -> bool:
        return bool(row["spelled"] or row["symbol"] == word)

    matched = {(row["grammar"], row["version"]) for row in rows if matches_well(row)}
    seen = set()
    for row in sorted(rows, key=lambda row: not row["spelled"]):
        place = (row["rule"], min(map(tuple, row["places"]))) if "rule" in row else row["places"]
        key = (row["grammar"], row["version"], place)
        if key not in seen and (matches_well(row) or key[:2] not in matched):
            seen.add(key)
            yield row


def _uses(row: Row, root: Path) -> Iterator[Use]:
    definition = row["definition"]
    marks = defaultdict(set)
    for line, start, end in row["places"]:
        first = definition.rfind("\n", 0, start) + 1
        marks[line, first].add((start - first, end - first))
    file = beside(root / row["path"], row["file"])
    for (line, first), spans in marks.items():
        alternative = definition[first:].partition("\n")[0]
        yield _use(row, row["rule"], file, line, alternative, spans)


def _mentions(row: Row, root: Path) -> Iterator[Use]:
    for name, places in json.loads(row["places"]).items():
        file = beside(root / row["path"], name)
        for user, line, context, alternative, spans in places:
            yield _use(row, user, file, line, alternative, spans, context)


def _use(
    row: Row,
    rule: str,
    file: str,
    line: int,
    alternative: str,
    spans: Iterable[tuple[int, int]],
    context: str | None = None,
) -> Use:
    return Use(
        grammar=row["grammar"],
        version=row["version"],
        rule=rule,
        file=file,
        line=line,
        alternative=alternative,
        marks=tuple(sorted((start, end) for start, end in spans)),
        symbol=row["symbol"],
        kind="keyword" if row["spelled"] else "token" if row["type"] == "0" else "rule",
        inferred=row["inferred"],
        versions=(row["version"],),
        context=context,
    )


def hints(engine: Engine, word: str, scope: Scope) -> Hints:
    return Hints(tuple(suggest(engine, word, scope)), tuple(guessed(engine, scope)))
