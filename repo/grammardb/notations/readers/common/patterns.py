"""Findings on the patterns of a grammar that cannot be matched as they are written."""

from collections.abc import Iterator

from grammardb.grammar.codes import Code
from grammardb.grammar.dialects import Flavour
from grammardb.grammar.expressions import EMPTY, CharSet, Pattern, leaves, walk
from grammardb.grammar.model import Finding, Grammar, Rule, Severity, Token
from grammardb.grammar.render import render

_LONGEST_QUOTE = 80


def pattern_findings(grammar: Grammar) -> Iterator[Finding]:
    """A warning for each pattern that is not understood, and a note for each unchecked part."""
    definitions: list[Rule | Token] = [*grammar.rules, *grammar.tokens]
    for owner in definitions:
        for leaf in walk(owner.body or EMPTY):
            if type(leaf) is Pattern and (fault := _fault(leaf)):
                code, severity, message = fault
                yield Finding(code, severity, owner.name, owner.file, leaf.line, message)


def _fault(pattern: Pattern) -> tuple[Code, Severity, str] | None:
    from grammardb.grammar import charsets
    from grammardb.grammar.regex_parser import assertions, expand

    shown = render(pattern)[:_LONGEST_QUOTE]
    try:
        if pattern._flavour is Flavour.PYTHON and _python_takes(pattern):
            return None
        for leaf in leaves(expand(pattern)):
            for name in leaf.classes if isinstance(leaf, CharSet) else ():
                charsets.check_class(name)
    except ValueError as error:
        message = f"{shown} is not understood, and matches nothing: {error}"
        return Code.UNREADABLE_PATTERN, Severity.WARNING, message
    if unchecked := assertions(pattern):
        part = render(Pattern(unchecked[0]))[1:-1][:_LONGEST_QUOTE]
        return Code.LOOKAHEAD, Severity.NOTE, f"the {part} of {shown} is not checked"
    return None


def _python_takes(pattern: Pattern) -> bool:
    """If not, the pattern may be written for Lark's option `regex`, which allows `\\p{L}`."""
    from grammardb.grammar import python_regex

    try:
        python_regex.compiled(pattern, {})
    except ValueError:
        return False
    return True
