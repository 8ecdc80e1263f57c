"""The methods that tell what happens at a tube's concentrations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from pepperdb.operations import build
from pepperdb.project.questions import Questions
from pepperdb.queries import rate

if TYPE_CHECKING:
    from pepperdb.enumeration.explorer import Explorer
    from pepperdb.network.answers import Rate
    from pepperdb.network.records import Reaction
    from pepperdb.simulation.course import TimeCourse

_T = TypeVar("_T")


class Simulating(Questions):
    """A part of `Project`."""

    def rate(
        self, reaction: str | Reaction, *, concentrations: Mapping[str, float | str] | None = None
    ) -> Rate:
        """Return the condensed constant of "A + B -> C + D", or of all outcomes of "A + B".

        `concentrations` override the input's. A warning says if they are too high to condense.
        """
        from pepperdb.units import molar

        amounts = {name: molar(amount, name) for name, amount in (concentrations or {}).items()}
        with self._catalogue() as catalogue:
            return rate.rate(catalogue, str(reaction), amounts)

    def simulate(
        self,
        time: float | str,
        *,
        method: str = "ode",
        detailed: bool = False,
        concentrations: Mapping[str, float | str] | None = None,
        species: Sequence[str] | None = None,
        points: int = 201,
        log_from: float | str | None = None,
        volume: float | str = 1e-15,
        seed: int | None = None,
        runs: int = 1,
        max_events: int = 100_000_000,
        max_complex_size: int = 0,
        rtol: float | None = None,
        atol: float | str | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> TimeCourse:
        """Follow the condensed network, or the `detailed` one, from time 0 to `time`.

        `method` is "ode" (mass action), "ssa" (exact stochastic runs) or "jit" (the same, with only
        the reactions that a trajectory meets). Numbers are in seconds, molar and litres, and text
        may carry a unit: "2h", "50nM", "10fL". `concentrations` replace those of the input, and
        `species` chooses the columns. There are `points` rows, evenly spaced from 0, or else at 0
        and then logarithmically spaced from the time `log_from`.

        `volume`, `seed`, `runs` and `max_events` apply to "ssa" and "jit", `max_complex_size` to
        "jit", and `rtol` and `atol` to "ode". `progress` hears how much is done, from 0 to 1.
        Ctrl-C raises `SimulationInterrupted`, which holds the course so far.
        """
        from pepperdb.simulation.run import simulate

        return simulate(
            self,
            self._explorer,
            time=time,
            method=method,
            detailed=detailed,
            concentrations=concentrations,
            species=species,
            points=points,
            log_from=log_from,
            volume=volume,
            seed=seed,
            runs=runs,
            max_events=max_events,
            max_complex_size=max_complex_size,
            rtol=rtol,
            atol=atol,
            progress=progress,
        )

    @contextmanager
    def _explorer(self) -> Iterator[Explorer]:
        """Explore the project's chemistry on demand, saving facts but not changing its network."""
        with build.exploring(self._database, self._id) as explorer:
            yield explorer
