"""Give the versions that an older release stored the constraints that their sources have."""

import os
from collections.abc import Mapping
from pathlib import Path

from grammardb.dmg import codec
from grammardb.dmg.build import build_dmg
from grammardb.dmg.grafting import graft, graft_matching
from grammardb.dmg.model import DMG
from grammardb.errors import GrammarDBError, GrammarError, NotFoundError, RepositoryError
from grammardb.notations.readers.common.source import Bundle, nearest
from grammardb.notations.readers.reading import read_grammar
from grammardb.storage.catalog import grafts, reading
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.records import EXTRACTED, Version, is_extract
from grammardb.utils.progress import Progress

_TASK = "Reading stored sources"


def add_constraints(catalog: Database, progress: Progress) -> None:
    """Graft each pending version in a transaction of its own, so that a killed run resumes."""
    with catalog.exclusive():
        # A write, so that a read-only catalog is refused before any source is read.
        with catalog.writing() as connection:
            versions = grafts.pending(connection)
        if versions:
            progress.say("Adding precedence to the versions of an older release; this is done once")
        # An extract takes its constraints from the version that it was made of.
        versions.sort(key=lambda version: (is_extract(version), version.path.count("#")))
        for done, version in enumerate(versions):
            progress.step(_TASK, done, len(versions))
            grafted = _grafted(catalog, version, progress)
            with catalog.writing() as connection:
                grafts.record(connection, version, grafted)
        progress.step(_TASK, len(versions), len(versions))


def _grafted(catalog: Database, version: Version, progress: Progress) -> bytes | None:
    """Return the version's encoded DMG with its constraints, or None if it gains nothing."""
    with catalog.reading() as connection:
        try:
            stored = reading.built(connection, version)
            ref = version.message.removeprefix(EXTRACTED) if is_extract(version) else None
            whole = reading.built(connection, reading.resolve(connection, ref)) if ref else None
            sources = reading.sources(connection, version)
        except (NotFoundError, RepositoryError):
            return None  # removed, or damaged, which `verify` reports
        starts = reading.given_starts(connection, version)
    if whole:
        grafted = graft_matching(stored, whole.grammar)
    else:
        try:
            grafted = graft(stored, _read(version, sources, starts))
        except GrammarDBError as error:
            cause = error.cause if isinstance(error, GrammarError) else error
            progress.say(f"{version.ref} stays as it was stored, without precedence: {cause}")
            return None
    data = codec.encode(grafted)
    return None if data == codec.encode(stored) else data


def _read(version: Version, sources: Mapping[str, bytes], starts: tuple[str, ...]) -> DMG:
    files = _StoredFiles(sources)
    grammar = read_grammar(Bundle(files.entry, files), version.format)
    defined = {rule.name for rule in grammar.rules}
    return build_dmg(grammar, tuple(start for start in starts if start in defined))


class _StoredFiles:
    """A version's sources, served to a reader as if they were on disk."""

    def __init__(self, sources: Mapping[str, bytes]) -> None:
        if not sources:
            raise RepositoryError("its sources are missing from the catalog")
        # The made-up folder is deep enough for names such as `../../Lexer.g4`.
        folder = Path(os.sep, *["_"] * max(name.count("../") for name in sources)).absolute()
        self._contents = {_normal(folder / name): data for name, data in sources.items()}
        self.entry = next(iter(self._contents))

    def read(self, path: Path) -> bytes:
        return self._contents[_normal(path)]

    def find(self, name: str, folder: Path) -> Path | None:
        beside = _normal(folder / name)
        return beside if beside in self._contents else nearest(name, folder, self._contents)

    def in_folder(self, folder: Path) -> list[Path]:
        return [path for path in self._contents if path.parent == folder]


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
