"""Runs several projects in turn, while the workers begin those that come next."""

import pickle
import time
from collections import deque
from concurrent.futures import Future
from dataclasses import replace

from pepperdb.chemistry.structure import Alphabet
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import perform
from pepperdb.enumeration.workers import context_of
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.models import count_expanded, model_columns
from pepperdb.version import VERSION

# Workers are worth it only while projects take this long on average.
_WARM_UP_SECONDS = 0.1


class ProjectScheduler:
    """One run of several requests for distinct projects, inside `database.writing()`."""

    def __init__(
        self, database: Database, execution: Execution, pool: Pool, deadline: float
    ) -> None:
        self.database = database
        self.execution = execution
        self.pool = pool
        self.deadline = deadline
        self._unsent: deque[Request] = deque()
        self._away: dict[str, Future[bytes]] = {}
        self._ids: list[int] = []
        self._started = time.monotonic()

    def run(self, requests: list[Request]) -> list[int]:
        """Carry out the requests, and return the ids of their projects."""
        if self.pool.parallel:
            self._unsent.extend(requests[1:])
        tending = replace(self.execution, stop=self._tend) if self._unsent else self.execution
        for request in requests:
            if self._unsent and self._unsent[0] is request:
                self._unsent.popleft()
            head_start = self._away.pop(request.name, None)
            self._ids.append(
                perform(self.database, request, tending, self.pool, self.deadline, head_start)
            )
        return self._ids

    def _tend(self) -> bool:
        """Keep the workers busy, and tell whether to pause. The engine calls this often."""
        if self.execution.stopped():
            return True
        worth_it = self._started + _WARM_UP_SECONDS * (len(self._ids) + 1)
        # Parcels that wait for the writer take memory, so only a few are sent ahead.
        while (
            self._unsent
            and worth_it < time.monotonic() < self.deadline
            and len(self._away) <= self.pool.size
        ):
            request = self._unsent.popleft()
            if self._is_new(request):
                self._away[request.name] = self._send(request)
        return False

    def _is_new(self, request: Request) -> bool:
        """Tell whether the library has little to reuse, since a worker would repeat it all."""
        if request.model.leaks or projects.by_name(self.database, request.name):
            return False
        alphabet = Alphabet(request.system.lengths())
        hashes = {alphabet.hash(kernel) for kernel in _initial_kernels(request)}
        model_hash = model_columns(request.model, request.system)[0]
        return 2 * count_expanded(self.database, model_hash, hashes) < len(hashes)

    def _send(self, request: Request) -> Future[bytes]:
        from pepperdb.enumeration.remote import begin_remotely

        task = _initial_kernels(request), request.limits.with_defaults().max_complex_size
        payload = pickle.dumps((VERSION, context_of(request.model, request.system), task))
        self.pool.start()
        future = self.pool.submit(begin_remotely, payload)
        self.pool.long_tasks.append(future)
        return future


def _initial_kernels(request: Request) -> list[str]:
    return list(dict.fromkeys(each.kernel for each in request.system.species if each.initial))
