"""What it costs to verify and to merge a library."""

from functools import partial
from pathlib import Path

import systems
from harness import UNLIMITED, Timing, command, compare, floor, fresh, side_by_side, sized


def check_and_merge() -> None:
    layers = sized(408)
    fresh(systems.saved("cascade.pil", systems.cascade(layers)), *UNLIMITED, "--jobs", 2)
    bare, checked, merged = side_by_side(
        3, floor, partial(command, "check"), partial(_merge, "fresh.db")
    )
    compare(f"Cascade of {layers}: check / bare inserts", checked, bare)
    compare(f"Cascade of {layers}: merge into an empty library / bare inserts", merged, bare)


def merge_many_projects() -> None:
    few, many = sized(200), sized(2000)
    files = [systems.saved(f"p{n}.pil", systems.cascade(1, f"p{n}")) for n in range(many)]
    for count in (few, many):
        fresh(*files[:count], db=f"{count}.db")
    small, large, small_again, large_again = side_by_side(
        3,
        *(partial(_merge, f"{count}.db") for count in (few, many)),
        *(partial(command, "merge", f"{n}.db", db=f"from-{n}.db") for n in (few, many)),
    )
    compare(f"Merge of {many:,} projects / of {few:,}", large, small)
    compare(f"Merge of {many:,} known projects / of {few:,}", large_again, small_again)


def _merge(source: str) -> Timing:
    Path(f"from-{source}").unlink(missing_ok=True)
    return command("merge", source, db=f"from-{source}")
