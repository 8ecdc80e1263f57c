"""Published systems against networks from a separate implementation of the model."""

import csv
import gzip
import json
import math

import pytest
from support import SHARED, needs_shared

import pepperdb
from pepperdb.chemistry.structure import Alphabet

FOLDER = SHARED / "conformance"


def cases():
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "cases.tsv") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def assert_same_rates(got, expected):
    assert got.keys() == expected.keys()
    wrong = {key for key, k in expected.items() if not math.isclose(got[key], k, rel_tol=1e-9)}
    assert not wrong


@needs_shared
@pytest.mark.parametrize("case", cases(), ids=lambda case: case["case"])
def test_case(case, run):
    result = run("enumerate", FOLDER / "inputs" / case["input"], *case["flags"].split(), "--json")
    assert result.exit_code == 0, result.stderr
    status = json.loads(result.stdout)
    counts = [status[k] for k in ("complexes", "reactions", "resting_sets", "condensed_reactions")]
    assert counts == [int(case[k]) for k in ("complexes", "reactions", "resting_sets", "condensed")]

    expected = json.loads(
        gzip.decompress((FOLDER / f"expected/{case['case']}.json.gz").read_bytes())
    )
    with pepperdb.Library("pepper.db") as library:
        project = library.project()
        kernel_of = {c.name: c.kernel for c in project.complexes()}
        members_of = {
            s.name: tuple(sorted(m.complex.kernel for m in s.members))
            for s in project.resting_sets()
        }
        detailed, condensed = list(project.reactions()), list(project.condensed_reactions())
        alphabet = Alphabet(project.system().lengths())
    kernels = [alphabet.canonical(kernel) for kernel in expected["complexes"]]
    sets = [tuple(sorted(kernels[at] for at in members)) for members in expected["resting_sets"]]

    def sides(species, left, right):
        return tuple(tuple(sorted(species[key] for key in side)) for side in (left, right))

    assert sorted(kernel_of.values()) == sorted(kernels)
    assert sorted(members_of.values()) == sorted(sets)
    assert_same_rates(
        {(r.type, sides(kernel_of, r.reactants, r.products)): r.rate for r in detailed},
        {(kind, sides(kernels, left, right)): k for kind, left, right, k in expected["reactions"]},
    )
    assert_same_rates(
        {sides(members_of, r.reactants, r.products): r.rate for r in condensed},
        {sides(sets, left, right): k for left, right, k in expected["condensed"]},
    )
