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
        unpaired = Counter(kernel.split())
        sites = Counter(self._given.get(kernel, ()))
        for domain in self._reactor.exposed(kernel):
            sites[Site("bind", domain)] = unpaired[domain]
        return sites

    def fit(self, site: Site) -> tuple[Site, float]:
        """Return the site that this one reacts with, and the highest rate in /M/s."""
        if site not in self._fits:
            # A step that binds several domains is no faster than the sum for each alone.
            partner = complement(site.name)
            rate = sum(step[2] for step in self._reactor.join(site.name, partner))
            self._fits[site] = Site("bind", partner), rate
        return self._fits[site]
