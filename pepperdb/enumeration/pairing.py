"""Which resting sets have yet to meet, if all are to.

Partners come from an index of exposed domains, so nothing is done for a pair that cannot react.
"""

from collections import deque
from typing import Final, cast

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.reactor import GIVEN_MARK
from pepperdb.condensation.chain import Fates
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.leaks import index_leaks
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.partners import Partners
from pepperdb.enumeration.resting import RestingSetNodes
from pepperdb.network.records import State
from pepperdb.store.view import UNPAIRED, Cursor, View

_NO_LIMIT: Final = 1 << 60
_SETS_AT_ONCE: Final = 500


class _Queued(Meeting):
    """A meeting of the set at `position`, with the cursor that the set has afterwards."""

    def __init__(self, one: int, other: int, position: int, size: int, last: int) -> None:
        super().__init__(one, other)
        self.position = position
        self.size = size
        self.last = last


class _Waiting:
    """A resting set whose meetings are not yet queued, and the domains that it looks for."""

    def __init__(self, position: int, id: int, room: int, cursor: Cursor) -> None:
        self.position = position
        self.id = id
        self.room = room
        self.cursor = cursor
        self.joins: list[str] = []
        self.leaks: list[str] = []


class Pairing:
    """A queue of meetings, which the store can rebuild from its watermark and cursors.

    Each set has its own slow reactions, and then meets the sets up to itself, by size and position.
    """

    def __init__(self, view: View, explorer: Explorer) -> None:
        self.view = view
        self.explorer = explorer
        self.limit = view.project.max_complex_size or _NO_LIMIT
        reactor = explorer.reactor
        self._slow_alone = reactor.k_fast > reactor.k_slow
        self._partners = Partners(view, self.limit - 1)
        # The leak sites of the sets that may leak, which are known once the initial ones are in.
        self._leaking: dict[int, list[str]] | None = None if reactor.leaks else {}
        self._queue: list[Meeting] = []
        self._waiting: deque[_Waiting] = deque()
        self._next = view.project.watermark

    def add(self, groups: list[RestingSetNodes]) -> None:
        """Take note of the last resting sets of the project."""
        self._partners.add(self.view.project.resting_sets - len(groups), groups)

    def pending(self) -> bool:
        """Tell whether any set may still have partners."""
        project = self.view.project
        if self._leaking is None:
            self._leaking = index_leaks(self.view, self.explorer)
            self._next = project.watermark
        return project.watermark < project.resting_sets

    def peek(self, count: int) -> list[Meeting]:
        """Return up to this many of the next meetings. Some sets bring none."""
        return self._queue[: self.fill(count)]

    def fill(self, count: int) -> int:
        """Try to queue this many meetings, and return how many of them there are."""
        if len(self._queue) < count and not self._waiting:
            self._read_sets()
        while len(self._queue) < count and self._waiting:
            self._enqueue(self._waiting.popleft())
        return min(count, len(self._queue))

    def between(self, start: int, stop: int) -> list[Meeting]:
        """Return a stretch of the meetings that are queued."""
        return self._queue[start:stop]

    def finish(self, outcomes: list[Fates]) -> None:
        """Record that the first meetings of the queue are done."""
        position = -1
        for at in range(len(outcomes) - 1, -1, -1):
            meeting = cast(_Queued, self._queue[at])
            if meeting.position != position:
                position = meeting.position
                self.view.cursors[position] = (meeting.size, meeting.last)
        del self._queue[: len(outcomes)]
        if self._queue:
            self.view.project.watermark = cast(_Queued, self._queue[0]).position
        else:
            self.view.project.watermark = self._waiting[0].position if self._waiting else self._next

    def state(self) -> State:
        """Return the state of the project once nothing is pending."""
        domains = self.explorer.reactor.alphabet.names[2:]
        domains += {name for names in (self._leaking or {}).values() for name in names}
        largest = self.view.largest_exposing(domains)
        for domain, size in largest.items():
            partner = largest.get(complement(domain))
            if size and partner and size + partner > self.limit:
                return "size-limited"
        return "complete"

    def _read_sets(self) -> None:
        if self._next >= self.view.project.resting_sets:
            return
        sets = [
            _Waiting(position, scc, max(self.limit - size, 0), cursor)
            for position, scc, size, cursor in self.view.sets_from(self._next, _SETS_AT_ONCE)
        ]
        # Most sets of a polymer have no room to grow, and are not even loaded.
        given = bool(self.explorer.reactor.given)
        able = [each for each in sets if each.room or given]
        leaking = self._leaking or {}
        for each, group in zip(able, self.explorer.groups([s.id for s in able]), strict=True):
            each.joins = [
                complement(name)
                for name in group.domains
                if each.room or name.startswith(GIVEN_MARK)
            ]
            each.leaks = [complement(name) for name in leaking.get(each.id, [])]
        self._partners.load([name for each in able for name in each.joins + each.leaks])
        self._waiting += sets if self._slow_alone else able
        self._next = sets[-1].position + 1

    def _enqueue(self, one: _Waiting) -> None:
        if self._slow_alone and one.cursor == UNPAIRED:
            self._queue.append(_Queued(one.id, 0, one.position, 0, -1))
        paired_size, paired_position = one.cursor
        partners = self._partners
        by_size = partners.by_size(one.joins + one.leaks, one.room, one.position)
        leaking = {
            at
            for positions in partners.by_size(one.leaks, one.room, one.position).values()
            for at in positions
        }
        # The partner in a given reaction is listed under the size 0, so that no limit defers it.
        # It may also be listed under its true size, and is skipped there.
        given = set(by_size.get(0, []))
        for size in sorted(by_size):
            for at in by_size[size]:
                due = size > paired_size or (size == paired_size and at > paired_position)
                if due and not (given and size and at in given):
                    meeting = _Queued(one.id, partners.ids[at], one.position, size, at)
                    meeting.leaks = bool(leaking) and at in leaking
                    self._queue.append(meeting)
