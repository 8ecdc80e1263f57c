"""Spreads the chemistry of a batch over the workers, or does it in place."""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import lru_cache

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import System
from pepperdb.enumeration.batch import Batch, Task, chunked, packed, solve, unpacked, weigh
from pepperdb.enumeration.pool import Pool, require_version
from pepperdb.version import VERSION

# A chunk is about 1,000 small complexes, or one very large one.
_CHUNK_WEIGHT = 50_000
_LEAST_SHARED = 10_000
# Processes are started only for a run that has spent this long on chemistry.
_WARM_UP_SECONDS = 0.4


class ReactionSolver:
    """Computes the reactions of single complexes and of pairs."""

    def __init__(self, model: Model, system: System, pool: Pool | None = None) -> None:
        self._chemistry = (model, System(system.domains, reactions=system.reactions))
        self.reactor = Reactor(*self._chemistry)
        self._pool = pool if pool and pool.parallel else None
        self._context = pickle.dumps(self._chemistry) if self._pool else b""
        self._seconds = 0.0

    def solve(
        self, tasks: list[Task], poll: Callable[[], None], meanwhile: Callable[[], None]
    ) -> Iterator[Batch]:
        """Yield the reactions of the tasks, in order, a chunk at a time.

        `meanwhile` is called once, as soon as any workers have been given something to do.
        """
        weights = weigh(tasks)
        total = sum(weights)
        # Little work is quicker done here than sent.
        pool = self._pool if total > _LEAST_SHARED else None
        size = min(_CHUNK_WEIGHT, total // pool.size + 1) if pool else _CHUNK_WEIGHT
        chunks = deque(chunked(tasks, weights, max(size, _LEAST_SHARED)))
        running: deque[Future[bytes]] = deque()
        while chunks and not (pool and pool.ready()):
            started = time.monotonic()
            batch = solve(self.reactor, chunks.popleft())
            self._seconds += time.monotonic() - started
            if self._pool and self._seconds > _WARM_UP_SECONDS:
                self._pool.start()
            yield batch
        while pool and (chunks or running):
            first = not running
            while chunks and len(running) < 4 * pool.size:
                payload = pickle.dumps((VERSION, self._context, chunks.popleft()))
                running.append(pool.submit(solve_remotely, payload))
            if first:
                meanwhile()
            yield unpacked(pool.result(running.popleft(), poll))


def solve_remotely(payload: bytes) -> bytes:
    """A worker's task. It never opens the library, and may safely run twice."""
    version, context, tasks = pickle.loads(payload)
    require_version(version)
    reactor = _reactor(context)
    batch = solve(reactor, tasks)
    batch.lengths, batch.hashes = reactor.alphabet.describe(batch.kernels)  # Spares the writer.
    return packed(batch)


@lru_cache(maxsize=1)
def _reactor(context: bytes) -> Reactor:
    return Reactor(*pickle.loads(context))
