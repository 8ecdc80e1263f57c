"""A project's log, and the text that each run read."""

from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from typing import Any

from sqlalchemy import Select, func, insert, select

from pepperdb.network.records import Run
from pepperdb.store import schema
from pepperdb.store.database import Database


def load_runs(database: Database, project_id: int) -> list[Run]:
    """Return a project's log, oldest first."""
    return _runs(database, _log_of(project_id).order_by(schema.run.c.number))


def last_run(database: Database, project_id: int) -> Run:
    """Return the last entry of a project's log."""
    return _runs(database, _log_of(project_id).order_by(schema.run.c.number.desc()).limit(1))[0]


def next_number(database: Database, project_id: int) -> int:
    """Return the number that a project's next run gets."""
    query = select(func.max(schema.run.c.number)).where(schema.run.c.project_id == project_id)
    return (database.connection.scalar(query) or 0) + 1


def save_run(database: Database, project_id: int, run: Run) -> None:
    """Add an entry to the log, or bring it up to date."""
    row = asdict(run) | {"project_id": project_id, "changes": "\n".join(run.changes)}
    # An edit subtracts in advance the complexes that it expanded, which the engine finds known.
    row["reused"] = max(run.reused, 0)
    database.connection.execute(insert(schema.run).prefix_with("OR REPLACE"), row)


def save_inputs(
    database: Database, project_id: int, number: int, inputs: Sequence[tuple[str, str]]
) -> None:
    """Keep the name and text of each file that a run read."""
    rows = [
        {"project_id": project_id, "number": number, "position": at, "name": name, "text": text}
        for at, (name, text) in enumerate(inputs)
    ]
    if rows:
        database.connection.execute(insert(schema.run_input), rows)


def load_inputs(database: Database, project_id: int, number: int) -> list[tuple[str, str]]:
    """Return the name and text of each file that a run read."""
    files = schema.run_input.c
    query = select(files.name, files.text).where(
        files.project_id == project_id, files.number == number
    )
    rows = database.connection.execute(query.order_by(files.position))
    return [(row.name, row.text) for row in rows]


def _log_of(project_id: int) -> "Select[Any]":
    columns = [schema.run.c[field.name] for field in fields(Run)]
    return select(*columns).where(schema.run.c.project_id == project_id)


def _runs(database: Database, query: "Select[Any]") -> list[Run]:
    rows = database.connection.execute(query).mappings()
    return [replace(Run(**row), changes=tuple(row["changes"].splitlines())) for row in rows]
