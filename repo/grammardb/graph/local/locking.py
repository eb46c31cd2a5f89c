"""A lock between processes that says why it keeps the user waiting."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from grammardb.progress import Progress


@contextmanager
def locked(path: Path, progress: Progress, waiting: str) -> Iterator[None]:
    """Hold the lock at `path`. The system releases it if this process is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        progress.say(waiting)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
