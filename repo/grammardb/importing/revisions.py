"""Importing a file's git history as versions."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from grammardb.errors import GrammarError, RepositoryError
from grammardb.grammar.codes import Code
from grammardb.importing.alignment import align
from grammardb.importing.candidates import Candidate
from grammardb.importing.cosmetics import is_cosmetic
from grammardb.importing.features import text_digest
from grammardb.importing.git import Checkout, Commit
from grammardb.importing.importer import Importer
from grammardb.importing.inventory import Inventory
from grammardb.importing.lexers import history_of_lexers
from grammardb.importing.lineage import Lineage, Reader, Revision, Tracer
from grammardb.importing.matching import Match, match_named
from grammardb.importing.rereading import reads_differently, reread_notice
from grammardb.importing.results import Imported, notice
from grammardb.notations.readers.common.source import Disk
from grammardb.storage.catalog import writing
from grammardb.storage.catalog.records import Provenance, Version
from grammardb.utils.paths import seen_from

# The oldest commit of a shallow clone seems to add every file, whoever wrote it and whenever.
_SHALLOW = "As found in a shallow clone"


class RevisionImporter(Importer):
    _clone: Checkout | None = None

    def run(self, paths: list[Path]) -> list[Imported]:
        """Import each file's history. Folders among the paths are searched for its imports."""
        folders = [path for path in paths if path.is_dir()]
        files = [path for path in paths if path not in folders]
        if not files or (self._options.name and len(files) > 1):
            raise RepositoryError("--git takes a grammar's entry file, and with --name only one")
        return [result for file in files for result in self._history(file, folders)]

    def run_in(self, clone: Checkout, files: list[Path]) -> list[Imported]:
        """Import the history of files in the clone of a remote repository."""
        self._clone = clone
        return [result for file in files for result in self._history(file, [])]

    def _checkout(self, file: Path) -> Checkout:
        return self._clone or Checkout.around(file)

    def _earlier(self, stored: Inventory, file: Path) -> Version | None:
        """The latest version of the grammar that a file is expected to continue."""
        name = self._options.name
        return stored.latest.get(stored.spelled(name)) if name else stored.last_at(file)

    def _reader(
        self, checkout: Checkout, stored: Inventory, latest: Version | None, folders: list[Path]
    ) -> Reader:
        """Read with the given options, or else with those of the latest version."""
        format, starts = self._options.format, self._options.starts
        if latest:
            format = format or stored.given_format(latest)
            starts = starts or stored.given_starts(latest)
            folders = [*folders, *(path.parent for path in stored.other_files(latest))]
        inside = tuple(folder for folder in folders if folder.is_relative_to(checkout.top))
        return Reader(checkout, inside, format, starts, project=self._project)

    def _history(self, file: Path, folders: list[Path]) -> list[Imported]:
        checkout, shown = self._checkout(file), seen_from(Path.cwd(), file)
        lineage, root = self._trace(checkout, file, folders)
        if not lineage.revisions:
            raise self._no_history(checkout, file)
        revisions = lineage.revisions
        shallow = revisions[0].commit.id == root and checkout.is_cut_off(root)
        if shallow:
            first = replace(revisions[0].commit, author="unknown", message=_SHALLOW)
            revisions = [replace(revisions[0], commit=first), *revisions[1:]]
        with self._catalog.exclusive():
            stored = self._inventory()
            files = [Candidate.of(stored.key(file), revision.outcome) for revision in revisions]
            readable = [(r.commit, f) for r, f in zip(revisions, files, strict=True) if f]
            if not readable:
                return [_failure(shown, revision) for revision in revisions]
            match = self._match_history(stored, readable, lineage)
            alignment = align(checkout, stored, match.grammar, readable, self._options.force)
            versions = self._record(stored, match, readable, alignment.start)
        warnings = [*alignment.warnings, *_caveats(stored, match, lineage, shallow)]
        notices = [*match.notices, *((Code.HISTORY, warning) for warning in warnings)]
        latest = stored.latest.get(match.grammar)
        newest_commit, newest = readable[-1]
        is_unchanged = latest and versions.get(newest_commit.id) == latest
        if latest and is_unchanged and _is_outdated(stored, latest, newest):
            notices.append(reread_notice(latest))
        seen = latest.version if latest else 0
        results: list[Imported] = []
        for revision in revisions:
            if version := versions.get(id := revision.commit.id):
                result = Imported(shown, match.grammar, version.version, "added", version.rules)
                result = result if version.version > seen else replace(result, status="unchanged")
                seen = max(seen, version.version)
                if id == newest_commit.id:
                    own = (notice(code, shown, message) for code, message in notices)
                    result = replace(result, warnings=(*revision.outcome.warnings, *own))
                results.append(replace(result, commit=id))
            elif not revision.outcome.features and (results or not latest):
                results.append(_failure(shown, revision))
        return results

    def _no_history(self, checkout: Checkout, file: Path) -> RepositoryError:
        name, since = checkout.name_of(file), self._options.since
        if since and checkout.commits("HEAD", None, [file]):
            return RepositoryError(f"no commit changed {name} since {since}; give an earlier date")
        if self._url:
            return RepositoryError(f"there is no file {name} in the history of {self._url}")
        return RepositoryError(f"git has no commit of {file}; commit it, or leave out --git")

    def _trace(self, checkout: Checkout, file: Path, folders: list[Path]) -> tuple[Lineage, str]:
        """The file's revisions since the last stored one, and the oldest commit that git has."""
        stored, options = self._inventory(), self._options
        latest = self._earlier(stored, file)
        lexers = history_of_lexers(checkout, options.lexers, stored, latest, file)
        reader = replace(self._reader(checkout, stored, latest, folders), lexers=lexers)
        former = stored.other_files(latest) if latest and options.lexers else []
        tracer = Tracer(reader, options.jobs, self._progress, former, options.since)
        root = tracer.commits[-1] if tracer.commits else ""
        history = stored.history(latest.grammar) if latest else []
        last = next((version for version in reversed(history) if version.git_commit), None)
        if last and last.git_commit in tracer.commits:
            lineage = tracer.trace(file, last.git_commit)
            if lineage.revisions:
                first = lineage.revisions[0]
                found = Candidate.of("", first.outcome)
                if first.commit.id == last.git_commit and found and stored.has_text(last, found):
                    return lineage, root
        return tracer.trace(file), root

    def _match_history(
        self, stored: Inventory, revisions: list[tuple[Commit, Candidate]], lineage: Lineage
    ) -> Match:
        """Find the history's grammar: one that has a revision, else the newest revision's match."""
        newest = revisions[-1][1]
        path, owner = newest.path, stored.owners.get(newest.path)
        keys = {(commit.id, file.new_version.digest) for commit, file in revisions}
        ids, digests = {id for id, _ in keys}, {digest for _, digest in keys}

        def continues(name: str) -> bool:
            return stored.latest[name].digest in digests or any(
                (version.git_commit, version.digest) in keys
                # With other lexers, the same commit has another digest.
                or (version.git_commit in ids and version.path == path)
                for version in stored.history(name)
            )

        if self._options.name:
            name = stored.spelled(self._options.name)
            # A history under a second name leaves the file with its grammar.
            takes_file = owner is None or owner == name or not continues(owner)
            trusted = self._options.force or (name in stored.latest and continues(name))
            return match_named(stored, newest, name, trusted, takes_file)
        if owner and continues(owner):
            return Match(newest, owner)
        steps = {
            (stored.key(revision.outcome.path), file.new_version.digest)
            for revision in lineage.revisions
            if (file := Candidate.of(path, revision.outcome))
        }
        # A shared commit is better evidence than the same text, which a copy has too.
        for latest in sorted(
            stored.with_files().values(), key=lambda v: (v.git_commit, v.digest) not in keys
        ):
            name = latest.grammar
            place = stored.path_of(name) or latest.path
            # Its path may be in use again, but git shows that this file came from there.
            left = (place, latest.digest) in steps and not stored.is_untouched(name)
            if (left or not (self._url or stored.exists(place))) and continues(name):
                moved = [(Code.MOVED, f"{name} has moved here from {place}")]
                return Match(newest, name, notices=moved if place != path else [])
        if owner and lineage.reused:
            stored.release(owner)
        if self._url:  # no other file of a remote repository is known to have gone
            matches = {path: Match(newest, stored.owners.get(path, ""))}
        else:
            matches = self._match(stored, {path: newest})
        self._name_new_grammars(stored, matches)
        return matches[path]

    def _record(
        self, stored: Inventory, match: Match, revisions: list[tuple[Commit, Candidate]], start: int
    ) -> dict[str, Version]:
        """Store the revisions from `start` on, and return the version that each commit has."""
        name, path, options = match.grammar, match.file.path, self._options
        history = stored.history(name)
        latest = history[-1] if history else None
        text = latest and stored.text(latest)
        owner = stored.owners.get(path)
        versions = {}
        for done, (commit, file) in enumerate(revisions[start:], 1):
            if (
                latest is None
                or (
                    file.text != text
                    and not (options.changes_only and is_cosmetic(stored, latest, file))
                )
                or (file is revisions[-1][1] and _has_other_lexers(stored, latest, file))
                or (options.reread and reads_differently(stored, latest, file.new_version))
            ):
                origin = Provenance(
                    path, commit.message, commit.author, commit.created, commit.id, self._url
                )
                with self._catalog.writing() as connection:
                    latest, text = (
                        writing.add_version(connection, name, file.new_version, origin),
                        file.text,
                    )
                    if match.takes_file:
                        writing.set_path(connection, name, None if self._url else path)
            versions[commit.id] = latest
            self._progress.step("Recording", done, len(revisions) - start)
        assert latest is not None
        commit, file = revisions[-1]
        if not versions:
            twins = [version for version in history if version.digest == file.new_version.digest]
            versions[commit.id] = twins[-1] if twins else latest
        moved = (
            match.takes_file
            and latest.url == self._url
            and (
                (owner, latest.path) != (name, path)
                or stored.source_names(latest)[0] != Path(path).name
            )
        )
        if moved or options.tag:
            with self._catalog.writing() as connection:
                if moved:
                    self._move(connection, latest, path)
                if options.tag:
                    writing.set_tag(connection, versions[commit.id], options.tag)
        return versions


def _has_other_lexers(stored: Inventory, version: Version, file: Candidate) -> bool:
    """Whether the lexers were renamed or chosen anew, which the next import has to know."""
    return stored.given_lexers(version) != file.new_version.given_lexers


def _is_outdated(stored: Inventory, version: Version, file: Candidate) -> bool:
    """Whether a version has a file's text, but not the DMG that is built from it today."""
    return stored.has_text(version, file) and reads_differently(stored, version, file.new_version)


def _entry_text(stored: Inventory, path: str) -> str | None:
    try:
        return text_digest([Disk([]).read(stored.file(path))])
    except GrammarError:
        return None


def _caveats(stored: Inventory, match: Match, lineage: Lineage, shallow: bool) -> Iterator[str]:
    """Yield warnings about commits and changes that the stored history lacks."""
    name, history = match.grammar, stored.history(match.grammar)
    first = lineage.revisions[0].commit.id
    if shallow and not any(v.git_commit == first and v.message != _SHALLOW for v in history):
        yield (
            "this is a shallow clone, so earlier commits are missing; for the whole history, run "
            "`git fetch --unshallow` before the first import"
        )
    elif history and history[0].message == _SHALLOW:
        yield (
            f"{name} began in a shallow clone, and older commits cannot be put first; "
            f"for the whole history, `grammardb rm {name}` and import again"
        )
    if lineage.reused and not history:
        yield f"the history begins at commit {first[:10]}; before it the file held another grammar"
    if stored.url:
        return
    on_disk = _entry_text(stored, match.file.path)
    committed = text_digest([next(iter(match.file.new_version.sources.values()))])
    if on_disk not in (None, committed) and lineage.revisions[-1].outcome.features:
        yield "the file has changes that are not committed; import it without --git to store them"
    folder = stored.file(match.file.path).parent
    for lexer in match.file.new_version.given_lexers or ():
        committed = text_digest([match.file.new_version.sources[lexer]])
        if _entry_text(stored, str(folder / lexer)) not in (None, committed):
            yield f"{lexer} has changes that are not committed; import without --git to store them"


def _failure(shown: str, revision: Revision) -> Imported:
    error = f"at commit {revision.commit.id[:10]}: {revision.outcome.result}"
    return Imported(shown, None, None, "failed", error=error, commit=revision.commit.id)
