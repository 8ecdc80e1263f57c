"""Pictures of complexes, resting sets, reactions and pathways."""

import math
import reprlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from pepperdb.errors import InputError
from pepperdb.files import replacing
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.pictures.geometry import Curve
from pepperdb.pictures.scene import GREY, INK, Polygon, Scene, Stroke, column, row, words
from pepperdb.pictures.strands import Easel
from pepperdb.pictures.vector import to_svg

Subject = Complex | RestingSet | Reaction | Sequence[Reaction]
# A drawing, and the caption under it.
_Item = tuple[Scene, Scene]

MOST_MEMBERS = 12
_KINDS = ("svg", "png", "pdf")
_PAGE_WIDTH = 1100
_MARGIN = 6
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def svg(subject: Subject) -> str:
    """Return the picture that `draw` writes, as an SVG element."""
    scene = _scene(subject)
    if isinstance(subject, Sequence):
        return to_svg(scene, "; ".join(map(str, subject)))
    return to_svg(scene, subject.kernel if isinstance(subject, Complex) else str(subject))


def draw(subject: Subject, path: str | PathLike[str]) -> None:
    """Write a picture of a complex, a resting set, a reaction, or a list of reactions in order.

    The path's extension chooses SVG, PNG or PDF.
    """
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
        scene = _steps([subject])
    elif isinstance(subject, Sequence) and {type(step) for step in subject} == {Reaction}:
        scene = _steps(subject)
    else:
        raise InputError(
            "Only a complex, a resting set, a reaction or a list of reactions is drawn, "
            f"not {reprlib.repr(subject)}."
        )
    return scene.cropped(_MARGIN)


def _caption(name: str, note: str = "") -> Scene:
    parts = [words(name, 12, bold=True)] if name else []
    parts += [words(note, 11, GREY)] if note else []
    return column(parts, 1) if parts else Scene()


def _captioned(complex_: Complex) -> Scene:
    return row([Easel().scene(complex_)], [_caption(complex_.name)], 0)


def _wrapped(phrases: Sequence[list[_Item]], gap: float) -> list[Scene]:
    """Fill lines of the page's width, and break them only between phrases."""
    lines: list[list[_Item]] = []
    used = math.inf
    for phrase in phrases:
        width = sum(max(body.size.real, caption.size.real) + gap for body, caption in phrase)
        if used + width > _PAGE_WIDTH:
            lines.append([])
            used = 0
        lines[-1] += phrase
        used += width
    return [row([body for body, _ in line], [text for _, text in line], gap) for line in lines]


def _resting_set(resting_set: RestingSet) -> Scene:
    members = sorted(resting_set.members, key=lambda member: -member.share)
    if len(members) == 1:
        return _captioned(members[0].complex)
    shown = [
        [(Easel().scene(member.complex), _caption(member.name, _percent(member.share)))]
        for member in members[:MOST_MEMBERS]
    ]
    lines = _wrapped(shown, 28)
    if rest := members[MOST_MEMBERS:]:
        share = _percent(math.fsum(member.share for member in rest))
        lines.append(words(f"and {len(rest):,} more, with {share} between them", 11, GREY))
    return column(lines, 20)


def _steps(reactions: Sequence[Reaction]) -> Scene:
    """A step that uses just what the last one made goes on from there. Any other starts a line."""
    chains: list[list[list[_Item]]] = []
    easel, made = Easel(), None
    for reaction in reactions:
        count = len(reaction.reactants)
        if len(reaction.complexes) != count + len(reaction.products):
            raise InputError(f"Cannot draw {reaction}: it does not come with its complexes.")
        sources = reaction.complexes[:count]
        bodies = [easel.scene(complex_, sources) for complex_ in reaction.complexes]
        if reaction.reactants != made:
            chains.append([_side(reaction.reactants, bodies[:count])])
        made = reaction.products
        chains[-1].append([(_arrow(reaction), Scene()), *_side(made, bodies[count:])])
    return column([line for chain in chains for line in _wrapped(chain, 12)], 20)


def _side(names: Sequence[str], bodies: Sequence[Scene]) -> list[_Item]:
    items = []
    for name, body in zip(names, bodies, strict=True):
        items += [(words("+", 18), Scene()), (body, _caption(name))]
    return items[1:]


def _arrow(reaction: Reaction) -> Scene:
    above = words(f"{_figures(reaction.rate)} {reaction.unit}", 11)
    below = words(reaction.type, 11, GREY)
    length = max(above.size.real, below.size.real) + 10
    arrow = Scene(
        strokes=[Stroke(Curve(0j, 1, length - 4), INK, 1.3)],
        polygons=[Polygon((length, length - 9 - 3.4j, length - 7, length - 9 + 3.4j), INK)],
    )
    return column([above, arrow.cropped(0), below], 1)


def _percent(share: float) -> str:
    return f"{_figures(share * 100)}%"


def _figures(value: float) -> str:
    """Write three figures, as the report's script does."""
    mantissa, _, exponent = f"{value:.2e}".partition("e")
    if not exponent or -3 <= int(exponent) <= 3:
        return f"{float(f'{value:.3g}'):g}"
    return f"{float(mantissa):g} × 10{str(int(exponent)).translate(_RAISED)}"
