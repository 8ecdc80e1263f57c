"""Networks held in memory: a copy under other names, and an input that is not enumerated."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from pepperdb.chemistry.kernel import NAME
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import System
from pepperdb.errors import CondensationError, InputError, NotFoundError, did_you_mean
from pepperdb.network.protocol import Network
from pepperdb.network.records import Complex, Fate, Kind, Member, Reaction, RestingSet, Run, Status
from pepperdb.version import VERSION


@dataclass(frozen=True)
class Snapshot:
    """A `Network` that needs no library. It finds complexes by name, and has the fates of input."""

    _status: Status
    _system: System
    _complexes: dict[str, Complex]
    _resting_sets: list[RestingSet]
    _reactions: list[Reaction]
    _condensed: list[Reaction] | CondensationError
    _fates: dict[str, list[Fate]]

    def status(self) -> Status:
        return self._status

    def system(self) -> System:
        return self._system

    def complex(self, species: str) -> Complex:
        if species not in self._complexes:
            hint = did_you_mean(species, self._complexes)
            raise NotFoundError(f"There is no complex {species!r}.{hint}")
        return self._complexes[species]

    def complexes(self, *, kind: Kind | None = None) -> Iterator[Complex]:
        for each in self._complexes.values():
            kinds = (None, "resting" if each.resting else "transient", each.initial and "initial")
            if kind in kinds:
                yield each

    def resting_sets(self) -> Iterator[RestingSet]:
        return iter(self._resting_sets)

    def reactions(self) -> Iterator[Reaction]:
        return iter(self._reactions)

    def condensed_reactions(self) -> Iterator[Reaction]:
        if isinstance(self._condensed, CondensationError):
            raise self._condensed
        return iter(self._condensed)

    def fates(self, species: str) -> list[Fate]:
        if species not in self._fates:
            raise CondensationError(f"The fates of {species} are not known.")
        return self._fates[species]


def checked_prefix(prefix: str) -> str:
    """Return a prefix for the names of new complexes, if it can begin a name."""
    if not re.fullmatch(NAME, prefix):
        raise InputError(
            f"`complex_prefix` holds letters, digits, '_', '-' and '.', not {prefix!r}."
        )
    return prefix


def copied(network: Network, prefix: str, names: Mapping[str, str] | None = None) -> Snapshot:
    """Copy a network, naming each unnamed complex by `prefix` and the start of its hash.

    `names` gives other names for some of them, by hash.
    """
    system = network.system()
    taken = {each.name for each in system.species}
    new: dict[str, Complex] = {}
    for each in network.complexes():
        new[each.name] = each
        if not each.named:
            name = (names or {}).get(each.hash, "")
            if not name or name in taken:
                name = prefix + each.name[1:]
            while name in taken:
                name += each.hash[(len(name) - len(prefix)) % len(each.hash)]
            taken.add(name)
            new[each.name] = replace(each, name=name)

    def reaction(old: Reaction) -> Reaction:
        left, right = ([new[name] for name in side] for side in (old.reactants, old.products))
        return replace(_reaction(old.type, left, right, old.rate, old.fast), leak=old.leak)

    def fate(old: Fate) -> Fate:
        sets = sorted((new[name] for name in old.resting_sets), key=lambda each: each.name)
        return Fate(tuple(each.name for each in sets), old.probability, tuple(sets))

    sets = [
        RestingSet(new[s.name].name, s.hash, tuple(Member(new[m.name], m.share) for m in s.members))
        for s in network.resting_sets()
    ]
    condensed: list[Reaction] | CondensationError
    try:
        passing = [each.name for each in new.values() if each.initial and not each.resting]
        fates = {name: list(map(fate, network.fates(name))) for name in passing}
        condensed = list(map(reaction, network.condensed_reactions()))
    except CondensationError as error:
        fates, condensed = {}, error
    complexes = {each.name: each for each in new.values()}
    detailed = list(map(reaction, network.reactions()))
    return Snapshot(network.status(), system, complexes, sets, detailed, condensed, fates)


def unenumerated(system: System, model: Model, transient: frozenset[str] = frozenset()) -> Snapshot:
    """Return the initial complexes and the given reactions as they stand.

    Each complex is a resting set, but for the `transient` kernels, which only fall apart again.
    """
    lengths = system.lengths()
    alphabet = Alphabet(lengths)
    reacting = {kernel for each in system.reactions for kernel in each.reactants + each.products}
    by_kernel = {
        each.kernel: Complex(
            each.name,
            each.kernel,
            alphabet.hash(each.kernel).hex(),
            resting=each.kernel not in transient,
            initial=each.initial,
            named=True,
            concentration=each.concentration,
            constant=each.constant,
            lengths=lengths,
        )
        for each in sorted(system.complexes().values(), key=lambda each: each.name)
        if each.initial or each.kernel in reacting
    }
    detailed = []
    rates: dict[tuple[tuple[str, ...], tuple[str, ...]], list[float]] = {}
    for given in sorted(system.reactions):
        sides = (given.reactants, given.products)
        left, right = ([by_kernel[kernel] for kernel in side] for side in sides)
        detailed.append(_reaction(given.label, left, right, given.rate, not left[0].resting))
        if all(each.resting for each in left + right):
            rates.setdefault(sides, []).append(given.rate)
    condensed = []
    for sides, parallel in rates.items():
        left, right = ([by_kernel[kernel] for kernel in side] for side in sides)
        condensed.append(_reaction("condensed", left, right, math.fsum(parallel)))
    sets = [RestingSet(c.name, c.hash, (Member(c, 1.0),)) for c in by_kernel.values() if c.resting]
    counts = (len(by_kernel), len(detailed), len(sets), len(condensed))
    run = Run(0, "", VERSION, "dry-run", "", "complete", 0, 0, 0.0)
    status = Status("dry-run", "complete", model, 0, 0, 0, *counts, 0, run)
    ordered = replace(
        system,
        domains=tuple(sorted(system.domains, key=lambda each: each.name)),
        strands=tuple(sorted(system.strands, key=lambda each: each.name)),
    )
    complexes = {each.name: each for each in by_kernel.values()}
    return Snapshot(status, ordered, complexes, sets, detailed, condensed, {})


def _reaction(
    kind: str, left: Iterable[Complex], right: Iterable[Complex], rate: float, fast: bool = False
) -> Reaction:
    reactants, products = (sorted(side, key=lambda each: each.name) for side in (left, right))
    names = (tuple(each.name for each in side) for side in (reactants, products))
    return Reaction(kind, next(names), next(names), rate, fast, (*reactants, *products))
