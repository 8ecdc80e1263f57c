"""Streams of a project's complexes, resting sets and reactions, with their filters.

Each function checks its arguments when it is called, and reads only as its stream is used.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from numbers import Real
from typing import TypeVar

from pepperdb.chemistry.model import LEAK, MOVE_TYPES
from pepperdb.errors import InputError
from pepperdb.network.records import Complex, Kind, Reaction, RestingSet
from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.queries.filters import ComplexFilter, Sizes, Texts, several
from pepperdb.store.facts import StoredReaction
from pepperdb.store.models import load_given
from pepperdb.store.network import StoredCondensed

_Row = TypeVar("_Row", StoredReaction, StoredCondensed)


def complexes(
    catalogue: Catalogue, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
) -> Iterator[Complex]:
    """Stream the complexes that pass every filter."""
    wanted = ComplexFilter(catalogue, kind, domain, strand, size)
    return (
        entry.complex
        for ids in wanted.candidates()
        for entry in catalogue.entries(ids).values()
        if wanted.passes(entry.complex)
    )


def resting_sets(
    catalogue: Catalogue, kind: Kind | None, domain: Texts, strand: Texts, size: Sizes
) -> Iterator[RestingSet]:
    """Stream the resting sets that have a member that passes every filter."""
    wanted = ComplexFilter(catalogue, kind, domain, strand, size)
    return (
        resting_set
        for sccs in catalogue.stored.list_sets()
        for resting_set in catalogue.resting_sets(sccs)
        if any(wanted.passes(member.complex) for member in resting_set.members)
    )


def reactions(
    catalogue: Catalogue, consumes: Texts, produces: Texts, types: list[str], min_rate: float
) -> Iterator[Reaction]:
    """Stream the detailed reactions that pass every filter."""
    _check_rate(min_rate)
    used, made = (list(map(catalogue.find, several(side))) for side in (consumes, produces))
    batches = catalogue.stored.reactions(
        consuming=used[:1] or None,
        producing=made[:1] or None,
        types=types or None,
        min_rate=float(min_rate),
    )
    return (
        reaction for rows in batches for reaction in catalogue.reactions(_having(rows, used, made))
    )


def condensed_reactions(
    catalogue: Catalogue, consumes: Texts, produces: Texts, min_rate: float
) -> Iterator[Reaction]:
    """Stream the condensed reactions that pass every filter."""
    _check_rate(min_rate)
    used, made = (list(map(catalogue.find_set, several(side))) for side in (consumes, produces))
    if not (used or made) and catalogue.stored.has_unknown_rate():
        known(math.nan)  # Fail before any output, rather than half way through it.
    batches = catalogue.stored.condensed(consuming=used[:1] or None, producing=made[:1] or None)
    stream = (
        reaction
        for rows in batches
        for reaction in catalogue.condensed(_having(rows, used, made))
        if reaction.rate >= min_rate
    )
    return (
        outcome
        for _, outcomes in groupby(stream, key=lambda reaction: reaction.reactants)
        for outcome in sorted(outcomes, key=lambda reaction: (-reaction.rate, reaction.products))
    )


def checked_types(catalogues: list[Catalogue], type: Texts) -> list[str]:
    """Return the types that a filter asks for, if each is a move's or a given reaction's."""
    types: list[str] = several(type)
    if not set(types) <= set(MOVE_TYPES):
        given = {r.label for c in catalogues for r in load_given(c.database, c.project.model_id)}
        valid = dict.fromkeys([*MOVE_TYPES, LEAK, *sorted(given)])
        if unknown := [each for each in types if each not in valid]:
            raise InputError(f"Unknown reaction type {unknown[0]!r}: expected {', '.join(valid)}.")
    return types


def _having(rows: list[_Row], used: list[int], made: list[int]) -> list[_Row]:
    """Keep the reactions that have all these reactants and products. The store checks only one."""
    if len(used) < 2 and len(made) < 2:
        return rows
    reactants, products = set(used), set(made)
    return [r for r in rows if reactants.issubset(r.reactants) and products.issubset(r.products)]


def _check_rate(min_rate: object) -> None:
    if not (isinstance(min_rate, Real) and float(min_rate) >= 0):
        raise InputError(f"`min_rate` is a number of at least 0, not {min_rate!r}.")
