"""A repository's two stores, each opened only when it is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from grammardb.errors import RepositoryError
from grammardb.storage.catalog import reading
from grammardb.storage.catalog.peek import peek
from grammardb.storage.catalog.records import State
from grammardb.storage.graph import sync
from grammardb.storage.graph.deferral import DeferredError, Key, deferred
from grammardb.storage.graph.engine import Engine
from grammardb.storage.settings import LOCAL, Settings
from grammardb.utils.locking import writable
from grammardb.utils.progress import Progress

if TYPE_CHECKING:
    from grammardb.storage.catalog.database import Database
    from grammardb.storage.catalog.sql import Connection
    from grammardb.storage.graph.embedded.store import EmbeddedStore
    from grammardb.storage.graph.local.server import LocalServer

T = TypeVar("T")


class Stores:
    """Opens the catalog and the graph on demand. `secrets` are unsaved catalog credentials."""

    def __init__(
        self,
        folder: Path,
        settings: Settings,
        progress: Progress,
        secrets: Mapping[str, str] | None = None,
    ) -> None:
        self.secrets = secrets
        self.folder = folder
        self.settings = settings
        self.progress = progress
        self._sqlite = folder / "catalog.sqlite"
        self._catalog: Database | None = None
        self._embedded: EmbeddedStore | None = None

    def close(self) -> None:
        if self._embedded:
            self._embedded.close()
        if self._catalog:
            self._catalog.close()
            self._catalog = None

    def catalog(self, create: bool = False) -> Database:
        """Return the open catalog, upgraded if an older release wrote it."""
        if self._catalog is None:
            from grammardb.storage.upgrade.opening import open_catalog

            self._catalog = open_catalog(self.database(), self.progress, create)
        return self._catalog

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Begin a read transaction of the catalog, without SQLAlchemy if it is current SQLite."""
        if self.settings.catalog is None:
            with peek(self._sqlite) as direct:
                if direct:
                    yield direct
                    return
        with self.catalog().reading() as connection:
            yield connection

    def database(self) -> Database:
        """Return the catalog's database without upgrading it. The caller closes it."""
        from grammardb.storage.catalog.database import Database

        return Database(self.settings.catalog or self._sqlite, self.progress, self.secrets)

    @contextmanager
    def synced_graph(self, jobs: int = 1, needed: Set[Key] = frozenset()) -> Iterator[Engine]:
        """Open the graph, and synchronise it with the catalog. It has the `needed` versions."""
        state = self._state()  # before others are kept waiting: connecting may be slow
        with self.unsynced_graph() as engine:
            current = sync.is_current(engine, state) or sync.is_current(engine, self._state())
            if not current or (needed and needed & deferred(engine)):
                sync.synchronise(engine, self.catalog(), self.progress, jobs, needed)
            yield engine

    def read_consistently(self, question: Callable[[Engine], T]) -> T:
        """Run a query beside other readers, so that its answer comes from one state of the graph.

        If it needs deferred versions, they are stored and it is asked again.
        """
        needed: set[Key] = set()
        while True:
            with self.synced_graph(needed=needed) as engine:
                engine.admit_readers()
                try:
                    return self._read_unchanged(engine, question)
                except DeferredError as error:
                    needed |= error.versions

    def _read_unchanged(self, engine: Engine, question: Callable[[Engine], T]) -> T:
        """Run a query, and if a change overlapped it, run it again with writers kept out.

        A query in Neo4j sees what is committed while it runs, and so might find two latest versions
        of a grammar, or none.
        """
        before = sync.marker(engine)
        answer = question(engine)
        if before.get("revision") and sync.marker(engine) == before:
            return answer
        with self.catalog().exclusive():
            return question(engine)

    def update_graph(self, jobs: int = 1) -> None:
        with self.synced_graph(jobs):
            pass

    def unsynced_graph(self) -> AbstractContextManager[Engine]:
        """Open the graph without synchronising it with the catalog."""
        if self.settings.neo4j is None:
            from grammardb.storage.graph.embedded.store import EmbeddedStore

            self._embedded = self._embedded or EmbeddedStore(self._graph_folder(), self.progress)
            return self._embedded.connect()
        from grammardb.storage.graph import bolt

        local = self.settings.neo4j == LOCAL
        return bolt.connect(self.server().start() if local else self.settings.address())

    def server(self) -> LocalServer:
        if self.settings.neo4j != LOCAL:
            raise RepositoryError(
                "this repository has no local Neo4j server; `rebuild --neo4j local` moves it to one"
            )
        from grammardb.storage.graph.local.server import LocalServer

        return LocalServer(self.folder / "neo4j", self.progress)

    def _graph_folder(self) -> Path:
        """Return the embedded graph's folder: beside the catalog's copy if both are read-only."""
        own = self.folder / "graph"
        if writable(self.folder, own):
            return own
        with peek(self._sqlite) as current:
            if current:
                return own
        catalog = self.catalog()
        return Path(catalog.place).with_name("graph") if catalog.refusal else own

    def _state(self) -> State:
        with self.reading() as connection:
            return reading.state(connection)
