"""A run: bring a project in line with its input and limits, enumerate it, and log that."""

import time
from dataclasses import replace

from pepperdb.enumeration.edits import begin
from pepperdb.enumeration.engine import Engine
from pepperdb.enumeration.meetings import QueueMaker
from pepperdb.enumeration.options import (
    Execution,
)
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.records import Run
from pepperdb.store import merge, projects
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import save_run
from pepperdb.store.view import View


def perform(
    database: Database,
    request: Request,
    execution: Execution,
    pool: Pool | None,
    deadline: float,
    head_start: bytes | None = None,
    *,
    queue: QueueMaker = Pairing,
) -> int:
    """Carry out a request inside `database.writing()`, and return the project's id.

    `head_start` is a serialized library in which a worker has begun the same request. `queue`
    makes the queue that chooses the meetings.
    """
    started = time.monotonic()
    project, run = begin(database, request)
    if head_start is not None:
        expanded, seconds = merge.adopt(database, head_start, project)
        project = replace(projects.by_id(database, project.id), state="paused")
        run = replace(run, expanded=expanded, seconds=seconds)
    run = replace(run, seconds=run.seconds + time.monotonic() - started)
    proceed(database, project, run, request, execution, pool, deadline, queue)
    return project.id


def proceed(
    database: Database,
    project: ProjectRow,
    run: Run,
    request: Request,
    execution: Execution,
    pool: Pool | None,
    deadline: float,
    queue: QueueMaker,
) -> Run:
    """Enumerate a project whose run has begun. Add the work to its log entry, and return that."""
    started = time.monotonic()

    def record(expanded: int, reused: int, outcome: str = run.outcome) -> Run:
        now = replace(
            run,
            expanded=run.expanded + expanded,
            reused=run.reused + reused,
            seconds=run.seconds + time.monotonic() - started,
            outcome=outcome,
        )
        save_run(database, project.id, now)
        return now

    workers = ReactionSolver(request.model, request.system, pool)
    engine = Engine(View(database, project), workers, execution, deadline, record, queue)
    outcome = engine.run()
    return record(engine.explorer.cache.expanded, engine.reused, outcome)
