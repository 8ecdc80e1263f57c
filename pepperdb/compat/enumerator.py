"""Peppercorn's `Enumerator` and `PepperCondensation`."""

import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any, Self

from pepperdb.chemistry.model import Model
from pepperdb.compat.functions import Enumeration, read
from pepperdb.compat.objects import (
    Partial,
    PepperComplex,
    PepperDomain,
    PepperMacrostate,
    PepperReaction,
    held_names,
    lengths_of,
    not_offered,
)
from pepperdb.compat.options import DEFAULTS, Options
from pepperdb.errors import InputError, PepperdbWarning, did_you_mean
from pepperdb.formats.readers.source import InputText
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex, Kind, Reaction
from pepperdb.network.snapshot import unenumerated
from pepperdb.operations.requests import Files
from pepperdb.units import Units


class Move(Partial):
    """Stands for one of Peppercorn's move functions in `UNI_REACTIONS`."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __call__(self, *_: object, **__: object) -> None:
        raise InputError(not_offered(f"a call of {self.__name__}"))


def surroundings() -> dict[str, Any]:
    """Return the options that a client sets from outside: by `UNI_REACTIONS`, and $PEPPERDB."""
    moves = sys.modules["peppercornenumerator.enumerator"].UNI_REACTIONS
    groups = [moves, *(each for each in moves if isinstance(each, list))]
    names = [{move.__name__ for move in group if not isinstance(move, list)} for group in groups]
    if set().union(*names) - {"branch_3way", "branch_4way"} != {"bind11", "open1N"}:
        raise InputError(not_offered("changes to UNI_REACTIONS, but for branch migration"))
    options: dict[str, Any] = {
        f"ignore_{move}": True
        for move in ("branch_3way", "branch_4way")
        if not all(move in group for group in names)
    }
    if library := os.environ.get("PEPPERDB"):
        options["library"] = library
    return options


class Enumerator(Partial):
    """Options are set as attributes. Results are lists, enumerated when first asked for."""

    def __init__(
        self,
        initial_complexes: Iterable[PepperComplex],
        initial_reactions: Iterable[PepperReaction] | None = None,
        named_complexes: Iterable[PepperComplex] | None = None,
    ) -> None:
        initial = list(initial_complexes)
        text = _as_pil(initial, list(initial_reactions or ()), list(named_complexes or ()))
        self._files = Files([InputText("<objects>", text)])
        self._system = read(self._files, Model("badelt2020"))
        self._units = Units("M")
        self._network: Network | None = None
        self._objects = {each.name: each for each in initial}
        vars(self).update(DEFAULTS)

    @classmethod
    def holding(cls, result: Enumeration, options: dict[str, Any], unit: str) -> Self:
        """Return an enumerator that has done its work, with rates in a unit of concentration."""
        new = cls.__new__(cls)
        vars(new).update(DEFAULTS)
        new._files, new._system = Files(), result.network.system()
        new._units, new._network, new._objects = Units(unit), result.network, {}
        for name, value in options.items():
            setattr(new, name, value)
        return new

    def __setattr__(self, name: str, value: object) -> None:
        if name == "release_cutoff" and value is not None:
            self.release_cutoff_1_1 = self.release_cutoff_1_2 = value
        elif name not in DEFAULTS and not name.startswith("_"):
            message = f"The option {name!r} is unknown, and has no effect."
            warnings.warn(message + did_you_mean(name, DEFAULTS), PepperdbWarning, stacklevel=2)
        super().__setattr__(name, value)

    def _options(self) -> Options:
        # `release_cutoff` has been passed on to the two that it stands for.
        given = {name: vars(self)[name] for name in DEFAULTS if name != "release_cutoff"}
        return Options(given | surroundings())

    def enumerate(self) -> None:
        """Find the network under the options as they are now."""
        self._network = self._options().enumerate(self._system, self._files, held_names())

    def dry_run(self) -> None:
        """Take the input for the network."""
        self._network = unenumerated(self._system, self._options().model)

    def condense(self) -> None:
        """Raise `CondensationError` if a condensed rate is not known. The work is already done."""
        self.network.condensed_reactions()

    @property
    def network(self) -> Network:
        """The result in pepperdb's own terms."""
        if self._network is None:
            self.enumerate()
        assert self._network
        return self._network

    def _object(self, record: Complex) -> PepperComplex:
        if record.name not in self._objects:
            self._objects[record.name] = PepperComplex.of(record)
        return self._objects[record.name]

    def _complexes(self, kind: Kind | None = None) -> list[PepperComplex]:
        return [self._object(each) for each in self.network.complexes(kind=kind)]

    complexes = property(_complexes)
    initial_complexes = property(lambda self: self._complexes("initial"))
    resting_complexes = property(lambda self: self._complexes("resting"))
    transient_complexes = property(lambda self: self._complexes("transient"))

    @property
    def domains(self) -> list[PepperDomain]:
        """The domains of the initial complexes."""
        return sorted({domain for each in self._complexes("initial") for domain in each.domains})

    @property
    def resting_macrostates(self) -> list[PepperMacrostate]:
        """The resting sets."""
        sets = self.network.resting_sets()
        return [PepperMacrostate(self._object(m.complex) for m in each.members) for each in sets]

    @property
    def reactions(self) -> list[PepperReaction]:
        """The reactions between complexes."""
        return self._reactions(self.network.reactions(), self._complexes())

    detailed_reactions = reactions

    @property
    def condensed_reactions(self) -> list[PepperReaction]:
        """The reactions between resting macrostates."""
        return self._reactions(self.network.condensed_reactions(), self.resting_macrostates)

    def _reactions(self, records: Iterable[Reaction], species: list[Any]) -> list[PepperReaction]:
        named = {each.name: each for each in species}
        return [reaction_of(record, named, self._units) for record in records]

    def to_pil(self, filename: str | None = None, **options: Any) -> str | None:
        """Write PIL to a file, or else return it."""
        return Enumeration(self.network).to_pil(filename, **{"molarity": "nM", **options})

    def to_sbml(self, filename: str | None = None, **options: Any) -> str | None:
        """Write SBML to a file, or else return it."""
        return Enumeration(self.network).to_sbml(filename, **options)


class PepperCondensation(Partial):
    """The condensed network of an enumerator."""

    def __init__(self, enumerator: Enumerator) -> None:
        self.enumerator = enumerator
        self.condense = enumerator.condense

    condensed_reactions = property(lambda self: self.enumerator.condensed_reactions)
    resting_macrostates = property(lambda self: self.enumerator.resting_macrostates)


def reaction_of(record: Reaction, species: dict[str, Any], units: Units) -> PepperReaction:
    """Return a reaction between the objects that bear its names."""
    left, right = ([species[x] for x in side] for side in (record.reactants, record.products))
    reaction = PepperReaction(left, right, record.type)
    reaction.rate_constant = (units.rate(record.rate, len(left)), units.rate_unit(len(left)))
    return reaction


def _as_pil(
    initial: list[PepperComplex], reactions: list[PepperReaction], named: list[PepperComplex]
) -> str:
    """Spell objects as an input, so that they are checked, and logged, as any other is."""
    others = [*named, *(x for each in reactions for x in each.reactants + each.products)]
    lengths = lengths_of(domain for each in initial + others for domain in each.domains)
    lines = [f"length {name} = {length}" for name, length in lengths.items()]
    for each in sorted(initial):
        # Peppercorn starts from each complex that it is given, even at a concentration of 0.
        mode, amount, unit = each.concentration or ("", 0, "")
        lines.append(
            f"{each.name} = {each.kernel_string}" + f" @{mode} {amount} {unit}" * bool(amount)
        )
    for each in sorted(set(others) - set(initial)):
        lines.append(f"{each.name} = {each.kernel_string} @initial 0 nM")
    for reaction in sorted(reactions):
        given: Any = reaction.rate_constant
        rate, per = given if isinstance(given, tuple) else (given, None)
        if rate is None:
            raise InputError(f"The reaction {reaction} needs a `rate_constant`.")
        per = per or Units("M").rate_unit(len(reaction.reactants))
        left, right = (" + ".join(map(str, s)) for s in (reaction.reactants, reaction.products))
        lines.append(f"reaction [{reaction.rtype} = {rate} {per}] {left} -> {right}")
    return "\n".join(lines) + "\n"
