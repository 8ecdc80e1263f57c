"""Markov chains solved by state elimination that never subtracts.

This is the method of Grassmann, Taksar and Heyman (1985): a state's total rate is the sum of what
leaves it, never a difference, so every result keeps full relative precision. States are removed
cheapest first while the chain is sparse, and the filled-in core goes to `dense`. A core too large
for that goes to `large`, which iterates, and proves its error to be small.

`rows[i][j]` is the rate from state i to another state j. Results depend only on the numbering of
states and the order of each row, never on the order of fates.
"""

import math
from heapq import heapify, heappop, heappush
from typing import Final

from pepperdb.condensation.chain import CoreSolver, Fates, Poll, UnsolvableError

# A dense core of this many states takes 650 MB. A larger one is solved by iteration.
MAX_DENSE_STATES: Final = 9000
# Below this size, a whole elimination costs less than importing NumPy.
_MIN_DENSE_STATES: Final = 100
# Removing a state costs its sources times its targets. Beyond these costs, the dense method and
# the iterative one are quicker.
_MAX_SPARSE_COST: Final = 1024
_MAX_COST_WHILE_LARGE: Final = 100
_RESCALE_ABOVE: Final = 1e100


class _Chain:
    """A chain from which states have been removed, with what is needed to put them back."""

    def __init__(self, rows: list[dict[int, float]], escapes: list[float], keep: int, poll: Poll):
        self.rows = rows
        self.escapes = escapes
        self.sources: list[set[int]] = [set() for _ in rows]
        for state, row in enumerate(rows):
            for target in row:
                self.sources[target].add(state)
        # Each removed state, its total rate, and the rates into it at that time.
        self.removed: list[tuple[int, float, list[tuple[int, float]]]] = []
        gone = [False] * len(rows)
        queue = [(self._cost(state), state) for state in range(len(rows))]
        heapify(queue)
        left = len(rows)
        while left > keep:
            cost, state = heappop(queue)
            if gone[state] or cost != self._cost(state):
                continue
            if left > _MIN_DENSE_STATES and cost > min(_MAX_SPARSE_COST, 16 + left * left // 8000):
                break
            if left > MAX_DENSE_STATES and cost > _MAX_COST_WHILE_LARGE:
                break
            for neighbour in self._remove(state):
                heappush(queue, (self._cost(neighbour), neighbour))
            gone[state] = True
            left -= 1
            if left % 64 == 63:
                poll()
        self.core = [state for state in range(len(rows)) if not gone[state]]
        self.sources.clear()

    def core_solver(self, keep: int, poll: Poll) -> CoreSolver:
        """Return what solves the states that are left. Both kinds need NumPy."""
        if len(self.core) > MAX_DENSE_STATES:
            from pepperdb.condensation.large import LargeChain

            return LargeChain(self.core, self.rows, self.escapes, poll)
        from pepperdb.condensation.dense import DenseChain, dense_rates

        return DenseChain(dense_rates(self.core, self.rows, self.escapes), keep, poll)

    def _cost(self, state: int) -> int:
        return len(self.sources[state]) * len(self.rows[state])

    def _remove(self, state: int) -> set[int]:
        """Route the flow into a state on to where it goes next. Return the states touched."""
        row = self.rows[state]
        total = math.fsum(row.values()) + self.escapes[state]
        if not total > 0:
            raise UnsolvableError
        onward = [(target, rate / total) for target, rate in row.items()]
        inflows: list[tuple[int, float]] = []
        for source in sorted(self.sources[state]):
            source_row = self.rows[source]
            rate = source_row.pop(state)
            inflows.append((source, rate))
            self.escapes[source] += rate * (self.escapes[state] / total)
            for target, chance in onward:
                if target != source:
                    source_row[target] = source_row.get(target, 0.0) + rate * chance
                    self.sources[target].add(source)
        for target in row:
            self.sources[target].discard(state)
        self.removed.append((state, total, inflows))
        return self.sources[state].union(row)


def stationary(rows: list[dict[int, float]], poll: Poll) -> list[float]:
    """Return the stationary distribution of an irreducible chain. `rows` is used up."""
    chain = _Chain(rows, [0.0] * len(rows), 1, poll)
    weights = [0.0] * len(rows)
    core_weights = chain.core_solver(1, poll).stationary() if len(chain.core) > 1 else [1.0]
    for state, weight in zip(chain.core, core_weights, strict=True):
        weights[state] = weight
    for state, total, inflows in reversed(chain.removed):
        weight = math.fsum([weights[source] * rate for source, rate in inflows]) / total
        weights[state] = weight
        if weight > _RESCALE_ABOVE:
            weights = [each / weight for each in weights]
    whole = math.fsum(weights)
    if not 0 < whole < math.inf:
        raise UnsolvableError
    return [weight / whole for weight in weights]


def absorption(
    rows: list[dict[int, float]], escapes: list[float], exits: list[Fates], poll: Poll
) -> list[Fates]:
    """Return the probability of each fate from each state. The arguments are used up.

    State i leaves the chain at the rate `escapes[i]`, which `exits[i]` divides among the fates.
    """
    chain = _Chain(rows, escapes, 0, poll)
    for state, total, inflows in chain.removed:
        chances = exits[state] = {fate: rate / total for fate, rate in exits[state].items()}
        for source, rate in inflows:
            _add(exits[source], chances, rate)
        if state % 64 == 63:
            poll()
    if chain.core:
        solved = chain.core_solver(0, poll).absorption([exits[state] for state in chain.core])
        for state, fates in zip(chain.core, solved, strict=True):
            exits[state] = fates
    for state, total, _ in reversed(chain.removed):
        for target, rate in rows[state].items():
            _add(exits[state], exits[target], rate / total)
        if state % 64 == 63:
            poll()
    return exits


def _add(sums: Fates, fates: Fates, weight: float) -> None:
    for fate, value in fates.items():
        sums[fate] = sums.get(fate, 0.0) + weight * value
