"""`python -m pepperdb.compat SCRIPT [ARGS]` runs a script with pepperdb in place of Peppercorn."""

import os
import runpy
import sys

from pepperdb.compat import install

_USAGE = """Usage: python -m pepperdb.compat SCRIPT [ARGS]

Runs a Python script, for which 'import peppercornenumerator' gives pepperdb.
With $PEPPERDB set, its work is kept in that library, and reused."""


def main() -> int:
    """Run the script as Python itself would. Its errors and its exit status are its own."""
    script = sys.argv[1] if len(sys.argv) > 1 else ""
    if script in ("-h", "--help"):
        print(_USAGE)
        return 0
    if not os.path.isfile(script):
        print(f"Error: There is no script {script}." if script else _USAGE, file=sys.stderr)
        return 2
    del sys.argv[0]
    if not sys.flags.safe_path:
        sys.path[0] = os.path.dirname(os.path.realpath(script))
    install()
    runpy.run_path(script, run_name="__main__")
    return 0


if __name__ == "__main__":
    sys.exit(main())
