"""The questions that a repository's graph answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from grammardb.errors import QueryError, not_found
from grammardb.graph.engine import Statement, statement
from grammardb.repository.stored import Stored

if TYPE_CHECKING:
    from grammardb import (
        Analysis,
        Cycle,
        Finding,
        Keyword,
        Neighbour,
        Stats,
        Sublanguage,
        Twin,
        Use,
    )
    from grammardb.answers.subject import Subject


class Questions(Stored):
    def uses(
        self,
        word: str,
        *,
        grammars: str = "*",
        all_versions: bool = False,
        listings: bool = True,
        paths: bool = False,
        examples: bool = False,
    ) -> list[Use]:
        """Where a keyword, token or rule is used, in the grammars whose names match a glob.

        `listings` are rules that only list keywords, such as `unreserved_keyword`.
        """
        from grammardb.answers import uses

        with self._stores.graph() as engine:
            found = uses.find(engine, self.path, word, grammars, all_versions, listings)
            found = uses.with_ways(engine, found) if paths else found
        if not examples:
            return found
        from grammardb.answers.sentences import with_examples

        return with_examples(found, word, self.dmg, self._stores.progress)

    def near_words(self, word: str) -> list[str]:
        """Stored keywords and names that are spelled much like `word`."""
        from grammardb.answers import uses

        with self._stores.graph() as engine:
            return uses.suggest(engine, word)

    def keywords(self, ref: str, *, punctuation: bool = False) -> list[Keyword]:
        """The words that a grammar's rules use; with `punctuation`, all that they spell."""
        from grammardb.answers import keywords

        with self._subject(ref) as subject:
            return keywords.find(subject, punctuation)

    def cycles(self, ref: str, *, left: bool = False) -> list[Cycle]:
        """The groups of mutually recursive, or left-recursive, rules, the largest first."""
        from grammardb.answers import cycles

        with self._subject(ref) as subject:
            return cycles.groups(subject, left)

    def elementary_cycles(self, ref: str, *, left: bool = False, limit: int = 100) -> list[Cycle]:
        """The shortest cycles that repeat no rule. There may be exponentially many."""
        from grammardb.answers import cycles

        with self._subject(ref) as subject:
            return cycles.elementary(subject, left, limit)

    def sublanguages(self, ref: str, *, trivial: bool = False) -> list[Sublanguage]:
        """`trivial` are the whole grammar, and parts without recursion that own few rules."""
        from grammardb.answers import sublanguages

        with self._subject(ref) as subject:
            return sublanguages.find(subject, trivial)

    def check(self, ref: str) -> list[Finding]:
        """A grammar's defects, the gravest first."""
        from grammardb.answers import findings

        with self._subject(ref) as subject:
            return findings.find(subject)

    def stats(self, *refs: str) -> list[Stats]:
        """The sizes of these versions, or of every latest one."""
        from grammardb.answers import stats
        from grammardb.answers.subject import subject_of

        named = refs or [version.ref for version in self.versions()]
        with self._stores.graph() as engine:
            return [stats.find(subject_of(engine, self.path, ref, self.version)) for ref in named]

    def similar(self, ref: str | None = None, *, nested: bool = False) -> list[Twin]:
        """Sublanguages of the same shape, among all grammars or as those of one.

        `nested` adds the matches that follow from larger ones.
        """
        from grammardb.answers import similar

        if ref is None:
            with self._stores.graph() as engine:
                return similar.twins(engine.read(statement("similar_all")), self.path, nested)
        with self._subject(ref) as subject:
            return similar.twins(subject.rows("similar"), self.path, nested)

    def nearest(self, ref: str) -> list[Neighbour]:
        """The other grammars, the most alike first."""
        from grammardb.answers import similar

        with self._subject(ref) as subject:
            return similar.nearest(subject)

    def cypher(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, timeout: float = 30
    ) -> list[dict[str, Any]]:
        """Run a query that only reads, for at most `timeout` seconds."""
        if not query.strip() or not timeout > 0:
            raise QueryError("a query needs some text, and a time limit above zero")
        with self._stores.graph() as engine:
            return engine.ask(Statement(query, parameters or {}), timeout)

    def analyses(self) -> list[Analysis]:
        """The named analyses that ship, and those in `.grammardb/analyses`."""
        from grammardb.answers import analyses

        return list(analyses.available(self._stores.folder / "analyses").values())

    def analysis(self, name: str) -> Analysis:
        known = {analysis.name: analysis for analysis in self.analyses()}
        if name not in known:
            raise not_found("analysis", name, known)
        return known[name]

    def analyze(
        self,
        name: str,
        ref: str | None = None,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout: float = 30,
    ) -> list[dict[str, Any]]:
        """Run a named analysis. `ref`, or the parameter `grammar`, names its version."""
        analysis, given = self.analysis(name), dict(parameters or {})
        if ref := ref or given.get("grammar"):
            version = self.version(str(ref))
            given = {"version": version.version} | given | {"grammar": version.grammar}
        return self.cypher(analysis.cypher, analysis.arguments(given), timeout=timeout)

    @contextmanager
    def _subject(self, ref: str) -> Iterator[Subject]:
        from grammardb.answers.subject import subject_of

        with self._stores.graph() as engine:
            yield subject_of(engine, self.path, ref, self.version)
