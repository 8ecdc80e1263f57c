"""Guided projects, rates that depend on sequence, and leaks."""

import json
from hashlib import blake2b

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_UNSOLVED = """
    SELECT model_id FROM fate WHERE probability IS NULL
    UNION SELECT s.model_id FROM resting_set s
    CROSS JOIN expansion e ON e.model_id = s.model_id AND e.complex_id = s.id WHERE e.share IS NULL
"""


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
    _set_outdated_models_apart()


def _set_outdated_models_apart() -> None:
    """Give another key to each model whose facts release 1.0.0 found under a corrected rule.

    That release added a given reaction with no type to the enumerated one with the same sides, and
    left very large SCCs unsolved. Projects keep those facts, but no later run can find them.
    """
    connection = op.get_bind()
    unsolved = set(connection.exec_driver_sql(_UNSOLVED).scalars())
    for number, key, options, text in connection.exec_driver_sql("SELECT * FROM model").all():
        if key != _key(options, text):
            continue  # A new key would hide the damage from `check`.
        given = json.loads(text)
        untyped = [each for each in given["reactions"] if each[0].lower() in ("given", "k", "rate")]
        for each in untyped:
            each[0] = ""
        if untyped or number in unsolved:
            given["reactions"].sort()
            text = json.dumps(given | {"outdated": key.hex()}, sort_keys=True)
            connection.exec_driver_sql(
                "UPDATE model SET hash = ?, given = ? WHERE id = ?",
                (_key(options, text), text, number),
            )


def _key(options: str, given: str) -> bytes:
    return blake2b(f"{options}\n{given}".encode(), digest_size=16).digest()
