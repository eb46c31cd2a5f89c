"""Proof that the graph's files are as a finished write left them.

A bulk load is many transactions, so a graph that was being written when its process died cannot be
trusted; nor can one whose files were changed from outside. Neither has a valid seal, and such a
graph is replaced by its checkpoint, or else rebuilt from the catalog.
"""

import json
import os
import shutil
import zlib
from pathlib import Path
from typing import Any

from grammardb.storage.graph.engine import Row
from grammardb.utils.paths import write_whole

# The engine rewrites these even when it only reads, and does without them.
_UNSEALED = (
    "configuration.json",
    "statistics.json",
    "last-tx-id.bin",
    "database.lck",
    ".wal",
    ".tmp",
)
_MARKER = "/marker"  # no file has this name


class Seal:
    """Checksums of the graph's files after a write. `marker` is set once `holds` succeeds."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.path = folder.with_suffix(".seal")
        self.marker: list[Row] | None = None
        self._sealed: dict[str, Any] = {}

    def holds(self) -> bool:
        try:
            sealed = json.loads(self.path.read_bytes())
            marker, files = sealed.pop(_MARKER, None), self._files()
            intact = files.keys() == sealed.keys() and all(
                _stamp(path) == sealed[name]["stamp"] or _checksum(path) == sealed[name]["crc"]
                for name, path in files.items()
            )
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return False
        self.marker, self._sealed = (marker, sealed) if intact else (None, {})
        return intact

    def remove(self) -> None:
        self.marker = None
        self.path.unlink(missing_ok=True)

    def renew(self, marker: list[Row]) -> None:
        self._sealed = {name: self._entry(path) for name, path in self._files().items()}
        write_whole(self.path, json.dumps({_MARKER: marker, **self._sealed}))
        self.marker = marker

    def left_open(self) -> bool:
        """Whether the last writer was killed, or could not write all its pages."""
        return any(path.name.endswith((".lck", ".wal")) for path in self.folder.iterdir())

    def copy_to(self, folder: Path) -> None:
        """Copy the sealed files, without their permissions, into a new folder, and seal it."""
        folder.mkdir()
        for name, path in self._files().items():
            shutil.copyfile(path, folder / name)
        shutil.copyfile(self.path, Seal(folder).path)

    def discard_unsealed(self) -> None:
        for path in self.folder.iterdir():
            if path.name.endswith(_UNSEALED):
                path.unlink()

    def discard(self) -> None:
        """Delete the seal and the graph."""
        self.remove()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _entry(self, path: Path) -> Any:
        earlier = self._sealed.get(path.name)
        if earlier and earlier["stamp"] == _stamp(path):
            return earlier
        if path.suffix == ".json":  # the engine hides its schema from other users
            path.chmod(path.stat().st_mode | self.folder.stat().st_mode & 0o066)
        with path.open("r+b") as file:
            os.fsync(file.fileno())
        return {"stamp": _stamp(path), "crc": _checksum(path)}

    def _files(self) -> dict[str, Path]:
        paths = (path for path in self.folder.iterdir() if not path.name.endswith(_UNSEALED))
        return {path.name: path for path in paths if path.is_file()}


def _stamp(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
