"""A copy of the sealed graph, which exists only while the graph itself is being written."""

from contextlib import suppress
from pathlib import Path

from grammardb.storage.graph.embedded.seal import Seal


class Checkpoint:
    """What a write that does not end falls back to. Its seal shows whether it is complete."""

    def __init__(self, graph: Path) -> None:
        self._copy = Seal(graph.with_name("checkpoint"))

    def save(self, graph: Seal) -> None:
        self.discard()
        try:
            graph.copy_to(self._copy.folder)
        except OSError:  # the write itself may still have room
            self.discard()

    def restore(self, graph: Seal) -> bool:
        """Put the checkpoint in the graph's place, and return whether there was one."""
        if not self._copy.holds() or self._copy.marker is None:
            return False
        graph.discard()
        self._copy.folder.rename(graph.folder)
        graph.renew(self._copy.marker)
        self.discard()
        return True

    def discard(self) -> None:
        with suppress(OSError):
            self._copy.discard()
