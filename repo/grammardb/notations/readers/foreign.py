"""Name the notation of a file that no reader is for, rather than misread it or find fault."""

import re
from collections.abc import Iterable
from pathlib import Path

from grammardb.errors import GrammarError, RefusedError
from grammardb.notations.readers import registry
from grammardb.notations.readers.common.source import Bundle, Disk, Source
from grammardb.notations.readers.signatures import (
    PREPROCESSORS,
    SCANNER,
    SIGNATURES,
    Preprocessor,
    Signature,
)

# A pattern that begins with `^`, and has no `|` outside plain groups.
_ATOM = r"\\.|\[(?:\\.|[^]\\])++\]|[^|()[\\]"
_AT_LINE_START = re.compile(rf"\^(?:{_ATOM}|\((?:{_ATOM}|\|)*\))*")


def by_file_name(source: Source) -> RefusedError | None:
    """Refuse a file whose name and text agree on a notation. This needs no reader."""
    for signature in _suggested_by(source.path):
        hinted = signature.hint and _search(signature.hint, source.text)
        if _fits(signature, source.text) or (hinted and not _is_ruled_out(signature, source.text)):
            return _as_notation(signature, source)
    for preprocessor in _preprocessors_of(source.path):
        if not preprocessor.in_code and (mark := _directive(preprocessor, source.text)):
            return _as_input(preprocessor, source, mark)
    return None


def in_folder(path: Path) -> RefusedError | None:
    """Say what a file is, if no reader takes its extension but its name suggests a grammar."""
    preprocessors = _preprocessors_of(path)
    if not (preprocessors or _suggested_by(path)):
        return None
    try:
        source = Bundle(path, Disk([])).open(path)
    except GrammarError:
        return None
    return by_file_name(source) or _first_input(preprocessors, source)


def after_reading(source: Source, format: str) -> RefusedError | None:
    """Refuse a file that a lenient reader got through, although it is in another notation."""
    signatures = (s for s in (*SIGNATURES, SCANNER) if s.like_yacc or format != "bison")
    preprocessors = (p for p in PREPROCESSORS if p.like_yacc or format != "bison")
    return _first_notation(signatures, source) or _first_input(preprocessors, source)


def after_failure(source: Source, error: GrammarError) -> RefusedError | None:
    """Explain a reader's error by what the file is, if that is something else."""
    if not registry.is_strictly_owned(source.path):
        if refusal := _first_notation(SIGNATURES, source):
            return refusal
        if _fits(SCANNER, source.text):
            cause = f"this is a scanner for flex or its kin, not a grammar; {SCANNER.way_out}"
            return RefusedError(cause, str(source.path))
    if error.file != str(source.path):
        return None
    for preprocessor in PREPROCESSORS:
        if error.line and _search(preprocessor.mark, error.excerpt):
            return _as_input(preprocessor, source, error.line)
    return _first_input((p for p in PREPROCESSORS if not p.in_code), source)


def _suggested_by(path: Path) -> list[Signature]:
    name = path.name.lower().removesuffix(".txt")
    return [signature for signature in SIGNATURES if name.endswith(signature.files)]


def _preprocessors_of(path: Path) -> list[Preprocessor]:
    """The preprocessors that a name such as `parse.y.m4` suggests."""
    inner = Path(path.stem)
    if not registry.may_be_grammar(inner) or registry.has_common_extension(inner):
        return []
    return [p for p in PREPROCESSORS if path.suffix.lower() in p.files]


def _first_notation(signatures: Iterable[Signature], source: Source) -> RefusedError | None:
    return next((_as_notation(s, source) for s in signatures if _fits(s, source.text)), None)


def _first_input(preprocessors: Iterable[Preprocessor], source: Source) -> RefusedError | None:
    for preprocessor in preprocessors:
        if line := _directive(preprocessor, source.text):
            return _as_input(preprocessor, source, line)
    return None


def _fits(signature: Signature, text: str) -> bool:
    first, *others = signature.marks
    if not _occurs(first, text) or _is_ruled_out(signature, text):
        return False
    return all(_search(mark, text) for mark in others)


def _is_ruled_out(signature: Signature, text: str) -> bool:
    return bool(signature.unless and _search(signature.unless, text))


def _directive(preprocessor: Preprocessor, text: str) -> int:
    """The first line that starts with a directive, or 0. Elsewhere one may be a terminal."""
    found = _search(rf"\n[ \t]*+(?:{preprocessor.mark})", f"\n{text}")
    return text.count("\n", 0, found.start()) + 1 if found else 0


def _occurs(pattern: str, text: str) -> bool:
    """Like `_search`. A search is many times as fast for a line break as for `^`."""
    if _AT_LINE_START.fullmatch(pattern):
        return bool(_search(rf"\n{pattern}", f"\n{text}"))
    return bool(_search(pattern, text))


def _search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.MULTILINE)


def _as_notation(signature: Signature, source: Source) -> RefusedError:
    cause = f"this grammar is written in {signature.name}, which is not read; {signature.way_out}"
    return RefusedError(cause, str(source.path))


def _as_input(preprocessor: Preprocessor, source: Source, line: int) -> RefusedError:
    return RefusedError(preprocessor.cause, str(source.path), line)
