"""The row of each project."""

from dataclasses import astuple, dataclass

from pepperdb.errors import NotFoundError
from pepperdb.network.records import State, Status
from pepperdb.store import schema
from pepperdb.store.database import Database
from pepperdb.store.models import load_model
from pepperdb.store.runs import load_runs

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
        load_runs(database, project.id, last=True)[0],
    )
