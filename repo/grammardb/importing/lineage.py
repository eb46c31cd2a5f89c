"""The revisions of one grammar in git, followed back through renames and no further.

Git's own `--follow` compares lines, so it jumps to a file that was only copied, and loses a small
file that was renamed and edited. Here the grammars are compared.
"""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain, groupby
from pathlib import Path

from grammardb.importing.candidates import Outcome, Task, read_file
from grammardb.importing.features import (
    RELATED,
    SIMILAR,
    Features,
    replaces,
    resumes,
    similarity,
)
from grammardb.importing.git import Change, Checkout, Commit, Objects, Snapshot
from grammardb.importing.lexer_history import LexerHistory
from grammardb.importing.naming import common_ending
from grammardb.importing.packing import packed
from grammardb.notations.readers import registry
from grammardb.storage.catalog.records import NewVersion
from grammardb.utils.parallel import parallel_map
from grammardb.utils.progress import Progress

_LARGEST_BATCH = 32
_BATCHES_PER_JOB = 8
_DELETED_FILES_TO_TRY = 20


@dataclass(frozen=True)
class Revision:
    commit: Commit
    outcome: Outcome


@dataclass(frozen=True)
class Lineage:
    """Revisions, the oldest first. `reused` says that another grammar had the path before them."""

    revisions: list[Revision]
    reused: bool = False


@dataclass(frozen=True)
class Reader:
    """How to read a grammar at a commit. Its imports may lie in `folders`, or below its own.

    `project` names a remote repository, whose clone's folder has no name fit for a grammar.
    """

    checkout: Checkout
    folders: tuple[Path, ...]
    format: str | None
    starts: tuple[str, ...]
    lexers: LexerHistory | None = None
    project: str | None = None

    def read(self, objects: Objects, commit: str, entry: Path, digests: bool = False) -> Outcome:
        files = Snapshot(objects, commit, (entry.parent, *self.folders))
        lexers = self.lexers.at(objects, commit) if self.lexers else None
        task = Task(
            entry, files, self.format, earlier_starts=self.starts, lexers=lexers, digests=digests
        )
        if self.project:
            task = replace(task, aliases={self.checkout.top.name: self.project})
        return read_file(task)

    def read_batch(self, batch: list[tuple[str, Path]]) -> list[Outcome]:
        outcomes = []
        with self.checkout.objects() as objects:
            for commit, entry in batch:
                with _collecting_afterwards():
                    outcomes.append(packed(self.read(objects, commit, entry, digests=True)))
        return outcomes


class Tracer:
    """Finds a grammar's revisions by walking the first parents of HEAD."""

    def __init__(
        self,
        reader: Reader,
        jobs: int,
        progress: Progress,
        former: Iterable[Path] = (),
        since: str = "",
    ) -> None:
        """Commits of the `former` files count too, and those from before `since` do not."""
        self._since = since
        self._former = set(former)
        self._reader = reader
        self._checkout = reader.checkout
        self._jobs = jobs
        self._progress = progress
        self._outcomes: dict[tuple[str, Path], Outcome] = {}
        self.commits = self._checkout.first_parents()
        self._parents = dict(zip(self.commits, self.commits[1:], strict=False))

    def trace(self, file: Path, stop: str | None = None) -> Lineage:
        """The grammar's revisions, from the commit `stop` on if it reaches back that far."""
        found: list[Revision] = []  # the newest first
        newer: Revision | None = None  # the oldest so far that could be read
        place = (self.commits[0], file) if self.commits else None
        after_gap = False
        while place:
            revisions, is_cut = self._life(*place, stop)
            place = None
            for revision in revisions:
                old, new = revision.outcome.features, newer and newer.outcome.features
                if newer and old and new and similarity(old, new) < SIMILAR:
                    if not after_gap and (place := self._origin(newer, exact=True)):
                        break
                    if not resumes(old, new) if after_gap else replaces(old, new):
                        return Lineage(found[: found.index(newer) + 1][::-1], reused=True)
                found.append(revision)
                if old:
                    newer, after_gap = revision, False
            if place or is_cut or not revisions or found[-1].commit.id == stop:
                continue
            first = found[-1]
            if place := self._origin(first, newer):
                after_gap = False
            elif parent := self._parents.get(first.commit.id):
                place, after_gap = (parent, first.outcome.path), True
        return Lineage(found[::-1])

    def _life(self, newest: str, entry: Path, stop: str | None) -> tuple[list[Revision], bool]:
        """List the revisions since a file last appeared at a path, the newest first.

        The flag says that the oldest is from before `since`, and was left out.

        Reading one may show that a lexer or an import belongs to the grammar, and their commits
        count too; so git is asked again until no further file turns up.
        """
        checkout, lexers = self._checkout, self._reader.lexers
        # A scanner may be newer than the last commit of the grammar's own file.
        self._read([(newest, entry)])
        members = {entry, *self._outcomes[newest, entry].parts, *(lexers.paths if lexers else ())}
        members |= self._former
        last = [checkout.commit(stop)] if stop else []
        while True:
            commits = [*checkout.commits(newest, stop, members), *last]
            with checkout.objects() as objects:
                runs = groupby(commits, lambda commit: bool(objects.blob_id(commit.id, entry)))
                commits = next((list(run) for present, run in runs if present), [])
            recent = [c for c in commits if c.created >= self._since or c.id == stop]
            is_cut = recent[-1:] != commits[-1:]
            # A rebased commit keeps its date, so the newest text may have an early one.
            commits = list(dict.fromkeys([*commits[:1], *recent])) if recent else []
            checkout.fetch_files([commit.id for commit in commits], members)
            self._read([(commit.id, entry) for commit in commits])
            revisions = [Revision(commit, self._outcomes[commit.id, entry]) for commit in commits]
            files = {file for revision in revisions for file in _files_of(revision.outcome)}
            if files <= members:
                return revisions, is_cut
            members |= files

    def _read(self, wanted: list[tuple[str, Path]]) -> None:
        unread = [key for key in wanted if key not in self._outcomes]
        size = max(1, min(_LARGEST_BATCH, len(unread) // (self._jobs * _BATCHES_PER_JOB)))
        batches = [unread[start : start + size] for start in range(0, len(unread), size)]
        outcomes = chain.from_iterable(parallel_map(self._reader.read_batch, batches, self._jobs))
        if len(batches) > 1:  # the first batch of a large grammar takes seconds
            self._progress.step("Reading revisions", 0, len(unread))
        for done, (key, outcome) in enumerate(zip(unread, outcomes, strict=True), 1):
            self._outcomes[key] = outcome
            self._progress.step("Reading revisions", done, len(unread))

    def _origin(
        self, revision: Revision, readable: Revision | None = None, exact: bool = False
    ) -> tuple[str, Path] | None:
        """The parent commit and the path there, if a revision's commit moved the file."""
        commit, entry = revision.commit.id, revision.outcome.path
        if not (parent := self._parents.get(commit)):
            return None
        changes = {c.path: c for c in self._checkout.changes(parent, commit)}
        own, new = changes.pop(entry, None), (readable or revision).outcome.features
        rules_only = replace(self._reader, lexers=LexerHistory(()))
        with self._checkout.objects() as objects:

            def read(at: str, path: Path) -> Features | None:
                return rules_only.read(objects, at, path).features

            blob = objects.blob_id(commit, entry)
            for change in _likeliest_first(list(changes.values()), entry):
                if change.before != blob:
                    continue
                if change.after is None or (own and change.after == own.before):
                    return parent, change.path
                # A file that is still there was copied, unless another grammar took its place.
                successor = read(commit, change.path)
                if new and successor and similarity(new, successor) < RELATED:
                    return parent, change.path
            if exact or not new:
                return None
            deleted = [c for c in changes.values() if c.after is None and _akin(c.path, entry)]
            scores = {}
            for change in _likeliest_first(deleted, entry)[:_DELETED_FILES_TO_TRY]:
                old = read(parent, change.path)
                if old and resumes(old, new):
                    scores[change.path] = (old.name == new.name, similarity(old, new))
        return (parent, max(scores, key=scores.__getitem__)) if scores else None


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Pause the garbage collector, which would only scan a grammar that is still being built."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.collect(0)
            gc.enable()


def _akin(path: Path, entry: Path) -> bool:
    return path.suffix == entry.suffix or registry.may_be_grammar(path)


def _likeliest_first(changes: list[Change], entry: Path) -> list[Change]:
    def distance(change: Change) -> tuple[int, bool]:
        return -common_ending(change.path, entry), change.path.suffix != entry.suffix

    return sorted(changes, key=distance)


def _files_of(outcome: Outcome) -> Iterator[Path]:
    yield from outcome.parts
    if isinstance(outcome.result, NewVersion):
        for name in outcome.result.sources:
            yield Path(os.path.normpath(outcome.path.parent / name))
