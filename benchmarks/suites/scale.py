"""Enumeration at scale, with more workers, and beside another installed pepperdb."""

import json
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import systems
from harness import (
    EXAMPLES,
    UNLIMITED,
    Timing,
    command,
    compare,
    floor,
    fresh,
    report,
    side_by_side,
    sized,
    status_of,
    timed,
)

_PAUSED = 3
# Runs the command line, and then prints the CPU seconds of the writer and of its workers.
_COUNTING = """
import os
from pepperdb.cli.main import run
try:
    run()
finally:
    print(sum(os.times()[:2]), sum(os.times()[2:4]))
"""


def million() -> None:
    layers = sized(408)
    run = partial(fresh, _cascade(layers), *UNLIMITED)
    two, bare, one = side_by_side(3, partial(run, "--jobs", 2), floor, run)
    title = f"Cascade of {layers}"
    compare(f"{title}: `--jobs 2` / bare inserts", two, bare)
    compare(f"{title}: `--jobs 1` / bare inserts", one, bare)
    compare(f"{title}: `--jobs 1` / `--jobs 2`", one, two)
    report(f"{title}: peak MB", max(each.megabytes for each in one + two))
    size = os.path.getsize("fresh.db") / status_of()["complexes"]
    report(f"{title}: bytes on disk per complex", size)


def ten_million() -> None:
    """The large run is paused by a time limit about halfway, and then resumed."""
    few, many = sized(408), sized(1290)
    small = partial(fresh, _cascade(few), *UNLIMITED, "--jobs", 2, db="small.db")
    before = small()
    limit = ("--time-limit", 4 * status_of("small.db")["last_run"]["seconds"])
    parts = [
        fresh(_cascade(many), *UNLIMITED, "--jobs", 2, *limit, status=_PAUSED),
        command("resume", "--jobs", 2),
    ]
    whole = Timing(sum(part.seconds for part in parts))
    compare(f"Cascade of {many}, paused once / of {few}", [whole, whole], [before, small()])
    report(f"Cascade of {many}: complexes", status_of()["complexes"])
    report(f"Cascade of {many}: peak MB", max(part.megabytes for part in parts))


def large_complexes() -> None:
    title, words = _large_complexes()
    one, two = side_by_side(3, *(partial(fresh, *words, "--jobs", jobs) for jobs in (1, 2)))
    compare(f"{title}: `--jobs 1` / `--jobs 2`", one, two)


def files() -> None:
    """Two commands with a library each show what the machine allows."""
    title, paths = _eight_files()

    def apart() -> Timing:
        with ThreadPoolExecutor(2) as threads:
            halves = threads.map(lambda n: fresh(*paths[n::2], db=f"half{n}.db"), (0, 1))
            return max(halves, key=lambda half: half.seconds)

    runs = (partial(fresh, *paths, "--jobs", jobs) for jobs in (1, 2))
    one, two, ceiling = side_by_side(5, *runs, apart)
    compare(f"{title}: `--jobs 1` / `--jobs 2`", one, two)
    compare(f"{title}: `--jobs 1` / two libraries at once", one, ceiling)


def writer_share() -> None:
    """No number of workers can shorten the writer's own CPU time, which gives a projection."""
    layers = sized(200)
    for title, words in (
        (f"Cascade of {layers}", [_cascade(layers), *UNLIMITED]),
        _large_complexes(),
        _switches(),
        _eight_files(),
    ):
        writer, workers = _cpu_seconds(*words, "--jobs", 2)
        report(f"{title}: the writer's share of the CPU time", writer / (writer + workers))
        report(f"{title}: projected number of workers that help", math.ceil(workers / writer))
        report(f"{title}: projected greatest speed-up", (writer + workers) / writer)


def linearity() -> None:
    path = systems.saved("copolymer.pil", systems.copolymer(4))
    most = _grown(9, 4)
    runs = (
        partial(fresh, path, *UNLIMITED, "--json", "--max-complex-size", size)
        for size in (most, most - 2)
    )
    large, small = side_by_side(3, *runs)
    more, fewer = (json.loads(each[0].output)["reactions"] for each in (large, small))
    compare(f"Copolymer, time per reaction: size {most} / {most - 2}", large, small, fewer / more)
    counts = sized(100_000), sized(10_000)
    paths = [systems.saved(f"inert{n}.pil", f"length a = 5\nInert = {'a ' * n}\n") for n in counts]
    long, short = side_by_side(3, *(partial(fresh, path, "--json") for path in paths))
    compare(f"Inert strand of {counts[0]:,} domains / of {counts[1]:,}", long, short)


def stopping() -> None:
    """The first expansion of this strand has 90,000 products of 600 domains each."""
    path = systems.saved("tangle.pil", f"length a = 12\nTangle = {'a ' * 300}{'a* ' * 300}\n")
    for jobs in (1, 2):
        run = fresh(path, *UNLIMITED, "--time-limit", 1, "--jobs", jobs, status=_PAUSED)
        title = f"A strand of 300 `a` and 300 `a*`, `--time-limit 1 --jobs {jobs}`"
        report(f"{title}: seconds", run.seconds)
        report(f"{title}: peak MB", run.megabytes)


def other_install() -> None:
    """Compare with the `pepperdb` command at the path $OTHER, such as an earlier release's."""
    if not os.environ.get("OTHER"):
        print("other_install is skipped: set OTHER to another pepperdb command.", file=sys.stderr)
        return
    other = os.path.join(os.environ.get("PWD", ""), os.environ["OTHER"])

    def theirs(*words: object) -> Timing:
        Path("other.db").unlink(missing_ok=True)
        return timed(other, "enumerate", *words, "--db", "other.db")

    circuit = systems.saved("square_root.ssw", systems.square_root())
    layers = sized(200)
    cascade = [_cascade(layers), *UNLIMITED]
    copolymer = [systems.saved("copolymer.pil", systems.copolymer(4)), *UNLIMITED]
    size = _grown(8, 4)
    title, paths = _eight_files()
    for what, words, rounds in (
        ("Catalyst", [EXAMPLES / "catalyst.pil"], 15),
        ("Square-root circuit", [circuit, "--model", "badelt2020"], 9),
        (f"Cascade of {layers}", cascade, 3),
        (f"Cascade of {layers}, `--jobs 2`", [*cascade, "--jobs", 2], 3),
        (f"Copolymer up to {size} strands", [*copolymer, "--max-complex-size", size], 3),
        (*_switches(), 3),
        (f"{title}, `--jobs 2`", [*paths, "--jobs", 2], 3),
    ):
        runs = partial(fresh, *words), partial(theirs, *words)
        compare(f"{what}: this / the other pepperdb", *side_by_side(rounds, *runs))


def _grown(full: int, factor: int) -> int:
    """Scale a size by each step of which a system grows `factor` times."""
    return max(4, full + round(2 * math.log(sized(1000) / 1000, factor)))


def _cascade(layers: int) -> Path:
    return systems.saved(f"cascade{layers}.pil", systems.cascade(layers))


def _large_complexes() -> tuple[str, list[object]]:
    size = _grown(17, 2)
    path = systems.saved("polymers.pil", systems.copolymer(2))
    return f"Polymers of up to {size} strands", [path, *UNLIMITED, "--max-complex-size", size]


def _switches() -> tuple[str, list[object]]:
    number = _grown(12, 2)
    path = systems.saved("switches.pil", systems.switches(number))
    return f"{number} switches", [path, "--max-complex-size", 40]


def _eight_files() -> tuple[str, list[Path]]:
    layers = sized(100)
    paths = [systems.saved(f"design{n}.pil", systems.cascade(layers, f"_{n}")) for n in range(8)]
    return f"Eight cascades of {layers}", paths


def _cpu_seconds(*words: object) -> list[float]:
    Path("fresh.db").unlink(missing_ok=True)
    run = timed("python", "-c", _COUNTING, "enumerate", *words, "--db", "fresh.db")
    return [float(word) for word in run.output.splitlines()[-1].split()]
