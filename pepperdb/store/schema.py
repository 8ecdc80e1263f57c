"""The tables. `docs/schema.md` describes them for users, and `migrations/` must match them.

Facts hold in every project and never change. The rest is each project's view of them.
"""

from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

APPLICATION_ID = 0x50455044  # "PEPD"
REVISION = "0002"

metadata = MetaData()


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def _key(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, primary_key=True)


def _value(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _flag(name: str) -> Column[bool]:
    return Column(name, Boolean, nullable=False, server_default=text("0"))


def _reference(name: str, table: str, *, key: bool = False, null: bool = False) -> Column[int]:
    return Column(name, Integer, ForeignKey(f"{table}.id"), primary_key=key, nullable=null)


def _of_model(name: str, *items: Any) -> Table:
    owner = _reference("model_id", "model", key=True)
    return Table(name, metadata, owner, *items, sqlite_with_rowid=False)


def _of_project(name: str, *items: Any) -> Table:
    owner = _reference("project_id", "project", key=True)
    return Table(name, metadata, owner, *items, sqlite_with_rowid=False)


def _where_set(name: str, column: str) -> Index:
    return Index(name, column, sqlite_where=text(f"{column} IS NOT NULL"))


# Facts

model = Table(
    "model",
    metadata,
    _id(),
    _value("hash", LargeBinary),
    _value("options", Text),
    _value("given", Text),
    Index("model_by_hash", "hash", unique=True),
)

# Where rates depend on sequence, a structure has a row for each digest of its domains' sequences.
complex_ = Table(
    "complex",
    metadata,
    _id(),
    _value("hash", LargeBinary),
    _value("kernel", Text),
    _value("lengths", Text),
    Column("sequences", LargeBinary, nullable=False, server_default=text("x''")),
    Index("complex_by_hash", "hash", "sequences", unique=True),
)

# A row says that all unimolecular reactions of the complex are stored. The reactions of a pair
# need no such mark: they are stored together, and only pairs that react are looked at.
expansion = _of_model(
    "expansion",
    _reference("complex_id", "complex", key=True),
    _reference("scc_id", "complex", null=True),
    Column("share", Float),
    Index("expansion_by_scc", "model_id", "scc_id"),
)

reaction = Table(
    "reaction",
    metadata,
    _id(),
    _reference("model_id", "model"),
    _value("type", Text),
    _reference("reactant1", "complex"),
    _reference("reactant2", "complex", null=True),
    _reference("product1", "complex"),
    _reference("product2", "complex", null=True),
    Column("further_products", Text),
    _value("rate", Float),
    _value("fast", Boolean),
    Index("reaction_by_reactants", "reactant1", "reactant2"),
    _where_set("reaction_by_reactant2", "reactant2"),
    Index("reaction_by_product1", "product1"),
    _where_set("reaction_by_product2", "product2"),
    _where_set("reaction_with_further_products", "further_products"),
)

# An SCC goes by the id of its member with the least hash.
scc = _of_model(
    "scc",
    _reference("id", "complex", key=True),
    _value("members"),
    _value("resting", Boolean),
)

resting_set = _of_model(
    "resting_set",
    _reference("id", "complex", key=True),
    _value("hash", LargeBinary),
)

fate = _of_model(
    "fate",
    _reference("complex_id", "complex", key=True),
    _key("resting_sets", Text),
    Column("probability", Float),
)

# Projects

project = Table(
    "project",
    metadata,
    _id(),
    _value("name", Text),
    _reference("model_id", "model"),
    _value("state", Text),
    _value("max_complex_size"),
    _value("max_complex_count"),
    _value("max_reaction_count"),
    _value("watermark"),
    _value("complexes"),
    _value("reactions"),
    _value("resting_sets"),
    _value("condensed_reactions"),
    Column("duration", Float),
    Column("tolerance", Float),
    Column("left_out", Float),
    _flag("auto_k_fast"),
    Column("replaced", Integer),
    Column("passed_over", Integer),
    Index("project_by_name", "name", unique=True),
    sqlite_autoincrement=True,
)

domain = _of_project("domain", _key("name", Text), _value("length"), Column("sequence", Text))

strand = _of_project("strand", _key("name", Text), _value("domains", Text))

species = _of_project(
    "species",
    _key("position"),
    _value("name", Text),
    _reference("complex_id", "complex"),
    Column("concentration", Float),
    _value("constant", Boolean),
    Index("species_by_complex", "project_id", "complex_id", "name"),
)

run = _of_project(
    "run",
    _key("number"),
    _value("started", Text),
    _value("version", Text),
    _value("command", Text),
    _value("flags", Text),
    _value("changes", Text),
    _value("outcome", Text),
    _value("expanded"),
    _value("reused"),
    _value("seconds", Float),
)

run_input = _of_project(
    "run_input", _key("number"), _key("position"), _value("name", Text), _value("text", Text)
)

project_complex = _of_project("project_complex", _reference("complex_id", "complex", key=True))

project_reaction = _of_project("project_reaction", _reference("reaction_id", "reaction", key=True))

frontier = _of_project("frontier", _reference("complex_id", "complex", key=True))

# Sets are numbered as they arrive, and each is paired with those up to itself, in order of size
# and position. The last two columns say how far it has come.
project_set = _of_project(
    "project_set",
    _key("position"),
    _reference("resting_set", "complex"),
    _value("size"),
    _value("paired_size"),
    _value("paired_position"),
    Index("project_set_by_id", "project_id", "resting_set", unique=True),
)

exposure = _of_project("exposure", _key("domain", Text), _key("size"), _key("position"))

# The meetings that a guided project has chosen. It takes them in no fixed order, so the cursors
# of `project_set` cannot tell. A set's own slow reactions are a meeting with itself, `alone`.
meeting = _of_project(
    "meeting",
    _reference("one", "complex", key=True),
    _reference("other", "complex", key=True),
    _key("alone", Boolean),
    _value("done", Boolean),
)

condensed_reaction = _of_project(
    "condensed_reaction",
    _key("number"),
    _reference("reactant1", "complex"),
    _reference("reactant2", "complex", null=True),
    Column("rate", Float),
    _flag("leak"),
    Index("condensed_by_reactant1", "project_id", "reactant1"),
    Index("condensed_by_reactant2", "project_id", "reactant2"),
)

condensed_product = _of_project(
    "condensed_product",
    _key("number"),
    _reference("resting_set", "complex", key=True),
    _value("copies"),
    Index("condensed_by_product", "project_id", "resting_set"),
)

INPUT_TABLES = (domain, strand, species)
LOG_TABLES = (run, run_input)
VIEW_TABLES = (
    project_complex,
    project_reaction,
    frontier,
    project_set,
    exposure,
    meeting,
    condensed_reaction,
    condensed_product,
)
