"""A run: bring a project in line with its input and limits, enumerate it, and log that."""

import time
from concurrent.futures import Future
from dataclasses import replace

from pepperdb.enumeration.edits import begin
from pepperdb.enumeration.engine import Engine
from pepperdb.enumeration.meetings import QueueMaker
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.records import Run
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
    head_start: Future[bytes] | None = None,
    *,
    queue: QueueMaker = Pairing,
) -> int:
    """Carry out a request inside `database.writing()`, and return the project's id.

    `head_start` is a worker's `begin_remotely` for the same request. `queue` makes the queue that
    chooses the meetings.
    """
    started = time.monotonic()
    project, run = begin(database, request)
    run = replace(run, seconds=run.seconds + time.monotonic() - started)
    proceed(database, project, run, request, execution, pool, deadline, queue, head_start)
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
    head_start: Future[bytes] | None = None,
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
    outcome = engine.run(head_start)
    return record(engine.explorer.cache.expanded, engine.reused, outcome)
