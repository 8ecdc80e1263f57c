"""What the solvers of Markov chains have in common."""

from collections.abc import Callable

# A probability or a rate for each fate, which is a sorted tuple of the ids of resting sets.
Fates = dict[tuple[int, ...], float]
# A solver calls this often, so that a run can save its work or pause.
Poll = Callable[[], None]


class UnsolvableError(Exception):
    """The chain is too large, or its rates too far apart for floating point."""
