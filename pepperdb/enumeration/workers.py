"""Spreads the chemistry of a batch over the workers, or does it in place."""

import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.pace import TooManyMovesError
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import System
from pepperdb.enumeration.batch import Batch, Task, chunked, keys_of, packed, unpacked, weigh
from pepperdb.enumeration.pool import Pool, require_version
from pepperdb.version import VERSION

# A chunk is about 1,000 small complexes, or one very large one.
_CHUNK_WEIGHT = 50_000
_LEAST_SHARED = 10_000
# Processes are started only for a run that has spent this long on chemistry.
_WARM_UP_SECONDS = 0.05
# A worker knows nothing of limits and signals, so it leaves a search that finds more to the writer.
MOST_FOUND_REMOTELY = 5000


class TooMuchError(Exception):
    """Ends a worker's task, of which the writer does the rest."""


class ReactionSolver:
    """Computes the reactions of single complexes and of pairs. `pool` is None for no workers."""

    def __init__(self, model: Model, system: System, pool: Pool | None = None) -> None:
        self.reactor = Reactor(model, system)
        self.pool = pool if pool and pool.parallel else None
        self._context = context_of(model, system) if self.pool else b""
        self._seconds = 0.0

    def submit(self, function: Callable[[bytes], bytes], task: object) -> Future[bytes]:
        """Hand a task to the workers. `function` must start with `received`."""
        assert self.pool is not None
        return self.pool.submit(function, pickle.dumps((VERSION, self._context, task)))

    def solve(
        self,
        tasks: list[Task],
        leaks: bool,
        poll: Callable[[], None],
        meanwhile: Callable[[], None],
    ) -> Iterator[Batch]:
        """Yield the reactions of the tasks, or else their leaks, in order, a chunk at a time.

        `meanwhile` is called whenever the workers keep the caller waiting.
        """
        weights = weigh(tasks)
        total = sum(weights)
        # Little work is quicker done here than sent.
        pool = self.pool if total > _LEAST_SHARED else None
        size = min(_CHUNK_WEIGHT, total // (4 * pool.size) + 1) if pool else _CHUNK_WEIGHT
        chunks = deque(chunked(tasks, weights, max(size, _LEAST_SHARED)))
        while chunks and not (pool and pool.ready()):
            yield from self._solve_here(chunks.popleft(), leaks)
        running: deque[tuple[list[Task], Future[bytes]]] = deque()
        try:
            while pool and (chunks or running):
                while chunks and len(running) < 4 * pool.size:
                    chunk = chunks.popleft()
                    running.append((chunk, self.submit(solve_remotely, (chunk, leaks))))
                chunk, future = running.popleft()
                if not future.done():
                    meanwhile()
                batch = unpacked(pool.result(future, poll))
                yield batch
                yield from self._solve_here(chunk[len(batch.counts) :], leaks)
        finally:
            for _, future in running:
                future.cancel()

    def _solve_here(self, tasks: list[Task], leaks: bool) -> Iterator[Batch]:
        while tasks:
            started = time.monotonic()
            batch = Batch()
            batch.solve(self.reactor, tasks, leaks)
            tasks = tasks[len(batch.counts) :]
            self._seconds += time.monotonic() - started
            if self.pool and self._seconds > _WARM_UP_SECONDS:
                self.pool.start()
            yield batch


def context_of(model: Model, system: System) -> bytes:
    """Return what a worker needs to know of the chemistry."""
    return pickle.dumps((model, System(system.domains, reactions=system.reactions)))


def received(payload: bytes) -> tuple[ReactionSolver, Any]:
    """Return the chemistry and the task that a worker was sent."""
    version, context, task = pickle.loads(payload)
    require_version(version)
    return _solver(context, threading.get_ident()), task


def solve_remotely(payload: bytes) -> bytes:
    """Return the reactions of a chunk of tasks, or of its first ones if a search grows too long."""
    solver, (tasks, leaks) = received(payload)
    solver.reactor.poll = _give_up_if_many
    batch = Batch()
    with suppress(TooMuchError, TooManyMovesError):
        batch.solve(solver.reactor, tasks, leaks)
    batch.keys = keys_of(solver.reactor, batch.kernels)
    return packed(batch)


def _give_up_if_many(found: int) -> None:
    if found > MOST_FOUND_REMOTELY:
        raise TooMuchError


@lru_cache(maxsize=4)
def _solver(context: bytes, thread: int) -> ReactionSolver:
    """Return a solver that keeps its caches between tasks. Each of Dask's threads has its own."""
    return ReactionSolver(*pickle.loads(context))
