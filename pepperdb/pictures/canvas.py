"""Paints a scene with Matplotlib, for PNG and PDF."""

import math
from pathlib import Path

from matplotlib import style
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from pepperdb.pictures.geometry import LEFT
from pepperdb.pictures.scene import BASELINE, FONTS, Scene

# A unit of a scene is a CSS pixel, so that every format has the same size on paper.
_UNITS_PER_INCH = 96
_POINTS = 72 / _UNITS_PER_INCH
_DPI = 300
_MOST_PIXELS = 40e6
_LONGEST_SIDE = 30000


def paint(scene: Scene, path: Path, kind: str) -> None:
    """Write a scene as `png` or `pdf`."""
    inches = scene.size / _UNITS_PER_INCH
    dpi = min(
        _DPI,
        math.sqrt(_MOST_PIXELS / (inches.real * inches.imag)),
        _LONGEST_SIDE / max(inches.real, inches.imag),
    )
    installed = {font.name for font in fontManager.ttflist}
    fonts = [font for font in FONTS if font in installed]
    # Journals ask for TrueType fonts, and a name with a dollar sign in it is not a formula.
    ours = {"font.family": fonts, "pdf.fonttype": 42, "text.parse_math": False}
    with style.context(["default", ours]):
        figure = _figure(scene, inches)
        undated = {"CreationDate": None} if kind == "pdf" else None
        figure.savefig(path, format=kind, dpi=dpi, transparent=kind == "pdf", metadata=undated)


def _figure(scene: Scene, inches: complex) -> Figure:
    figure = Figure(figsize=(inches.real, inches.imag))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.size.real), ylim=(scene.size.imag, 0))
    axes.set_axis_off()
    lines: list[tuple[list[complex], str, float]] = []
    for curve, colour, width, bars in scene.rungs:
        half = curve.heading * LEFT * width / 2
        for bar in range(bars):
            middle = curve.at((bar + 0.5) / bars)
            lines.append(([middle - half, middle + half], colour, 1))
    lines += [(curve.points(0.05), colour, width) for curve, colour, width in scene.strokes]
    axes.add_collection(
        LineCollection(
            [[(point.real, point.imag) for point in line[0]] for line in lines],
            colors=[line[1] for line in lines],
            linewidths=[line[2] * _POINTS for line in lines],
            capstyle="round",
            joinstyle="round",
            snap=False,
        )
    )
    axes.add_collection(
        PolyCollection(
            [[(point.real, point.imag) for point in mark.points] for mark in scene.polygons],
            facecolors=[mark.colour for mark in scene.polygons],
            linewidths=0,
            zorder=3,
        )
    )
    for centre, text, colour, size, bold in scene.texts:
        axes.text(
            centre.real,
            centre.imag + BASELINE * size,
            text,
            color=colour,
            fontsize=size * _POINTS,
            fontweight="bold" if bold else "normal",
            horizontalalignment="center",
        )
    return figure
