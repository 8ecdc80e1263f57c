"""Meetings of resting sets, and the queue from which the engine takes them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from pepperdb.condensation.chain import Fates
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.resting import RestingSetNodes

if TYPE_CHECKING:
    from pepperdb.network.records import State
    from pepperdb.store.view import View


class Meeting:
    """Two resting sets by their ids, or one alone if `other` is 0.

    A pair meets once in a project. With `leaks`, its leak reactions count as well as its joins.
    """

    def __init__(self, one: int, other: int, leaks: bool = False) -> None:
        self.one = one
        self.other = other
        self.leaks = leaks


class MeetingQueue(Protocol):
    """Chooses which resting sets meet, in which order, and when to stop.

    The engine first settles the initial complexes, and then repeats `pending`, `peek` and
    `finish`. `pending` and `peek` may call `explorer.poll`, and so be ended by a pause.
    `add` and `finish` must not, since a step is then half entered.
    """

    def add(self, groups: list[RestingSetNodes]) -> None:
        """Take note of resting sets that have just entered the project. Keep none of the nodes."""

    def pending(self) -> bool:
        """Tell whether there may be more meetings."""

    def peek(self, count: int) -> list[Meeting]:
        """Return up to this many distinct meetings, which stay in the queue. It may be none."""

    def finish(self, outcomes: list[Fates]) -> None:
        """Record that the meetings of the last `peek` are in the project, each with these rates.

        What this writes is committed together with them.
        """

    def state(self) -> "State":
        """Return the state of the project once nothing is pending."""


QueueMaker = Callable[["View", Explorer], MeetingQueue]
