"""Kill a writer with SIGKILL many times, in every phase of its life, under both journals.

After each kill the library must pass `check`, hold all that was committed, and resume to the
export of a run that was never disturbed.

    python benchmarks/crashes.py [KILLS] [--seed N]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from support.crashing import PHASES, Crashes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kills", nargs="?", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        landed = Crashes(folder, options.seed).run(options.kills)
    for phase in PHASES:
        print(f"{phase:10}{landed[phase]:5}")
    print(f"{landed.total()} kills in {time.monotonic() - started:.0f} s, and no fault.")


if __name__ == "__main__":
    main()
