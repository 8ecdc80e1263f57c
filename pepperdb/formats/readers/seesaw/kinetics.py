"""The lumped kinetic model of seesaw circuits (Qian and Winfree, 2011), as given reactions."""

import math
import re
from collections.abc import Iterable

from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Domain, GivenReaction, Species, System
from pepperdb.errors import InputError
from pepperdb.formats.identifiers import Identifiers
from pepperdb.formats.readers.seesaw import molecules as species
from pepperdb.formats.readers.seesaw.molecules import Molecule

_TERMS = ("seesaw", "T20", "T25", "utbr", "leak", "reduced")
_FAST = 2e6
_SLOW = 5e4
# By temperature: the leak in /M/s, and a toehold's release from a gate and a threshold in /s.
_BY_TEMPERATURE = {"T20": (1.0, 10.0, 0.5), "T25": (10.0, 26.0, 1.3)}
_PLACEHOLDER_LENGTH = 15


def with_kinetics(system: System, terms: str) -> tuple[System, frozenset[str]]:
    """Add the reactions that terms such as "T25-utbr-leak-reduced" choose.

    `leak` adds toeless exchange, and `utbr` the binding of wires to toeholds where they cannot
    go on, which `reduced` lumps into three pools. Also return the kernels of what `utbr` binds.
    """
    chosen = set(terms.split("-"))
    temperatures = chosen & set(_BY_TEMPERATURE)
    if not chosen <= set(_TERMS) or len(temperatures) != 1:
        raise InputError(
            f"ssw_rxns is T20 or T25, joined by '-' to any of utbr, leak, reduced; not {terms!r}."
        )
    leak, from_gate, from_threshold = _BY_TEMPERATURE[temperatures.pop()]
    model = _Model(system)
    model.add_displacements()
    if "leak" in chosen:
        model.add_leaks(leak)
    if "utbr" in chosen:
        bind = model.add_pooled_binding if "reduced" in chosen else model.add_binding
        bind(from_gate, from_threshold)
    extra = System(tuple(model.domains), (), tuple(model.species), tuple(model.reactions))
    return system.plus(extra), frozenset(model.bound)


class _Model:
    """Species are known by their canonical kernel strings."""

    def __init__(self, system: System) -> None:
        self.domains: list[Domain] = []
        self.species: list[Species] = []
        self.reactions: list[GivenReaction] = []
        self.bound: list[str] = []
        self._alphabet = Alphabet(system.lengths())
        self._present = system.complexes()
        self._names = Identifiers((each.name for each in system.species), ())
        pattern = re.compile(r"s(\w+)t s\1a toe s(\w+)t s\2a")
        matches = filter(None, map(pattern.fullmatch, self._present))
        self._wires = sorted((match[2], match[1]) for match in matches)
        self._free = self._kernels(species.wire(*ends) for ends in self._wires)
        self._thresholds = self._kernels(species.threshold(*ends) for ends in self._wires)
        self._gates = self._kernels(
            gate
            for ends in self._wires
            for gate in (species.loaded(*ends), species.spent(*ends), species.reporter(ends[1]))
        )

    def add_displacements(self) -> None:
        for source, node in self._wires:
            wire = species.wire(source, node)
            absorbing = (wire, species.threshold(source, node))
            self._add("seesaw-thld", absorbing, species.wastes(source, node), _FAST)
            lit = (species.fluorophore(node), species.quenched(source, node))
            self._add("seesaw-rep", (wire, species.reporter(node)), lit, _SLOW)
            for target in (target for start, target in self._wires if start == node):
                left = (wire, species.loaded(node, target))
                right = (species.spent(source, node), species.wire(node, target))
                self._add("seesaw", left, right, _SLOW)
                self._add("seesaw", right, left, _SLOW)

    def add_leaks(self, rate: float) -> None:
        for free in self._wires:
            for held in self._wires:
                for end, gate in enumerate((species.loaded, species.spent)):
                    if free != held and free[end] == held[end]:
                        left = (species.wire(*free), gate(*held))
                        self._add("side-leak", left, (species.wire(*held), gate(*free)), rate)

    def add_binding(self, from_gate: float, from_threshold: float) -> None:
        productive = {r.reactants for r in self.reactions if r.type != "side-leak"}
        for holders, release in ((self._gates, from_gate), (self._thresholds, from_threshold)):
            for holder in holders:
                for wire in self._free:
                    if tuple(sorted((wire, holder))) not in productive:
                        self._bind(f"s{len(self.bound) + 1}", wire, holder, release)

    def add_pooled_binding(self, from_gate: float, from_threshold: float) -> None:
        wires, gates, thresholds = (
            self._placeholder(name, math.fsum(self._present[k].concentration or 0 for k in pool))
            for name, pool in (("W", self._free), ("G", self._gates), ("TH", self._thresholds))
        )
        for holders, release in ((self._gates, from_gate), (self._thresholds, from_threshold)):
            for holder in holders:
                self._bind(f"{self._present[holder].name}_W", wires, holder, release)
        # Fuel wires, which lead to no node, are in excess: binding them changes little.
        for ends in self._wires:
            readers = (species.spent(*ends), species.threshold(*ends), species.reporter(ends[1]))
            if self._kernels(readers):
                wire = species.wire(*ends).kernel
                name = self._present[wire].name
                self._bind(f"{name}_G", wire, gates, from_gate)
                self._bind(f"{name}_TH", wire, thresholds, from_threshold)

    def _kernels(self, molecules: Iterable[Molecule]) -> list[str]:
        kernels = (self._alphabet.canonical(molecule.kernel) for molecule in molecules)
        return [kernel for kernel in dict.fromkeys(kernels) if kernel in self._present]

    def _add(
        self, kind: str, left: tuple[Molecule, ...], right: tuple[Molecule, ...], rate: float
    ) -> None:
        reactants, products = (tuple(sorted(self._kernels(side))) for side in (left, right))
        if len(reactants) == len(products) == 2:
            self.reactions.append(GivenReaction(kind, reactants, products, rate))

    def _placeholder(self, wanted: str, concentration: float) -> str:
        """Declare a species that has no structure, as a strand that can pair with nothing."""
        name = self._names.fresh(wanted)
        self.domains.append(Domain(f"dummy_{name}", _PLACEHOLDER_LENGTH))
        self.species.append(Species(name, f"dummy_{name}", float(f"{concentration:.12g}")))
        return f"dummy_{name}"

    def _bind(self, name: str, one: str, other: str, release: float) -> None:
        bound, apart = self._placeholder(name, 0.0), tuple(sorted((one, other)))
        self.bound.append(bound)
        self.reactions.append(GivenReaction("side-utbr", apart, (bound,), _FAST))
        self.reactions.append(GivenReaction("side-utbr", (bound,), apart, release))
