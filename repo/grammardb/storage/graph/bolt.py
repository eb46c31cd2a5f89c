"""The engine for a Neo4j server."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import neo4j
from neo4j import exceptions, graph

from grammardb.errors import GraphError, QueryError
from grammardb.storage.graph.address import Address
from grammardb.storage.graph.engine import (
    READ_ONLY,
    Row,
    Statement,
    out_of_time,
    statement,
    statements,
)
from grammardb.storage.graph.query_type import refuse_writes
from grammardb.storage.graph.values import GraphNode, GraphPath, GraphRelationship

if TYPE_CHECKING:
    from grammardb.storage.graph.projection import Projection

# Without a handler the driver's word of each retry would reach stderr.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

_RETRY_SECONDS = 15
_OLDEST_RELEASE = (5, 26)


@contextmanager
def connect(address: Address) -> Iterator["BoltEngine"]:
    with _explained(address):
        driver = neo4j.GraphDatabase.driver(
            address.uri,
            auth=None if address.password is None else (address.user, address.password),
            connection_timeout=10,
            connection_acquisition_timeout=20,
            max_transaction_retry_time=_RETRY_SECONDS,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
    with driver:
        _check_server(driver, address)
        # In a cluster, the bookmarks let each session see what the others wrote.
        bookmarks = neo4j.GraphDatabase.bookmark_manager()
        new_session = partial(driver.session, database=address.database, bookmark_manager=bookmarks)
        with new_session() as session:
            yield BoltEngine(session, new_session, address)


def _check_server(driver: neo4j.Driver, address: Address) -> None:
    """Fail at once if the server is missing or too old, before the driver starts retrying.

    The driver's `verify_connectivity` would route to the user's home database, not the named one.
    """
    session = driver.session(database=address.database, default_access_mode=neo4j.READ_ACCESS)
    with _explained(address), session:
        try:
            agent = session.run("RETURN 1").consume().server.agent
        except exceptions.TransientError:
            return  # it answers, and the transactions wait for it
    release = re.match(r"Neo4j/(\d+)\.(\d+)", agent)
    if release and (int(release[1]), int(release[2])) < _OLDEST_RELEASE:
        raise GraphError(
            f"the server at {address.uri} is {agent}, and grammardb needs 5.26 or later; "
            "upgrade it, or use --neo4j local"
        )


class BoltEngine:
    may_defer = False

    def __init__(
        self, session: neo4j.Session, new_session: Callable[[], neo4j.Session], address: Address
    ) -> None:
        self._session = session
        self._new_session = new_session
        self._address = address

    def read(self, statement: Statement) -> list[Row]:
        with _explained(self._address):
            return self._session.execute_read(lambda tx: _run(tx, statement).data())

    def run_user_query(self, statement: Statement, seconds: float) -> list[Row]:
        @neo4j.unit_of_work(timeout=seconds)
        def work(transaction: neo4j.ManagedTransaction) -> list[Row]:
            refuse_writes(transaction, statement)
            records = _run(transaction, statement)
            return [_value(dict(record)) for record in records]

        with _explained(self._address):
            try:
                return self._session.execute_read(work)
            except exceptions.ClientError as error:
                if "AccessMode" in (error.code or "") or isinstance(error, exceptions.Forbidden):
                    raise QueryError(f"{READ_ONLY} ({error.message})") from None
                timed_out = "TimedOut" in (error.code or "")
                raise QueryError(out_of_time(seconds) if timed_out else error.message) from None

    def write(self, statements: Iterable[Statement]) -> None:
        steps = list(statements)

        def work(transaction: neo4j.ManagedTransaction) -> None:
            for step in steps:
                _run(transaction, step).consume()

        with _explained(self._address):
            self._session.execute_write(work)

    def load(self, projections: Iterable["Projection"]) -> None:
        from grammardb.storage.graph.bolt_load import load

        with _explained(self._address):
            load(self._new_session, projections)

    def claim(self, repository: str) -> None:
        [found] = self.read(statement("neo4j/owner"))
        if not found["owners"] and not found["occupied"]:
            self.write(statements("neo4j/schema"))
            self.write([statement("store/claim", id=repository)])
            [found] = self.read(statement("neo4j/owner"))
        if found["owners"] != [repository]:
            held = "another grammardb repository" if found["owners"] else "other data"
            raise GraphError(
                f"the Neo4j database at {self._address.uri} holds {held}, which grammardb leaves "
                "alone. Neo4j Community and an Aura instance have one database: start another "
                "server or instance, or use --neo4j local. On Enterprise, name an empty database, "
                "as in --neo4j neo4j://HOST/DATABASE"
                + ". To join that repository, give its --catalog too"
                * bool(found["owners"])
            )

    def upgrade(self, repository: str) -> None:
        self.write(statements("neo4j/schema"))

    def admit_readers(self) -> None:
        """A server keeps nobody out."""


def _run(transaction: neo4j.ManagedTransaction, step: Statement) -> neo4j.Result:
    return transaction.run(step.text, dict(step.parameters))


@contextmanager
def _explained(address: Address) -> Iterator[None]:
    try:
        yield
    except exceptions.AuthError:
        state = "is not set" if address.password is None else "does not hold its password"
        raise GraphError(
            f"Neo4j at {address.uri} refused the user '{address.user}': NEO4J_PASSWORD {state}"
        ) from None
    except exceptions.Neo4jError as error:
        if error.code == "Neo.ClientError.Database.DatabaseNotFound" and address.database:
            raise GraphError(
                f"Neo4j at {address.uri} has no database '{address.database}'. Community and Aura "
                "have only one: leave the name out of the URI. On Enterprise, create it first"
            ) from None
        raise GraphError(f"Neo4j at {address.uri} failed: {error.message}") from None
    except (exceptions.DriverError, OSError, ValueError) as error:
        raise GraphError(
            f"cannot reach Neo4j at {address.uri}: {_first_cause(error)}. Check that the server "
            "runs, and the URI's host, port and scheme (+s or +ssc for TLS)"
        ) from None


def _first_cause(error: BaseException) -> str:
    while cause := error.exceptions[0] if isinstance(error, ExceptionGroup) else error.__cause__:
        error = cause
    return " ".join(str(error).split()) or type(error).__name__


def _value(value: Any) -> Any:
    match value:
        case graph.Node():
            return GraphNode(value.element_id, tuple(sorted(value.labels)), _properties(value))
        case graph.Relationship():
            start, end = (node.element_id if node is not None else "" for node in value.nodes)
            return GraphRelationship(value.type, start, end, _properties(value))
        case graph.Path():
            return GraphPath(tuple(map(_value, value.nodes)), tuple(map(_value, value)))
        case list():
            return list(map(_value, value))
        case dict():
            return {key: _value(item) for key, item in value.items()}
    return value.to_native() if hasattr(value, "to_native") else value


def _properties(entity: graph.Entity) -> Row:
    return {key: _value(value) for key, value in sorted(entity.items())}
