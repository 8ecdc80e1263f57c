"""The first format. A released migration never changes: add another after it."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute("PRAGMA application_id = 1346719812")
    op.create_table(
        "complex",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("hash", sa.LargeBinary(), nullable=False),
        sa.Column("kernel", sa.Text(), nullable=False),
        sa.Column("lengths", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("complex_by_hash", "complex", ["hash"], unique=True)
    op.create_table(
        "model",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("hash", sa.LargeBinary(), nullable=False),
        sa.Column("options", sa.Text(), nullable=False),
        sa.Column("given", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("model_by_hash", "model", ["hash"], unique=True)
    op.create_table(
        "expansion",
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("complex_id", sa.Integer(), nullable=False),
        sa.Column("scc_id", sa.Integer(), nullable=True),
        sa.Column("share", sa.Float(), nullable=True),
        sa.ForeignKeyConstraint(["complex_id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.ForeignKeyConstraint(["scc_id"], ["complex.id"]),
        sa.PrimaryKeyConstraint("model_id", "complex_id"),
        sqlite_with_rowid=False,
    )
    op.create_index("expansion_by_scc", "expansion", ["model_id", "scc_id"])
    op.create_table(
        "fate",
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("complex_id", sa.Integer(), nullable=False),
        sa.Column("resting_sets", sa.Text(), nullable=False),
        sa.Column("probability", sa.Float(), nullable=True),
        sa.ForeignKeyConstraint(["complex_id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.PrimaryKeyConstraint("model_id", "complex_id", "resting_sets"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "project",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("max_complex_size", sa.Integer(), nullable=False),
        sa.Column("max_complex_count", sa.Integer(), nullable=False),
        sa.Column("max_reaction_count", sa.Integer(), nullable=False),
        sa.Column("watermark", sa.Integer(), nullable=False),
        sa.Column("complexes", sa.Integer(), nullable=False),
        sa.Column("reactions", sa.Integer(), nullable=False),
        sa.Column("resting_sets", sa.Integer(), nullable=False),
        sa.Column("condensed_reactions", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_index("project_by_name", "project", ["name"], unique=True)
    op.create_table(
        "reaction",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("reactant1", sa.Integer(), nullable=False),
        sa.Column("reactant2", sa.Integer(), nullable=True),
        sa.Column("product1", sa.Integer(), nullable=False),
        sa.Column("product2", sa.Integer(), nullable=True),
        sa.Column("further_products", sa.Text(), nullable=True),
        sa.Column("rate", sa.Float(), nullable=False),
        sa.Column("fast", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.ForeignKeyConstraint(["product1"], ["complex.id"]),
        sa.ForeignKeyConstraint(["product2"], ["complex.id"]),
        sa.ForeignKeyConstraint(["reactant1"], ["complex.id"]),
        sa.ForeignKeyConstraint(["reactant2"], ["complex.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("reaction_by_product1", "reaction", ["product1"])
    op.create_index(
        "reaction_by_product2",
        "reaction",
        ["product2"],
        sqlite_where=sa.text("product2 IS NOT NULL"),
    )
    op.create_index(
        "reaction_by_reactant2",
        "reaction",
        ["reactant2"],
        sqlite_where=sa.text("reactant2 IS NOT NULL"),
    )
    op.create_index("reaction_by_reactants", "reaction", ["reactant1", "reactant2"])
    op.create_index(
        "reaction_with_further_products",
        "reaction",
        ["further_products"],
        sqlite_where=sa.text("further_products IS NOT NULL"),
    )
    op.create_table(
        "resting_set",
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("hash", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.PrimaryKeyConstraint("model_id", "id"),
        sqlite_with_rowid=False,
    )
    op.create_index("resting_set_by_hash", "resting_set", ["model_id", "hash"], unique=True)
    op.create_table(
        "scc",
        sa.Column("model_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("members", sa.Integer(), nullable=False),
        sa.Column("resting", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["model_id"], ["model.id"]),
        sa.PrimaryKeyConstraint("model_id", "id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "condensed_product",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("resting_set", sa.Integer(), nullable=False),
        sa.Column("copies", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.ForeignKeyConstraint(["resting_set"], ["complex.id"]),
        sa.PrimaryKeyConstraint("project_id", "number", "resting_set"),
        sqlite_with_rowid=False,
    )
    op.create_index("condensed_by_product", "condensed_product", ["project_id", "resting_set"])
    op.create_table(
        "condensed_reaction",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("reactant1", sa.Integer(), nullable=False),
        sa.Column("reactant2", sa.Integer(), nullable=True),
        sa.Column("rate", sa.Float(), nullable=True),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.ForeignKeyConstraint(["reactant1"], ["complex.id"]),
        sa.ForeignKeyConstraint(["reactant2"], ["complex.id"]),
        sa.PrimaryKeyConstraint("project_id", "number"),
        sqlite_with_rowid=False,
    )
    op.create_index("condensed_by_reactant1", "condensed_reaction", ["project_id", "reactant1"])
    op.create_index("condensed_by_reactant2", "condensed_reaction", ["project_id", "reactant2"])
    op.create_table(
        "domain",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("length", sa.Integer(), nullable=False),
        sa.Column("sequence", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exposure",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("domain", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "domain", "size", "position"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "frontier",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("complex_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["complex_id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "complex_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "project_complex",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("complex_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["complex_id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "complex_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "project_reaction",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("reaction_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.ForeignKeyConstraint(["reaction_id"], ["reaction.id"]),
        sa.PrimaryKeyConstraint("project_id", "reaction_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "project_set",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("resting_set", sa.Integer(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("paired_size", sa.Integer(), nullable=False),
        sa.Column("paired_position", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.ForeignKeyConstraint(["resting_set"], ["complex.id"]),
        sa.PrimaryKeyConstraint("project_id", "position"),
        sqlite_with_rowid=False,
    )
    op.create_index("project_set_by_id", "project_set", ["project_id", "resting_set"], unique=True)
    op.create_table(
        "run",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("started", sa.Text(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("command", sa.Text(), nullable=False),
        sa.Column("flags", sa.Text(), nullable=False),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("expanded", sa.Integer(), nullable=False),
        sa.Column("reused", sa.Integer(), nullable=False),
        sa.Column("seconds", sa.Float(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "number"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "run_input",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "number", "position"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "species",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("complex_id", sa.Integer(), nullable=False),
        sa.Column("concentration", sa.Float(), nullable=True),
        sa.Column("constant", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["complex_id"], ["complex.id"]),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "position"),
        sqlite_with_rowid=False,
    )
    op.create_index("species_by_complex", "species", ["project_id", "complex_id", "name"])
    op.create_table(
        "strand",
        sa.Column("project_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("domains", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["project_id"], ["project.id"]),
        sa.PrimaryKeyConstraint("project_id", "name"),
        sqlite_with_rowid=False,
    )
