"""What an input declares: domains, strands, named complexes and given reactions."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Final, TypeVar

from pepperdb.chemistry.sequences import combined
from pepperdb.errors import InputError

_T = TypeVar("_T")

# The type of a given reaction that has none. It replaces every enumerated reaction with the same
# sides. Release 1.0.0 stored such reactions under the type "given", and added them to the
# enumerated ones. Its models keep that type, and with it their keys and their meaning.
UNTYPED: Final = ""


@dataclass(frozen=True, slots=True)
class Domain:
    """A domain, by its unstarred name. `sequence` is None unless some base is known."""

    name: str
    length: int
    sequence: str | None = None


@dataclass(frozen=True, slots=True)
class Strand:
    """A named run of domains, each starred where it is a complement."""

    name: str
    domains: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Species:
    """A name for a canonical kernel string, with its concentration in molar if it has one."""

    name: str
    kernel: str
    concentration: float | None = None
    constant: bool = False

    @property
    def initial(self) -> bool:
        """A concentration of 0 only names a complex that may turn up."""
        return self.concentration != 0


@dataclass(frozen=True, slots=True, order=True)
class GivenReaction:
    """A reaction from the input, between sorted canonical kernel strings, in molar and seconds."""

    type: str
    reactants: tuple[str, ...]
    products: tuple[str, ...]
    rate: float

    @property
    def label(self) -> str:
        """The type as listings and exports show it."""
        return self.type or "given"


@dataclass(frozen=True, slots=True)
class System:
    """The declarations of one input or of several. One structure may have several names.

    `passed_over` counts the input's reactions that are not used: condensed ones, and those with
    bounds or no rate. It plays no part in comparisons.
    """

    domains: tuple[Domain, ...] = ()
    strands: tuple[Strand, ...] = ()
    species: tuple[Species, ...] = ()
    reactions: tuple[GivenReaction, ...] = ()
    passed_over: int = field(default=0, compare=False)

    def lengths(self) -> dict[str, int]:
        """Return the length of each domain."""
        return {domain.name: domain.length for domain in self.domains}

    def complexes(self) -> dict[str, Species]:
        """Return one species to a kernel string: the first name, with the amounts added up."""
        groups: dict[str, list[Species]] = {}
        for species in self.species:
            groups.setdefault(species.kernel, []).append(species)
        return {kernel: _pooled(group) for kernel, group in groups.items()}

    def plus(self, other: "System") -> "System":
        """Return both systems as one. A repeat is fine, and a contradiction is an error."""
        return System(
            _union(self.domains + other.domains, lambda d: d.name, _same_domain),
            _union(self.strands + other.strands, lambda s: s.name, _same_strand),
            _union(self.species + other.species, lambda s: s.name, _same_species),
            _union(
                self.reactions + other.reactions,
                lambda r: (r.label, r.reactants, r.products),
                _same_reaction,
            ),
            self.passed_over + other.passed_over,
        )


def _pooled(group: list[Species]) -> Species:
    if len(group) == 1:
        return group[0]
    present = [species for species in group if species.initial] or group
    amounts = [species.concentration for species in present if species.concentration is not None]
    return replace(
        group[0],
        concentration=math.fsum(amounts) if amounts else None,
        constant=any(species.constant for species in present),
    )


def _union(
    items: Iterable[_T], key: Callable[[_T], object], reconcile: Callable[[_T, _T], _T]
) -> tuple[_T, ...]:
    found: dict[object, _T] = {}
    for item in items:
        first = found.setdefault(key(item), item)
        if first != item:
            found[key(item)] = reconcile(first, item)
    return tuple(found.values())


def _same_domain(first: Domain, second: Domain) -> Domain:
    if first.length != second.length:
        raise InputError(
            f"Domain {first.name} has two lengths, {first.length} and {second.length}. "
            "Within one tube a name means one domain: rename one of them."
        )
    try:
        return replace(first, sequence=combined(first.sequence, second.sequence))
    except ValueError:
        raise InputError(
            f"Domain {first.name} has two sequences, {first.sequence} and {second.sequence}. "
            "Within one tube a name means one domain: rename one of them."
        ) from None


def _same_strand(first: Strand, second: Strand) -> Strand:
    raise InputError(
        f"Strand {first.name} is both '{' '.join(first.domains)}' and "
        f"'{' '.join(second.domains)}': rename one of them."
    )


def _same_species(first: Species, second: Species) -> Species:
    if first.kernel != second.kernel:
        raise InputError(
            f"Complex {first.name} is both '{first.kernel}' and '{second.kernel}': "
            "rename one of them."
        )
    if first.concentration and second.concentration:
        amounts = " and ".join(
            f"@{'constant' if species.constant else 'initial'} {amount * 1e9:g} nM"
            for species, amount in ((first, first.concentration), (second, second.concentration))
        )
        raise InputError(f"Complex {first.name} has two concentrations, {amounts}.")
    # Prefer a declaration with an amount, then one that is initial, then one that only names.
    return max(first, second, key=lambda s: (bool(s.concentration), s.initial, s.constant))


def _same_reaction(first: GivenReaction, second: GivenReaction) -> GivenReaction:
    if first.rate == second.rate:
        return first
    left, right = (
        " + ".join(f"[{kernel}]" for kernel in side) for side in (first.reactants, first.products)
    )
    raise InputError(f"Reaction {left} -> {right} has two rates, {first.rate} and {second.rate}.")
