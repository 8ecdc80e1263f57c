"""How far a run may go, and how it is carried out."""

from ast import literal_eval
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from pepperdb.errors import InputError

DEFAULT_SIZE = 10
DEFAULT_COMPLEXES = 200_000
DEFAULT_REACTIONS = 1_000_000
DEFAULT_TOLERANCE = 0.001
_LEAST_TOLERANCE = 1e-9

LIMIT_FLAGS = {
    "max_complex_size": "--max-complex-size",
    "max_complex_count": "--max-complex-count",
    "max_reaction_count": "--max-reaction-count",
    "time_limit": "--time-limit",
    "duration": "--for",
    "tolerance": "--tolerance",
}


@dataclass(frozen=True)
class Limits:
    """Where a run stops. 0 lifts a limit, and None leaves it to the project or the default.

    Joins that would make more strands than `max_complex_size` (10) are deferred. The run pauses
    rather than pass `max_complex_count` (200,000), `max_reaction_count` (1,000,000), or
    `time_limit` seconds.

    With a `duration`, in seconds, the run is guided: it enumerates only what matters in the tube
    within that time, and leaves out at most the share `tolerance` (0.001) of any strand's amount.
    There is then no size limit unless one is given, and `k_fast` is "auto" unless it is given.
    """

    max_complex_size: int | None = None
    max_complex_count: int | None = None
    max_reaction_count: int | None = None
    time_limit: float | None = None
    duration: float | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            kinds = int if name.startswith("max_") else (int, float)
            if name == "tolerance":
                if not (isinstance(value, kinds) and _LEAST_TOLERANCE <= value < 1):
                    raise InputError(
                        f"`tolerance` is a share from {_LEAST_TOLERANCE:g} to below 1, "
                        f"such as 0.01, not {value!r}."
                    )
            elif not (isinstance(value, kinds) and 0 <= value < 2**62):
                raise InputError(f"`{name}` is a number from 0 to 1e18, not {value!r}.")

    def given(self) -> dict[str, Any]:
        """Return the limits that are set, by name."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def over(self, others: "Limits") -> "Limits":
        """Return these limits, with those of `others` wherever these leave one open."""
        return Limits(**others.given() | self.given())

    def with_defaults(self) -> "Limits":
        """Return these limits with the default of each one that is left open."""
        counts = (DEFAULT_COMPLEXES, DEFAULT_REACTIONS)
        if self.duration:
            return self.over(Limits(0, *counts, tolerance=DEFAULT_TOLERANCE))
        return replace(self, duration=None, tolerance=None).over(Limits(DEFAULT_SIZE, *counts))

    def flags(self) -> list[str]:
        """Return the command-line flags of the limits that are set."""
        return [
            word for name, value in self.given().items() for word in (LIMIT_FLAGS[name], str(value))
        ]

    @classmethod
    def from_flags(cls, words: Sequence[str]) -> "Limits":
        """Undo `flags`. Other words are passed over."""
        values = dict(pairwise(words))
        flags = LIMIT_FLAGS.items()
        return cls(**{name: literal_eval(values[f]) for name, f in flags if f in values})


@dataclass(frozen=True, kw_only=True)
class Execution:
    """Who does the work, and who watches it. None of this changes the result.

    `jobs` is the number of worker processes, and `scheduler` the address of a Dask scheduler.
    The run pauses soon after `stop` returns true. `progress` is called several times a second with
    the project's name and its numbers of complexes, of resting sets, and of those fully paired.
    """

    jobs: int = 1
    scheduler: str | None = None
    stop: Callable[[], object] | None = None
    progress: Callable[[str, int, int, int], object] | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.jobs, int) and 1 <= self.jobs <= 1024):
            raise InputError(f"`jobs` is a number from 1 to 1024, not {self.jobs!r}.")

    def stopped(self) -> bool:
        """Tell whether the caller has asked for a pause."""
        return self.stop is not None and bool(self.stop())
