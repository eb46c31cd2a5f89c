"""The notations that can be read, and the choice of one for a file."""

from pathlib import Path

from grammardb.errors import not_found
from grammardb.formats import antlr, cfg
from grammardb.formats.notation import Notation
from grammardb.formats.source import Source

NOTATIONS = (
    antlr.NOTATION,
    cfg.NOTATION,
)


def named(name: str) -> Notation:
    for notation in NOTATIONS:
        if notation.name == name:
            return notation
    raise not_found("format", name, (notation.name for notation in NOTATIONS))


def extension(path: Path) -> str:
    """The extension in lower case, under any `.txt` that an editor or a browser added."""
    name = path.name.lower()
    return Path(name.removesuffix(".txt")).suffix or Path(name).suffix


def claimants(path: Path) -> list[Notation]:
    return [notation for notation in NOTATIONS if extension(path) in notation.extensions]


def detect(source: Source) -> Notation:
    candidates = claimants(source.path) or NOTATIONS
    best = max(candidates, key=lambda notation: notation.evidence(source.text))
    if best.evidence(source.text) or claimants(source.path):
        return best
    raise source.not_a_grammar("no known notation fits this file; name one with --format")
