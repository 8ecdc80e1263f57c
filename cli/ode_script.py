"""The script that `pilsimulator` writes, as Peppercorn's does, to simulate one network again."""

import sys
from pathlib import Path

from pepperdb.files import replacing

from .output import notice

_SCRIPT = '''#!/usr/bin/env python3
"""Simulates the network below. It takes the flags of `pepperdb pilsimulator`, which wrote it."""

import subprocess
import sys
from importlib.util import find_spec

# The species that come first, in the output and for the numbers of --p0.
FIRST = {first!r}
NETWORK = [
{lines}]

if __name__ == "__main__":
    python = sys.executable if find_spec("pepperdb") else {python!r}
    command = [python, "-m", "pepperdb.cli", "pilsimulator", "--first=" + FIRST, *sys.argv[1:]]
    sys.exit(subprocess.run(command, input="\\n".join(NETWORK).encode()).returncode)
'''


def script_path(name: str | None) -> Path:
    """Return the file that -o names. As in Peppercorn, it always ends in .py."""
    return Path((name or "odesystem").removesuffix(".py") + ".py")


def write_script(path: Path, network: str, first: list[str], force: bool) -> None:
    """Write the script for the text of a network. Only `force` replaces another file."""
    lines = "".join(f"    {line!r},\n" for line in network.splitlines())
    script = _SCRIPT.format(first=" ".join(first), lines=lines, python=sys.executable).encode()
    if path.is_file() and not force:
        if path.read_bytes() != script:
            notice(f"Warning: {path} is kept, and holds something else. --force replaces it.")
        return
    with replacing(path) as temporary:
        temporary.write_bytes(script)
        temporary.chmod(temporary.stat().st_mode | 0o100)
