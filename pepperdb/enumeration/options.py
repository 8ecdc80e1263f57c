"""How far a run may go, and how it is carried out."""

from collections.abc import Callable
from dataclasses import dataclass, fields

from pepperdb.errors import InputError

DEFAULT_SIZE = 10
DEFAULT_COMPLEXES = 200_000
DEFAULT_REACTIONS = 1_000_000


@dataclass(frozen=True)
class Limits:
    """Where a run stops. 0 lifts a limit, and None leaves it to the project or the default.

    Joins that would make more strands than `max_complex_size` (10) are deferred. The run pauses
    rather than pass `max_complex_count` (200,000), `max_reaction_count` (1,000,000), or
    `time_limit` seconds.
    """

    max_complex_size: int | None = None
    max_complex_count: int | None = None
    max_reaction_count: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            kinds = (int, float) if field.name == "time_limit" else int
            if value is not None and not (isinstance(value, kinds) and 0 <= value < 2**62):
                raise InputError(f"{_flag(field.name)} is a number from 0 to 1e18, not {value!r}.")

    def flags(self) -> list[str]:
        """Return the command-line flags of the limits that are set."""
        values = [(field.name, getattr(self, field.name)) for field in fields(self)]
        return [
            word
            for name, value in values
            if value is not None
            for word in (_flag(name), str(value))
        ]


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
            raise InputError(f"--jobs is a number from 1 to 1024, not {self.jobs!r}.")

    def stopped(self) -> bool:
        """Tell whether the caller has asked for a pause."""
        return self.stop is not None and bool(self.stop())


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
