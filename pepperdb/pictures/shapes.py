"""The shape of one loop, in a frame of its own.

A loop is walked clockwise, 5' to 3'. The walk crosses the foot of each stem, which points left.
"""

import math
from cmath import rect
from collections.abc import Callable
from dataclasses import dataclass, field

from pepperdb.pictures.geometry import LEFT, Curve

HELIX_WIDTH = 10.0
_NICK_GAP = 7.0
_STEM_ROOM = 26.0
_LEANS = (48.0, 70.0, 90.0)
UPRIGHT = len(_LEANS) - 1


@dataclass
class Loop:
    """The positions of a loop's items, and how far its shape has been eased to avoid a clash.

    `arcs[n]` holds the unpaired domains after `stems[n]`. In a loop with a nick the last arc is
    left out: `tail3` leads from the last stem to the nick, and `tail5` from there to the first.
    `in_line` names two stems, by index, that must point opposite ways.
    """

    stems: list[int]
    arcs: list[list[int]]
    tail3: list[int] = field(default_factory=list)
    tail5: list[int] = field(default_factory=list)
    slack: float = 0.0
    lean: int = 0
    in_line: tuple[int, int] | None = None

    @property
    def nicked(self) -> bool:
        """Whether a strand ends in this loop."""
        return len(self.arcs) < len(self.stems)


class Shape:
    """Where a loop's stems stand, and where its unpaired domains run.

    A `joint` is backbone with no nucleotides in it, filed under the stem that it leads to.
    """

    def __init__(self, loop: Loop, sizes: list[float]) -> None:
        self.feet: dict[int, Curve] = {}
        self.domains: dict[int, Curve] = {}
        self.joints: dict[int, Curve] = {}
        self._loop = loop
        self._sizes = sizes
        spans = [self._span(arc) for arc in loop.arcs]
        if loop.in_line:
            self._lens(spans, loop.in_line)
        elif loop.nicked and all(spans[1:-1]):
            self._comb(spans)
        elif len(loop.stems) == 2:
            self._lens(spans, (0, 1))
        else:
            self._ring(spans)
        if loop.tail3 or loop.tail5:
            self._tails()

    def _span(self, arc: list[int]) -> float:
        return sum(self._sizes[at] for at in arc)

    def _foot(self, index: int, start: complex, heading: complex) -> complex:
        self.feet[self._loop.stems[index]] = Curve(start, heading, HELIX_WIDTH)
        return start + heading * HELIX_WIDTH

    def _arc(self, index: int, curve: Curve) -> None:
        loop = self._loop
        if index == len(loop.arcs):
            return
        if loop.arcs[index]:
            self._share(loop.arcs[index], curve)
        elif curve.length > 1e-9:
            self.joints[loop.stems[(index + 1) % len(loop.stems)]] = curve

    def _share(self, arc: list[int], curve: Curve) -> None:
        total = self._span(arc)
        done = 0.0
        for at in arc:
            self.domains[at] = curve.part(done / total, (done + self._sizes[at]) / total)
            done += self._sizes[at]

    def _comb(self, spans: list[float]) -> None:
        """Run the backbone straight, with the outer stems in line and the others off its side."""
        loop = self._loop
        point = self._foot(0, 0j, LEFT)
        for index, span in enumerate(spans):
            if len(spans) == 1:
                span = max(span, _NICK_GAP + (2.5 if loop.tail3 or loop.tail5 else 0))
            elif 0 < index < len(spans) - 1:
                span = max(span, _STEM_ROOM)
            self._arc(index, Curve(point, 1, span + loop.slack))
            last = index == len(spans) - 1
            point = self._foot(index + 1, point + span + loop.slack, -LEFT if last else 1)

    def _lens(self, spans: list[float], ends: tuple[int, int]) -> None:
        """Keep two stems in line. A side with other stems runs straight, and one without bulges."""
        loop, count = self._loop, len(self._loop.stems)
        if loop.nicked:
            spans = [*spans, _nick_room(loop)]
        sides = [list(range(*ends)), [at % count for at in range(ends[1], ends[0] + count)]]
        for index in sides[0][1:-1] + sides[1][1:-1]:
            spans[index] = max(spans[index], _STEM_ROOM)
        runs = [sum(spans[at] for at in side) + HELIX_WIDTH * (len(side) - 1) for side in sides]
        branched = [run for run, side in zip(runs, sides, strict=True) if len(side) > 1]
        gap = max(0.56 * min(runs), 0.13 * max(runs), 9.0, *branched)
        point = 0j
        for side, run, heading in zip(sides, runs, (1 + 0j, -1 + 0j), strict=True):
            point = self._foot(side[0], point, heading * LEFT)
            if len(side) == 1 and run > (gap if branched else 0):
                length = max(run, 0 if branched else 1.6 * gap) + loop.slack
                half = _half_turn(length / (gap + loop.slack))
                self._arc(side[0], Curve(point, heading * rect(1, -half), length, 2 * half))
                point += heading * (gap + loop.slack)
                continue
            for index in side:
                if index != side[0]:
                    point = self._foot(index, point, heading)
                length = spans[index] + (gap - run + loop.slack) / len(side)
                self._arc(index, Curve(point, heading, length))
                point += heading * length

    def _ring(self, spans: list[float]) -> None:
        """Put the stems and the arcs round one circle."""
        loop = self._loop
        if loop.nicked:
            spans = [*spans, max(sum(spans) / len(spans), _nick_room(loop))]
        if len(spans) == 1:
            spans = [max(spans[0] * 1.15, 1.6 * HELIX_WIDTH)]
        spans = [span + loop.slack for span in spans]
        fans = [[index] for index in range(len(spans))]
        radius = _radius([HELIX_WIDTH] * len(spans), sum(spans))
        if radius > 1.2 * HELIX_WIDTH and any(spans):
            # Neighbouring stems would leave a wide circle side by side, so fan them out.
            fans = _runs(spans)
        bends = [min(math.pi / 2, 2.6 / max(1, len(fan) - 1)) for fan in fans]
        chords = [
            HELIX_WIDTH * math.sin(len(fan) * bend / 2) / math.sin(bend / 2)
            for fan, bend in zip(fans, bends, strict=True)
        ]
        radius = _radius(chords, sum(spans))
        angles = [2 * math.asin(min(1.0, chord / 2 / radius)) for chord in chords]
        stretch = (math.tau - sum(angles)) * radius / sum(spans) if any(spans) else 0.0
        point, heading = 0j, 1 + 0j
        for fan, bend, angle in zip(fans, bends, angles, strict=True):
            for place, index in enumerate(fan):
                tilt = angle / 2 + (place - (len(fan) - 1) / 2) * bend
                point = self._foot(index, point, heading * rect(1, tilt))
            length = spans[fan[-1]] * stretch
            curve = Curve(point, heading * rect(1, angle), length, length / radius)
            self._arc(fan[-1], curve)
            point, heading = curve.at(1), curve.heading_at(1)

    def _tails(self) -> None:
        loop = self._loop
        first, last = self.feet[loop.stems[0]], self.feet[loop.stems[-1]]
        span3, span5 = self._span(loop.tail3), self._span(loop.tail5)
        # Each angle is measured from the tail's own stem, towards the nick.
        if len(loop.stems) == 1:
            angle3, angle5 = _fork(span3, span5)
        else:
            between = first.heading / last.heading
            wedge = math.degrees(math.atan2(between.imag, between.real)) % 360
            lean = _LEANS[loop.lean]
            shadow = (span3 + span5) * math.cos(math.radians(lean))
            if abs(wedge - 180) > 1e-6:
                angle3 = angle5 = wedge * (0.42 if span3 and span5 else 0.5)
            elif span3 and span5 and shadow + 12 > abs(first.start - last.at(1)):
                angle3 = angle5 = 90 - (90 - lean) * 0.55
            else:
                angle3 = angle5 = 180 - lean
        away3 = last.heading * LEFT * rect(1, math.radians(angle3))
        away5 = first.heading * LEFT * rect(1, -math.radians(angle5))
        self._share(loop.tail3, Curve(last.at(1), away3, span3))
        self._share(loop.tail5, Curve(first.start + away5 * span5, -away5, span5))


def _nick_room(loop: Loop) -> float:
    return _NICK_GAP + 9 * (bool(loop.tail3) + bool(loop.tail5))


def _fork(span3: float, span5: float) -> tuple[float, float]:
    """At the end of a helix the shorter tail, which is the toehold, stays in line."""
    if not (span3 and span5):
        return 180.0, 180.0
    if span3 == span5:
        return 152.0, 152.0
    return (180.0, 138.0) if span3 < span5 else (138.0, 180.0)


def _runs(spans: list[float]) -> list[list[int]]:
    """Group the stems that have nothing between them, round the circle."""
    count = len(spans)
    first = next(index for index in range(count) if spans[index - 1])
    runs: list[list[int]] = []
    for index in (step % count for step in range(first, first + count)):
        if spans[index - 1]:
            runs.append([])
        runs[-1].append(index)
    return runs


def _radius(chords: list[float], arcs: float) -> float:
    """Return the radius of the circle that the chords and arcs fill, or else the least one."""

    def overfull(radius: float) -> bool:
        return sum(2 * math.asin(c / 2 / radius) for c in chords) + arcs / radius > math.tau

    return _bisect(overfull, max(chords) / 2, sum(chords) + arcs)


def _half_turn(ratio: float) -> float:
    """Return half the turn of an arc that is `ratio` times as long as its chord."""
    return _bisect(lambda half: half < ratio * math.sin(half), 0.0, math.pi)


def _bisect(too_low: Callable[[float], bool], low: float, high: float) -> float:
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (middle, high) if too_low(middle) else (low, middle)
    return high
