"""Comparing each version of a history with its parent, where their digests leave a doubt."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import lru_cache, partial
from itertools import chain
from typing import TypeVar

from grammardb.analysis.diff.digests import Digests, digests_of, stored_digests
from grammardb.dmg import codec
from grammardb.dmg.model import DMG
from grammardb.storage.catalog import blobs, dmgs, reading
from grammardb.storage.catalog.records import Version
from grammardb.storage.catalog.sql import Connection
from grammardb.utils.parallel import TASKS_WORTH_A_PROCESS, parallel_map
from grammardb.utils.progress import Progress

T = TypeVar("T")

_TASK = "Comparing versions"
_LONGEST_RUN = 8  # steps for one task of a worker
_READ_AHEAD = 32  # versions

# The documents of a version's parent, if it has one, and of the version.
_Pair = tuple[bytes | None, bytes]


class Steps:
    """The versions of a grammar up to `ref`, each a step from its parent.

    `connect` begins a read transaction of the catalog.
    """

    def __init__(
        self,
        connect: Callable[[], AbstractContextManager[Connection]],
        ref: str,
        jobs: int,
        progress: Progress,
    ) -> None:
        self._connect = connect
        self._progress = progress
        self._jobs = max(jobs, 1)
        with connect() as connection:
            self.versions = reading.versions_up_to(connection, ref)
        self._numbered = {version.version: version for version in self.versions}
        self._trusts_digests: bool | None = None

    def dmg(self, version: Version) -> DMG:
        return codec.decode(self._document(version.version))

    def compare(
        self,
        versions: list[Version],
        work: Callable[[DMG | None, DMG], T],
        may_differ: Callable[[Digests, Digests], bool],
    ) -> Iterator[tuple[Version, T | None]]:
        """Yield each version, the newest first, with what `work` says of its parent and it.

        That is None if their digests show that they do not differ. `work` may run in another
        process.
        """
        done, total = 0, len(versions)
        try:
            for window in self._windows(versions, may_differ):
                results = self._results(work, [pair for _, pair in window if pair])
                for version, pair in window:
                    self._progress.step(_TASK, done, total)
                    yield version, next(results) if pair else None
                    done += 1
        finally:
            self._progress.step(_TASK, total, total)

    def _results(self, work: Callable[[DMG | None, DMG], T], pairs: list[_Pair]) -> Iterator[T]:
        size = max(1, len(pairs) // (self._jobs * TASKS_WORTH_A_PROCESS))
        runs = [pairs[start : start + size] for start in range(0, len(pairs), size)]
        return chain.from_iterable(list(parallel_map(partial(_run, work), runs, self._jobs)))

    def _windows(
        self, versions: list[Version], may_differ: Callable[[Digests, Digests], bool]
    ) -> Iterator[list[tuple[Version, _Pair | None]]]:
        """The steps in growing portions, so that little is worked out that nobody asks for."""
        document = lru_cache(maxsize=2)(self._document)
        window: list[tuple[Version, _Pair | None]] = []
        pairs, enough = 0, 1
        for version, before, after in self._with_digests(versions):
            if before and after and not may_differ(before, after):
                window.append((version, None))
            else:
                new, parent = document(version.version), version.parent
                window.append((version, (None if parent is None else document(parent), new)))
                pairs += 1
            if pairs in (0, enough):
                yield window
                if pairs:
                    enough = min(2 * enough, self._jobs * TASKS_WORTH_A_PROCESS * _LONGEST_RUN)
                window, pairs = [], 0
        yield window

    def _document(self, number: int) -> bytes:
        with self._connect() as connection:
            return reading.document(connection, self._numbered[number])

    def _with_digests(
        self, versions: list[Version]
    ) -> Iterator[tuple[Version, Digests | None, Digests | None]]:
        """Each version, the newest first, with its parent's digests and its own."""
        known: dict[int | None, Digests | None] = {}
        for end in range(len(versions), 0, -_READ_AHEAD):
            portion = versions[max(end - _READ_AHEAD, 0) : end]
            needed = {n for v in portion for n in (v.version, v.parent) if n is not None}
            known = {number: known[number] for number in needed if number in known}
            unread = sorted(needed - known.keys(), reverse=True)
            shares = [unread[first :: self._jobs] for first in range(min(self._jobs, len(unread)))]
            # Most of this is decompression, which threads can share.
            with ThreadPoolExecutor(self._jobs) as threads:
                for found in threads.map(self._stored_digests, shares):
                    known.update(found)
            for version in reversed(portion):
                own = known[version.version]
                if own and self._trusts_digests is None:
                    # A release that judges keywords otherwise cannot go by the stored verdicts.
                    self._trusts_digests = own == digests_of(self.dmg(version))
                yield version, known.get(version.parent), own if self._trusts_digests else None

    def _stored_digests(self, numbers: list[int]) -> list[tuple[int, Digests | None]]:
        found = []
        with self._connect() as connection:
            for number in numbers:
                blob = dmgs.stored(connection, self._numbered[number])[-1].blob
                # Filling the numbers into this template would take longer than all the rest.
                template = blobs.read(connection, blob) if blob else b""
                found.append((number, stored_digests(template)))
        return found


def _run(work: Callable[[DMG | None, DMG], T], pairs: list[_Pair]) -> list[T]:
    decode = lru_cache(maxsize=2)(codec.decode)
    results = []
    for old, new in pairs:
        after = decode(new)  # the parent of the step before, and so still known
        results.append(work(None if old is None else decode(old), after))
    return results
