"""Plots of concentration against time."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pepperdb.errors import InputError
from pepperdb.files import replacing
from pepperdb.units import MOLAR, SECONDS, Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = NDArray[np.float64]

_FORMATS = ("svg", "png", "pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#8c8c8c")
_DASHES = ("-", "--", "-.", ":")
_UNIT_LABELS = {"m": "min", "uM": "µM"}
_LEGEND_ROWS = 18
_LABEL_LENGTH = 32


def plot_format(path: str | PathLike[str]) -> str:
    """Return the format that a plot's file name asks for."""
    extension = Path(path).suffix[1:].lower()
    if extension not in _FORMATS:
        raise InputError(f"Cannot plot to {path}: the name must end in .svg, .png or .pdf.")
    return extension


def save_figure(figure: "Figure", path: str | PathLike[str]) -> None:
    """Write a figure whole or not at all."""
    with replacing(Path(path)) as temporary:
        figure.savefig(temporary, format=plot_format(path), dpi=150)


def time_course_figure(
    times: Array,
    names: Sequence[str],
    amounts: Array,
    *,
    spreads: Array | None = None,
    runs: int = 1,
    stepped: bool = False,
    others: Array | None = None,
    units: Units | None = None,
) -> "Figure":
    """Draw a column of `amounts` for each name, with a band for any spread between `runs`.

    `others` holds further columns, which are drawn in grey. Values are in molar and seconds. The
    axes get units that suit them unless `units` is given, and time is logarithmic if `times` is.
    """
    from matplotlib.figure import Figure

    logarithmic = _is_geometric(times)
    rows = times > 0 if logarithmic else slice(None)
    amounts = amounts[rows]
    units = units or Units(
        _suited(MOLAR, amounts.max(initial=0.0) / 2 or 1e-9),
        "s" if logarithmic else _suited(SECONDS, times.max(initial=0.0) / 3),
    )
    times = times[rows] / SECONDS[units.time]
    scale = MOLAR[units.concentration]

    legend_columns = -(-len(names) // _LEGEND_ROWS)
    labels = [_shortened(name) for name in names]
    legend_width = legend_columns * (0.7 + 0.075 * max(map(len, labels), default=0))
    figure = Figure(figsize=(6 + legend_width, 4.2), layout="constrained")
    axes = figure.subplots()
    if others is not None and others.size:
        axes.plot(times, others[rows] / scale, color="#c8c8c8", linewidth=0.7)
    lines = []
    for at in range(len(names)):
        mean = amounts[:, at] / scale
        colour = _COLOURS[at % len(_COLOURS)]
        lines += axes.plot(
            times,
            mean,
            color=colour,
            linestyle=_DASHES[_dash(amounts, at)],
            drawstyle="steps-post" if stepped else "default",
        )
        if spreads is not None:
            spread = spreads[rows, at] / scale
            low = np.maximum(mean - spread, 0)
            axes.fill_between(times, low, mean + spread, color=colour, alpha=0.18, linewidth=0)
    axes.set_xscale("log" if logarithmic else "linear")
    axes.set_xlabel(f"Time ({_UNIT_LABELS.get(units.time, units.time)})")
    unit = _UNIT_LABELS.get(units.concentration, units.concentration)
    axes.set_ylabel(f"Concentration ({unit})")
    axes.margins(x=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    if spreads is not None:
        title = f"Mean ± standard deviation of {runs} runs"
        axes.set_title(title, loc="left", fontsize="medium")
    if lines:
        # Matplotlib would hide a name that starts with an underscore, and typeset one with a $.
        legend = figure.legend(
            lines,
            ["-"] * len(lines),
            loc="outside right upper",
            ncols=legend_columns,
            frameon=False,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)
    return figure


def _dash(amounts: Array, at: int) -> int:
    """Choose the dashes of a line, so that it hides no earlier one that runs the same way."""
    gaps = np.abs(amounts[:, :at] - amounts[:, [at]]).max(axis=0, initial=0.0)
    hidden = int((gaps <= 0.01 * amounts.max(initial=0.0)).sum())
    return (at // len(_COLOURS) + min(hidden, len(_DASHES) - 1)) % len(_DASHES)


def _is_geometric(times: Array) -> bool:
    times = times[times > 0]
    ratios = times[1:] / times[:-1]
    return len(times) > 2 and times[-1] > 10 * times[0] and bool(np.allclose(ratios, ratios[0]))


def _suited(units: dict[str, float], value: float) -> str:
    """Return the largest unit that is not above a value, or else the smallest."""
    ascending = sorted(units, key=units.__getitem__)
    return next((unit for unit in reversed(ascending) if units[unit] <= value), ascending[0])


def _shortened(name: str) -> str:
    half = _LABEL_LENGTH // 2
    return name if len(name) <= _LABEL_LENGTH else f"{name[: half - 1]}…{name[-half:]}"
