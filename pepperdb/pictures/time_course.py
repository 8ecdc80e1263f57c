"""Plots of concentration against time."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pepperdb.errors import InputError
from pepperdb.files import replacing
from pepperdb.units import MOLAR, SECONDS, Units

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Array = NDArray[np.float64]

_FORMATS = ("svg", "png", "pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#8c8c8c")
_DASHES = ("-", "--", "-.", ":")
_UNIT_LABELS = {"m": "min", "uM": "µM"}
_WIDTH = 1.4
# Lines coincide if they stay within this part of the scale. Up to three can show under a fourth.
_COINCIDENT, _MOST_STACKED = 0.01, 3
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
    suited = suited_units(times, amounts)
    units = units or Units(suited.concentration, "s" if logarithmic else suited.time)
    times = times[rows] / SECONDS[units.time]
    scale = MOLAR[units.concentration]

    figure = Figure(figsize=(6 + legend_width(names), 4.2), layout="constrained")
    axes = figure.subplots()
    if others is not None and others.size:
        axes.plot(times, others[rows] / scale, color="#c8c8c8", linewidth=0.7)
    means = amounts / scale
    lines = draw_curves(axes, times, means, drawstyle="steps-post" if stepped else "default")
    if spreads is not None:
        for line, mean, spread in zip(lines, means.T, spreads[rows].T / scale, strict=True):
            low, colour = np.maximum(mean - spread, 0), line.get_color()
            axes.fill_between(times, low, mean + spread, color=colour, alpha=0.18, linewidth=0)
        title = f"Mean ± standard deviation of {runs} runs"
        axes.set_title(title, loc="left", fontsize="medium")
    axes.set_xscale("log" if logarithmic else "linear")
    axes.set_xlabel(f"Time ({unit_label(units.time)})")
    axes.set_ylabel(f"Concentration ({unit_label(units.concentration)})")
    axes.margins(x=0)
    tidy(axes)
    add_legend(figure, lines, names)
    return figure


def draw_curves(axes: "Axes", x: Array, table: Array, peak: float = 0.0, **style: Any) -> list[Any]:
    """Draw a line for each column. Of lines that coincide, the lower ones are wider, to show.

    `peak` is the top of the scale, if other panels take that beyond this table's values.
    """
    known = np.nan_to_num(table)
    close = _COINCIDENT * max(peak, known.max(initial=0.0))
    lines = []
    for at in range(table.shape[1]):
        gaps = np.abs(known[:, at + 1 :] - known[:, [at]]).max(axis=0, initial=0.0)
        covering = min(int((gaps <= close).sum()), _MOST_STACKED)
        lines += axes.plot(
            x,
            table[:, at],
            color=_COLOURS[at % len(_COLOURS)],
            linestyle=_DASHES[at // len(_COLOURS) % len(_DASHES)],
            linewidth=_WIDTH * (1 + 1.5 * covering),
            solid_capstyle="butt",
            **style,
        )
    return lines


def tidy(axes: "Axes") -> None:
    """Give a panel a faint grid, and no frame."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)


def legend_width(names: Sequence[str], most: int = _LABEL_LENGTH) -> float:
    """Return the room, in inches, that `add_legend` needs."""
    longest = min(max(map(len, names), default=0), most)
    return -(-len(names) // _LEGEND_ROWS) * (0.7 + 0.075 * longest)


def add_legend(
    figure: "Figure", lines: Sequence[Any], names: Sequence[str], most: int = _LABEL_LENGTH
) -> None:
    """Name the lines beside a figure, in at most `most` characters each."""
    if not lines:
        return
    # Matplotlib would hide a name that starts with an underscore, and typeset one with a $.
    legend = figure.legend(
        lines,
        ["-"] * len(lines),
        loc="outside right upper",
        ncols=-(-len(names) // _LEGEND_ROWS),
        frameon=False,
    )
    for text, line, name in zip(legend.get_texts(), legend.get_lines(), names, strict=True):
        text.set(text=shortened(name, most), parse_math=False)
        line.set_linewidth(1.5 * _WIDTH)


def suited_units(times: Array, amounts: Array) -> Units:
    """Return units in which these times and amounts are numbers of a handy size."""
    return Units(
        _suited(MOLAR, amounts.max(initial=0.0) / 2 or 1e-9),
        _suited(SECONDS, times.max(initial=0.0) / 3),
    )


def unit_label(unit: str) -> str:
    """Return a unit as an axis shows it."""
    return _UNIT_LABELS.get(unit, unit)


def shortened(name: str, most: int = _LABEL_LENGTH) -> str:
    """Return a name with its middle left out, if it is too long."""
    half = most // 2
    return name if len(name) <= most else f"{name[: half - 1]}…{name[-half:]}"


def _is_geometric(times: Array) -> bool:
    times = times[times > 0]
    ratios = times[1:] / times[:-1]
    return len(times) > 2 and times[-1] > 10 * times[0] and bool(np.allclose(ratios, ratios[0]))


def _suited(units: dict[str, float], value: float) -> str:
    """Return the largest unit that is not above a value, or else the smallest."""
    ascending = sorted(units, key=units.__getitem__)
    return next((unit for unit in reversed(ascending) if units[unit] <= value), ascending[0])
