"""What the tests of readers, writers and the Peppercorn stand-in share."""

import csv
import io
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from pepperdb.errors import InputError
from pepperdb.formats.readers.kernel import read_kernel
from pepperdb.formats.readers.reading import read_system
from pepperdb.formats.readers.source import InputText
from pepperdb.units import MOLAR, SECONDS
from support import SHARED, needs_shared

DOMAINS = "length t = 6\nlength m = 20\nlength u = 5\n"
EXCHANGE = (
    DOMAINS
    + """Signal = t m @initial 50 nM
Gate = m( u( + ) ) t* @initial 100 nM
Reporter = m( + u* ) @initial 150 nM
"""
)
# Without max-helix, a reaction can have several sites. Peppercorn keeps the rate of the first that
# it finds, and the model the highest, so here m and n have one length, and the sites one rate.
STEPWISE = (
    DOMAINS + "length n = 20\nSignal = t m n\nGate = m( n( u( + ) ) ) t*\nHairpin = n u m n*\n"
)


def read(text, *known, **options):
    return read_system([InputText("in.pil", text)], *known, **options)


def kernels(text):
    return {each.name: each.kernel for each in read(text).species}


def refusal(text, *known, **options):
    """Return the message with which an input is refused."""
    with pytest.raises(InputError) as caught:
        read(text, *known, **options)
    return str(caught.value)


def written(project, format="pil", **options):
    text = io.StringIO()
    project.export(text, format, **options)
    return text.getvalue()


def installed(program, *args, input=None, cwd=None):
    """Run another tool from this environment as a black box, and return its output."""
    path = Path(sys.executable).with_name(program)
    if not path.exists():
        pytest.skip(f"{program} is not installed")
    done = subprocess.run(
        [path, *map(str, args)], input=input, cwd=cwd, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def scraped(text):
    """Scrape Peppercorn's layout into resting sets and rates, free of names, order and rotation."""
    # Peppercorn does not declare the domains of complexes that it did not enumerate.
    lengths = dict.fromkeys(re.findall(r"[\w.-]+", text), 1)
    forms = {
        name: read_kernel(kernel, lengths)
        for name, kernel in re.findall(r"^(\S+) = ([^@\n]+)", text, re.M)
    }
    sets = {
        name: " | ".join(sorted(forms[member] for member in members.split(", ")))
        for name, members in re.findall(r"^macrostate (\S+) = \[(.*)\]", text, re.M)
    }
    rates = {}
    pattern = r"^reaction \[(\S+) *= *(\S+) /(\S+) *\] (.*) -> (.*)"
    for kind, value, unit, *sides in re.findall(pattern, text, re.M):
        table = sets if kind == "condensed" else forms
        left, right = (tuple(sorted(table[name] for name in side.split(" + "))) for side in sides)
        *molar, time = unit.split("/")
        if left != right:
            rates[kind, left, right] = float(value) / SECONDS[time] / MOLAR[(molar or ["M"])[0]]
    return {"complexes": set(forms.values()), "resting_sets": set(sets.values()), "rates": rates}


def assert_same_network(text, expected):
    ours, theirs = scraped(text), scraped(expected)
    assert theirs["complexes"]
    assert ours["complexes"] == theirs["complexes"]
    assert ours["resting_sets"] == theirs["resting_sets"]
    assert ours["rates"] == pytest.approx(theirs["rates"], rel=2e-5, abs=0)


def shared_cases(folder):
    """Return the rows of a folder's cases.tsv as parameters, or one skip if it is absent."""
    if not SHARED.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    with open(SHARED / folder / "cases.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    names = [next(iter(row.values())) for row in rows]
    return [pytest.param(row, id=name) for name, row in zip(names, rows, strict=True)]


def warned(text, *known, **options):
    """Return a system and the text of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        system = read(text, *known, **options)
    return system, "\n".join(str(each.message) for each in caught)
