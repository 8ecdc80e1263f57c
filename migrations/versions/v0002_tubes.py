"""Guided projects, rates that depend on sequence, and leaks."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for column in (
        sa.Column("duration", sa.Float()),
        sa.Column("tolerance", sa.Float()),
        sa.Column("left_out", sa.Float()),
        sa.Column("auto_k_fast", sa.Boolean(), nullable=False, server_default=sa.text("0")),
        sa.Column("replaced", sa.Integer()),
        sa.Column("passed_over", sa.Integer()),
    ):
        op.add_column("project", column)
    op.create_table(
        "meeting",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("one", sa.Integer(), nullable=False),
        sa.Column("other", sa.Integer(), nullable=False),
        sa.Column("alone", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["one"], ["complex.id"]),
        sa.ForeignKeyConstraint(["other"], ["complex.id"]),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "one", "other", "alone"),
        sqlite_with_rowid=False,
    )
