"""Turns a network and its concentrations into numbered species, reactions and doses."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pepperdb.chemistry.system import Species, System
from pepperdb.errors import InputError, PepperdbWarning, listed
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex
from pepperdb.simulation.kinetics import Array, Dose, Kinetics, Outcomes, Step
from pepperdb.simulation.ssa import Appeared

_LISTED = 12


class Mixture(ABC):
    """Complexes if `detailed`, else resting sets. `labels` holds the complex that names each.

    A mixture whose network grows must be told of new species through `appeared`.
    """

    def __init__(self, system: System, detailed: bool) -> None:
        self.detailed = detailed
        self.declared = system.complexes()
        self.kinetics = Kinetics()
        self.labels: list[Species] = []
        self.appeared: Appeared | None = None
        self._watched: dict[str, tuple[int, Species]] = {}

    @abstractmethod
    def find(self, species: str) -> Species:
        """Return the name and kernel string of the complex that a user means."""

    @abstractmethod
    def number(self, kernel: str) -> int | None:
        """Return the species that a complex belongs to, or None if it is condensed away."""

    @abstractmethod
    def fates(self, species: Species) -> Outcomes:
        """Return the species that a transient complex becomes."""

    def watch(self, species: list[str]) -> list[int] | None:
        """Check the species that a user asks to see. Return those to record, or None for all."""
        for text in species:
            found = self.find(text)
            number = self.number(found.kernel)
            if number is None:
                raise InputError(
                    f"{found.name} is transient, so the condensed network does not hold it. "
                    "Simulate the detailed network with -d."
                )
            self._watched[text] = (number, found)
        return [number for number, _ in self._watched.values()] or None

    def columns(self, record: Array) -> dict[Species, int]:
        """Return the label of each column of the result, and its place in what was recorded."""
        labels = [label for _, label in self._watched.values()] or self.labels
        return {label: place for place, label in enumerate(labels)}

    def poll(self) -> None:  # noqa: B027
        """Do what is due from time to time during a run."""

    def dose(self, concentrations: Mapping[str, float]) -> None:
        """Put in the input's concentrations, with these in place of their species' own."""
        amounts = self._amounts(concentrations)
        unknown = [species.name for species in amounts if species.concentration is None]
        if not any(species.concentration for species in amounts):
            example = (unknown or [species.name for species in amounts] or ["NAME"])[0]
            raise InputError(
                f"No species has a concentration above 0. Give some, as in --set {example}=50nM, "
                "or put '@initial 50 nM' after a complex in the input."
            )
        if unknown:
            warnings.warn(
                f"No concentration is given for {listed(unknown, _LISTED)}: starting at 0. "
                f"Give one as in --set {unknown[0]}=50nM.",
                PepperdbWarning,
                stacklevel=2,
            )
        for species in amounts:
            if species.concentration or (species.constant and species.concentration == 0):
                self._put(species, species.concentration or 0.0)
        self._hold([species for species in amounts if species.constant])

    def _amounts(self, concentrations: Mapping[str, float]) -> list[Species]:
        amounts = {kernel: species for kernel, species in self.declared.items() if species.initial}
        chosen: dict[str, Species] = {}
        for name, concentration in concentrations.items():
            found = self.find(name)
            if found.kernel in chosen:
                raise InputError(f"--set gives {found.name} two concentrations.")
            species = self.declared.get(found.kernel, found)
            chosen[found.kernel] = replace(species, concentration=concentration)
        # Any member stands for its resting set, so its amount replaces those of the others.
        replaced = {self.number(kernel) for kernel in chosen} - {None}
        for kernel, species in amounts.items():
            if replaced and self.number(kernel) in replaced:
                amounts[kernel] = replace(species, concentration=0.0)
        return list((amounts | chosen).values())

    def _put(self, species: Species, concentration: float) -> None:
        number = self.number(species.kernel)
        if number is None:
            self.find(species.name)  # A paused project may not have come to it yet.
        if number is None and species.constant:
            raise InputError(
                f"{species.name} is transient, so the condensed network cannot hold it constant. "
                "Simulate the detailed network with -d, or make it @initial."
            )
        outcomes: Outcomes = self.fates(species) if number is None else {(number,): 1.0}
        self.kinetics.doses.append(Dose(species.name, concentration, outcomes))

    def _hold(self, constant: list[Species]) -> None:
        kinetics = self.kinetics
        start = kinetics.start()
        for species in constant:
            number = self.number(species.kernel)
            if number is not None:
                kinetics.constant[number] = float(start[number])
        kinetics.doses = [
            dose
            for dose in kinetics.doses
            if any(s not in kinetics.constant for outcome in dose.outcomes for s in outcome)
        ]

    def _enrol(self, name: str, kernel: str) -> int:
        self.labels.append(Species(name, kernel))
        self.kinetics.size += 1
        return self.kinetics.size - 1


class NetworkMixture(Mixture):
    """The species and reactions of a network that is already enumerated."""

    def __init__(self, network: Network, detailed: bool) -> None:
        super().__init__(network.system(), detailed)
        self._network = network
        self._numbers: dict[str, int] = {}
        # Reactions come first, so that a writer who extends the project adds no unknown species.
        reactions = [
            (reaction.reactants, reaction.products, reaction.rate)
            for reaction in (network.reactions() if detailed else network.condensed_reactions())
        ]
        groups: Iterable[list[Complex]] = (
            ([one] for one in network.complexes())
            if detailed
            else ([member.complex for member in one.members] for one in network.resting_sets())
        )
        self._by_name: dict[str, int] = {}
        for group in groups:
            number = self._by_name[group[0].name] = self._enrol(group[0].name, group[0].kernel)
            self._numbers.update((member.kernel, number) for member in group)
        self.kinetics.steps = [
            Step(self._side(reactants), self._side(products), rate)
            for reactants, products, rate in reactions
        ]

    def find(self, species: str) -> Species:
        found = self._network.complex(species)
        return Species(found.name, found.kernel)

    def number(self, kernel: str) -> int | None:
        return self._numbers.get(kernel)

    def fates(self, species: Species) -> Outcomes:
        fates = self._network.fates(species.name)
        return {self._side(fate.resting_sets): fate.probability for fate in fates}

    def _side(self, names: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(self._by_name[name] for name in names)
