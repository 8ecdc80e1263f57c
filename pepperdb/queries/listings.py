"""Streams of a project's complexes, resting sets and reactions, with their filters."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import get_args

from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.records import Complex, Kind, Reaction, RestingSet
from pepperdb.store import projects

_MOVES = ("bind11", "bind21", "open", "branch-3way", "branch-4way")


def complexes(
    catalogue: Catalogue,
    kind: Kind | None,
    domain: str | None,
    strand: str | None,
    size: int | None,
) -> Iterator[Complex]:
    """Stream the complexes that pass every filter."""
    passes = _complex_filter(catalogue, kind, domain, strand, size)
    resting = {"resting": True, "transient": False}.get(kind or "")
    text = (domain or "").rstrip("*")
    for ids in catalogue.stored.list_complexes(resting=resting, containing=text):
        yield from filter(passes, (entry.complex for entry in catalogue.entries(ids).values()))


def resting_sets(
    catalogue: Catalogue,
    kind: Kind | None,
    domain: str | None,
    strand: str | None,
    size: int | None,
) -> Iterator[RestingSet]:
    """Stream the resting sets that have a member that passes every filter."""
    passes = _complex_filter(catalogue, kind, domain, strand, size)
    for sccs in catalogue.stored.list_sets():
        for resting_set in catalogue.resting_sets(sccs):
            if any(passes(member.complex) for member in resting_set.members):
                yield resting_set


def reactions(
    catalogue: Catalogue,
    consumes: str | None,
    produces: str | None,
    type: str | None,
    min_rate: float,
) -> Iterator[Reaction]:
    """Stream the detailed reactions that pass every filter."""
    if type is not None and type not in _MOVES:
        given = projects.load_given(catalogue.database, catalogue.project.model_id)
        types = [*_MOVES, *sorted({reaction.type for reaction in given} - set(_MOVES))]
        if type not in types:
            raise InputError(f"Unknown reaction type {type!r}: expected {', '.join(types)}.")
    used, made = (None if text is None else [catalogue.find(text)] for text in (consumes, produces))
    for rows in catalogue.stored.reactions(consuming=used, producing=made):
        yield from catalogue.reactions(
            [
                row
                for row in rows
                if row.rate >= min_rate
                and type in (None, row.type)
                and (made is None or made[0] in row.products)
            ]
        )


def condensed_reactions(
    catalogue: Catalogue, consumes: str | None, produces: str | None, min_rate: float
) -> Iterator[Reaction]:
    """Stream the condensed reactions that pass every filter."""
    used, made = (None if s is None else [catalogue.find_set(s)] for s in (consumes, produces))
    if used is None and made is None and catalogue.stored.has_unknown_rate():
        known(math.nan)  # Fail before any output, rather than half way through it.
    stream = (
        reaction
        for rows in catalogue.stored.condensed(consuming=used, producing=made)
        for reaction in catalogue.condensed([r for r in rows if not made or made[0] in r.products])
        if reaction.rate >= min_rate
    )
    for _, outcomes in groupby(stream, key=lambda reaction: reaction.reactants):
        yield from sorted(outcomes, key=lambda reaction: (-reaction.rate, reaction.products))


def _complex_filter(
    catalogue: Catalogue,
    kind: Kind | None,
    domain: str | None,
    strand: str | None,
    size: int | None,
) -> Callable[[Complex], bool]:
    if kind is not None and kind not in get_args(Kind):
        raise InputError(f"Unknown kind {kind!r}: expected {', '.join(get_args(Kind))}.")
    if domain is not None and domain.removesuffix("*") not in catalogue.lengths:
        hint = did_you_mean(domain, catalogue.lengths)
        raise NotFoundError(f"Project {catalogue.project.name} has no domain {domain!r}.{hint}")
    run = None if strand is None else _strand_domains(catalogue, strand)
    alphabet = Alphabet(catalogue.lengths)

    def passes(record: Complex) -> bool:
        is_kind = {"initial": record.initial, "resting": record.resting, None: True}
        if not is_kind.get(kind, not record.resting) or size not in (None, record.size):
            return False
        if domain is None and run is None:
            return True
        names = [alphabet.names[code] for code in alphabet.parse(record.kernel).codes]
        return domain in (None, *names) and (run is None or f"+ {run} +" in " ".join(["+", *names]))

    return passes


def _strand_domains(catalogue: Catalogue, strand: str) -> str:
    """Read a strand's name, or its domains from 5' to 3'."""
    system = projects.load_system(catalogue.database, catalogue.project)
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
