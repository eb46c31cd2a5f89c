"""The versions that a question across grammars is limited to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from grammardb.errors import not_found
from grammardb.storage.catalog.records import Version
from grammardb.storage.graph.deferral import require
from grammardb.storage.graph.engine import Engine, Row, statement


@dataclass(frozen=True)
class Scope:
    """The numbers of the versions to search, by grammar.

    Without `versions` it is every grammar. `older` says whether any but latest versions count.
    """

    versions: dict[str, set[int]] | None
    older: bool

    @property
    def pattern(self) -> str:
        """A regular expression for the names of the grammars."""
        return ".*" if self.versions is None else "|".join(map(re.escape, self.versions))

    def holds(self, row: Row) -> bool:
        return self.versions is None or row["version"] in self.versions.get(row["grammar"], ())


def scope_of(
    engine: Engine, selectors: Iterable[str], all_versions: bool, resolve: Callable[[str], Version]
) -> Scope:
    """The versions that globs and REFs select. Each must select at least one."""
    selectors = list(selectors)
    if selectors in ([], ["*"]):
        if all_versions:
            require(engine)
        return Scope(None, all_versions)
    versions = defaultdict(set)
    for version in (resolve(selector) for selector in selectors if "@" in selector):
        versions[version.grammar].add(version.version)
    globs = [selector for selector in selectors if "@" not in selector]
    matched = set()
    for row in _matching(engine, globs, all_versions):
        matched.add(row["grammar"])
        versions[row["grammar"]].add(row["number"])
    whole = matched if all_versions else set()
    require(engine, lambda grammar, number: grammar in whole or number in versions.get(grammar, ()))
    return Scope(dict(versions), all_versions or len(globs) < len(selectors))


def _matching(engine: Engine, globs: list[str], all_versions: bool) -> Iterator[Row]:
    stored = engine.read(statement("versions", all_versions=all_versions)) if globs else []
    for glob in globs:
        pattern = "".join({"*": ".*", "?": "."}.get(c) or re.escape(c) for c in glob.casefold())
        matching = [row for row in stored if re.fullmatch(pattern, row["grammar"].casefold())]
        if not matching:
            raise not_found("grammar", glob, (row["grammar"] for row in stored))
        yield from matching
