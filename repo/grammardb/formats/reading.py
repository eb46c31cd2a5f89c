"""Read one grammar: choose the notation, run its reader, and check what comes out."""

from dataclasses import replace
from pathlib import Path

from grammardb import limits
from grammardb.expressions import depth
from grammardb.formats import registry
from grammardb.formats.cursor import TOO_DEEP
from grammardb.formats.source import Bundle, Source
from grammardb.model import Grammar, Rule, Token

# A file with such a name takes the name of its folder.
_GENERIC_NAMES = {"gram", "grammar", "parse", "parser", "syntax"}


def read_grammar(bundle: Bundle, format: str | None = None) -> Grammar:
    """The grammar of the bundle's entry file. The bundle gathers the files that it is made of."""
    source = bundle.open(bundle.entry)
    notation = registry.named(format) if format else registry.detect(source, True)
    grammar = notation.reader.read(source)
    _check(grammar, source)
    return replace(
        grammar,
        name=grammar.name or _name_of(bundle.entry),
        notes=tuple(dict.fromkeys(bundle.notes)),
    )


def _check(grammar: Grammar, source: Source) -> None:
    if not grammar.rules:
        raise source.not_a_grammar(f"read as {grammar.format}, the file has no syntactic rules")
    definitions: list[Rule | Token] = [*grammar.rules, *grammar.tokens]
    for definition in definitions:
        if definition.body and depth(definition.body) > limits.NESTING:
            raise source.error(TOO_DEEP, definition.line)


def _name_of(path: Path) -> str:
    stem = Path(path.stem).stem if path.suffix.lower() == ".txt" else path.stem
    return (stem.lower() in _GENERIC_NAMES and path.absolute().parent.name) or stem
