"""pepperdb beside Peppercorn 1.1.1, under its model."""

from functools import partial
from pathlib import Path

import systems
from harness import EXAMPLES, Timing, compare, fresh, report, side_by_side, timed

import pepperdb


def catalyst() -> None:
    ours, theirs = _both(EXAMPLES / "catalyst.pil", 15)
    compare("Catalyst: pepperdb / Peppercorn", ours, theirs)


def square_root() -> None:
    """Peppercorn takes minutes, so it runs once, and pepperdb before and after it."""
    with pepperdb.Library() as library:
        few = pepperdb.Limits(max_complex_count=1)
        system = library.enumerate(text=systems.square_root(), limits=few).system()
    lines = [f"length {domain.name} = {domain.length}" for domain in system.domains]
    lines += [f"{each.name} = {each.kernel}" for each in system.species if each.initial]
    path = systems.saved("square_root.pil", "\n".join(lines) + "\n")
    run = partial(fresh, path, "--model", "badelt2020")
    ours = [run() for _ in range(3)]
    theirs = timed("peppercorn", "-c", path)
    ours += [run() for _ in range(3)]
    compare("Square-root circuit: Peppercorn / pepperdb", [theirs] * len(ours), ours)
    report("Square-root circuit: peak MB", max(each.megabytes for each in ours))


def _both(path: Path, rounds: int) -> list[list[Timing]]:
    ours = partial(fresh, path, "--model", "badelt2020")
    return side_by_side(rounds, ours, partial(timed, "peppercorn", "-c", path))
