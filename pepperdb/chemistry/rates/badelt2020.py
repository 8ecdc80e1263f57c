"""The rate formulas of Badelt et al. (2020)."""

import math
from typing import Final

from pepperdb.chemistry.loops import Arc
from pepperdb.chemistry.pricing import SLOWEST, Rates, Setting
from pepperdb.chemistry.sites import Binding, FourWay, Opening, Site, ThreeWay

_RT: Final = 0.001987 * 298.15


class Badelt2020(Rates):
    """Rates from lengths and one energy for every base pair, at 25 °C."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.dg_bp: float = setting.options["dg_bp"]

    def bind21(self, site: Site) -> float:
        return 3e5 * site.length

    def bind11(self, site: Binding) -> float:
        if site.inner.tight() and site.outer.tight():
            return 1e4
        if site.inner.tight() or site.outer.tight():
            return 1e6 / site.length
        return max(_link(site.inner), _link(site.outer))

    def opening(self, site: Opening) -> float:
        length = site.length
        return max(3e5 * length * math.exp((length * self.dg_bp + 1.9) / _RT), SLOWEST)

    def branch_3way(self, site: ThreeWay) -> float:
        factor = 1.0
        if not site.near.tight():
            # On the far side, the invading domains are themselves part of the tether.
            factor = max(_link(site.near), _link(site.far(), site.length)) / 1e6
        return factor / ((3e-3 if site.blunt() else 1e-4) * site.length)

    def branch_4way(self, site: FourWay) -> float:
        one, other = site.there, site.back
        direct = (one.tight() or not one.closed) and (other.tight() or not other.closed)
        factor = 1.0 if direct else max(_link(one), _link(other)) / 1e6
        return factor / ((3 if one.closed and other.closed else 107) * site.length)


def _link(arc: Arc, more_bases: int = 0) -> float:
    """Return the rate at which the ends of an arc meet. A nick leaves them untethered."""
    if not arc.closed:
        return 0.0
    span = 1 + arc.bases + more_bases + arc.stems * (1 + 2 / 0.43)
    return min(33000.0, 1e6 * math.pow(span, -2.5))


RATES: Final = Badelt2020
