"""Exact stochastic simulation, at a cost per event that does not grow with the network.

Events are proposed at an upper bound of their propensity and then thinned, which is exact (Thanh
et al. 2014). The bounds change only when a count leaves a band around its last value. A reaction
is filed under its busier reactant, whose count is factored out (Ramaswamy et al. 2009), so a
species with thousands of partners is as cheap to change as any other.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from random import Random
from typing import Final, TypeAlias

import numpy as np

from pepperdb.simulation.kinetics import Kinetics, Step
from pepperdb.simulation.urn import Ticket, Urn

AVOGADRO: Final = 6.02214076e23

Appeared: TypeAlias = Callable[["StochasticState", int], None]


class _Pool(Ticket):
    """The molecules of one species, whose count lies between `low` and `high`."""

    __slots__ = ("count", "degree", "high", "joins", "low", "number", "owns")

    def __init__(self, number: int) -> None:
        super().__init__()
        self.number = number
        self.count = self.low = self.high = self.degree = 0
        self.owns: Urn[_Channel] = Urn()
        self.joins: list[_Channel] = []


class _Channel(Ticket):
    """A reaction with the propensity `rate × owner × (partner - same)`, in molecules."""

    __slots__ = ("changes", "owner", "partner", "rate", "same")

    def __init__(
        self, owner: _Pool, partner: _Pool, rate: float, changes: list[tuple[_Pool, int]]
    ) -> None:
        super().__init__()
        self.owner = owner
        self.partner = partner
        self.same = int(owner is partner and owner.number >= 0)
        self.rate = rate
        self.changes = changes


class StochasticState:
    """A well-mixed volume, in litres, of the species of `kinetics`. Reactions are at most binary.

    `appeared` hears of each species whose count has just left 0, and may then add species and
    reactions to `kinetics`: they take part from that moment.
    """

    def __init__(
        self,
        kinetics: Kinetics,
        volume: float,
        random: Random,
        appeared: Appeared | None = None,
    ) -> None:
        self.kinetics = kinetics
        self.per_molar = AVOGADRO * volume
        self.time = 0.0
        self.events = 0
        self._random = random
        self._appeared = appeared
        self._urn: Urn[_Pool] = Urn()
        self._pools: list[_Pool] = []
        self._known_steps = 0
        # Stands in for the reactants that a reaction lacks.
        self._unit = _Pool(-1)
        self._unit.count = self._unit.low = self._unit.high = 1
        self._catch_up()

    def fill(self) -> None:
        """Go back to time 0. Each molecule of a dose meets one of its outcomes at random."""
        counts: Counter[int] = Counter()
        for dose in self.kinetics.doses:
            shares = self._split(round(dose.concentration * self.per_molar), dose.outcomes.values())
            for outcome, molecules in zip(dose.outcomes, shares, strict=True):
                for species in outcome:
                    counts[species] += 0 if species in self.kinetics.constant else molecules
        self.time = 0.0
        for pool in self._pools:
            pool.count = counts[pool.number]
            self._rebound(pool)
        buffered = [species for species, amount in self.kinetics.constant.items() if amount]
        self._announce([species for species in counts if counts[species]] + buffered)

    def holds(self, species: int) -> bool:
        """Tell whether any of a species is present."""
        return bool(self._pools[species].count or self.kinetics.constant.get(species))

    def counts(self) -> list[int]:
        """Return the molecules of each species. A constant one has none."""
        return [pool.count for pool in self._pools]

    def run(self, until: float, events: int) -> bool:
        """Go on to a time and return True, or return False after so many events."""
        random = self._random.random
        log = math.log
        urn = self._urn
        time = self.time
        left = events
        while left:
            time = time - log(1.0 - random()) / urn.total if urn.total else math.inf
            if time > until:
                # Waiting has no memory, so the proposal that overshoots can be dropped.
                time = until
                break
            owner = urn.draw(random)
            channel = owner.owns.draw(random)
            partner = channel.partner
            bound = owner.high * (partner.high - channel.same)
            if random() * bound >= owner.count * (partner.count - channel.same):
                continue
            left -= 1
            new: tuple[int, ...] = ()
            for pool, change in channel.changes:
                count = pool.count = pool.count + change
                if not pool.low <= count <= pool.high:
                    self._rebound(pool)
                    if count == change:
                        new += (pool.number,)
            if new and self._appeared:
                self.time = time
                self._announce(new)
        self.time = time
        self.events += events - left
        return left > 0

    def _split(self, molecules: int, chances: Collection[float]) -> list[int]:
        if len(chances) == 1:
            return [molecules]
        generator = np.random.default_rng(self._random.getrandbits(64))
        weights = np.array(list(chances))
        shares: list[int] = generator.multinomial(molecules, weights / weights.sum()).tolist()
        return shares

    def _announce(self, species: Iterable[int]) -> None:
        if self._appeared:
            for number in species:
                self._appeared(self, number)
                self._catch_up()

    def _catch_up(self) -> None:
        """Take on the species and reactions that `kinetics` has gained."""
        pools = self._pools
        pools += [_Pool(number) for number in range(len(pools), self.kinetics.size)]
        steps = [self.kinetics.buffered(step) for step in self.kinetics.steps[self._known_steps :]]
        self._known_steps += len(steps)
        for step in steps:
            for species in step.reactants:
                pools[species].degree += 1
        for step in steps:
            self._open(step)

    def _open(self, step: Step) -> None:
        net = Counter(step.products)
        net.subtract(step.reactants)
        changes = [(self._pools[species], change) for species, change in net.items() if change]
        if not changes:
            return
        reactants = sorted([self._pools[s] for s in step.reactants], key=lambda pool: -pool.degree)
        owner, partner = reactants + [self._unit] * (2 - len(reactants))
        channel = _Channel(
            owner, partner, step.rate / self.per_molar ** (len(reactants) - 1), changes
        )
        partner.joins.append(channel)
        self._reweigh(channel)

    def _rebound(self, pool: _Pool) -> None:
        slack = pool.count >> 3
        pool.low = pool.count - slack
        pool.high = pool.count + slack
        for channel in pool.joins:
            self._reweigh(channel)
        self._urn.weigh(pool, pool.high * pool.owns.total)

    def _reweigh(self, channel: _Channel) -> None:
        owner = channel.owner
        owner.owns.weigh(channel, channel.rate * max(channel.partner.high - channel.same, 0))
        self._urn.weigh(owner, owner.high * owner.owns.total)
