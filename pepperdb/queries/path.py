"""The shortest synthesis of a resting set from the initial complexes."""

import warnings
from collections.abc import Sequence
from itertools import chain

from pepperdb.errors import PepperdbWarning
from pepperdb.queries.catalogue import AbsentError, Catalogue
from pepperdb.queries.hyperpath import Hypergraph
from pepperdb.records import Reaction
from pepperdb.store.network import StoredCondensed


def path(catalogue: Catalogue, target: str, without: Sequence[str]) -> list[Reaction] | None:
    """Return the condensed reactions in order, or None if the target is unreachable."""
    start, banned = _start(catalogue, without)
    try:
        goal = catalogue.find_set(target)
    except AbsentError:
        return None
    if goal in start:
        return []
    rows = _relevant(catalogue, goal, start, banned)
    ranked = sorted(
        zip(catalogue.condensed(rows), rows, strict=True),
        key=lambda pair: (-pair[0].rate, str(pair[0])),
    )
    steps = [(frozenset(row.reactants), frozenset(row.products)) for _, row in ranked]
    plan, proved = Hypergraph(steps, start, goal).shortest()
    if not proved:
        warnings.warn(
            "This synthesis works, but the search for a shorter one ran out of time.",
            PepperdbWarning,
            stacklevel=3,
        )
    return None if plan is None else [ranked[step][0] for step in plan]


def _start(catalogue: Catalogue, without: Sequence[str]) -> tuple[set[int], set[int]]:
    """Return the resting sets that are in the tube, and those that no step may use.

    An initial species is left out of the tube, though it may be made. Any other is avoided.
    """
    initial = catalogue.entries(catalogue.initial())
    left_out: set[int] = set()
    banned = set()
    for species in without:
        number = catalogue.find(species)
        if number in initial and not initial[number].complex.resting:
            left_out.add(number)
            continue
        scc = catalogue.find_set(species)
        members = {n for n, entry in initial.items() if entry.scc == scc}
        left_out |= members
        if not members:
            banned.add(scc)
    fates = catalogue.fate_ids([number for number in initial if number not in left_out])
    return {scc for each in fates.values() for fate in each for scc in fate}, banned


def _relevant(
    catalogue: Catalogue, goal: int, start: set[int], banned: set[int]
) -> list[StoredCondensed]:
    """Return the reactions that could be part of a synthesis, walking back from its goal."""
    found: dict[int, StoredCondensed] = {}
    seen = start | {goal}
    wanted = {goal}
    while wanted:
        batches = catalogue.stored.condensed(producing=list(wanted), ordered=False)
        rows = [
            row
            for row in chain.from_iterable(batches)
            if banned.isdisjoint(row.reactants) and wanted & set(row.products) - set(row.reactants)
        ]
        found.update((row.number, row) for row in rows)
        wanted = {scc for row in rows for scc in row.reactants} - seen
        seen |= wanted
    return list(found.values())
