"""Older versions that stay out of the embedded graph until a question needs them.

Projecting a history of a thousand versions takes minutes and gigabytes, and most questions are
about the latest. The marker lists the deferred versions. A question says with `require` which older
versions it reads, and is asked again once they are stored.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from grammardb.storage.catalog.records import Version
from grammardb.storage.graph.engine import Engine, statement

# Up to this many older versions of a grammar are stored at once, such as a project's releases.
MOST_OLDER_VERSIONS = 25

Key = tuple[str, int]
# Says of a grammar's name and a version's number whether a question reads that version.
Selection = Callable[[str, int], bool]


class DeferredError(Exception):
    """A question needs `versions`, which the graph does not hold yet."""

    def __init__(self, versions: set[Key]) -> None:
        self.versions = versions


def every_version(_grammar: str, _number: int) -> bool:
    return True


def require(engine: Engine, reads: Selection = every_version) -> None:
    """Raise `DeferredError` if a version that the question reads is deferred."""
    if missing := {key for key in deferred(engine) if reads(*key)}:
        raise DeferredError(missing)


def deferred(engine: Engine) -> set[Key]:
    rows = engine.read(statement("store/marker")) if engine.may_defer else []
    listed = json.loads(rows[0].get("deferred") or "{}") if rows else {}
    return {(grammar, number) for grammar, numbers in listed.items() for number in numbers}


def to_defer(missing: Iterable[Version], needed: Collection[Key]) -> dict[str, list[int]]:
    """Choose among the versions that the graph lacks, and return their numbers by grammar."""
    older = defaultdict(list)
    for version in missing:
        if not version.latest and (version.grammar, version.version) not in needed:
            older[version.grammar].append(version.version)
    return {name: numbers for name, numbers in older.items() if len(numbers) > MOST_OLDER_VERSIONS}
