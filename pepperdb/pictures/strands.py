"""The marks that show one complex: coloured strands, base pairs, arrowheads and labels."""

from collections.abc import Iterable, Mapping
from statistics import fmean

from pepperdb.errors import InputError
from pepperdb.network.records import Complex
from pepperdb.pictures.geometry import LEFT, Curve
from pepperdb.pictures.layout import LABEL_SIZE, Layout, lay_out
from pepperdb.pictures.scene import INK, STROKE_WIDTH, Polygon, Rungs, Scene, Stroke, Text
from pepperdb.pictures.shapes import HELIX_WIDTH

# Both palettes are made for colour-blind readers: Okabe and Ito's without its yellow, and for more
# domains Paul Tol's "muted" without its sand. The yellows are too pale for a thin line.
_FEW = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MANY = (
    *("#cc6677", "#332288", "#999933", "#117733", "#aa4499"),
    *("#44aa99", "#882255", "#88ccee", "#444444"),
)
MOST_DOMAINS = 5000
_JOINT = "#a9b0b8"
_SHORT_JOINT = 16.0
_RUNG_PITCH = 4.2
_BARB = 7.5


class Easel:
    """Draws the complexes of one figure or page, each always the same way round.

    `effort` sums the work of their layouts.
    """

    def __init__(self) -> None:
        self.effort = 0
        self._layouts: dict[Complex, Layout] = {}

    def scene(self, complex_: Complex, sources: Iterable[Complex] = ()) -> Scene:
        """Draw a complex. A transient one faces as its `sources` did, so a move is easy to see."""
        if not complex_.lengths:
            raise InputError(
                f"Cannot draw {complex_.name}: the lengths of its domains are unknown."
            )
        if (count := domain_count(complex_)) > MOST_DOMAINS:
            raise InputError(
                f"Cannot draw {complex_.name or 'this complex'}: it has {count:,} domains, and the "
                f"limit of a drawing is {MOST_DOMAINS:,}. Draw a part of its kernel string."
            )
        if complex_ not in self._layouts:
            drawn = [self._layouts[one] for one in sources if one in self._layouts]
            layout = lay_out(complex_.kernel, complex_.lengths)
            self.effort += layout.effort.spent
            self._layouts[complex_] = layout if complex_.resting else layout.facing(drawn)
        return _marks(self._layouts[complex_], hues(complex_.lengths))


def domain_count(complex_: Complex) -> int:
    """Return how many domains the strands of a complex have in all."""
    return len(complex_.kernel.split()) - complex_.size + 1


def hues(lengths: Mapping[str, int]) -> dict[str, str]:
    """Give each domain of a project a colour, which it keeps in every picture."""
    palette = _FEW if len(lengths) <= len(_FEW) else _MANY
    return {name: palette[place % len(palette)] for place, name in enumerate(sorted(lengths))}


def _marks(layout: Layout, hue: Mapping[str, str]) -> Scene:
    colours = {at: hue[layout.names[at].rstrip("*")] for at in layout.domains}
    level = [c for c in layout.domains.values() if not c.turn and abs(c.heading.imag) < 1e-6]
    scene = Scene(axis=fmean([c.start.imag for c in level], [c.length for c in level]))
    for at, curve in layout.domains.items():
        colour = colours[at]
        if layout.pairs[at] > at:
            axis = curve.moved(1, -curve.heading * LEFT * HELIX_WIDTH / 2)
            bars = round(curve.length / _RUNG_PITCH)
            scene.rungs.append(Rungs(axis, _blend(colour, 255, 0.5), HELIX_WIDTH, bars))
        if at in layout.joints:
            scene.strokes += _joint(layout.joints[at], colours[at - 1], colour)
        elif colours.get(at - 1) == colour:
            across = curve.heading * LEFT
            scene.strokes.append(Stroke(Curve(curve.start - across * 2.5, across, 5), INK, 1))
        if at + 1 not in layout.domains:
            scene.polygons.append(_arrowhead(curve, colour))
            curve = curve.part(0, 1 - _BARB / 2 / curve.length)
        scene.strokes.append(Stroke(curve, colour))
        ink = _blend(colour, 0, 0.3)
        scene.texts.append(Text(layout.labels[at], layout.names[at], ink, LABEL_SIZE))
    return scene.cropped(3)


def _joint(curve: Curve, before: str, after: str) -> list[Stroke]:
    """A long joint is thin and grey, so that nobody takes it for unpaired bases."""
    if curve.length > _SHORT_JOINT:
        return [Stroke(curve, _JOINT, 1.2)]
    return [Stroke(curve.part(0, 0.5), before), Stroke(curve.part(0.5, 1), after)]


def _arrowhead(curve: Curve, colour: str) -> Polygon:
    """Return half an arrowhead, on the side away from the partner, as is the custom."""
    tip, heading = curve.at(1), curve.heading_at(1)
    inner = -LEFT * STROKE_WIDTH / 2
    corners = (inner + 1, 4.2 * LEFT - _BARB, inner - _BARB)
    return Polygon(tuple(tip + heading * corner for corner in corners), colour)


def _blend(colour: str, grey: int, share: float) -> str:
    channels = (round(value + (grey - value) * share) for value in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex()
