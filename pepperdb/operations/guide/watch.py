"""When one trial of a threshold must stop: at a signal, at the time limit, or at its budget."""

import math
import time
from dataclasses import dataclass, replace

from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.options import Execution


class PausedError(Exception):
    """A trial was paused. Its argument is the outcome of the run."""


@dataclass(frozen=True)
class Budget:
    """The size beyond which a trial is given up."""

    complexes: float = math.inf
    resting_sets: float = math.inf


class Watch:
    """Stands between the engine and the user's `Execution`, and notes why it stopped the engine.

    A `resumed` run has to repeat the trials that were over before the pause. Until a trial computes
    something new it ignores the deadline, or resuming again and again might never end.
    """

    def __init__(
        self, name: str, user: Execution, budget: Budget, deadline: float, *, resumed: bool
    ) -> None:
        self.name = name
        self.user = user
        self.budget = budget
        self.deadline = deadline
        self.resumed = resumed
        self.execution = replace(user, stop=self._stop, progress=self._progress)
        self.explorer: Explorer | None = None
        self.over_budget = False
        # The outcome of the run, if it has to pause.
        self.pause = ""

    def repeating(self) -> bool:
        """Tell whether a resumed trial has only walked stored facts."""
        return self.resumed and not (self.explorer and self.explorer.cache.expanded)

    def measure(self, complexes: int, resting_sets: int) -> None:
        """Take note of the network's size."""
        if complexes > self.budget.complexes or resting_sets > self.budget.resting_sets:
            self.over_budget = True

    def _progress(self, _name: str, complexes: int, resting_sets: int, paired: int) -> None:
        self.measure(complexes, resting_sets)
        if self.user.progress:
            self.user.progress(self.name, complexes, resting_sets, paired)

    def _stop(self) -> bool:
        if self.user.stopped():
            self.pause = "interrupted"
        elif time.monotonic() > self.deadline and not self.repeating():
            self.pause = self.pause or "time-limit"
        return self.over_budget or bool(self.pause)
