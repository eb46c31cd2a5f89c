"""Copy a catalog of any schema into a SQLite file."""

from contextlib import closing
from pathlib import Path

from sqlalchemy import MetaData, delete, insert, select

from grammardb.storage.catalog import migrate
from grammardb.storage.catalog.database import Database
from grammardb.storage.catalog.records import SCHEMA, SCHEMA_TABLE
from grammardb.utils.progress import Progress

_ROWS_PER_BATCH = 20


def copy_catalog(catalog: Database, file: Path, progress: Progress) -> None:
    """Write a snapshot of the catalog to a new file, and migrate it to this release's schema."""
    with (
        catalog.reading() as source,
        closing(Database(file, progress)) as copy,
        copy.migrating() as target,
    ):
        migrate.upgrade(target, migrate.stored_schema(source) or SCHEMA)
        schema = MetaData()
        schema.reflect(target, only=lambda name, _: name != SCHEMA_TABLE)
        theirs = MetaData()
        theirs.reflect(source, only=list(schema.tables))
        for table in schema.sorted_tables:
            target.execute(delete(table))
            query = select(theirs.tables[table.name]).execution_options(yield_per=_ROWS_PER_BATCH)
            for rows in source.execute(query).partitions():
                target.execute(insert(table), [row._asdict() for row in rows])
        migrate.upgrade(target, progress=progress)
