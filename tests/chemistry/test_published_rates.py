"""Thermodynamic rates on published experiments, by the script that makes the manual's table."""

import csv
import runpy

import pytest
from support import ROOT, SHARED, needs_shared

SCRIPT = runpy.run_path(str(ROOT / "benchmarks" / "measured_rates.py"))
pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")


def error(rows, predicted):
    return SCRIPT["rms_error"](
        zip((float(row["measured"]) for row in rows), predicted, strict=True)
    )


@needs_shared
def test_each_rate_is_that_of_the_formulas_and_together_they_fit_the_measurements():
    rows = SCRIPT["read"](SHARED / "measured" / "rates.tsv")
    with (SHARED / "measured" / "thermo_expected.tsv").open() as file:
        expected = {r["id"]: float(r["predicted"]) for r in csv.DictReader(file, delimiter="\t")}
    found = {row["id"]: SCRIPT["rate_constant"](row, "thermo") for row in rows}
    assert found == pytest.approx(expected, rel=0.01, abs=0)
    assert error(rows, found.values()) <= 0.43


def test_lengths_alone_predict_displacement_as_the_manual_says():
    rows = [row for row in SCRIPT["read"](SCRIPT["OWN_TABLE"]) if row["kind"] == "displacement"]
    errors = [
        error(rows, [SCRIPT["rate_constant"](row, rates) for row in rows])
        for rates in ("thermo", "badelt2020", "grun2015")
    ]
    assert errors == pytest.approx([0.33, 0.20, 1.07], abs=0.005)
