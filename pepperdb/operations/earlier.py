"""Comparing a project with the network that one of its runs left."""

import shlex
import warnings
from dataclasses import replace

from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import PepperdbWarning
from pepperdb.network.answers import Difference
from pepperdb.operations.history import request_at
from pepperdb.operations.scratch import scratch
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.compare import difference
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.runs import load_runs

_COUNT_LIMITS = ("max-complex-count", "max-reaction-count")


def difference_from_run(
    database: Database, project_id: int, number: int, execution: Execution
) -> Difference:
    """Enumerate what a run was asked for again, and compare that with the project as it is now."""
    with database.reading():
        log = load_runs(database, project_id)
        if number == log[-1].number:
            now = Catalogue(database, project_id)
            return difference(now, now)
        request = request_at(database, projects.by_id(database, project_id), number)
    [run] = (each for each in log if each.number == number)
    if run.outcome in _COUNT_LIMITS:
        logged = Limits.from_flags(shlex.split(run.flags))
        counts = Limits(None, logged.max_complex_count, logged.max_reaction_count)
        request = replace(request, limits=counts.over(request.limits))
    with scratch(database, execution) as enumerate_request:
        then = enumerate_request(request)
        paused = then.project.state == "paused"
        if paused and run.outcome in _COUNT_LIMITS and not execution.stopped():
            _warn(f"Run {number} paused at a count limit, so its side is a run to that limit.")
        elif paused:
            _warn(f"Enumerating the input of run {number} again paused, so this answer is partial.")
        elif run.outcome not in ("complete", "size-limited", "guided"):
            _warn(f"Run {number} did not finish. This compares with all that it would have found.")
        return difference(then, Catalogue(database, project_id))


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
