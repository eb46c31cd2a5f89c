"""A catalog in a PostgreSQL database."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import Connection, Engine, create_engine, event, func, select

from grammardb.errors import RepositoryError
from grammardb.storage.catalog import sharing
from grammardb.storage.catalog.denied import DeniedError
from grammardb.utils.locking import WAITING
from grammardb.utils.progress import Progress

_LOCK = int.from_bytes(b"grammars")
_TIMEOUTS = ("idle_in_transaction_session_timeout", "statement_timeout", "lock_timeout")


class Postgres:
    def __init__(self, url: str, secrets: Mapping[str, str]) -> None:
        self._url = url
        self._secrets = secrets
        # A writer that has waited for another must see what that one committed.
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            isolation_level="READ COMMITTED",
            pool_pre_ping=True,
            max_overflow=-1,
        )
        self.snapshots: Engine = self.engine.execution_options(isolation_level="REPEATABLE READ")
        event.listen(self.engine, "checkout", self._select_schema)

    @contextmanager
    def lock(self, progress: Progress) -> Iterator[None]:
        """Hold an advisory lock, which the server releases when the transaction ends."""
        with self.engine.begin() as connection:
            connection.execute(select(*(func.set_config(name, "0", True) for name in _TIMEOUTS)))
            if not connection.scalar(select(func.pg_try_advisory_xact_lock(_LOCK))):
                progress.say(WAITING)
                connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
            yield

    @contextmanager
    def changing_schema(self, connection: Connection, first: bool) -> Iterator[None]:
        driver: Any = connection.connection.driver_connection
        encoding = driver.info.parameter_status("server_encoding")
        if first and encoding != "UTF8":
            raise RepositoryError(
                f"the database {self._url} has the encoding {encoding}, and a catalog needs UTF-8; "
                "make one with CREATE DATABASE NAME ENCODING 'UTF8' TEMPLATE template0"
            )
        try:
            with sharing.as_owner(driver):
                yield
        except psycopg.Error as error:
            raise RepositoryError(self._explain(error)) from None

    def shrink(self, migrated: bool) -> None:
        """Do nothing: autovacuum makes the free room available again."""

    def explained(self, error: BaseException) -> RepositoryError:
        errors = psycopg.errors
        denied = isinstance(error, errors.InsufficientPrivilege | errors.ReadOnlySqlTransaction)
        return (DeniedError if denied else RepositoryError)(self._explain(error))

    def _explain(self, error: BaseException) -> str:
        line = str(error).strip().partition("\n")[0]
        cause = " ".join(line.rpartition("failed: ")[2].removeprefix("FATAL:").split())
        if isinstance(
            error, psycopg.errors.InsufficientPrivilege | psycopg.errors.InvalidSchemaName
        ):
            return (
                f"your role may not do this in the catalog {self._url}: {cause}. Making or "
                "migrating a catalog takes a member of the role that owns it; docs/team.md has "
                "the grants that share one"
            )
        if not isinstance(error, psycopg.OperationalError) or error.sqlstate:
            return f"the catalog {self._url} failed: {cause}"
        if "password" in line:
            return (
                f"PostgreSQL at {self._url} refused the login; name your role in PGUSER or with "
                "`init --catalog postgresql://USER@…`, and put its password in PGPASSWORD or "
                "~/.pgpass"
            )
        return (
            f"cannot reach the catalog {self._url}: {cause}. Check that the server runs, and the "
            "URL's host, port, user and database"
        )

    def _select_schema(self, connection: psycopg.Connection[Any], record: Any, _: object) -> None:
        # Until the catalog exists, another person may yet make it in another schema.
        if not record.info.get("has_catalog"):
            record.info["has_catalog"] = sharing.select_schema(connection, self._url)

    def _connect(self) -> psycopg.Connection[Any]:
        defaults = {
            "connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", "10"),
            "application_name": "grammardb",
            "client_encoding": "utf8",
        }
        parameters: dict[str, Any] = {**defaults, **conninfo_to_dict(self._url), **self._secrets}
        return psycopg.connect(**parameters)
