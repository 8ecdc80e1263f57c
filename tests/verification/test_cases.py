"""Systems that Nuskell compiled, with verdicts from other checkers."""

import csv
import json
import random
import re
from pathlib import Path

import pytest
from support import SHARED, needs_shared
from support.bisimulation import confirm

import pepperdb

pytestmark = [needs_shared, pytest.mark.filterwarnings("error::pepperdb.PepperdbWarning")]
FOLDER = SHARED / "verification"
# The table leaves these undecided, and its README decides them.
DECIDED = {
    "cardelli2011_FJ_oscillator.pil": "incorrect",
    "cardelli2013_2D_roessler.pil": "incorrect",
    "soloveichik2010_roessler.pil": "correct",
}
STUCK = ("cardelli2011_FJ_oscillator", "cardelli2011_NM_dimer", "lakin2016_2D_3I_autocatalyst")


def cases():
    if not FOLDER.is_dir():
        return [{"system": "absent"}]
    return list(csv.DictReader((FOLDER / "cases.tsv").read_text().splitlines(), delimiter="\t"))


def disguised(text, rng):
    """Rename the domains and fuels, and shuffle the lines. Every hash changes with them."""
    old = sorted(set(re.findall(r"\b[dthf][0-9]+\b", text)))
    new = {name: f"n{at}" for at, name in enumerate(rng.sample(old, len(old)))}
    lines = re.sub(r"\w+", lambda word: new.get(word[0], word[0]), text).splitlines()
    return "\n".join(rng.sample(lines, len(lines)))


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["system"])
def test_verdict_and_evidence(run, case):
    path = FOLDER / "systems" / case["system"]
    expected = DECIDED.get(case["system"], case["verdict"])
    signals = dict(each.split("=") for each in case["signals"].split())
    Path("disguised.pil").write_text(disguised(path.read_text(), random.Random(case["system"])))
    assert run("enumerate", path, "disguised.pil", *case["flags"].split()).exit_code == 0
    flags = [f"--signal={each}" for each in case["signals"].split()]
    flags += [f"--fuel={each}" for each in case["fuels"].split()]
    printed = run("verify", "-p", path.stem, "--json", *flags, "--", case["formal"])
    assert (json.loads(printed.stdout)["verdict"], printed.stderr) == (expected, "")
    with pepperdb.Library("pepper.db") as library:
        project = library.project(path.stem)
        result = project.verify(case["formal"])
        assert (result.signals, set(result.fuels)) == (signals, set(case["fuels"].split()))
        assert result.verdict == expected
        confirm(project, result)
        other = library.project("disguised").verify(";".join(case["formal"].split(";")[::-1]))
    assert other.verdict == expected
    if expected == "incorrect":
        condition = "permissive" if path.stem in STUCK else "delimiting"
        assert result.counterexample.condition == other.counterexample.condition == condition


@pytest.mark.parametrize(
    ("scheme", "signals", "verdict"),
    [("srinivas2015", 9, "correct"), ("cardelli2011_FJ", 9, "incorrect")],
)
def test_a_file_as_nuskell_writes_it_holds_both_the_design_and_the_crn(
    library, scheme, signals, verdict
):
    path = SHARED / "conformance" / "inputs" / f"oscillator_{scheme}.pil"
    project = library.enumerate(path, model=pepperdb.Model("badelt2020"))
    result = project.verify(path)
    assert (result.verdict, len(result.signals), len(result.formal)) == (verdict, signals, 3)
    confirm(project, result)
