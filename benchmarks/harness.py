"""Times whole processes side by side, under caps on time and memory."""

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
    """Run a program that is installed beside this Python."""
    command = [str(Path(sys.executable).with_name(program)), *map(str, args)]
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
    turns = [[run() for run in runs] for _ in range(rounds)]
    return [list(timings) for timings in zip(*turns, strict=True)]


def compare(
    what: str, over: list[Timing], under: list[Timing], target: str, scale: float = 1.0
) -> None:
    """Print the median ratio of the rounds, and its range."""
    ratios = sorted(scale * a.seconds / b.seconds for a, b in zip(over, under, strict=True))
    spread = f" ({ratios[0]:.3g} to {ratios[-1]:.3g})" if len(ratios) > 1 else ""
    top, bottom = (statistics.median(each.seconds for each in side) for side in (over, under))
    figure = statistics.median(ratios)
    report(f"{what} ({top:.3g} s, {bottom:.3g} s)", figure, target, spread)


def report(what: str, figure: float, target: str, spread: str = "") -> None:
    """Print a row of a Markdown table. A target is "≤ 4" or "≥ 25"."""
    sign, bound = target.split()
    met = figure <= float(bound) if sign == "≤" else figure >= float(bound)
    shown = f"{figure:.0f}" if figure >= 1000 else f"{figure:.3g}"
    print(f"| {what} | {shown}{spread} | {target}{'' if met else ', missed'} |", flush=True)
