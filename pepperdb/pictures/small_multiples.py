"""Plots of a sweep: a panel for each case, or curves of the results against one variable."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pepperdb.pictures.time_course import (
    Array,
    add_legend,
    draw_curves,
    legend_width,
    shortened,
    suited_units,
    tidy,
    unit_label,
)
from pepperdb.units import MOLAR, SECONDS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A variable with this many values makes a curve, and so many panels can still be read.
_CURVE_POINTS, _MOST_PANELS = 4, 64
_MOST_SPECIES, _MOST_NAMED_CURVES = 12, 16
_NAMES_IN_A_LINE = 2


def sweep_figure(
    varied: Mapping[str, str],
    values: Array,
    species: Sequence[str],
    times: Array,
    courses: Array,
    half_times: Array,
) -> "Figure":
    """Draw a sweep. `values` are in the units that `varied` gives, and `courses` in molar."""
    counts = [len(set(column)) for column in values.T]
    along = max(range(len(counts)), key=lambda at: (counts[at], at))
    curves: dict[tuple[float, ...], list[int]] = {}
    for row in np.argsort(values[:, along], kind="stable"):
        curves.setdefault(tuple(np.delete(values[row], along)), []).append(row)
    if len(values) > _MOST_PANELS or len(values) >= _CURVE_POINTS * len(curves):
        return _responses(varied, values, along, curves, species, courses[:, -1], half_times)
    return _courses(varied, values, species, times, courses)


def _courses(
    varied: Mapping[str, str], values: Array, species: Sequence[str], times: Array, courses: Array
) -> "Figure":
    """Draw each case's course, with all panels on the same scales."""
    from matplotlib.figure import Figure

    across = _panels_across(values)
    down = math.ceil(len(values) / across)
    units = suited_units(times, np.nan_to_num(courses))
    height = 1.5 + 0.14 * math.ceil(len(varied) / _NAMES_IN_A_LINE)
    size = (max(2.4 * across, 4) + 0.6 + legend_width(species), max(height * down + 0.6, 3))
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
    lines: list[Any] = []
    peak = np.nan_to_num(courses).max()
    for axes, case, course in zip(panels, values, courses, strict=False):
        scale = MOLAR[units.concentration]
        lines = draw_curves(axes, times / SECONDS[units.time], course / scale, peak / scale)
        parts = _settings(varied, case)
        rows = [parts[at : at + _NAMES_IN_A_LINE] for at in range(0, len(parts), _NAMES_IN_A_LINE)]
        axes.set_title("\n".join(map(", ".join, rows)), fontsize="small", parse_math=False)
        axes.margins(x=0)
        tidy(axes)
    for at in range(len(values), len(panels)):
        panels[at].remove()
        panels[at - across].tick_params(labelbottom=True)
    figure.supxlabel(f"Time ({unit_label(units.time)})", fontsize="medium")
    figure.supylabel(f"Concentration ({unit_label(units.concentration)})", fontsize="medium")
    add_legend(figure, lines, species)
    return figure


def _responses(
    varied: Mapping[str, str],
    values: Array,
    along: int,
    curves: Mapping[tuple[float, ...], list[int]],
    species: Sequence[str],
    final: Array,
    half_times: Array,
) -> "Figure":
    """Draw each species' final amount above its half time, against the variable `along`."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    name, unit = list(varied.items())[along]
    others = {other: each for other, each in varied.items() if other != name}
    named = bool(others) and len(curves) <= _MOST_NAMED_CURVES
    labels = [", ".join(_settings(others, key)) for key in curves] if named else []
    shown = species[:_MOST_SPECIES]
    size = (max(3.0 * len(shown), 4.5) + 0.6 + legend_width(labels, 80), 5.2)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(2, len(shown), sharex=True, squeeze=False)
    concentration = suited_units(np.ones(1), np.nan_to_num(final)).concentration
    steps = np.unique(values[:, along])
    lines: list[Any] = []
    for at, title in enumerate(shown):
        results = (final[:, at] / MOLAR[concentration], half_times[:, at])
        for axes, result in zip(panels[:, at], results, strict=True):
            table = np.full((len(steps), len(curves)), np.nan)
            for column, rows in enumerate(curves.values()):
                table[np.searchsorted(steps, values[rows, along]), column] = result[rows]
            marker = "o" if len(steps) <= 30 else "."
            drawn = draw_curves(axes, steps, table, marker=marker, markersize=3.5)
            lines = lines or drawn
            tidy(axes)
        panels[0, at].set_title(shortened(title), fontsize="medium", parse_math=False)
        panels[0, at].set_ylim(bottom=0)
        halves = half_times[:, at][half_times[:, at] > 0]
        if halves.size and halves.max() > 20 * halves.min():
            panels[1, at].set_yscale("log")
        else:
            panels[1, at].set_ylim(bottom=0)
    positive = steps[steps > 0]
    if unit == "nt":
        panels[1, 0].xaxis.set_major_locator(MaxNLocator(integer=True))
    elif unit != "°C" and len(positive) > 2 and np.median(positive) < positive[-1] / 6:
        # The scale is linear below the smallest dose, so that a dose of 0 has a place.
        zero = {"linthresh": positive[0], "linscale": 0.5} if steps[0] == 0 else {}
        panels[1, 0].set_xscale("symlog" if zero else "log", **zero)
        panels[1, 0].set_xlim(-positive[0] / 5 if zero else steps[0] / 1.3, steps[-1] * 1.3)
    panels[0, 0].set_ylabel(f"Final amount ({unit_label(concentration)})")
    panels[1, 0].set_ylabel("Half time (s)")
    figure.supxlabel(f"{shortened(name)} ({unit})", fontsize="medium", parse_math=False)
    if len(shown) < len(species):
        figure.suptitle(f"The first {len(shown)} of {len(species)} species", fontsize="medium")
    if named:
        add_legend(figure, lines, labels, 80)
    return figure


def _panels_across(values: Array) -> int:
    """Choose a nearly square grid, in whose rows the last variables go through their values."""
    root = math.sqrt(len(values))
    periods = [len({tuple(case[at:]) for case in values}) for at in range(values.shape[1])]
    fitting = [period for period in periods if root <= period <= min(2 * root, 8)]
    return min(fitting, default=math.ceil(root))


def _settings(varied: Mapping[str, str], case: Sequence[float] | Array) -> list[str]:
    pairs = zip(varied.items(), case, strict=True)
    return [f"{shortened(name, 16)} {value:.4g} {unit}" for (name, unit), value in pairs]
