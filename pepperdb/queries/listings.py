"""Streams of a project's complexes, resting sets and reactions, with their filters.

Each function checks its arguments when it is called, and reads only as its stream is used.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from numbers import Integral, Real
from typing import get_args

from pepperdb.chemistry.model import MOVE_TYPES
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.network.records import Complex, Kind, Reaction, RestingSet
from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_given


def complexes(
    catalogue: Catalogue,
    kind: Kind | None,
    domain: str | None,
    strand: str | None,
    size: int | None,
) -> Iterator[Complex]:
    """Stream the complexes that pass every filter."""
    wanted = _Filter(catalogue, kind, domain, strand, size)
    return (
        entry.complex
        for ids in wanted.candidates()
        for entry in catalogue.entries(ids).values()
        if wanted.passes(entry.complex)
    )


def resting_sets(
    catalogue: Catalogue,
    kind: Kind | None,
    domain: str | None,
    strand: str | None,
    size: int | None,
) -> Iterator[RestingSet]:
    """Stream the resting sets that have a member that passes every filter."""
    wanted = _Filter(catalogue, kind, domain, strand, size)
    return (
        resting_set
        for sccs in catalogue.stored.list_sets()
        for resting_set in catalogue.resting_sets(sccs)
        if any(wanted.passes(member.complex) for member in resting_set.members)
    )


def reactions(
    catalogue: Catalogue,
    consumes: str | None,
    produces: str | None,
    type: str | None,
    min_rate: float,
) -> Iterator[Reaction]:
    """Stream the detailed reactions that pass every filter."""
    _check_rate(min_rate)
    if type is not None and type not in MOVE_TYPES:
        given = load_given(catalogue.database, catalogue.project.model_id)
        types = [*MOVE_TYPES, *sorted({reaction.type for reaction in given} - set(MOVE_TYPES))]
        if type not in types:
            raise InputError(f"Unknown reaction type {type!r}: expected {', '.join(types)}.")
    used, made = (None if text is None else [catalogue.find(text)] for text in (consumes, produces))
    batches = catalogue.stored.reactions(
        consuming=used, producing=made, type=type, min_rate=float(min_rate)
    )
    return (reaction for rows in batches for reaction in catalogue.reactions(rows))


def condensed_reactions(
    catalogue: Catalogue, consumes: str | None, produces: str | None, min_rate: float
) -> Iterator[Reaction]:
    """Stream the condensed reactions that pass every filter."""
    _check_rate(min_rate)
    used, made = (None if s is None else [catalogue.find_set(s)] for s in (consumes, produces))
    if used is None and made is None and catalogue.stored.has_unknown_rate():
        known(math.nan)  # Fail before any output, rather than half way through it.
    stream = (
        reaction
        for rows in catalogue.stored.condensed(consuming=used, producing=made)
        for reaction in catalogue.condensed(rows)
        if reaction.rate >= min_rate
    )
    return (
        outcome
        for _, outcomes in groupby(stream, key=lambda reaction: reaction.reactants)
        for outcome in sorted(outcomes, key=lambda reaction: (-reaction.rate, reaction.products))
    )


def _check_rate(min_rate: object) -> None:
    if not (isinstance(min_rate, Real) and float(min_rate) >= 0):
        raise InputError(f"--min-rate is a number of at least 0, not {min_rate!r}.")


class _Filter:
    """What a listing asks of a complex."""

    def __init__(
        self,
        catalogue: Catalogue,
        kind: Kind | None,
        domain: str | None,
        strand: str | None,
        size: int | None,
    ) -> None:
        if kind is not None and kind not in get_args(Kind):
            raise InputError(f"Unknown kind {kind!r}: expected {', '.join(get_args(Kind))}.")
        if domain is not None and domain.removesuffix("*") not in catalogue.lengths:
            hint = did_you_mean(domain, catalogue.lengths)
            raise NotFoundError(f"Project {catalogue.project.name} has no domain {domain!r}.{hint}")
        if size is not None and not (isinstance(size, Integral) and 0 < size < 2**62):
            raise InputError(f"--size is a number of strands, from 1, not {size!r}.")
        self.catalogue = catalogue
        self.kind = kind
        self.domain = domain
        self.strand = None if strand is None else _strand_domains(catalogue, strand)
        self.size = size and int(size)
        self.alphabet = Alphabet(catalogue.lengths)

    def candidates(self) -> Iterator[list[int]]:
        """Stream the complexes that the store cannot rule out."""
        if self.kind == "initial":
            return self.catalogue.stored.in_order(self.catalogue.initial())
        # A kernel string spells only one domain of each pair, so the star cannot be looked for.
        names = f"{self.domain or ''} {self.strand or ''}".replace("*", "").split()
        return self.catalogue.stored.list_complexes(
            resting=None if self.kind is None else self.kind == "resting",
            size=self.size,
            containing=max(names, key=len, default=""),
        )

    def passes(self, record: Complex) -> bool:
        """Tell whether a complex is wanted."""
        is_kind = {"initial": record.initial, "resting": record.resting, None: True}
        if not is_kind.get(self.kind, not record.resting) or self.size not in (None, record.size):
            return False
        if self.domain is None and self.strand is None:
            return True
        names = [self.alphabet.names[code] for code in self.alphabet.parse(record.kernel).codes]
        has_strand = self.strand is None or f"+ {self.strand} +" in " ".join(["+", *names])
        return has_strand and self.domain in (None, *names)


def _strand_domains(catalogue: Catalogue, strand: str) -> str:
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
