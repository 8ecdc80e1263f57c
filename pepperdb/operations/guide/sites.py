"""Upper bounds on the rate at which two complexes react, from their exposed domains alone.

A complex offers sites, and each kind of site reacts with one other kind. The bound for two
complexes is the sum of a rate over all pairs of their sites that fit.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import System

# What surrounds a site can make it leak faster than a bare duplex: 42 times at most, in 7,400
# random pairs with sequences. A bound that is certain would be too high to be of use.
_LEAK_MARGIN = 100


class Site(NamedTuple):
    """A way to react: "bind", "invade" or "yield" at a domain, or one side of a "given" pair."""

    kind: str
    name: str


class Sites:
    """The sites of a system's complexes under a model."""

    def __init__(self, model: Model, system: System) -> None:
        self._reactor = Reactor(model, replace(system, reactions=()))
        self._leaks = model.leaks
        self._fits: dict[Site, tuple[Site, float]] = {}
        self._given: dict[str, list[Site]] = {}
        pairs = [reaction for reaction in system.reactions if len(reaction.reactants) == 2]
        for number, reaction in enumerate(sorted(pairs)):
            sides = Site("given", f"{number}"), Site("given", f"{number}*")
            for kernel, site, other in zip(reaction.reactants, sides, sides[::-1], strict=True):
                self._given.setdefault(kernel, []).append(site)
                self._fits[site] = other, reaction.rate

    def of(self, kernel: str) -> Counter[Site]:
        """Return at least as many sites of each kind as a complex has."""
        tokens = Counter(kernel.split())
        sites = Counter(self._given.get(kernel, ()))
        for domain in self._reactor.exposed(kernel):
            sites[Site("bind", domain)] = tokens[domain]
        if self._leaks:
            targets, invaders = self._reactor.leak_sites(kernel)
            for name in targets:
                sites[Site("yield", name)] = tokens[f"{name}("] + tokens[f"{name}*("]
            for name in invaders:
                sites[Site("invade", name)] = tokens[name] + tokens[f"{name}*"]
        return sites

    def fit(self, site: Site) -> tuple[Site, float]:
        """Return the site that this one reacts with, and the highest rate in /M/s."""
        if site not in self._fits:
            self._fits[site] = self._binding(site.name) if site.kind == "bind" else self._leak(site)
        return self._fits[site]

    def _binding(self, domain: str) -> tuple[Site, float]:
        # A step that binds several domains is no faster than the sum for each alone.
        partner = complement(domain)
        return Site("bind", partner), sum(move[2] for move in self._reactor.join(domain, partner))

    def _leak(self, site: Site) -> tuple[Site, float]:
        # The invader is doubled, since a leak that changes nothing has no rate.
        rates = [
            move[2]
            for invader in (site.name, complement(site.name))
            for move in self._reactor.leak(f"{invader} {invader}", f"{site.name}( + )")
        ]
        other = Site("yield" if site.kind == "invade" else "invade", site.name)
        return other, _LEAK_MARGIN * max(rates, default=0.0)
