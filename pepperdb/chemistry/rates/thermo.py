"""Rates from free energies, which follow sequence, temperature and salt.

A step and its reverse pass over the same barrier, so their ratio is the Boltzmann factor of the
energy between them. docs/rates.md gives the formulas, and the data to which each constant was set.
"""

import math
from typing import ClassVar, Final

from pepperdb.chemistry.energy import Energy, facing
from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.neighbours import ROOM_KELVIN, Neighbours, R
from pepperdb.chemistry.pricing import SLOWEST, Rates, Setting
from pepperdb.chemistry.sites import Binding, FourWay, Opening, Site, ThreeWay

_BINDING: Final = 1.445e8
_SALT_EXPONENT: Final = 0.75
_FOLDING_EXPONENT: Final = 6.6
_THREE_WAY_STEP: Final = 955.0
_FOUR_WAY_STEP: Final = 0.676
_MIGRATION_KCAL: Final = 20.5
# A very long helix far above its melting point would overflow. This keeps rates near 1e100.
_LARGEST_EXPONENT: Final = 210.0


class Thermo(Rates):
    """Lists of integers here are the items of loops, as `Loops.spelled` gives them."""

    thermodynamic: ClassVar[bool] = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        options = setting.options
        table = Neighbours(options["temperature"], options["sodium"], options["magnesium"])
        self._energy = Energy(table, setting.alphabet, setting.sequences, setting.pace)
        self._table = table
        self._binding = _BINDING * math.pow(table.ionic_strength, _SALT_EXPONENT)
        self._warming = math.exp(_MIGRATION_KCAL * (1 / ROOM_KELVIN - 1 / table.kelvin) / R)

    def bind21(self, site: Site) -> float:
        return self._rate(self._unhindered(site), max(0.0, self._table.initiation))

    def bind11(self, site: Binding) -> float:
        barrier = self._closing(site.domains(), site.inner.items(), site.outer.items())
        return self._rate(self._unhindered(site), barrier)

    def opening(self, site: Opening) -> float:
        domains, inner, outer = site.domains(), site.inner().items(), site.outer().items()
        barrier = self._closing(domains, inner, outer) + self._parting(domains, inner, outer)
        return self._rate(self._unhindered(site), barrier)

    def branch_3way(self, site: ThreeWay) -> float:
        return self._migration(_THREE_WAY_STEP, site, self._half_way(site))

    def branch_4way(self, site: FourWay) -> float:
        stem = [-site.codes[site.first]]
        there, back = site.there.items() + stem, site.back.items() + stem
        loop = self._energy.loop
        barrier = loop(there) + loop(back) + self._table.ring(0, 4) - loop(there + back)
        return self._migration(_FOUR_WAY_STEP, site, barrier)

    def leak(self, site: ThreeWay, clamp: Opening | None) -> float:
        barrier = self._half_way(site)
        if clamp is not None:
            barrier += self._parting(clamp.domains(), clamp.inner().items(), clamp.outer().items())
        return self._migration(_THREE_WAY_STEP, site, barrier)

    def free_energy(self, loops: Loops) -> float | None:
        return self._energy.complex(loops)

    def _rate(self, attempts: float, barrier: float) -> float:
        return max(attempts * math.exp(min(-barrier / self._table.rt, _LARGEST_EXPONENT)), SLOWEST)

    def _migration(self, step_rate: float, site: Site, barrier: float) -> float:
        """A random walk that has begun reaches the far end once in `length` tries."""
        return self._rate(step_rate / site.length * self._warming, barrier)

    def _unhindered(self, site: Site) -> float:
        """Return the rate of binding with no barrier, slowed by the domains' own hairpins."""
        hidden = 0.0
        for code in site.domains():
            hidden += self._energy.hidden(code)
        return self._binding * math.pow(1 - hidden / site.length, _FOLDING_EXPONENT)

    def _closing(self, domains: list[int], inner: list[int], outer: list[int]) -> float:
        """Return the barrier to binding: what it costs in rings and initiation, if anything."""
        closure = self._energy.closure
        after = closure([*inner, -(domains[-1] ^ 1)]) + closure([*outer, -domains[0]])
        return max(0.0, after - closure(outer + domains + inner + facing(domains)))

    def _parting(self, domains: list[int], inner: list[int], outer: list[int]) -> float:
        """Return by how much the free energy rises when paired domains part."""
        energy = self._energy
        before = energy.loop([*inner, -(domains[-1] ^ 1)]) + energy.loop([*outer, -domains[0]])
        after = energy.loop(outer + domains + inner + facing(domains))
        return after - before - energy.helix(domains)

    def _half_way(self, site: ThreeWay) -> float:
        """Return by how much the free energy rises until the branch point is midway."""
        energy = self._energy
        invader, near, far = site.domains(), site.near.items(), site.far().items()
        stem = [-site.codes[site.stem]]
        before = invader + near + stem + far if site.step == 1 else stem + near + invader + far
        # The far arc then lies between the free halves of incumbent and invader, which together
        # are as long as the invader. The two stems at the branch point have no end terms.
        branch = energy.closure(invader + far + stem + stem)
        branch += energy.ends([invader[-1], *far, invader[0]])
        return energy.loop(near + stem) + branch - energy.loop(before)


RATES: Final = Thermo
