"""`simulate`: from a network and a plan to a time course."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pepperdb.chemistry.system import Species
from pepperdb.errors import InputError, PepperdbWarning, listed
from pepperdb.network.protocol import Network
from pepperdb.network.records import Reaction
from pepperdb.simulation.cautions import warn_of_network, warn_of_tolerance
from pepperdb.simulation.course import SimulationInterrupted, TimeCourse
from pepperdb.simulation.kinetics import Array, Report
from pepperdb.simulation.mixture import Mixture, NetworkMixture
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.sketch import sketch_times
from pepperdb.simulation.stochastic import Sampler
from pepperdb.simulation.tally import Tally
from pepperdb.simulation.validity import Inspector
from pepperdb.simulation.verdict import Verdict
from pepperdb.simulation.witness import Witness

_LISTED = 12


class Simulator:
    """Sets up simulations of one network, which it reads once.

    `absent` holds the kernel strings of the named complexes that the network never makes.
    """

    def __init__(self, network: Network, absent: Collection[str] = ()) -> None:
        self._network = network
        self._absent = absent
        self._inspector = Inspector(network.status(), network.system())
        self._mixtures: dict[bool, NetworkMixture] = {}

    def prepare(self, plan: Plan, may_be_empty: bool = False) -> Simulation:
        """Return a simulation that needs the network no more, so that a worker can run it."""
        warn_of_network(self._inspector.status, self._inspector.system, plan)
        mixture = self._mixture(plan.detailed)
        mixture.set_rates(plan.reactions)
        witness = Witness(self._inspector, mixture, plan, self._mixture) if plan.check else None
        return Simulation(mixture, plan, witness, may_be_empty)

    def check_reactions(self, reactions: Mapping[str, float]) -> None:
        """Refuse equations that cannot be put into the condensed network."""
        self._mixture(False).set_rates(reactions)

    def fluxes(self, plan: Plan) -> list[tuple[Reaction, float]]:
        """Return the condensed reactions with what passes through each, largest first."""
        from pepperdb.simulation.ode import turnovers

        simulation = self.prepare(plan)
        passed = turnovers(simulation.mixture.kinetics, plan.time).tolist()
        if simulation.witness:
            simulation.witness.of_course(plan.time, []).warn()
        pairs = zip(self._network.condensed_reactions(), passed, strict=True)
        return sorted(pairs, key=lambda pair: -pair[1])

    def _mixture(self, detailed: bool) -> NetworkMixture:
        if detailed not in self._mixtures:
            self._mixtures[detailed] = NetworkMixture(self._network, detailed, self._absent)
        return self._mixtures[detailed].empty()


class Simulation:
    """A mixture that is filled as a plan says, and the columns that are wanted of it."""

    def __init__(
        self, mixture: Mixture, plan: Plan, witness: Witness | None, may_be_empty: bool = False
    ) -> None:
        self.mixture = mixture
        self._plan = plan
        self.witness = witness
        if unknown := mixture.dose(plan.concentrations, may_be_empty):
            warnings.warn(
                f"No concentration is given for {listed(unknown, _LISTED)}: starting at 0. "
                f"Give one as in `concentrations={{{unknown[0]!r}: '50nM'}}`.",
                PepperdbWarning,
                stacklevel=2,
            )
        warn_of_tolerance(plan, mixture.kinetics.least_dose())
        # Two members of one resting set count once.
        self._sums = [
            sorted({mixture.place(name)[0] for name in parts}) for parts in plan.totals.values()
        ]
        self._watched = mixture.watch(list(plan.species))
        names = {each.name for each in (*mixture.labels, *mixture.declared.values())}
        if taken := names.intersection(plan.totals):
            raise InputError(
                f"{min(taken)} is a species, so `totals` needs another name for a sum."
            )

    def run(self, progress: Report | None = None) -> TimeCourse:
        """Follow the mixture. Ctrl-C raises `SimulationInterrupted`."""
        plan, mixture = self._plan, self.mixture
        times = _times(plan)
        tally = Tally()
        sampler = None
        seen: list[Array] = []

        def report(done: float) -> None:
            mixture.poll()
            if progress:
                progress(done)

        try:
            if plan.method == "ode":
                tally.add(self._recorded(self._solved(times, report, seen)))
            else:
                sampler = Sampler(mixture, times, plan)
                for _ in range(plan.runs):
                    tally.add(self._recorded(sampler.run(report)))
            course = self._course(times, tally, sampler)
            return replace(course, verdict=self._verdict(times, tally, seen))
        except KeyboardInterrupt:
            raise SimulationInterrupted(self._course(times, tally, sampler)) from None

    def sums(
        self, times: Array, columns: Sequence[list[int]], report: Report
    ) -> tuple[Array, Verdict | None]:
        """Solve the ODEs, and return only some sums of numbered species, and the check."""
        seen: list[Array] = []
        wanted = np.array([number for parts in columns for number in parts], dtype=np.intp)
        kept = np.array([row[wanted] for row in self._solved(times, report, seen)])
        ends = np.cumsum([len(parts) for parts in columns])[:-1]
        table = np.column_stack([parts.sum(axis=1) for parts in np.split(kept, ends, axis=1)])
        return table, self.witness.of_course(self._plan.time, seen) if self.witness else None

    def _solved(self, times: Array, report: Report, seen: list[Array]) -> Iterator[Array]:
        """Yield the rows at these times. Those that the check needs, however few, go to `seen`."""
        from pepperdb.simulation.ode import integrate

        plan = self._plan
        checked = sketch_times(plan.time) if self.witness else []
        both = np.concatenate([times, checked])
        order = np.argsort(both, kind="stable")
        rows = integrate(self.mixture.kinetics, both[order], report, plan.rtol, plan.atol)
        for place, row in zip(order, rows, strict=True):
            if place < len(times):
                yield row
            else:
                seen.append(row)

    def _recorded(self, rows: Iterable[Array]) -> Iterator[Array]:
        """Put the sums first, since the rows of a just-in-time run grow longer."""
        for row in rows:
            kept = row if self._watched is None else row[self._watched]
            yield np.concatenate([[row[parts].sum() for parts in self._sums], kept])

    def _verdict(self, times: Array, tally: Tally, seen: list[Array]) -> Verdict | None:
        if self.witness is None:
            return None
        if self._plan.method == "jit":
            return self.witness.of_growing(times, tally.result()[0][:, len(self._sums) :])
        return self.witness.of_course(self._plan.time, seen)

    def _course(self, times: Array, tally: Tally, sampler: Sampler | None) -> TimeCourse:
        plan, first = self._plan, len(self._sums)
        mean, spread = tally.result()
        columns: dict[Species, int] = self.mixture.columns(mean[:, first:])
        places = [*(first + place for place in columns.values()), *range(first)]
        named = [label.name for label in columns if label.kernel in self.mixture.declared]
        return TimeCourse(
            times[: len(mean)],
            (*(label.name for label in columns), *plan.totals),
            mean[:, places] if len(mean) else np.zeros((0, len(places))),
            plan.method,
            frozenset([*named, *plan.totals]),
            {label.name: label.kernel for label in columns},
            None if spread is None else spread[:, places],
            max(tally.runs, 1),
            plan.seed if sampler else None,
            sampler.tube.events if sampler else None,
        )


def _times(plan: Plan) -> Array:
    if plan.log_from is None:
        return np.linspace(0.0, plan.time, plan.points)
    return np.concatenate([[0.0], np.geomspace(plan.log_from, plan.time, plan.points - 1)])
