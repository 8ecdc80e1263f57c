"""The time course of a report, or the reason why it has none."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pepperdb.errors import InputError, PepperdbWarning, SimulationError, listed
from pepperdb.report.subject import Subject

_MOST_REACTIONS = 10_000
_POINTS = 241
# The first steps of the grid are followed more finely, since most reactions start fast.
_EARLY_STEPS, _EARLY_POINTS = 5, 41
_MINUTES = (1, 2, 5, 10, 20, 30, 60, 120, 240, 480, 720, 1440)
_SPANS = (0.001, 0.01, 0.1, 1, 2, 5, 10, 30, *(60 * minutes for minutes in _MINUTES))


def curves_of(project: Subject, sets: Sequence[str], time: float | None) -> dict[str, Any]:
    """Simulate the whole condensed network, and return the curves of these resting sets in nM."""
    initial = [one for one in project.system().complexes().values() if one.initial]
    if not sets:
        return {"reason": "The project has no resting set yet."}
    if not any(one.concentration for one in initial):
        return {"reason": "No concentration is known: put '@initial 50 nM' after a complex."}
    if time is None and project.status().condensed_reactions > _MOST_REACTIONS:
        return {"reason": f"With over {_MOST_REACTIONS:,} condensed reactions, it needs --time."}
    try:
        # The page itself says that a network is partial, or that a concentration is unknown.
        with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
            course = project.simulate(time or _span(project), species=sets, points=_POINTS)
            early = project.simulate(course.times[_EARLY_STEPS], species=sets, points=_EARLY_POINTS)
    except (InputError, SimulationError) as error:
        return {"reason": str(error)}
    course = replace(
        course,
        times=np.concatenate([early.times[:-1], course.times[_EARLY_STEPS:]]),
        concentrations=np.vstack([early.concentrations[:-1], course.concentrations[_EARLY_STEPS:]]),
    )
    unknown = [one.name for one in initial if one.concentration is None]
    lacking = f"the input gives no concentration for {listed(unknown)}" if unknown else ""
    # Anything this far below the largest concentration is the solver's noise.
    noise = course.concentrations.max() * 1e-9
    if np.ptp(course.concentrations, axis=0).max() <= noise:
        return {"reason": f"Nothing on this page changes{lacking and ': '}{lacking}."}
    shown = course.most_changed(7)
    places = {name: place for place, name in enumerate(sets)}
    return {
        "times": course.times.tolist(),
        "unknown": listed(unknown),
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


def _span(project: Subject) -> float:
    """Return the first round time, up to a day, by which the large changes are nearly over."""
    course = project.simulate(_SPANS[-1], log_from=_SPANS[0], points=100, rtol=1e-4)
    changes = np.ptp(course.concentrations, axis=0)
    large = changes > 0.1 * changes.max()
    to_come = np.abs(course.concentrations - course.concentrations[-1])
    busy = (to_come[:, large] > 0.06 * changes[large]).any(axis=1)
    last = course.times[busy].max() if busy.any() else 3600
    return next(span for span in _SPANS if span >= last)
