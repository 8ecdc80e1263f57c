"""A core that is too large to hold as a dense matrix, solved by `aggregation`."""

from itertools import chain

import numpy as np
from scipy.sparse import bmat, csr_array
from scipy.sparse.csgraph import breadth_first_order

from pepperdb.condensation.aggregation import Vector, scaled, stationary_weights
from pepperdb.condensation.chain import Fates, Poll


class LargeChain:
    """Answers as `DenseChain` does, to within the tolerance of `aggregation`, or refuses."""

    def __init__(
        self, states: list[int], rows: list[dict[int, float]], escapes: list[float], poll: Poll
    ) -> None:
        self.poll = poll
        self.escapes = np.array([escapes[state] for state in states])
        core = [rows[state] for state in states]
        targets = np.searchsorted(states, np.fromiter(chain.from_iterable(core), int))
        rates = np.fromiter(chain.from_iterable(row.values() for row in core), float)
        starts = np.cumsum([0, *map(len, core)])
        self.rates = csr_array((rates, targets, starts), shape=(len(core), len(core)))
        self.rates.eliminate_zeros()
        self.rates.sort_indices()

    def stationary(self) -> list[float]:
        """Return weights in proportion to the stationary distribution."""
        return [float(weight) for weight in stationary_weights(self.rates, self.poll)]

    def absorption(self, exits: list[Fates]) -> list[Fates]:
        """Return the probability of each fate from each state, given the rates of leaving.

        Let every walk that leaves start again from any state, and find the steady fluxes. With
        those fluxes reversed as its rates, and fed only by one fate's exits, a second chain has
        that fate's probabilities as its stationary weights. So one checked solver serves both.
        """
        size = len(exits)
        restarts = np.ones(size)
        weights = stationary_weights(_with_outside(self.rates, self.escapes, restarts), self.poll)
        backwards = csr_array(scaled(self.rates, weights[:size]).T)
        fates = list({fate for row in exits for fate in row})
        solved = np.zeros((size + 1, len(fates)))
        for column, fate in enumerate(fates):
            feeds = weights[:size] * np.array([row.get(fate, 0.0) for row in exits])
            if np.isnan(feeds).any():
                solved[:, column] = np.nan
            elif feeds.any():
                rates = _with_outside(backwards, weights[size] * restarts, feeds)
                # The other states cannot meet this fate.
                fed = np.sort(breadth_first_order(rates, size, return_predecessors=False))
                chances = stationary_weights(csr_array(rates[fed][:, fed]), self.poll)
                solved[fed, column] = chances / chances[-1]
        return [dict(zip(fates, row, strict=True)) for row in solved[:size].tolist()]


def _with_outside(rates: csr_array, leaving: Vector, entering: Vector) -> csr_array:
    """Return a chain with one more state, the last, given the rates into and out of it."""
    blocks = [[rates, csr_array(leaving[:, None])], [csr_array(entering[None, :]), None]]
    return csr_array(bmat(blocks, format="csr"))
