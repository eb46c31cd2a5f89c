"""The `Repository` class: the public interface to stored grammars.

Each method opens the store that it needs and calls the module that does the work. Those modules
are imported inside the methods, so that a command loads only what it uses.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from grammardb.errors import os_errors
from grammardb.storage import settings
from grammardb.storage.create import create_repository, init_repository, restore_repository
from grammardb.storage.graph.deferral import Selection, every_version, require
from grammardb.storage.graph.engine import Engine, user_statement
from grammardb.storage.stores import Stores
from grammardb.utils import arguments
from grammardb.utils.arguments import names
from grammardb.utils.progress import Progress

if TYPE_CHECKING:
    from grammardb import (
        DMG,
        TAD,
        Analysis,
        Cycle,
        Discrepancy,
        Finding,
        Hints,
        Imported,
        Keyword,
        Label,
        LogEntry,
        Neighbour,
        SavedTree,
        ServerStatus,
        Stats,
        Sublanguage,
        TreeCheck,
        Twin,
        Use,
        Version,
        WordStatus,
    )
    from grammardb.queries.version_graph import VersionGraph

PathLike = str | os.PathLike[str]
T = TypeVar("T")


class Repository:
    """A collection of versioned grammars, stored in a SQL catalog and indexed in a graph.

    A `ref` argument names a version: `NAME` (the latest), `NAME@3` or `NAME@tag`.

    Example:
        with Repository("grammars", create=True) as repository:
            repository.import_paths("calc.y", tag="v1")
            for use in repository.uses("NUMBER", grammars="calc@v1"):
                print(use.rule, use.line)

    Args:
        path: The folder that holds `.grammardb`. The default is `GRAMMARDB_REPO`, or else the
            nearest such folder at or above the current one.
        create: Create the repository with default settings if it does not exist.
        progress: Receives progress reports and messages.

    Raises:
        RepositoryError: There is no repository. Any method also raises it if the catalog or a
            file cannot be read or written.
        NotFoundError: From any method, if a `ref` matches no stored version.
        GraphError: From any method that uses the graph, if its engine cannot be reached.
    """

    @os_errors()
    def __init__(
        self,
        path: PathLike | None = None,
        *,
        create: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """Open a repository. The class's docstring describes the arguments."""
        folder, progress = settings.locate(path), progress or Progress()
        if create and not settings.exists(folder):
            create_repository(Stores(folder, settings.Settings(), progress))
        self._stores = Stores(folder, settings.load(folder), progress)

    @classmethod
    @os_errors()
    def init(
        cls,
        path: PathLike | None = None,
        *,
        neo4j: str | None = None,
        catalog: str | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Create a repository, or open one that already has these settings.

        Args:
            path: Its folder. The default is `GRAMMARDB_REPO`, or else the current folder.
            neo4j: `local` or a Neo4j URI. By default the graph is embedded.
            catalog: A PostgreSQL URL; a catalog already there is shared. The default is SQLite.
            progress: Receives progress reports and messages.

        Returns:
            The open repository.

        Raises:
            RepositoryError: A URL is invalid, or the folder has a repository with other settings.
        """
        folder = settings.locate(path, upward=False)
        return cls._from_stores(init_repository(folder, neo4j, catalog, progress or Progress()))

    @classmethod
    @os_errors()
    def restore(
        cls,
        file: PathLike,
        path: PathLike | None = None,
        *,
        neo4j: str | None = None,
        catalog: str | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Create a repository from a backup, or load the backup into an empty repository.

        Args:
            file: A file written by `backup`.
            path, neo4j, catalog, progress: As for `init`.

        Returns:
            The open repository.

        Raises:
            RepositoryError: The backup is damaged, or the repository already has versions.
        """
        folder, backup = settings.locate(path, upward=False), Path(file).expanduser()
        return cls._from_stores(
            restore_repository(backup, folder, neo4j, catalog, progress or Progress())
        )

    @property
    @os_errors()
    def path(self) -> Path:
        """The folder that holds `.grammardb`."""
        return self._stores.folder.parent

    @os_errors()
    def close(self) -> None:
        """Close the catalog and the graph. A local Neo4j server keeps running."""
        self._stores.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # Adding and reading versions

    @os_errors()
    def import_paths(
        self,
        *paths: PathLike,
        name: str | None = None,
        format: str | None = None,
        starts: str | Iterable[str] = (),
        tag: str | None = None,
        message: str = "",
        git: bool = False,
        jobs: int = 1,
        force: bool = False,
        reread: bool = False,
        lexers: PathLike | Iterable[PathLike] = (),
        url: str | None = None,
        ref: str | None = None,
        tags: str | Iterable[str] | None = None,
        since: str | date | None = None,
        changes_only: bool = False,
    ) -> list[Imported]:
        """Import grammar files, adding a version for each one that is new or has changed.

        Args:
            *paths: Files, or folders to search for grammars.
            name: The grammar to store a single file as. By default it is chosen automatically.
            format: The files' notation. By default it is detected.
            starts: Start rules to use instead of the grammar's own.
            tag: A tag for the imported versions.
            message: A message for the new versions.
            git: Add a version for each commit that changed a file, its lexer or its imports.
            jobs: The number of processes that read files.
            force: Add a version even to an unrelated grammar `name`, or from an older checkout.
            reread: Also add a version for an unchanged file from which today's reader builds
                another DMG than the stored one. Otherwise its result has a `reread` warning.
            lexers: Scanners and keyword tables that tell what the tokens spell. They are stored
                with the version, and replace those that earlier imports were given. `"auto"`
                forgets those and looks for a scanner beside the file; `"none"` reads no lexer.
            url: A git repository to fetch from. `paths` and `lexers` are then files inside it.
            ref: The branch, tag or commit of `url`. By default it is the default branch.
            tags: Globs of git tags, with `url` or `git`. Each matching tag gives a version, in the
                order of releases, and is put on it.
            since: Leave out the commits or tags from before this ISO 8601 date.
            changes_only: Add no version where only actions, comments or layout changed.

        Returns:
            One result per grammar file, or per commit with `git`, or per tag with `tags`. A file
            that cannot be read gives a result with the status `failed`, not an exception.

        Raises:
            RepositoryError: `name` or `tag` is invalid, `name` is given for several grammars or
                belongs to an unrelated one, git has no history of a file, or `url` cannot be read.
            NotFoundError: No tag matches, or the git repository lacks `ref`, a file or a lexer.
        """
        from grammardb.importing.options import Options, moment
        from grammardb.importing.running import run_import

        options = Options(
            name,
            format,
            names(starts),
            tag,
            message,
            jobs,
            force,
            reread,
            arguments.paths(lexers),
            git=git,
            url=url,
            ref=ref,
            tags=names(() if tags is None else tags),
            since=moment(since),
            changes_only=changes_only,
        )
        stores = self._stores
        stores.update_graph()  # report an unreachable graph before anything is stored
        results = run_import(stores.catalog(), self.path, paths, options, stores.progress)
        stores.update_graph(jobs)
        return results

    @os_errors()
    def sync(
        self, file: PathLike | None = None, *, only: str | Iterable[str] = (), jobs: int = 1
    ) -> list[Imported]:
        """Import what is new of each grammar that a `grammardb.toml` lists.

        Args:
            file: The file or its folder. By default it is `grammardb.toml` in the current folder,
                or else beside the repository.
            only: The names of the grammars to import. By default all are.
            jobs: The number of processes that read files.

        Returns:
            For each grammar in turn, its new versions and failures, or else its latest version
            as `unchanged`. Each result names its grammar, and a failure does not stop the rest.

        Raises:
            NotFoundError: There is no such file, or it does not list a name in `only`.
            GrammarError: The file has a mistake. Nothing is imported.
        """
        from grammardb.importing.manifest import find_manifest, read_manifest
        from grammardb.importing.syncing import Syncer, select

        entries = select(read_manifest(find_manifest(file, self.path)), names(only))
        stores = self._stores
        return Syncer(stores.catalog(), stores.folder, self.import_paths, jobs).run(entries)

    @os_errors()
    def extract(
        self,
        ref: str,
        rule: str | None = None,
        *,
        without: str | Iterable[str] = (),
        name: str | None = None,
        force: bool = False,
    ) -> Imported:
        """Store part of a grammar, as `grammardb.extract` computes it, as a separate grammar.

        Args:
            ref: The version to extract from.
            rule: The start rule of the part. By default the grammar's start rules are kept.
            without: Symbols to leave out.
            name: The new grammar's name. The default is derived from the other arguments.
            force: Add the version even if `name` belongs to an unrelated grammar.

        Returns:
            The result of storing the part.

        Raises:
            NotFoundError: A rule or symbol does not exist.
            RepositoryError: `name` is invalid or belongs to an unrelated grammar.
        """
        from grammardb.importing.extracts import store_extract

        version = self.version(ref)
        catalog, whole = self._stores.catalog(), self.dmg(version.ref)
        result = store_extract(catalog, version, whole, rule, names(without), name, force)
        self._stores.update_graph()
        return result

    @os_errors()
    def versions(self, *, all_versions: bool = False) -> list[Version]:
        """Return each grammar's latest version, or with `all_versions` every one, by name."""
        from grammardb.storage.catalog import reading

        with self._stores.reading() as connection:
            return (reading.versions if all_versions else reading.latest)(connection)

    @os_errors()
    def version(self, ref: str) -> Version:
        """Return the version that `ref` names."""
        from grammardb.storage.catalog import reading

        with self._stores.reading() as connection:
            return reading.resolve(connection, ref)

    @os_errors()
    def dmg(self, ref: str) -> DMG:
        """Return the DMG stored for `ref`. Its `grammar` holds the rules as they were written."""
        from grammardb.storage.catalog import reading

        with self._stores.reading() as connection:
            return reading.built(connection, reading.resolve(connection, ref))

    @os_errors()
    def sources(self, ref: str) -> dict[str, bytes]:
        """Return the original bytes of the files of `ref`, by file name, the entry file first."""
        from grammardb.storage.catalog import reading

        with self._stores.reading() as connection:
            return reading.sources(connection, reading.resolve(connection, ref))

    @os_errors()
    def source_paths(self) -> list[Path]:
        """Return the paths of all imported files, followed by the repository's own files."""
        from grammardb.storage import sources

        return sources.source_paths(self._stores)

    @os_errors()
    def write_sources(self, ref: str, destination: PathLike, *, force: bool = False) -> list[Path]:
        """Write a version's original files to disk.

        Args:
            ref: The version.
            destination: A folder for all its files, or a file name for the entry file alone.
            force: Also overwrite a grammar's source file, or a file that was never imported.

        Returns:
            The paths written.

        Raises:
            GrammarDBError: A file cannot be written, or overwriting it needs `force`.
        """
        from grammardb.storage import sources

        return sources.write_sources(self._stores, ref, Path(destination).expanduser(), force)

    # History

    @os_errors()
    def log(
        self, ref: str, *, symbol: str | None = None, limit: int | None = None, jobs: int = 1
    ) -> list[LogEntry]:
        """List a grammar's versions with a summary of what each one changed.

        Args:
            ref: The newest version to list.
            symbol: List only versions that changed this rule, token or keyword, or its uses.
            limit: The maximum number of entries.
            jobs: The number of processes that compare versions.

        Returns:
            The entries, newest first.

        Raises:
            NotFoundError: None of the versions has `symbol`.
        """
        from grammardb.queries import history
        from grammardb.queries.steps import Steps

        steps = Steps(self._stores.reading, ref, jobs, self._stores.progress)
        return history.entries(steps, symbol, limit)

    @os_errors()
    def tag(self, ref: str, tag: str) -> Version:
        """Tag a version, moving the tag from any other version of the same grammar.

        Args:
            ref: The version.
            tag: The tag, which `NAME@tag` then refers to.

        Returns:
            The version with its new tags.

        Raises:
            RepositoryError: `tag` is a number or is not a valid name.
        """
        from grammardb.importing.naming import check_tag
        from grammardb.storage.catalog import editing

        check_tag(tag)
        tagged = editing.tag(self._stores.catalog(), ref, tag)
        self._stores.update_graph()
        return tagged

    @os_errors()
    def untag(self, ref: str, tag: str) -> None:
        """Remove `tag` from whichever version of the grammar `ref` has it.

        Raises:
            NotFoundError: No version of the grammar has the tag.
        """
        from grammardb.storage.catalog import editing

        editing.untag(self._stores.catalog(), ref, tag)
        self._stores.update_graph()

    @os_errors()
    def remove(self, ref: str, *, with_trees: bool = False) -> list[Version]:
        """Remove one version or a whole grammar. Version numbers are never reused.

        Args:
            ref: `NAME@3` or `NAME@tag` for one version, or `NAME` for all of them.
            with_trees: Also remove the trees saved with those versions.

        Returns:
            The removed versions, oldest first.

        Raises:
            RepositoryError: A version has saved trees and `with_trees` is false.
        """
        from grammardb.storage.catalog import editing

        removed = editing.remove(self._stores.catalog(), ref, with_trees)
        self._stores.update_graph()
        return removed

    # Queries

    @os_errors()
    def uses(
        self,
        word: str,
        *,
        grammars: str | Iterable[str] = "*",
        all_versions: bool = False,
        listings: bool = True,
        paths: bool = False,
        examples: bool = False,
    ) -> list[Use]:
        """Find the alternatives that use a keyword, token or rule.

        Args:
            word: A keyword's spelling, or the name of a token or rule.
            grammars: Globs or refs that select the grammars to search.
            all_versions: Search every version of them, not only the latest.
            listings: Include rules that only list keywords, such as `unreserved_keyword`.
            paths: Give each use a shortest `path` from a start rule.
            examples: Give each use a shortest `example` sentence.

        Returns:
            The uses, sorted by grammar, version, file and line.

        Raises:
            NotFoundError: An item of `grammars` matches nothing.
        """
        from grammardb.queries import uses
        from grammardb.queries.scope import scope_of

        selectors = names(grammars)

        def query(engine: Engine) -> list[Use]:
            scope = scope_of(engine, selectors, all_versions, self.version)
            found = uses.find(engine, self.path, word, scope, listings)
            return uses.with_paths(engine, found) if paths else found

        found = self._stores.read_consistently(query)
        if not examples:
            return found
        from grammardb.queries.sentences import with_examples

        return with_examples(found, word, self.dmg, self._stores.progress)

    @os_errors()
    def near_words(self, word: str) -> list[str]:
        """Return up to five stored keywords and names that are spelled like `word`."""
        return list(self.hints(word, all_versions=True).near_words)

    @os_errors()
    def hints(
        self, word: str, *, grammars: str | Iterable[str] = "*", all_versions: bool = False
    ) -> Hints:
        """Look for reasons why `uses` finds nothing with the same arguments.

        Raises:
            NotFoundError: An item of `grammars` matches nothing.
        """
        from grammardb.queries import uses
        from grammardb.queries.scope import scope_of

        selectors = names(grammars)

        def query(engine: Engine) -> Hints:
            return uses.hints(engine, word, scope_of(engine, selectors, all_versions, self.version))

        return self._stores.read_consistently(query)

    @os_errors()
    def keywords(self, ref: str, *, punctuation: bool = False) -> list[Keyword]:
        """Return the keywords of `ref`, sorted; with `punctuation`, its other literals too."""
        from grammardb.queries import keywords

        return self._query_version(ref, lambda graph: keywords.find(graph, punctuation))

    @os_errors()
    def keywords_by_ref(self, *refs: str, punctuation: bool = False) -> dict[str, list[Keyword]]:
        """Return the `keywords` of each ref, all from one state of the graph, which opens once."""
        from grammardb.queries import keywords

        return self._stores.read_consistently(
            lambda engine: {
                ref: keywords.find(self._version_graph(engine, ref), punctuation) for ref in refs
            }
        )

    @os_errors()
    def word_status(self, words: str | Iterable[str], *refs: str) -> list[WordStatus]:
        """Tell whether words are absent, keywords or reserved, and since which version.

        Args:
            words: A word or several, in any case.
            *refs: The versions to answer for. The default is every grammar's latest.

        Returns:
            For each word in turn, one row for each version.
        """
        from grammardb.queries import word_status

        asked = names(words)
        return self._stores.read_consistently(
            lambda engine: word_status.find(engine, asked, refs, self._version_graph)
        )

    @os_errors()
    def cycles(self, ref: str, *, left: bool = False) -> list[Cycle]:
        """Find the groups of mutually recursive rules.

        Args:
            ref: The version.
            left: Consider only left recursion.

        Returns:
            The groups, largest first, each with its hub, its cuts and a shortest cycle.
        """
        from grammardb.queries import cycles

        return self._query_version(ref, lambda graph: cycles.groups(graph, left))

    @os_errors()
    def elementary_cycles(self, ref: str, *, left: bool = False, limit: int = 100) -> list[Cycle]:
        """Find the cycles that visit no rule twice.

        Args:
            ref: The version.
            left: Consider only left recursion.
            limit: The maximum number of cycles; there can be exponentially many.

        Returns:
            The cycles, shortest first.
        """
        from grammardb.queries import cycles

        return self._query_version(ref, lambda graph: cycles.elementary(graph, left, limit))

    @os_errors()
    def sublanguages(self, ref: str, *, trivial: bool = False) -> list[Sublanguage]:
        """List a grammar's sublanguages.

        Args:
            ref: The version.
            trivial: Include the whole grammar, and non-recursive parts of fewer than five rules.

        Returns:
            Each rule, or group of mutually recursive rules, with all the rules it reaches.
        """
        from grammardb.queries import sublanguages

        return self._query_version(ref, lambda graph: sublanguages.find(graph, trivial))

    @os_errors()
    def check(self, ref: str) -> list[Finding]:
        """Return the lint findings of `ref`, such as undefined symbols, most severe first."""
        from grammardb.queries import findings

        return self._query_version(ref, findings.find)

    @os_errors()
    def stats(self, *refs: str) -> list[Stats]:
        """Return size statistics for each of `refs`, or by default for every latest version."""
        from grammardb.queries import stats

        wanted = refs or [version.ref for version in self.versions()]
        return self._stores.read_consistently(
            lambda engine: [stats.find(self._version_graph(engine, ref)) for ref in wanted]
        )

    @os_errors()
    def similar(self, ref: str | None = None, *, nested: bool = False) -> list[Twin]:
        """Find sublanguages that have the same structure.

        Args:
            ref: Report only the matches of this version. By default all grammars are compared.
            nested: Include matches that are implied by larger ones.

        Returns:
            The matching rules, grouped by `shape`, largest first.
        """
        from grammardb.queries import similar

        if ref is None:
            rows = self._stores.read_consistently(similar.all_matches)
        else:
            rows = self._query_version(ref, similar.matches)
        return similar.twins(rows, self.path, nested)

    @os_errors()
    def nearest(self, ref: str) -> list[Neighbour]:
        """Return the other grammars ranked by similarity to `ref`, most similar first."""
        from grammardb.queries import similar

        return self._query_version(ref, similar.nearest)

    @os_errors()
    def cypher(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, timeout: float = 30
    ) -> list[dict[str, Any]]:
        """Run a read-only Cypher query.

        Example:
            repository.cypher("MATCH (g:Grammar {name: $name}) RETURN g", {"name": "calc"})

        Args:
            query: The Cypher text.
            parameters: Values for its `$name` parameters.
            timeout: The time limit in seconds.

        Returns:
            One dictionary per row, keyed by column name.

        Raises:
            QueryError: The query is invalid, tries to write, or exceeds the time limit.
        """
        return self._run_cypher(query, parameters or {}, timeout, every_version)

    @os_errors()
    def analyses(self) -> list[Analysis]:
        """Return the built-in analyses and those in `.grammardb/analyses`, sorted by name."""
        from grammardb.queries import analyses

        return list(analyses.available(self._stores.folder / "analyses").values())

    @os_errors()
    def analysis(self, name: str) -> Analysis:
        """Return the analysis called `name`.

        Raises:
            NotFoundError: There is no such analysis.
        """
        from grammardb.queries import analyses

        return analyses.named(self._stores.folder / "analyses", name)

    @os_errors()
    def analyze(
        self,
        name: str,
        ref: str | None = None,
        parameters: Mapping[str, Any] | None = None,
        *,
        timeout: float = 30,
    ) -> list[dict[str, Any]]:
        """Run a named analysis.

        Args:
            name: One of `analyses()`.
            ref: The version to analyse. It may also be given as the parameter `grammar`.
            parameters: Values for the analysis's parameters.
            timeout: The time limit in seconds.

        Returns:
            One dictionary per row, keyed by column name.

        Raises:
            NotFoundError: The analysis or one of the parameters does not exist.
            QueryError: A required `ref` or parameter is missing, or the query fails.
        """
        from grammardb.queries import analyses

        analysis = self.analysis(name)
        given = analyses.with_version(parameters or {}, ref, self.version)
        reads = analyses.versions_read(analysis, given)
        return self._run_cypher(analysis.cypher, analysis.arguments(given), timeout, reads)

    # Saved trees and labels

    @os_errors()
    def save_tree(self, ref: str, name: str, tad: TAD, *, replace: bool = False) -> SavedTree:
        """Save a tree of accepted decisions (TAD), complete or not.

        Args:
            ref: The version that the tree was built on.
            name: A name that is unique in the repository.
            tad: The tree.
            replace: Overwrite a saved tree of the same name.

        Returns:
            The stored record.

        Raises:
            RepositoryError: `name` is invalid or taken, or the tree was not built on `ref`.
        """
        from grammardb.importing.naming import check_name
        from grammardb.storage.catalog import reading, trees

        check_name(name, "tree")
        with self._stores.catalog().writing() as connection:
            return trees.save(connection, reading.resolve(connection, ref), name, tad, replace)

    @os_errors()
    def saved_trees(self, grammar: str | None = None) -> list[SavedTree]:
        """Return all saved trees, or those of one `grammar` (`NAME`) or version (`NAME@3`)."""
        from grammardb.storage.catalog import trees

        with self._stores.reading() as connection:
            return trees.selected(connection, grammar)

    @os_errors()
    def saved_tree(self, name: str) -> SavedTree:
        """Return the stored record of the tree called `name`.

        Raises:
            NotFoundError: There is no such tree.
        """
        from grammardb.storage.catalog import trees

        with self._stores.reading() as connection:
            return trees.named(connection, name)

    @os_errors()
    def tree(self, name: str) -> TAD:
        """Return the saved tree called `name` as a `TAD` on the DMG of its version.

        Raises:
            NotFoundError: There is no such tree.
        """
        from grammardb.sentences.tad import TAD

        saved = self.saved_tree(name)
        return TAD(self.dmg(f"{saved.grammar}@{saved.version}"), saved.start, saved.steps)

    @os_errors()
    def remove_tree(self, name: str) -> None:
        """Remove the saved tree called `name`.

        Raises:
            NotFoundError: There is no such tree.
        """
        from grammardb.storage.catalog import trees

        with self._stores.catalog().writing() as connection:
            trees.remove(connection, name)

    @os_errors()
    def check_trees(self, ref: str) -> list[TreeCheck]:
        """Return whether `ref` accepts the sentence of each complete tree saved for its grammar."""
        from grammardb.queries.sentences import check_trees

        version = self.version(ref)
        return list(check_trees(self.saved_trees(version.grammar), self.dmg(version.ref), self.dmg))

    @os_errors()
    def labels(self, ref: str, lang: str | None = None) -> list[Label]:
        """Return the labels of `ref`, inherited ones included, in `lang` or in all languages."""
        from grammardb.storage.catalog import labels, reading

        with self._stores.reading() as connection:
            found = labels.of_version(connection, reading.resolve(connection, ref))
        return [label for label in found if lang in (None, label.lang)]

    @os_errors()
    def label(self, ref: str, node: str, text: str | None, *, lang: str) -> None:
        """Give a node a display name in a natural language. Later versions inherit it.

        Args:
            ref: The version.
            node: The node's name.
            text: The display name, or None to remove it.
            lang: A language code, such as `de`.

        Raises:
            NotFoundError: The version has no such node.
            RepositoryError: `text` already names another node, or is not one printable line.
        """
        from grammardb.storage.catalog import labels, reading

        with self._stores.catalog().writing() as connection:
            label = labels.Label(node, lang, (text or "").strip())
            labels.put(connection, reading.resolve(connection, ref), label)

    @os_errors()
    def labelled(self, ref: str, lang: str) -> DMG:
        """Return the DMG of `ref` with its `lang` labels as node names, and the same indexes."""
        from grammardb.analysis.labels import labelled

        texts = {label.node: label.text for label in self.labels(ref, lang)}
        return labelled(self.dmg(ref), texts)

    # Maintenance

    @os_errors()
    def verify(self) -> list[Discrepancy]:
        """Return the damage in the catalog and the graph's differences from it; normally none."""
        from grammardb.storage import maintenance

        return maintenance.verify(self._stores)

    @os_errors()
    def rebuild(self, *, neo4j: str | None = None, embedded: bool = False) -> None:
        """Rebuild the graph from the catalog, optionally on another engine.

        The repository switches to the other engine only once the graph there is complete.

        Args:
            neo4j: Move to this Neo4j server: `local` or a URI.
            embedded: Move to the embedded engine.

        Raises:
            RepositoryError: Both `neo4j` and `embedded` are given.
        """
        from grammardb.storage.rebuild import rebuild_on, release_engine

        old = self._stores
        self._stores = rebuild_on(old, neo4j, embedded)
        if self._stores is not old:
            release_engine(old)

    @os_errors()
    def backup(self, file: PathLike, *, force: bool = False) -> None:
        """Write the catalog and the user's analyses to one file that `restore` can read.

        Args:
            file: The file to write.
            force: Overwrite it even if it is not an earlier backup of this repository.

        Raises:
            RepositoryError: The file cannot be written, or overwriting it needs `force`.
        """
        from grammardb.storage.catalog import backup

        target = Path(file).expanduser().resolve()
        backup.write(self._stores.catalog(), self._stores.folder / "analyses", target, force)

    @os_errors()
    def write_site(self, folder: PathLike, *, jobs: int = 1) -> Path:
        """Write a static website for browsing the grammars.

        Args:
            folder: A new folder, or one that holds an earlier site.
            jobs: The number of processes that write pages.

        Returns:
            The path of the index page.

        Raises:
            GrammarDBError: The folder holds other files or cannot be written.
        """
        from grammardb.site.writer import write

        return write(self._stores.catalog(), Path(folder).expanduser(), jobs, self._stores.progress)

    @os_errors()
    def start_server(self) -> ServerStatus:
        """Start the local Neo4j server and return its status. Queries also start it on demand.

        Raises:
            RepositoryError: The repository does not use a local server.
        """
        self._stores.server().start()
        return self.server_status()

    @os_errors()
    def stop_server(self) -> bool:
        """Stop the local Neo4j server and return whether it was running.

        Raises:
            RepositoryError: The repository does not use a local server.
        """
        return self._stores.server().stop()

    @os_errors()
    def server_status(self) -> ServerStatus:
        """Return the status of the local Neo4j server.

        Raises:
            RepositoryError: The repository does not use a local server.
        """
        return self._stores.server().status()

    @classmethod
    def _from_stores(cls, stores: Stores) -> Self:
        repository = cls(stores.folder, progress=stores.progress)
        repository._stores = stores
        return repository

    def _run_cypher(
        self, query: str, parameters: Mapping[str, Any], timeout: float, reads: Selection
    ) -> list[dict[str, Any]]:
        statement = user_statement(query, parameters, timeout)

        def run(engine: Engine) -> list[dict[str, Any]]:
            require(engine, reads)
            return engine.run_user_query(statement, timeout)

        return self._stores.read_consistently(run)

    def _version_graph(self, engine: Engine, ref: str) -> VersionGraph:
        from grammardb.queries.version_graph import version_graph

        return version_graph(engine, self.path, ref, self.version)

    def _query_version(self, ref: str, query: Callable[[VersionGraph], T]) -> T:
        return self._stores.read_consistently(
            lambda engine: query(self._version_graph(engine, ref))
        )


@os_errors()
def check_manifest(file: PathLike | None = None, repository: PathLike | None = None) -> Path:
    """Find the file that `Repository.sync` would read, and check it without importing anything.

    Args:
        file: The file or its folder. By default it is `grammardb.toml` in the current folder, or
            else beside the repository.
        repository: The repository's folder, as for `Repository`. It need not exist.

    Returns:
        The file's path.

    Raises:
        NotFoundError: There is no such file.
        GrammarError: The file has a mistake. The error gives its line.
    """
    from grammardb.importing.manifest import find_manifest, read_manifest

    path = find_manifest(file, settings.locate(repository).parent)
    read_manifest(path)
    return path
