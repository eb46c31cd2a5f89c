"""A grammar as it was at a git revision, with no repository."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from grammardb.dmg.model import DMG
from grammardb.errors import GrammarError, NotFoundError, RepositoryError
from grammardb.importing.git import Checkout, Objects, Snapshot
from grammardb.importing.lexer_history import LexerHistory, tracked
from grammardb.notations.load import read_files
from grammardb.utils.arguments import StrPath, lexer_paths
from grammardb.utils.paths import absolute


def read_revision(
    path: str | os.PathLike[str],
    revision: str,
    *,
    format: str | None = None,
    starts: str | Iterable[str] = (),
    lexers: StrPath | Iterable[StrPath] = (),
) -> DMG:
    """Read a grammar file and its companions as they were at a git revision.

    Args:
        path: The file, in a git work tree.
        revision: A commit as git names it, such as `HEAD~2`, a branch or a tag.
        format: The notation's name. By default it is detected.
        starts: The start rules. By default they are the file's own, or inferred.
        lexers: Scanners and keyword tables, as for `read`, by their paths today. They are read
            at the revision too, under the names they had then; one that is newer is left out.

    Returns:
        The grammar's DMG.

    Raises:
        RepositoryError: The file is not in a git work tree.
        NotFoundError: The revision is unknown, or does not have the file.
        GrammarError: The file was not a valid grammar then.
    """
    entry = absolute(path)
    if entry.is_symlink():
        entry = entry.resolve()
    checkout = Checkout.around(entry)
    commit = _commit_id(checkout, revision)
    with checkout.objects() as objects:
        if objects.blob_id(commit, entry) is None:
            raise NotFoundError(
                f"{checkout.name_of(entry)} is not a file at the revision '{revision}': "
                "it is new, or had another path then"
            )
        files = Snapshot(objects, commit, (entry.parent,))
        try:
            return read_files(entry, files, format, starts, _lexers_at(objects, commit, lexers))
        except GrammarError as error:
            cause = f"at the revision '{revision}': {error.cause}"
            raise type(error)(cause, error.file, error.line, error.column, error.excerpt) from None


def _lexers_at(
    objects: Objects, commit: str, given: StrPath | Iterable[StrPath]
) -> tuple[Path, ...] | None:
    lexers, checkout = lexer_paths(given), objects.checkout
    if not lexers:
        return lexers
    paths = [tracked(checkout, lexer) for lexer in lexers]
    for path in paths:
        if not (path.is_file() or objects.blob_id(commit, path)):
            raise NotFoundError(
                f"there is no lexer {checkout.name_of(path)}, now or at the revision"
            )
    if all(objects.blob_id(commit, path) for path in paths):
        return tuple(paths)
    return LexerHistory.of(checkout, paths).at(objects, commit)


def _commit_id(checkout: Checkout, revision: str) -> str:
    """Resolve a revision. No name of one starts with `-`, so none reaches git as an option."""
    advice = (
        "name one branch, tag or commit, and fetch it first if the clone is shallow: "
        "git fetch --depth=1 origin BRANCH:BRANCH"
    )
    if revision.isprintable() and not revision.startswith(("-", "^")):
        with suppress(RepositoryError):
            # Two steps, since a suffix would become a part of the pattern in `:/text`.
            named = checkout.run("rev-parse", "--verify", revision).decode().strip()
            return checkout.run("rev-parse", "--verify", f"{named}^{{commit}}").decode().strip()
        with suppress(RepositoryError):
            # A checkout in CI has other branches only under their remote's name, if at all.
            checkout.run("show-ref", "--verify", f"refs/remotes/origin/{revision}")
            advice = f"did you mean origin/{revision}?"
    raise NotFoundError(f"git has no commit {revision!r} in {checkout.top}; {advice}")
