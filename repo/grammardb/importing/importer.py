"""Importing files: which are grammars, which grammar each belongs to, and whether it is new."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sqlalchemy import Connection

from grammardb.catalog import reading, writing
from grammardb.catalog.database import Database
from grammardb.catalog.records import Draft, Version
from grammardb.errors import GrammarError, NotAGrammarError, RepositoryError
from grammardb.formats import registry
from grammardb.formats.source import Disk, files_below
from grammardb.importing import drafting, naming
from grammardb.importing.drafting import Outcome, Task
from grammardb.importing.provenance import here_and_now
from grammardb.importing.results import Imported
from grammardb.parallel import parallel_map
from grammardb.paths import seen_from
from grammardb.progress import Progress


@dataclass(frozen=True)
class Options:
    name: str | None = None
    format: str | None = None
    starts: tuple[str, ...] = ()
    tag: str | None = None
    message: str = ""
    jobs: int = 1

    def __post_init__(self) -> None:
        if self.name is not None:
            naming.check_name(self.name)
        if self.tag is not None:
            naming.check_tag(self.tag)
        if self.format is not None:
            registry.named(self.format)


class Importer:
    """`root` is the repository's folder, from which the paths of versions are kept."""

    def __init__(self, catalog: Database, root: Path, options: Options, progress: Progress) -> None:
        self._catalog = catalog
        self._root = root
        self._options = options
        self._progress = progress

    def run(self, paths: list[Path]) -> list[Imported]:
        outcomes = self._grammars(self._read(paths), named=set(paths))
        drafts = [o.result for o in outcomes if isinstance(o.result, Draft)]
        if self._options.name and len(drafts) > 1:
            raise RepositoryError(
                f"--name is for one grammar, and these paths hold {len(drafts)}; "
                "import each version with a command of its own"
            )
        claims = Counter(draft.name.casefold() for draft in drafts)
        contested = {name for name, times in claims.items() if times > 1}
        results = []
        for done, outcome in enumerate(outcomes, 1):
            results.append(self._store(outcome, contested))
            self._progress.step("Recording", done, len(outcomes))
        return results

    def _read(self, paths: list[Path]) -> list[Outcome]:
        folders = [path for path in paths if path.is_dir()]
        files = dict.fromkeys(file for path in paths for file in self._candidates(path))
        with self._catalog.reading() as connection:
            tasks = [self._task(connection, file, file in paths, folders) for file in files]
        outcomes = []
        for outcome in parallel_map(drafting.draft, tasks, self._options.jobs):
            outcomes.append(outcome)
            self._progress.step("Reading", len(outcomes), len(tasks))
        return outcomes

    def _candidates(self, path: Path) -> Iterable[Path]:
        if not path.is_dir():
            return [path]
        return (
            file for file in files_below(path) if registry.may_be_grammar(file) and file.is_file()
        )

    def _task(self, connection: Connection, file: Path, named: bool, folders: list[Path]) -> Task:
        earlier = reading.last_from_path(connection, self._stored_path(file))
        starts = reading.given_starts(connection, earlier) if earlier else ()
        disk = Disk([file.parent, *folders])
        return Task(file, disk, self._options.format, self._options.starts, starts, named)

    def _grammars(self, outcomes: list[Outcome], named: set[Path]) -> list[Outcome]:
        """Without the parts of grammars, and without what else was lying in the folders."""
        parts_of = {outcome.path: outcome.parts for outcome in outcomes}
        parts = {
            part
            for whole, own in parts_of.items()
            for part in own
            # Of files that import each other, the first is the grammar.
            if whole not in parts_of.get(part, ()) or whole < part
        }
        grammars = []
        for outcome in outcomes:
            if outcome.path in parts:
                continue
            if outcome.path in named or not isinstance(outcome.result, NotAGrammarError):
                grammars.append(outcome)
            elif not registry.has_common_extension(outcome.path):
                self._progress.say(f"Passed over {outcome.result}")
        return grammars

    def _store(self, outcome: Outcome, contested: set[str]) -> Imported:
        shown, draft = seen_from(Path.cwd(), outcome.path), outcome.result
        if isinstance(draft, GrammarError):
            return Imported(shown, None, None, "failed", error=str(draft))
        path = self._stored_path(outcome.path)
        with self._catalog.writing() as connection:
            name = self._name(connection, outcome.path, draft, contested)
            same = self._same_version(connection, name, path, draft)
            origin = here_and_now(path, self._options.message)
            version = same or writing.add_version(connection, name, draft, origin)
            moved = version.path != path and not (self._root / version.path).exists()
            if moved:
                writing.move(connection, version, path)
            if self._options.tag:
                writing.set_tag(connection, version, self._options.tag)
            elif same and not moved:
                connection.rollback()
        added = Imported(shown, name, version.version, "added", draft.rules, None, outcome.warnings)
        return replace(added, status="unchanged") if same else added

    def _name(self, connection: Connection, file: Path, draft: Draft, contested: set[str]) -> str:
        """A grammar is known by its file, never by its name alone."""
        if given := self._options.name:
            return reading.spelled_as_stored(connection, given)
        if earlier := reading.last_from_path(connection, self._stored_path(file)):
            return earlier.grammar
        for twin in reading.latest_with_digest(connection, draft.digest):
            if not (self._root / twin.path).exists():
                return twin.grammar
        taken = {name.casefold() for name in reading.names(connection)}
        name = naming.free_name(draft.name, file, taken, draft.name.casefold() in contested)
        return reading.spelled_as_stored(connection, name)

    def _same_version(
        self, connection: Connection, name: str, path: str, draft: Draft
    ) -> Version | None:
        """The latest version if it has these files, or else the last one from this path."""
        history = reading.versions(connection, name)
        from_path = [] if self._options.name else [v for v in history if v.path == path]
        for version in (*history[-1:], *from_path[-1:]):
            same_options = self._options.format in (None, version.format) and (
                self._options.starts in ((), reading.given_starts(connection, version))
            )
            if version.digest == draft.digest and same_options:
                return version
        return None

    def _stored_path(self, file: Path) -> str:
        return seen_from(self._root, file).encode("utf-8", "backslashreplace").decode()
