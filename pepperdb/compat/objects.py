"""Domains, complexes, macrostates and reactions, as Peppercorn's clients make and read them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import total_ordering
from typing import TYPE_CHECKING, Any, Self
from weakref import WeakValueDictionary

from pepperdb.chemistry.kernel import NAME_DIGITS, complement, strands_of
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Species
from pepperdb.errors import InputError
from pepperdb.formats.readers.kernel import read_kernel
from pepperdb.network.records import Complex
from pepperdb.units import Units

# In Peppercorn, a product bears the name of any equal complex that the client still holds.
_named: "WeakValueDictionary[str, PepperComplex]" = WeakValueDictionary()


def not_offered(name: str) -> str:
    """Return the message for a name of Peppercorn's that has no counterpart here."""
    return f"pepperdb stands in for Peppercorn here, and does not offer {name}."


class Partial:
    """Offers some of the attributes of Peppercorn's class of the same name."""

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            raise AttributeError(not_offered(f"{type(self).__name__}.{name}"))


@total_ordering
class _Value(Partial):
    """Is compared, sorted and hashed by `_key`, and printed as its name."""

    name: str
    _key: Any

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key == other._key

    def __lt__(self, other: Self) -> bool:
        return bool(self._key < other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name})"


@dataclass(frozen=True, order=True)
class PepperDomain(Partial):
    """A domain, or under a starred name its complement."""

    name: str
    length: int = 0

    def __post_init__(self) -> None:
        if not self.length:
            raise InputError(f"Domain {self.name} needs a `length`.")

    @property
    def is_complement(self) -> bool:
        """Whether the name is starred."""
        return self.name.endswith("*")

    @property
    def cname(self) -> str:
        """The name of the complement."""
        return complement(self.name)

    @property
    def complement(self) -> "PepperDomain":
        """The domain that pairs with this one."""
        return PepperDomain(self.cname, self.length)

    def __invert__(self) -> "PepperDomain":
        return self.complement

    def __len__(self) -> int:
        return self.length

    def __str__(self) -> str:
        return self.name


class PepperComplex(_Value):
    """Domains with "+" between strands, and a dot-bracket character for each. Rotations are equal.

    `concentration` is None, or as in ("initial", 10, "nM").
    """

    concentration: tuple[str, float, str] | None = None

    def __init__(
        self,
        sequence: Iterable[PepperDomain | str],
        structure: Iterable[str],
        name: str | None = None,
    ) -> None:
        self.sequence, self.structure = list(sequence), list(structure)
        lengths = lengths_of(self.domains)
        tokens = {".": "{}", "(": "{}(", ")": ")", "+": "+"}
        pairs = zip(self.sequence, self.structure, strict=False)
        self.kernel_string = " ".join(tokens.get(mark, "?").format(each) for each, mark in pairs)
        self._key = Alphabet(lengths).hash(read_kernel(self.kernel_string, lengths)).hex()
        spelled = " ".join(map(str, self.sequence))
        implied = " + ".join(strands_of(self.kernel_string))
        if implied != spelled or len(self.structure) != len(self.sequence):
            raise InputError(
                f"The structure {''.join(self.structure)!r} does not fit {spelled!r}: it needs a "
                "character for each item, and may pair only complements."
            )
        self.name = name or f"e{self._key[:NAME_DIGITS]}"
        if name:
            _named[self._key] = self

    @classmethod
    def of(cls, record: Complex) -> "PepperComplex":
        """Return the client's own object for a complex of a network, or else a new one."""
        if (own := _named.get(record.hash)) and own.name == record.name:
            return own
        # A record needs no checks, and its name is not one that the client chose.
        new = cls.__new__(cls)
        new.name, new.kernel_string, new._key = record.name, record.kernel, record.hash
        new.sequence, new.structure = _spelled_out(record.kernel, record.lengths)
        new.concentration = _amount(record)
        return new

    @classmethod
    def declared(cls, species: Species, lengths: Mapping[str, int]) -> "PepperComplex":
        """Return an object for a complex that an input names."""
        new = cls(*_spelled_out(species.kernel, lengths), species.name)
        new.concentration = _amount(species)
        return new

    @property
    def domains(self) -> set[PepperDomain]:
        """The domains of its strands."""
        return {each for each in self.sequence if isinstance(each, PepperDomain)}

    @property
    def size(self) -> int:
        """The number of strands."""
        return self.structure.count("+") + 1


class PepperMacrostate(_Value):
    """A resting set, under the name of its first member."""

    def __init__(self, complexes: Iterable[PepperComplex]) -> None:
        self.complexes = list(complexes)
        self.representative = self.complexes[0]
        self.name, self.kernel_string = self.representative.name, self.representative.kernel_string
        self._key = tuple(sorted(self.complexes))


class PepperReaction(_Value):
    """A reaction between complexes or macrostates. `rate_constant` is as in (1e6, "/M/s")."""

    rate_constant: tuple[float | None, str | None] = (None, None)

    def __init__(
        self, reactants: Iterable[Any], products: Iterable[Any], rtype: str, name: str | None = None
    ) -> None:
        self.reactants, self.products, self.rtype = list(reactants), list(products), rtype
        left, right = (" + ".join(map(str, side)) for side in (self.reactants, self.products))
        self.name = name or f"[{rtype}] {left} -> {right}"
        self.arity = (len(self.reactants), len(self.products))
        self._key = (rtype, tuple(sorted(self.reactants)), tuple(sorted(self.products)))

    @property
    def const(self) -> float | None:
        """The number in `rate_constant`."""
        return self.rate_constant[0]


def _spelled_out(
    kernel: str, lengths: Mapping[str, int]
) -> tuple[list[PepperDomain | str], list[str]]:
    sequence = [
        word if word == "+" else PepperDomain(word, lengths[word.rstrip("*")])
        for word in " + ".join(strands_of(kernel)).split()
    ]
    return sequence, [token[-1] if token[-1] in "()+" else "." for token in kernel.split()]


def _amount(species: Complex | Species) -> tuple[str, float, str] | None:
    if species.concentration is None:
        return None
    mode = "constant" if species.constant else "initial"
    return mode, Units("nM").amount(species.concentration), "nM"


def lengths_of(domains: Iterable[PepperDomain]) -> dict[str, int]:
    """Return the length of each domain, by its unstarred name."""
    lengths: dict[str, int] = {}
    for domain in sorted(domains):
        name = domain.name.removesuffix("*")
        if lengths.setdefault(name, domain.length) != domain.length:
            raise InputError(f"Domain {name} has two lengths, {lengths[name]} and {domain.length}.")
    return lengths


def held_names() -> Mapping[str, str]:
    """Return the names of the complexes that the client holds, by hash."""
    return {key: each.name for key, each in _named.items()}


def show_memory() -> Iterator[str]:
    """Describe the named complexes that the client still holds. Nothing else is remembered."""
    return (f"{each.name} = {each.kernel_string}" for each in list(_named.values()))


def clear_memory() -> None:
    """Forget the names of those complexes."""
    _named.clear()
