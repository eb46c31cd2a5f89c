"""The version that a question is about."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from grammardb.catalog.records import Version
from grammardb.graph.engine import Engine, Row, statement
from grammardb.paths import beside


@dataclass(frozen=True)
class Subject:
    engine: Engine
    root: Path
    version: Version

    def rows(self, query: str, **parameters: Any) -> list[Row]:
        key = {"grammar": self.version.grammar, "version": self.version.version}
        return self.engine.read(statement(query, **key, **parameters))

    def file(self, name: str) -> str:
        return beside(self.root / self.version.path, name)
