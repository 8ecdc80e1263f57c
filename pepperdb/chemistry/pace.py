"""Keeps the search for one complex's reactions stoppable, and its results within memory."""

from collections.abc import Callable
from typing import Final

from pepperdb.errors import PepperdbError

# Work is counted in positions of a structure that were visited. This many take milliseconds.
_WORK_BETWEEN_POLLS: Final = 100_000
MOST_PRODUCT_BYTES: Final = 200_000_000


class TooManyMovesError(PepperdbError):
    """The products of one complex, or of one pair, would not fit in memory."""


class Pace:
    """Counts what one search has cost.

    During a long one, `poll` is called with the number of reactions found so far, and may raise.
    """

    def __init__(self) -> None:
        self.poll: Callable[[int], None] = _carry_on
        self.most_bytes = MOST_PRODUCT_BYTES
        self._reactant = ""
        self._work = 0
        self._found = 0
        self._bytes = 0

    def start(self, reactant: str) -> None:
        """Begin the search for the reactions of a complex."""
        self._reactant = reactant
        self._work = 0
        self._found = 0
        self._bytes = 0

    def spend(self, work: int) -> None:
        """Count work, and poll if enough has been done."""
        self._work += work
        if self._work > _WORK_BETWEEN_POLLS:
            self._work = 0
            self.poll(self._found)

    def hold(self, products: tuple[str, ...]) -> None:
        """Count a new reaction, whose products stay in memory."""
        self._found += 1
        for product in products:
            self._bytes += len(product)
        if self._bytes > self.most_bytes:
            raise TooManyMovesError(
                f"The complex that begins '{self._reactant[:40].strip()}' reacts in so many ways "
                f"that its products alone pass {self.most_bytes // 10**6} MB. Write runs "
                "of repeated domains as one domain, or drop the slowest moves with `k_slow`."
            )


def _carry_on(found: int) -> None:
    pass
