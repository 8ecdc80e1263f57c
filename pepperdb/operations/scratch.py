"""Networks that a question needs and no project holds. The library keeps only their facts."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.request import Request
from pepperdb.errors import PepperdbWarning
from pepperdb.network.answers import Difference
from pepperdb.operations.build import enumerate_all
from pepperdb.operations.history import request_at
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.compare import difference
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.runs import load_runs

Enumerate = Callable[[Request], Catalogue]


@contextmanager
def scratch(database: Database, execution: Execution) -> Iterator[Enumerate]:
    """Give a function that enumerates a request as a hidden project, in place of the last one.

    Other writers are kept out throughout, so the projects stay as they are.
    """

    def drop() -> None:
        if projects.by_name(database, projects.SCRATCH_NAME):
            with database.writing():
                projects.remove_scratch(database)

    def enumerate_request(request: Request) -> Catalogue:
        drop()
        hidden = replace(request, name=projects.SCRATCH_NAME, inputs=())
        return Catalogue(database, *enumerate_all(database, [hidden], execution))

    with database.locked():
        yield enumerate_request
        drop()


def difference_from_run(
    database: Database, project_id: int, number: int, execution: Execution
) -> Difference:
    """Compare the network that a run left with the project as it is now."""
    with scratch(database, execution) as enumerate_request:
        project = projects.by_id(database, project_id)
        then = enumerate_request(request_at(database, project, number))
        [outcome] = (run.outcome for run in load_runs(database, project_id) if run.number == number)
        if then.project.state == "paused":
            _warn(f"Enumerating the input of run {number} again paused, so this answer is partial.")
        elif outcome not in ("complete", "size-limited", "guided"):
            _warn(f"Run {number} did not finish. This compares with all that it would have found.")
        return difference(then, Catalogue(database, project))


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
