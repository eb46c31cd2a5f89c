"""Importing files: read them, find the grammar of each, and store those that are new."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import cast

from sqlalchemy import Connection

from grammardb.errors import RepositoryError
from grammardb.grammar.codes import Code
from grammardb.importing import naming
from grammardb.importing.candidates import Candidate, Outcome, read_file
from grammardb.importing.gathering import Gatherer
from grammardb.importing.inventory import Inventory
from grammardb.importing.lexers import lost_scanner
from grammardb.importing.matching import Match, Matcher, match_named
from grammardb.importing.options import Options
from grammardb.importing.provenance import here_and_now
from grammardb.importing.relocation import relocate
from grammardb.importing.rereading import REREAD, reads_differently, reread_notice
from grammardb.importing.results import Imported, notice
from grammardb.storage.catalog import writing
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.records import NewVersion, Version
from grammardb.utils.paths import seen_from
from grammardb.utils.progress import Progress

# A commit waits for the disk, which takes longer than storing a small grammar.
_FILES_PER_TRANSACTION = 25

# A file's result, or if the catalog must change for it, the write that gives the result.
Plan = Imported | Callable[[Connection], Imported]


class Importer:
    """Imports files into a catalog. Paths are stored relative to the folder `root`."""

    def __init__(self, catalog: Database, root: Path, options: Options, progress: Progress) -> None:
        self._catalog = catalog
        self._root = root
        self._options = options
        self._progress = progress
        self._url = options.url
        self._project = options.url and naming.project_name(options.url)

    def run(self, paths: list[Path]) -> list[Imported]:
        folders = [path for path in paths if path.is_dir()]
        outcomes = Gatherer(self._inventory(), self._options, self._progress).read(paths, folders)
        # Matching looks at all files together, so no other import may come in between.
        with self._catalog.exclusive():
            stored = self._inventory()
            files = {stored.key(outcome.path): outcome for outcome in outcomes}
            candidates = {path: Candidate.of(path, outcome) for path, outcome in files.items()}
            matches = self._match(stored, candidates)
            self._name_new_grammars(stored, matches)
            plans = (
                self._plan(stored, outcome, matches[path], folders)
                if path in matches
                else _failed(outcome)
                for path, outcome in files.items()
            )
            results: list[Imported] = []
            while group := list(islice(plans, _FILES_PER_TRANSACTION)):
                results += self._commit(group)
                self._progress.step("Recording", len(results), len(files))
            self._report_missing(folders)
        return results

    def _inventory(self) -> Inventory:
        return Inventory(self._catalog, self._root, self._url)

    def _match(self, stored: Inventory, files: dict[str, Candidate | None]) -> dict[str, Match]:
        options = self._options
        if not options.name:
            return Matcher(stored, files).run()
        readable = [file for file in files.values() if file]
        if len(readable) > 1:
            raise RepositoryError(
                f"--name is for one grammar, and these paths hold {len(readable)}; "
                "import each version with a command of its own"
            )
        return {f.path: match_named(stored, f, options.name, options.force) for f in readable}

    def _name_new_grammars(self, stored: Inventory, matches: dict[str, Match]) -> None:
        claims = Counter(match.file.new_version.name.casefold() for match in matches.values())
        taken = {name.casefold() for name in stored.latest}
        for match in matches.values():
            if not match.grammar:
                own, file = match.file.new_version.name, stored.file(match.file.path)
                if self._project:
                    file = Path(self._project, match.file.path)
                name = naming.free_name(own, file, taken, claims[own.casefold()] > 1)
                match.grammar = stored.spelled(name)
                taken.add(name.casefold())

    def _plan(self, stored: Inventory, outcome: Outcome, match: Match, folders: list[Path]) -> Plan:
        name, file, options = match.grammar, match.file, self._options
        latest = stored.latest.get(name)
        if latest and not (match.older or latest.url) and stored.last_at(outcome.path) != latest:
            # Only now is it known whose start rules and format the file is to be read with.
            gatherer = Gatherer(stored, options, self._progress)
            again = read_file(gatherer.task(outcome.path, latest, True, folders))
            if reread := Candidate.of(file.path, again):
                outcome, file = again, reread
            elif stored.given_lexers(latest) and not options.lexers:
                return _failed(again)  # without them, the spellings would be guessed again
        new_version, same = file.new_version, match.older or latest
        if same and (same.url or not self._is_version(stored, file, same)):
            same = None
        notices, message = list(match.notices), options.message
        if same and reads_differently(stored, same, new_version):
            if match.older:  # adding it unasked would bury the later versions
                notices.append(reread_notice(same, f"--name {name} --reread"))
            elif options.reread:
                same, message = None, message or REREAD
            else:
                notices.append(reread_notice(same))
        if latest and not same and not options.lexers:
            notices += lost_scanner(stored, latest, new_version)
        twins = [v for v in stored.history(name)[:-1] if v.digest == new_version.digest]
        if twins and latest and not same and latest.digest != new_version.digest:
            notices.append((Code.HISTORY, f"{name} goes back to the text of {twins[-1].ref}"))
        shown = seen_from(Path.cwd(), outcome.path)
        warnings = (*outcome.warnings, *(notice(code, shown, text) for code, text in notices))
        result = Imported(shown, name, None, "added", new_version.rules, None, warnings)
        if same:
            result = replace(result, version=same.version, status="unchanged")
        keeps_path = bool(same and match.older) or stored.owners.get(file.path) == name
        if same and keeps_path and same.path == file.path and not options.tag:
            return result

        def write(connection: Connection) -> Imported:
            origin = here_and_now(file.path, message)
            version = same or writing.add_version(connection, name, new_version, origin)
            if not (same and match.older):
                self._move(connection, version, file.path)
            if options.tag:
                writing.set_tag(connection, version, options.tag)
            return replace(result, version=version.version)

        return write

    def _commit(self, plans: list[Plan]) -> list[Imported]:
        if all(isinstance(plan, Imported) for plan in plans):
            return cast(list[Imported], plans)
        with self._catalog.writing() as connection:
            return [plan if isinstance(plan, Imported) else plan(connection) for plan in plans]

    def _move(self, connection: Connection, version: Version, path: str) -> None:
        writing.set_path(connection, version.grammar, None if self._url else path)
        relocate(connection, version, path)

    def _is_version(self, stored: Inventory, file: Candidate, version: Version) -> bool:
        """Whether storing the file would only repeat a version."""
        options, new_version = self._options, file.new_version
        return (
            stored.has_text(version, file)
            and options.format in (None, version.format)
            and options.starts in ((), stored.given_starts(version))
            and (not options.lexers or new_version.given_lexers == stored.given_lexers(version))
            and _layout(new_version) == stored.source_names(version)[1:]
        )

    def _report_missing(self, folders: list[Path]) -> None:
        """Name the stored grammars whose files have gone from the folders, and free their paths."""
        if not folders:
            return
        stored = self._inventory()
        for version in stored.missing():
            file, name = stored.file(version.path), version.grammar
            if not any(file.is_relative_to(folder) for folder in folders):
                continue
            self._progress.say(
                f"The file of {name}, {seen_from(Path.cwd(), file)}, is gone; if it moved, import "
                f"it with --name {name}, and if not, `grammardb rm {name}` removes the grammar"
            )
            if stored.path_of(name):
                with self._catalog.writing() as connection:
                    writing.set_path(connection, name, None)


def _failed(outcome: Outcome) -> Imported:
    shown = seen_from(Path.cwd(), outcome.path)
    return Imported(shown, None, None, "failed", error=str(outcome.result))


def _layout(new_version: NewVersion) -> list[str]:
    """List the paths of the lexer and the imports, relative to the entry file."""
    return list(new_version.sources)[1:]
