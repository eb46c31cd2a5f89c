"""Read one grammar: choose the notation, run its reader, and check what comes out."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from grammardb.errors import GrammarError, NotAGrammarError, RefusedError
from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import Literal, Ref, depth, leaves
from grammardb.grammar.model import Finding, Grammar, Rule, Severity, Token, with_body
from grammardb.notations.readers import foreign, plausibility, registry
from grammardb.notations.readers.common.patterns import pattern_findings
from grammardb.notations.readers.common.repairs import Repair, plain_typography, without_title
from grammardb.notations.readers.common.source import Bundle, Source
from grammardb.notations.readers.lexers.reading import with_lexers
from grammardb.utils import limits

# A file with such a name takes the name of its folder.
_GENERIC_NAMES = {"gram", "grammar", "parse", "parser", "syntax"}
_SOURCE_FOLDERS = {"lib", "source", "sources", "src"}


def read_grammar(bundle: Bundle, format: str | None = None, named_by_user: bool = True) -> Grammar:
    """The grammar of the bundle's entry file. The bundle gathers the files that it is made of.

    Unless `format` insists, a file is refused if it is in a notation that has no reader, or if
    a lenient reader makes little sense of it. Any other file that fails is tried again with
    repairs, for as long as each gets the reader further.
    """
    furthest: GrammarError | None = None
    refusal: RefusedError | None = None
    while True:
        try:
            return _attempt(bundle, format, named_by_user)
        except RefusedError:
            raise
        except GrammarError as error:
            # Before any repair, which could take the telling line for a title.
            refusal = refusal or _as_foreign(bundle, error, named_by_user)
            if isinstance(error, NotAGrammarError) or (refusal and not format):
                raise refusal or furthest or error from None
            if furthest is None or _place(error, furthest.file) > _place(furthest, furthest.file):
                furthest = _with_encoding_hint(error, bundle)
            repair = _next_repair(bundle, error)
            if repair is None:
                raise refusal or furthest from None
            bundle.repairs.setdefault(error.file, []).append(repair)


def _as_foreign(bundle: Bundle, error: GrammarError, named_by_user: bool) -> RefusedError | None:
    text = bundle.texts.get(str(bundle.entry))
    # The JSON files of a folder are many and large, and in none of those notations.
    if text is None or (not named_by_user and bundle.entry.suffix == ".json"):
        return None
    return foreign.after_failure(Source(bundle.entry, bundle.entry.name, text, bundle), error)


def _with_encoding_hint(error: GrammarError, bundle: Bundle) -> GrammarError:
    """Add a hint to the error: in Shift-JIS, GBK or Big5, a byte may look like punctuation."""
    if error.excerpt.isascii() or all(note.code != "encoding" for note in bundle.notes):
        return error
    cause = f"{error.cause} (the grammar is not UTF-8, which may be the cause; save it as UTF-8)"
    return GrammarError(cause, error.file, error.line, error.column, error.excerpt)


def _place(error: GrammarError, file: str) -> tuple[bool, int, int]:
    return error.file != file, error.line, error.column


def _next_repair(bundle: Bundle, error: GrammarError) -> Repair | None:
    if not error.line:
        return None
    text, tried = bundle.texts.get(error.file, ""), bundle.repairs.get(error.file, [])
    title = without_title not in tried and without_title(text)
    # A reader may take a title for the start of a rule, and fail only on the next line of text.
    if title and error.line <= _first_line_of_text(title.text):
        return without_title
    return plain_typography if plain_typography not in tried and plain_typography(text) else None


def _first_line_of_text(text: str) -> int:
    return text.count("\n", 0, len(text) - len(text.lstrip())) + 1


def _attempt(bundle: Bundle, format: str | None, named_by_user: bool) -> Grammar:
    bundle.notes.clear()
    bundle.skipped.clear()
    bundle.lexers_read = False
    source = bundle.open(bundle.entry)
    if not format and (refusal := foreign.by_file_name(source)):
        raise refusal
    notation = registry.named(format) if format else registry.detect(source, named_by_user)
    grammar = notation.read(source)
    grammar = replace(grammar, name=grammar.name or _name_of(bundle.entry))
    _check(grammar, source)  # before its lexers, which walk the rules and add files
    if not format and notation.name in registry.LENIENT:
        _check_lenient(grammar, source)
    checked = grammar.tokens
    grammar = with_lexers(grammar, source)
    if grammar.tokens is not checked:
        _check_depth(grammar.tokens, source)
    bundle.notes += pattern_findings(grammar)
    return replace(
        grammar,
        rules=tuple(with_body(rule, rule.full_body) for rule in grammar.rules),
        tokens=tuple(with_body(t, t.full_body) if t.full_body else t for t in grammar.tokens),
        notes=tuple(dict.fromkeys(bundle.notes)),
    )


def _check(grammar: Grammar, source: Source) -> None:
    if not grammar.rules:
        raise source.not_a_grammar(f"read as {grammar.format}, the file has no syntactic rules")
    definitions: list[Rule | Token] = [*grammar.rules, *grammar.tokens]
    _check_depth(definitions, source)
    if any("\u00a0" in text for text in source.bundle.texts.values()):
        source.bundle.notes += _pasted_spaces(definitions)[:1]


def _check_lenient(grammar: Grammar, source: Source) -> None:
    refusal = foreign.after_reading(source, grammar.format) or plausibility.refusal(source, grammar)
    if refusal:
        raise refusal


def _check_depth(definitions: Iterable[Rule | Token], source: Source) -> None:
    for definition in definitions:
        if definition.body and depth(definition.body) > limits.DEPTH:
            cause = (
                f"choices, sequences and repetitions nest deeper than {limits.DEPTH} in "
                f"'{definition.name}', the limit; move a part to its own rule"
            )
            raise source.error(cause, definition.line)


def _pasted_spaces(definitions: list[Rule | Token]) -> list[Finding]:
    """Warn of each non-breaking space inside a literal or name, where it may be intended."""
    message = "a non-breaking space within a literal or name is kept; replace it if it was pasted"
    return [
        Finding(Code.TYPOGRAPHY, Severity.WARNING, owner.name, owner.file, leaf.line, message)
        for owner in definitions
        for leaf in (Ref(owner.name, owner.line), *(leaves(owner.body) if owner.body else ()))
        if (isinstance(leaf, Literal) and "\u00a0" in leaf.text)
        or (isinstance(leaf, Ref) and "\u00a0" in leaf.name)
    ]


def _name_of(path: Path) -> str:
    stem = Path(path.stem).stem if path.suffix.lower() == ".txt" else path.stem
    if stem.lower() not in _GENERIC_NAMES:
        return stem
    folder = path.absolute().parent.name
    if folder.lower() in _SOURCE_FOLDERS:  # as in `nickel/parser/src/grammar.lalrpop`
        above = (parent.name for parent in path.resolve().parents)
        folder = next(n for n in above if n.lower() not in _SOURCE_FOLDERS | _GENERIC_NAMES)
    return folder or stem
