"""What a sweep keeps of one course: where each column ends, and how soon it is half way there."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pepperdb.chemistry.system import Species
from pepperdb.errors import PepperdbWarning, listed
from pepperdb.simulation.kinetics import Array, Report
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.run import Simulator
from pepperdb.simulation.verdict import Verdict

# The evenly spaced times that are kept for plots.
POINTS = 201
# Half times are read off a logarithmic grid, whose times lie 1.5% apart, over this many decades.
_DECADES, _PER_DECADE = 10, 150
# A change below either of these is the solver's noise: parts of a column's peak, and of a dose.
_OF_PEAK, _OF_DOSE = 1e-6, 1e-9


@dataclass(frozen=True)
class Reading:
    """The columns at `POINTS` times, in molar, and their half times, in seconds."""

    course: Array
    half_times: Array
    verdict: Verdict | None


class Readout:
    """A simulation that is ready to run, and the sums of species that are wanted of it."""

    def __init__(
        self, simulator: Simulator, plan: Plan, columns: Sequence[Sequence[Species]]
    ) -> None:
        self._time = plan.time
        self._simulation = simulator.prepare(plan, may_be_empty=True)
        number = self._simulation.mixture.number
        places = [{number(each.kernel) for each in some} for some in columns]
        self._sums = [sorted(at for at in some if at is not None) for some in places]
        passing = {each.name for some in columns for each in some if number(each.kernel) is None}
        if passing:
            warnings.warn(
                f"The condensed network does not hold {listed(sorted(passing))}, which is "
                "transient and counts as 0. Follow the detailed network with `detailed=True`.",
                PepperdbWarning,
                stacklevel=2,
            )

    def skip_check(self) -> None:
        """Leave out the check of condensation."""
        self._simulation.witness = None

    def run(self, report: Report) -> Reading:
        """Solve the ODEs."""
        even = np.linspace(0.0, self._time, POINTS)
        early = np.geomspace(self._time * 10.0**-_DECADES, self._time, _DECADES * _PER_DECADE)
        times = np.union1d(even, early)
        table, verdict = self._simulation.sums(times, self._sums, report)
        noise = _OF_DOSE * self._simulation.mixture.kinetics.least_dose()
        halves = np.array([half_time(times, amounts, noise) for amounts in table.T])
        return Reading(table[np.searchsorted(times, even)], halves, verdict)


def half_time(times: Array, amounts: Array, noise: float = 0.0) -> float:
    """Return when a curve is first half way from its start to its end, or NaN if they are equal."""
    change = amounts[-1] - amounts[0]
    if abs(change) <= max(noise, _OF_PEAK * amounts.max()):
        return math.nan
    done = (amounts - amounts[0]) / change
    after = int(np.argmax(done >= 0.5))
    return float(np.interp(0.5, done[after - 1 : after + 1], times[after - 1 : after + 1]))
