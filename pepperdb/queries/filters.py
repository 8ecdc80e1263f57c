"""What a listing asks of a complex."""

from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any, get_args

from pepperdb.chemistry.kernel import strands_of
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.network.records import Complex, Kind
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store.inputs import load_system

Texts = str | Sequence[str] | None
Sizes = int | Sequence[int] | None


def several(value: object) -> list[Any]:
    """Read an argument that was given no value, one, or several."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [] if value is None else [value]


def check_kind(kind: Kind | None) -> None:
    """Refuse an unknown kind of complex."""
    if kind is not None and kind not in get_args(Kind):
        raise InputError(f"Unknown kind {kind!r}: expected {', '.join(get_args(Kind))}.")


def is_kind(record: Complex, kind: Kind | None) -> bool:
    """Tell whether a complex is of a kind. Every complex is of the kind None."""
    if kind == "initial":
        return record.initial
    return kind is None or record.resting == (kind == "resting")


class ComplexFilter:
    """Passes the complexes of a kind with all the domains and strands, and any of the sizes."""

    def __init__(
        self, catalogue: Catalogue, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
    ) -> None:
        check_kind(kind)
        for each in several(size):
            if not (isinstance(each, Integral) and 0 < int(each) < 2**62):
                raise InputError(f"`size` is a number of strands, from 1, not {each!r}.")
        self.domains: set[str] = {str(name) for name in several(domain)}
        for name in sorted(self.domains):
            if name.removesuffix("*") not in catalogue.lengths:
                hint = did_you_mean(name, catalogue.lengths)
                project = catalogue.project.name
                raise NotFoundError(f"Project {project} has no domain {name!r}.{hint}")
        self.catalogue = catalogue
        self.kind = kind
        self.strands = {strand_domains(catalogue, str(text)) for text in several(strand)}
        self.sizes: list[int] = [int(each) for each in several(size)]

    def candidates(self) -> Iterator[list[int]]:
        """Stream the complexes that the store cannot rule out."""
        if self.kind == "initial":
            return self.catalogue.stored.in_order(self.catalogue.initial())
        # A kernel string spells only one domain of each pair, so the star cannot be looked for.
        names = " ".join([*self.domains, *self.strands]).replace("*", "").split()
        return self.catalogue.stored.list_complexes(
            resting=None if self.kind is None else self.kind == "resting",
            sizes=self.sizes,
            containing=max(names, key=len, default=""),
        )

    def passes(self, record: Complex) -> bool:
        """Tell whether a complex is wanted."""
        if not is_kind(record, self.kind) or (self.sizes and record.size not in self.sizes):
            return False
        if not (self.domains or self.strands):
            return True
        strands = strands_of(record.kernel)
        return self.strands.issubset(strands) and self.domains.issubset(" ".join(strands).split())


def strand_domains(catalogue: Catalogue, strand: str) -> str:
    """Read a strand's name, or its domains from 5' to 3'."""
    system = load_system(catalogue.database, catalogue.project)
    strands = {each.name: " ".join(each.domains) for each in system.strands}
    if strand in strands:
        return strands[strand]
    if strand.split() and all(w.removesuffix("*") in catalogue.lengths for w in strand.split()):
        return " ".join(strand.split())
    singles = {s.name: s.kernel for s in system.species if not {"+", "("} & set(s.kernel)}
    if strand in singles:
        return singles[strand]
    raise NotFoundError(
        f"Project {catalogue.project.name} has no strand {strand!r}. Give a strand's name, "
        f"or its domains in quotes.{did_you_mean(strand, [*strands, *singles])}"
    )
