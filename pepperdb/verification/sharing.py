"""The ways in which species can share a meaning, so that reactions balance."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product
from operator import add, le, mul

from pepperdb.verification.problem import Clock, Equation, Interpretation, Multiset, meaning_of

_Vector = tuple[int, ...]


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
    species = sorted({name for left, right in reactions for name in left + right})
    unknown = [name for name in species if name not in known]
    gains = [tuple(right.count(x) - left.count(x) for left, right in reactions) for x in unknown]
    meant = [(meaning_of(left, known), meaning_of(right, known)) for left, right in reactions]
    formal = sorted(set(meaning_of(species, known)))

    def spelled(amounts: Sequence[_Vector]) -> dict[str, Multiset]:
        return {
            name: tuple(f for f, n in zip(formal, amounts, strict=True) for _ in range(n[at]))
            for at, name in enumerate(unknown)
        }

    # Each formal species is conserved on its own, so each has its own system of equations.
    systems = [
        _least_solutions(
            gains, tuple(right.count(f) - left.count(f) for left, right in meant), clock
        )
        for f in formal
    ]
    # One solution is found far sooner than all, and is usually enough.
    firsts = [first for system in systems for first in islice(system, 1)]
    if len(firsts) == len(systems):
        yield spelled(firsts)
        every = [[first, *system] for first, system in zip(firsts, systems, strict=True)]
        yield from map(spelled, islice(product(*every), 1, None))


def _least_solutions(columns: list[_Vector], constant: _Vector, clock: Clock) -> Iterator[_Vector]:
    """Yield the minimal whole x ≥ 0 with `constant` + Σ x[j] `columns`[j] = 0.

    This is the method of Contejean and Devie (1994): raise only a count that moves the sum back
    towards zero. The solutions without the constant are found too, since they end the search.
    """
    size = len(columns)
    if not any(constant):
        yield (0,) * size
        return
    level = {
        tuple(int(at == one) for at in range(size + 1)): column
        for one, column in enumerate([*columns, constant])
    }
    solutions: list[_Vector] = []
    while level:
        solved = [counts for counts, error in level.items() if not any(error)]
        solutions += solved
        yield from (counts[:size] for counts in solved if counts[size])
        following: dict[_Vector, _Vector] = {}
        for counts, error in level.items():
            clock.tick()
            for at, column in enumerate(columns):
                if sum(map(mul, error, column)) < 0:
                    raised = (*counts[:at], counts[at] + 1, *counts[at + 1 :])
                    if not any(all(map(le, solution, raised)) for solution in solutions):
                        following[raised] = tuple(map(add, error, column))
        level = following
