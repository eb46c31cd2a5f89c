"""The page of one grammar."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from grammardb.analysis.definitions import precedence_levels
from grammardb.analysis.derivation import Derivation
from grammardb.analysis.diff.changes import Change, diff
from grammardb.analysis.groups import describe_groups
from grammardb.analysis.keywords import find_keywords
from grammardb.analysis.lint.checks import lint
from grammardb.analysis.mentions import mentions
from grammardb.analysis.reserved import reservations
from grammardb.analysis.sublanguages import sublanguages
from grammardb.dmg import codec
from grammardb.dmg.alternatives import full_alternatives
from grammardb.dmg.model import DMG
from grammardb.drawing.overview import overview
from grammardb.drawing.railroads import Railroad
from grammardb.grammar.expressions import Expr, Ref, leaves
from grammardb.grammar.model import Severity
from grammardb.grammar.render import render_leaves
from grammardb.site.keywords import MARKS, KeywordHistory, Verdicts, keyword_history
from grammardb.site.markup import anchor, with_tags, write_page
from grammardb.storage.catalog.records import Version

# Beyond this many rules, a diagram is only put into the page when it comes into view.
_MOST_EAGER_DIAGRAMS = 150
_SVG_NOISE = re.compile(r"^.*?(?=<svg)|<!--.*?-->\n?|<title>.*?</title>\n?", re.DOTALL)


@dataclass(frozen=True)
class Task:
    """A page to write: its path, and the encoded DMG of each version, the oldest first."""

    path: Path
    history: dict[Version, bytes]


@dataclass(frozen=True)
class Summary:
    """What the index shows of a grammar.

    `words` maps each spelling to indexes into `rules`. `mentions` maps each word in a lookahead, an
    exception or a token to the names of the rules and tokens that have it there.
    """

    version: Version
    page: str
    rules: list[str]
    words: dict[str, list[int]]
    mentions: dict[str, list[str]]
    history: KeywordHistory
    keywords: int
    cycles: int
    findings: int


class _Entry(NamedTuple):
    name: str
    place: str
    text: Markup
    users: list[str]
    notes: list[str]
    diagram: Markup | None = None
    height: float = 0


def write_grammar(task: Task) -> Summary:
    """Write one grammar's page, and return its summary for the index."""
    versions, history, dmg = _versions(task.history)
    derivation, symbols = dmg.memo(Derivation), _Symbols(dmg)
    findings = [f for f in lint(dmg, derivation) if f.severity is not Severity.NOTE]
    words = _words(dmg, derivation)
    keywords = list(history.latest)
    cycles = describe_groups(dmg, derivation)
    drawn = overview(dmg, symbols.link).render().decode()
    write_page(
        task.path,
        "grammar.html",
        version=versions[0][0],
        versions=versions,
        starts=dmg.start_rules,
        language=derivation.language,
        rules=list(symbols.rules()),
        tokens=list(symbols.tokens()),
        link=symbols.link,
        lazy=len(dmg.rules) > _MOST_EAGER_DIAGRAMS,
        keywords=keywords,
        by_status=history.by_status(),
        marks=MARKS,
        map=Markup(_SVG_NOISE.sub("", drawn)),
        sublanguages=sublanguages(dmg, words=find_keywords(dmg, derivation)),
        cycles=cycles,
        findings=findings,
        levels=precedence_levels(dmg),
    )
    counts = len(keywords), len(cycles), len(findings)
    return Summary(
        versions[0][0], task.path.name, list(dmg.rules), words, _mentions(dmg), history, *counts
    )


def _versions(
    history: dict[Version, bytes],
) -> tuple[list[tuple[Version, list[Change] | None]], KeywordHistory, DMG]:
    """Each version, the newest first, with its changes; their keywords; and the newest DMG."""
    found: list[tuple[Version, list[Change] | None]] = []
    verdicts: list[Verdicts] = []
    old = None
    for version, data in history.items():
        new = codec.decode(data)
        found.append((version, diff(old, new) if old else None))
        verdicts.append(new.memo(reservations))
        old = new
    return found[::-1], keyword_history(list(history), verdicts), new


def _words(dmg: DMG, derivation: Derivation) -> dict[str, list[int]]:
    words = defaultdict(set)
    for index, node in enumerate(dmg.nodes):
        for word in node.spellings:
            for user in derivation.users[index]:
                words[word].add(dmg.rules[dmg.nodes[user].rule or ""])
    return {word: sorted(rules) for word, rules in words.items()}


def _mentions(dmg: DMG) -> dict[str, list[str]]:
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for mention in mentions(dmg):
        for word in mention.words:
            users[word][mention.user.name] = None
    return {word: list(names) for word, names in users.items()}


class _Symbols:
    """The rules, and the tokens that are more than a literal, linked to each other."""

    def __init__(self, dmg: DMG) -> None:
        self._dmg = dmg
        self._tokens = {t.name: t for t in dmg.grammar.tokens if t.body and t.name not in dmg.rules}
        self._users: dict[str, dict[str, None]] = defaultdict(dict)
        for rule in dmg.grammar.rules:
            for leaf in leaves(rule.body):
                if isinstance(leaf, Ref):
                    self._users[leaf.name][rule.name] = None
        for mention in mentions(dmg):
            if mention.symbol.token or mention.symbol.is_rule:
                self._users[mention.symbol.token or mention.symbol.name][mention.user.name] = None
        self._notes = defaultdict(list)
        for note in dmg.grammar.notes:
            self._notes[note.symbol].append(note.message)

    def link(self, name: str) -> str:
        token = self._tokens.get(name)
        return (
            f"#{anchor(name)}" if name in self._dmg.rules or (token and not token.literal) else ""
        )

    def rules(self) -> Iterator[_Entry]:
        for rule in self._dmg.grammar.rules:
            diagram = Railroad(self._dmg, rule.name, rule.body, self.link)
            entry = self._entry(rule.name, rule.full_body, f"{rule.file}:{rule.line}")
            yield entry._replace(diagram=Markup(diagram.element()), height=diagram.height)

    def tokens(self) -> Iterator[_Entry]:
        for token in self._tokens.values():
            if token.full_body and not token.literal:
                yield self._entry(token.name, token.full_body, f"{token.file}:{token.line}")

    def _entry(self, name: str, full_body: Expr, place: str) -> _Entry:
        text = Markup("\n").join(map(self._linked, full_alternatives(full_body)))
        notes = list(dict.fromkeys(self._notes[name]))
        return _Entry(name, place, text, sorted(self._users[name]), notes)

    def _linked(self, alternative: Expr) -> Markup:
        text, placed = render_leaves(alternative)
        links = sorted(
            (start, end, Markup('<a href="{}">%s</a>').format(address))
            for leaf, (start, end), _ in placed
            if isinstance(leaf, Ref) and (address := self.link(leaf.name))
        )
        return with_tags(text, links)
