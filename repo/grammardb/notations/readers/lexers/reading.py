"""Reading a grammar's lexers: telling each file's format, and applying what they say."""

from dataclasses import replace
from pathlib import Path

from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.model import Grammar, Token
from grammardb.grammar.reserved_words import with_fallbacks
from grammardb.notations.readers.common.source import Source
from grammardb.notations.readers.lexers.binding import bind
from grammardb.notations.readers.lexers.coverage import (
    made_tokens,
    missing_keywords,
    used_names,
    used_tokens,
    with_guessed_words,
)
from grammardb.notations.readers.lexers.discovery import find_scanner
from grammardb.notations.readers.lexers.model import Lexicon


def with_lexers(grammar: Grammar, source: Source) -> Grammar:
    """The grammar with its tokens defined by its lexers, given or found, and by its own code."""
    if source.bundle.lexers_read:
        return grammar
    return with_fallbacks(_with_definitions(grammar, source))


def _with_definitions(grammar: Grammar, source: Source) -> Grammar:
    given, expected = source.bundle.lexers, _expects_a_scanner(grammar)
    if given:
        lexicon = _read_given(given, _declaring(grammar, _undefined(grammar)), source)
        grammar = _declaring(grammar, _undefined(grammar) & made_tokens(lexicon))
        used = used_tokens(grammar)
    elif given is None and expected:
        used = used_tokens(grammar)
        lexicon = find_scanner(grammar, used, source, read_lexer) or Lexicon()
    else:
        return grammar
    if expected:
        from grammardb.notations.readers.lexers.tables import tables_in_code

        lexicon.entries += tables_in_code(source, grammar)
    if not (given or lexicon.rules or lexicon.entries):
        return grammar
    # A scanner whose every action is understood looks nothing up elsewhere.
    understood = all(note.code != Code.SCANNER_ACTION for note in source.bundle.notes)
    if lexicon.scanning and understood and made_tokens(lexicon):
        return bind(grammar, lexicon)
    if silent := missing_keywords(lexicon, used, bool(given)):
        source.warn(Code.MISSING_LEXER, 1, _still_guessed(silent, used))
        return with_guessed_words(bind(grammar, replace(lexicon, partial=True)))
    return bind(grammar, lexicon)


def _still_guessed(tokens: set[str], used: set[str]) -> str:
    return (
        f"no lexer that was read makes {len(tokens)} of the {len(used)} tokens, "
        f"such as {min(tokens)}, so their spellings are guessed; naming both the scanner and the "
        "keyword table with --lexer settles them"
    )


def _expects_a_scanner(grammar: Grammar) -> bool:
    """Whether the notation's own tool leaves the tokens to another program."""
    dialect = grammar.dialect
    return dialect.algorithm is Algorithm.LALR and not dialect.has_lexer and not grammar.origin


def _undefined(grammar: Grammar) -> set[str]:
    """The names that are tokens only because nothing defines them, as in BNF."""
    if grammar.dialect.requires_definitions:
        return set()
    defined = {rule.name for rule in grammar.rules} | {token.name for token in grammar.tokens}
    return used_names(grammar) - defined


def _declaring(grammar: Grammar, names: set[str]) -> Grammar:
    return replace(grammar, tokens=(*grammar.tokens, *map(Token, sorted(names))))


def _read_given(paths: list[Path], grammar: Grammar, source: Source) -> Lexicon:
    if grammar.dialect.has_lexer or grammar.scannerless:
        raise source.error(
            f"this {grammar.format} grammar defines its own tokens, so --lexer does not apply to "
            "it; that is for the scanners and keyword tables of grammars such as Bison's",
            0,
        )
    # The grammar's own code is searched in any case.
    paths = [path for path in paths if path != source.path]
    source.bundle.parts.update(paths)
    lexicon = Lexicon()
    for path in paths:
        lexicon.add(read_lexer(source.bundle.open(path), grammar))
    return lexicon


def read_lexer(source: Source, grammar: Grammar) -> Lexicon:
    """Read a scanner or a keyword table, in whichever format it is."""
    # Most grammars have no lexer, and these take longer to import than a small one takes to read.
    from grammardb.notations.readers.lexers.flex.reader import is_flex, read_flex
    from grammardb.notations.readers.lexers.ocamllex import read_ocamllex
    from grammardb.notations.readers.lexers.re2c import is_re2c, read_re2c
    from grammardb.notations.readers.lexers.tables import read_table

    if source.name.endswith(".mll"):
        return read_ocamllex(source, grammar)
    if is_re2c(source.text):
        return read_re2c(source, grammar)
    if is_flex(source):
        return read_flex(source, grammar)
    return read_table(source, grammar)
