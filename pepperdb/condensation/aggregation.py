"""The stationary distribution of a large chain, by multilevel aggregation.

Local sweeps balance each state with its neighbours. Groups of strongly coupled states then form a
smaller chain, whose solution corrects the groups' totals (Horton and Leutenegger, 1994). Slow
exchanges become fast ones at some level, so stiffness does not slow the method down.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pepperdb.condensation.chain import Poll, UnsolvableError
from pepperdb.condensation.dense import DenseChain
from pepperdb.condensation.error_bound import relative_error

Vector = NDArray[np.float64]
_Groups = NDArray[np.int32]

# A solution is accepted only if every weight is proven to be this close, relative to itself.
TOLERANCE = 1e-7
_MOST_CYCLES = 1000
_CYCLES_IN_A_ROUND = 20
_SWEEPS = 3
_DAMPING = 0.7
_COARSEST = 128
# Once a cycle changes the weights by less than the first, the error bound is worth computing.
# Below the second, further cycles would only stir rounding errors.
_SETTLED = 1e-12
_NOISE = 1e-14


def stationary_weights(rates: csr_array, poll: Poll) -> Vector:
    """Return weights in proportion to the stationary distribution of an irreducible chain."""
    with np.errstate(all="ignore"):
        weights: Vector = 1 / rates.sum(axis=1)
        cycles = 0
        while cycles < _MOST_CYCLES:
            factors, change, count = _round(scaled(rates, weights), poll)
            cycles += count
            weights = weights * factors
            weights /= weights.max()
            if change < _SETTLED and relative_error(scaled(rates, weights), poll) < TOLERANCE:
                return weights
    raise UnsolvableError


def scaled(matrix: csr_array, factors: Vector) -> csr_array:
    """Return a matrix with each row multiplied by its factor, or refuse if floats cannot."""
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    if not np.all((data >= np.finfo(float).tiny) & (data < np.inf)):
        raise UnsolvableError
    return csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


def _round(flux: csr_array, poll: Poll) -> tuple[Vector, float, int]:
    """Cycle with one choice of groups.

    Return factors for the weights, by how much the last cycle changed them, and the cycles taken.
    """
    levels: list[_Groups] = []
    logs = np.zeros(flux.shape[0])
    results: list[Vector] = []
    steps: list[Vector] = []
    for _ in range(_CYCLES_IN_A_ROUND):
        step = np.log(_cycle(scaled(flux, np.exp(logs)), levels, 0, poll))
        step -= step.mean()
        change = float(np.abs(step).max())
        # After a large change, other states are strongly coupled, so the groups are chosen anew.
        if not _NOISE < change < 1:
            return np.exp(logs + step), change, len(steps) + 1
        results.append(logs + step)
        steps.append(step)
        logs = _extrapolated(np.array(results), np.array(steps))
    return np.exp(results[-1]), change, len(steps)


def _extrapolated(results: Vector, steps: Vector) -> Vector:
    """Mix the results so far so that their steps cancel best (Anderson, 1965).

    The long sums use einsum, since those of BLAS depend on the number of threads.
    """
    differences = steps[:-1] - steps[-1]
    norms = np.sqrt(np.einsum("ik,ik->i", differences, differences)) + 1e-300
    differences /= norms[:, None]
    products = np.einsum("ik,jk->ij", differences, differences) + 1e-12 * np.eye(len(norms))
    mix = np.linalg.solve(products, np.einsum("ik,k->i", differences, steps[-1])) / norms
    jump = np.einsum("i,ik->k", mix, results[-1] - results[:-1])
    mixed: Vector = results[-1] + jump / max(1.0, np.abs(jump).max())
    return mixed


def _cycle(flux: csr_array, levels: list[_Groups], depth: int, poll: Poll) -> Vector:
    """Return factors for the states' weights that bring these fluxes nearer to balance."""
    size = flux.shape[0]
    poll()
    if size <= _COARSEST:
        matrix = np.hstack([flux.toarray(), np.zeros((size, 1))])
        return np.array(DenseChain(matrix, 1, poll).stationary())
    outflow = flux.sum(axis=1)
    factors = _swept(flux, outflow, np.ones(size))
    flux_now = scaled(flux, factors)
    if depth == len(levels):
        levels.append(_grouped(flux_now))
    groups = levels[depth]
    merge = csr_array((np.ones(size), groups, np.arange(size + 1)))
    coarse = csr_array(merge.T) @ flux_now @ merge
    coarse.data[coarse.indices == np.repeat(np.arange(merge.shape[1]), np.diff(coarse.indptr))] = 0
    coarse.eliminate_zeros()
    factors *= _cycle(coarse, levels, depth + 1, poll)[groups]
    return _swept(flux, outflow, factors)


def _swept(flux: csr_array, outflow: Vector, factors: Vector) -> Vector:
    """Move each weight most of the way to what its inflow supports, on a logarithmic scale."""
    for _ in range(_SWEEPS):
        factors = factors * (flux.T @ factors / (outflow * factors)) ** _DAMPING
    return factors


def _grouped(flux: csr_array) -> _Groups:
    """Put each state in one group with the neighbour with which it exchanges the most."""
    size = flux.shape[0]
    both = (flux + flux.T).tocoo()
    # Ties are broken by a hash of the pair. Breaking them by index would make one huge group.
    ones, others = both.row.astype(np.int64) + 1, both.col.astype(np.int64) + 1
    strength = both.data * (1 + (ones * others % 1_000_003 * 7919 % 10_007) / 1e5)
    strongest = np.zeros(size)
    np.maximum.at(strongest, both.row, strength)
    chosen = strength == strongest[both.row]
    links = csr_array((strength[chosen], (both.row[chosen], both.col[chosen])), shape=flux.shape)
    groups: _Groups = connected_components(links, directed=False)[1]
    return groups
