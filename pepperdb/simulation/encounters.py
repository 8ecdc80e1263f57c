"""The slow reactions of transients, which no network has: does any of them change the course?

Most do not. A third strand that binds a transient falls off again, or does what it would have done
a moment later. So each is followed to its fates, and those are set against the fates of the two
complexes apart. What they gain matters if it is much, and the course makes little of it otherwise.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import mul

from pepperdb.chemistry.kernel import complement, strand_count
from pepperdb.network.graph import Node, edges_of
from pepperdb.simulation.holding import ALONE, Meeting, Tube
from pepperdb.simulation.transients import resting_k_fast
from pepperdb.simulation.verdict import Missed

# No two complexes are taken to bind faster than this, in /M/s.
_FASTEST_BINDING = 2e7
# Of a product that the course lacks altogether, this part of the tolerance is enough to matter.
_OF_NEW = 0.3
# An encounter is followed if it could make this part of what matters, since several may add up.
_FOLLOWED = 0.1


@dataclass(eq=False)
class _Present:
    """A complex in the tube, and its amount for each unit of the meetings that it comes from."""

    tube: Tube
    node: Node
    sources: dict[Meeting, float] = field(default_factory=dict)

    @cached_property
    def amounts(self) -> list[float]:
        course = self.tube.flux if self.node.resting else self.tube.met
        parts = [[k * each for each in course(meeting)] for meeting, k in self.sources.items()]
        return list(map(sum, zip(*parts, strict=True)))

    @cached_property
    def exposure(self) -> float:
        return self.tube.integral(self.amounts)

    @cached_property
    def peak(self) -> float:
        return max(self.amounts)

    @cached_property
    def meeting(self) -> Meeting:
        return max(self.sources, key=lambda m: max(self.tube.flux(m, self.sources[m])))


@dataclass(frozen=True)
class _Gain:
    """How much more of a resting set one encounter would make over the course."""

    amount: float
    transient: _Present
    partner: _Present | None

    def sets(self) -> list[int]:
        meetings = [each.meeting for each in (self.transient, self.partner) if each]
        return [scc for meeting in meetings for scc in meeting if scc != ALONE]


class Encounters:
    """Follows the encounters of a tube's transients. `findings` holds for those followed so far."""

    def __init__(self, tube: Tube, tolerance: float, size_limit: float) -> None:
        self._tube = tube
        self._graph = tube.graph
        self._tolerance = tolerance
        self._size_limit = size_limit
        # The least that is worth following, in molar.
        self._least = _FOLLOWED * _OF_NEW * tolerance * tube.dose
        self._gains: dict[int, list[_Gain]] = {}
        # The encounters whose own transients hold much, for lack of a way out.
        self._traps: list[_Gain] = []
        self._present: dict[Node, _Present] = {}

    def follow(self) -> None:
        """Follow every encounter through which enough could flow."""
        for transient, partner in self._pairs():
            one, other = transient.node, partner.node if partner else None
            rates = (
                list(map(mul, transient.amounts, partner.amounts)) if partner else transient.amounts
            )
            exposure = self._tube.integral(rates)
            if other and (
                exposure * _FASTEST_BINDING < self._least
                or strand_count(one.kernel) + strand_count(other.kernel) > self._size_limit
            ):
                continue
            edges = self._graph.slow_steps(one, other)
            if exposure * sum(edge.rate for edge in edges) < self._least:
                continue
            self._graph.settle([node for edge in edges for node in edge.products])
            gains: dict[int, float] = {}
            for edge in edges:
                for sign, side in ((1, edge.products), (-1, edge.reactants)):
                    for node in side:
                        for scc, copies in self._graph.copies(node).items():
                            gains[scc] = gains.get(scc, 0.0) + sign * copies * edge.rate * exposure
            for scc, amount in gains.items():
                self._gains.setdefault(scc, []).append(_Gain(amount, transient, partner))
            dwell = self._graph.dwell([(edge.rate, edge.products) for edge in edges])
            if max(rates) * sum(dwell.values()) > self._least:
                most = max(self._tube.delayed(rates, self._graph.lifetime(dwell)))
                self._traps.append(_Gain(most * sum(dwell.values()), transient, partner))

    def findings(self, held: set[int], names: Mapping[str, str]) -> list[Missed]:
        """Return the encounters that matter, given the sets that are `held` and declared names."""
        tube = self._tube
        found: dict[tuple[int, ...], tuple[float, _Gain, list[str]]] = {}

        def note(amount: float, gain: _Gain, least: float, makes: list[str]) -> None:
            scarcest = min(tube.peaks[scc] for scc in gain.sets())
            if amount > least * max(scarcest, tube.dose):
                key = tuple(sorted(gain.sets()))
                share, first, made = found.get(key, (0.0, gain, []))
                found[key] = (max(share, min(amount / scarcest, 1.0)), first, made + makes)

        for scc, gains in self._gains.items():
            amount = sum(gain.amount for gain in gains)
            if amount > self._least and amount > self._tolerance * (amount + self._turnover(scc)):
                makes = [names[m.kernel] for m in self._graph.members[scc] if m.kernel in names]
                largest = max(gains, key=lambda gain: gain.amount)
                least = self._tolerance * (1.0 if scc in tube.names else _OF_NEW)
                note(amount, largest, least, [] if scc in largest.sets() else makes[:1])
        # Where two strands are much held, a third that binds as well tells nothing new.
        for trap in self._traps:
            if trap.amount > self._least and held.isdisjoint(trap.sets()):
                note(trap.amount, trap, self._tolerance, [])
        return [self._missed(*each) for each in found.values()]

    def _missed(self, share: float, gain: _Gain, makes: list[str]) -> Missed:
        tube = self._tube
        reacting = {scc for step in tube.steps for scc in step.reactants + step.products}
        both = [each.node for each in (gain.transient, gain.partner) if each]
        return Missed(
            tube.names[min(gain.sets(), key=tube.peaks.__getitem__)],
            share,
            tube.named(gain.transient.meeting),
            tube.named(gain.partner.meeting) if gain.partner else (),
            tuple(sorted(makes)),
            tuple(sorted({tube.names[scc] for scc in gain.sets() if scc not in reacting})),
            self._workable(max(resting_k_fast(node) for node in both if not node.resting)),
        )

    def _workable(self, k_fast: float) -> float:
        """Raise a threshold until it drops no step through which much passes.

        Only resting complexes take slow steps. So a threshold between the rates of a transient's
        two ways on loses the slower, and can be worse than a lower one.
        """
        much = self._tolerance * self._tube.dose
        needs = sorted(
            (edge.rate, resting_k_fast(node))
            for node, each in self._present.items()
            if not node.resting
            for edge in edges_of(node)
            if edge.rate * each.exposure > much
        )
        for rate, resting_at in needs:
            if rate < k_fast:
                k_fast = max(k_fast, resting_at)
        return k_fast

    def _turnover(self, scc: int) -> float:
        """Return how much of a set the condensed reactions make or use up, whichever is more.

        A reaction and its reverse count by their difference. What is used up counts e times, since
        a small change in the rate of a decay moves its curve by at most 1/e of that change.
        """
        net: dict[tuple[tuple[int, ...], ...], float] = {}
        for left, right, rate in self._tube.steps:
            if change := right.count(scc) - left.count(scc):
                sides = tuple(sorted([tuple(sorted(left)), tuple(sorted(right))]))
                passed = self._tube.integral(self._tube.flux(left, rate))
                net[sides] = net.get(sides, 0.0) + change * passed
        made = sum(amount for amount in net.values() if amount > 0)
        return max(made, math.e * (made - sum(net.values())))

    def _pairs(self) -> Iterator[tuple[_Present, _Present | None]]:
        """Yield each transient alone, and then each complex with the transients that it can bind.

        Every complex gets its most plentiful transient before any gets a second, so that a check
        which must end early has seen a little of everything.
        """
        tube = self._tube
        present = self._present = {
            member: _Present(tube, member, {(scc, ALONE): member.share})
            for scc in tube.names
            for member in self._graph.members[scc]
        }
        for meeting, dwell in tube.dwell.items():
            for node, amount in dwell.items():
                present.setdefault(node, _Present(tube, node)).sources[meeting] = amount
        exposed = {node: self._graph.reactor.exposed(node.kernel) for node in present}
        transients: dict[str, list[_Present]] = {}
        for each in sorted(present.values(), key=lambda each: -each.exposure):
            if not each.node.resting:
                if self._graph.slow_steps(each.node, None):
                    yield each, None
                for domain in exposed[each.node]:
                    transients.setdefault(complement(domain), []).append(each)
        rounds = [
            (p, iter(transients.get(d, ()))) for p in present.values() for d in exposed[p.node]
        ]
        seen = set()
        while rounds:
            rounds, earlier = [], rounds
            for partner, others in earlier:
                other = next(others, None)
                if other and other.exposure * partner.peak * _FASTEST_BINDING >= self._least:
                    rounds.append((partner, others))
                    if (pair := frozenset((other, partner))) not in seen:
                        seen.add(pair)
                        self._graph.spend(1)
                        yield other, partner
