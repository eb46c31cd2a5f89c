"""What grammardb needs of a graph engine, and the Cypher files that it runs there."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from grammardb.errors import QueryError

if TYPE_CHECKING:
    from grammardb.storage.graph.projection import Projection

Row = dict[str, Any]

QUERIES = Path(__file__).with_name("queries")
READ_ONLY = "the query would write, and `cypher` only reads; the graph changes by import and rm"


class Statement(NamedTuple):
    text: str
    parameters: Mapping[str, Any]


class Engine(Protocol):
    """An open graph. Its methods raise `GraphError`, and `run_user_query` also `QueryError`.

    `may_defer` says that no other client reads it, so that older versions may be stored later.
    """

    may_defer: bool

    def read(self, statement: Statement) -> list[Row]:
        """Run one of grammardb's own queries, which returns plain values."""

    def run_user_query(self, statement: Statement, seconds: float) -> list[Row]:
        """Run a user's query, which may not write, within a time limit."""

    def write(self, statements: Iterable[Statement]) -> None:
        """Run statements as one transaction."""

    def load(self, projections: Iterable[Projection]) -> None:
        """Store versions. No reader ever sees a part of one."""

    def claim(self, repository: str) -> None:
        """Make the graph this repository's, with its indexes; or refuse, if it is another's."""

    def upgrade(self, repository: str) -> None:
        """Prepare a graph of an earlier layout for this one. The caller replaces its versions."""

    def admit_readers(self) -> None:
        """Promise to write no more, so that other processes may read meanwhile."""


@cache
def cypher(name: str) -> str:
    return (QUERIES / f"{name}.cypher").read_text("utf-8")


def statement(query: str, /, **parameters: Any) -> Statement:
    return Statement(cypher(query), parameters)


def statements(name: str) -> list[Statement]:
    """The statements of a file that has several."""
    return [Statement(text, {}) for text in cypher(name).split(";\n") if text.strip()]


def out_of_time(seconds: float) -> str:
    return f"the query ran for more than {seconds:g} s; narrow it, or raise --timeout"


def user_statement(query: str, parameters: Mapping[str, Any], timeout: float) -> Statement:
    """Make a statement of a user's query, after checking the query and its time limit."""
    if not query.strip() or not timeout > 0:
        raise QueryError("a query needs some text, and a time limit above zero")
    return Statement(query, parameters)
