"""Bring a catalog to this release's schema."""

from importlib.resources import files

from sqlalchemy import Connection, column, inspect, select, table

from grammardb.errors import RepositoryError
from grammardb.storage.catalog import tables
from grammardb.storage.catalog.records import SCHEMA, SCHEMA_TABLE
from grammardb.utils.progress import Progress


def stored_schema(connection: Connection) -> str | None:
    if not inspect(connection).has_table(SCHEMA_TABLE):
        return None
    schema: str | None = connection.scalar(select(table(SCHEMA_TABLE, column("version_num"))))
    if schema and schema > SCHEMA:
        raise RepositoryError(
            f"a newer grammardb wrote this catalog (its schema is {schema}, and this release "
            f"knows up to {SCHEMA}); upgrade grammardb"
        )
    return schema


def upgrade(connection: Connection, target: str = SCHEMA, progress: Progress | None = None) -> None:
    from alembic import command
    from alembic.config import Config

    if stored_schema(connection) is None:
        _refuse_foreign_tables(connection)
    config = Config(attributes={"connection": connection, "version_table": SCHEMA_TABLE})
    config.attributes["step"] = (progress or Progress()).step
    location = str(files("grammardb_migrations"))
    config.set_main_option("script_location", location.replace("%", "%%"))
    command.upgrade(config, target)


def _refuse_foreign_tables(connection: Connection) -> None:
    if taken := sorted(filter(inspect(connection).has_table, tables.metadata.tables)):
        raise RepositoryError(
            f"the database has tables that grammardb did not make ({', '.join(taken)}), and "
            "leaves alone; name an empty database with --catalog"
        )
