"""What `k_fast="auto"` found, which each run records as the last line of its `changes`."""

from pepperdb.network.records import Run, Status

_START = "k-fast "
_ENOUGH = "is enough"


def measured(k_fast: float, error: float, size: int | None) -> str:
    """Say how far the course is from that of the network in which nothing is condensed.

    `size` is the size limit of the two, if they lacked larger complexes that matter.
    """
    verdict = f"{_ENOUGH} up to {size} strands" if size else _ENOUGH
    within = f"{max(error, 0.001):.1%}"
    return f"{_START}{k_fast:g} {verdict}: the course is within {within} of the uncondensed one"


def checked(k_fast: float) -> str:
    """Say that a threshold showed no fault, where the uncondensed network is too large."""
    return f"{_START}{k_fast:g} is the lowest that shows no fault"


def kept(k_fast: float) -> str:
    """Say that a higher threshold was wanted, and was too large."""
    return f"{_START}{k_fast:g} is kept, since a higher one makes the network too large"


def recorded(run: Run) -> str | None:
    """Return a run's line, or None if the run ended before the choice was made."""
    return next((line for line in run.changes if line.startswith(_START)), None)


def is_enough(status: Status) -> bool:
    """Tell whether `k_fast` was measured to be enough, at the input's amounts.

    That holds for the project's duration, or for a day if it has none.
    """
    return status.auto_k_fast and f"{_ENOUGH}:" in (recorded(status.last_run) or "")
