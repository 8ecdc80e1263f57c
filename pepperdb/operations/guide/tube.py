"""A project's condensed network in memory, and its course at the input's concentrations."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_matrix

from pepperdb.chemistry.kernel import strands_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import Species, System
from pepperdb.errors import CondensationError, SimulationError
from pepperdb.operations.guide.sites import Site, Sites
from pepperdb.simulation.kinetics import Array, Dose, Kinetics, Outcomes, Step
from pepperdb.simulation.ode import integrate
from pepperdb.store import gains
from pepperdb.store.database import Database
from pepperdb.store.facts import number_or_nan
from pepperdb.store.projects import ProjectRow

_K = TypeVar("_K")

_RTOL = 3e-4
# The absolute tolerance, as a part of the scarcest initial amount.
_ATOL = 1e-8
_FIRST_SECOND = 1e-3
_POINTS_PER_DECADE = 10
_EVEN_POINTS = 101


@dataclass
class RestingSet:
    """`shares` is by kernel string, in order. `sites` and `slow_rate` are means over members."""

    id: int
    shares: dict[str, float]
    strands: Counter[str]
    sites: dict[Site, float]
    slow_rate: float


@dataclass
class Course:
    """The amounts in molar, with a row for each of `sets` and a column for each of `times`.

    The sets are in the order of their kernel strings, so that no result depends on row ids.
    """

    sets: list[RestingSet]
    sites: Sites
    kinetics: Kinetics
    times: Array
    amounts: Array

    @cached_property
    def strand_shares(self) -> csr_matrix:
        """The share of each strand's whole amount that 1 M of each set would hold."""
        counts = table([each.strands for each in self.sets])[0]
        # Where a species is held constant, its strands' amounts change with time.
        totals = (counts.T @ self.amounts).max(axis=1)
        counts.data /= np.where(totals > 0, totals, math.inf)[counts.indices]
        return counts


def table(rows: Sequence[Mapping[_K, float]]) -> tuple[csr_matrix, dict[_K, int]]:
    """Return mappings as the rows of a sparse matrix, and the column of each key."""
    columns: dict[_K, int] = {}
    places = [columns.setdefault(key, len(columns)) for row in rows for key in row]
    values = np.array([value for row in rows for value in row.values()], dtype=float)
    starts = np.cumsum([0, *map(len, rows)])
    return csr_matrix((values, places, starts), (len(rows), len(columns))), columns


class Tube:
    """Follows a project as it grows. `sets` are by id, in the order in which they entered it."""

    def __init__(
        self, database: Database, project: ProjectRow, model: Model, system: System
    ) -> None:
        self.database = database
        self.project = project
        self.sites = Sites(model, system)
        self.sets: dict[int, RestingSet] = {}
        self.reactions: list[Step] = []
        self._initial = [each for each in system.complexes().values() if each.initial]
        self._homes: dict[str, int] = {}

    def catch_up(self, poll: Callable[[], None]) -> None:
        """Read what the project has gained. Its initial complexes must all be settled."""
        members: dict[int, list[tuple[str, float, float]]] = {}
        for number, kernel, share, slow_rate in gains.members_from(
            self.database, self.project, len(self.sets)
        ):
            members.setdefault(number, []).append((kernel, number_or_nan(share), slow_rate))
        for number, rows in members.items():
            self._add_set(number, sorted(rows), poll)
        for row in gains.condensed_from(self.database, self.project, len(self.reactions)):
            self.reactions.append(Step(*row))

    @cached_property
    def start_amounts(self) -> dict[int, float]:
        """The resting sets that the initial complexes are or become, and their amounts in molar."""
        parts: dict[int, list[float]] = {}
        for species, fates in self._fates:
            for fate, chance in fates.items():
                for number in fate:
                    parts.setdefault(number, []).append(chance * (species.concentration or 0.0))
        return {number: math.fsum(amounts) for number, amounts in parts.items()}

    @cached_property
    def _fates(self) -> list[tuple[Species, Outcomes]]:
        transient = gains.initial_fates(self.database, self.project)
        found = []
        for species in self._initial:
            if species.constant and species.kernel in transient:
                raise SimulationError(
                    f"{species.name} is transient, so the condensed network cannot hold it "
                    "constant. Make it @initial, or declare the form in which it rests."
                )
            fates = transient.get(species.kernel) or {(self._homes[species.kernel],): 1.0}
            found.append((species, fates))
        return found

    def simulate(self, duration: float, poll: Callable[[], None]) -> Course:
        """Return the course of the network as it is now."""
        sets = sorted(self.sets.values(), key=lambda each: next(iter(each.shares)))
        kinetics = self._kinetics({each.id: at for at, each in enumerate(sets)})
        numbers = [step.rate for step in kinetics.steps] + [each.slow_rate for each in sets]
        if np.isnan(numbers).any() or np.isnan(kinetics.start()).any():
            raise CondensationError(
                f"Project {self.project.name} has a condensed rate that cannot be computed, so its "
                "course cannot steer the enumeration. Leave out `duration` and `k_fast='auto'`."
            )
        times = _times(duration)
        scarcest = min(each.concentration or math.inf for each in self._initial)
        rows = integrate(kinetics, times, lambda _: poll(), _RTOL, _ATOL * scarcest)
        return Course(sets, self.sites, kinetics, times, np.column_stack(list(rows)))

    def _add_set(
        self, number: int, members: list[tuple[str, float, float]], poll: Callable[[], None]
    ) -> None:
        sites: dict[Site, float] = {}
        for kernel, share, _ in members:
            poll()
            self._homes[kernel] = number
            for site, count in self.sites.of(kernel).items():
                sites[site] = sites.get(site, 0.0) + share * count
        self.sets[number] = RestingSet(
            number,
            {kernel: share for kernel, share, _ in members},
            Counter(strands_of(members[0][0])),
            sites,
            sum(share * rate for _, share, rate in members),
        )

    def _kinetics(self, places: dict[int, int]) -> Kinetics:
        def side(ids: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(sorted([places[number] for number in ids]))

        steps = [Step(side(used), side(made), rate) for used, made, rate in self.reactions]
        kinetics = Kinetics(len(places), sorted(steps))
        for species, fates in self._fates:
            amount = species.concentration or 0.0
            if species.constant:
                place = places[self._homes[species.kernel]]
                kinetics.constant[place] = kinetics.constant.get(place, 0.0) + amount
            else:
                outcomes = dict(sorted((side(fate), chance) for fate, chance in fates.items()))
                kinetics.doses.append(Dose(species.name, amount, outcomes))
        return kinetics


def _times(duration: float) -> Array:
    """Return times that catch both a quick start and slow swings."""
    first = min(_FIRST_SECOND, duration / 1000)
    count = math.ceil(_POINTS_PER_DECADE * math.log10(duration / first))
    return np.union1d(np.geomspace(first, duration, count), np.linspace(0, duration, _EVEN_POINTS))
