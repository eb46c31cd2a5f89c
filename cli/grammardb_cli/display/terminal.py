"""Text for a terminal: colour where it is wanted, and no control characters from users' files."""

import os
import re
import shutil
import sys
from collections.abc import Iterable
from functools import lru_cache
from typing import TextIO

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_CODES = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33, "cyan": 36}


def has_colour(stream: TextIO | None = None) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    capable = (stream or sys.stdout).isatty() and os.environ.get("TERM") != "dumb"
    return capable or bool(os.environ.get("FORCE_COLOR"))


def width() -> int | None:
    """The terminal's width, or None for a file or pipe, whose lines are never shortened."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def cells(text: str) -> int:
    """The columns that a text takes on a terminal: two for a CJK character, none for an accent."""
    return len(text) if text.isascii() else _cells_beyond_ascii(text)


@lru_cache(maxsize=1024)
def _cells_beyond_ascii(text: str) -> int:
    from rich.cells import cell_len

    return cell_len(text)


def plain(text: str) -> str:
    """Escape control characters, so that the text is one harmless line."""
    if text.isprintable():
        return text
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def plain_lines(text: str) -> str:
    return "\n".join(map(plain, text.split("\n")))


def paint(text: str, style: str | None, stream: TextIO | None = None) -> str:
    if not (text and style and has_colour(stream)):
        return text
    return f"\x1b[{';'.join(str(_CODES[part]) for part in style.split())}m{text}\x1b[0m"


def show(lines: Iterable[str]) -> None:
    """Print lines at once. On a terminal, each `print` is a system call of its own."""
    if whole := list(lines):
        print("\n".join(whole))


def tell(message: str, style: str | None = None) -> None:
    """Print a message on stderr."""
    sys.stdout.flush()
    print(paint(plain_lines(message), style, sys.stderr), file=sys.stderr)


def complain(message: str) -> None:
    print(paint("error:", "red", sys.stderr), plain_lines(message), file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
