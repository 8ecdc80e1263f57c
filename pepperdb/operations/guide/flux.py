"""How much could flow through the meetings that a project has left out, and which to take next.

Resting sets go by their rows in the course. No matrix of all pairs is ever made: what a set could
lose to all partners comes from the amount of each kind of site, less the partners it has met.
"""

from collections.abc import Callable, Container, Iterator, Sequence

import numpy as np
from scipy.sparse import csr_matrix

from pepperdb.operations.guide.sites import Site
from pepperdb.operations.guide.tube import Course, table
from pepperdb.simulation.kinetics import Array
from pepperdb.store.meetings import Pair, pair_of

# A bond counts as loose if it would break this many times within the duration.
_LOOSE = 10.0
# How many sets with several loose bonds are judged by all that could flow through them.
_JUDGED_IN_FULL = 100
_ROWS_AT_ONCE = 256
_MOST_PER_ROUND = 50_000


class Unmet:
    """The meetings of a course's resting sets that are not in `met`, within a size limit or 0."""

    def __init__(self, course: Course, met: set[Pair], limit: int = 0) -> None:
        self.course = course
        self._ids = [each.id for each in course.sets]
        self._offered, self._wanted = _site_tables(course, limit)
        places = {number: at for at, number in enumerate(self._ids)}
        pairs = [(places[one], places[other]) for one, other in met if other]
        ones, others = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        shape = (len(places), len(places))
        half = csr_matrix((np.ones(len(ones)), (ones, others)), shape)
        self._met = (half + half.T).sign().tocsr()
        self._met.sort_indices()
        self._met_rates = self._met.copy()
        rows = np.repeat(np.arange(len(places)), np.diff(self._met.indptr))
        if len(rows):
            products = self._wanted[rows].multiply(self._offered[self._met.indices])
            self._met_rates.data = np.asarray(products.sum(axis=1)).ravel()
        gaps = np.diff(course.times)
        self._seconds = (np.append(gaps, 0.0) + np.append(0.0, gaps)) / 2
        self._own_rates = np.array([0.0 if (s.id, 0) in met else s.slow_rate for s in course.sets])
        self._alone = self._own_rates * (course.amounts @ self._seconds)
        self._amounts = self._capped(course.amounts, _only_holding(course))

    def left_out(self) -> float:
        """Return the largest share of a strand's amount that these meetings could take."""
        taken = self._taken(self._amounts) + self._alone
        return min(float((self.course.strand_shares.T @ taken).max()), 1.0)

    def exist(self) -> bool:
        """Tell whether any meeting is left, however little could flow through it."""
        everything = np.arange(len(self._ids))
        return bool(self._own_rates.any()) or any(
            len(partners) for _, partners, _ in self._partners(everything, lambda: None)
        )

    def all_among(self, ids: Container[int], poll: Callable[[], None]) -> set[Pair]:
        """Return the meetings of two of these resting sets."""
        rows = np.flatnonzero([number in ids for number in self._ids])
        return {
            self._pair(row, partner)
            for row, partners, _ in self._partners(rows, poll)
            for partner in np.intersect1d(partners, rows)
        }

    def worth_expanding(self, tolerance: float, poll: Callable[[], None]) -> set[Pair]:
        """Return the meetings that keep `left_out` above the tolerance, or the chief of them."""
        # A set that has met nobody piles up, which makes all its meetings look large. So first
        # let them share what it holds, and judge the lesser ones once the greater drain it.
        unmet = np.diff(self._met.indptr) == 0
        return self._largest(self._capped(self._amounts, unmet), tolerance, poll) or self._largest(
            self._amounts, tolerance, poll
        )

    def _taken(self, amounts: Array) -> Array:
        """Return how much of each set could bind the partners that it has not met, in molar."""
        rates = self._wanted @ (self._offered.T @ amounts) - self._met_rates @ amounts
        taken: Array = np.maximum((rates * amounts) @ self._seconds, 0.0)
        return taken

    def _capped(self, amounts: Array, chosen: np.ndarray) -> Array:
        """Scale down some sets' amounts, until their meetings take no more than they ever hold."""
        if not chosen.any():
            return amounts
        taken, peaks = self._taken(amounts), amounts.max(axis=1)
        scales = np.divide(peaks, taken, out=np.ones(len(peaks)), where=chosen & (taken > peaks))
        capped: Array = amounts * scales[:, None]
        return capped

    def _largest(self, amounts: Array, tolerance: float, poll: Callable[[], None]) -> set[Pair]:
        """Choose each set's largest meetings, until the rest are within its allowance."""
        taken = self._taken(amounts) + self._alone
        allowed = _allowances(self.course.strand_shares, taken, tolerance)
        over = np.flatnonzero(taken > allowed)
        over = over[np.argsort(allowed[over] / taken[over], kind="stable")]
        chosen: set[Pair] = set()
        for row, partners, rates in self._partners(over, poll):
            fluxes = rates * (amounts[partners] @ (amounts[row] * self._seconds))
            fluxes = np.append(fluxes, self._alone[row])
            order = np.argsort(fluxes, kind="stable")
            for at in order[np.cumsum(fluxes[order]) > allowed[row]]:
                alone = at == len(partners)
                chosen.add((self._ids[row], 0) if alone else self._pair(row, partners[at]))
            if len(chosen) > _MOST_PER_ROUND:
                break
        return chosen

    def _partners(
        self, rows: np.ndarray, poll: Callable[[], None]
    ) -> Iterator[tuple[int, np.ndarray, Array]]:
        """Yield each of these sets with the partners that it has not met, and their bounds."""
        offering = self._offered.T.tocsr()
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            rates = self._wanted[some] @ offering
            rates = (rates - rates.multiply(self._met[some])).tocsr()
            rates.eliminate_zeros()
            rates.sort_indices()
            for row, first, last in zip(some, rates.indptr, rates.indptr[1:], strict=False):
                poll()
                yield int(row), rates.indices[first:last], rates.data[first:last]

    def _pair(self, row: int, partner: int) -> Pair:
        return pair_of(self._ids[row], self._ids[partner])


def _site_tables(course: Course, limit: int) -> tuple[csr_matrix, csr_matrix]:
    """Return each set's count of each kind of site, and its bound for reacting with each kind.

    Under a size limit, sites are told apart by their set's size. No limit defers a given reaction.
    """

    def size(site: Site, strands: int) -> int:
        return strands if limit and site.kind != "given" else 0

    offered, columns = table(
        [
            {(site, size(site, each.strands.total())): n for site, n in each.sites.items()}
            for each in course.sets
        ]
    )
    sizes: dict[Site, list[int]] = {}
    for site, strands in columns:
        sizes.setdefault(site, []).append(strands)
    entries: list[Sequence[float]] = []
    for (site, strands), column in columns.items():
        partner, rate = course.sites.fit(site)
        for others in sizes.get(partner, ()):
            if strands + others <= limit:
                entries.append((column, columns[partner, others], rate))
    rows, places, rates = np.array(entries).reshape(-1, 3).T
    fits = csr_matrix((rates, (rows.astype(int), places.astype(int))), (len(columns),) * 2)
    return offered, offered @ fits


def _only_holding(course: Course) -> np.ndarray:
    """Mark the sets whose meetings count for no more than the sets hold.

    Loose bonds hold material and do not use it up, and there may be no end of sets with many. But
    a cooperative gate passes all its flux through a rare set with a few. So the sets with one are
    always judged in full, and so are those with two, three and so on, while they are few.
    """
    bonds = _loose_bonds(course)
    several = np.sort(bonds[bonds >= 2])
    marked: np.ndarray = bonds >= (
        several[_JUDGED_IN_FULL] if len(several) > _JUDGED_IN_FULL else np.inf
    )
    return marked


def _loose_bonds(course: Course) -> Array:
    """Count the bonds of each set that a meeting makes, and that soon fall apart again."""
    steps = course.kinetics.steps
    bindings = {(step.products, step.reactants) for step in steps if len(step.reactants) == 2}
    partings = [
        (course.sets[used[0]].strands.total(), used[0], made)
        for used, made, rate in steps
        if len(used) == 1 and (used, made) in bindings and rate * course.times[-1] >= _LOOSE
    ]
    bonds = np.zeros(len(course.sets))
    for _, whole, (one, other) in sorted(partings):
        bonds[whole] = max(bonds[whole], 1 + bonds[one] + bonds[other])
    return bonds


def _allowances(strand_shares: csr_matrix, taken: Array, tolerance: float) -> Array:
    """Return how much each set may go on losing, for each strand to come within the tolerance.

    The sets that hold a strand get equal parts, but for those that need less. They aim at half the
    tolerance, so that the next round's changes seldom take the strand over it again.
    """
    allowed = np.full(len(taken), np.inf)
    by_strand = strand_shares.tocsc()
    for strand in np.flatnonzero(by_strand.T @ taken > tolerance):
        part = slice(by_strand.indptr[strand], by_strand.indptr[strand + 1])
        rows, shares = by_strand.indices[part], by_strand.data[part]
        needs = np.sort(shares * taken[rows])
        spare = tolerance / 2 - (np.cumsum(needs) - needs)
        level = (spare / np.arange(len(needs), 0, -1)).max()
        allowed[rows] = np.minimum(allowed[rows], level / shares)
    return allowed
