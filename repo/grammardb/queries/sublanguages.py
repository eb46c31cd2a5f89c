"""The sublanguages of a stored version."""

from grammardb.analysis.sublanguages import Sublanguage, nested
from grammardb.queries.version_graph import VersionGraph


def find(graph: VersionGraph, trivial: bool) -> list[Sublanguage]:
    groups = [row["rules"] for row in graph.rows("sublanguages")]
    return nested(groups, graph.rows("rule_keywords"), graph.file, trivial)
