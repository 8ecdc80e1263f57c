"""Times whole processes side by side, under caps on time and memory."""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_CAP_SECONDS = 3600
_CAP_BYTES = 8 * 2**30

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
UNLIMITED = ("--max-complex-count", 0, "--max-reaction-count", 0)


@dataclass(frozen=True)
class Timing:
    """`megabytes` is the peak of the largest process."""

    seconds: float
    megabytes: float = 0.0
    output: str = ""


def _cap() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (_CAP_SECONDS, _CAP_SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (_CAP_BYTES, _CAP_BYTES))


def timed(program: str, *args: object, stdin: str = os.devnull, status: int = 0) -> Timing:
    """Run a program that is installed beside this Python, or that has an absolute path."""
    command = [str(Path(sys.executable).parent / program), *map(str, args)]
    with (
        open(stdin) as source,
        tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+") as errors,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=source, stdout=out, stderr=errors, preexec_fn=_cap
        )
        _, code, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(code)
        out.seek(0)
        errors.seek(0)
        if process.returncode != status:
            sys.exit(f"{' '.join(command)} exited with {process.returncode}:\n{errors.read()}")
        scale = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return Timing(seconds, usage.ru_maxrss / scale, out.read())


def side_by_side(rounds: int, *runs: Callable[[], Timing]) -> list[list[Timing]]:
    """Take turns, so that a busy spell of the machine falls on all. Return each one's timings."""
    rounds = min(rounds, int(os.environ.get("ROUNDS") or rounds))
    turns = [[run() for run in runs] for _ in range(rounds)]
    return [list(timings) for timings in zip(*turns, strict=True)]


def compare(what: str, over: list[Timing], under: list[Timing], scale: float = 1.0) -> None:
    """Print the median ratio of the rounds, and its range."""
    ratios = sorted(scale * a.seconds / b.seconds for a, b in zip(over, under, strict=True))
    spread = f" ({ratios[0]:.3g} to {ratios[-1]:.3g})" if len(ratios) > 1 else ""
    top, bottom = (statistics.median(each.seconds for each in side) for side in (over, under))
    report(f"{what} ({top:.3g} s, {bottom:.3g} s)", statistics.median(ratios), spread)


def report(what: str, figure: float, spread: str = "") -> None:
    """Print a row of a Markdown table."""
    shown = f"{figure:.0f}" if figure >= 1000 else f"{figure:.3g}"
    print(f"| {what} | {shown}{spread} |", flush=True)


def command(*args: object, db: str = "fresh.db", status: int = 0) -> Timing:
    """Run a pepperdb command on a library."""
    return timed("pepperdb", *args, "--db", db, status=status)


def fresh(*args: object, db: str = "fresh.db", status: int = 0) -> Timing:
    """Enumerate into a new library."""
    Path(db).unlink(missing_ok=True)
    return command("enumerate", *args, db=db, status=status)


def status_of(db: str = "fresh.db", *args: str) -> dict:
    """Return what `status` says."""
    return json.loads(command("status", "--json", *args, db=db).output)


def floor(db: str = "fresh.db") -> Timing:
    """Time bare SQLite inserts of as many complexes and reactions as a library's project has."""
    status = status_of(db)
    script = Path(__file__).with_name("floor.py")
    return Timing(float(timed("python", script, status["complexes"], status["reactions"]).output))


def sized(full: int) -> int:
    """Return the size of a system, scaled by $SCALE, which makes a trial run quick."""
    return max(2, round(full * float(os.environ.get("SCALE") or 1)))
