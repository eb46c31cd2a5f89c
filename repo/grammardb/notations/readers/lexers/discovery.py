"""Finding the scanner that lies beside a grammar and plainly belongs to it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from grammardb.errors import GrammarDBError, GrammarError
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import depth
from grammardb.grammar.model import Grammar
from grammardb.notations.readers import registry
from grammardb.notations.readers.common.source import Bundle, Source
from grammardb.notations.readers.lexers.binding import bind
from grammardb.notations.readers.lexers.coverage import made_tokens
from grammardb.notations.readers.lexers.model import Lexicon
from grammardb.utils import limits

LexerReader = Callable[[Source, Grammar], Lexicon]

_SCANNER_EXTENSIONS = {".l", ".ll", ".lpp", ".lxx", ".l++", ".lex", ".flex", ".re", ".re2c", ".mll"}
_ROLE = re.compile(r"[-_]?(parser?|gram(mar)?|yacc|lex(er)?|scan(ner)?)[-_]?")
_INCLUDED = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<](?:[^">\n]*/)?([^"/>.\n]+)\.', re.MULTILINE)
_OPENED = re.compile(r"^open!?[ \t]+(\w+)", re.MULTILINE)
_NAMED = 2  # the closest kinship
_WORD = re.compile(r"\w+")


@dataclass(frozen=True)
class _Scanner:
    """A scanner that was read on trial, with the grammar's tokens that it makes."""

    source: Source
    lexicon: Lexicon
    tokens: set[str]


def is_scanner(path: Path) -> bool:
    """Whether a file has the extension of a scanner generator's input."""
    return path.suffix.lower() in _SCANNER_EXTENSIONS


def find_scanner(
    grammar: Grammar, used: set[str], source: Source, read_lexer: LexerReader
) -> Lexicon | None:
    """Read the grammar's scanner into its bundle, and say so. A file that fails is left out.

    `used` are the tokens that the grammar's rules name.
    """
    neighbours = source.bundle.files.in_folder(source.path.parent)
    others = [path for path in neighbours if path != source.path and not path.name.startswith(".")]
    paths = [path for path in others if is_scanner(path)]
    if not (paths and used):
        return None
    extensions = {source.path.suffix, *registry.named(grammar.format).own, ".yy"}
    rivals = [path for path in others if path.suffix in extensions]
    ranked, doubts = [], []
    for path in paths:
        scanner = _on_trial(path, grammar, source, read_lexer)
        if not (scanner and scanner.tokens):
            continue
        kinship = _kinship(scanner.source, source.path)
        if not kinship and len(scanner.tokens & used) * 2 <= len(used):
            continue
        rival = next((r for r in rivals if _competes(r, scanner, grammar, source)), None)
        if rival is None:
            ranked.append(((kinship, len(scanner.tokens)), scanner))
        elif _kinship(scanner.source, rival) <= kinship:
            doubts.append(f"{path.name} may be the scanner of {rival.name} as well")
    best = [scanner for rank, scanner in ranked if rank == max(rank for rank, _ in ranked)]
    if len(best) > 1:
        names = " and ".join(scanner.source.name for scanner in best)
        doubts.append(f"{names} fit this grammar equally well")
    if len(best) == 1:
        return _adopt(best[0], source)
    for doubt in doubts:
        source.note(Code.LEXER, 1, f"{doubt}, so no scanner was read; name it with --lexer")
    return None


def _on_trial(
    path: Path, grammar: Grammar, source: Source, read_lexer: LexerReader
) -> _Scanner | None:
    """Read a file in a bundle of its own, so that it leaves no trace if it is not used."""
    try:
        lexer = Bundle(source.path, source.bundle.files).open(path)
        lexicon = read_lexer(lexer, grammar)
        if _is_too_deep(lexicon, grammar):
            raise lexer.error(f"a pattern nests deeper than {limits.DEPTH}, the limit", 0)
    except GrammarDBError as error:
        if _subject(path) == _subject(source.path):
            cause = error.cause if isinstance(error, GrammarError) else error
            source.note(Code.LEXER, 1, f"{path.name} was not used as the scanner: {cause}")
        return None
    return _Scanner(lexer, lexicon, made_tokens(lexicon) & {t.name for t in grammar.tokens})


def _is_too_deep(lexicon: Lexicon, grammar: Grammar) -> bool:
    patterns = [rule.pattern for rule in (*lexicon.rules, *lexicon.ends)]
    patterns += [token.body for token in lexicon.definitions if token.body]
    if all(depth(pattern) < limits.DEPTH for pattern in patterns):
        return False  # a token is at most a choice of them
    return any(t.body and depth(t.body) > limits.DEPTH for t in bind(grammar, lexicon).tokens)


def _kinship(scanner: Source, grammar: Path) -> int:
    """How plainly a scanner names a grammar: 2 by its stem or header, 1 by a like name, else 0."""
    named = [scanner.path.name, *_INCLUDED.findall(scanner.text), *_OPENED.findall(scanner.text)]
    if _stem(grammar.name) in map(_stem, named):
        return _NAMED
    return int(_subject(scanner.path) == _subject(grammar))


def _stem(name: str) -> str:
    return name.partition(".")[0].lower()


def _subject(path: Path) -> str:
    """A file's name without the words for its role.

    >>> _subject(Path("sql_parser.y")), _subject(Path("SqlLexer.in.l"))
    ('sql', 'sql')
    """
    return _ROLE.sub("", _stem(path.name))


def _competes(rival: Path, scanner: _Scanner, grammar: Grammar, source: Source) -> bool:
    """Whether another grammar has as good a claim to a scanner: by name, or else by its tokens."""
    ours, theirs = _kinship(scanner.source, source.path), _kinship(scanner.source, rival)
    if _NAMED in (ours, theirs):
        return theirs > ours
    try:
        other = registry.named(grammar.format).read(Bundle(rival, source.bundle.files).open(rival))
    except GrammarDBError:
        return False
    words = set(_WORD.findall(scanner.source.text))
    own, rivalling = (sum(t.name in words for t in each.tokens) for each in (grammar, other))
    return (rivalling, theirs) >= (own, ours)


def _adopt(scanner: _Scanner, source: Source) -> Lexicon:
    bundle, trial = source.bundle, scanner.source.bundle
    bundle.contents |= trial.contents
    bundle.notes += trial.notes
    bundle.parts.add(scanner.source.path)
    message = f"the tokens are read from {scanner.source.name}, the scanner beside the grammar"
    source.note(Code.LEXER, 1, f"{message}; --lexer names others, or `none`")
    return scanner.lexicon
