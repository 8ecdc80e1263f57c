"""What a report asks of its project."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from pepperdb.network.protocol import Network
from pepperdb.network.records import Reaction
from pepperdb.simulation.course import TimeCourse
from pepperdb.simulation.verdict import Verdict


class Subject(Network, Protocol):
    """A network that can also explain its condensed reactions, and be simulated."""

    def pathway(self, reaction: str | Reaction) -> list[Reaction]:
        """Return the most probable detailed moves behind a condensed reaction."""

    def simulate(
        self,
        time: float | str,
        *,
        concentrations: Mapping[str, float | str] | None = ...,
        species: Sequence[str] | None = ...,
        points: int = ...,
        log_from: float | str | None = ...,
        rtol: float | None = ...,
        check: bool = ...,
    ) -> TimeCourse:
        """Follow the condensed network from time 0 to `time`."""

    def fluxes(
        self,
        time: float | str,
        *,
        concentrations: Mapping[str, float | str] | None = ...,
        check: bool = ...,
    ) -> list[tuple[Reaction, float]]:
        """Return each condensed reaction with the amount that has passed through it."""

    def check_tube(self, time: float | str | None = ...) -> Verdict:
        """Check that condensation holds at the input's concentrations."""
