"""Opening, reading and writing the embedded graph."""

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grammardb.errors import GraphError
from grammardb.storage.graph.embedded import library
from grammardb.storage.graph.embedded.checkpoint import Checkpoint
from grammardb.storage.graph.embedded.lock import GraphLock
from grammardb.storage.graph.embedded.seal import Seal
from grammardb.storage.graph.engine import Row, Statement, cypher, statement, statements

if TYPE_CHECKING:
    from grammardb.storage.graph.embedded.worker import QueryWorker
    from grammardb.storage.graph.projection import Projection

_NODES_PER_BATCH = 10_000
_RELATIONSHIPS = ("PART", "CHOICE", "SPELLS", "START", "PARENT", "HAS_VERSION")
_CHECKPOINT_SECONDS = 3.0
# A checkpoint copies the graph, so a very large one gets fewer: they take this share of the time.
_CHECKPOINT_SHARE = 0.1

# The engine refuses to open one folder twice in a process, so threads take turns.
_OPEN_IN_THIS_PROCESS: dict[Path, threading.Lock] = {}


class EmbeddedEngine:
    """The graph in `folder`, whose `lock` the caller has entered. It is opened when first needed.

    Give `elsewhere` if the folder is read-only. It names a folder that the graph is copied to
    before the first write.
    """

    may_defer = True

    def __init__(
        self,
        folder: Path,
        lock: GraphLock,
        worker: Callable[[], "QueryWorker"],
        elsewhere: Callable[[], Path] | None = None,
    ) -> None:
        self._lock = lock
        self._worker = worker
        self._elsewhere = elsewhere
        self._seal = Seal(folder)
        self._opened: Any = None
        self._moved = self._changed = self._torn = False
        if not (self._seal.holds() or self._restore()):
            self._create()
        elif self._seal.left_open():
            with self._writing():  # this deletes what the engine would try to recover from
                pass

    def close(self) -> None:
        """Close the files, and seal what was written. Any later call opens them again."""
        if self._torn:
            with suppress(GraphError):
                self._shut()
            return
        try:
            marker = self.read(statement("store/marker")) if self._changed else None
        finally:
            self._shut()
        if marker is not None:
            # Pages are written in the background. The only sign of a failure is a log that is kept.
            if self._seal.left_open():
                self._torn = True
                raise library.failure(self._seal.folder, OSError("not every page was written"))
            self._seal.renew(marker)
            Checkpoint(self._seal.folder).discard()
            self._changed = False

    def admit_readers(self) -> None:
        if self._changed:
            self.close()
        self._lock.admit_readers()

    def read(self, statement: Statement) -> list[Row]:
        # The marker in the seal spares a query from loading the engine in two processes.
        if self._seal.marker is not None and statement.text == cypher("store/marker"):
            return self._seal.marker
        with self._explained():
            return self._query(statement)

    def run_user_query(self, statement: Statement, seconds: float) -> list[Row]:
        self.close()
        return self._worker().run_user_query(self._seal.folder, statement, seconds)

    def write(self, statements: Iterable[Statement]) -> None:
        with self._writing():
            self._transact(statements)

    def load(self, projections: Iterable["Projection"]) -> None:
        from grammardb.storage.graph.projection import batches

        due = time.monotonic() + _CHECKPOINT_SECONDS
        for batch in batches(projections, _NODES_PER_BATCH, _CHECKPOINT_SECONDS):
            self._load_batch(batch)
            if (now := time.monotonic()) >= due:
                due = self._take_checkpoint(now)

    def claim(self, repository: str) -> None:
        """Mark the graph as this repository's, first discarding it if it is another's."""
        owners = [row["id"] for row in self.read(statement("store/marker"))]
        if owners and owners != [repository]:
            self._create()
        self.write([statement("store/claim", id=repository)])

    def upgrade(self, repository: str) -> None:
        """Start again, which is faster than deleting. Nobody else has data in this graph."""
        self._create()
        self.claim(repository)

    @property
    def _database(self) -> Any:
        if self._opened is None:
            self._open(library.load().open_database, read_only=not self._changed)
        return self._opened

    def _open(self, how: Callable[..., Any], **options: bool) -> None:
        turn = _OPEN_IN_THIS_PROCESS.setdefault(self._seal.folder, threading.Lock())
        turn.acquire()
        try:
            self._opened = how(str(self._seal.folder), **options)
        except BaseException:
            turn.release()
            raise

    def _shut(self) -> None:
        database, self._opened = self._opened, None
        if database is not None:
            try:
                with self._explained():
                    database.close()
            finally:
                _OPEN_IN_THIS_PROCESS[self._seal.folder].release()

    def _become_writer(self, keep: bool) -> None:
        """Get the files for ourselves. A read-only graph is left, or with `keep` copied."""
        self._shut()
        if self._elsewhere and not self._moved:
            folder = self._elsewhere()
            if keep:
                self._seal.copy_to(folder)
            self._seal, self._moved = Seal(folder), True
        elif not self._moved:
            self._lock.exclude_readers()

    def _restore(self) -> bool:
        if self._elsewhere:
            return False
        self._become_writer(keep=False)
        return Checkpoint(self._seal.folder).restore(self._seal)

    def _take_checkpoint(self, start: float) -> float:
        """Seal the graph and go on writing, which copies it. Return when to do so again."""
        self.close()
        with self._writing():
            end = time.monotonic()
        return end + max(_CHECKPOINT_SECONDS, (end - start) / _CHECKPOINT_SHARE)

    def _create(self) -> None:
        self._become_writer(keep=False)
        Checkpoint(self._seal.folder).discard()
        self._seal.discard()
        self._changed = True
        with self._writing():
            self._open(library.load().create_database)
            for step in statements("embedded/schema"):
                self._database.command("opencypher", step.text)
            for relationship in _RELATIONSHIPS:
                self._database.command("sql", f"CREATE EDGE TYPE {relationship}")

    def _load_batch(self, projections: list["Projection"]) -> None:
        from grammardb.storage.graph.embedded.bulk import store_symbols
        from grammardb.storage.graph.projection import publish

        words = sorted({word for p in projections for _, word, _ in p.spellings})
        known = self.read(statement("embedded/keywords", words=words))
        keywords = {row["word"]: row["id"] for row in known}
        with self._writing():
            starts = store_symbols(self._database, projections, keywords)
            self._transact(publish(projections, starts))

    def _query(self, step: Statement) -> list[Row]:
        rows: list[Row] = self._database.query(
            "opencypher", step.text, dict(step.parameters)
        ).to_list()
        return rows

    def _transact(self, steps: Iterable[Statement]) -> None:
        with self._database.transaction():
            for step in steps:
                self._database.command("opencypher", step.text, dict(step.parameters))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        if not self._changed:
            self._become_writer(keep=True)
            if not self._moved:
                Checkpoint(self._seal.folder).save(self._seal)
            self._seal.remove()
            self._seal.discard_unsealed()
        with _uninterrupted(), self._explained():
            self._changed = self._torn = True
            yield
            self._torn = False

    @contextmanager
    def _explained(self) -> Iterator[None]:
        arcadedb = library.load()
        try:
            yield
        except arcadedb.ArcadeDBError as error:
            raise library.failure(self._seal.folder, error) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Defer Ctrl-C until a write ends, since an interrupted one leaves the graph unusable."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
