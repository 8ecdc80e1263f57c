"""Turns the store's columns into a network's arrays, with the names and order of listings."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from pepperdb.chemistry.kernel import NAME_DIGITS, generated_name
from pepperdb.chemistry.model import LEAK
from pepperdb.network.arrays import Arrays, ReactionArrays, SpeciesArrays
from pepperdb.network.records import Complex, Reaction
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import columns

Rows = NDArray[np.int32]


def detailed(catalogue: Catalogue) -> Arrays:
    """Read the detailed network."""
    species, row_of = complexes(catalogue)
    types, fast, rates, reactant_ids, product_ids = columns.reactions(
        catalogue.database, catalogue.project
    )
    reactants, products = row_of[reactant_ids], row_of[product_ids]
    del reactant_ids, product_ids
    keys = reactants[:, 0].astype(np.int64) * (len(species) + 1) + reactants[:, 1]
    order = np.argsort(keys, kind="stable")
    # The last entry is for the empty places, which thus stay at the end of their side.
    by_name = np.full(len(species) + 1, len(species), np.int32)
    by_name[np.argsort(species.names, kind="stable")] = np.arange(len(species))
    reactants, products = (
        np.take_along_axis(side, np.argsort(by_name[side], axis=1), axis=1)[order]
        for side in (reactants, products)
    )
    leak = (types == LEAK)[order]
    return Arrays(
        species, ReactionArrays(types[order], rates[order], fast[order], leak, reactants, products)
    )


def complexes(catalogue: Catalogue) -> tuple[SpeciesArrays, Rows]:
    """Read the complexes. Also return the row of each id, which is -1 for the id 0."""
    ids, resting, hashes, kernels = columns.complexes(catalogue.database, catalogue.project)
    by_hash = np.lexsort((hashes[:, 1], hashes[:, 0]))
    digests = hashes.astype(">u8").view(np.uint8)
    names = np.empty(len(ids), object)
    names[by_hash] = _generated_names(digests[by_hash], catalogue.ids)
    row_of = np.full(max([ids.max(initial=0), *catalogue.named]) + 1, -1, np.int32)
    row_of[ids] = np.arange(len(ids))
    # A complex with several names is listed at the first of them in the alphabet.
    by_name = dict.fromkeys(number for _, number in sorted(catalogue.ids.items()))
    named_ids = [number for number in by_name if row_of[number] >= 0]
    declared = [catalogue.named[number] for number in named_ids]
    first = row_of[named_ids]
    names[first] = [each.name for each in declared]
    order = np.concatenate([first, by_hash[~np.isin(by_hash, first)]])
    row_of[ids[order]] = np.arange(len(ids))

    def padded(values: Sequence[object], rest: float) -> NDArray[np.float64]:
        return np.concatenate([np.array(values, float), np.full(len(ids) - len(values), rest)])

    species = SpeciesArrays(
        names[order],
        kernels[order],
        digests[order],
        named=np.arange(len(ids)) < len(declared),
        resting=resting[order],
        initial=padded([each.initial for each in declared], 0) > 0,
        constant=padded([each.constant for each in declared], 0) > 0,
        concentrations=padded([each.concentration for each in declared], np.nan),
    )
    return species, row_of


def _generated_names(digests: NDArray[np.uint8], taken: dict[str, int]) -> list[str]:
    """Name complexes that are sorted by hash. Only the few whose names would clash take work."""
    size = NAME_DIGITS // 2
    starts = np.ascontiguousarray(digests[:, :size])
    names = ["e" + digits for digits in starts.tobytes().hex(" ", size).split()]
    numbers = starts.view(f">u{size}").ravel()
    used = [
        int(name[1:], 16) for name in taken if re.fullmatch(f"e[0-9a-f]{{{NAME_DIGITS}}}", name)
    ]
    repeated = numbers[1:][numbers[1:] == numbers[:-1]]
    clashing = np.flatnonzero(np.isin(numbers, [*used, *repeated]))
    for _, rows in groupby(clashing.tolist(), key=numbers.__getitem__):
        group = {row: digests[row].tobytes().hex() for row in rows}
        for row, digits in group.items():
            names[row] = generated_name(digits, [d for d in group.values() if d != digits], taken)
    return names


def of_records(complexes: Iterable[Complex], reactions: Iterable[Reaction]) -> Arrays:
    """Gather records into arrays. This suits a condensed network, which is far smaller."""
    species, steps = list(complexes), list(reactions)
    row_of = {each.name: row for row, each in enumerate(species)}

    def places(sides: list[tuple[str, ...]]) -> Rows:
        rows = np.full((len(sides), max([2, *map(len, sides)])), -1, np.int32)
        for row, side in zip(rows, sides, strict=True):
            row[: len(side)] = [row_of[name] for name in side]
        return rows

    digests = bytearray.fromhex("".join(each.hash for each in species))
    return Arrays(
        SpeciesArrays(
            np.array([each.name for each in species], object),
            np.array([each.kernel for each in species], object),
            np.frombuffer(digests, np.uint8).reshape(-1, 16),
            named=np.array([each.named for each in species], bool),
            resting=np.array([each.resting for each in species], bool),
            initial=np.array([each.initial for each in species], bool),
            constant=np.array([each.constant for each in species], bool),
            concentrations=np.array([each.concentration for each in species], float),
        ),
        ReactionArrays(
            np.array([each.type for each in steps], object),
            np.array([each.rate for each in steps], float),
            np.array([each.fast for each in steps], bool),
            np.array([each.leak for each in steps], bool),
            places([each.reactants for each in steps]),
            places([each.products for each in steps]),
        ),
    )
