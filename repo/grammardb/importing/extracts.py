"""Storing a part of a stored grammar as a grammar of its own."""

from grammardb.analysis.extraction import extract
from grammardb.catalog import reading, writing
from grammardb.catalog.database import Database
from grammardb.catalog.records import Version
from grammardb.dmg.graph import DMG
from grammardb.importing import naming
from grammardb.importing.drafting import draft_of
from grammardb.importing.provenance import here_and_now
from grammardb.importing.results import Imported
from grammardb.writers.registry import export


def store_extract(
    catalog: Database,
    version: Version,
    whole: DMG,
    rule: str | None,
    without: tuple[str, ...],
    name: str | None,
) -> Imported:
    """Its rules keep their places in the original's files; its own source is DMG JSON."""
    part = extract(whole, rule, without=without)
    what = "-".join([*filter(None, [rule]), *(f"without-{removed}" for removed in without)])
    name = naming.tidy(f"{version.grammar}-{what}") if name is None else name
    naming.check_name(name)
    draft = draft_of(part, {f"{name}.json": export(part, "dmg-json").text.encode()})
    # The fragment keeps a later import of the original's file from landing on this grammar.
    origin = here_and_now(f"{version.path}#{naming.tidy(what)}", f"Extracted from {version.ref}")
    with catalog.writing() as connection:
        name = reading.spelled_as_stored(connection, name)
        for latest in reading.versions(connection, name)[-1:]:
            if latest.digest == draft.digest:
                return Imported(origin.path, name, latest.version, "unchanged", draft.rules)
        added = writing.add_version(connection, name, draft, origin)
    return Imported(origin.path, name, added.version, "added", draft.rules)
