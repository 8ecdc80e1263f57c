"""A project's log, and the text that each run read."""

from collections.abc import Sequence
from dataclasses import replace

from pepperdb.network.records import Run
from pepperdb.store import schema
from pepperdb.store.database import Database


def load_runs(database: Database, project_id: int, *, last: bool = False) -> list[Run]:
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
