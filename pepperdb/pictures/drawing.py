"""Pictures of complexes, resting sets, reactions and pathways."""

import math
import reprlib
import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from pepperdb.chemistry.model import LEAK, rates_named
from pepperdb.chemistry.system import System
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.files import replacing
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.pictures.geometry import Curve
from pepperdb.pictures.scene import (
    GREY,
    INK,
    LEAK_COLOUR,
    Polygon,
    Scene,
    Stroke,
    column,
    row,
    words,
)
from pepperdb.pictures.strands import Easel
from pepperdb.pictures.vector import to_svg

Subject = Complex | RestingSet | Reaction | Sequence[Reaction]
Energies = Callable[[Complex], float | None]
# An item is a drawing and the caption under it.
_Item = tuple[Scene, Scene]

MOST_MEMBERS = 12
_KINDS = ("svg", "png", "pdf")
_PAGE_WIDTH = 1100
_MARGIN = 6
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def svg(subject: Subject, *, project: Network | None = None) -> str:
    """Return the picture that `draw` writes, as an SVG element."""
    scene = _scene(subject, free_energies(project))
    if isinstance(subject, Sequence):
        return to_svg(scene, "; ".join(map(str, subject)))
    return to_svg(scene, subject.kernel if isinstance(subject, Complex) else str(subject))


def notebook_svg(subject: Subject) -> str | None:
    """Return a picture, or else warn and return None, at which a notebook shows text."""
    try:
        return svg(subject)
    except InputError as error:
        warnings.warn(str(error), PepperdbWarning, stacklevel=2)
        return None


def draw(subject: Subject, path: str | PathLike[str], *, project: Network | None = None) -> None:
    """Write a picture of a complex, a resting set, a reaction, or a list of reactions in order.

    Parameters
    ----------
    subject : Complex, RestingSet, Reaction or list of Reaction
        What to draw. A leak, and a condensed reaction that needs one, has a dashed purple arrow.
    path : str or path
        The file, whose extension chooses SVG, PNG or PDF.
    project : Project, optional
        The project of the subject. If its rates are "thermo", each complex is given its free
        energy in kcal/mol.

    Raises
    ------
    InputError
        If the path cannot be written or names no format, or a complex has over 5,000 domains.
    OutputError
        If the writing fails. An earlier file of that name is then kept.

    Examples
    --------
    >>> steps = project.pathway("Catalyst + Substrate -> Intermediate + Signal")
    >>> pepperdb.draw(steps, "steps.svg", project=project)
    >>> with open("steps.svg", encoding="utf-8") as file:
    ...     "branch-3way" in file.read()
    True
    """
    kind = format_of(path)
    with replacing(path) as temporary:
        if kind == "svg":
            temporary.write_text(svg(subject, project=project) + "\n", encoding="utf-8")
        else:
            scene = _scene(subject, free_energies(project))
            from pepperdb.pictures.canvas import paint

            paint(scene, temporary, kind)


def format_of(path: str | PathLike[str]) -> str:
    """Return the format that a path's extension names."""
    kind = Path(path).suffix[1:].lower()
    if kind not in _KINDS:
        raise InputError(f"Cannot tell the format of {path}: end its name in .svg, .png or .pdf.")
    return kind


def free_energies(project: Network | None) -> Energies:
    """Return a function from a complex to its free energy in kcal/mol, if the model has one."""
    model = project.status().model if project else None
    if not (project and model and rates_named(model.rates).thermodynamic):
        return lambda _: None
    from pepperdb.chemistry.reactor import Reactor

    reactor = Reactor(model, System(project.system().domains))
    return lambda complex_: reactor.free_energy(complex_.kernel)


def _scene(subject: Subject, energies: Energies) -> Scene:
    if isinstance(subject, Complex):
        scene = _captioned(subject, energies)
    elif isinstance(subject, RestingSet):
        scene = _resting_set(subject, energies)
    elif isinstance(subject, Reaction):
        scene = _steps([subject], energies)
    elif isinstance(subject, Sequence) and {type(step) for step in subject} == {Reaction}:
        scene = _steps(subject, energies)
    else:
        raise InputError(
            "Only a complex, a resting set, a reaction or a list of reactions is drawn, "
            f"not {reprlib.repr(subject)}."
        )
    return scene.cropped(_MARGIN)


def _caption(name: str, energy: float | None, note: str = "") -> Scene:
    parts = [words(name, 12, bold=True)] if name else []
    parts += [words(note, 11, GREY)] if note else []
    if energy is not None:
        parts.append(words(f"ΔG = {energy:z.1f} kcal/mol".replace("-", "\N{MINUS SIGN}"), 11, GREY))
    return column(parts, 1) if parts else Scene()


def _captioned(complex_: Complex, energies: Energies) -> Scene:
    return row([Easel().scene(complex_)], [_caption(complex_.name, energies(complex_))], 0)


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


def _resting_set(resting_set: RestingSet, energies: Energies) -> Scene:
    members = sorted(resting_set.members, key=lambda member: -member.share)
    if len(members) == 1:
        return _captioned(members[0].complex, energies)
    shown = [
        [(Easel().scene(m.complex), _caption(m.name, energies(m.complex), _percent(m.share)))]
        for m in members[:MOST_MEMBERS]
    ]
    lines = _wrapped(shown, 28)
    if rest := members[MOST_MEMBERS:]:
        share = _percent(math.fsum(member.share for member in rest))
        lines.append(words(f"and {len(rest):,} more, with {share} between them", 11, GREY))
    return column(lines, 20)


def _steps(reactions: Sequence[Reaction], energies: Energies) -> Scene:
    """A step that uses just what the last one made goes on from there. Any other starts a line."""
    chains: list[list[list[_Item]]] = []
    easel, made = Easel(), None
    for reaction in reactions:
        count = len(reaction.reactants)
        if len(reaction.complexes) != count + len(reaction.products):
            raise InputError(f"Cannot draw {reaction}: it does not come with its complexes.")
        sources = reaction.complexes[:count]
        names = reaction.reactants + reaction.products
        items = [
            (easel.scene(complex_, sources), _caption(name, energies(complex_)))
            for name, complex_ in zip(names, reaction.complexes, strict=True)
        ]
        if reaction.reactants != made:
            chains.append([_side(items[:count])])
        made = reaction.products
        chains[-1].append([(_arrow(reaction), Scene()), *_side(items[count:])])
    return column([line for chain in chains for line in _wrapped(chain, 12)], 20)


def _side(items: Sequence[_Item]) -> list[_Item]:
    return [part for item in items for part in ((words("+", 18), Scene()), item)][1:]


def _arrow(reaction: Reaction) -> Scene:
    above = words(f"{_figures(reaction.rate)} {reaction.unit}", 11)
    label = reaction.type + (", needs a leak" if reaction.leak and reaction.type != LEAK else "")
    below = words(label, 11, LEAK_COLOUR if reaction.leak else GREY, bold=reaction.leak)
    length = max(above.size.real, below.size.real) + 10
    colour, shafts = INK, [Curve(0j, 1, length - 4)]
    if reaction.leak:
        colour, shafts = LEAK_COLOUR, [Curve(x, 1, 4) for x in range(0, int(length - 7), 8)]
    arrow = Scene(
        strokes=[Stroke(shaft, colour, 1.3) for shaft in shafts],
        polygons=[Polygon((length, length - 9 - 3.4j, length - 7, length - 9 + 3.4j), colour)],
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
