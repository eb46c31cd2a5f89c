"""Which grammars a list of files belongs to, where some are lexers or are imported by others."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from grammardb.errors import GrammarError
from grammardb.notations.readers.antlr.syntax import kind_of
from grammardb.notations.readers.common.source import Bundle, Disk
from grammardb.notations.readers.reading import read_grammar
from grammardb.utils.paths import absolute

_ANTLR = (".g4", ".g3", ".g")
_SCANNERS = (".l", ".ll", ".lex", ".flex", ".re", ".mll")
_WITH_SCANNERS = (".y", ".yy", ".ypp", ".yacc", ".bison", ".mly")


def entry_files(paths: Iterable[str | os.PathLike[str]]) -> dict[Path, list[Path]]:
    """Find the grammars that files belong to, such as those that a commit changed.

    Args:
        paths: The files. Their grammars are looked for among them, in their folders, and in the
            folders above those within a git work tree.

    Returns:
        For each file as it was given, the absolute paths to `read`. For a lexer or an imported
            part these are the grammars that use it, and none for an ANTLR lexer that no grammar
            uses. Any other file, readable or not, stands for itself.
    """
    given = {Path(path): absolute(path) for path in paths}
    neighbours = _Neighbours(given.values())
    return {typed: neighbours.entries(path) for typed, path in given.items()}


class _Neighbours:
    """The files around some named ones, each listed and read at most once."""

    def __init__(self, named: Iterable[Path]) -> None:
        self._named = list(named)
        self._disk = Disk([])
        self._listings: dict[Path, list[Path]] = {}
        self._texts: dict[Path, bytes] = {}
        self._parts: dict[Path, set[Path]] = {}

    def entries(self, path: Path) -> list[Path]:
        candidates = [path]
        for file in candidates:  # grows, since a part may be imported by another part
            candidates += [user for user in self._possible_users(file) if user not in candidates]
        users = [user for user in candidates[1:] if path in self._parts_of(user)]
        whole = [user for user in users if not any(user in self._parts_of(u) for u in users)]
        return whole or ([] if _is_antlr_lexer(path) else [path])

    def _possible_users(self, path: Path) -> list[Path]:
        """The files that may read this one, by a test that is much cheaper than reading them."""
        if path.suffix in _SCANNERS:
            return [file for file in self._listing(path.parent) if file.suffix in _WITH_SCANNERS]
        folders = _folders_up_to_the_top(path)
        around = [file for folder in folders for file in self._listing(folder)]
        around += [file for file in self._named if path.is_relative_to(file.parent)]
        name = os.fsencode(path.stem.removesuffix("Lexer")).lower()
        return [
            file
            for file in dict.fromkeys(around)
            if file.suffix == path.suffix and name in self._text(file)
        ]

    def _listing(self, folder: Path) -> list[Path]:
        if folder not in self._listings:
            self._listings[folder] = Disk([folder]).in_folder(folder)
        return self._listings[folder]

    def _text(self, path: Path) -> bytes:
        if path not in self._texts:
            self._texts[path] = b""
            with suppress(GrammarError):
                # Without its zero bytes, a name in UTF-16 is found too.
                self._texts[path] = self._disk.read(path).replace(b"\0", b"").lower()
        return self._texts[path]

    def _parts_of(self, entry: Path) -> set[Path]:
        """The files that a grammar reads and that are none themselves, up to its first error."""
        if entry not in self._parts:
            bundle = Bundle(entry, Disk([entry.parent]), None)
            with suppress(GrammarError):
                read_grammar(bundle)
            opened = (entry.parent / name for name in bundle.contents)
            self._parts[entry] = bundle.parts | {p for p in opened if p.suffix in _SCANNERS}
        return self._parts[entry]


def _folders_up_to_the_top(path: Path) -> list[Path]:
    """A file's folder and those above it in its git work tree, if it has one."""
    folders = list(path.parents)
    top = next((n for n, folder in enumerate(folders) if os.path.lexists(folder / ".git")), 0)
    return folders[: top + 1]


def _is_antlr_lexer(path: Path) -> bool:
    with suppress(GrammarError):
        return path.suffix in _ANTLR and kind_of(Bundle(path, Disk([])).open(path)) == "lexer"
    return False
