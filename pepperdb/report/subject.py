"""What a report asks of its project."""

from collections.abc import Sequence
from typing import Protocol

from pepperdb.network.protocol import Network
from pepperdb.network.records import Reaction
from pepperdb.simulation.course import TimeCourse


class Subject(Network, Protocol):
    """A network that can also explain its condensed reactions, and be simulated."""

    def pathway(self, reaction: str | Reaction) -> list[Reaction]:
        """Return the most probable detailed moves behind a condensed reaction."""

    def simulate(
        self,
        time: float | str,
        *,
        species: Sequence[str] | None = ...,
        points: int = ...,
        log_from: float | str | None = ...,
        rtol: float | None = ...,
    ) -> TimeCourse:
        """Follow the condensed network from time 0 to `time`."""
