"""Whether a word is absent, a keyword or reserved in each grammar, and since when."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from grammardb.analysis.keywords import WORD
from grammardb.analysis.reserved import Reservation
from grammardb.analysis.timeline import Run, first_tag, timelines
from grammardb.queries.scope import Scope
from grammardb.queries.version_graph import VersionGraph
from grammardb.storage.graph.deferral import require
from grammardb.storage.graph.engine import Engine, Row, statement
from grammardb.storage.graph.projection import indexable

_NO_WORD = "not a word of two characters or more"


@dataclass(frozen=True)
class WordStatus:
    """What a word is in one version of a grammar, and since when.

    Attributes:
        word: The word, case-folded.
        grammar: The grammar's name.
        version: The version that was asked about.
        status: `absent`, `reserved`, or `keyword` if it is unreserved or that is unknown.
        reserved: Whether it cannot be used as an identifier; None if unknown or absent.
        since: The version since which it has had this status without a break.
        since_tag: That version's tag, or None.
        previous: Its status before `since`. None if `since` is the first stored version, so that
            the status may be older.
        inferred: Whether the spelling was guessed from a token's name.
        reason: How `reserved` was decided.
    """

    word: str
    grammar: str
    version: int
    status: str
    reserved: bool | None
    since: int
    since_tag: str | None
    previous: str | None
    inferred: bool
    reason: str


def find(
    engine: Engine,
    words: Iterable[str],
    refs: Sequence[str],
    locate: Callable[[Engine, str], VersionGraph],
) -> list[WordStatus]:
    """A row for each word and each of `refs`, or else each grammar's latest version."""
    asked = [(graph.grammar, graph.version) for graph in (locate(engine, ref) for ref in refs)]
    grammars = Scope({grammar: set() for grammar, _ in asked} or None, older=True).pattern
    require(
        engine, lambda name, number: not refs or any(name == g and number < v for g, v in asked)
    )
    histories: dict[str, list[Row]] = defaultdict(list)
    for row in engine.read(statement("version_tags", grammars=grammars)):
        histories[row["grammar"]].append(row)
    if not refs:
        by_name = sorted(histories, key=str.casefold)
        asked = [(grammar, histories[grammar][-1]["version"]) for grammar in by_name]
    found = []
    for word in dict.fromkeys(" ".join(word.casefold().split()) for word in words):
        rows = engine.read(statement("word_verdicts", word=indexable(word), grammars=grammars))
        # Of several tokens for one word, the last counts: one whose spelling is no guess.
        rows.sort(key=lambda row: not row["inferred"])
        verdicts = {(row["grammar"], row["version"]): row for row in rows}
        for grammar, version in asked:
            history = [row for row in histories[grammar] if row["version"] <= version]
            if history:  # else it was removed meanwhile, and the question is asked again
                found.append(_status(word, history, verdicts))
    return found


def _status(word: str, history: list[Row], verdicts: dict[tuple[str, int], Row]) -> WordStatus:
    """The word's status in the last version of `history`."""
    grammar, first, last = history[0]["grammar"], history[0], history[-1]["version"]
    versions = []
    for version in history:
        row = verdicts.get((grammar, version["version"]))
        judged = {word: Reservation(row.get("reserved"), row["reason"])} if row else {}
        versions.append((version["version"], version["tags"] or (), judged))
    never = [Run("absent", first["version"], first_tag(first["tags"] or ()))]
    *earlier, run = timelines(versions).get(word, never)
    now = verdicts.get((grammar, last), {})
    absent = "no rule uses it as a keyword" if WORD.fullmatch(word) else _NO_WORD
    return WordStatus(
        word=word,
        grammar=grammar,
        version=last,
        status=run.status,
        reserved=now.get("reserved"),
        since=run.version,
        since_tag=run.tag,
        previous=earlier[-1].status if earlier else None,
        inferred=now.get("inferred", False),
        reason=now.get("reason", absent),
    )
