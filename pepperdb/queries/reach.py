"""Which complexes reach a resting set."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from pepperdb.errors import InputError, NotFoundError
from pepperdb.network.answers import Source
from pepperdb.queries.catalogue import Catalogue, known


def reach(catalogue: Catalogue, target: int, *, fast: bool) -> Iterator[Source]:
    """Stream the complexes that reach a resting set, fewest slow reactions first."""
    stored = catalogue.stored
    level = [target]
    seen_sets = {target}
    seen: set[int] = set()
    steps = 0
    while level:
        members = list(chain.from_iterable(stored.members(level).values()))
        seen.update(members)
        transients: list[int] = []
        front = members
        while front := [number for number in stored.fast_sources(front) if number not in seen]:
            seen.update(front)
            transients += front
        for ids in chain(stored.in_order(members), stored.in_order(transients)):
            yield from _sources(catalogue, ids, steps, target)
        if fast:
            return
        level = list(_reactants_making(catalogue, level) - seen_sets)
        seen_sets.update(level)
        steps += 1


def reach_everywhere(
    catalogues: list[Catalogue], species: str, home: Catalogue | None, *, fast: bool
) -> list[Source]:
    """Ask every project that holds the species, and give each complex at its fewest steps.

    A complex comes more than once only where the projects' models give it different probabilities.
    """
    key = _identify([home] if home else catalogues, species)
    found: dict[tuple[str, float | None], Source] = {}
    for catalogue in catalogues:
        held = catalogue.entries(catalogue.stored.with_hash_prefix(key, 1)).values()
        for target in [entry.scc for entry in held if entry.complex.resting]:
            for source in reach(catalogue, target, fast=fast):
                row = (source.complex.hash, source.probability)
                first = found.setdefault(row, source)
                if first is not source:
                    best = min(first, source, key=lambda s: (s.steps, not s.complex.named))
                    found[row] = replace(best, projects=first.projects + source.projects)
    return sorted(found.values(), key=lambda s: (s.steps, not s.complex.resting, s.name))


def _identify(catalogues: list[Catalogue], species: str) -> str:
    """Return the hash of the one resting complex that these projects know by a name."""
    meanings: dict[str, str] = {}
    errors: list[InputError] = []
    for catalogue in catalogues:
        try:
            catalogue.find_set(species)
        except InputError as error:
            errors.append(error)
        else:
            record = catalogue.entry(catalogue.find(species)).complex
            meanings.setdefault(record.hash, f"  {record.kernel}  in {catalogue.project.name}")
    if len(meanings) > 1:
        question = f"{species!r} means different complexes. Say whose you mean with -p:"
        raise InputError("\n".join([question, *meanings.values()]))
    if not meanings:
        # Prefer a project that knows the name, or something like it.
        errors.sort(key=lambda e: (isinstance(e, NotFoundError), "Did you mean" not in str(e)))
        raise errors[0] if errors else NotFoundError("The library has no projects.")
    return next(iter(meanings))


def _sources(catalogue: Catalogue, ids: list[int], steps: int, target: int) -> Iterator[Source]:
    fates = catalogue.fate_ids(ids) if steps == 0 else None
    for number, entry in catalogue.entries(ids).items():
        probability = None
        if fates is not None:
            chances = [chance for fate, chance in fates[number].items() if target in fate]
            probability = min(known(math.fsum(chances)), 1.0)
        yield Source(entry.complex, steps, probability, (catalogue.project.name,))


def _reactants_making(catalogue: Catalogue, sets: list[int]) -> set[int]:
    """Return the reactants of the reactions that yield more of one of these sets than they use."""
    wanted = set(sets)
    return {
        reactant
        for row in chain.from_iterable(catalogue.stored.condensed(producing=sets, ordered=False))
        if any(row.products.count(s) > row.reactants.count(s) for s in wanted & set(row.products))
        for reactant in row.reactants
    }
