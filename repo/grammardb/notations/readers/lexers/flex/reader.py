"""Entry points of the flex reader: `is_flex` and `read_flex`."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import Expr, Literal
from grammardb.grammar.model import Grammar
from grammardb.grammar.scanning import Do, Path, Scanning, ScanRule, Step, Term, has, returned
from grammardb.notations.readers.common.source import Source
from grammardb.notations.readers.lexers.actions.names import TokenFinder
from grammardb.notations.readers.lexers.actions.reader import ActionReader
from grammardb.notations.readers.lexers.flex.lexemes import token_patterns
from grammardb.notations.readers.lexers.flex.sections import Sections
from grammardb.notations.readers.lexers.model import Lexicon, ScannerRule
from grammardb.notations.readers.lexers.tables import tables_in_code

_SUFFIXES = (".l", ".ll", ".lex", ".flex", ".lpp", ".lxx", ".l++", ".lm")
_SECTION = re.compile(r"^%%", re.MULTILINE)
_OWN_MARKS = re.compile(r"^%(?:option|[sx])[ \t]|\byytext\b", re.MULTILINE)
_GRAMMAR_MARKS = re.compile(r"^%(?:token|type|union|left|right)\b", re.MULTILINE)
_RULE = re.compile(r"^\S++[ \t]++\{?[ \t]*+return\b", re.MULTILINE)
# Where an action that reads on by hand stops, after the opening of a comment.
_COMMENT_ENDS = {"/*": "*/", "(*": "*)", "//": "\n", "#": "\n", "--": "\n"}
_LISTED = 5


@dataclass(frozen=True)
class _Reading:
    """What a scanner's `text` gave with these `tokens`. `unclear` are the lines of such rules."""

    file: str
    text: str
    tokens: TokenFinder
    scanning: Scanning
    patterns: list[ScannerRule]
    unclear: list[int]


# Most revisions of a grammar leave its scanner alone, and that takes longer to read than the rules.
_RECENT: deque[_Reading] = deque(maxlen=4)


def is_flex(source: Source) -> bool:
    text = source.text
    if "!re2c" in text or not _SECTION.search(text):
        return False
    if source.path.suffix.lower() in _SUFFIXES:
        return True
    return not _GRAMMAR_MARKS.search(text) and bool(_OWN_MARKS.search(text) or _RULE.search(text))


def read_flex(source: Source, grammar: Grammar) -> Lexicon:
    """Read a flex or lex scanner, and warn once of the actions that are not understood."""
    names = {token.name for token in grammar.tokens} - {*grammar.dialect.recovery_tokens}
    tokens = TokenFinder(names, source.text)
    reading = _earlier_reading(source, tokens) or _read(source, tokens)
    if unclear := reading.unclear:
        lines = ", ".join(map(str, unclear[:_LISTED])) + (", …" if unclear[_LISTED:] else "")
        subject = f"{len(unclear)} actions are" if unclear[1:] else "1 action is"
        message = (
            f"{subject} not fully understood (line{'s' if unclear[1:] else ''} {lines}), so some "
            "tokens may be missed"
        )
        if len(source.bundle.lexers or ()) < 2:
            message += "; if keywords are looked up in a table, name it with --lexer"
        source.warn(Code.SCANNER_ACTION, unclear[0], message)
    entries = tables_in_code(source, grammar)
    return Lexicon(list(reading.patterns), [], entries, reading.scanning)


def _earlier_reading(source: Source, tokens: TokenFinder) -> _Reading | None:
    """A recent reading of the same file in which all names meant the same."""
    for reading in tuple(_RECENT):
        same_file = (reading.file, reading.text) == (source.name, source.text)
        if same_file and tokens.agrees_with(reading.tokens):
            return reading
    return None


def _read(source: Source, tokens: TokenFinder) -> _Reading:
    sections = Sections(source)
    actions = ActionReader(tokens, source.text, sections.code, sections.exclusive)
    rules = list(_rules(sections, actions, source.name))
    assigned = {s.variable for rule in rules for path in rule.paths for s in path}
    unseen = actions.changed_unseen()
    used = {
        n for n in _steering_variables(rules) & assigned if re.split(r"\W", n)[-1] not in unseen
    }
    rules = [replace(rule, paths=_pruned(rule.paths, used)) for rule in rules]
    first = actions.definitions.variables
    variables = tuple((name, first[name]) for name in sorted(used) if name in first)
    echoes = "nodefault" not in sections.options
    scanning = Scanning(tuple(rules), echoes, variables)
    unclear = [rule.line for rule in rules if _is_unclear(rule)]
    reading = _Reading(
        source.name, source.text, tokens, scanning, token_patterns(scanning), unclear
    )
    _RECENT.appendleft(reading)
    return reading


def _rules(sections: Sections, actions: ActionReader, file: str) -> Iterator[ScanRule]:
    paths: list[tuple[Path, ...]] = []
    for written in reversed(sections.rules):
        paths.append(paths[-1] if written.action is None else actions.paths(written.action))
    inclusive = tuple(name for name, exclusive in sections.exclusive.items() if not exclusive)
    ended = {state for rule in sections.rules if not rule.parsed for state in rule.states}
    unended = tuple(name for name in sections.exclusive if name not in ended)
    for written, own in zip(sections.rules, reversed(paths), strict=True):
        if written.parsed:
            pattern, trailing, at_line_start, _ = written.parsed
            own = tuple(_reading_comments(path, pattern) for path in own)
            states = written.states or inclusive
            conditions = f"<{','.join(written.states)}> " if written.states else ""
            origin = file, written.line, conditions + written.pattern_text
            yield ScanRule(pattern, states, own, trailing, at_line_start, *origin)
        else:
            yield ScanRule(None, written.states or unended, own, file=file, line=written.line)


def _reading_comments(path: Path, pattern: Expr) -> Path:
    """A path that reads on after the opening of a comment is taken to skip that comment."""
    end = _COMMENT_ENDS.get(pattern.text) if isinstance(pattern, Literal) else None
    if not end or not has(path, Do.INPUT) or returned(path) != 0:
        return path
    return (Step(Do.INPUT, ("string", end)),)


def _variables(term: Term) -> set[str]:
    if not isinstance(term, tuple):
        return set()
    return {term[1]} if term[0] == "variable" else set().union(*map(_variables, term[1:]))


def _steering_variables(rules: list[ScanRule]) -> set[str]:
    """The variables on which something other than a variable's value may depend."""
    sources: dict[str, set[str]] = {"": set()}
    for step in (step for rule in rules for path in rule.paths for step in path):
        sources.setdefault(step.variable, set()).update(_variables(step.term))
    found: set[str] = set()
    pending = [""]
    for name in pending:
        pending += sources.get(name, set()) - found
        found |= sources.get(name, set())
    return found


def _pruned(paths: tuple[Path, ...], used: set[str]) -> tuple[Path, ...]:
    """Paths without the other variables, which either do not matter or are never known."""

    def steps(path: Path) -> Iterator[Step]:
        for step in path:
            named = _variables(step.term)
            unknown = named and not named & used
            if (step.do is Do.SET and step.variable not in used) or (
                step.do is Do.REQUIRE and unknown
            ):
                continue
            yield step._replace(term=None) if unknown else step

    found = tuple(dict.fromkeys(tuple(steps(path)) for path in paths))
    untested = {tuple(step for step in path if step.do is not Do.REQUIRE) for path in found}
    return (*untested,) if len(untested) == 1 else found


def _is_unclear(rule: ScanRule) -> bool:
    """Whether a step is unknown, or unknown tests choose between more than tokens."""
    paths = [path for path in rule.paths if not has(path, Do.FAIL)]
    if rule.pattern is None:
        return False
    if any(step.term is None and step.do is not Do.SET for path in paths for step in path):
        return True
    courses: dict[Path, Path] = {}
    for path in paths:
        tests = tuple(step for step in path if step.do is Do.REQUIRE)
        course = tuple(
            Step(step.do) if step.do is Do.RETURN else step
            for step in path
            if step.do is not Do.SET
        )
        if courses.setdefault(tests, course) != course:
            return True
    return False
