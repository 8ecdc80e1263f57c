"""The row of each project."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, func, insert, select, update

from pepperdb.errors import NotFoundError
from pepperdb.network.records import State, Status
from pepperdb.store import schema
from pepperdb.store.database import Database
from pepperdb.store.lock import running_project
from pepperdb.store.models import load_given, load_model
from pepperdb.store.runs import last_run

# No user can give this name. A scratch project that a crash leaves behind stays hidden.
SCRATCH_NAME = " mixture"


@dataclass
class ProjectRow:
    """A row of `project`. `Status` explains most of the columns.

    `watermark` is the position of the first resting set that has yet to meet some partner.
    """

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
    duration: float | None = None
    tolerance: float | None = None
    left_out: float | None = None
    auto_k_fast: bool = False
    replaced: int | None = None
    passed_over: int | None = None


def where(database: Database, *conditions: ColumnElement[bool]) -> list[ProjectRow]:
    """Return the projects that meet some conditions, by name."""
    query = select(schema.project).where(*conditions).order_by(schema.project.c.name)
    return [ProjectRow(**row) for row in database.connection.execute(query).mappings()]


def all_projects(database: Database) -> list[ProjectRow]:
    """Return the projects, by name."""
    return where(database, schema.project.c.name != SCRATCH_NAME)


def by_name(database: Database, name: str) -> ProjectRow | None:
    """Return the project of this name, if there is one."""
    return next(iter(where(database, schema.project.c.name == name)), None)


def by_id(database: Database, project_id: int) -> ProjectRow:
    """Return a project as it is now."""
    rows = where(database, schema.project.c.id == project_id)
    if not rows:
        raise NotFoundError(f"The project has been removed from {database.name}.")
    return rows[0]


def create(database: Database, name: str, model_id: int) -> ProjectRow:
    """Add an empty project."""
    project = ProjectRow(0, name, model_id)
    added = database.connection.execute(insert(schema.project), vars(project) | {"id": None})
    project.id = added.lastrowid
    return project


def save(database: Database, project: ProjectRow) -> None:
    """Write a project's row."""
    statement = update(schema.project).where(schema.project.c.id == project.id)
    database.connection.execute(statement, vars(project))


def clear_view(database: Database, project: ProjectRow) -> None:
    """Forget what a project has reached, so that it is walked again. The facts stay."""
    for table in schema.VIEW_TABLES:
        database.connection.execute(delete(table).where(table.c.project_id == project.id))
    project.state = "paused"
    project.watermark = project.complexes = project.reactions = 0
    project.resting_sets = project.condensed_reactions = 0
    project.left_out = None


def remove(database: Database, project_id: int) -> None:
    """Delete a project. The facts stay."""
    for table in schema.VIEW_TABLES + schema.INPUT_TABLES + schema.LOG_TABLES:
        database.connection.execute(delete(table).where(table.c.project_id == project_id))
    database.connection.execute(delete(schema.project).where(schema.project.c.id == project_id))


def remove_scratch(database: Database) -> None:
    """Delete the scratch project, if there is one."""
    if scratch := by_name(database, SCRATCH_NAME):
        remove(database, scratch.id)


def status(database: Database, project: ProjectRow) -> Status:
    """Return how far a project is, from its running counts."""
    frontier = select(func.count()).where(schema.frontier.c.project_id == project.id)
    return Status(
        project=project.name,
        state=project.state,
        model=load_model(database, project.model_id),
        max_complex_size=project.max_complex_size,
        max_complex_count=project.max_complex_count,
        max_reaction_count=project.max_reaction_count,
        complexes=project.complexes,
        reactions=project.reactions,
        resting_sets=project.resting_sets,
        condensed_reactions=project.condensed_reactions,
        frontier=database.connection.execute(frontier).scalar_one(),
        last_run=last_run(database, project.id),
        running=project.state == "paused" and running_project(database.path) == project.id,
        duration=project.duration,
        tolerance=project.tolerance,
        left_out=project.left_out,
        auto_k_fast=project.auto_k_fast,
        given=len(load_given(database, project.model_id)),
        replaced=project.replaced,
        passed_over=project.passed_over,
    )
