"""Spreads the chemistry of a batch over the workers, or does it in place."""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import lru_cache

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.reactor import Reactor, Step
from pepperdb.chemistry.system import System
from pepperdb.enumeration.pool import Pool, require_version
from pepperdb.version import VERSION

Task = list[str]

# A chunk is about 1,000 small complexes, or one very large one.
_CHUNK_WEIGHT = 50_000
# Processes are started only for a run that has spent this long on chemistry.
_WARM_UP_SECONDS = 0.4


class Workers:
    """Computes the reactions of single complexes and of pairs."""

    def __init__(self, model: Model, system: System, pool: Pool | None = None) -> None:
        self._chemistry = (model, system.lengths(), system.reactions)
        self.reactor = Reactor(*self._chemistry)
        self._pool = pool if pool and pool.parallel else None
        self._context = pickle.dumps(self._chemistry) if self._pool else b""
        self._seconds = 0.0

    def solve(self, tasks: list[Task], poll: Callable[[], None]) -> Iterator[list[list[Step]]]:
        """Yield the reactions of the tasks, in order, a chunk at a time."""
        chunks = deque(_chunks(tasks))
        running: deque[Future[bytes]] = deque()
        pool = self._pool
        while chunks or running:
            # A lone chunk is quicker done here than sent.
            if pool and pool.ready() and (running or len(chunks) > 1):
                while chunks and len(running) < 4 * pool.size:
                    payload = pickle.dumps((VERSION, self._context, chunks.popleft()))
                    running.append(pool.submit(solve_remotely, payload))
                yield pickle.loads(pool.result(running.popleft(), poll))
                continue
            started = time.monotonic()
            results = self.reactor.solve(chunks.popleft())
            self._seconds += time.monotonic() - started
            if pool and self._seconds > _WARM_UP_SECONDS:
                pool.start()
            yield results


def solve_remotely(payload: bytes) -> bytes:
    """A worker's task. It never opens the library, and may safely run twice."""
    version, context, tasks = pickle.loads(payload)
    require_version(version)
    return pickle.dumps(_reactor(context).solve(tasks))


@lru_cache(maxsize=1)
def _reactor(context: bytes) -> Reactor:
    return Reactor(*pickle.loads(context))


def _chunks(tasks: list[Task]) -> list[list[Task]]:
    chunks: list[list[Task]] = []
    weight = _CHUNK_WEIGHT
    for task in tasks:
        if weight >= _CHUNK_WEIGHT:
            chunks.append([])
            weight = 0
        chunks[-1].append(task)
        # A complex has about as many moves as domains, and each product must be spelled.
        length = len(task[0]) + (len(task[1]) if len(task) > 1 else 0)
        weight += length + length * length // 200
    return chunks
