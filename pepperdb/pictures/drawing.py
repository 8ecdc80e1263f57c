"""Pictures of complexes, resting sets and reactions."""

import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pepperdb.errors import InputError
from pepperdb.files import replacing
from pepperdb.pictures.geometry import Curve
from pepperdb.pictures.scene import GREY, INK, Polygon, Scene, Stroke, column, row, words
from pepperdb.pictures.strands import complex_scene, hues
from pepperdb.pictures.vector import to_svg
from pepperdb.records import Complex, Reaction, RestingSet

Subject = Complex | RestingSet | Reaction

MOST_MEMBERS = 12
_KINDS = ("svg", "png", "pdf")
_PAGE_WIDTH = 760
_MARGIN = 6


def svg(subject: Subject) -> str:
    """Return a picture of a complex, a resting set or a reaction, as an SVG element."""
    title = subject.kernel if isinstance(subject, Complex) else str(subject)
    return to_svg(_scene(subject), title)


def draw(subject: Subject, path: str | PathLike[str]) -> None:
    """Write a picture of a complex, a resting set or a reaction: SVG, PNG or PDF by extension."""
    path = Path(path)
    kind = path.suffix[1:].lower()
    if kind not in _KINDS:
        raise InputError(f"Cannot tell the format of {path}: end its name in .svg, .png or .pdf.")
    with replacing(path) as temporary:
        if kind == "svg":
            temporary.write_text(svg(subject) + "\n", encoding="utf-8")
        else:
            from pepperdb.pictures.canvas import paint

            paint(_scene(subject), temporary, kind)


def _scene(subject: Subject) -> Scene:
    if isinstance(subject, Complex):
        scene = _captioned(subject)
    elif isinstance(subject, RestingSet):
        scene = _resting_set(subject)
    elif isinstance(subject, Reaction):
        scene = _reaction(subject)
    else:
        raise InputError(f"Only a complex, a resting set or a reaction is drawn, not {subject!r}.")
    return scene.cropped(_MARGIN)


def _body(complex_: Complex) -> Scene:
    if not complex_.lengths:
        raise InputError(f"Cannot draw {complex_.name}: the lengths of its domains are unknown.")
    return complex_scene(complex_.kernel, complex_.lengths, hues(complex_.lengths))


def _caption(name: str, note: str = "") -> Scene:
    parts = [words(name, 12, bold=True)] if name else []
    parts += [words(note, 11, GREY)] if note else []
    return column(parts, 1) if parts else Scene()


def _captioned(complex_: Complex) -> Scene:
    return _lined_up([(_body(complex_), _caption(complex_.name))], 0)


def _lined_up(items: Sequence[tuple[Scene, Scene]], gap: float) -> Scene:
    return row([body for body, _ in items], [caption for _, caption in items], gap)


def _resting_set(resting_set: RestingSet) -> Scene:
    members = sorted(resting_set.members, key=lambda member: -member.share)
    if len(members) == 1:
        return _captioned(members[0].complex)
    lines: list[list[tuple[Scene, Scene]]] = []
    width = math.inf
    for member in members[:MOST_MEMBERS]:
        body = _body(member.complex)
        width += body.size.real + 28
        if width > _PAGE_WIDTH:
            lines.append([])
            width = body.size.real
        lines[-1].append((body, _caption(member.name, _percent(member.share))))
    parts = [_lined_up(line, 28) for line in lines]
    if rest := members[MOST_MEMBERS:]:
        share = _percent(math.fsum(member.share for member in rest))
        parts.append(words(f"and {len(rest):,} more, with {share} between them", 11, GREY))
    return column(parts, 20)


def _reaction(reaction: Reaction) -> Scene:
    count = len(reaction.reactants)
    if len(reaction.complexes) != count + len(reaction.products):
        raise InputError(f"Cannot draw {reaction}: it does not come with its complexes.")
    items = []
    for place, complex_ in enumerate(reaction.complexes):
        if place:
            items.append((_arrow(reaction) if place == count else words("+", 18), Scene()))
        name = (reaction.reactants + reaction.products)[place]
        items.append((_body(complex_), _caption(name)))
    return _lined_up(items, 12)


def _arrow(reaction: Reaction) -> Scene:
    above = words(f"{reaction.rate:.3g} {reaction.unit}".replace("e+0", "e"), 11)
    below = words(reaction.type, 11, GREY)
    length = max(above.size.real, below.size.real) + 10
    arrow = Scene(
        strokes=[Stroke(Curve(0j, 1, length - 4), INK, 1.3)],
        polygons=[Polygon((length, length - 9 - 3.4j, length - 7, length - 9 + 3.4j), INK)],
    )
    return column([above, arrow.cropped(0), below], 1)


def _percent(share: float) -> str:
    return f"{share * 100:.3g}%"
