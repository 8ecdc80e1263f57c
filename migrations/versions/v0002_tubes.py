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
    op.add_column(
        "complex",
        sa.Column("sequences", sa.LargeBinary(), nullable=False, server_default=sa.text("x''")),
    )
    op.drop_index("complex_by_hash")
    op.create_index("complex_by_hash", "complex", ["hash", "sequences"], unique=True)
    # Resting sets that differ only in sequence share a hash, and nothing looks one up by it.
    op.drop_index("resting_set_by_hash")
    op.add_column(
        "condensed_reaction",
        sa.Column("leak", sa.Boolean(), nullable=False, server_default=sa.text("0")),
    )
    op.create_table(
        "meeting",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("one", sa.Integer(), nullable=False),
        sa.Column("other", sa.Integer(), nullable=False),
        sa.Column("alone", sa.Boolean(), nullable=False),
        sa.Column("done", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["one"], ["complex.id"]),
        sa.ForeignKeyConstraint(["other"], ["complex.id"]),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "one", "other", "alone"),
        sqlite_with_rowid=False,
    )
