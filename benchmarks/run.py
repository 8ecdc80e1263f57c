"""Run the benchmarks, and print the table of docs/performance.md.

    python benchmarks/run.py DATA [NAME ...]

DATA holds published systems in conformance/inputs/, and workload.py and floor.py in tools/.
"""

import argparse
import json
import math
import os
import re
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from harness import Timing, compare, report, side_by_side, timed

import pepperdb

UNLIMITED = ("--max-complex-count", 0, "--max-reaction-count", 0)


def fresh(*args: object, db: str = "fresh.db", status: int = 0) -> Timing:
    """Enumerate into a new library."""
    Path(db).unlink(missing_ok=True)
    return timed("pepperdb", "enumerate", "--db", db, *args, status=status)


def command(*args: object, db: str = "fresh.db") -> Timing:
    """Run a command on a library."""
    return timed("pepperdb", *args, "--db", db)


def status_of(db: str = "fresh.db", *args: str) -> dict:
    """Return what `status` says."""
    return json.loads(command("status", "--json", *args, db=db).output)


class Benchmarks:
    """Each public method is a benchmark, and works in the current folder."""

    def __init__(self, data: Path) -> None:
        self._data = data

    def _published(self, name: str) -> Path:
        return self._data / "conformance" / "inputs" / name

    def _workload(self, kind: str, size: int) -> Path:
        path = Path(f"{kind}{size}.pil")
        path.write_text(timed("python", self._data / "tools" / "workload.py", kind, size).output)
        return path

    def _against_peppercorn(self, stem: str, rounds: int) -> list[list[Timing]]:
        path = self._published(f"{stem}.pil")
        ours = partial(fresh, path, "--model", "badelt2020")
        return side_by_side(rounds, ours, partial(timed, "peppercorn", "-c", path))

    def small(self) -> None:
        ours, theirs = self._against_peppercorn("zhang2007_F1", 15)
        compare("Entropy-driven catalyst: pepperdb / Peppercorn", ours, theirs, "≤ 1.5")

    def oscillator(self) -> None:
        ours, theirs = self._against_peppercorn("oscillator_lakin2012_3D", 3)
        compare("Oscillator: Peppercorn / pepperdb", theirs, ours, "≥ 25")

    def square_root(self) -> None:
        ours, theirs = self._against_peppercorn("qian2011_SF31", 1)
        compare("Square-root circuit: Peppercorn / pepperdb", theirs, ours, "≥ 400")
        report("Square-root circuit: peak MB", ours[0].megabytes, "≤ 300")

    def million(self) -> None:
        def floor() -> Timing:
            counts = (status_of("million.db")[key] for key in ("complexes", "reactions"))
            return Timing(float(timed("python", self._data / "tools/floor.py", *counts).output))

        cascade = self._workload("cascade", 408)
        large, bare, alone, tenth, switches = side_by_side(
            3,
            partial(fresh, cascade, *UNLIMITED, "--jobs", 2, db="million.db"),
            floor,
            partial(fresh, cascade, *UNLIMITED),
            partial(fresh, self._workload("cascade", 129), *UNLIMITED, "--jobs", 2),
            partial(fresh, self._workload("switches", 12), "--max-complex-size", 40),
        )
        compare("Cascade of 408, `--jobs 2` / bare inserts", large, bare, "≤ 4")
        compare("Cascade of 408, `--jobs 1` / bare inserts", alone, bare, "≤ 4")
        report("Cascade of 408: peak MB", max(each.megabytes for each in large + alone), "≤ 1000")
        size = os.path.getsize("million.db") / status_of("million.db")["complexes"]
        report("Cascade of 408: bytes on disk per complex", size, "≤ 700")
        compare("Cascade of 408 / of 129", large, tenth, "≤ 13")
        compare("12 switches / cascade of 408", switches, large, "≤ 1")
        fresh(self._workload("cascade", 2))
        for question in (("status",), ("reach", "--fast", "gate0"), ("resume", "--json")):
            runs = (partial(command, *question, db=db) for db in ("million.db", "fresh.db"))
            title = f"`{' '.join(question)}`: cascade of 408 / of 2"
            compare(title, *side_by_side(7, *runs), "≤ 2")

    def precision(self) -> None:
        """The switches play no part in the one condensed reaction, so their number must not."""
        rates = []
        for count in (1, 12):
            fresh(self._workload("switches", count), "--max-complex-size", 40)
            [reaction] = json.loads(command("reactions", "-c", "--json").output)
            rates.append(reaction["rate"])
        report("12 switches: largest relative error of a share", _share_error(), "≤ 1e-9")
        report("12 switches: relative error of the rate", abs(rates[1] / rates[0] - 1), "≤ 1e-9")

    def copolymer(self) -> None:
        path = self._workload("copolymer", 4)
        runs = (
            partial(fresh, path, *UNLIMITED, "--json", "--max-complex-size", size)
            for size in (9, 7)
        )
        large, small = side_by_side(3, *runs)
        more, fewer = (json.loads(each[0].output)["reactions"] for each in (large, small))
        compare("Copolymer, time per reaction: size 9 / size 7", large, small, "≤ 2", fewer / more)

    def files(self) -> None:
        text = self._workload("cascade", 100).read_text()
        paths = [Path(f"design{number}.pil") for number in range(8)]
        for path in paths:
            path.write_text(re.sub(r"\b([sf]\d+)\b", rf"\1_{path.stem[-1]}", text))

        def apart() -> Timing:
            with ThreadPoolExecutor(2) as threads:
                halves = threads.map(lambda n: fresh(*paths[n::2], db=f"half{n}.db"), (0, 1))
                return max(halves, key=lambda half: half.seconds)

        runs = (partial(fresh, *paths, "--jobs", jobs) for jobs in (1, 2))
        one, two, ceiling = side_by_side(7, *runs, apart)
        compare("Eight cascades of 100: `--jobs 1` / `--jobs 2`", one, two, "≥ 1.6")
        compare("Eight cascades of 100: `--jobs 1` / two libraries at once", one, ceiling, "≥ 1.6")

    def library(self) -> None:
        path = self._workload("cascade", 200)
        known = set(path.read_text().splitlines())
        longer = self._workload("cascade", 201).read_text().splitlines()
        Path("gate.pil").write_text("\n".join(line for line in longer if line not in known))
        add = partial(command, "add", "gate.pil")
        first, added = side_by_side(3, partial(fresh, path, *UNLIMITED), add)
        compare("Cascade of 200: adding a layer / the first run", added, first, "≤ 0.1")
        with pepperdb.Library("fresh.db") as library:
            [reaction, *_] = library.project().condensed_reactions(consumes="gate100")
            transient = library.project().pathway(reaction)[0].products[0]
        for question in (
            ("show", "gate100"),
            ("fates", transient),
            ("rate", reaction),
            ("reach --fast", "gate100"),
        ):
            ask = partial(command, *question[0].split(), question[1])
            timings = side_by_side(7, ask, partial(command, "status"))
            compare(f"Cascade of 200: `{question[0]}` / `status`", *timings, "≤ 2")
        command("enumerate", path, *UNLIMITED, "-p", "again")
        expanded = status_of("fresh.db", "-p", "again")["last_run"]["expanded"]
        report("Cascade of 200 as a second project: complexes expanded", expanded, "≤ 0")

    def simulation(self) -> None:
        fresh(self._published("qian2011_SF31.ssw"), "--rates", "badelt2020")
        command("export", "-c", "-o", "circuit.pil")
        initial = json.loads(command("complexes", "--kind", "initial", "--json").output)
        inputs = [each["name"] for each in initial if each["concentration"] is None]
        rails = [f"{name}={90 if name.endswith('_1') else 10}" for name in inputs]
        settings = [f"--set={rail}nM" for rail in rails]
        flags = ["--force", "--nxy", "--header", "--t8", 36000, "--t-lin", 500, "--p0", *rails]
        ours, theirs = side_by_side(
            3,
            partial(command, "simulate", "--time", 36000, "--points", 500, *settings),
            partial(timed, "pilsimulator", *flags, stdin="circuit.pil"),
        )
        compare("Square-root circuit: `pilsimulator` / `simulate`", theirs, ours, "≥ 5")
        our_columns, their_columns = _columns(ours[0].output), _columns(theirs[0].output)
        gap = max(np.abs(our_columns[name] - each).max() for name, each in their_columns.items())
        report("Square-root circuit: largest gap between the two, in nM", gap, "≤ 0.1")


def _columns(table: str) -> dict[str, np.ndarray]:
    header, *rows = table.replace(",", " ").splitlines()
    return dict(zip(header.split(), np.loadtxt(rows).T, strict=True))


def _share_error() -> float:
    """Each switch is independent and reversible, so detailed balance gives every share exactly."""
    with pepperdb.Library("fresh.db") as library:
        project = library.project()
        shares = {member.name: member.share for member in project.resting_set("board").members}
        rates = {(*r.reactants, *r.products): r.rate for r in project.reactions() if r.fast}
    weights, onward = {"board": 1.0}, {}
    for source, target, *_ in rates:
        onward.setdefault(source, []).append(target)
    for source in (reached := ["board"]):
        for target in set(onward[source]).difference(weights):
            weights[target] = weights[source] * rates[source, target] / rates[target, source]
            reached.append(target)
    total = math.fsum(weights.values())
    return max(abs(share * total / weights[name] - 1) for name, share in shares.items())


def main() -> None:
    names = [name for name in vars(Benchmarks) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(names)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(names):
        parser.error(f"there is no benchmark {min(unknown)}")
    benchmarks = Benchmarks(arguments.data.resolve())
    print(timed("pepperdb", "--version").output)
    print("| measure | figure | target |\n|---|---|---|")
    for name in arguments.names or names:
        os.chdir(folder := tempfile.mkdtemp())
        try:
            getattr(benchmarks, name)()
        finally:
            shutil.rmtree(folder)


if __name__ == "__main__":
    main()
