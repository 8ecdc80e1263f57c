"""Projects, their input and their log."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from hashlib import blake2b

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Domain, GivenReaction, Species, Strand, System
from pepperdb.errors import NotFoundError
from pepperdb.records import Run, State, Status
from pepperdb.store import schema
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts

# No user can give this name. A scratch project that a crash leaves behind stays hidden.
SCRATCH_NAME = " mixture"


@dataclass
class ProjectRow:
    """A row of `project`. `watermark` is the first resting set that is not fully paired."""

    id: int
    name: str
    model_id: int
    state: State = "paused"
    max_complex_size: int = 0
    max_complex_count: int = 0
    max_reaction_count: int = 0
    watermark: int = 0
    complexes: int = 0
    reactions: int = 0
    resting_sets: int = 0
    condensed_reactions: int = 0


def all_projects(database: Database) -> list[ProjectRow]:
    """Return the projects, by name."""
    sql = "SELECT * FROM project WHERE name != :scratch ORDER BY name"
    return [ProjectRow(*row) for row in database.rows(sql, scratch=SCRATCH_NAME)]


def by_name(database: Database, name: str) -> ProjectRow | None:
    """Return the project of this name, if there is one."""
    rows = database.rows("SELECT * FROM project WHERE name = :name", name=name)
    return ProjectRow(*rows[0]) if rows else None


def by_id(database: Database, project_id: int) -> ProjectRow:
    """Return a project as it is now."""
    rows = database.rows("SELECT * FROM project WHERE id = :id", id=project_id)
    if not rows:
        raise NotFoundError(f"The project has been removed from {database.name}.")
    return ProjectRow(*rows[0])


def create(database: Database, name: str, model_id: int) -> ProjectRow:
    """Add an empty project."""
    database.insert(schema.project, [(None, *astuple(ProjectRow(0, name, model_id))[1:])])
    return by_id(database, database.value("SELECT last_insert_rowid()"))


def save(database: Database, project: ProjectRow) -> None:
    """Write a project's row."""
    database.insert(schema.project, [astuple(project)], on_conflict="REPLACE")


def clear_view(database: Database, project: ProjectRow) -> None:
    """Forget what a project has reached, so that it is walked again. The facts stay."""
    for table in schema.VIEW_TABLES:
        database.execute(f"DELETE FROM {table.name} WHERE project_id = :id", id=project.id)
    project.state = "paused"
    project.watermark = project.complexes = project.reactions = 0
    project.resting_sets = project.condensed_reactions = 0


def remove(database: Database, project_id: int) -> None:
    """Delete a project. The facts stay."""
    for table in schema.VIEW_TABLES + schema.INPUT_TABLES + schema.LOG_TABLES:
        database.execute(f"DELETE FROM {table.name} WHERE project_id = :id", id=project_id)
    database.execute("DELETE FROM project WHERE id = :id", id=project_id)


def remove_scratch(database: Database) -> None:
    """Delete the scratch project, if there is one."""
    if scratch := by_name(database, SCRATCH_NAME):
        remove(database, scratch.id)


def model_hash(options: str, given: str) -> bytes:
    """Return the key of a model from its two columns. Stored libraries depend on this."""
    return blake2b(f"{options}\n{given}".encode(), digest_size=16).digest()


def model_columns(model: Model, system: System) -> tuple[bytes, str, str]:
    """Return the hash, options and given reactions of a model, as they are stored."""
    reactions = sorted(system.reactions)
    tokens = {word for r in reactions for kernel in r.reactants for word in kernel.split()}
    names = {token.rstrip("*(") for token in tokens}
    lengths = {domain.name: domain.length for domain in system.domains if domain.name in names}
    options = json.dumps(model.options(), sort_keys=True)
    given = json.dumps(
        {"lengths": lengths, "reactions": [astuple(reaction) for reaction in reactions]},
        sort_keys=True,
    )
    return model_hash(options, given), options, given


def store_model(database: Database, model: Model, system: System) -> int:
    """Return the id of a model with a system's given reactions, adding it if it is new."""
    columns = model_columns(model, system)
    database.insert(schema.model, [(None, *columns)], on_conflict="IGNORE")
    return int(database.value("SELECT id FROM model WHERE hash = :hash", hash=columns[0]))


def count_expanded(database: Database, model_hash: bytes, hashes: Iterable[bytes]) -> int:
    """Return how many of these complexes have their reactions stored under a model."""
    sql = """SELECT count(*) FROM model m, complex c, expansion e
             WHERE m.hash = :model AND c.hash = :hash
               AND e.model_id = m.id AND e.complex_id = c.id"""
    return sum(database.value(sql, model=model_hash, hash=each) for each in hashes)


def load_model(database: Database, model_id: int) -> Model:
    """Return a model's options."""
    options = database.value("SELECT options FROM model WHERE id = :id", id=model_id)
    return Model(**json.loads(options))


def load_given(database: Database, model_id: int) -> tuple[GivenReaction, ...]:
    """Return a model's given reactions."""
    given = json.loads(database.value("SELECT given FROM model WHERE id = :id", id=model_id))
    return tuple(
        GivenReaction(kind, tuple(reactants), tuple(products), rate)
        for kind, reactants, products, rate in given["reactions"]
    )


def store_system(database: Database, project: ProjectRow, system: System) -> None:
    """Replace a project's input."""
    for table in schema.INPUT_TABLES:
        database.execute(f"DELETE FROM {table.name} WHERE project_id = :id", id=project.id)
    kernels = list(dict.fromkeys(species.kernel for species in system.species))
    lengths, hashes = Alphabet(system.lengths()).describe(kernels)
    nodes = Facts(database, project.model_id, project.id).complexes(kernels, lengths, hashes)
    ids = {node.kernel: node.id for node in nodes}
    database.insert(
        schema.domain, [(project.id, d.name, d.length, d.sequence) for d in system.domains]
    )
    database.insert(
        schema.strand, [(project.id, s.name, " ".join(s.domains)) for s in system.strands]
    )
    database.insert(
        schema.species,
        [
            (project.id, position, s.name, ids[s.kernel], s.concentration, s.constant)
            for position, s in enumerate(system.species)
        ],
    )


def load_domains(database: Database, project_id: int) -> tuple[Domain, ...]:
    """Return a project's domains, by name."""
    sql = "SELECT name, length, sequence FROM domain WHERE project_id = :id ORDER BY name"
    return tuple(Domain(*row) for row in database.rows(sql, id=project_id))


def load_species(database: Database, project_id: int) -> list[tuple[int, Species]]:
    """Return a project's names as they were declared, each with the id of its complex."""
    rows = database.rows(
        """SELECT c.id, s.name, c.kernel, s.concentration, s.constant
           FROM species s JOIN complex c ON c.id = s.complex_id
           WHERE s.project_id = :id ORDER BY s.position""",
        id=project_id,
    )
    return [
        (number, Species(name, kernel, concentration, bool(constant)))
        for number, name, kernel, concentration, constant in rows
    ]


def load_system(database: Database, project: ProjectRow) -> System:
    """Return a project's input."""
    strands = database.rows(
        "SELECT name, domains FROM strand WHERE project_id = :id ORDER BY name", id=project.id
    )
    return System(
        load_domains(database, project.id),
        tuple(Strand(name, tuple(domains.split())) for name, domains in strands),
        tuple(species for _, species in load_species(database, project.id)),
        load_given(database, project.model_id),
    )


def runs(database: Database, project_id: int, *, last: bool = False) -> list[Run]:
    """Return a project's log, oldest first, or only its last entry."""
    rows = database.rows(
        f"""SELECT number, started, version, command, flags, outcome, expanded, reused, seconds,
                   changes
            FROM run WHERE project_id = :id ORDER BY number {"DESC LIMIT 1" if last else ""}""",
        id=project_id,
    )
    return [replace(Run(*row[:-1]), changes=tuple(row[-1].splitlines())) for row in rows]


def save_run(database: Database, project_id: int, run: Run) -> None:
    """Add an entry to the log, or bring it up to date."""
    head = (project_id, run.number, run.started, run.version, run.command, run.flags)
    tail = ("\n".join(run.changes), run.outcome, run.expanded, run.reused, run.seconds)
    database.insert(schema.run, [head + tail], on_conflict="REPLACE")


def save_inputs(
    database: Database, project_id: int, number: int, inputs: Sequence[tuple[str, str]]
) -> None:
    """Keep the name and text of each file that a run read."""
    rows = [(project_id, number, at, name, text) for at, (name, text) in enumerate(inputs)]
    database.insert(schema.run_input, rows)


def load_inputs(database: Database, project_id: int, number: int) -> list[tuple[str, str]]:
    """Return the name and text of each file that a run read."""
    rows = database.rows(
        """SELECT name, text FROM run_input
           WHERE project_id = :id AND number = :number ORDER BY position""",
        id=project_id,
        number=number,
    )
    return [(name, text) for name, text in rows]


def status(database: Database, project: ProjectRow) -> Status:
    """Return how far a project is, from its running counts."""
    return Status(
        project.name,
        project.state,
        load_model(database, project.model_id),
        project.max_complex_size,
        project.max_complex_count,
        project.max_reaction_count,
        project.complexes,
        project.reactions,
        project.resting_sets,
        project.condensed_reactions,
        database.value("SELECT count(*) FROM frontier WHERE project_id = :id", id=project.id),
        runs(database, project.id, last=True)[0],
    )
