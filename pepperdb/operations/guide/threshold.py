"""`k_fast="auto"`: the lowest power of ten that is enough for a tube.

The yardstick is the guided network in which every reaction is slow, so that nothing is condensed.
Where that is too large, each threshold is put to the check of condensation instead.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from pepperdb.chemistry.kernel import strand_count
from pepperdb.chemistry.system import Species
from pepperdb.enumeration.options import DEFAULT_SIZE, DEFAULT_TOLERANCE, Limits
from pepperdb.errors import CondensationError, SimulationError
from pepperdb.network import choice
from pepperdb.operations.guide.agreement import AGREEMENT, gap
from pepperdb.operations.guide.trials import Trial, Trials
from pepperdb.operations.guide.watch import Budget
from pepperdb.simulation.sketch import sketch
from pepperdb.simulation.validity import DAY, Inspector
from pepperdb.simulation.verdict import Verdict

# This is above the rate of every move.
_ALL_SLOW = 1e12
# Where no duration is given, the choice holds for any course from this many seconds to a day.
_SHORTEST = 60.0
# Beyond this size under the paper's split, no other threshold is tried.
_LARGEST = Budget(50_000, 5_000)
# A trial may be this many times as large as that of the paper's split, and this much more.
_GROWTH = 3
_SPARE_COMPLEXES, _SPARE_SETS = 10_000, 2_000
# The effort of one check of condensation, in reactions.
_EFFORT = 30_000


@dataclass(frozen=True)
class Choice:
    """A threshold and its line for the log."""

    k_fast: float
    line: str


class Threshold:
    """The choice of `k_fast` for one run."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self.request = request = trials.request
        self.asked = asked = request.limits.with_defaults()
        # A long polymer is dear to try, and condenses as well or as badly as a short one.
        size = max(DEFAULT_SIZE, *(2 * strand_count(s.kernel) for s in request.system.species))
        self.horizon = asked.duration or DAY
        self.limits = Limits(
            min(size, asked.max_complex_size or size),
            duration=self.horizon,
            tolerance=max(asked.tolerance or 0.0, DEFAULT_TOLERANCE),
        )
        # An error below this share of a strand does not count.
        self.noise = min(asked.tolerance or DEFAULT_TOLERANCE, DEFAULT_TOLERANCE)
        self.budget = _LARGEST

    def choose(self) -> Choice | None:
        """Return the lowest `k_fast` that is enough, or else the best that can be afforded.

        Return None if even the paper's split is too large to try, or passes the run's count limit.
        """
        most = min(_LARGEST.complexes, self.asked.max_complex_count or math.inf)
        lowest = self.request.model.k_slow
        base = self.trials.follow(lowest, self.limits, Budget(most, _LARGEST.resting_sets))
        if base is None:
            return None
        size = base.status
        self.budget = Budget(
            _GROWTH * size.complexes + _SPARE_COMPLEXES, _GROWTH * size.resting_sets + _SPARE_SETS
        )
        if base.slowest_fast == math.inf:
            return self._by_comparing(base, base)
        # With every reaction slow, each complex is a resting set.
        limit = self._try(_ALL_SLOW) if size.complexes < self.budget.resting_sets else None
        return self._by_comparing(base, limit) if limit else self._by_checking(base)

    def _by_comparing(self, base: Trial, limit: Trial) -> Choice:
        shortest = self.asked.duration or _SHORTEST
        tried: list[tuple[float, Trial]] = []
        for each in self._ladder(base):
            noise = max(each.left_out, limit.left_out, self.noise)
            error = gap(each.course, limit.course, each.never_made, noise, shortest)
            if error <= AGREEMENT:
                if not self._fits(each, base):
                    break
                short = self._cut_short(each) or self._cut_short(limit)
                size = self.limits.max_complex_size if short else None
                return Choice(each.k_fast, choice.measured(each.k_fast, error, size))
            tried.append((error, each))
        # The paper's split is kept, unless a higher threshold at least halves its error.
        ranked = sorted(tried, key=lambda pair: pair[0] * (1 if pair[1] is base else 2))
        best = next(each for _, each in ranked if self._fits(each, base))
        return Choice(best.k_fast, choice.kept(best.k_fast))

    def _by_checking(self, base: Trial) -> Choice:
        """Failing a threshold with no fault, keep the lowest whose detailed network lacks nothing.

        Slow reactions start only from resting complexes, so a higher one can well be worse.
        """
        sound = []
        for each in self._ladder(base):
            verdict = self._check(each)
            if not verdict.share:
                if self._fits(each, base):
                    return Choice(each.k_fast, choice.checked(each.k_fast))
                break
            if not verdict.missed:
                sound.append(each)
        best = next((each for each in sound if self._fits(each, base)), base)
        return Choice(best.k_fast, choice.kept(best.k_fast))

    def _check(self, trial: Trial) -> Verdict:
        kinetics = trial.course.kinetics
        kernels = [next(iter(each.shares)) for each in trial.course.sets]
        inspector = Inspector(trial.status, self.request.system, AGREEMENT, effort=_EFFORT)
        labels = [Species(kernel, kernel) for kernel in kernels]
        return inspector.inspect(labels, kinetics, sketch(kinetics, self.horizon))

    def _ladder(self, base: Trial) -> Iterator[Trial]:
        """Yield the paper's split, and each higher threshold that makes another network."""
        trial: Trial | None = base
        while trial is not None:
            yield trial
            if trial.slowest_fast >= _ALL_SLOW:
                return
            trial = self._try(_next_threshold(trial))

    def _try(self, k_fast: float) -> Trial | None:
        with suppress(CondensationError, SimulationError):
            return self.trials.follow(k_fast, self.limits, self.budget)
        return None

    def _cut_short(self, trial: Trial) -> bool:
        """Tell whether a trial lacks large complexes that matter, and that the project may have."""
        smaller = self.limits.max_complex_size != self.asked.max_complex_size
        return smaller and (trial.status.left_out or 0.0) > trial.left_out + self.noise

    def _fits(self, trial: Trial, base: Trial) -> bool:
        """Tell whether the network that was asked for stays small under a trial's threshold."""
        if trial is base or trial.status.state == "complete":
            return True
        in_step = trial.status.complexes <= _GROWTH * base.status.complexes
        if self.asked.duration and (in_step or not self._cut_short(trial)):
            return True
        return self.trials.fits(trial.k_fast, Budget(2 * self.budget.complexes))


def _next_threshold(trial: Trial) -> float:
    """Return the lowest power of ten under which some fast reaction of a trial is slow."""
    return float(f"1e{math.floor(math.log10(min(trial.slowest_fast, _ALL_SLOW))) + 1}")
