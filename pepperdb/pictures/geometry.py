"""Plane geometry on complex numbers. As on a screen, y points down: a right turn is positive."""

import math
from cmath import rect
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

_T = TypeVar("_T")
_CELL = 48.0
_FACET = math.radians(12)
# These stand for what a caller does with each item that it adds to a grid, or gets from one.
_STEPS_TO_ADD, _STEPS_TO_COMPARE = 80, 12

LEFT = -1j


class Curve(NamedTuple):
    """A straight line, or an arc of a circle that turns through `turn` radians."""

    start: complex
    heading: complex
    length: float
    turn: float = 0.0

    def at(self, fraction: float) -> complex:
        """Return the point this far along."""
        if not self.turn:
            return self.start + self.heading * (self.length * fraction)
        radius = self.length / self.turn
        return self.start + self.heading * radius * LEFT * (rect(1, self.turn * fraction) - 1)

    def heading_at(self, fraction: float) -> complex:
        """Return the unit tangent this far along."""
        return self.heading * rect(1, self.turn * fraction)

    def part(self, first: float, last: float) -> "Curve":
        """Return the stretch between two fractions."""
        share = last - first
        return Curve(self.at(first), self.heading_at(first), self.length * share, self.turn * share)

    def moved(self, spin: complex, shift: complex) -> "Curve":
        """Rotate about the origin by the unit number `spin`, and then shift."""
        return Curve(self.start * spin + shift, self.heading * spin, self.length, self.turn)

    def points(self, facet: float = _FACET) -> list[complex]:
        """Return a polyline that turns by at most `facet` radians at a time."""
        steps = int(abs(self.turn) / facet) + 1
        return [self.at(step / steps) for step in range(steps + 1)]


class Box(NamedTuple):
    """An upright rectangle."""

    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(points: Iterable[complex], margin: float = 0.0) -> "Box":
        """Return the least box that keeps `margin` away from every point."""
        xs, ys = zip(*[(point.real, point.imag) for point in points], strict=True)
        return Box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    def corners(self) -> tuple[complex, complex]:
        """Return the top left and the bottom right."""
        return complex(self.left, self.top), complex(self.right, self.bottom)

    def cut_by(self, start: complex, end: complex) -> bool:
        """Tell whether a segment whose own box overlaps this one passes through it."""
        along = end - start
        first, last = self.corners()
        reach = abs(along.real) * (last - first).imag + abs(along.imag) * (last - first).real
        return 2 * abs(_cross(along, (first + last) / 2 - start)) <= reach


class OutOfEffortError(Exception):
    """A layout has used up the work that it was allowed."""


class Effort:
    """Counts work in steps of a few tenths of a microsecond.

    A clock would make a picture depend on the machine, and a count does not.
    """

    def __init__(self, allowed: float = math.inf) -> None:
        self.allowed = allowed
        self.spent = 0

    def spend(self, steps: int) -> None:
        """Count some work, and raise `OutOfEffortError` if it is too much."""
        self.spent += steps
        if self.spent > self.allowed:
            raise OutOfEffortError


class Grid(Generic[_T]):
    """Finds the items whose boxes overlap a given box, without looking at all of them."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self._cells: dict[tuple[int, int], list[tuple[Box, _T]]] = {}

    def add(self, box: Box, item: _T) -> None:
        """File an item under its box."""
        cells = _cells(box)
        self.effort.spend(_STEPS_TO_ADD + 2 * len(cells))
        for cell in cells:
            self._cells.setdefault(cell, []).append((box, item))

    def overlapping(self, box: Box) -> Iterator[_T]:
        """List the items that overlap `box`, some of them more than once."""
        left, top, right, bottom = box
        for cell in _cells(box):
            items = self._cells.get(cell, ())
            self.effort.spend(2 + len(items) // 2)
            for other, item in items:
                if other[0] < right and left < other[2] and other[1] < bottom and top < other[3]:
                    self.effort.spent += _STEPS_TO_COMPARE
                    yield item


def separation(a: complex, b: complex, c: complex, d: complex) -> float:
    """Return the least distance between the segments ab and cd."""
    if (
        _cross(b - a, c - a) * _cross(b - a, d - a) < -1e-6
        and _cross(d - c, a - c) * _cross(d - c, b - c) < -1e-6
    ):
        return 0.0
    return min(distance(a, c, d), distance(b, c, d), distance(c, a, b), distance(d, a, b))


def distance(point: complex, start: complex, end: complex) -> float:
    """Return the least distance from a point to a segment."""
    along = end - start
    return abs(start + along * min(1.0, max(0.0, ((point - start) / along).real)) - point)


def _cells(box: Box) -> list[tuple[int, int]]:
    rows = range(int(box.top // _CELL), int(box.bottom // _CELL) + 1)
    return [
        (x, y) for x in range(int(box.left // _CELL), int(box.right // _CELL) + 1) for y in rows
    ]


def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real
