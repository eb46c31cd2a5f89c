"""The catalog's tables. A test checks that the migrations produce the same."""

from sqlalchemy import (
    JSON,
    Column,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)
from sqlalchemy.schema import SchemaItem

metadata = MetaData()


def _owner() -> ForeignKeyConstraint:
    """Make the foreign key that deletes a row together with its version."""
    return ForeignKeyConstraint(
        ["grammar", "number"], ["versions.grammar", "versions.number"], ondelete="CASCADE"
    )


def _by_version(table: str) -> Index:
    """Make the index that finds a version's rows in a table whose key does not."""
    return Index(f"ix_{table}_version", "grammar", "number")


def _of_version(name: str, *columns: SchemaItem) -> Table:
    return Table(name, metadata, Column("grammar", Text, primary_key=True), *columns, _owner())


repository = Table(
    "repository",
    metadata,
    Column("id", Text, primary_key=True),
    Column("revision", Text, nullable=False),
)

# A row outlives the grammar's last version, so that no number is ever given twice. `path` is
# where its entry file lies now, or NULL if it has none; no two grammars have the same.
grammars = Table(
    "grammars",
    metadata,
    Column("name", Text, primary_key=True),
    Column("last_number", Integer, nullable=False),
    Column("path", Text),
)

versions = Table(
    "versions",
    metadata,
    Column("grammar", Text, ForeignKey("grammars.name"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("parent", Integer),
    Column("digest", Text, nullable=False, index=True),
    Column("path", Text, nullable=False, index=True),
    Column("format", Text, nullable=False),
    Column("given_starts", JSON, nullable=False),
    Column("rules", Integer, nullable=False),
    Column("message", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("created", Text, nullable=False),
    Column("git_commit", Text),
    # Empty, unless it holds an older release's DMG that was too damaged to move to `dmg_blob`.
    Column("dmg", LargeBinary, nullable=False),
    # The names of the sources that the user gave as lexers; NULL if a scanner is looked for.
    Column("given_lexers", JSON(none_as_null=True)),
    # The git repository that it was fetched from, in which `path` then lies.
    Column("url", Text),
    Column("dmg_blob", Text, index=True),
)

# See `blobs.py`. `base` has no foreign key, so that rows can be copied in any order.
blobs = Table(
    "blobs",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    Column("base", Text, index=True),
    Column("step", Integer, nullable=False, server_default="0"),
)

sources = _of_version(
    "sources",
    Column("number", Integer, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("sha256", Text, ForeignKey("blobs.sha256"), nullable=False, index=True),
)

# Versions that an older release stored without constraints. The DMG has the same nodes as the
# version's own, with the constraints added. `dmg` is NULL until the sources have been read again,
# and then as in `versions`.
grafts = _of_version(
    "grafts",
    Column("number", Integer, primary_key=True),
    Column("dmg", LargeBinary),
    Column("dmg_blob", Text, index=True),
)

tags = _of_version(
    "tags",
    Column("name", Text, primary_key=True),
    Column("number", Integer, nullable=False),
    _by_version("tags"),
)

# The git tags that were imported. One that was passed over has a `problem`, and no version.
releases = _of_version(
    "releases",
    Column("git_tag", Text, primary_key=True),
    Column("git_commit", Text, nullable=False),
    Column("number", Integer),
    Column("tag", Text),
    Column("problem", Text),
    _by_version("releases"),
)

labels = _of_version(
    "labels",
    Column("number", Integer, primary_key=True),
    Column("node", Text, primary_key=True),
    Column("lang", Text, primary_key=True),
    Column("text", Text, nullable=False),
)

trees = Table(
    "trees",
    metadata,
    Column("name", Text, primary_key=True),
    Column("grammar", Text, nullable=False),
    Column("number", Integer, nullable=False),
    Column("content", LargeBinary, nullable=False),
    _owner(),
    _by_version("trees"),
)
