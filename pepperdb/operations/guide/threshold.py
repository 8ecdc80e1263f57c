"""`k_fast="auto"`: the lowest power of ten that is enough for a tube.

The yardstick is the guided network in which every reaction is slow, so that nothing is condensed.
Where that is too large, it is the network of the highest threshold that can be afforded.
"""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress

from pepperdb.errors import CondensationError, PepperdbWarning, SimulationError, listed
from pepperdb.operations.guide.agreement import AGREEMENT, gap, loses_products
from pepperdb.operations.guide.amounts import without_amount
from pepperdb.operations.guide.flux import fastest_binding
from pepperdb.operations.guide.trials import TRIAL_TOLERANCE, Trial, Trials
from pepperdb.operations.guide.watch import Budget

# The course that counts where no duration is given.
DAY = 86_400.0
# This is above the rate of every move.
_ALL_SLOW = 1e12
# A trial may be this many times as large as the network of the paper's split, and this much more.
_GROWTH = 3
_SPARE_COMPLEXES, _SPARE_SETS = 10_000, 2_000

_DETAILED = "'pepperdb simulate -d' follows the detailed network, which has what transients hold."
_GUIDED = "Or give a `duration`, to enumerate only what matters under the higher threshold."


class Threshold:
    """The choice of `k_fast` for one run."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self.name = trials.request.name
        self.duration = trials.request.limits.duration or None
        self.horizon = self.duration or DAY
        self.noise = max(trials.project.tolerance or 0.0, TRIAL_TOLERANCE)
        self._too_large: tuple[float, str] | None = None
        base = trials.follow(trials.request.model.k_slow, self.duration, self.horizon, Budget())
        assert base is not None
        self.base = base
        self.budget = Budget(
            _GROWTH * base.complexes + _SPARE_COMPLEXES,
            _GROWTH * len(base.course.sets) + _SPARE_SETS,
        )

    def choose(self) -> float:
        """Return the lowest `k_fast` that is enough, or else the best that can be afforded."""
        if self.base.slowest_fast == math.inf:
            return self.base.k_fast
        # With every reaction slow, each complex is a resting set.
        affordable = self.base.complexes < self.budget.resting_sets
        limit = self._try(_ALL_SLOW) if affordable else None
        candidates = self._ladder()
        if limit is None:
            rungs = list(candidates)
            sound = [each for each in rungs if not loses_products(each.course, self.base.course)]
            limit, candidates = sound[-1], iter(sound)
            if fastest_binding(limit.course) > AGREEMENT * limit.slowest_fast:
                self._too_large = _next_threshold(rungs[-1]), _DETAILED
        gaps: dict[float, float] = {}
        for each in candidates:
            gaps[each.k_fast] = gap(each.course, limit.course, each.never_made, self.noise)
            if gaps[each.k_fast] <= AGREEMENT:
                break
        else:
            self._too_large = _next_threshold(each), _DETAILED
        ranked = sorted(gaps, key=gaps.__getitem__)
        chosen = next(k_fast for k_fast in ranked if self._fits(k_fast))
        if chosen != ranked[0]:
            self._too_large = ranked[0], f"{_DETAILED} {_GUIDED}"
        return chosen

    def warn(self, chosen: float) -> None:
        """Say what is in doubt, once the choice is in force."""
        if lacking := without_amount(self.trials.request.system):
            _warn(
                f"No concentration is given for {listed(lacking)}, so `k_fast` is chosen as if "
                "there were none. Put an amount such as '@initial 50 nM' after each in the input."
            )
        if self._too_large:
            wanted, remedy = self._too_large
            _warn(
                f"Transients may hold much of the material of {self.name}, but its network grows "
                f"too large at `k_fast={wanted:g}`. So the lower threshold, {chosen:g}, is kept, "
                f"and the condensed course may be off. {remedy}"
            )

    def _ladder(self) -> Iterator[Trial]:
        """Yield the paper's split, and each higher threshold that makes another network."""
        trial: Trial | None = self.base
        while trial is not None:
            yield trial
            if trial.slowest_fast >= _ALL_SLOW:
                return
            trial = self._try(_next_threshold(trial))

    def _try(self, k_fast: float) -> Trial | None:
        with suppress(CondensationError, SimulationError):
            return self.trials.follow(k_fast, self.horizon, self.horizon, self.budget)
        return None

    def _fits(self, k_fast: float) -> bool:
        """Tell whether the network that was asked for stays small under a threshold."""
        if self.duration or k_fast == self.base.k_fast:
            return True
        budget = Budget(2 * self.budget.complexes)
        return self.trials.attempt(k_fast, None, budget) is not None


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=3)


def _next_threshold(trial: Trial) -> float:
    """Return the lowest power of ten under which some fast reaction of a trial is slow."""
    return float(f"1e{math.floor(math.log10(min(trial.slowest_fast, _ALL_SLOW))) + 1}")
