"""What rates from free energies cost, beside rates from lengths."""

from functools import partial

import systems
from harness import compare, fresh, side_by_side


def thermo() -> None:
    """Whole processes are timed, so the import of Biopython's tables counts."""
    path = systems.saved("square_root.ssw", systems.square_root())
    run = partial(fresh, path, "--model", "badelt2020")
    warm, plain = side_by_side(7, partial(run, "--rates", "thermo"), run)
    compare("Square-root circuit: `--rates thermo` / `badelt2020`", warm, plain)
