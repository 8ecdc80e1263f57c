"""A run that the tube steers, by its choice of `k_fast`, of meetings, or of both."""

from dataclasses import replace

from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.operations.guide.threshold import Threshold
from pepperdb.operations.guide.trials import Trials
from pepperdb.operations.guide.watch import PausedError
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.models import load_model


def carry_out(
    database: Database, request: Request, execution: Execution, pool: Pool | None, deadline: float
) -> int:
    """Carry out a request inside `database.writing()`, and return the project's id.

    The request has passed `require_amounts`.
    """
    automatic = request.model.split == "auto"
    before = projects.by_name(database, request.name)
    k_fast = request.model.k_fast
    if automatic and before and before.auto_k_fast:
        # The last choice is likely to stand, and the project then keeps what it has.
        k_fast = load_model(database, before.model_id).k_fast
    request = replace(request, model=request.model.replace(k_fast=k_fast))
    trials = Trials(database, request, execution, pool, deadline)
    if not automatic:
        trials.finish(k_fast, announce=False)
        return trials.project.id
    try:
        threshold = Threshold(trials)
        chosen = threshold.choose()
    except PausedError as pause:
        trials.pause(pause.args[0])
    else:
        trials.finish(chosen, announce=bool(before and before.auto_k_fast))
        threshold.warn(chosen)
    return trials.project.id
