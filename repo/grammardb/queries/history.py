"""What each version of a grammar changed."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

from grammardb.analysis.diff.changes import Change, diff
from grammardb.analysis.diff.digests import Digests
from grammardb.analysis.diff.keywords import RESERVED
from grammardb.dmg.model import DMG
from grammardb.errors import not_found
from grammardb.grammar.model import Rule, Severity, Token
from grammardb.queries.steps import Steps
from grammardb.storage.catalog.records import Version

_NAMES_SHOWN = 3
_UNCOUNTED = ("precedence", "order")


@dataclass(frozen=True)
class LogEntry(Version):
    """A `Version` with a description of what it changed.

    Attributes:
        summary: The changes from its parent, in one line.
        cosmetic: Whether at most comments, layout or actions changed.
    """

    summary: str
    cosmetic: bool


def entries(steps: Steps, symbol: str | None, limit: int | None) -> list[LogEntry]:
    """Return the log of a grammar's versions, or of one symbol in them, newest first."""
    if symbol is None:
        return list(islice(_log(steps, steps.versions[-(limit or 0) :]), limit))
    if found := list(islice(_log_of_symbol(steps, symbol), limit)):
        return found
    last = steps.versions[-1]
    known = (n.name for n in steps.dmg(last).nodes if not n.synthetic and n.name != symbol)
    raise not_found("use of", symbol, known, f"any version of {last.grammar}")


def _log(steps: Steps, versions: list[Version]) -> Iterator[LogEntry]:
    digests: dict[int | None, str] = {v.version: v.digest for v in steps.versions}
    for version, summary in steps.compare(versions, _describe, operator.ne):
        identical = digests.get(version.parent) == version.digest
        cosmetic = "same text as its parent" if identical else "comments, layout or actions only"
        yield LogEntry(**vars(version), summary=summary or cosmetic, cosmetic=not summary)


def _describe(old: DMG | None, new: DMG) -> str:
    """What a version changed, in one line; empty if nothing."""
    if old is None:
        count = len(new.rules)
        return f"first version, {count:,} {'rule' if count == 1 else 'rules'}"
    if changes := diff(old, new):
        return _summary(changes)
    before, after = _notes(old), _notes(new)
    noted = before is not None and after is not None and before != after
    return "precedence or predicates only" if noted else ""


def _log_of_symbol(steps: Steps, symbol: str) -> Iterator[LogEntry]:
    """The versions that added, changed, renamed or removed a symbol, or changed who uses it."""
    names = frozenset([symbol])

    def may_concern(old: Digests, new: Digests) -> bool:
        return any(old.may_differ(new, name) for name in names)

    versions = steps.versions
    while True:
        for version, found in steps.compare(versions, partial(_events, names), may_concern):
            if found and found.events:
                yield LogEntry(**vars(version), summary="; ".join(found.events), cosmetic=False)
            if found and found.names != names:
                # What was worked out ahead knows nothing of the former name.
                names, versions = found.names, versions[: versions.index(version)]
                break
        else:
            return


class _Events(NamedTuple):
    """What a version did to a symbol, and all the names that the symbol is now known to have."""

    events: list[str]
    names: frozenset[str]


def _events(names: frozenset[str], old: DMG | None, new: DMG) -> _Events:
    changes = diff(old, new) if old else []
    own = [change for change in changes if _concerns(change, names)]
    names |= {name for c in own if c.old_name for name in (c.name, c.old_name)}
    renamed = {c.old_name: c.name for c in changes if c.old_name and c.kind == "rule"}
    before = {renamed.get(rule, rule) for rule in _users(old, names)} if old else set()
    after = _users(new, names)
    events = [_event(change) for change in own]
    if old is None and (after or not names.isdisjoint(new.rules)):
        events.append("in the first version")
    if after - before:
        events.append(f"used in {_some(sorted(after - before))}")
    if before - after:
        events.append(f"no longer used in {_some(sorted(before - after))}")
    return _Events(events, names)


def _summary(changes: list[Change]) -> str:
    groups: dict[str, dict[str, list[str]]] = {}
    for change in changes:
        groups.setdefault(change.kind, {}).setdefault(_how(change), []).append(change.name)
    return "; ".join(
        f"{kind if kind in _UNCOUNTED else kind + 's'}: "
        + ", ".join(f"{_few(names)} {how}" for how, names in by_change.items())
        for kind, by_change in groups.items()
    )


def _few(names: list[str]) -> str:
    return " and ".join(names) if len(names) < _NAMES_SHOWN else str(len(names))


def _some(names: list[str]) -> str:
    rest = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")


def _event(change: Change) -> str:
    if change.old_name:
        return f"{change.kind} {change.old_name} renamed to {change.name}"
    return f"{change.kind} {_how(change)}"


def _how(change: Change) -> str:
    if change.kind == "keyword" and change.change == "changed":
        return "became reserved" if change.added == RESERVED else "no longer reserved"
    if change.kind == "keyword" and change.added == RESERVED:
        return "added (reserved)"
    return change.change


def _concerns(change: Change, names: frozenset[str]) -> bool:
    if change.kind == "keyword":
        return change.name.casefold() in map(str.casefold, names)
    return change.name in names or change.old_name in names


def _users(dmg: DMG, names: Iterable[str]) -> set[str]:
    words = {name.casefold() for name in names}
    symbols = {
        index
        for index, node in enumerate(dmg.nodes)
        if ((node.token or node.name) in names and not node.synthetic)
        or not words.isdisjoint(node.spellings)
    }
    users = (dmg.nodes[i] for i, targets in dmg.successors.items() if symbols.intersection(targets))
    return {node.rule for node in users if node.rule}


def _notes(dmg: DMG) -> Counter[tuple[str, str]] | None:
    """The notes of a grammar that has its constraints in no other form, as an old version may."""
    grammar = dmg.grammar
    defined: list[Rule | Token] = [*grammar.rules, *grammar.tokens]
    if grammar.levels or any(own.full_body is not own.body for own in defined):
        return None
    notes = (note for note in dmg.grammar.notes if note.severity is Severity.NOTE)
    return Counter((note.code, note.message) for note in notes)
