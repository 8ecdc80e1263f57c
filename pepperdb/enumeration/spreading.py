"""Spreads many projects over the workers, a whole project to each.

A worker enumerates in a library of its own, in memory, and sends that back to be merged. The
writer takes projects from the front of the queue meanwhile, and workers take them from the back.
"""

import pickle
import time
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from dataclasses import replace

from pepperdb.chemistry.structure import Alphabet
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pool import POLL_SECONDS, Pool, require_version
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import perform
from pepperdb.store import merge, projects
from pepperdb.store.database import Database
from pepperdb.store.models import count_expanded, model_columns
from pepperdb.version import VERSION

# A worker then hands over what it has. This bounds its memory, and what a crash can lose.
_TURN_SECONDS = 5.0
# After the time limit, a worker has this long to hand over.
_GRACE_SECONDS = 1.0
# Processes are started only for a run that has taken this long.
_WARM_UP_SECONDS = 0.15


class ProjectScheduler:
    """One run of several requests for distinct projects, inside `database.writing()`."""

    def __init__(
        self, database: Database, execution: Execution, pool: Pool, deadline: float
    ) -> None:
        self.database = database
        self.execution = execution
        self.pool = pool
        self.deadline = deadline
        self._queue: deque[Request] = deque()
        self._portable: set[str] = set()
        self._away: dict[Future[bytes], Request] = {}
        self._started = time.monotonic()

    def run(self, requests: list[Request]) -> list[int]:
        """Carry out the requests, and return the ids of their projects."""
        self._queue.extend(requests)
        if self.pool.parallel:
            self._portable = {each.name for each in requests[1:] if self._is_new(each)}
        tending = replace(self.execution, stop=self._tend) if self._portable else self.execution
        ids = {}
        while self._queue or self._away:
            request, image = self._next()
            if image:
                self._tend()  # A merge never polls.
            # Batches would wait behind whole projects.
            busy = self._away or any(each.name in self._portable for each in self._queue)
            pool = None if busy else self.pool
            ids[request.name] = perform(self.database, request, tending, pool, self.deadline, image)
        return [ids[request.name] for request in requests]

    def _is_new(self, request: Request) -> bool:
        """A worker knows nothing of the library, so it gets only what has little to reuse."""
        if projects.by_name(self.database, request.name):
            return False
        alphabet = Alphabet(request.system.lengths())
        hashes = {alphabet.hash(each.kernel) for each in request.system.species if each.initial}
        model_hash = model_columns(request.model, request.system)[0]
        return 2 * count_expanded(self.database, model_hash, hashes) < len(hashes)

    def _next(self) -> tuple[Request, bytes | None]:
        """Return a project that a worker has sent back, or else one to do here."""
        while not any(future.done() for future in self._away):
            if self._queue:
                return self._queue.popleft(), None
            if self.execution.stopped() or time.monotonic() > self.deadline + _GRACE_SECONDS:
                return self._away.popitem()[1], None
            wait(self._away, POLL_SECONDS, FIRST_COMPLETED)
        future = next(future for future in self._away if future.done())
        # What a worker failed at is simply done here.
        failed = future.cancelled() or future.exception() is not None
        return self._away.pop(future), None if failed else future.result()

    def _tend(self) -> bool:
        """Keep the workers busy, and tell whether to pause. The engine calls this often."""
        now = time.monotonic()
        if self.execution.stopped():
            return True
        # The writer counts as one of the jobs. Results that wait for it take memory.
        while (
            self._started + _WARM_UP_SECONDS < now < self.deadline
            and sum(not future.done() for future in self._away) < self.pool.size - 1
            and len(self._away) < 2 * self.pool.size
        ):
            request = next((r for r in reversed(self._queue) if r.name in self._portable), None)
            if request is None:
                break
            self.pool.start()
            if not self.pool.ready():
                break
            self._queue.remove(request)
            payload = pickle.dumps((VERSION, request, min(_TURN_SECONDS, self.deadline - now)))
            self._away[self.pool.submit(enumerate_remotely, payload)] = request
        return False


def enumerate_remotely(payload: bytes) -> bytes:
    """A worker's task: enumerate a project for a while, and return the library that holds it."""
    version, request, seconds = pickle.loads(payload)
    require_version(version)
    with closing(Database(None)) as database:
        with database.writing():
            merge.drop_query_indexes(database)
            perform(database, request, Execution(), None, time.monotonic() + seconds)
        return database.driver.serialize()
