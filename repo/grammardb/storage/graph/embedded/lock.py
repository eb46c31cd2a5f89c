"""The embedded graph's lock, which readers share."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from grammardb.errors import RepositoryError
from grammardb.utils.locking import WAITING, file_lock, read_only, writable
from grammardb.utils.progress import Progress

_SILENT_SECONDS = 2
_POLL_SECONDS = 0.005


class GraphLock:
    """A readers-writer lock with a turnstile, which the system releases however its holder ends.

    Everyone enters as a reader, and holds the turnstile until `admit_readers`. So one process at a
    time decides whether the graph must change, and while a writer waits for the readers inside, no
    new ones pass it. On Windows there is no shared lock, and each holder is alone.
    """

    def __init__(self, graph: Path, progress: Progress) -> None:
        self._path = graph.with_suffix(".lock")
        self._progress = progress
        self._held = ExitStack()
        self._turnstile: int | None = None
        self._file: int | None = None
        self._may_write = True

    def __enter__(self) -> "GraphLock":
        with ExitStack() as stack:
            if sys.platform != "win32":
                self._turnstile = stack.enter_context(_opened(self._path.with_suffix(".turnstile")))
                self._file = stack.enter_context(_opened(self._path))
                self._take(self._turnstile, exclusive=True)
                self._take(self._file, exclusive=False)
            elif writable(self._path.parent, self._path):
                stack.enter_context(file_lock(self._path, self._progress))
            self._held = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def exclude_readers(self) -> None:
        """Wait until the other readers have left."""
        assert self._may_write, "another process may have changed the graph meanwhile"
        if not writable(self._path.parent, self._path):
            raise RepositoryError(read_only(self._path.parent))
        self._take(self._file, exclusive=True)

    def admit_readers(self) -> None:
        """Give up the right to write, and let others in."""
        self._may_write = False
        self._take(self._file, exclusive=False)
        _release(self._turnstile)

    def _take(self, file: int | None, exclusive: bool) -> None:
        if file is None or sys.platform == "win32":
            return
        import fcntl

        mode = fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH
        deadline = time.monotonic() + _SILENT_SECONDS
        while time.monotonic() < deadline:
            try:
                fcntl.flock(file, mode | fcntl.LOCK_NB)
                return
            except BlockingIOError:
                time.sleep(_POLL_SECONDS)
        self._progress.say(WAITING)
        fcntl.flock(file, mode)


@contextmanager
def _opened(path: Path) -> Iterator[int | None]:
    """Open a lock file. Yield None if it is missing or unreadable, and we may not make it."""
    if writable(path.parent, path):
        file = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    elif os.access(path, os.R_OK):
        file = os.open(path, os.O_RDONLY)
    else:
        yield None
        return
    try:
        yield file
    finally:
        _release(file)  # closing would not be enough if a forked child had inherited the file
        os.close(file)


def _release(file: int | None) -> None:
    if file is not None and sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_UN)
