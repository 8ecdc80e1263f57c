"""Which complexes reach a resting set.

The resting sets are found first, a level of slow reactions at a time. The transients that fall
into them are found by walking fast reactions backwards. Once the answer is a good part of a large
project, it is cheaper to read the fates of all its complexes in one pass.
"""

import math
from collections.abc import Iterator
from itertools import chain, count, islice
from numbers import Integral
from typing import NamedTuple

from pepperdb.errors import InputError
from pepperdb.network.answers import Source, SourceColumns
from pepperdb.network.records import Kind, Reaction
from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.queries.filters import check_kind, is_kind

# One pass pays from this size of project, and from this part of its resting sets.
SCAN_FROM_COMPLEXES = 5000
_SCAN_FROM_PART = 0.05
# This many complexes are walked in any case, so that the start of a long answer comes at once.
WALK_FIRST = 1000
_ROWS_PER_BATCH = 20_000


class _Level(NamedTuple):
    """The resting sets at one distance, each with its next reaction, the fastest first."""

    steps: int
    vias: dict[int, Reaction | None]


def reach(
    catalogue: Catalogue, target: int, kind: Kind | None, max_steps: int | None
) -> Iterator[Source]:
    """Stream the complexes that reach a resting set, fewest slow reactions first."""
    project = (catalogue.project.name,)
    for batch in reach_columns(catalogue, target, kind, max_steps):
        for name, kernel, digits, resting, steps, probability, via in zip(*batch, strict=True):
            record = catalogue.record(name, kernel, digits, resting)
            yield Source(record, steps, probability, project, via)


def reach_columns(
    catalogue: Catalogue, target: int, kind: Kind | None, max_steps: int | None
) -> Iterator[SourceColumns]:
    """Stream the same answer as `reach`, in batches of columns."""
    check_kind(kind)
    project = catalogue.project
    large = project.complexes >= SCAN_FROM_COMPLEXES and kind != "resting"
    levels = _levels(catalogue, target, max_steps)
    known_levels: list[_Level] = []
    seen: set[int] = set()
    for steps in count():
        if large and steps and len(seen) >= WALK_FIRST:
            # The sets are far fewer than the complexes, and tell how long the answer will be.
            known_levels += levels
            if (
                sum(len(each.vias) for each in known_levels)
                > _SCAN_FROM_PART * project.resting_sets
            ):
                if steps < len(known_levels):
                    yield from _scan(catalogue, known_levels, steps, kind)
                return
            large = False
        known_levels += islice(levels, 1)
        if steps >= len(known_levels):
            return
        yield from _walk(catalogue, known_levels[steps], seen, kind)


def step_limit(fast: bool, max_steps: int | None) -> int | None:
    """Return the most steps that these two options allow."""
    if max_steps is not None and not (isinstance(max_steps, Integral) and max_steps >= 0):
        raise InputError(f"`max_steps` is a whole number from 0, not {max_steps!r}.")
    return 0 if fast else max_steps


def _levels(catalogue: Catalogue, target: int, max_steps: int | None) -> Iterator[_Level]:
    vias: dict[int, Reaction | None] = {target: None}
    seen: set[int] = set()
    for steps in count():
        yield _Level(steps, vias)
        if steps == max_steps:
            return
        seen.update(vias)
        batches = catalogue.stored.condensed(producing=list(vias), ordered=False)
        rows = [
            row
            for row in chain.from_iterable(batches)
            if not seen.issuperset(row.reactants)
            and any(
                s in vias and row.products.count(s) > row.reactants.count(s) for s in row.products
            )
        ]
        if not rows:
            return
        named = zip(catalogue.condensed(rows, rated=False), rows, strict=True)
        vias = {}
        for reaction, row in sorted(named, key=lambda pair: _fastest_first(pair[0])):
            for scc in row.reactants:
                if scc not in seen:
                    vias.setdefault(scc, reaction)


def _fastest_first(reaction: Reaction) -> tuple[float, str]:
    return 0.0 if math.isnan(reaction.rate) else -reaction.rate, str(reaction)


def _walk(
    catalogue: Catalogue, level: _Level, seen: set[int], kind: Kind | None
) -> Iterator[SourceColumns]:
    """List a level's members, and then its transients, which are added to `seen`."""
    stored = catalogue.stored
    members = list(chain.from_iterable(stored.members(list(level.vias)).values()))
    seen.update(members)
    transients: list[int] = []
    front = [] if kind == "resting" else members
    while front and (front := [n for n in stored.fast_sources(front) if n not in seen]):
        seen.update(front)
        transients += front
    vias = list(level.vias.values())
    places = {scc: at for at, scc in enumerate(level.vias)}
    for ids in chain(stored.in_order(members), stored.in_order(transients)):
        batch = SourceColumns([], [], [], [], [], [], [])
        entries = catalogue.entries(ids)
        for number, fates in catalogue.fate_ids(ids).items():
            record = entries[number].complex
            if not is_kind(record, kind):
                continue
            chances = [p for fate, p in fates.items() if not places.keys().isdisjoint(fate)]
            probability = None if level.steps else min(known(math.fsum(chances)), 1.0)
            via = vias[min(places[scc] for fate in fates for scc in fate if scc in places)]
            row = (record.name, record.kernel, record.hash, record.resting)
            for column, value in zip(batch, (*row, level.steps, probability, via), strict=True):
                column.append(value)  # type: ignore[attr-defined]
        yield batch


def _scan(
    catalogue: Catalogue, levels: list[_Level], first: int, kind: Kind | None
) -> Iterator[SourceColumns]:
    """List the levels from `first` on, by giving each complex the best set among its fates."""
    import numpy as np

    from pepperdb.queries.arrays import complexes
    from pepperdb.store import columns

    species, row_of = complexes(catalogue)
    sets = [scc for level in levels for scc in level.vias]
    vias = np.array([via for level in levels for via in level.vias.values()], object)
    steps = np.array([level.steps for level in levels for _ in level.vias] + [-1])
    # A set's place in `sets` says how good it is. The place after the last is for "none".
    place_of = np.full(len(row_of), len(sets))
    place_of[sets] = np.arange(len(sets))
    best = np.full(len(species), len(sets))
    for scc, members in catalogue.stored.members(sets).items():
        best[row_of[members]] = place_of[scc]
    transients, ends = columns.fates(catalogue.database, catalogue.project)
    np.minimum.at(best, row_of[transients], place_of[ends])
    wanted = steps[best] >= first
    if kind is not None:
        wanted &= species.initial if kind == "initial" else ~species.resting
    order = np.flatnonzero(wanted)
    order = order[np.argsort(2 * steps[best[order]] + ~species.resting[order], kind="stable")]
    for start in range(0, len(order), _ROWS_PER_BATCH):
        rows = order[start : start + _ROWS_PER_BATCH]
        yield SourceColumns(
            species.names[rows].tolist(),
            species.kernels[rows].tolist(),
            species.hashes(rows),
            species.resting[rows].tolist(),
            steps[best[rows]].tolist(),
            [None] * len(rows),
            vias[best[rows]].tolist(),
        )
