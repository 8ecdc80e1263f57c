"""Checks whether condensation holds at a tube's concentrations, over a whole course.

Nothing here imports NumPy or SciPy for a small network, and a large one is not read whole.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import Species, System
from pepperdb.condensation.chain import UnsolvableError
from pepperdb.errors import CondensationError, InputError, SimulationError
from pepperdb.network.choice import is_enough
from pepperdb.network.protocol import Network
from pepperdb.network.records import Status
from pepperdb.simulation.encounters import Encounters
from pepperdb.simulation.holding import Tube
from pepperdb.simulation.kinetics import Dose, Kinetics
from pepperdb.simulation.mixture import NetworkMixture
from pepperdb.simulation.sketch import Sketch, sketch
from pepperdb.simulation.transients import OutOfEffortError, Transients, resting_k_fast
from pepperdb.simulation.verdict import Held, Missed, Verdict

TOLERANCE = 0.1
# The course that is checked where no time is given.
DAY = 86_400.0
# The part of a course by which a transient that is put in should be gone.
_EARLY = 0.01

# In detailed reactions: a network that is checked at once, one whose check ends at the first
# fault, and one whose course is too dear to follow unasked.
_SMALL, _LARGE, _HUGE = 1000, 5000, 50_000
# In reactions worked out: the effort of a glance, of a quick check and of a whole one.
_GLANCE, _QUICK, _EFFORT = 4000, 15_000, 100_000


@dataclass(frozen=True)
class Inspector:
    """Checks courses of one network. With `focus`, it minds only what affects those complexes."""

    status: Status
    system: System
    tolerance: float = TOLERANCE
    focus: Sequence[Species] = ()
    effort: int = _EFFORT

    def inspect(
        self, labels: Sequence[Species], kinetics: Kinetics, course: Sketch, detailed: bool = False
    ) -> Verdict:
        """Check a course of the resting sets that `labels` names, whose reactions are `kinetics`.

        If it is `detailed`, the course gives their free amounts in the detailed network. In a large
        network, the check ends at the first fault.
        """
        at_start = len(course.times) == 1
        hurried = at_start or is_large(self.status)
        effort = _GLANCE if at_start or (detailed and hurried) else self.effort
        graph = Transients(Reactor(self.status.model, self.system), effort)
        size_limit = (
            self.status.max_complex_size if self.status.state == "size-limited" else math.inf
        )
        doubtful = effort >= _EFFORT and not detailed
        verdict = Verdict((), (), False, detailed, self.status.auto_k_fast, doubtful)
        try:
            tube = Tube(graph, labels, kinetics, course)
            lingering = self._lingering(graph, kinetics, course.times[-1]) if not detailed else []
            focus = {graph.settled(each.kernel).scc for each in self.focus}
        except (OutOfEffortError, UnsolvableError):
            return verdict
        names = {tube.names[scc] for scc in focus if scc in tube.names}
        if focus and not names:
            return replace(verdict, complete=tube.whole, doubtful=doubtful and not tube.whole)

        def holding() -> tuple[set[int], tuple[Held, ...]]:
            (tube.add_transients if detailed else tube.split_totals)()
            held = tube.held(self.tolerance)
            minded = [
                each
                for each in held.values()
                if not detailed
                and (not focus or each.species in names or set(each.meeting) == names)
            ]
            return set(held), tuple(sorted(minded + lingering, key=self._rank))

        complete = tube.whole and not at_start
        try:
            due = 0
            for _ in tube.examine(focus if hurried else set(), size_limit):
                if hurried and not detailed and graph.work > due:
                    due = 2 * graph.work
                    if found := holding()[1]:
                        return replace(verdict, held=found)
                if detailed and graph.work > effort / 2:
                    complete = False
                    break
        except (OutOfEffortError, UnsolvableError):
            return replace(verdict, held=holding()[1])
        verdict = replace(verdict, doubtful=doubtful and not tube.whole)
        held_sets, found = holding()
        encounters = Encounters(tube, self.tolerance, size_limit)
        # Once there is a fault to report, the rest can only change its remedy.
        graph.effort = min(effort, graph.work + effort / 50) if found else effort
        try:
            if not at_start:
                encounters.follow()
        except (OutOfEffortError, UnsolvableError):
            complete = False
        declared = {kernel: each.name for kernel, each in self.system.complexes().items()}
        missed = [
            each
            for each in encounters.findings(held_sets, declared)
            if not focus or names.intersection(each.meeting + each.partner)
        ]
        return replace(
            verdict, held=found, missed=tuple(sorted(missed, key=self._rank)), complete=complete
        )

    def _lingering(self, graph: Transients, kinetics: Kinetics, time: float) -> list[Held]:
        """Return the transients that are put into the tube, and are not gone early in a course."""
        kernels = {each.name: each.kernel for each in self.system.species}
        found = []
        for dose in kinetics.doses if time and not self.focus else ():
            if dose.name in kernels:
                dwell = graph.dwell([(1.0, [graph.settled(kernels[dose.name])])])
                left = math.exp(-_EARLY * time / sum(dwell.values())) if dwell else 0.0
                if left > self.tolerance:
                    k_fast = resting_k_fast(max(dwell, key=dwell.__getitem__))
                    found.append(Held(dose.name, left, (), k_fast))
        return found

    def _rank(self, finding: Held | Missed) -> tuple[bool, float, str]:
        """Put first the species that the user knows by name, and then the largest effect."""
        named = any(each.name == finding.species for each in self.focus or self.system.species)
        return not named, -round(finding.share, 2), finding.species


def check(
    network: Network,
    *,
    time: float | None = None,
    concentrations: Mapping[str, float] | None = None,
    tolerance: float = TOLERANCE,
    focus: Sequence[str] = (),
    quick: bool = False,
) -> Verdict:
    """Check a network at the input's concentrations, or with these in their place.

    The course lasts for `time`, or else for that of a guided project, or else for a day. A `quick`
    check looks only at the start of a huge network, or of a large one that lacks some amounts. A
    tube with no amounts has no faults.
    """
    status, system = network.status(), network.system()
    start = {kernel: each for kernel, each in system.complexes().items() if each.concentration}
    for name, amount in (concentrations or {}).items():
        found = network.complex(name)
        start[found.kernel] = Species(found.name, found.kernel, amount, found.constant)
    doses = [each for each in start.values() if each.concentration]
    if not doses or is_vouched_for(status, system, time, concentrations or {}):
        return Verdict()
    minded = [Species(each.name, each.kernel) for each in map(network.complex, focus)]
    inspector = Inspector(status, system, tolerance, minded, _QUICK if quick else _EFFORT)
    if status.reactions > _SMALL or status.state == "paused":
        verdict = _at_start(inspector, doses)
        if status.state == "paused" and quick:
            return replace(verdict, complete=True)  # It is already said to be partial.
        unfinished = any(each.concentration is None for each in system.complexes().values())
        if verdict.held or (quick and status.reactions > (_LARGE if unfinished else _HUGE)):
            return verdict
    try:
        mixture = NetworkMixture(network, detailed=False)
        mixture.dose(concentrations or {})
        course = sketch(mixture.kinetics, time or status.duration or DAY)
    except (CondensationError, InputError, SimulationError):
        return _at_start(inspector, doses)
    return inspector.inspect(mixture.labels, mixture.kinetics, course)


def changed_amounts(system: System, concentrations: Mapping[str, float]) -> list[str]:
    """Return the species whose amounts are not those of the input."""
    amounts = {each.name: each.concentration or 0.0 for each in system.complexes().values()}
    return [name for name, amount in concentrations.items() if amount != amounts.get(name, 0.0)]


def is_vouched_for(
    status: Status, system: System, time: float | None, concentrations: Mapping[str, float]
) -> bool:
    """Tell whether `k_fast="auto"` has measured this very course, which beats any estimate."""
    within = (time or 0.0) <= (status.duration or DAY)
    return is_enough(status) and within and not changed_amounts(system, concentrations)


def is_large(status: Status) -> bool:
    """Tell whether a network is so large that its check ends at the first fault."""
    return status.reactions > _LARGE


def occupancy(network: Network, reactants: Sequence[str]) -> float:
    """Return the steady amount of the transients of one or two resting sets, at 1 M of each."""
    graph = Transients(Reactor(network.status().model, network.system()), math.inf)
    one, other, *_ = [graph.settled(network.complex(name).kernel).scc for name in reactants] + [0]
    return math.fsum(graph.dwell(graph.meet(one, other)).values())


def _at_start(inspector: Inspector, doses: list[Species]) -> Verdict:
    """Check the tube as it is mixed, which needs nothing of the network."""
    amounts = [each.concentration or 0.0 for each in doses]
    kinetics = Kinetics(
        len(doses),
        doses=[Dose(each.name, amounts[at], {(at,): 1.0}) for at, each in enumerate(doses)],
        constant={at: amounts[at] for at, each in enumerate(doses) if each.constant},
    )
    return inspector.inspect(doses, kinetics, Sketch([0.0], [amounts]))
