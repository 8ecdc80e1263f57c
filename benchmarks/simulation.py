"""Time the whole ODE command against Peppercorn's pilsimulator, on one condensed network.

    python benchmarks/simulation.py qian2011_SF31.ssw

Both simulate ten hours of a dual-rail circuit, whose inputs are the initial complexes with no
concentration, named as in x1_0 and x1_1. pilsimulator needs `pip install crnsimulator`.
"""

import argparse
import io
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pepperdb

SECONDS = "36000"
POINTS = "500"


def timed(command: list[str], folder: Path, repeats: int, stdin: str = "") -> tuple[float, str]:
    """Return the median seconds of a command that is installed beside Python, and its output."""
    program = str(Path(sys.executable).with_name(command[0]))
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        done = subprocess.run(
            [program, *command[1:]],
            cwd=folder,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=600,
        )
        seconds.append(time.perf_counter() - started)
        if done.returncode:
            sys.exit(f"{command[0]} failed:\n{done.stderr}")
    return statistics.median(seconds), done.stdout


def columns(table: str) -> dict[str, np.ndarray]:
    """Read a table with a header, whose cells are parted by commas or blanks."""
    header, *rows = table.replace(",", " ").splitlines()
    return dict(zip(header.split(), np.loadtxt(rows).T, strict=True))


def measure(circuit: Path, repeats: int) -> tuple[float, float, float]:
    """Return the seconds of pepperdb and of pilsimulator, and their largest gap in nM."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pil = io.StringIO()
        with pepperdb.Library(folder / "pepper.db") as library:
            project = library.enumerate(circuit, model=pepperdb.Model(rates="badelt2020"))
            project.export(pil, "pil", condensed=True)
            inputs = [c.name for c in project.complexes(kind="initial") if c.concentration is None]
        rails = [f"{name}={90 if name.endswith('_1') else 10}" for name in inputs]
        command = ["pepperdb", "simulate", "--db", "pepper.db", "--time", SECONDS]
        command += ["--points", POINTS, *(f"--set={rail}nM" for rail in rails)]
        ours, our_table = timed(command, folder, repeats)
        command = ["pilsimulator", "--force", "--nxy", "--header", "--t8", SECONDS]
        command += ["--t-lin", POINTS, *(["--p0", *rails] if rails else [])]
        theirs, their_table = timed(command, folder, repeats, pil.getvalue())
    our_columns = columns(our_table)
    gap = max(np.abs(our_columns[name] - c).max() for name, c in columns(their_table).items())
    return ours, theirs, float(gap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("circuit", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    ours, theirs, gap = measure(arguments.circuit, arguments.repeats)
    print(f"pepperdb simulate  {ours:6.2f} s")
    print(f"pilsimulator       {theirs:6.2f} s")
    print(f"ratio              {theirs / ours:6.1f}")
    print(f"largest gap        {gap:6.1e} nM")


if __name__ == "__main__":
    main()
