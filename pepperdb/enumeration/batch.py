"""The reactions of many complexes and pairs, in flat lists that are cheap to send and to read."""

import pickle

from pepperdb.chemistry.reactor import Reactor

# The kernel string of one complex to expand, or those of two to join.
Task = list[str]


class Batch:
    """`counts` has each task's number of reactions, and the next four lists an entry for each.

    `products` holds all their products end to end, `widths[i]` for reaction i, as indexes into
    `kernels`. `lengths` and `hashes` go with `kernels`, and only a worker fills them in.
    """

    def __init__(self) -> None:
        self.counts: list[int] = []
        self.moves: list[str] = []
        self.rates: list[float] = []
        self.fast: list[bool] = []
        self.widths: list[int] = []
        self.products: list[int] = []
        self.kernels: list[str] = []
        self.lengths: list[str] = []
        self.hashes: list[bytes] = []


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


def solve(reactor: Reactor, tasks: list[Task]) -> Batch:
    """Return the reactions of the tasks."""
    batch = Batch()
    indexes: dict[str, int] = {}
    for task in tasks:
        steps = reactor.react(task)
        batch.counts.append(len(steps))
        for move, products, rate, fast in steps:
            batch.moves.append(move)
            batch.rates.append(rate)
            batch.fast.append(fast)
            batch.widths.append(len(products))
            for kernel in products:
                batch.products.append(indexes.setdefault(kernel, len(indexes)))
    batch.kernels = list(indexes)
    return batch


def packed(batch: Batch) -> bytes:
    """Return a batch as bytes, which a compiled and an uncompiled pepperdb both read."""
    reactions = (batch.counts, batch.moves, batch.rates, batch.fast, batch.widths, batch.products)
    return pickle.dumps((reactions, (batch.kernels, batch.lengths, batch.hashes)))


def unpacked(payload: bytes) -> Batch:
    """Undo `packed`."""
    batch = Batch()
    reactions, complexes = pickle.loads(payload)
    batch.counts, batch.moves, batch.rates, batch.fast, batch.widths, batch.products = reactions
    batch.kernels, batch.lengths, batch.hashes = complexes
    return batch
