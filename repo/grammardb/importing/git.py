"""A file's history in git."""

import os
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from grammardb.errors import GrammarError, RepositoryError
from grammardb.formats.source import nearest

# Along first parents each commit follows from the one before, as a version does from its parent.
_LOG = ("-c", "log.showSignature=false", "log", "--first-parent", "-z", "--encoding=UTF-8")


@dataclass(frozen=True)
class Commit:
    id: str
    author: str
    created: str
    message: str


@dataclass(frozen=True)
class Checkout:
    top: Path

    @classmethod
    def around(cls, file: Path) -> "Checkout":
        top = cls(file.parent).run("rev-parse", "--show-toplevel")
        return cls(Path(os.fsdecode(top.rstrip(b"\n"))).resolve())

    def commits(self, paths: Iterable[Path]) -> list[Commit]:
        """The commits that touched any of the files, the oldest first."""
        names = sorted(map(self.name_of, paths))
        log = self.run(*_LOG, "--reverse", "--format=%H%n%at%n%aN%n%B", "HEAD", "--", *names)
        commits = []
        for record in filter(None, log.decode("utf-8", "replace").split("\0")):
            commit, seconds, author, message = record.split("\n", 3)
            created = datetime.fromtimestamp(int(seconds or 0), UTC).isoformat()
            commits.append(Commit(commit, author, created, message.strip()))
        return commits

    def places(self, file: Path) -> dict[str, Path | None]:
        """Where each commit that touched the file left it, through renames; None if deleted."""
        options = ("--follow", "--name-status", "--format=%x01%H")
        log = os.fsdecode(self.run(*_LOG, *options, "HEAD", "--", self.name_of(file)))
        places: dict[str, Path | None] = {}
        for record in log.split("\x01")[1:]:
            commit, *change = (field.lstrip("\n") for field in record.rstrip("\0").split("\0"))
            if change:
                places[commit] = None if change[0] == "D" else self.top / change[-1]
        return places

    def name_of(self, path: Path) -> str:
        return Path(os.path.normpath(path)).relative_to(self.top).as_posix()

    def run(self, *arguments: str) -> bytes:
        command = ["git", "--literal-pathspecs", "-C", str(self.top), *arguments]
        try:
            done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL)
        except FileNotFoundError:
            raise RepositoryError("--git needs the program git, which is not installed") from None
        if done.returncode:
            cause = done.stderr.decode("utf-8", "replace").strip().partition("\n")[0]
            raise RepositoryError(f"git cannot read the history in {self.top}: {cause}")
        return done.stdout


@dataclass(frozen=True)
class Snapshot:
    """The files below some folders, as they were at a commit."""

    checkout: Checkout
    commit: str
    folders: tuple[Path, ...]

    def read(self, path: Path) -> bytes:
        if path not in self._blobs:
            raise GrammarError("is no plain file at this commit", str(path))
        return self.checkout.run("cat-file", "blob", self._blobs[path])

    def find(self, name: str, folder: Path) -> Path | None:
        beside = Path(os.path.normpath(folder / name))
        return beside if beside in self._blobs else nearest(name, folder, self._blobs)

    @cached_property
    def _blobs(self) -> dict[Path, str]:
        names = map(self.checkout.name_of, self.folders)
        listing = os.fsdecode(self.checkout.run("ls-tree", "-rz", self.commit, "--", *names))
        entries = (entry.partition("\t") for entry in listing.split("\0"))
        return {
            self.checkout.top / name: about.split()[2]
            for about, _, name in entries
            if about.startswith("100")  # a plain file, not a link or a submodule
        }
