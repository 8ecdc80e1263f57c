"""Writes a scene as SVG, compactly, since a report holds thousands."""

import math
from html import escape

from pepperdb.pictures.geometry import Curve
from pepperdb.pictures.scene import BASELINE, FONTS, STROKE_WIDTH, Scene, Text


def to_svg(scene: Scene, title: str, *, backed: bool = True) -> str:
    """Return an SVG element that uses no ids and no style sheet, so that any page can hold it.

    A `backed` one is white behind in a browser, since a notebook's theme may be dark.
    """
    backing = ' style="background:#fff"' if backed else ""
    width, height = math.ceil(scene.size.real), math.ceil(scene.size.imag)
    paths: dict[tuple[str, float], str] = {}
    for curve, colour, thickness in scene.strokes:
        paths[colour, thickness] = paths.get((colour, thickness), "") + _path(curve)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img"{backing}><title>{_text(title)}</title>'
    ]
    for curve, colour, thickness, bars in scene.rungs:
        pitch = curve.length / bars
        inset = (pitch - 1) / 2 / curve.length
        parts.append(
            f'<path d="{_path(curve.part(inset, 1))}" stroke="{colour}" '
            f'stroke-width="{thickness:g}" stroke-dasharray="1 {pitch - 1:.2f}"/>'
        )
    parts.append(f'<g fill="none" stroke-width="{STROKE_WIDTH}" stroke-linecap="round">')
    for (colour, thickness), path in paths.items():
        unusual = "" if thickness == STROKE_WIDTH else f' stroke-width="{thickness:g}"'
        parts.append(f'<path d="{path}" stroke="{colour}"{unusual}/>')
    parts.append("</g>")
    for points, colour in scene.polygons:
        parts.append(f'<path d="M{" ".join(map(_point, points))}z" fill="{colour}"/>')
    size = scene.texts[0].size
    parts.append(
        f'<g font-family="{",".join(FONTS)},sans-serif" font-size="{size:g}" text-anchor="middle">'
    )
    parts += [_label(text, size) for text in scene.texts]
    return "".join(parts) + "</g></svg>"


def _label(text: Text, usual_size: float) -> str:
    style = "" if text.size == usual_size else f' font-size="{text.size:g}"'
    if text.bold:
        style += ' font-weight="bold"'
    x, y = _point(text.centre + 1j * BASELINE * text.size).split(" ")
    return f'<text x="{x}" y="{y}" fill="{text.colour}"{style}>{_text(text.text)}</text>'


def _text(text: str) -> str:
    # XML has no way to write most control characters.
    return escape("".join(letter if letter.isprintable() else "\ufffd" for letter in text))


def _path(curve: Curve) -> str:
    path = "M" + _point(curve.start)
    if not curve.turn:
        return f"{path} {_point(curve.at(1))}"
    # Rounding would move the centre of an arc near a half or a full circle, so go in short arcs.
    radius = f"{abs(curve.length / curve.turn):.1f}"
    for point in curve.points(math.radians(110))[1:]:
        path += f"A{radius} {radius} 0 0 {int(curve.turn > 0)} {_point(point)}"
    return path


def _point(point: complex) -> str:
    return " ".join(f"{value:.1f}".removesuffix(".0") for value in (point.real, point.imag))
