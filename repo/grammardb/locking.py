"""Locks between processes, which the system releases however their holder ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from grammardb.progress import Progress

WAITING = "Waiting for another grammardb command to finish"


@contextmanager
def file_lock(path: Path, progress: Progress, waiting: str = WAITING) -> Iterator[None]:
    from filelock import FileLock, Timeout

    lock = FileLock(path)
    try:
        lock.acquire(timeout=2)
    except Timeout:
        progress.say(waiting)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
