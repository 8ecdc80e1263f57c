"""How far the course under one `k_fast` is from that under another.

The two networks group complexes into different resting sets, so they are compared by members.
"""

from collections.abc import Iterable

import numpy as np

from pepperdb.operations.guide.tube import Course, table
from pepperdb.simulation.kinetics import Array

# The course must be within 3% of each species' largest amount. The rest is a margin for what
# happens between the times that are compared.
AGREEMENT = 0.028
# No tube is mixed faster than this many seconds, so what differs only sooner does not count.
_MIXING = 1.0


def gap(
    course: Course, limit: Course, never_made: Iterable[str], noise: float, shortest: float
) -> float:
    """Return the largest error of a species in `course`, as a part of its largest amount.

    That holds wherever the course is cut off, from `shortest` seconds on. `never_made` are named
    complexes that the course lacks. An error below the share `noise` of a species' scarcest strand
    is within `AGREEMENT`, since guided courses are no more exact.
    """
    held = {kernel for each in limit.sets for kernel in each.shares}
    lacking = [[kernel] for kernel in never_made if kernel in held]
    theirs, their_scales = _amounts_of([list(each.shares) for each in course.sets] + lacking, limit)
    ours = np.vstack([course.amounts, np.zeros((len(lacking), len(course.times)))])
    scales = np.append(_scales(course), their_scales[len(course.sets) :])[:, None]
    times = course.times
    so_far = np.maximum.accumulate(np.maximum(ours, theirs), axis=1)
    largest = so_far[:, np.searchsorted(times, np.clip(times, shortest, None))]
    errors = abs(ours - theirs) * scales / np.maximum(largest * scales, noise / AGREEMENT)
    return float(errors[:, times >= min(_MIXING, times[-1] / 100)].max())


def _scales(course: Course) -> Array:
    """Return the share of its scarcest strand that 1 M of each resting set would hold."""
    scales: Array = course.strand_shares.max(axis=1).toarray().ravel()
    return scales


def _amounts_of(groups: list[list[str]], course: Course) -> tuple[Array, Array]:
    """Return the amount of each group of complexes in a course, and its scale there."""
    places = {kernel: at for at, each in enumerate(course.sets) for kernel in each.shares}
    rows: list[dict[int, float]] = [{} for _ in groups]
    for row, group in zip(rows, groups, strict=True):
        for kernel in filter(places.__contains__, group):
            at = places[kernel]
            row[at] = row.get(at, 0.0) + course.sets[at].shares[kernel]
    weights, columns = table(rows)
    scales = _scales(course)
    return weights @ course.amounts[list(columns)], np.array(
        [scales[next(iter(row))] if row else 0.0 for row in rows]
    )
