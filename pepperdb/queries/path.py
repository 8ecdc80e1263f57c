"""The shortest synthesis of a resting set from the initial complexes."""

import warnings
from collections.abc import Sequence
from itertools import chain

from pepperdb.errors import PepperdbWarning
from pepperdb.network.records import Reaction
from pepperdb.queries.catalogue import AbsentError, Catalogue
from pepperdb.queries.hyperpath import Hypergraph
from pepperdb.queries.neighbourhood import Neighbourhood, likeliest_route
from pepperdb.store.facts import StoredReaction
from pepperdb.store.network import StoredCondensed


def path(
    catalogue: Catalogue, target: str, without: Sequence[str], *, detailed: bool
) -> list[Reaction] | None:
    """Return the reactions in order, or None if the target is unreachable."""
    initial, banned = _tube(catalogue, without)
    start = {s for each in catalogue.fate_ids(initial).values() for fate in each for s in fate}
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
    if plan is None:
        return None
    if not detailed:
        return [ranked[step][0] for step in plan]
    chosen = [ranked[step][1] for step in plan]
    return catalogue.reactions(_moves(catalogue, chosen, initial, catalogue.find(target)))


def _moves(
    catalogue: Catalogue, steps: list[StoredCondensed], initial: list[int], target: int
) -> list[StoredReaction]:
    """Open each step into moves, with those that lead to the very complexes that it uses."""
    moves: list[StoredReaction] = []
    # For each resting set, the complexes at hand that belong to it, or that fold into it.
    members: dict[int, list[int]] = {}
    precursors: dict[int, list[int]] = {}
    for number, fates in catalogue.fate_ids(initial).items():
        for scc in set(chain.from_iterable(fates)):
            at_hand = members if catalogue.entry(number).complex.resting else precursors
            at_hand.setdefault(scc, []).append(number)

    def take(rows: list[StoredReaction]) -> None:
        moves.extend(rows)
        for number, entry in catalogue.entries(n for row in rows for n in row.products).items():
            members.setdefault(entry.scc, []).append(number)

    def prepare(number: int) -> None:
        scc = catalogue.entry(number).scc
        take(likeliest_route(catalogue, members.get(scc) or precursors[scc], number))

    for step in steps:
        course = Neighbourhood(catalogue, step.reactants).likeliest(tuple(sorted(step.products)))
        for reactant in course[0].reactants:
            prepare(reactant)
        take(course)
    prepare(target)
    return moves


def _tube(catalogue: Catalogue, without: Sequence[str]) -> tuple[list[int], set[int]]:
    """Return the complexes that are in the tube, and the resting sets that no step may use.

    An initial species is left out of the tube, though it may be made. Any other is avoided.
    """
    initial = catalogue.entries(catalogue.initial())
    left_out: set[int] = set()
    banned = set()
    for species in without:
        try:
            number = catalogue.find(species)
        except AbsentError:
            continue
        if number in initial and not initial[number].complex.resting:
            left_out.add(number)
            continue
        scc = catalogue.find_set(species)
        members = {n for n, entry in initial.items() if entry.scc == scc}
        left_out |= members
        if not members:
            banned.add(scc)
    return [number for number in initial if number not in left_out], banned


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
