"""The reactions of many complexes and pairs, in flat lists that are cheap to send and to read."""

import pickle
from typing import Final

from pepperdb.chemistry.reactor import RatedMove, Reactor
from pepperdb.store.draft import Keys

# The kernel string of one complex to expand, or those of two to join.
Task = list[str]
# A batch ends early once its products have this many letters, so that the limits are looked at.
_MOST_LETTERS: Final = 1_000_000


class Batch:
    """`counts` has each task's number of reactions, and the next four lists an entry for each.

    `products` holds all their products end to end, `widths[i]` for reaction i, as indexes into
    `kernels`. `keys` goes with `kernels`, and only a worker fills it in.
    """

    def __init__(self) -> None:
        self.counts: list[int] = []
        self.moves: list[str] = []
        self.rates: list[float] = []
        self.fast: list[bool] = []
        self.widths: list[int] = []
        self.products: list[int] = []
        self.kernels: list[str] = []
        self.keys: Keys | None = None
        self._indexes: dict[str, int] = {}
        self._letters = 0

    def solve(self, reactor: Reactor, tasks: list[Task], leaks: bool) -> None:
        """Find the reactions of the first tasks: at least one, and usually all."""
        for task in tasks:
            self._add(reactor.leak(task[0], task[1]) if leaks else reactor.react(task))
            if self._letters > _MOST_LETTERS:
                break

    def _add(self, steps: list[RatedMove]) -> None:
        self.counts.append(len(steps))
        for move, products, rate, fast in steps:
            self.moves.append(move)
            self.rates.append(rate)
            self.fast.append(fast)
            self.widths.append(len(products))
            for kernel in products:
                index = self._indexes.setdefault(kernel, len(self.kernels))
                if index == len(self.kernels):
                    self.kernels.append(kernel)
                    self._letters += len(kernel)
                self.products.append(index)


def keys_of(reactor: Reactor, kernels: list[str]) -> Keys:
    """Return what the library needs to store or find these canonical kernel strings."""
    lengths, hashes = reactor.alphabet.describe(kernels)
    return lengths, hashes, [reactor.sequence_key(kernel) for kernel in kernels]


def weigh(tasks: list[Task]) -> list[int]:
    """Estimate the work of each task."""
    weights: list[int] = []
    for task in tasks:
        # A complex has about as many moves as domains, and each product must be spelled.
        length = len(task[0]) + (len(task[1]) if len(task) > 1 else 0)
        weights.append(length + length * length // 200)
    return weights


def chunked(tasks: list[Task], weights: list[int], size: int) -> list[list[Task]]:
    """Cut the tasks into runs that each weigh about `size`."""
    chunks: list[list[Task]] = []
    start = weight = 0
    for at in range(len(tasks)):
        weight += weights[at]
        if weight >= size or at == len(tasks) - 1:
            chunks.append(tasks[start : at + 1])
            start, weight = at + 1, 0
    return chunks


def packed(batch: Batch) -> bytes:
    """Return a batch as bytes, which a compiled and an uncompiled pepperdb both read."""
    reactions = (batch.counts, batch.moves, batch.rates, batch.fast, batch.widths, batch.products)
    return pickle.dumps((reactions, batch.kernels, batch.keys))


def unpacked(payload: bytes) -> Batch:
    """Undo `packed`."""
    batch = Batch()
    reactions, batch.kernels, batch.keys = pickle.loads(payload)
    batch.counts, batch.moves, batch.rates, batch.fast, batch.widths, batch.products = reactions
    return batch
