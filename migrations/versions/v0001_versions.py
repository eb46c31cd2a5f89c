"""Grammars, their versions, source files and tags."""

from uuid import uuid4

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    repository = op.create_table(
        "repository",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("revision", sa.Text, nullable=False),
    )
    op.bulk_insert(repository, [{"id": uuid4().hex, "revision": uuid4().hex}])
    op.create_table(
        "grammars",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("last_number", sa.Integer, nullable=False),
    )
    op.create_table(
        "versions",
        sa.Column("grammar", sa.Text, sa.ForeignKey("grammars.name"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("parent", sa.Integer),
        sa.Column("digest", sa.Text, nullable=False, index=True),
        sa.Column("path", sa.Text, nullable=False, index=True),
        sa.Column("format", sa.Text, nullable=False),
        sa.Column("given_starts", sa.JSON, nullable=False),
        sa.Column("rules", sa.Integer, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("created", sa.Text, nullable=False),
        sa.Column("git_commit", sa.Text),
        sa.Column("dmg", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "blobs",
        sa.Column("sha256", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    _create_table_of_version(
        "sources",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sha256", sa.Text, sa.ForeignKey("blobs.sha256"), nullable=False, index=True),
    )
    _create_table_of_version(
        "tags",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("number", sa.Integer, nullable=False),
    )


def _create_table_of_version(name: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("grammar", sa.Text, primary_key=True),
        *columns,
        sa.ForeignKeyConstraint(
            ["grammar", "number"], ["versions.grammar", "versions.number"], ondelete="CASCADE"
        ),
    )
