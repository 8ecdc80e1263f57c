"""A run that the tube steers, by its choice of `k_fast`, of meetings, or of both."""

import shlex
import time
import warnings
from dataclasses import replace
from functools import partial

from pepperdb.enumeration.edits import begin
from pepperdb.enumeration.meetings import QueueMaker
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import perform, proceed
from pepperdb.errors import PepperdbWarning
from pepperdb.network import choice
from pepperdb.network.records import Run
from pepperdb.operations.guide.queue import Guide
from pepperdb.operations.guide.threshold import Choice, Threshold
from pepperdb.operations.guide.trials import Trials
from pepperdb.operations.guide.watch import PausedError
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.models import load_model, store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import last_run, save_run

_REMEDY = (
    "The condensed course may be off. 'pepperdb simulate -d' follows the detailed network, which "
    "has what transients hold."
)


def carry_out(
    database: Database, request: Request, execution: Execution, pool: Pool | None, deadline: float
) -> int:
    """Carry out a request inside `database.writing()`, and return the project's id.

    The request has passed `review_amounts`.
    """
    if request.model.split != "auto":
        return perform(database, request, execution, pool, deadline, queue=_queue_for(request))
    started = time.monotonic()
    before = projects.by_name(database, request.name)
    chosen = None
    if before and before.auto_k_fast:
        # The last choice is likely to stand, and the project then keeps what it has.
        k_fast = load_model(database, before.model_id).k_fast
        line = choice.recorded(last_run(database, before.id))
        chosen = Choice(k_fast, line) if line and _same_question(before, request) else None
    else:
        k_fast = request.model.k_fast
    request = _with_k_fast(request, k_fast)
    project, run = begin(database, request)
    trials = Trials(database, project.id, request, execution, pool, deadline)
    try:
        chosen = chosen or Threshold(trials).choose()
    except PausedError as pause:
        run = replace(run, outcome=pause.args[0], expanded=trials.expanded.total())
    projects.remove_scratch(database)
    run = replace(run, seconds=time.monotonic() - started)
    if run.outcome != "unfinished":
        save_run(database, project.id, run)
        return project.id
    k_fast = chosen.k_fast if chosen else request.model.k_slow
    if k_fast != request.model.k_fast:
        request = _with_k_fast(request, k_fast)
        run = _change_model(database, project, run, request)
    run = replace(run, changes=(*run.changes, chosen.line) if chosen else run.changes)
    # The project finds known what the trial of its threshold computed, but that is this run's work.
    tried = trials.expanded[k_fast]
    queue = _queue_for(request)
    run = proceed(database, project, run, request, execution, pool, trials.deadline, queue)
    new = min(tried, run.reused)
    run = replace(run, expanded=run.expanded + new, reused=run.reused - new)
    save_run(database, project.id, run)
    if project.state != "paused":
        _warn_of_choice(request, chosen)
    return project.id


def _queue_for(request: Request) -> QueueMaker:
    return partial(Guide, request=request) if request.limits.duration else Pairing


def _with_k_fast(request: Request, k_fast: float) -> Request:
    return replace(request, model=request.model.replace(k_fast=k_fast))


def _same_question(before: ProjectRow, request: Request) -> bool:
    """Tell whether a run only goes on with a project, so that its choice of `k_fast` stands."""
    limits = request.limits.with_defaults()
    return request.command == "resume" and (
        (limits.duration, limits.tolerance, limits.max_complex_size)
        == (before.duration, before.tolerance, before.max_complex_size)
    )


def _change_model(database: Database, project: ProjectRow, run: Run, request: Request) -> Run:
    """Empty a project and put it under another model. Return its log entry."""
    project.model_id = store_model(database, request.model, request.system)
    projects.clear_view(database, project)
    flags = shlex.join([*request.model.flags(), *request.flags])
    return replace(run, flags=flags, expanded=0, reused=0)


def _warn_of_choice(request: Request, chosen: Choice | None) -> None:
    kept = f"the lower threshold, {request.model.k_fast:g}, is kept. {_REMEDY}"
    if chosen is None:
        _warn(f"The network of {request.name} is too large to try a higher `k_fast`, so {kept}")
    elif chosen.line == choice.kept(chosen.k_fast):
        _warn(
            f"The tube of {request.name} needs a higher `k_fast`, but its network then grows too "
            f"large. So {kept}"
        )


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
