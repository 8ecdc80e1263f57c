"""What one network has and another lacks."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from pepperdb.network.answers import Crosstalk, Difference, Unshared
from pepperdb.network.changes import input_changes
from pepperdb.network.records import Complex, Reaction
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import search
from pepperdb.store.facts import StoredReaction
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model
from pepperdb.store.network import StoredCondensed

_SAME_RATE = 1e-9

_Row = TypeVar("_Row", StoredReaction, StoredCondensed)


class Outline(NamedTuple):
    """A condensed network under keys that another project can share."""

    sets: dict[Hashable, int]
    reactions: dict[Hashable, StoredCondensed]


def outline(catalogue: Catalogue, twins: Mapping[int, int] | None = None) -> Outline:
    """Key each resting set by its hash, or, given `twins`, by the ids of its members' twins."""
    stored = catalogue.stored
    keys: dict[int, Any] = {}
    for sccs in stored.list_sets():
        if twins is None:
            hashes = stored.set_hashes(sccs)
            keys |= {scc: hashes[scc] for scc in sccs}
        else:
            members = stored.members(sccs)
            keys |= {scc: _twinned(members[scc], twins) for scc in sccs}
    reactions: dict[Hashable, StoredCondensed] = {
        tuple(tuple(sorted(keys[s] for s in side)) for side in (row.reactants, row.products)): row
        for row in chain.from_iterable(stored.condensed(ordered=False))
    }
    return Outline({key: scc for scc, key in keys.items()}, reactions)


def crosstalk(mixture: Catalogue, parts: list[Outline]) -> Crosstalk:
    """Return what a mixture has and none of its parts does."""
    sets, reactions = outline(mixture)
    rows = [row for key, row in reactions.items() if all(key not in p.reactions for p in parts)]
    sccs = [scc for key, scc in sets.items() if all(key not in part.sets for part in parts)]
    return Crosstalk(
        _fastest_first(mixture.condensed(rows)),
        tuple(mixture.resting_sets(sccs)),
        mixture.project.state,
        mixture.project.max_complex_size,
    )


def difference(first: Catalogue, second: Catalogue) -> Difference:
    """Compare two networks by kernel string, so that neither names nor lengths part two complexes.

    A row of the library that both projects hold is the same in both, and is not read.
    """
    database, one, other = first.database, first.project.id, second.project.id
    ours = search.complexes_only_in(database, one, other)
    theirs = search.complexes_only_in(database, other, one)
    # The first project's id of each complex that the second holds in another row.
    twins = {theirs.pop(kernel): ours.pop(kernel) for kernel in ours.keys() & theirs.keys()}
    before, after = outline(first, {}), outline(second, twins)
    condensed, condensed_rates = _compared(
        before.reactions, after.reactions, first.condensed, second.condensed
    )
    detailed, rates = _compared(
        _keyed(search.reactions_only_in(database, one, other), {}),
        _keyed(search.reactions_only_in(database, other, one), twins),
        first.reactions,
        second.reactions,
    )
    sets = (
        tuple(catalogue.resting_sets([scc for key, scc in own.items() if key not in others]))
        for catalogue, own, others in (
            (first, before.sets, after.sets),
            (second, after.sets, before.sets),
        )
    )
    return Difference(
        Unshared(_in_order(first, ours.values()), _in_order(second, theirs.values())),
        Unshared(*sets),
        detailed,
        condensed,
        condensed_rates + rates,
        _changes(first, second),
    )


def _changes(first: Catalogue, second: Catalogue) -> tuple[str, ...]:
    database, rows = first.database, (first.project, second.project)
    old, new = (load_system(database, row) for row in rows)
    changes = input_changes(old, new, most=None)
    for what, (before, after) in {
        "model": [str(load_model(database, row.model_id)) for row in rows],
        "max complex size": [str(row.max_complex_size or "none") for row in rows],
        "guided for": [f"{row.duration:g} s" if row.duration else "none" for row in rows],
        "tolerance": [str(row.tolerance or "none") for row in rows],
    }.items():
        if before != after:
            changes.append(f"{what}: {before} -> {after}")
    return tuple(changes)


def _twinned(ids: Iterable[int], twins: Mapping[int, int]) -> tuple[int, ...]:
    return tuple(sorted([twins.get(number, number) for number in ids]))


def _keyed(
    rows: Iterable[StoredReaction], twins: Mapping[int, int]
) -> dict[Hashable, StoredReaction]:
    return {(r.type, _twinned(r.reactants, twins), _twinned(r.products, twins)): r for r in rows}


def _compared(
    ones: dict[Hashable, _Row],
    others: dict[Hashable, _Row],
    name_ones: Callable[[list[_Row]], list[Reaction]],
    name_others: Callable[[list[_Row]], list[Reaction]],
) -> tuple[Unshared[Reaction], tuple[tuple[Reaction, Reaction], ...]]:
    """Return the reactions that only one side has, and those that both have at different rates."""
    changed = [
        key
        for key, row in ones.items()
        if key in others and not math.isclose(row.rate, others[key].rate, rel_tol=_SAME_RATE)
    ]
    pairs = zip(
        name_ones([ones[key] for key in changed]),
        name_others([others[key] for key in changed]),
        strict=True,
    )
    unshared = Unshared(
        _fastest_first(name_ones([row for key, row in ones.items() if key not in others])),
        _fastest_first(name_others([row for key, row in others.items() if key not in ones])),
    )
    return unshared, tuple(sorted(pairs, key=lambda pair: (str(pair[0]), pair[0].type)))


def _fastest_first(reactions: list[Reaction]) -> tuple[Reaction, ...]:
    return tuple(sorted(reactions, key=lambda r: (-r.rate, str(r), r.type)))


def _in_order(catalogue: Catalogue, ids: Iterable[int]) -> tuple[Complex, ...]:
    batches = catalogue.stored.in_order(list(ids))
    return tuple(entry.complex for ids in batches for entry in catalogue.entries(ids).values())
