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
from pepperdb.store import gains, projects
from pepperdb.store.database import Database
from pepperdb.store.models import store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import save_run
from pepperdb.store.view import View

# Trials need be no more exact than this, however exact the project is to be.
TRIAL_TOLERANCE = 0.001

_FINISHED = ("complete", "size-limited", "guided")


class PausedError(Exception):
    """A trial was paused. Its argument is the outcome of the run."""


@dataclass(frozen=True)
class Budget:
    """The size beyond which a trial is given up."""

    complexes: float = math.inf
    resting_sets: float = math.inf


@dataclass(frozen=True)
class Trial:
    """A finished network and its course. A `k_fast` up to `slowest_fast` would change nothing."""

    k_fast: float
    course: Course
    complexes: int
    slowest_fast: float
    never_made: list[str]


class Trials:
    """A run that has begun, inside `database.writing()`.

    The trial that matches the project as it stands runs in the project, where a pause keeps it.
    The others run in the scratch project, and only their facts are kept.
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
        self._explorer: Explorer | None = None

    def attempt(self, k_fast: float, duration: float | None, budget: Budget) -> ProjectRow | None:
        """Enumerate, guided if there is a duration. Return None if that passes the budget."""
        limits = replace(self.request.limits.with_defaults(), duration=duration)
        request = replace(self._request_at(k_fast), limits=limits)
        own = (k_fast, duration) == (self.request.model.k_fast, self.project.duration)
        if own:
            project, run = self.project, self._entry()
        else:
            if budget != Budget():
                # The user's count limits pause a run, and must not sway the choice.
                tolerance = max(limits.tolerance or 0.0, TRIAL_TOLERANCE)
                limits = Limits(limits.max_complex_size, 0, 0, None, duration, tolerance)
                request = replace(request, limits=limits)
            projects.remove_scratch(self.database)
            project, run = begin(self.database, replace(request, name=projects.SCRATCH_NAME))
            self.database.announce(self.project.id)
        started = time.monotonic()
        run = self._proceed(project, run, request, budget, own)
        if own:
            # The project must not look finished while `k_fast` is still open.
            self._run = replace(run, outcome="unfinished")
            self._log("unfinished")
        else:
            self._expanded[k_fast] = self._expanded.get(k_fast, 0) + run.expanded
            if self._repeating():
                self.deadline += time.monotonic() - started
        if run.outcome in _FINISHED:
            return project
        if run.outcome == "budget":
            return None
        raise PausedError(run.outcome)

    def follow(
        self, k_fast: float, duration: float | None, horizon: float, budget: Budget
    ) -> Trial | None:
        """Do `attempt`, and simulate the result up to the horizon."""
        project = self.attempt(k_fast, duration, budget)
        if project is None:
            return None
        course = self._guide.course if self._guide else None
        if course is None:
            tube = Tube(self.database, project, self._request_at(k_fast).model, self.request.system)
            tube.catch_up(self.poll)
            course = tube.simulate(horizon, self.poll)
        slowest = gains.slowest_fast_rate(self.database, project) or math.inf
        never_made = gains.named_but_absent(self.database, project)
        return Trial(k_fast, course, project.complexes, slowest, never_made)

    def poll(self) -> None:
        """Pause work between runs of the engine, if there is cause to."""
        if self.execution.stopped():
            raise PausedError("interrupted")
        if time.monotonic() > self.deadline and self.request.command != "resume":
            raise PausedError("time-limit")

    def finish(self, k_fast: float, *, announce: bool) -> None:
        """Take the project to its end under this `k_fast`. `announce` logs it, if it is new."""
        projects.remove_scratch(self.database)
        request, run = self._request_at(k_fast), self._entry()
        before = self.request.model.k_fast
        if k_fast != before:
            self.project.model_id = store_model(self.database, request.model, request.system)
            projects.clear_view(self.database, self.project)
            change = (f"k_fast: {before:g} -> {k_fast:g}",) if announce else ()
            flags = shlex.join([*request.model.flags(), *request.flags])
            run = replace(run, flags=flags, changes=run.changes + change, expanded=0, reused=0)
        run = self._proceed(self.project, run, request, Budget(), own=True)
        # What the trial of this `k_fast` computed is this run's work too.
        new = min(self._expanded.get(k_fast, 0), run.reused)
        run = replace(run, expanded=run.expanded + new, reused=run.reused - new)
        save_run(self.database, self.project.id, run)

    def pause(self, outcome: str) -> None:
        """Leave the project paused, for `resume` to choose again from the stored facts."""
        projects.remove_scratch(self.database)
        self._log(outcome)

    def _log(self, outcome: str) -> None:
        self.project.state = "paused"
        projects.save(self.database, self.project)
        save_run(self.database, self.project.id, replace(self._entry(), outcome=outcome))
        self.database.checkpoint()

    def _entry(self) -> Run:
        return replace(self._run, seconds=time.monotonic() - self._started)

    def _request_at(self, k_fast: float) -> Request:
        return replace(self.request, model=self.request.model.replace(k_fast=k_fast))

    def _repeating(self) -> bool:
        """Tell whether a resumed trial has only walked stored facts.

        That takes no time off the limit, or resuming again and again might never end.
        """
        computed = self._explorer is not None and self._explorer.cache.expanded
        return self.request.command == "resume" and not computed

    def _proceed(
        self, project: ProjectRow, run: Run, request: Request, budget: Budget, own: bool
    ) -> Run:
        """Run the engine. The outcome is "budget" if the network is larger than that allows."""
        reason = ""

        def make_queue(view: View, explorer: Explorer) -> MeetingQueue:
            self._explorer = explorer
            guided = project.duration
            self._guide = Guide(view, explorer, request.model, request.system) if guided else None
            return self._guide or Pairing(view, explorer)

        def measure(complexes: int, resting_sets: int) -> None:
            nonlocal reason
            if complexes > budget.complexes or resting_sets > budget.resting_sets:
                reason = "budget"

        def progress(_: str, complexes: int, resting_sets: int, paired: int) -> None:
            measure(complexes, resting_sets)
            if self.execution.progress:
                self.execution.progress(self.project.name, complexes, resting_sets, paired)

        def stop() -> bool:
            nonlocal reason
            if self.execution.stopped():
                reason = "interrupted"
            elif not own and time.monotonic() > self.deadline and not self._repeating():
                reason = reason or "time-limit"
            return bool(reason)

        watched = replace(self.execution, stop=stop, progress=progress)
        deadline = self.deadline if own else math.inf
        run = proceed(
            self.database, project, run, request, watched, self.pool, deadline, make_queue
        )
        if run.outcome in _FINISHED:
            measure(project.complexes, project.resting_sets)
        return replace(run, outcome=reason or run.outcome)
