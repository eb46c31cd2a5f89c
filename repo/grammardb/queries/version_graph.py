"""The version that a question is about."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from grammardb.storage.catalog.records import Version, grammar_of, ref_selects
from grammardb.storage.graph.deferral import require
from grammardb.storage.graph.engine import Engine, Row, statement
from grammardb.utils.paths import beside


@dataclass(frozen=True)
class VersionGraph:
    """One version's part of the graph, on which named queries can run."""

    engine: Engine
    grammar: str
    version: int
    entry: Path

    def rows(self, query: str, **parameters: Any) -> list[Row]:
        key = {"grammar": self.grammar, "version": self.version}
        return self.engine.read(statement(query, **key, **parameters))

    def file(self, name: str) -> str:
        return beside(self.entry, name)


def version_graph(
    engine: Engine, root: Path, ref: str, resolve: Callable[[str], Version]
) -> VersionGraph:
    """Look a REF up in the graph, falling back on `resolve`, which opens the slower catalog."""
    name = grammar_of(ref)
    rows = engine.read(statement("store/history", name=name)) if name.isprintable() else []
    for row in rows:
        if ref_selects(ref, row["number"], row["tags"] or (), row["latest"]):
            return VersionGraph(engine, name, row["number"], root / row["path"])
    version = resolve(ref)
    require(engine, lambda *key: key == (version.grammar, version.version))
    return VersionGraph(engine, version.grammar, version.version, root / version.path)
