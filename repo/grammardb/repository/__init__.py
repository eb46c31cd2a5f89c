"""The library's front door.

`Repository` has a base class for each group of methods. A method opens the store that it needs,
imports the module that does the work, and hands over.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Self

from grammardb import settings
from grammardb.errors import RepositoryError
from grammardb.locking import file_lock
from grammardb.paths import absolute
from grammardb.progress import Progress
from grammardb.repository.questions import Questions
from grammardb.stores import Stores

if TYPE_CHECKING:
    from grammardb import Imported, ServerStatus

PathLike = str | os.PathLike[str]


class Repository(Questions):
    """Grammars and their versions, in a catalog and a graph.

    `path` is the folder that holds `.grammardb`. Without it, that is `GRAMMARDB_REPO`, else the
    nearest such folder upward. With `create`, a missing repository is made with the defaults.
    A REF is `NAME`, `NAME@3` or `NAME@tag`.
    """

    def __init__(
        self,
        path: PathLike | None = None,
        *,
        create: bool = False,
        progress: Progress | None = None,
    ) -> None:
        folder, progress = settings.locate(path), progress or Progress()
        if create and not settings.exists(folder):
            _create(folder, settings.Settings(), progress)
        self._stores = Stores(folder, settings.load(folder), progress)

    @classmethod
    def init(
        cls,
        path: PathLike | None = None,
        *,
        neo4j: str | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """Make a repository in `path`, else `GRAMMARDB_REPO`, else the current folder.

        `neo4j` is `local` or a URI; without it the graph is embedded.
        """
        folder, wanted = settings.locate(path, upward=False), settings.Settings(neo4j)
        _create(folder, wanted, progress or Progress())
        if settings.load(folder) != wanted:
            raise RepositoryError(f"{folder.parent} already has a repository, with other settings")
        return cls(folder, progress=progress)

    def close(self) -> None:
        self._stores.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def import_paths(
        self,
        *paths: PathLike,
        name: str | None = None,
        format: str | None = None,
        starts: Iterable[str] = (),
        tag: str | None = None,
        message: str = "",
        jobs: int = 1,
    ) -> list[Imported]:
        """Import files and folders, in `jobs` processes. A bad file is a result, not an error."""
        from grammardb.importing.importer import Importer, Options

        options = Options(name, format, tuple(starts), tag, message, jobs)
        stores = self._stores
        # A graph that cannot be reached is told before anything is recorded.
        stores.update_graph()
        importer = Importer(stores.catalog(), self.path, options, stores.progress)
        results = importer.run([absolute(path) for path in paths])
        stores.update_graph()
        return results

    def extract(
        self,
        ref: str,
        rule: str | None = None,
        *,
        without: Iterable[str] = (),
        name: str | None = None,
    ) -> Imported:
        """Store a part of a grammar, as `grammardb.extract` makes it, as a grammar of its own."""
        from grammardb.importing.extracts import store_extract

        version = self.version(ref)
        catalog, whole = self._stores.catalog(), self.dmg(version.ref)
        result = store_extract(catalog, version, whole, rule, tuple(without), name)
        self._stores.update_graph()
        return result

    def start_server(self) -> ServerStatus:
        """Start the local Neo4j server. Any method that needs it does so too."""
        self._stores.server().start()
        return self.server_status()

    def stop_server(self) -> bool:
        """Stop the local Neo4j server, and say whether it was running."""
        return self._stores.server().stop()

    def server_status(self) -> ServerStatus:
        return self._stores.server().status()


def _create(folder: Path, wanted: settings.Settings, progress: Progress) -> None:
    """The settings are saved last, so a repository whose making failed does not exist."""
    folder.mkdir(parents=True, exist_ok=True)
    with file_lock(folder / "init.lock", progress):
        if settings.exists(folder):
            return
        stores = Stores(folder, wanted, progress)
        try:
            stores.catalog(create=True)
            stores.update_graph()
        finally:
            stores.close()
        settings.save(folder, wanted)
