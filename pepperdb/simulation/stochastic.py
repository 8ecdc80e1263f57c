"""Stochastic runs: sampling on a grid of times, and the refusal of endless ones."""

import warnings
from collections.abc import Iterator
from random import Random

import numpy as np

from pepperdb.errors import InputError, PepperdbWarning, SimulationError
from pepperdb.simulation.kinetics import Array, Kinetics, Report
from pepperdb.simulation.mixture import Mixture
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.ssa import AVOGADRO, Appeared, StochasticState

_BATCH = 2_000
# Work that ends within this many events, a fraction of a second, needs no forecast.
_FORECAST_AFTER = 50_000
_PILOT_MOLECULES = 500
_MOST_MOLECULES = 2**53


class Sampler:
    """Repeats one experiment. `max_events` holds for all its `runs` together, and 0 lifts it."""

    def __init__(self, mixture: Mixture, times: Array, plan: Plan) -> None:
        self._times: list[float] = times.tolist()
        self._volume = plan.volume
        self._runs = plan.runs
        self._max_events = plan.max_events
        self._forecast_due = bool(plan.max_events)
        self._finished = 0
        kinetics, appeared = mixture.kinetics, mixture.appeared
        _check_rounding(kinetics, plan.volume)
        if appeared and plan.max_events:
            self._pilot(kinetics, appeared)
        self.tube = StochasticState(kinetics, plan.volume, Random(plan.seed), appeared)

    def run(self, report: Report) -> Iterator[Array]:
        """Yield one run's concentrations at each time. Rows widen as species are found."""
        tube = self.tube
        tube.fill()
        for time in self._times:
            arrived = False
            while not arrived:
                arrived = tube.run(time, _BATCH)
                self._check_events()
                report((self._finished + tube.time / self._times[-1]) / self._runs)
            row = np.array(tube.counts()) / tube.per_molar
            for species, concentration in tube.kinetics.constant.items():
                row[species] = concentration
            yield row
        self._finished += 1

    def _check_events(self) -> None:
        tube = self.tube
        lasting = tube.events >= min(_FORECAST_AFTER, self._max_events) or self._finished >= 100
        if self._forecast_due and lasting:
            self._forecast_due = False
            self._refuse(self._forecast() * self._runs)
        self._refuse(tube.events, "over")

    def _forecast(self) -> float:
        """Return the events of one run, from the runs so far or else from the ODEs."""
        tube = self.tube
        if self._finished:
            return tube.events / (self._finished + 1)
        from pepperdb.simulation.ode import turnovers

        try:
            return float(turnovers(tube.kinetics, self._times[-1], 1e-3).sum()) * tube.per_molar
        except SimulationError:
            return 0.0  # The run itself may still work, and its events are counted as it goes.

    def _pilot(self, kinetics: Kinetics, appeared: Appeared) -> None:
        """Forecast from a drop of the mixture, since the equations of the whole are not known."""
        scale = kinetics.start().sum() * AVOGADRO * self._volume / _PILOT_MOLECULES
        if scale < 20:
            return
        drop = StochasticState(kinetics, self._volume / scale, Random(0), appeared)
        drop.fill()
        allowed = int(self._max_events / scale / self._runs) + 100
        ended = drop.run(self._times[-1], allowed)
        if drop.events >= 100:
            self._refuse(drop.events * scale * self._runs, "about" if ended else "over")

    def _refuse(self, events: float, how: str = "about") -> None:
        if self._max_events and events > self._max_events:
            raise SimulationError(
                f"This simulation would need {how} {events:.2g} events, and `max_events` is "
                f"{self._max_events:.2g}. Try a smaller `volume`, a shorter `time`, fewer `runs`, "
                "the condensed network or `method='ode'`. `max_events=0` lifts the limit."
            )


def _check_rounding(kinetics: Kinetics, volume: float) -> None:
    molecules = {dose.name: dose.concentration * AVOGADRO * volume for dose in kinetics.doses}
    most = max(molecules.values(), default=0.0)
    if most > _MOST_MOLECULES:
        raise InputError(
            f"{volume:g} L holds {most:.2g} molecules of one species, an absurd number of events "
            "to follow. Try a `volume` such as 1e-15, or `method='ode'`."
        )
    if most <= 0.5 and not any(kinetics.constant.values()):
        raise InputError(f"{volume:g} L holds no whole molecule. Give a larger `volume`.")
    coarse = [
        f"{name} ({count:.2g} to {round(count)})"
        for name, count in molecules.items()
        if abs(round(count) - count) > count / 10
    ]
    if coarse:
        warnings.warn(
            f"In {volume:g} L, rounding to whole molecules changes {', '.join(coarse)}. "
            "A larger `volume` avoids this.",
            PepperdbWarning,
            stacklevel=2,
        )
