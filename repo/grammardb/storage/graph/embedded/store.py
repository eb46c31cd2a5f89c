"""The embedded graph of one repository: where its files lie, and who may open them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from grammardb.storage.graph.embedded.checkpoint import Checkpoint
from grammardb.storage.graph.embedded.engine import EmbeddedEngine
from grammardb.storage.graph.embedded.lock import GraphLock
from grammardb.storage.graph.embedded.seal import Seal
from grammardb.utils.locking import writable
from grammardb.utils.progress import Progress

if TYPE_CHECKING:
    from tempfile import TemporaryDirectory

    from grammardb.storage.graph.embedded.worker import QueryWorker


class EmbeddedStore:
    """Opens the graph for each question, and keeps what outlasts one.

    That is the query worker and, where a read-only repository's graph is missing or out of date, a
    temporary graph that takes its place until `close`.
    """

    def __init__(self, folder: Path, progress: Progress) -> None:
        self._folder = folder
        self._progress = progress
        self._worker: QueryWorker | None = None
        self._temporary: TemporaryDirectory[str] | None = None

    @contextmanager
    def connect(self) -> Iterator[EmbeddedEngine]:
        """Open the graph. Others wait until the engine is told to admit readers."""
        folder = self._temporary_folder() if self._temporary else self._folder
        read_only = not writable(folder.parent, folder, folder.with_suffix(".lock"))
        elsewhere = self._temporary_folder if read_only else None
        with (
            GraphLock(folder, self._progress) as lock,
            closing(EmbeddedEngine(folder, lock, self._query_worker, elsewhere)) as engine,
        ):
            yield engine

    def discard(self) -> None:
        """Delete the graph."""
        with GraphLock(self._folder, self._progress) as lock:
            lock.exclude_readers()
            Checkpoint(self._folder).discard()
            Seal(self._folder).discard()

    def close(self) -> None:
        if self._worker:
            self._worker.stop()
        if self._temporary:
            self._temporary.cleanup()
            self._temporary = None

    def _query_worker(self) -> QueryWorker:
        from grammardb.storage.graph.embedded.worker import QueryWorker

        self._worker = self._worker or QueryWorker()
        return self._worker

    def _temporary_folder(self) -> Path:
        import tempfile

        if self._temporary is None:
            self._progress.say(
                "The repository is read-only and its graph is not up to date; using a temporary one"
            )
            self._temporary = tempfile.TemporaryDirectory(prefix="grammardb-")
        return Path(self._temporary.name, self._folder.name)
