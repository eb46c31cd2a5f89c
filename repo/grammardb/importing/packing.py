"""What is done to a revision that is held until its whole history has been read."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import cast

import zstandard

from grammardb.importing.candidates import Outcome
from grammardb.storage.catalog.records import NewVersion


def packed(outcome: Outcome) -> Outcome:
    """Compress a revision's sources."""
    if not isinstance(read := outcome.result, NewVersion):
        return outcome
    sources = cast("dict[str, bytes]", _Compressed(read.sources))  # they are only ever read
    return replace(outcome, result=replace(read, sources=sources))


class _Compressed(Mapping[str, bytes]):
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = {name: zstandard.compress(content, 1) for name, content in files.items()}

    def __getitem__(self, name: str) -> bytes:
        return zstandard.decompress(self._files[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)
