"""What a project's input declares: domains, strands and named complexes."""

from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import Domain, Species, Strand, System
from pepperdb.store import schema
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts
from pepperdb.store.models import load_given, load_model
from pepperdb.store.projects import ProjectRow


def store_system(database: Database, project: ProjectRow, system: System) -> None:
    """Replace a project's input."""
    for table in schema.INPUT_TABLES:
        database.execute(f"DELETE FROM {table.name} WHERE project_id = :id", id=project.id)
    kernels = list(dict.fromkeys(species.kernel for species in system.species))
    reactor = Reactor(load_model(database, project.model_id), system)
    lengths, hashes = reactor.alphabet.describe(kernels)
    sequences = [reactor.sequence_key(kernel) for kernel in kernels]
    facts = Facts(database, project.model_id, project.id)
    nodes = facts.complexes(kernels, lengths, hashes, sequences)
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
