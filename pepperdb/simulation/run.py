"""`simulate`: from a network and a user's wishes to a time course."""

from __future__ import annotations

import secrets
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from typing import TYPE_CHECKING

import numpy as np

from pepperdb import units
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.simulation.course import SimulationInterrupted, TimeCourse
from pepperdb.simulation.mixture import Mixture, NetworkMixture
from pepperdb.simulation.stochastic import Sampler
from pepperdb.simulation.tally import Tally

if TYPE_CHECKING:
    from pepperdb.enumeration.explorer import Explorer
    from pepperdb.network.protocol import Network
    from pepperdb.simulation.kinetics import Array, Report

METHODS = ("ode", "ssa", "jit")

Explore = Callable[[], AbstractContextManager["Explorer"]]


def simulate(
    network: Network,
    explore: Explore,
    *,
    time: float | str,
    method: str,
    detailed: bool,
    concentrations: Mapping[str, float | str] | None,
    species: Sequence[str] | None,
    points: int,
    log_from: float | str | None,
    volume: float | str,
    seed: int | None,
    runs: int,
    max_events: int,
    max_complex_size: int,
    rtol: float | None,
    atol: float | str | None,
    progress: Report | None,
) -> TimeCourse:
    """Do what `Project.simulate` describes. Only a just-in-time run calls `explore`."""
    if method not in METHODS:
        raise InputError(f"Unknown method {method!r}: expected {', '.join(METHODS)}.")
    times = _times(time, points, log_from)
    amounts = {name: units.molar(c, name) for name, c in (concentrations or {}).items()}
    wanted = [species] if isinstance(species, str) else [str(name) for name in species or ()]
    volume = units.litres(volume)
    seed = secrets.randbelow(2**32) if seed is None else units.whole(seed, "--seed", 0)
    runs = units.whole(runs, "--runs", 1)
    max_events = units.whole(max_events, "--max-events", 0)
    max_complex_size = units.whole(max_complex_size, "--max-complex-size", 0)
    atol = None if atol is None else units.molar(atol, "--atol")
    units.check_tolerances(rtol, atol)
    if method == "ode" and runs > 1:
        raise InputError("An ODE gives one answer: --runs needs --method ssa or jit.")
    if method != "jit" and max_complex_size:
        raise InputError(
            "--max-complex-size needs --method jit. The other methods take the project's network."
        )

    with ExitStack() as stack:
        mixture: Mixture
        if method == "jit":
            from pepperdb.simulation.interrupts import stopping_at_polls
            from pepperdb.simulation.jit import JitMixture

            explorer = stack.enter_context(explore())
            stack.enter_context(stopping_at_polls(explorer))
            mixture = JitMixture(network, explorer, detailed, max_complex_size)
        else:
            _warn_if_partial(network)
            mixture = NetworkMixture(network, detailed)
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
    end = units.seconds(time, "--time")
    points = units.point_count(points, "--points", 2 if log_from is None else 3)
    if log_from is None:
        return np.linspace(0.0, end, points)
    first = units.seconds(log_from, "--log-from")
    if first >= end:
        raise InputError(f"--log-from ({first:g} s) must come before --time ({end:g} s).")
    return np.concatenate([[0.0], np.geomspace(first, end, points - 1)])


def _warn_if_partial(network: Network) -> None:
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
