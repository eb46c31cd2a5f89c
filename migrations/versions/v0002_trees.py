"""Saved trees, and labels of nodes."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "trees",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("grammar", sa.Text, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        _owner(),
    )
    op.create_table(
        "labels",
        sa.Column("grammar", sa.Text, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("node", sa.Text, primary_key=True),
        sa.Column("lang", sa.Text, primary_key=True),
        sa.Column("text", sa.Text, nullable=False),
        _owner(),
    )


def _owner() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["grammar", "number"], ["versions.grammar", "versions.number"], ondelete="CASCADE"
    )
