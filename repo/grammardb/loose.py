"""A grammar straight from its file, with no repository."""

import os
from collections.abc import Iterable

from grammardb.dmg.graph import DMG
from grammardb.dmg.reduce import reduce
from grammardb.errors import GrammarError
from grammardb.formats.reading import read_grammar
from grammardb.formats.source import Bundle, Disk
from grammardb.paths import absolute, located


def read(
    path: str | os.PathLike[str], *, format: str | None = None, starts: Iterable[str] = ()
) -> DMG:
    """Read a file, with the lexer and imports in or below its folder, and build its DMG."""
    entry = absolute(path)
    try:
        return reduce(read_grammar(Bundle(entry, Disk([entry.parent])), format), tuple(starts))
    except GrammarError as error:
        raise located(error, entry) from None
