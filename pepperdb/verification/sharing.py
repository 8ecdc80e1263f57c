"""The ways in which species can share a meaning, so that reactions balance."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from pepperdb.verification.problem import (
    Clock,
    Equation,
    Interpretation,
    Multiset,
    OutOfTime,
    meaning_of,
    reactions_by_species,
)

_Vector = tuple[int, ...]
# The status by which SciPy says that there is no solution.
_INFEASIBLE = 2


def count_shares(meaning: Multiset, species: Multiset) -> int:
    """Return how many results `shares` has, or more than that if a species stands twice."""
    if not species or not meaning:
        return int(not meaning)
    others = len(set(species)) - 1
    return math.prod(math.comb(meaning.count(name) + others, others) for name in set(meaning))


def shares(meaning: Multiset, species: Multiset, clock: Clock) -> Iterator[dict[str, Multiset]]:
    """Yield each choice of meanings under which `species` together mean `meaning`."""
    if not species:
        if not meaning:
            yield {}
        return
    first, copies = species[0], species.count(species[0])
    counts = Counter(meaning)
    last = copies == len(species)
    ranges = [[n // copies] if last else range(n // copies, -1, -1) for n in counts.values()]
    for amounts in product(*ranges):
        clock.tick()
        own = Counter(dict(zip(counts, amounts, strict=True)))
        rest = counts - Counter(list(own.elements()) * copies)
        for others in shares(tuple(rest.elements()), species[copies:], clock):
            yield {first: tuple(own.elements())} | others


def least_balancing(
    reactions: Sequence[Equation], known: Interpretation, clock: Clock
) -> Iterator[dict[str, Multiset]]:
    """Yield the minimal meanings of the unknown species under which all reactions are trivial."""
    species = reactions_by_species(reactions)
    unknown = [name for name in species if name not in known]
    gains = {
        (row, column): reactions[row].gain(name)
        for column, name in enumerate(unknown)
        for row in species[name]
    }
    meant = [Equation(*(meaning_of(side, known) for side in each)) for each in reactions]
    formal = sorted(set(meaning_of(species, known)))

    def spelled(amounts: Sequence[_Vector]) -> dict[str, Multiset]:
        return {
            name: tuple(f for f, n in zip(formal, amounts, strict=True) for _ in range(n[at]))
            for at, name in enumerate(unknown)
        }

    # Each formal species is conserved on its own, so each has its own system of equations.
    systems = [
        least_solutions(gains, len(unknown), [-each.gain(name) for each in meant], clock)
        for name in formal
    ]
    # One solution is found far sooner than all, and is usually enough.
    firsts = [first for system in systems for first in islice(system, 1)]
    if len(firsts) == len(systems):
        yield spelled(firsts)
        every = [[first, *system] for first, system in zip(firsts, systems, strict=True)]
        yield from map(spelled, islice(product(*every), 1, None))


def least_solutions(
    matrix: Mapping[tuple[int, int], int], size: int, totals: Sequence[int], clock: Clock
) -> Iterator[_Vector]:
    """Yield the minimal vectors of `size` counts that a sparse matrix takes to `totals`."""
    if not any(totals):
        yield (0,) * size
        return
    from scipy.optimize import milp
    from scipy.sparse import coo_matrix

    places = tuple(zip(*matrix, strict=True))
    equations = (coo_matrix((list(matrix.values()), places), (len(totals), size)), totals, totals)
    found = set()
    waiting = [(math.inf,) * size]
    tried = set(waiting)
    for most in waiting:
        clock.tick()
        options = {"time_limit": clock.remaining(), "mip_rel_gap": 0}
        result = milp(
            [1] * size, integrality=1, bounds=(0, most), constraints=equations, options=options
        )
        if result.status == _INFEASIBLE:
            continue
        if not result.success:
            raise OutOfTime
        counts = tuple(round(count) for count in result.x)
        if counts not in found:
            found.add(counts)
            yield counts
        # Any other minimal solution is less than this one somewhere.
        lower = {(*most[:at], n - 1, *most[at + 1 :]) for at, n in enumerate(counts) if n}
        waiting += sorted(lower - tried)
        tried |= lower
