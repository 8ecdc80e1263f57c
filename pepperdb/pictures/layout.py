"""Where each domain and label of a complex goes, so that nothing crosses or overlaps."""

import warnings
from cmath import phase, rect
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.structure import NICK, UNPAIRED, Alphabet, Structure
from pepperdb.errors import PepperdbWarning
from pepperdb.pictures.geometry import (
    LEFT,
    Box,
    Curve,
    Effort,
    Grid,
    OutOfEffortError,
    distance,
    separation,
)
from pepperdb.pictures.scene import text_width
from pepperdb.pictures.skeleton import Skeleton

LABEL_SIZE = 11.0
_CLEARANCE = 6.0
# Parts of a strand that are closer than this along it meet at a corner, and do not clash.
_CORNER = 14.0
_ROUNDS = 60
# The work that one layout may take, in the steps that `Effort` counts.
_EFFORT, _EFFORT_PER_DOMAIN, _EFFORT_TO_TIGHTEN = 6_000_000, 2000, 1_500_000
_EFFORT_PER_PLACE = 80


@dataclass(frozen=True)
class Layout:
    """The curves and label centres of a complex, by position. See `Shape` for `joints`."""

    names: list[str]
    pairs: list[int]
    domains: dict[int, Curve]
    joints: dict[int, Curve]
    labels: dict[int, complex]
    effort: Effort

    def facing(self, others: Iterable["Layout"]) -> "Layout":
        """Return this layout, half turned if its helices then point as they do in the others."""
        theirs = {place: way for other in others for place, way in other._helices()}
        agreement = sum(
            (way * theirs.get(place, 0j).conjugate()).real for place, way in self._helices()
        )
        return self if agreement > -1e-6 else self.turned(-1)

    def turned(self, spin: complex) -> "Layout":
        """Rotate about the origin. Labels stay clear only under a half turn."""
        return Layout(
            self.names,
            self.pairs,
            {at: self.domains[at].moved(spin, 0) for at in sorted(self.domains)},
            {at: curve.moved(spin, 0) for at, curve in self.joints.items()},
            {at: centre * spin for at, centre in self.labels.items()},
            self.effort,
        )

    def _helices(self) -> Iterator[tuple[tuple[str, int], complex]]:
        """List the direction of each paired domain, under a key that a move does not change."""
        for _, run in groupby(range(len(self.names)), self.domains.__contains__):
            positions = list(run)
            strand = " ".join(self.names[at] for at in positions)
            for place, at in enumerate(positions):
                if at in self.domains and self.pairs[at] != UNPAIRED:
                    yield (strand, place), self.domains[at].at(1) - self.domains[at].start


class _Segment(NamedTuple):
    at: int
    start: complex
    end: complex
    travelled: float


def lay_out(kernel: str, lengths: Mapping[str, int]) -> Layout:
    """Lay out a well-formed, connected kernel string, with work in proportion to its size."""
    used = {name: lengths[name] for name in domains_of(kernel)}
    alphabet = Alphabet(used)
    structure = alphabet.parse(kernel)
    names = [alphabet.names[code] for code in structure.codes]
    size = _sizes(used)
    skeleton = Skeleton(structure, [size.get(name.rstrip("*"), 0.0) for name in names])
    effort = Effort(_EFFORT + _EFFORT_PER_DOMAIN * len(names))
    best: Layout | None = None

    def unfolded() -> Layout:
        domains, joints = skeleton.unfold()
        layout = Layout(names, structure.pairs, domains, joints, {}, effort)
        return layout.turned(_levelling(structure, domains))

    def clashes() -> list[tuple[int, int]]:
        """List the positions that clash in the skeleton's present shape, and keep a clear one."""
        nonlocal best
        layout = unfolded()
        strands, found = _trace(layout)
        found = found or _label(layout, strands)
        best = best if found else layout
        return found

    with suppress(OutOfEffortError):
        for _ in range(_ROUNDS + 1):
            if not (found := clashes()):
                # Tightening only makes a clear drawing prettier, so it gets less of the effort.
                effort.allowed = min(effort.allowed, effort.spent + _EFFORT_TO_TIGHTEN)
                skeleton.tighten(lambda: not clashes())
                break
            skeleton.ease(found)
    if best:
        return best
    warnings.warn(
        f"Parts of the drawing of a complex of {structure.codes.count(NICK)} strands overlap: "
        "it is too crowded to unfold.",
        PepperdbWarning,
        stacklevel=2,
    )
    crowded = unfolded()
    for at, curve in crowded.domains.items():
        crowded.labels[at] = next(_places(curve, _half_label(names[at]), False))[0]
    return crowded


def _sizes(lengths: dict[str, int]) -> dict[str, float]:
    """Give each domain a length on the page: to scale up to 40 nt, and with room for its name."""
    scaled = {name: 7 + 3.1 * min(nt, (40 * nt) ** 0.5, 160) for name, nt in lengths.items()}
    needed = {name: text_width(name + "*", LABEL_SIZE) + 5 for name in lengths}
    zoom = min(1.5, max(1.0, *(needed[name] / scaled[name] for name in lengths)))
    return {name: max(scaled[name] * zoom, needed[name]) for name in lengths}


def _levelling(structure: Structure, domains: dict[int, Curve]) -> complex:
    """Return the rotation that levels the most helix, with the starred domains underneath."""
    paired = [at for at in domains if structure.pairs[at] != UNPAIRED]
    if not paired:
        return 1
    axes: Counter[float] = Counter()
    for at in paired:
        axes[round(phase(domains[at].heading ** 2 * rect(1, 1e-7)), 4)] += round(domains[at].length)
    axis = axes.most_common(1)[0][0]
    # Take the exact heading of a helix on that axis, so that it comes out truly level.
    headings = (domains[at].heading for at in paired)
    spin = 1 / min(headings, key=lambda heading: round(abs(heading**2 - rect(1, axis)), 3))
    left, top, right, bottom = Box.around(domains[at].start * spin for at in paired)
    upright = any(abs((domains[at].heading * spin).real) < 1e-7 for at in paired)
    if upright and bottom - top > 1.3 * (right - left):
        spin *= LEFT  # A comb lies along its spine, even if its teeth hold more.
    rightwards = sum(
        (curve.heading * spin).real * curve.length * (-1 if structure.codes[at] & 1 else 1)
        for at, curve in domains.items()
        if not curve.turn
    )
    return spin if rightwards > -1e-6 else -spin


def _trace(layout: Layout) -> tuple[Grid[_Segment], list[tuple[int, int]]]:
    """Index the strands, and find the positions that come too close to each other."""
    strands: Grid[_Segment] = Grid(layout.effort)
    clashes = []
    travelled = 0.0
    for at, domain in layout.domains.items():
        if at - 1 not in layout.domains:
            travelled += 2 * _CORNER
        points = layout.joints[at].points()[:-1] if at in layout.joints else []
        for start, end in pairwise(points + domain.points()):
            box = Box.around((start, end), _CLEARANCE / 2)
            for other in strands.overlapping(box):
                if (
                    travelled - other.travelled > _CORNER
                    and separation(start, end, other.start, other.end) < _CLEARANCE
                ):
                    clashes.append((at, other.at))
            travelled += abs(end - start)
            strands.add(box, _Segment(at, start, end, travelled))
    return strands, clashes


def _label(layout: Layout, strands: Grid[_Segment]) -> list[tuple[int, int]]:
    """Put each label in its best free place. Return those with none, and what is in their way."""
    taken: Grid[int] = Grid(layout.effort)
    for at, curve in layout.domains.items():
        if at + 1 not in layout.domains:
            tip, heading = curve.at(1), curve.heading_at(1)
            taken.add(Box.around((tip, tip + heading * (3.8 * LEFT - 7))), at)

    def obstacle(centre: complex, half: complex) -> int | None:
        box = Box.around((centre - half, centre + half), 2.2)
        for segment in strands.overlapping(box):
            if box.cut_by(segment.start, segment.end):
                return segment.at
        return next(taken.overlapping(Box.around((centre - half, centre + half), 0.6)), None)

    def plain(centre: complex, half: complex, gap: float, at: int) -> bool:
        """Tell whether a label is nearest to its own domain, and apart from other labels."""
        near = strands.overlapping(Box.around((centre,), gap))
        crowd = taken.overlapping(Box.around((centre - half, centre + half), 1.6))
        return next(crowd, None) is None and all(
            other.at == at or distance(centre, other.start, other.end) > gap - 0.5 for other in near
        )

    clashes = []
    # Paired and short domains have the fewest places to choose from, so they choose first.
    order = sorted(
        layout.domains, key=lambda at: (layout.pairs[at] == UNPAIRED, layout.domains[at].length)
    )
    for at in order:
        half = _half_label(layout.names[at])
        obstacles, free = [], []
        for centre, gap in _places(layout.domains[at], half, layout.pairs[at] == UNPAIRED):
            layout.effort.spend(_EFFORT_PER_PLACE)
            if (found := obstacle(centre, half)) is not None:
                obstacles.append(found)
            elif plain(centre, half, gap, at):
                free = [centre]
                break
            else:
                free.append(centre)
        if free:
            layout.labels[at] = free[0]
            taken.add(Box.around((free[0] - half, free[0] + half), 0.6), at)
        else:
            clashes.append((at, next((other for other in obstacles if other != at), at)))
    return clashes


def _half_label(name: str) -> complex:
    return complex(text_width(name, LABEL_SIZE), LABEL_SIZE * 0.9) / 2


def _places(curve: Curve, half: complex, either_side: bool) -> Iterator[tuple[complex, float]]:
    """List the centres that a label could have, best first, and how far each is from the curve."""
    for fractions in ((0.5, 0.42, 0.58), (0.32, 0.68), (0.2, 0.8)):
        for side in (LEFT, -LEFT) if either_side else (LEFT,):
            for gap in (4.5, 3.0, 7.0):
                for fraction in fractions:
                    normal = curve.heading_at(fraction) * side
                    reach = abs(normal.real) * half.real + abs(normal.imag) * half.imag
                    yield curve.at(fraction) + normal * (reach + gap), reach + gap
