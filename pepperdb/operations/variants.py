"""A project as it would be with other amounts, lengths or conditions, enumerated in memory.

The library is only read, so it may be busy or write-protected.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

from pepperdb.chemistry.system import Domain, Species, System
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.request import Request
from pepperdb.network.protocol import Network
from pepperdb.operations import build, history, requests
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.rate import split_equation
from pepperdb.simulation.course import TimeCourse
from pepperdb.simulation.kinetics import Report
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.run import Simulation, Simulator
from pepperdb.simulation.validity import Inspector
from pepperdb.simulation.witness import Witness
from pepperdb.store.database import Database

# Gives the network of a project by its library and id, as the class `Project` does.
Opener: TypeAlias = Callable[[Database, int], Network]

_NANOMOLAR = 1e-9


class Original:
    """The project that is varied. Use it inside `database.reading()`."""

    def __init__(self, database: Database, project_id: int, opener: Opener) -> None:
        self.catalogue = catalogue = Catalogue(database, project_id)
        self.network = opener(database, project_id)
        self.status = self.network.status()
        self.system = self.network.system()
        self._declared = {each.name: each for each in self.system.species}
        self._pooled = self.system.complexes()
        self._unnamed: dict[str, Species] = {}
        made = catalogue.stored.sccs(list(catalogue.named))
        # The named complexes that are never made. An initial one is only not reached yet.
        self.absent = {
            s.kernel for n, s in catalogue.named.items() if n not in made and not s.initial
        }
        # Whether the tube's amounts chose the network, so that others may need another.
        self.fitted = self.status.state == "guided" or self.status.auto_k_fast

    @cached_property
    def simulator(self) -> Simulator:
        """A simulator of the network as it is."""
        return Simulator(self.network, self.absent)

    def find(self, species: str) -> Species:
        """Return the complex that a user means, which may be one that is never made."""
        species = species.strip()
        if species in self._declared:
            return self._pooled[self._declared[species].kernel]
        if species not in self._unnamed:
            found = self.network.complex(species)
            unnamed = Species(found.name, found.kernel, 0.0)
            self._unnamed[species] = self._pooled.get(found.kernel, unnamed)
        return self._unnamed[species]

    def is_transient(self, species: Species) -> bool:
        """Tell whether the network has a complex, and condenses it away."""
        return species.kernel not in self.absent and not self.network.complex(species.name).resting

    def has_amounts(self, amounts: Mapping[Species, float]) -> bool:
        """Tell whether anything is in the tube, with these amounts in place of the input's."""
        others = (each for each in self._pooled.values() if each not in amounts)
        return any(amounts.values()) or any(each.concentration for each in others)

    def lacks(self, plan: Plan) -> bool:
        """Tell whether a plan brings a complex into the tube that the network does not have."""
        added = [self.find(name) for name, amount in plan.concentrations.items() if amount]
        return any(each.kernel in self.absent for each in added + self._products(plan))

    def serves(
        self, plans: Sequence[Plan], lengths: Mapping[str, float], conditions: Mapping[str, float]
    ) -> bool:
        """Tell whether the network is the right one for these plans, lengths and conditions."""
        own = self.system.lengths().items(), vars(self.status.model).items()
        if not (lengths.items() <= own[0] and conditions.items() <= own[1]):
            return False
        return not any(self.lacks(plan) or self._outgrows(plan) for plan in plans)

    def variant(
        self, plans: Sequence[Plan], lengths: Mapping[str, float], conditions: Mapping[str, float]
    ) -> tuple[Request, list[Plan]]:
        """Return a request for a network that serves some plans, and the plans to run on it.

        The plans differ only in their amounts. A guided run lasts at least as long as they do.
        """
        amounts: dict[Species, float] = {}
        for plan in plans:
            for name, amount in plan.concentrations.items():
                amounts[self.find(name)] = max(amounts.get(self.find(name), 0.0), amount)
        # The product of a new reaction is put in only so that its own reactions are found.
        products = [each for each in self._products(plans[0]) if not each.initial]
        products = [each for each in products if not amounts.get(each)]
        declared = [each.concentration or 0.0 for each in self.system.species]
        most = max(*amounts.values(), *declared, _NANOMOLAR)
        system = _with_amounts(self.system, amounts | dict.fromkeys(products, most))
        zeros = {each.name: 0.0 for each in products if each not in amounts}

        before = history.current(self.catalogue.database, self.catalogue.project)
        duration = before.limits.duration and max(before.limits.duration, plans[0].time)
        request = requests.continued(
            before, requests.Files([]), Limits(duration=duration), guide_done=False
        )
        model = request.model.replace(**conditions) if conditions else request.model
        request = replace(
            request, command="enumerate", model=model, system=_with_lengths(system, lengths)
        )
        return request, [replace(p, concentrations={**p.concentrations, **zeros}) for p in plans]

    def _outgrows(self, plan: Plan) -> bool:
        """Tell whether a plan has other amounts or a longer time than a fitted network."""
        amounts = {self.find(name): amount for name, amount in plan.concentrations.items()}
        changed = any((each.concentration or 0.0) != amount for each, amount in amounts.items())
        longer = plan.time > (self.status.duration or math.inf)
        return self.fitted and (changed or longer) and self.has_amounts(amounts)

    def _products(self, plan: Plan) -> list[Species]:
        sides = [split_equation(equation, self.catalogue.lengths)[1] for equation in plan.reactions]
        return [self.find(name) for side in sides for name in side or ()]


@contextmanager
def enumerated(
    request: Request, opener: Opener, execution: Execution | None = None
) -> Iterator[Simulator]:
    """Carry out a request in a library of its own, in memory."""
    with closing(Database(None)) as database:
        [number] = build.enumerate_all(database, [request], execution)
        with database.reading():
            yield Original(database, number, opener).simulator


@contextmanager
def simulator_for(
    original: Original, plan: Plan, opener: Opener
) -> Iterator[tuple[Simulator, Plan]]:
    """Yield a simulator whose network has all that a plan puts in, and the plan to give it."""
    if not original.lacks(plan):
        yield original.simulator, plan
        return
    request, [plan] = original.variant([plan], {}, {})
    with enumerated(request, opener) as simulator:
        yield simulator, plan


def just_in_time(
    database: Database, project_id: int, network: Network, plan: Plan, progress: Report | None
) -> TimeCourse:
    """Simulate while enumerating, which saves facts but does not change the project's network."""
    from pepperdb.simulation.interrupts import stopping_at_polls
    from pepperdb.simulation.jit import JitMixture

    with build.exploring(database, project_id) as explorer, stopping_at_polls(explorer):
        mixture = JitMixture(network, explorer, plan.detailed, plan.max_complex_size)
        witness = Witness(Inspector(network.status(), network.system()), mixture, plan)
        return Simulation(mixture, plan, witness if plan.check else None).run(progress)


def _with_lengths(system: System, lengths: Mapping[str, float]) -> System:
    """Give domains these lengths. One that changes loses its sequence."""
    domains = [
        each
        if lengths.get(each.name, each.length) == each.length
        else Domain(each.name, int(lengths[each.name]))
        for each in system.domains
    ]
    return replace(system, domains=tuple(domains))


def _with_amounts(system: System, amounts: Mapping[Species, float]) -> System:
    """Give complexes these amounts. One with several names has its amount under the first.

    A complex that had no name keeps its generated one, which would change with its lengths.
    """
    names = {each.name for each in system.species}
    new = [each for each in amounts if each.name not in names]
    left = {each.kernel: amount for each, amount in amounts.items()}
    pooled, changed = system.complexes(), set(left)
    species = [
        replace(
            each,
            concentration=left.pop(each.kernel, 0.0),
            constant=pooled.get(each.kernel, each).constant,
        )
        if each.kernel in changed
        else each
        for each in (*system.species, *new)
    ]
    return replace(system, species=tuple(species))
