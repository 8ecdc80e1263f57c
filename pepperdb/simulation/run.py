"""`simulate`: from a network and a user's wishes to a time course."""

from __future__ import annotations

import secrets
import warnings
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import numpy as np

from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.simulation import quantities
from pepperdb.simulation.course import SimulationInterrupted, TimeCourse
from pepperdb.simulation.mixture import Mixture, NetworkMixture
from pepperdb.simulation.stochastic import Sampler
from pepperdb.simulation.tally import Tally

if TYPE_CHECKING:
    from pepperdb.enumeration.explorer import Explorer
    from pepperdb.network import Network
    from pepperdb.simulation.kinetics import Array, Report

METHODS = ("ode", "ssa", "jit")


@runtime_checkable
class _Explorable(Protocol):
    def _explorer(self) -> AbstractContextManager[Explorer]: ...


def simulate(
    network: Network,
    *,
    time: float | str,
    method: str = "ode",
    detailed: bool = False,
    concentrations: Mapping[str, float | str] | None = None,
    species: Sequence[str] | None = None,
    points: int = 201,
    log_from: float | str | None = None,
    volume: float | str = 1e-15,
    seed: int | None = None,
    runs: int = 1,
    max_events: int = 100_000_000,
    max_complex_size: int = 0,
    rtol: float | None = None,
    atol: float | str | None = None,
    progress: Report | None = None,
) -> TimeCourse:
    """Follow the condensed network, or the `detailed` one, from time 0 to `time`.

    `method` is "ode" (mass action), "ssa" (exact stochastic runs) or "jit" (the same, with only
    the reactions that a trajectory meets). Numbers are in seconds, molar and litres, and text
    may carry a unit: "2h", "50nM", "10fL". `concentrations` replace those of the input, and
    `species` chooses the columns. There are `points` rows, evenly spaced from 0, or else at 0
    and then logarithmically spaced from the time `log_from`.

    `volume`, `seed`, `runs` and `max_events` apply to "ssa" and "jit", `max_complex_size` to
    "jit", and `rtol` and `atol` to "ode". `progress` hears how much is done, from 0 to 1. Ctrl-C
    raises `SimulationInterrupted`, which holds the course so far.
    """
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}: expected {', '.join(METHODS)}.")
    times = _times(time, points, log_from)
    amounts = {name: quantities.molar(c, name) for name, c in (concentrations or {}).items()}
    wanted = [species] if isinstance(species, str) else [str(name) for name in species or ()]
    volume = quantities.litres(volume)
    seed = secrets.randbelow(2**32) if seed is None else quantities.whole(seed, "--seed", 0)
    runs = quantities.whole(runs, "--runs", 1)
    max_events = quantities.whole(max_events, "--max-events", 0)
    max_complex_size = quantities.whole(max_complex_size, "--max-complex-size", 0)
    atol = None if atol is None else quantities.molar(atol, "--atol")
    quantities.check_tolerances(rtol, atol)
    if method == "ode" and runs > 1:
        raise InputError("An ODE gives one answer: --runs needs --method ssa or jit.")
    if method != "jit" and max_complex_size:
        raise InputError(
            "--max-complex-size needs --method jit. The other methods take the project's network."
        )

    with ExitStack() as stack:
        mixture = _mixture(network, method, detailed, max_complex_size, stack)
        mixture.dose(amounts)
        tally = Tally(mixture.watch(wanted))
        sampler = None

        def report(done: float) -> None:
            mixture.poll()
            if progress:
                progress(done)

        def course() -> TimeCourse:
            mean, spread = tally.result()
            columns = mixture.columns(mean)
            places = list(columns.values())
            return TimeCourse(
                times[: len(mean)],
                tuple(label.name for label in columns),
                mean[:, places] if len(mean) else np.zeros((0, len(places))),
                method,
                frozenset(label.name for label in columns if label.kernel in mixture.declared),
                {label.name: label.kernel for label in columns},
                None if spread is None else spread[:, places],
                max(tally.runs, 1),
                seed if sampler else None,
                sampler.tube.events if sampler else None,
            )

        try:
            if method == "ode":
                from pepperdb.simulation.ode import integrate

                tally.add(integrate(mixture.kinetics, times, report, rtol, atol))
            else:
                sampler = Sampler(
                    mixture, times, volume=volume, seed=seed, runs=runs, max_events=max_events
                )
                for _ in range(runs):
                    tally.add(sampler.run(report))
        except KeyboardInterrupt:
            raise SimulationInterrupted(course()) from None
        return course()


def _times(time: float | str, points: int, log_from: float | str | None) -> Array:
    end = quantities.seconds(time, "--time")
    points = quantities.point_count(points, "--points", 2 if log_from is None else 3)
    if log_from is None:
        return np.linspace(0.0, end, points)
    first = quantities.seconds(log_from, "--log-from")
    if first >= end:
        raise InputError(f"--log-from ({first:g} s) must come before --time ({end:g} s).")
    return np.concatenate([[0.0], np.geomspace(first, end, points - 1)])


def _mixture(
    network: Network, method: str, detailed: bool, max_complex_size: int, stack: ExitStack
) -> Mixture:
    if method == "jit":
        from pepperdb.simulation.interrupts import stopping_at_polls
        from pepperdb.simulation.jit import JitMixture

        if not isinstance(network, _Explorable):
            raise InputError("Just-in-time simulation needs a project of a library.")
        explorer = stack.enter_context(network._explorer())
        stack.enter_context(stopping_at_polls(explorer))
        return JitMixture(network, explorer, detailed, max_complex_size)
    status = network.status()
    if status.state != "complete":
        lacking = {
            "paused": "is paused, so this simulates a partial network. Resume it",
            "size-limited": f"has no joins beyond {status.max_complex_size} strands, so this "
            "simulates a partial network. Resume it with a higher --max-complex-size",
        }
        warnings.warn(
            f"Project {status.project} {lacking[status.state]}, or use --method jit.",
            PepperdbWarning,
            stacklevel=3,
        )
    return NetworkMixture(network, detailed)
