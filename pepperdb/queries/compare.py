"""What one project has and others lack."""

import math
from collections.abc import Iterator
from itertools import chain

from pepperdb.network.answers import Crosstalk, Difference, Unshared
from pepperdb.network.records import Complex, Reaction, RestingSet
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store.network import StoredCondensed

_SAME_RATE = 1e-9

_Key = tuple[tuple[bytes, ...], ...]


def difference(first: Catalogue, second: Catalogue) -> Difference:
    """Compare two networks by hash, so that names play no part."""
    ones, others = _condensed(first), _condensed(second)
    changed = [
        key
        for key in ones.keys() & others.keys()
        if not math.isclose(ones[key].rate, others[key].rate, rel_tol=_SAME_RATE)
    ]
    condensed_rates = zip(
        first.condensed([ones[key] for key in changed]),
        second.condensed([others[key] for key in changed]),
        strict=True,
    )
    lacking, rates = _detailed(first, second)
    return Difference(
        Unshared(_complexes_only_in(first, second), _complexes_only_in(second, first)),
        Unshared(_sets_only_in(first, [second]), _sets_only_in(second, [first])),
        Unshared(lacking, _detailed(second, first)[0]),
        Unshared(
            _fastest_first(first.condensed([ones[key] for key in ones.keys() - others.keys()])),
            _fastest_first(second.condensed([others[key] for key in others.keys() - ones.keys()])),
        ),
        tuple(sorted(condensed_rates, key=lambda pair: str(pair[0]))) + rates,
    )


def crosstalk(mixture: Catalogue, parts: list[Catalogue]) -> Crosstalk:
    """Return what a mixture has and none of its parts does."""
    apart = {key for part in parts for key in _condensed(part)}
    new = [row for key, row in _condensed(mixture).items() if key not in apart]
    reactions = _fastest_first(mixture.condensed(new))
    sets = _sets_only_in(mixture, parts)
    return Crosstalk(reactions, sets, mixture.project.state, mixture.project.max_complex_size)


def _fastest_first(reactions: list[Reaction]) -> tuple[Reaction, ...]:
    return tuple(sorted(reactions, key=lambda reaction: (-reaction.rate, str(reaction))))


def _set_hashes(catalogue: Catalogue) -> Iterator[tuple[int, bytes]]:
    for sccs in catalogue.stored.list_sets():
        hashes = catalogue.stored.set_hashes(sccs)
        yield from ((scc, hashes[scc]) for scc in sccs)


def _condensed(catalogue: Catalogue) -> dict[_Key, StoredCondensed]:
    hashes = dict(_set_hashes(catalogue))
    return {
        tuple(tuple(sorted(hashes[s] for s in side)) for side in (row.reactants, row.products)): row
        for row in chain.from_iterable(catalogue.stored.condensed(ordered=False))
    }


def _sets_only_in(catalogue: Catalogue, others: list[Catalogue]) -> tuple[RestingSet, ...]:
    elsewhere = {key for other in others for _, key in _set_hashes(other)}
    sccs = [scc for scc, key in _set_hashes(catalogue) if key not in elsewhere]
    return tuple(catalogue.resting_sets(sccs))


def _complexes_only_in(catalogue: Catalogue, other: Catalogue) -> tuple[Complex, ...]:
    batches = catalogue.stored.in_order(catalogue.stored.complexes_not_in(other.project))
    return tuple(entry.complex for ids in batches for entry in catalogue.entries(ids).values())


def _detailed(
    catalogue: Catalogue, other: Catalogue
) -> tuple[tuple[Reaction, ...], tuple[tuple[Reaction, Reaction], ...]]:
    """Return the reactions that the other project lacks, and those it has at another rate."""
    found = catalogue.stored.reactions_unlike(other.project, _SAME_RATE)
    lacking = catalogue.reactions([row for row, twin in found if twin is None])
    rates = zip(
        catalogue.reactions([row for row, twin in found if twin is not None]),
        other.reactions([twin for _, twin in found if twin is not None]),
        strict=True,
    )
    return _fastest_first(lacking), tuple(sorted(rates, key=lambda p: (str(p[0]), p[0].type)))
