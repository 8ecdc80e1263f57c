"""What happens in a report's tube: fluxes, curves, and whether condensation holds."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pepperdb.errors import InputError, PepperdbWarning, SimulationError, listed
from pepperdb.network.records import Reaction
from pepperdb.report.subject import Subject
from pepperdb.simulation.course import TimeCourse
from pepperdb.simulation.verdict import Verdict

_MOST_REACTIONS = 10_000
_POINTS = 241
# The first steps of the grid are followed more finely, since most reactions start fast.
_EARLY_STEPS, _EARLY_POINTS = 5, 41
_MINUTES = (1, 2, 5, 10, 20, 30, 60, 120, 240, 480, 720, 1440)
_SPANS = (0.001, 0.01, 0.1, 1, 2, 5, 10, 30, *(60 * minutes for minutes in _MINUTES))
_USUAL_AMOUNT = 1e-7
# Anything this far below the largest value is the solver's noise.
_NOISE = 1e-9


class Tube:
    """Simulates a project's whole condensed network, with `amounts` in place of the input's.

    `fluxes` holds what has passed through each reaction by `flux_time`. If nothing reacts for want
    of amounts, they are those of a tube in which the `unknown` complexes have the amount `assumed`.
    They are empty if nothing could be simulated.
    """

    def __init__(self, project: Subject, amounts: Mapping[str, float], time: float | None) -> None:
        self.fluxes: dict[Reaction, float] = {}
        self.flux_time: float | None = None
        self.assumed: float | None = None
        self.verdict = Verdict()
        self._project = project
        self._amounts = amounts
        status = project.status()
        initial = [one for one in project.system().complexes().values() if one.initial]
        known = {one.name: one.concentration for one in initial} | dict(amounts)
        self.unknown = [name for name, amount in known.items() if amount is None]
        doses = [amount for amount in known.values() if amount]
        # A guided project lacks what matters only after its time.
        self._time = wanted = time or status.duration
        self._reason = ""
        if not status.resting_sets:
            self._reason = "The project has no resting set yet."
            return
        if wanted is None and status.condensed_reactions > _MOST_REACTIONS:
            self._reason = f"With over {_MOST_REACTIONS:,} condensed reactions, it needs `time`."
            return
        if not doses:
            self._reason = "No concentration is known: put '@initial 50 nM' after a complex."
        else:
            with self._trying():
                self._time = wanted or self._span(amounts)
                self._measure(amounts, self._time)
            if self._reason:
                return
        if self.unknown and not self.fluxes:
            assumed = min(doses, default=_USUAL_AMOUNT)
            filled = dict.fromkeys(self.unknown, assumed) | dict(amounts)
            with _quietly(), suppress(InputError, SimulationError):
                self._measure(filled, wanted or self._span(filled))
            self.assumed = assumed if self.fluxes else None

    def curves(self, sets: Sequence[str]) -> dict[str, Any]:
        """Return the curves of these resting sets in nM, or the `reason` why there are none.

        This also sets `verdict`, since the check follows the same course.
        """
        if self._time and not self._reason:
            with self._trying():
                return self._as_json(self._course(self._time, sets), sets)
        if not self._amounts:
            with _quietly():
                self.verdict = self._project.check_tube()
        return {"reason": self._reason}

    @contextmanager
    def _trying(self) -> Iterator[None]:
        """Keep a failure as the reason for having no curves, since the rest of a page is of use."""
        try:
            with _quietly():
                yield
        except (InputError, SimulationError) as error:
            self._reason = str(error)

    def _measure(self, amounts: Mapping[str, float], time: float) -> None:
        passed = self._project.fluxes(time, concentrations=amounts, check=False)
        self.fluxes = {reaction: flux for reaction, flux in passed if flux > 0}
        self.flux_time = time if self.fluxes else None

    def _span(self, amounts: Mapping[str, float]) -> float:
        """Return the first round time, up to a day, by which the large changes are nearly over."""
        course = self._project.simulate(
            _SPANS[-1],
            concentrations=amounts,
            log_from=_SPANS[0],
            points=100,
            rtol=1e-4,
            check=False,
        )
        changes = np.ptp(course.concentrations, axis=0)
        large = changes > 0.1 * changes.max()
        to_come = np.abs(course.concentrations - course.concentrations[-1])
        busy = (to_come[:, large] > 0.06 * changes[large]).any(axis=1)
        last = course.times[busy].max() if busy.any() else _SPANS[-1]
        return next(span for span in _SPANS if span >= last or span == _SPANS[-1])

    def _course(self, time: float, sets: Sequence[str]) -> TimeCourse:
        def follow(end: float, points: int, check: bool) -> TimeCourse:
            return self._project.simulate(
                end, concentrations=self._amounts, species=sets, points=points, check=check
            )

        course = follow(time, _POINTS, True)
        self.verdict = course.verdict or Verdict()
        early = follow(course.times[_EARLY_STEPS], _EARLY_POINTS, False)
        return replace(
            course,
            times=np.concatenate([early.times[:-1], course.times[_EARLY_STEPS:]]),
            concentrations=np.vstack(
                [early.concentrations[:-1], course.concentrations[_EARLY_STEPS:]]
            ),
        )

    def _as_json(self, course: TimeCourse, sets: Sequence[str]) -> dict[str, Any]:
        noise = course.concentrations.max() * _NOISE
        if np.ptp(course.concentrations, axis=0).max() <= noise:
            if not self.unknown:
                return {"reason": "Nothing on this page changes."}
            return {
                "reason": f"Nothing on this page changes: the input gives no concentration for "
                f"{listed(self.unknown)}. Give one as in "
                f"`concentrations={{{self.unknown[0]!r}: '50nM'}}`."
            }
        shown = course.most_changed(7)
        places = {name: place for place, name in enumerate(sets)}
        return {
            "times": course.times.tolist(),
            "unknown": listed(self.unknown),
            "series": [
                {
                    "name": name,
                    "set": places[name],
                    "shown": name in shown,
                    "values": [float(f"{c * 1e9:.4g}") if c > noise else 0 for c in course[name]],
                }
                for name in dict.fromkeys([*shown, *sets])
            ],
        }


@contextmanager
def _quietly() -> Iterator[None]:
    """Hold back the warnings of each simulation, since the report says each thing once."""
    with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
        yield
