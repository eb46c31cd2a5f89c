"""Running all the checks on a grammar, and putting their findings in order."""

from collections.abc import Iterator
from dataclasses import replace

from grammardb.analysis.derivation import Derivation
from grammardb.analysis.lint.symbols import dead_symbols
from grammardb.analysis.lint.word_lists import shared_words
from grammardb.dmg.model import DMG
from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.model import Finding, Severity

_UNUSED = (Code.UNUSED_TOKEN, Code.UNUSED_FRAGMENT)


def check(dmg: DMG) -> list[Finding]:
    """Lint a grammar.

    Args:
        dmg: The grammar.

    Returns:
        The findings: errors, then warnings, then notes.
    """
    return lint(dmg, dmg.memo(Derivation))


def lint(dmg: DMG, derivation: Derivation) -> list[Finding]:
    """Do the work of `check`, with a `Derivation` that the caller already has."""
    findings = [
        *(note for note in dmg.grammar.notes if note.severity is not Severity.NOTE),
        *_build_findings(dmg),
        *dead_symbols(dmg, derivation),
        *_of_the_notation(dmg, derivation),
        *shared_words(dmg, derivation),
    ]
    places = {f.symbol: (f.file, f.line) for f in findings if f.code == Code.UNREACHABLE}
    severity_rank = list(Severity).index

    def order(f: Finding) -> tuple[object, ...]:
        place = places[f.root] if f.root else (f.file, f.line)
        group = (f.root or f.symbol, f.root is not None)
        return (
            severity_rank(f.severity),
            f.code in _UNUSED,
            place,
            f.code,
            group,
            f.line,
            f.symbol,
            f.message,
        )

    return sorted(findings, key=order)


def _of_the_notation(dmg: DMG, derivation: Derivation) -> Iterator[Finding]:
    """The checks that only some notations have. The others do not pay for importing them."""
    dialect = dmg.grammar.dialect
    if dialect.refuses:
        from grammardb.analysis.lint.refusals import refusals

        yield from refusals(dmg, derivation)
    if dmg.grammar.scanning or (dialect.has_lexer and not dialect.contextual_lexer):
        from grammardb.analysis.lint.tokens import shadowed_tokens

        yield from shadowed_tokens(dmg, derivation)
    if dialect.algorithm is Algorithm.PEG:
        from grammardb.analysis.lint.alternatives import shadowed_alternatives

        yield from shadowed_alternatives(dmg)


def _build_findings(dmg: DMG) -> Iterator[Finding]:
    guarded = {n.symbol for n in dmg.grammar.notes if n.code in (Code.PREDICATE, Code.LOOKAHEAD)}
    for finding in dmg.findings:
        if finding.code == Code.REPEATED_ALTERNATIVE and finding.symbol in guarded:
            message = f"{finding.message}, perhaps under another condition"
            yield replace(finding, severity=Severity.NOTE, message=message)
        else:
            yield finding
