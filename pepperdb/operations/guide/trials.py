"""Runs of one request under several values of `k_fast`, which leave one entry in the log."""

import math
import shlex
import time
from dataclasses import dataclass, replace

from pepperdb.enumeration.edits import begin
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.meetings import MeetingQueue
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import proceed
from pepperdb.network.records import Run
from pepperdb.operations.guide.queue import Guide
from pepperdb.operations.guide.tube import Course, Tube
from pepperdb.operations.guide.watch import Budget, PausedError, Watch
from pepperdb.store import gains, projects, retraction
from pepperdb.store.database import Database
from pepperdb.store.models import store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import save_run
from pepperdb.store.view import View

# Trials need be no more exact than this, however exact the project is to be.
TRIAL_TOLERANCE = 0.001

_FINISHED = ("complete", "size-limited", "guided")


@dataclass(frozen=True)
class Trial:
    """A finished network and its course. A `k_fast` up to `slowest_fast` would change nothing.

    `never_made` holds the kernel strings of the named complexes that it lacks.
    """

    k_fast: float
    course: Course
    complexes: int
    slowest_fast: float
    never_made: list[str]


class Trials:
    """A run that has begun, inside `database.writing()`.

    The trial that matches the project as it stands runs in the project, where a pause keeps it.
    The others run in the scratch project, and a pause keeps only their facts.
    """

    def __init__(
        self,
        database: Database,
        request: Request,
        execution: Execution,
        pool: Pool | None,
        deadline: float,
    ) -> None:
        self.database = database
        self.request = request
        self.execution = execution
        self.pool = pool
        self.deadline = deadline
        self._started = time.monotonic()
        self.project, self._run = begin(database, request)
        self._expanded: dict[float, int] = {}
        self._guide: Guide | None = None

    def attempt(self, k_fast: float, duration: float | None, budget: Budget) -> ProjectRow | None:
        """Enumerate, guided if there is a duration. Return None if that passes the budget."""
        request = self._request_at(k_fast)
        if (k_fast, duration) == (self.request.model.k_fast, self.project.duration):
            project = self.project
            run = self._go_on(self._entry(), request, budget)
            # The project must not look finished while `k_fast` is still open.
            self._run = replace(run, outcome="unfinished")
            self._leave_paused("unfinished")
        else:
            project, run = self._in_scratch(request, duration, budget)
        if run.outcome not in (*_FINISHED, "budget"):
            raise PausedError(run.outcome)
        return None if run.outcome == "budget" else project

    def follow(
        self, k_fast: float, duration: float | None, horizon: float, budget: Budget
    ) -> Trial | None:
        """Do `attempt`, and simulate the result up to the horizon."""
        project = self.attempt(k_fast, duration, budget)
        if project is None:
            return None
        course = self._guide.course if self._guide else None
        if course is None:
            poll = self._watch(Budget(), self.deadline).poll
            tube = Tube(self.database, project, self._request_at(k_fast).model, self.request.system)
            tube.catch_up(poll)
            course = tube.simulate(horizon, poll)
        slowest = gains.slowest_fast_rate(self.database, project) or math.inf
        never_made = gains.named_but_absent(self.database, project)
        return Trial(k_fast, course, project.complexes, slowest, never_made)

    def finish(self, k_fast: float, *, announce: bool) -> None:
        """Take the project to its end under this `k_fast`. `announce` logs it, if it is new."""
        request, run = self._request_at(k_fast), self._entry()
        before = self.request.model.k_fast
        if k_fast != before:
            self._change_model(request)
            change = (f"k_fast: {before:g} -> {k_fast:g}",) if announce else ()
            flags = shlex.join([*request.model.flags(), *request.flags])
            run = replace(run, flags=flags, changes=run.changes + change)
            run = replace(run, expanded=0, reused=self.project.complexes)
        projects.remove_scratch(self.database)
        run = self._go_on(run, request, Budget())
        # What the trials of this `k_fast` computed is this run's work too.
        new = min(self._expanded.get(k_fast, 0), run.reused)
        run = replace(run, expanded=run.expanded + new, reused=run.reused - new)
        save_run(self.database, self.project.id, run)

    def pause(self, outcome: str) -> None:
        """Leave the project paused, for `resume` to choose again from the stored facts."""
        projects.remove_scratch(self.database)
        self._leave_paused(outcome)

    def _go_on(self, run: Run, request: Request, budget: Budget) -> Run:
        watch = self._watch(budget, math.inf)
        return self._proceed(self.project, run, request, watch, self.deadline)

    def _in_scratch(
        self, request: Request, duration: float | None, budget: Budget
    ) -> tuple[ProjectRow, Run]:
        started = time.monotonic()
        limits = request.limits.with_defaults()
        if budget != Budget():
            # The user's count limits pause a run, and must not sway the choice.
            tolerance = max(limits.tolerance or 0.0, TRIAL_TOLERANCE)
            limits = Limits(limits.max_complex_size, 0, 0, None, duration, tolerance)
        request = replace(request, name=projects.SCRATCH_NAME, limits=limits, inputs=())
        projects.remove_scratch(self.database)
        project, run = begin(self.database, request)
        self.database.announce(self.project.id)
        watch = self._watch(budget, self.deadline)
        run = self._proceed(project, run, request, watch, math.inf)
        k_fast = request.model.k_fast
        self._expanded[k_fast] = self._expanded.get(k_fast, 0) + run.expanded
        if watch.repeating():
            self.deadline += time.monotonic() - started
        return project, run

    def _proceed(
        self, project: ProjectRow, run: Run, request: Request, watch: Watch, deadline: float
    ) -> Run:
        """Run the engine. The outcome is "budget" if the network is larger than that allows."""

        def queue(view: View, explorer: Explorer) -> MeetingQueue:
            watch.explorer = explorer
            guided = project.duration
            self._guide = Guide(view, explorer, request.model, request.system) if guided else None
            return self._guide or Pairing(view, explorer)

        execution = watch.execution
        run = proceed(self.database, project, run, request, execution, self.pool, deadline, queue)
        if run.outcome in _FINISHED:
            watch.measure(project.complexes, project.resting_sets)
        return replace(run, outcome=watch.reason or run.outcome)

    def _change_model(self, request: Request) -> None:
        """Put the project under another model. The last trial may hold the network it needs."""
        project = self.project
        project.model_id = store_model(self.database, request.model, request.system)
        projects.clear_view(self.database, project)
        last = projects.by_name(self.database, projects.SCRATCH_NAME)
        if (
            last is not None
            and (last.model_id, last.duration) == (project.model_id, project.duration)
            and last.tolerance == project.tolerance
            and not 0 < project.max_complex_count < last.complexes
            and not 0 < project.max_reaction_count < last.reactions
        ):
            retraction.copy_view(self.database, last, project)

    def _leave_paused(self, outcome: str) -> None:
        self.project.state = "paused"
        projects.save(self.database, self.project)
        save_run(self.database, self.project.id, replace(self._entry(), outcome=outcome))
        self.database.checkpoint()

    def _watch(self, budget: Budget, deadline: float) -> Watch:
        resumed = self.request.command == "resume"
        return Watch(self.project.name, self.execution, budget, deadline, resumed=resumed)

    def _entry(self) -> Run:
        return replace(self._run, seconds=time.monotonic() - self._started)

    def _request_at(self, k_fast: float) -> Request:
        return replace(self.request, model=self.request.model.replace(k_fast=k_fast))
