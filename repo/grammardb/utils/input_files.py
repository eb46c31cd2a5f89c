"""Finding and reading the files that hold texts to parse."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from grammardb.errors import GrammarError, NotFoundError, os_errors
from grammardb.utils.arguments import StrPath


def input_files(given: Iterable[StrPath], skipped: Iterable[Path] = ()) -> list[Path]:
    """Each file once. A folder stands for the files below it, less hidden and `skipped` ones."""
    unwanted = set(map(os.path.realpath, skipped))
    files: dict[str, Path] = {}
    for path in map(Path, given):
        with os_errors(NotFoundError):
            path.stat()
            found = [path]
            if path.is_dir():
                found = [file for file in _below(path) if os.path.realpath(file) not in unwanted]
        if not found:
            raise NotFoundError(f"{path}: the folder has no files to parse")
        for file in found:
            files.setdefault(os.path.realpath(file), file)
    return list(files.values())


def read_text(path: Path) -> str:
    """Read UTF-8, or UTF-16 with a byte order mark. Line ends are kept."""
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise GrammarError(error.strerror or str(error), str(path)) from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise GrammarError("this is not UTF-8; save it as UTF-8", str(path), line) from None


def _below(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise error

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        files = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(Path.is_file, files)
