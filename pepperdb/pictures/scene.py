"""A picture as plain marks, which the SVG and the Matplotlib writers both paint."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pepperdb.pictures.geometry import Box, Curve

FONTS = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans")
INK = "#22262b"
GREY = "#6b7480"
LEAK_COLOUR = "#a3218e"
STROKE_WIDTH = 2.2
# A baseline lies this far below the centre of its text, in units of the font size.
BASELINE = 0.35
_CAPTION_GAP = 6
_WIDTHS = dict.fromkeys("iljtfrI*.,:;/()- ", 0.37) | dict.fromkeys("mwMW%", 0.95)


class Stroke(NamedTuple):
    """A line with round ends."""

    curve: Curve
    colour: str
    width: float = STROKE_WIDTH


class Rungs(NamedTuple):
    """The base pairs of a domain: thin `bars` of length `width`, across a straight line."""

    curve: Curve
    colour: str
    width: float
    bars: int


class Polygon(NamedTuple):
    """A filled shape."""

    points: tuple[complex, ...]
    colour: str


class Text(NamedTuple):
    """One line of text, by its centre."""

    centre: complex
    text: str
    colour: str
    size: float
    bold: bool = False


@dataclass
class Scene:
    """Marks between the origin and `size`, painted in the order of these fields.

    Scenes in a row line up at their middles, or at `axis` where they have one.
    """

    size: complex = 0j
    axis: float | None = None
    rungs: list[Rungs] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    polygons: list[Polygon] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def paste(self, other: "Scene", shift: complex) -> None:
        """Add the marks of another scene."""
        self.rungs += [mark._replace(curve=mark.curve.moved(1, shift)) for mark in other.rungs]
        self.strokes += [mark._replace(curve=mark.curve.moved(1, shift)) for mark in other.strokes]
        self.polygons += [
            Polygon(tuple(point + shift for point in mark.points), mark.colour)
            for mark in other.polygons
        ]
        self.texts += [mark._replace(centre=mark.centre + shift) for mark in other.texts]

    def cropped(self, margin: float) -> "Scene":
        """Return these marks in a scene that fits them."""
        points = [point for stroke in self.strokes for point in stroke.curve.points()]
        points += [point for polygon in self.polygons for point in polygon.points]
        for text in self.texts:
            width = text_width(text.text, text.size) * (1.08 if text.bold else 1)
            half = complex(width, text.size * 1.1) / 2
            points += [text.centre - half, text.centre + half]
        first, last = Box.around(points, margin).corners()
        scene = Scene(last - first, None if self.axis is None else self.axis - first.imag)
        scene.paste(self, -first)
        return scene


def words(text: str, size: float, colour: str = INK, bold: bool = False) -> Scene:
    """Return a scene of one line of text."""
    return Scene(texts=[Text(0j, text, colour, size, bold)]).cropped(1)


def row(parts: Sequence[Scene], captions: Sequence[Scene], gap: float) -> Scene:
    """Put scenes side by side on one axis, with their captions on one line underneath."""
    axes = [part.size.imag / 2 if part.axis is None else part.axis for part in parts]
    above = max(axes)
    below = max(part.size.imag - axis for part, axis in zip(parts, axes, strict=True))
    line = above + below + _CAPTION_GAP
    scene, left = Scene(), 0.0
    for part, axis, caption in zip(parts, axes, captions, strict=True):
        width = max(part.size.real, caption.size.real)
        scene.paste(part, complex(left + (width - part.size.real) / 2, above - axis))
        scene.paste(caption, complex(left + (width - caption.size.real) / 2, line))
        left += width + gap
    scene.size = complex(left - gap, line + max(caption.size.imag for caption in captions))
    return scene


def column(parts: Sequence[Scene], gap: float) -> Scene:
    """Put scenes under each other, centred."""
    width = max(part.size.real for part in parts)
    scene, top = Scene(), 0.0
    for part in parts:
        scene.paste(part, complex((width - part.size.real) / 2, top))
        top += part.size.imag + gap
    scene.size = complex(width, top - gap)
    return scene


def text_width(text: str, size: float) -> float:
    """Estimate a width generously, since the font is up to whoever opens the picture."""
    return size * sum(_WIDTHS.get(letter) or _usual_width(letter) for letter in text)


def _usual_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.74 if letter.isupper() else 0.59
