"""Connections, transactions and locks of the catalog's database."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, Protocol, runtime_checkable
from uuid import uuid4

from sqlalchemy import Connection, Engine, event, text, update
from sqlalchemy.exc import DBAPIError

from grammardb.errors import RepositoryError
from grammardb.storage.catalog import migrate, sql, tables
from grammardb.storage.catalog.denied import DeniedError
from grammardb.storage.catalog.records import SCHEMA
from grammardb.utils.progress import Progress


class _Backend(Protocol):
    """What `Database` needs of SQLite or PostgreSQL. `snapshots` gives repeatable reads."""

    engine: Engine
    snapshots: Engine

    def lock(self, progress: Progress) -> AbstractContextManager[None]: ...

    def explained(self, error: BaseException) -> RepositoryError: ...

    def shrink(self, migrated: bool) -> None: ...


@runtime_checkable
class _HasRoles(Protocol):
    """A backend with roles, where new tables must get the right owner and grants."""

    def changing_schema(
        self, connection: Connection, first: bool
    ) -> AbstractContextManager[None]: ...


class Database:
    """A SQLite file or a PostgreSQL URL. Call `prepare` before using its tables.

    `refusal` is set on a copy that stands in for a read-only catalog: every write fails with it.
    """

    def __init__(
        self, place: Path | str, progress: Progress, secrets: Mapping[str, str] | None = None
    ) -> None:
        self.place = place
        self.refusal: str | None = None
        self.progress = progress
        self._lock_holder: int | None = None
        self._backend = _backend(place, secrets or {})
        event.listen(self._backend.engine, "before_cursor_execute", _clean_parameters, retval=True)

    def prepare(self, create: bool = False) -> None:
        """Bring the catalog to this release's schema."""
        if not create and isinstance(self.place, Path) and not self.place.exists():
            raise RepositoryError(f"the catalog {self.place} is missing; restore it from a backup")
        with self.reading() as connection:
            schema = migrate.stored_schema(connection)
        if schema is None and not create:
            raise RepositoryError(f"the catalog {self.place} is empty; restore it from a backup")
        if schema != SCHEMA:
            with self.migrating() as connection:
                migrate.upgrade(connection, progress=self.progress)
        self._backend.shrink(migrated=schema not in (None, SCHEMA))

    def close(self) -> None:
        self._backend.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._explained(), self._backend.snapshots.begin() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Begin a write transaction. It first updates the revision, which blocks other writers."""
        if self.refusal:
            raise DeniedError(self.refusal)
        with self._explained(), self._backend.engine.begin() as connection:
            new_revision(connection)
            yield connection

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """A transaction that may change the schema, or make the first one."""
        with self.exclusive():
            with self.reading() as connection:
                has_tables = migrate.stored_schema(connection) is not None
            backend = self._backend
            with (
                self.writing() if has_tables else backend.engine.begin() as connection,
                backend.changing_schema(connection, first=not has_tables)
                if isinstance(backend, _HasRoles)
                else nullcontext(),
            ):
                yield connection

    def logged_in_as_owner(self) -> bool:
        """Whether we logged in as the PostgreSQL database's owner, and not as one of a team."""
        if isinstance(self.place, Path):
            return False
        query = "SELECT pg_get_userbyid(datdba) = session_user FROM pg_database"
        with self.reading() as connection:
            return bool(connection.scalar(text(f"{query} WHERE datname = current_database()")))

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Hold the re-entrant lock that guards imports, migrations and graph updates."""
        if self._lock_holder == threading.get_ident():
            yield
            return
        with self._explained(), self._backend.lock(self.progress):
            self._lock_holder = threading.get_ident()
            try:
                yield
            finally:
                self._lock_holder = None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise self._backend.explained(error.orig or error) from None


def new_revision(connection: Connection) -> None:
    connection.execute(update(tables.repository).values(revision=uuid4().hex))


def _backend(place: Path | str, secrets: Mapping[str, str]) -> _Backend:
    if isinstance(place, Path):
        from grammardb.storage.catalog.sqlite import SQLite

        return SQLite(place)
    try:
        from grammardb.storage.catalog.postgres import Postgres
    except ImportError as error:
        raise RepositoryError(
            f"a PostgreSQL catalog needs psycopg and libpq ({str(error).splitlines()[0]}); where "
            "psycopg has no binary build, install PostgreSQL's client and put it on the PATH"
        ) from None

    return Postgres(place, secrets)


def _clean_parameters(
    _connection: object, _cursor: object, statement: str, parameters: Any, *_: object
) -> tuple[str, Any]:
    return statement, sql.storable(parameters)
