"""Networks of one request under other values of `k_fast`. The library keeps only their facts."""

import math
import time
from collections import Counter
from dataclasses import dataclass, replace

from pepperdb.enumeration.edits import begin
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.meetings import MeetingQueue
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import proceed
from pepperdb.network.records import Status
from pepperdb.operations.guide.queue import Guide
from pepperdb.operations.guide.tube import Course
from pepperdb.operations.guide.watch import Budget, PausedError, Watch
from pepperdb.store import gains, projects
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow
from pepperdb.store.view import View


@dataclass(frozen=True)
class Trial:
    """A guided network and its course. A `k_fast` up to `slowest_fast` would change nothing.

    `never_made` holds the kernel strings of the named complexes that it lacks. `left_out` counts
    only the meetings within its size limit.
    """

    status: Status
    course: Course
    left_out: float
    slowest_fast: float
    never_made: list[str]

    @property
    def k_fast(self) -> float:
        """The threshold that was tried."""
        return self.status.model.k_fast


class Trials:
    """Runs trials in the scratch project, inside `database.writing()`.

    `expanded` counts the complexes whose moves were computed, by threshold.
    """

    def __init__(
        self,
        database: Database,
        project_id: int,
        request: Request,
        execution: Execution,
        pool: Pool | None,
        deadline: float,
    ) -> None:
        self.database = database
        self.project_id = project_id
        self.request = request
        self.execution = execution
        self.pool = pool
        self.deadline = deadline
        self.expanded: Counter[float] = Counter()

    def follow(self, k_fast: float, limits: Limits, budget: Budget) -> Trial | None:
        """Return a guided network with its course, or None if it passes the budget."""
        project, guide = self._enumerate(k_fast, limits, budget)
        if project is None:
            return None
        assert guide
        assert guide.course
        return Trial(
            projects.status(self.database, project),
            guide.course,
            guide.left_out_within_limit,
            gains.slowest_fast_rate(self.database, project) or math.inf,
            gains.named_but_absent(self.database, project),
        )

    def fits(self, k_fast: float, budget: Budget) -> bool:
        """Tell whether the network that was asked for stays within a budget."""
        return self._enumerate(k_fast, self.request.limits, budget)[0] is not None

    def _enumerate(
        self, k_fast: float, limits: Limits, budget: Budget
    ) -> tuple[ProjectRow | None, Guide | None]:
        started = time.monotonic()
        request = replace(
            self.request,
            name=projects.SCRATCH_NAME,
            model=self.request.model.replace(k_fast=k_fast),
            limits=Limits(max_complex_count=0, max_reaction_count=0).over(limits),
            inputs=(),
        )
        projects.remove_scratch(self.database)
        project, run = begin(self.database, request)
        self.database.announce(self.project_id)
        resumed = request.command == "resume"
        watch = Watch(self.request.name, self.execution, budget, self.deadline, resumed=resumed)
        guide = None

        def queue(view: View, explorer: Explorer) -> MeetingQueue:
            nonlocal guide
            watch.explorer = explorer
            guide = Guide(view, explorer, request) if limits.duration else None
            return guide or Pairing(view, explorer)

        execution = watch.execution
        run = proceed(self.database, project, run, request, execution, self.pool, math.inf, queue)
        self.expanded[k_fast] += run.expanded
        if watch.repeating():
            self.deadline += time.monotonic() - started
        watch.measure(project.complexes, project.resting_sets)
        if watch.pause:
            raise PausedError(watch.pause)
        return (None if watch.over_budget else project), guide
