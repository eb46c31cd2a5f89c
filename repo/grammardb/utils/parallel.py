"""Running work in several processes."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

TASKS_WORTH_A_PROCESS = 4


def parallel_map(work: Callable[[T], R], tasks: Sequence[T], jobs: int) -> Iterator[R]:
    """Like `map`, in up to `jobs` processes if there are enough tasks to pay for them."""
    workers = min(jobs, len(tasks) // TASKS_WORTH_A_PROCESS)
    if workers < 2:
        yield from map(work, tasks)
        return
    pool = processes(workers)
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def processes(workers: int) -> ProcessPoolExecutor:
    """Make a pool of workers that end with this process."""
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    return ProcessPoolExecutor(workers, context, initializer=_serve_parent)


def _serve_parent() -> None:
    """Set up a worker to ignore Ctrl-C, and to exit if its parent is killed."""

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # The work makes many objects and few cycles, and what a fork inherits need not be scanned.
    gc.set_threshold(200_000, 20, 100)
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
