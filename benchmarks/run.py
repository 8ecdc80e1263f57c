"""Run the benchmarks, and print their figures as a table.

    python benchmarks/run.py [NAME ...]

Each public function of a module in suites/ is a benchmark, and runs in an empty folder. A NAME is a
function or a module. $ROUNDS caps the rounds of each comparison, and $SCALE shrinks the systems.
"""

import argparse
import contextlib
import inspect
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from harness import timed


def benchmarks() -> dict[tuple[str, str], Callable[[], None]]:
    """Return each benchmark under the names of its module and of itself."""
    found = {}
    for path in sorted(Path(__file__).with_name("suites").glob("*.py")):
        module = import_module(f"suites.{path.stem}")
        for name, value in vars(module).items():
            if inspect.isfunction(value) and inspect.getmodule(value) is module and name[0] != "_":
                found[path.stem, name] = value
    return found


def main() -> None:
    every = benchmarks()
    names = list(dict.fromkeys(name for pair in every for name in pair))
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(names)}")
    wanted = set(parser.parse_args().names)
    if unknown := wanted.difference(names):
        parser.error(f"there is no benchmark {min(unknown)}")
    print(timed("pepperdb", "--version").output)
    print("| measure | figure |\n|---|---|", flush=True)
    for pair, benchmark in every.items():
        if not wanted or wanted.intersection(pair):
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                benchmark()


if __name__ == "__main__":
    main()
