"""The likeliest course of the fast reactions that follow a slow one."""

import math
from collections import Counter
from heapq import heappop, heappush
from itertools import chain, product

from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.store.facts import StoredReaction

_Fate = tuple[int, ...]
# A reaction, and the fate that each of its products goes on to.
_Course = tuple[StoredReaction, tuple[_Fate, ...]]


class Neighbourhood:
    """The complexes that the slow reactions of some resting sets lead to, up to those that rest."""

    def __init__(self, catalogue: Catalogue, sets: list[int]) -> None:
        self.slow = catalogue.stored.slow_reactions(sets)
        self.entries = catalogue.entries(n for row in self.slow for n in row.reactants)
        self.fast: dict[int, list[StoredReaction]] = {}
        rows = self.slow
        while rows:
            new = catalogue.entries(n for r in rows for n in r.products if n not in self.entries)
            self.entries |= new
            transients = [number for number, entry in new.items() if not entry.complex.resting]
            rows = catalogue.stored.fast_reactions(transients)
            for row in rows:
                self.fast.setdefault(row.reactants[0], []).append(row)

    def flux(self, slow: StoredReaction) -> float:
        """Return a slow reaction's constant, weighted by its reactants' shares."""
        return known(slow.rate * math.prod(self.entries[n].share for n in slow.reactants))

    def likeliest(self, goal: _Fate) -> list[StoredReaction]:
        """Return the most probable sequence of reactions that ends in a fate."""
        best = self._best_courses(goal)
        starts = [
            (cost - _log(self.flux(slow)), self._key(slow), (slow, parts))
            for slow in self.slow
            for cost, fate, parts in _continuations(slow, best)
            if fate == goal
        ]
        pending = [min(starts, key=lambda start: start[:2])[2]] if starts else []
        moves = []
        while pending:
            row, parts = pending.pop()
            moves.append(row)
            following = [best[n][fate][1] for n, fate in zip(row.products, parts, strict=True)]
            pending += [course for course in reversed(following) if course is not None]
        return moves

    def _best_courses(self, goal: _Fate) -> dict[int, dict[_Fate, tuple[float, _Course | None]]]:
        """Search back from the resting complexes, as Dijkstra would, for each part of the goal."""
        making: dict[int, list[StoredReaction]] = {}
        for row in chain.from_iterable(self.fast.values()):
            for number in set(row.products):
                making.setdefault(number, []).append(row)
        best: dict[int, dict[_Fate, tuple[float, _Course | None]]] = {n: {} for n in self.entries}
        courses: list[_Course | None] = [None]
        queue: list[tuple[float, list[str], int, int, _Fate]] = [
            (0.0, [], 0, number, (entry.scc,))
            for number, entry in sorted(self.entries.items())
            if entry.complex.resting and entry.scc in goal
        ]
        while queue:
            cost, _, course, number, fate = heappop(queue)
            if fate in best[number]:
                continue
            best[number][fate] = (cost, courses[course])
            for row in making.get(number, []):
                [reactant] = row.reactants
                step = _cost(row, self.fast[reactant])
                for after, whole, parts in _continuations(row, best):
                    if whole not in best[reactant] and Counter(whole) <= Counter(goal):
                        courses.append((row, parts))
                        entry = (after + step, self._key(row), len(courses) - 1, reactant, whole)
                        heappush(queue, entry)
        return best

    def _key(self, row: StoredReaction) -> list[str]:
        """Break ties by chemistry, since row ids depend on the library's history."""
        return [self.entries[number].complex.hash for number in row.reactants + row.products]


def likeliest_route(catalogue: Catalogue, sources: list[int], target: int) -> list[StoredReaction]:
    """Return the most probable fast reactions that lead from one of some complexes to a target."""
    rows: list[StoredReaction | None] = [None]
    queue = sorted((0.0, catalogue.entry(number).complex.hash, 0, number) for number in sources)
    maker: dict[int, StoredReaction | None] = {}
    while target not in maker:
        cost, _, at, number = heappop(queue)
        if number in maker:
            continue
        maker[number] = rows[at]
        fast = catalogue.stored.fast_reactions([number])
        for row in fast:
            rows.append(row)
            for made, entry in catalogue.entries(row.products).items():
                heappush(queue, (cost + _cost(row, fast), entry.complex.hash, len(rows) - 1, made))
    route = []
    while last := maker[target]:
        route.append(last)
        [target] = last.reactants
    return route[::-1]


def _continuations(
    row: StoredReaction, best: dict[int, dict[_Fate, tuple[float, _Course | None]]]
) -> list[tuple[float, _Fate, tuple[_Fate, ...]]]:
    """Return the cost, the whole fate and its parts for each known way on from a reaction."""
    return [
        (
            sum(best[number][part][0] for number, part in zip(row.products, parts, strict=True)),
            tuple(sorted(chain.from_iterable(parts))),
            parts,
        )
        for parts in product(*(best[number] for number in row.products))
    ]


def _cost(row: StoredReaction, choices: list[StoredReaction]) -> float:
    """Return minus the logarithm of the chance that a fast reaction is the one taken."""
    return -_log(row.rate / math.fsum(choice.rate for choice in choices))


def _log(value: float) -> float:
    return math.log(max(value, 5e-324))
