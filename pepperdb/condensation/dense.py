"""The filled-in core of a chain, eliminated in blocks. Every product is of non-negative factors."""

import numpy as np
from numpy.typing import NDArray

from pepperdb.condensation.chain import Fates, Poll, UnsolvableError

_Matrix = NDArray[np.float64]

_BLOCK = 128
# The rest of the matrix is updated in strips, which bounds memory and the time between polls.
_STRIP = 1024


def dense_rates(states: list[int], rows: list[dict[int, float]], escapes: list[float]) -> _Matrix:
    """Return the rates between some states of a chain, and those out of it in one more column."""
    matrix = np.zeros((len(states), len(states) + 1))
    index = {state: at for at, state in enumerate(states)}
    for at, state in enumerate(states):
        matrix[at, [index[target] for target in rows[state]]] = list(rows[state].values())
        matrix[at, -1] = escapes[state]
    return matrix


class DenseChain:
    """A chain with all but its last `keep` states eliminated, in order.

    Afterwards `matrix` holds, below the diagonal, the rates into each state when it was removed,
    and above it the probabilities of where that state went next. Its last column stands for
    leaving the chain.
    """

    def __init__(self, matrix: _Matrix, keep: int, poll: Poll) -> None:
        self.size = len(matrix)
        self.poll = poll
        self.matrix = matrix
        self.totals = np.zeros(self.size)
        with np.errstate(all="ignore"):
            for start in range(0, self.size - keep, _BLOCK):
                self._eliminate(start, min(start + _BLOCK, self.size - keep))

    def _eliminate(self, start: int, stop: int) -> None:
        matrix = self.matrix
        block = matrix[start:stop, start:stop]
        outflow = matrix[start:stop, stop:].sum(axis=1)
        # The block's row and column operations, gathered to be applied to the rest at once.
        on_rows = np.eye(stop - start)
        on_columns = np.eye(stop - start)
        for at in range(stop - start):
            total = self.totals[start + at] = block[at, at + 1 :].sum() + outflow[at]
            if not 0 < total < np.inf:
                raise UnsolvableError
            block[at, at + 1 :] /= total
            on_rows[at] /= total
            inflow, onward = block[at + 1 :, at], block[at, at + 1 :]
            block[at + 1 :, at + 1 :] += np.outer(inflow, onward)
            outflow[at + 1 :] += inflow * (outflow[at] / total)
            on_rows[at + 1 :] += np.outer(inflow, on_rows[at])
            on_columns[:, at + 1 :] += np.outer(on_columns[:, at], onward)
        upper = matrix[start:stop, stop:] = on_rows @ matrix[start:stop, stop:]
        for first in range(stop, self.size, _STRIP):
            strip = matrix[first : first + _STRIP]
            lower = strip[:, start:stop] = strip[:, start:stop] @ on_columns
            strip[:, stop:] += lower @ upper
            self.poll()

    def stationary(self) -> list[float]:
        """Return weights in proportion to the stationary distribution."""
        weights = np.ones(self.size)
        with np.errstate(all="ignore"):
            for at in reversed(range(self.size - 1)):
                inflow = (weights[at + 1 :] * self.matrix[at + 1 :, at]).sum()
                weights[at] = inflow / self.totals[at]
                if weights[at] > 1:
                    weights[at:] /= weights[at]
        return [float(weight) for weight in weights]

    def absorption(self, exits: list[Fates]) -> list[Fates]:
        """Return the probability of each fate from each state, given the rates of leaving."""
        fates = list({fate for row in exits for fate in row})
        solved = np.array([[row.get(fate, 0.0) for fate in fates] for row in exits])
        for at in range(self.size):
            solved[at] += self._mix(self.matrix[at, :at], solved[:at])
            solved[at] /= self.totals[at]
        for at in reversed(range(self.size)):
            solved[at] += self._mix(self.matrix[at, at + 1 : -1], solved[at + 1 :])
        return [dict(zip(fates, row, strict=True)) for row in solved.tolist()]

    def _mix(self, weights: _Matrix, rows: _Matrix) -> _Matrix:
        """Return `weights @ rows`. BLAS may round a column by its position, which is arbitrary."""
        self.poll()
        mixed: _Matrix = (weights[:, None] * rows).sum(axis=0)
        return mixed
