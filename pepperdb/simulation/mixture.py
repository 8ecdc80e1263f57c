"""Turns a network and its concentrations into numbered species, reactions and doses."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from pepperdb.chemistry.system import Species, System
from pepperdb.errors import InputError
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex
from pepperdb.queries.rate import split_equation
from pepperdb.simulation.kinetics import Array, Dose, Kinetics, Outcomes, Step

if TYPE_CHECKING:
    from pepperdb.simulation.ssa import Appeared


def no_amounts(species: Sequence[Species]) -> InputError:
    """Return the error for a tube that is empty."""
    lacking = [each for each in species if each.concentration is None]
    example = next((each.name for each in (*lacking, *species)), "NAME")
    return InputError(
        "No species has a concentration above 0. Give some, as in "
        f"`concentrations={{{example!r}: '50nM'}}`, "
        "or put '@initial 50 nM' after a complex in the input."
    )


def transient_error(name: str) -> InputError:
    """Return the error for a transient that is asked of the condensed network."""
    return InputError(
        f"{name} is transient, so the condensed network does not hold it. "
        "Simulate the detailed network with `detailed=True`."
    )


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

    def place(self, species: str) -> tuple[int, Species]:
        """Return the number of the species that a user means, and its complex."""
        found = self.find(species)
        number = self.number(found.kernel)
        if number is None:
            raise transient_error(found.name)
        return number, found

    def watch(self, species: list[str]) -> list[int] | None:
        """Check the species that a user asks to see. Return those to record, or None for all."""
        self._watched = {text: self.place(text) for text in species}
        return [number for number, _ in self._watched.values()] or None

    def columns(self, record: Array) -> dict[Species, int]:
        """Return the label of each column of the result, and its place in what was recorded."""
        labels = [label for _, label in self._watched.values()] or self.labels
        return {label: place for place, label in enumerate(labels)}

    def poll(self) -> None:  # noqa: B027
        """Do what is due from time to time during a run."""

    def dose(self, concentrations: Mapping[str, float], may_be_empty: bool = False) -> list[str]:
        """Put in the input's concentrations, with these in place of their species' own.

        Return the names of the initial complexes that have none.
        """
        amounts = self._amounts(concentrations)
        unknown = [species.name for species in amounts if species.concentration is None]
        if not (may_be_empty or any(species.concentration for species in amounts)):
            raise no_amounts(amounts)
        for species in amounts:
            if species.concentration or (species.constant and species.concentration == 0):
                self._put(species, species.concentration or 0.0)
        self._hold([species for species in amounts if species.constant])
        return unknown

    def _amounts(self, concentrations: Mapping[str, float]) -> list[Species]:
        amounts = {kernel: species for kernel, species in self.declared.items() if species.initial}
        chosen: dict[str, Species] = {}
        for name, concentration in concentrations.items():
            found = self.find(name)
            if found.kernel in chosen:
                raise InputError(f"`concentrations` gives {found.name} two concentrations.")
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
                "Simulate the detailed network with `detailed=True`, or make it @initial."
            )
        outcomes: Outcomes = self.fates(species) if number is None else {(number,): 1.0}
        self.kinetics.doses.append(Dose(species.name, concentration, outcomes))

    def _hold(self, constant: list[Species]) -> None:
        kinetics = self.kinetics
        start = kinetics.amounts()
        for species in constant:
            number = self.number(species.kernel)
            if number is not None:
                kinetics.constant[number] = start[number]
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
    """The species and reactions of a network that is already enumerated.

    `absent` holds the kernel strings of named complexes that it never makes. They come last.
    """

    def __init__(self, network: Network, detailed: bool, absent: Collection[str] = ()) -> None:
        system = network.system()
        super().__init__(system, detailed)
        self._network = network
        self._lengths = system.lengths()
        self._absent = {s.name: s.kernel for s in system.species if s.kernel in absent}
        self._found: dict[str, Species] = {}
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
        for kernel in dict.fromkeys(self._absent.values()):
            self._numbers[kernel] = self._enrol(self.declared[kernel].name, kernel)
        self.kinetics.steps = [
            Step(self._side(reactants), self._side(products), rate)
            for reactants, products, rate in reactions
        ]

    def __getstate__(self) -> dict[str, Any]:
        """Leave the library behind when a mixture that is filled goes to a worker."""
        return vars(self) | {"_network": None}

    def empty(self) -> Self:
        """Return another tube for the same network, which is not read again."""
        other = copy(self)
        other._network = self._network
        other.kinetics = Kinetics(self.kinetics.size, self.kinetics.steps)
        return other

    def set_rates(self, reactions: Mapping[str, float]) -> None:
        """Give these equations their rates, in place of any that the network has for them."""
        rates = {}
        for equation, rate in reactions.items():
            left, right = split_equation(equation, self._lengths)
            if right is None:
                raise InputError(f"The reaction {equation!r} needs products, as in 'A + B -> C'.")
            sides = tuple(tuple(sorted(self.place(n)[0] for n in side)) for side in (left, right))
            if sides in rates:
                raise InputError(f"`reactions` gives {equation!r} two rates.")
            rates[sides] = rate
        if rates:
            steps = self.kinetics.steps
            kept = [s for s in steps if tuple(tuple(sorted(side)) for side in s[:2]) not in rates]
            self.kinetics.steps = kept + [Step(one, other, k) for (one, other), k in rates.items()]

    def find(self, species: str) -> Species:
        if kernel := self._absent.get(species.strip()):
            return self.labels[self._numbers[kernel]]
        if species not in self._found:
            found = self._network.complex(species)
            self._found[species] = Species(found.name, found.kernel)
        return self._found[species]

    def number(self, kernel: str) -> int | None:
        return self._numbers.get(kernel)

    def fates(self, species: Species) -> Outcomes:
        fates = self._network.fates(species.name)
        return {self._side(fate.resting_sets): fate.probability for fate in fates}

    def _side(self, names: tuple[str, ...]) -> tuple[int, ...]:
        return tuple(self._by_name[name] for name in names)
