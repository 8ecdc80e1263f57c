"""Hands the course of a simulation to the check of condensation, whatever its method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pepperdb.errors import CondensationError, SimulationError
from pepperdb.simulation.kinetics import Array, Kinetics
from pepperdb.simulation.mixture import Mixture
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.sketch import Sketch, sketch, sketch_times
from pepperdb.simulation.validity import Inspector, is_vouched_for
from pepperdb.simulation.verdict import Verdict

_MOST_ROWS = 40


class Witness:
    """The check of one mixture. `mixture_of(False)` gives the condensed twin of a detailed one."""

    def __init__(
        self,
        inspector: Inspector,
        mixture: Mixture,
        plan: Plan,
        mixture_of: Callable[[bool], Mixture] | None = None,
    ) -> None:
        self._inspector = inspector
        self._mixture = mixture
        self._vouched_for = not plan.reactions and is_vouched_for(
            inspector.status, inspector.system, plan.time, plan.concentrations
        )
        self._sets: Mixture | None = mixture
        if mixture.detailed:
            try:
                self._sets = mixture_of(False) if mixture_of else None
            except CondensationError:
                self._sets = None

    def of_course(self, time: float, rows: list[Array]) -> Verdict:
        """Check the rows of an ODE at `sketch_times`. Without any, sketch the course."""
        mixture, sets = self._mixture, self._sets
        if self._vouched_for:
            return Verdict(detailed=mixture.detailed)
        try:
            course = (
                Sketch(sketch_times(time), [row.tolist() for row in rows])
                if rows
                else sketch(mixture.kinetics, time)
            )
        except SimulationError:
            sets = None
        if sets is None:
            return Verdict(complete=False, detailed=mixture.detailed, doubtful=not mixture.detailed)
        if not mixture.detailed:
            return self._inspector.inspect(mixture.labels, mixture.kinetics, course)
        # The transients are added up in one more column, which is then dropped.
        size = sets.kinetics.size
        numbers = [sets.number(label.kernel) for label in mixture.labels]
        places = [size if number is None else number for number in numbers]
        free = [np.bincount(places, row, size + 1)[:size].tolist() for row in course.rows]
        constant = {places[at]: amount for at, amount in mixture.kinetics.constant.items()}
        kinetics = Kinetics(size, sets.kinetics.steps, mixture.kinetics.doses, constant)
        return self._inspector.inspect(sets.labels, kinetics, Sketch(course.times, free), True)

    def of_growing(self, times: Array, rows: Array) -> Verdict:
        """Check some rows of a just-in-time run, whose network is known only after it."""
        mixture = self._mixture
        if self._vouched_for:
            return Verdict(detailed=mixture.detailed)
        some = np.unique(np.linspace(0, len(times) - 1, _MOST_ROWS).astype(int))
        course = Sketch(times[some].tolist(), rows[some].tolist())
        # Such a run has no size limit of the project's, and its network is as large as it grew.
        status = replace(
            self._inspector.status, state="complete", reactions=len(mixture.kinetics.steps)
        )
        inspector = replace(self._inspector, status=status)
        return inspector.inspect(mixture.labels, mixture.kinetics, course, mixture.detailed)
