"""Which resting sets have yet to meet.

Partners come from an index of exposed domains, so nothing is done for a pair that cannot react.
"""

from collections import deque
from typing import Final

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.reactor import GIVEN_MARK
from pepperdb.condensation.chain import Fates
from pepperdb.enumeration.explorer import Explorer, RestingSetNodes
from pepperdb.enumeration.meetings import Meeting
from pepperdb.network.records import State
from pepperdb.store.view import UNPAIRED, Cursor, View

_NO_LIMIT: Final = 1 << 60
_SETS_AT_ONCE: Final = 2000
# A set's own slow reactions come before all its partners.
_ALONE: Final[Cursor] = (0, -1)


class Pairing:
    """A queue of meetings, which the store can rebuild from its watermark and cursors."""

    def __init__(self, view: View, explorer: Explorer) -> None:
        self.view = view
        self.explorer = explorer
        self.limit = view.project.max_complex_size or _NO_LIMIT
        reactor = explorer.reactor
        self._slow_alone = reactor.k_fast > reactor.k_slow
        self._queue: deque[tuple[Meeting, int, Cursor]] = deque()
        self._next = view.project.watermark

    def add(self, groups: list[RestingSetNodes]) -> None:
        """Do nothing, since the sets are read from the store when their turn comes."""

    def pending(self) -> bool:
        """Tell whether any set may still have partners."""
        return self.view.project.watermark < self.view.project.resting_sets

    def peek(self, count: int) -> list[Meeting]:
        """Return up to this many of the next meetings. Some sets bring none."""
        if len(self._queue) < count:
            sets = self.view.sets_from(self._next, min(count, _SETS_AT_ONCE))
            groups = self.explorer.groups([scc for _, scc, _, _ in sets])
            for (position, _, _, cursor), group in zip(sets, groups, strict=True):
                self._enqueue(position, group, cursor)
                self._next = position + 1
                if len(self._queue) >= count:
                    break
        return [entry[0] for entry, _ in zip(self._queue, range(count), strict=False)]

    def finish(self, outcomes: list[Fates]) -> None:
        """Record that the first meetings of the queue are done."""
        cursors: dict[int, Cursor] = {}
        for _ in outcomes:
            _, position, cursor = self._queue.popleft()
            cursors[position] = cursor
        self.view.move_cursors(cursors)
        self.view.project.watermark = self._queue[0][1] if self._queue else self._next

    def state(self) -> State:
        """Return the state of the project once nothing is pending."""
        return "size-limited" if self._deferred() else "complete"

    def _deferred(self) -> bool:
        """Tell whether some join is beyond the size limit."""
        largest = self.view.largest_exposing(self.explorer.reactor.alphabet.names[2:])
        for domain, size in largest.items():
            partner = largest[complement(domain)]
            if size and partner and size + partner > self.limit:
                return True
        return False

    def _enqueue(self, position: int, group: RestingSetNodes, cursor: Cursor) -> None:
        if self._slow_alone and cursor == UNPAIRED:
            self._queue.append((Meeting(group.id, 0), position, _ALONE))
        room = max(self.limit - group.size, 0)
        wanted = [complement(d) for d in group.exposing if room or d.startswith(GIVEN_MARK)]
        if not wanted:
            return
        paired_size, paired_position = cursor
        for size, at, other in self.view.partners(wanted, position, room):
            if size > paired_size or (size == paired_size and at > paired_position):
                self._queue.append((Meeting(group.id, other), position, (size, at)))
