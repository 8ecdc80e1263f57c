"""A project as it would be with other amounts, lengths or conditions, enumerated in memory.

The library is only read, so it may be busy or write-protected.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TypeAlias

from pepperdb.chemistry.system import Species, System
from pepperdb.enumeration.options import Limits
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


class Original:
    """The project that is varied. Use it inside `database.reading()`."""

    def __init__(self, database: Database, project_id: int, opener: Opener) -> None:
        self.catalogue = catalogue = Catalogue(database, project_id)
        self.network = opener(database, project_id)
        self.system = self.network.system()
        self._declared = {each.name: each for each in self.system.species}
        made = catalogue.stored.sccs(list(catalogue.named))
        # The named complexes that are never made. An initial one is only not reached yet.
        self.absent = {
            s.kernel for n, s in catalogue.named.items() if n not in made and not s.initial
        }

    def simulator(self) -> Simulator:
        """Return a simulator of the network as it is."""
        return Simulator(self.network, self.absent)

    def find(self, species: str) -> Species:
        """Return the complex that a user means, which may be one that is never made."""
        if species.strip() in self._declared:
            return self._declared[species.strip()]
        found = self.network.complex(species)
        return Species(found.name, found.kernel, 0.0)

    def lacking(self, plan: Plan) -> list[Species]:
        """Return the complexes that a plan brings into the tube, and that the network lacks."""
        names = [name for name, amount in plan.concentrations.items() if amount]
        for equation in plan.reactions:
            names += split_equation(equation, self.catalogue.lengths)[1] or []
        declared = [self._declared.get(name.strip()) for name in names]
        return [each for each in declared if each and each.kernel in self.absent]

    def request(self, amounts: Mapping[Species, float], time: float) -> Request:
        """Return what to enumerate for these amounts. A guided run then lasts at least `time`."""
        before = history.current(self.catalogue.database, self.catalogue.project)
        duration = before.limits.duration and max(before.limits.duration, time)
        request = requests.continued(
            before, requests.Files([]), Limits(duration=duration), guide_done=False
        )
        return replace(request, command="enumerate", system=_with_amounts(self.system, amounts))


@contextmanager
def enumerated(request: Request, opener: Opener) -> Iterator[Simulator]:
    """Carry out a request in a library of its own, in memory."""
    with closing(Database(None)) as database:
        [number] = build.enumerate_all(database, [request], None)
        with database.reading():
            yield Original(database, number, opener).simulator()


@contextmanager
def simulator_for(
    original: Original, plan: Plan, opener: Opener
) -> Iterator[tuple[Simulator, Plan]]:
    """Yield a simulator whose network has all that a plan puts in, and the plan to give it."""
    lacking = original.lacking(plan)
    if not lacking:
        yield original.simulator(), plan
        return
    amounts = {original.find(name): amount for name, amount in plan.concentrations.items()}
    # The product of a new reaction is put in only so that its own reactions are found.
    products = [each for each in lacking if not amounts.get(each)]
    most = max(*amounts.values(), *(each.concentration or 0.0 for each in original.system.species))
    request = original.request(amounts | dict.fromkeys(products, most), plan.time)
    zeros = {each.name: 0.0 for each in products if each not in amounts}
    with enumerated(request, opener) as simulator:
        yield simulator, replace(plan, concentrations={**plan.concentrations, **zeros})


def just_in_time(
    database: Database, project_id: int, network: Network, plan: Plan, progress: Report | None
) -> TimeCourse:
    """Simulate while enumerating, which saves facts but does not change the project's network."""
    from pepperdb.simulation.interrupts import stopping_at_polls
    from pepperdb.simulation.jit import JitMixture

    with build.exploring(database, project_id) as explorer, stopping_at_polls(explorer):
        mixture = JitMixture(network, explorer, plan.detailed, plan.max_complex_size)
        witness = Witness(Inspector(network.status(), network.system()), mixture)
        return Simulation(mixture, plan, witness if plan.check else None).run(progress)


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
