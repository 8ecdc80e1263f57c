"""The two sets of rate formulas, in /s and /M/s. `length` is the nucleotides that a step covers."""

import math
from typing import Final

from pepperdb.chemistry.loops import Arc

_RT: Final = 0.001987 * 298.15
# Very long helices would underflow to 0, and a reaction that exists must have some rate.
_SLOWEST: Final = 1e-300


class Rates:
    """What a set of formulas provides."""

    def bind21(self, length: int) -> float:
        raise NotImplementedError

    def bind11(self, length: int, inner: Arc, outer: Arc) -> float:
        raise NotImplementedError

    def opening(self, length: int) -> float:
        raise NotImplementedError

    def branch_3way(self, length: int, near: Arc, far: Arc, blunt: bool) -> float:
        raise NotImplementedError

    def branch_4way(self, length: int, one: Arc, other: Arc) -> float:
        raise NotImplementedError

    def tether(self, arc: Arc) -> float:
        """Return the rate at which the ends of a closed arc meet."""
        raise NotImplementedError

    def link(self, one: Arc, other: Arc) -> float:
        """Return the rate for the shorter of the closed arcs. A loop has at most one nick."""
        if one.closed and other.closed:
            return max(self.tether(one), self.tether(other))
        return self.tether(one if one.closed else other)


class Grun2015(Rates):
    """The paper's formulas."""

    def tether(self, arc: Arc) -> float:
        return 2.54e8 * math.pow(float(arc.bases + 5 * arc.stems + 5), -3.0)

    def bind21(self, length: int) -> float:
        return 1e6

    def bind11(self, length: int, inner: Arc, outer: Arc) -> float:
        return 1e8 / length if inner.tight() or outer.tight() else self.link(inner, outer)

    def opening(self, length: int) -> float:
        return max(math.pow(10.0, 6 - 1.24 * length), _SLOWEST)

    def branch_3way(self, length: int, near: Arc, far: Arc, blunt: bool) -> float:
        # The paper leaves its remote-toehold constant open. At this value remote meets direct.
        penalty = 1.0 if near.tight() else 2.54e5 / self.tether(near)
        return 1 / (2.8e-3 * penalty + 1e-4 * length * length)

    def branch_4way(self, length: int, one: Arc, other: Arc) -> float:
        return 1.0 / (77 + length * length)


class Badelt2020(Rates):
    """The formulas of Badelt et al. (2020)."""

    def __init__(self, dg_bp: float) -> None:
        self.dg_bp = dg_bp

    def tether(self, arc: Arc) -> float:
        return min(33000.0, 1e6 * math.pow(1 + arc.bases + arc.stems * (1 + 2 / 0.43), -2.5))

    def bind21(self, length: int) -> float:
        return 3e5 * length

    def bind11(self, length: int, inner: Arc, outer: Arc) -> float:
        if inner.tight() and outer.tight():
            return 1e4
        return 1e6 / length if inner.tight() or outer.tight() else self.link(inner, outer)

    def opening(self, length: int) -> float:
        return max(3e5 * length * math.exp((length * self.dg_bp + 1.9) / _RT), _SLOWEST)

    def branch_3way(self, length: int, near: Arc, far: Arc, blunt: bool) -> float:
        factor = 1.0 if near.tight() else self.link(near, far) / 1e6
        return factor / ((3e-3 if blunt else 1e-4) * length)

    def branch_4way(self, length: int, one: Arc, other: Arc) -> float:
        direct = (one.tight() or not one.closed) and (other.tight() or not other.closed)
        factor = 1.0 if direct else self.link(one, other) / 1e6
        return factor / ((3 if one.closed and other.closed else 107) * length)
