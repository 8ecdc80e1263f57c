"""Keeps the workers ahead of the writer, on the next meetings of the queue."""

import pickle
from collections import deque
from concurrent.futures import Future
from typing import NamedTuple

from pepperdb.enumeration.delivery import Delivery
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.parcels import pack_meetings
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.remote import meet_remotely
from pepperdb.enumeration.steps import Step
from pepperdb.network.graph import Node
from pepperdb.store.facts import Facts

_PARCEL_SECONDS = 0.06
_MOST_MEETINGS = 4000


class _Away(NamedTuple):
    meetings: list[Meeting]
    sent: list[Node]
    future: Future[bytes]


class Lookahead:
    """Sends stretches of the queue to the workers, and takes their parcels in, in order.

    Workers cannot see the library, and give up on a huge neighbourhood. Where they only repeat
    what is known, or give up, the writer is left to itself, for twice as long each time.
    """

    def __init__(self, pairing: Pairing, explorer: Explorer, facts: Facts, pool: Pool) -> None:
        self._pairing = pairing
        self._explorer = explorer
        self._facts = facts
        self._pool = pool
        self._away: deque[_Away] = deque()
        # How many meetings take a second, and the most that the next parcel should hold.
        self._pace = 0.0
        self._size = 0
        # How many meetings the writer must do alone, and how often parcels have failed in a row.
        self._alone = 0
        self._failures = 0

    def waiting(self) -> bool:
        """Tell whether the workers have the first meetings of the queue."""
        return bool(self._away)

    def timed(self, meetings: int, seconds: float) -> None:
        """Learn how long some meetings took, in the writer or in a worker."""
        self._alone = max(0, self._alone - meetings)
        if meetings:
            self._pace = meetings / max(seconds, 1e-6)
            fitting = int(self._pace * max(_PARCEL_SECONDS, 4 * self._pool.latency))
            self._size = max(1, min(fitting, 4 * max(meetings, self._size), _MOST_MEETINGS))

    def send(self) -> None:
        """Give the workers all that they can use."""
        pool = self._pool
        if self._alone or not self._size or not pool.ready():
            return
        queued = self._pairing.fill(2 * pool.size * self._size)
        least = min(self._size, int(self._pace * pool.latency) + 1)
        # A short queue is cut finely, so that the workers have some of it while the writer inserts.
        size = max(least, min(self._size, queued // (pool.size + 1)))
        start = sum(len(each.meetings) for each in self._away)
        while queued > 1 and start + size <= queued and len(self._away) < 2 * pool.size:
            stop = start + size if start + size + least <= queued else queued
            meetings = self._pairing.between(start, stop)
            packed, sent = pack_meetings(self._explorer, meetings)
            task = packed, self._pairing.view.project.max_complex_size
            future = self._explorer.cache.workers.submit(meet_remotely, task)
            self._away.append(_Away(meetings, sent, future))
            start = stop

    def take(self) -> tuple[list[Meeting], Step] | None:
        """Return the first meetings of the queue and their step, if a worker has them."""
        if not self._away:
            return None
        meetings, sent, future = self._away[0]
        parcel, seconds = pickle.loads(self._pool.result(future, self._explorer.poll))
        self._away.popleft()
        delivery = Delivery(self._explorer, self._facts, parcel, sent) if parcel else None
        self.timed(len(meetings), seconds)
        if delivery is None or delivery.wasted:
            self._alone = len(meetings) << self._failures
            self._failures += 1
            self.cancel()
        else:
            self._failures = 0
        return None if delivery is None else (meetings, delivery.step)

    def cancel(self) -> None:
        """Drop what the workers have been sent."""
        while self._away:
            self._away.pop().future.cancel()
