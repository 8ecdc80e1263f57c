"""The rate formulas of the paper, Grun et al. (2015)."""

import math
from typing import Final

from pepperdb.chemistry.loops import Arc
from pepperdb.chemistry.pricing import SLOWEST, Rates
from pepperdb.chemistry.sites import Binding, FourWay, Opening, Site, ThreeWay


class Grun2015(Rates):
    """Rates from lengths alone, at 25 °C."""

    def bind21(self, site: Site) -> float:
        return 1e6

    def bind11(self, site: Binding) -> float:
        if site.inner.tight() or site.outer.tight():
            return 1e8 / site.length
        return max(_link(site.inner), _link(site.outer))

    def opening(self, site: Opening) -> float:
        return max(math.pow(10.0, 6 - 1.24 * site.length), SLOWEST)

    def branch_3way(self, site: ThreeWay) -> float:
        # The paper leaves its remote-toehold constant open. At this value remote meets direct.
        penalty = 1.0 if site.near.tight() else 2.54e5 / _link(site.near)
        return 1 / (2.8e-3 * penalty + 1e-4 * site.length * site.length)

    def branch_4way(self, site: FourWay) -> float:
        return 1.0 / (77 + site.length * site.length)


def _link(arc: Arc) -> float:
    """Return the rate at which the ends of an arc meet. A nick leaves them untethered."""
    return 2.54e8 * math.pow(float(arc.bases + 5 * arc.stems + 5), -3.0) if arc.closed else 0.0


RATES: Final = Grun2015
