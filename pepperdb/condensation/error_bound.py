"""A proven bound on the error of a stationary distribution, however stiff the chain.

A small residual proves nothing: two halves of a chain that seldom exchange can each be in balance,
and still have the wrong totals. So the bound is found by asking which chain the weights solve
exactly. Each edge of a spanning tree cuts the states in two, and changing that edge's rates by the
net flux across its cut puts every state in balance. By the Markov chain tree theorem, relative
changes to the rates move each share by at most twice their sum.
"""

import numpy as np
from scipy.sparse import csr_array, triu
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from pepperdb.condensation.chain import Poll

_MANTISSA_BITS = 53
# Forming a flux and a net flux rounds twice, which is one more change to every state's rates.
_ROUNDING = 2.0**-52


def relative_error(flux: csr_array, poll: Poll) -> float:
    """Bound, to first order, the relative error of every weight of an irreducible chain.

    `flux[i, j]` is the weight of state i times its rate to state j.
    """
    size = flux.shape[0]
    both = csr_array(flux + flux.T)
    # The tree of the strongest edges needs the smallest relative changes.
    costs = csr_array(triu(both))
    costs.data = 1 / costs.data
    order, parents = breadth_first_order(minimum_spanning_tree(costs), 0, directed=False)
    if len(order) < size:
        return np.inf
    surplus, unit = _exact_row_sums(csr_array(flux - flux.T), poll)
    children = order[:0:-1]
    capacities = np.ravel(both[children, parents[children]])
    changes = size * _ROUNDING
    for child, capacity in zip(children.tolist(), capacities.tolist(), strict=True):
        surplus[parents[child]] += surplus[child]
        changes += abs(surplus[child]) / unit / capacity
    return float(2 * changes)


def _exact_row_sums(matrix: csr_array, poll: Poll) -> tuple[list[int], int]:
    """Return the sum of each row as an integer, and the integer that stands for 1.

    Rounded sums would lose a slow flux across a cut among the fast ones that cancel within it.
    """
    fractions, exponents = np.frexp(matrix.data)
    mantissas = np.ldexp(fractions, _MANTISSA_BITS).astype(np.int64)
    least = int(exponents.min(initial=0))
    shifts = exponents - least
    sums = []
    for row, (start, stop) in enumerate(zip(matrix.indptr, matrix.indptr[1:], strict=False)):
        terms = map(int.__lshift__, mantissas[start:stop].tolist(), shifts[start:stop].tolist())
        sums.append(sum(terms))
        if row % 1024 == 0:
            poll()
    return sums, 1 << (_MANTISSA_BITS - least)
