"""Importing a file's git history as versions."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from grammardb.catalog import reading, writing
from grammardb.catalog.records import Draft, Provenance
from grammardb.errors import GrammarError, RepositoryError
from grammardb.importing import drafting
from grammardb.importing.drafting import Outcome, Task
from grammardb.importing.git import Checkout, Commit, Snapshot
from grammardb.importing.importer import Importer
from grammardb.importing.results import Imported
from grammardb.parallel import parallel_map
from grammardb.paths import seen_from


class RevisionImporter(Importer):
    def run(self, paths: list[Path]) -> list[Imported]:
        """The history of each file. The folders among the paths are where imports may lie."""
        folders = [path for path in paths if path.is_dir()]
        files = [path for path in paths if path not in folders]
        if not files or (self._options.name and len(files) > 1):
            raise RepositoryError("--git takes a grammar's entry file, and with --name only one")
        return [result for file in files for result in self._history(file, folders)]

    def _history(self, file: Path, folders: list[Path]) -> Iterator[Imported]:
        revisions = self._revisions(file, folders)
        shown, path = seen_from(Path.cwd(), file), self._stored_path(file)
        drafts = [o.result for _, o in revisions if isinstance(o.result, Draft)]
        newest = None
        for commit, outcome in revisions:
            if isinstance(draft := outcome.result, GrammarError):
                error = f"at commit {commit.id[:10]}: {draft}"
                yield Imported(shown, None, None, "failed", error=error, commit=commit.id)
                continue
            origin = Provenance(path, commit.message, commit.author, commit.created, commit.id)
            with self._catalog.writing() as connection:
                name = self._name(connection, file, drafts[-1], set())
                history = reading.versions(connection, name)
                # After a rebase a commit has another id, but the same date and files.
                same = [
                    v for v in history if (v.created, v.digest) == (commit.created, draft.digest)
                ]
                same += [v for v in history[-1:] if v.digest == draft.digest]
                newest = same[0] if same else writing.add_version(connection, name, draft, origin)
                if same:
                    connection.rollback()
            warnings = outcome.warnings if draft is drafts[-1] else ()
            added = Imported(
                shown, name, newest.version, "added", draft.rules, None, warnings, commit.id
            )
            yield replace(added, status="unchanged") if same else added
        if newest and self._options.tag:
            with self._catalog.writing() as connection:
                writing.set_tag(connection, newest, self._options.tag)

    def _revisions(self, file: Path, folders: list[Path]) -> list[tuple[Commit, Outcome]]:
        """The grammar at each commit that touched it, from the last one that is stored.

        Reading a revision may show that a lexer or an import belongs to the grammar, and their
        commits count too; so the log is asked again until no further file turns up.
        """
        checkout = Checkout.around(file)
        places = checkout.places(file)
        if not places:
            raise RepositoryError(f"git has no commit of {file}; commit it, or leave out --git")
        inside = [folder for folder in folders if folder.is_relative_to(checkout.top)]
        options, stored = self._options, self._stored_commits(file)
        members = set(filter(None, places.values()))
        outcomes: dict[str, Outcome] = {}
        while True:
            entries = _since_stored(list(_entries(checkout.commits(members), places)), stored)
            tasks = {
                commit.id: Task(
                    entry,
                    Snapshot(checkout, commit.id, (entry.parent, *inside)),
                    options.format,
                    earlier_starts=options.starts,
                )
                for commit, entry in entries
                if commit.id not in outcomes
            }
            if not tasks:
                return [(commit, outcomes[commit.id]) for commit, _ in entries]
            read = zip(
                tasks, parallel_map(drafting.draft, list(tasks.values()), options.jobs), strict=True
            )
            for done, (commit_id, outcome) in enumerate(read, 1):
                outcomes[commit_id] = outcome
                members.update(_files_of(outcome))
                self._progress.step("Reading revisions", done, len(tasks))

    def _stored_commits(self, file: Path) -> set[str | None]:
        with self._catalog.reading() as connection:
            earlier = reading.last_from_path(connection, self._stored_path(file))
            name = self._options.name or (earlier.grammar if earlier else "")
            history = reading.versions(connection, reading.spelled_as_stored(connection, name))
        return {version.git_commit for version in history}


def _entries(
    commits: list[Commit], places: dict[str, Path | None]
) -> Iterator[tuple[Commit, Path]]:
    """The commits at which the entry file exists, with the place where it then lies."""
    entry = None
    for commit in commits:
        if entry := places.get(commit.id, entry):
            yield commit, entry


def _since_stored(
    entries: list[tuple[Commit, Path]], stored: set[str | None]
) -> list[tuple[Commit, Path]]:
    known = (index for index, (commit, _) in enumerate(entries) if commit.id in stored)
    return entries[max(known, default=0) :]


def _files_of(outcome: Outcome) -> Iterator[Path]:
    yield from outcome.parts
    if isinstance(outcome.result, Draft):
        for name in outcome.result.sources:
            yield Path(os.path.normpath(outcome.path.parent / name))
