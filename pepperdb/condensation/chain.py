"""What the solvers of Markov chains have in common."""

from collections.abc import Callable
from typing import Protocol

# A probability or a rate for each fate, which is a sorted tuple of the ids of resting sets.
Fates = dict[tuple[int, ...], float]
# A solver calls this often, so that a run can save its work or pause.
Poll = Callable[[], None]


class UnsolvableError(Exception):
    """The rates are too far apart for floating point, or an iteration failed its error check."""


class CoreSolver(Protocol):
    """Solves the part of a chain that is left once removing single states has become costly."""

    def stationary(self) -> list[float]:
        """Return weights in proportion to the stationary distribution."""

    def absorption(self, exits: list[Fates]) -> list[Fates]:
        """Return the probability of each fate from each state, given the rates of leaving."""
