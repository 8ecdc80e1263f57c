"""`simulate` and `pilsimulator`, as users run them."""

import csv
import io
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, SHARED, needs_shared

from pepperdb.cli.output import Progress
from pepperdb.simulation.course import TimeCourse

DECAY = "A = a @initial 10 nM\nreaction [k = 0.01 /s] A -> B\n"


@pytest.fixture
def catalyst(run):
    assert run("enumerate", EXAMPLES / "catalyst.pil").exit_code == 0
    return lambda *args: run("simulate", *args)


def table(text):
    header, *rows = csv.reader(io.StringIO(text))
    return dict(zip(header, np.array(rows, dtype=float).T, strict=True))


def nxy(text):
    header, *rows = text.splitlines()
    return dict(zip(header.split(), np.loadtxt(rows).T, strict=True))


def test_the_result_is_csv_in_seconds_and_nanomolar(catalyst):
    result = catalyst("--time", "2h", "--points", 3, "--set", "Fuel=0.02uM", "--set", "Catalyst=0")
    columns = table(result.stdout)
    assert next(iter(columns)) == "time"
    assert list(columns["time"]) == [0, 3600, 7200]
    assert (list(columns["Fuel"]), list(columns["Dye"])) == ([20] * 3, [0] * 3)


def test_rows_can_be_logarithmic_and_species_chosen(catalyst):
    result = catalyst(
        "--time", 1000, "--log-from", "1s", "--points", 5, "-s", "Dye,Fuel", "-s", "Waste"
    )
    columns = table(result.stdout)
    assert list(columns) == ["time", "Dye", "Fuel", "Waste"]
    assert list(columns["time"]) == [0, 1, 10, 100, 1000]


def test_the_notice_about_rates_comes_only_with_the_papers_rates(run, catalyst):
    dilute = ("--set", "Catalyst=1pM,Substrate=1pM,Fuel=1pM,Reporter=1pM")
    (line,) = catalyst(*dilute).stderr.splitlines()
    assert "--rates badelt2020" in line
    run("enumerate", EXAMPLES / "catalyst.pil", "--rates", "badelt2020")
    assert catalyst(*dilute).stderr == ""


def test_the_seed_that_is_reported_repeats_the_runs(catalyst):
    flags = ("--method", "ssa", "--runs", 3, "--time", 300, "-s", "Dye")
    first = catalyst(*flags)
    seed = first.stderr.split("--seed ")[1].rstrip(".\n")
    assert list(table(first.stdout)) == ["time", "Dye", "Dye:sd"]
    assert catalyst(*flags, "--seed", seed).stdout == first.stdout
    assert catalyst(*flags, "--seed", int(seed) + 1).stdout != first.stdout


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_files_are_written(catalyst, name, start):
    result = catalyst("-o", "a.csv", "--plot", name, "--structures", "a.txt", "-s", "Dye")
    assert (result.exit_code, result.stdout) == (0, "")
    assert Path("a.csv").read_text() == catalyst("-s", "Dye").stdout
    assert Path(name).read_bytes().startswith(start)
    assert Path("a.txt").read_text() == "Dye = d1 d2a\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--time 0", "--time is a time above 0"),
        ("--time 2years", "such as 600, 90min, 2h"),
        ("--time nan", "--time is a time above 0"),
        ("--set Fuel=50", "with its unit"),
        ("--set Fuel=-5nM", "positive"),
        ("--set Fuel", "--set takes NAME=CONCENTRATION"),
        ("--set Fual=5nM", "Did you mean 'Fuel'"),
        ("--set Fual=5nM --method jit", "Did you mean 'Fuel'"),
        ("--set Fuel=5nM --set Fuel=6nM", "two concentrations"),
        ("--species Die", "Did you mean 'Dye'"),
        ("--points 1", "--points is a whole number from 2"),
        ("--points 1000000000000", "--points is at most"),
        ("--log-from 2h", "must come before --time"),
        ("--runs 5", "--runs needs --method ssa or jit"),
        ("--method ssa --runs 0", "--runs is a whole number from 1"),
        ("--method ssa --volume 0", "--volume is a volume above 0"),
        ("--method ssa --volume 1e9", "absurd"),
        ("--max-complex-size 5", "needs --method jit"),
        ("--rtol 5", "--rtol lies between"),
        ("--plot a.bmp", ".svg, .png or .pdf"),
        ("-o pepper.db", "the library itself"),
        ("-o nowhere/a.csv", "no such folder"),
        ("-o a.png --plot a.png", "a file of their own"),
    ],
)
def test_a_mistake_is_explained(catalyst, flags, message):
    result = catalyst(*flags.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def press_ctrl_c_half_way(monkeypatch):
    def update(self, fraction, text=""):
        if fraction > 0.5:
            raise KeyboardInterrupt

    monkeypatch.setattr(Progress, "update", update)


def test_ctrl_c_keeps_the_output_so_far(catalyst, monkeypatch):
    whole = catalyst().stdout
    press_ctrl_c_half_way(monkeypatch)
    assert catalyst("-o", "a.csv", "--plot", "a.png").exit_code == 130
    part = Path("a.csv").read_text()
    assert whole.startswith(part)
    assert 50 < len(part.splitlines()) < 150
    assert Path("a.png").exists()


def test_a_name_does_not_become_a_formula(run):
    run("enumerate", "-", input="length a = 5\n-A1 = a @initial 1 nM\n")
    assert run("simulate").stdout.startswith("time,'-A1\n")


def test_a_plot_shows_the_named_species_that_change_most_with_units():
    names = ("still", "_small", "unnamed", "large")
    rows = np.array([[9e-6, 0, 0, 0], [9e-6, 1e-6, 8e-6, 5e-6]])
    course = TimeCourse(np.array([0, 36000.0]), names, rows, named=frozenset(names) - {"unnamed"})
    figure = course.figure()
    (axes,) = figure.axes
    assert [text.get_text() for text in figure.legends[0].texts] == ["large", "_small", "unnamed"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Time (h)", "Concentration (µM)")
    np.testing.assert_allclose(axes.lines[0].get_xydata(), [[0, 0], [10, 5]])


def test_pilsimulator_mixes_at_t0_and_orders_its_labels(run):
    flags = "--nxy --header --t0 10 --t8 1000 --t-log 3 --labels B --p0 2=4 B=1"
    columns = nxy(run("pilsimulator", *flags.split(), input=DECAY).stdout)
    assert list(columns) == ["time", "B", "A"]
    np.testing.assert_allclose(columns["time"], [10, 100, 1000])
    np.testing.assert_allclose(columns["A"], 4 * np.exp(-0.01 * (columns["time"] - 10)), rtol=1e-5)
    np.testing.assert_allclose(columns["A"] + columns["B"], 5)


def test_pilsimulator_converts_to_the_first_units_of_the_file(run):
    text = """A = a @initial 2 uM
    B = b @constant 500 nM
    reaction [k = 0.6 /m] A -> C
    reaction [k = 2e4 +/- 10 /M/s] A + B -> C
    """
    columns = nxy(run("pilsimulator", "--nxy", "--header", "--t8", 2, input=text).stdout)
    np.testing.assert_allclose(columns["A"], 2 * np.exp(-1.2 * columns["time"]), rtol=1e-5)
    listed = run("pilsimulator", "--list-labels", input=text).stdout
    assert listed.splitlines()[1:] == ["1 A 2.0 ", "2 B 0.5 constant", "3 C 0 "]


@pytest.mark.parametrize("networks", ["-c", "-d", "-c -d"])
@pytest.mark.parametrize("example", ["catalyst", "seesaw"])
def test_pilsimulator_on_an_export_agrees_with_simulate(run, example, networks):
    run("enumerate", EXAMPLES / f"{example}.pil")
    pil = run("export", "-f", "pil", *networks.split()).stdout
    result = run("pilsimulator", "--nxy", "--header", "--t-lin", 11, input=pil)
    assert ("Only the condensed" in result.stderr) == (networks == "-c -d")
    ours = table(run("simulate", "-t", 100, "--points", 11, *["-d"] * (networks == "-d")).stdout)
    columns = nxy(result.stdout)
    assert columns.keys() == ours.keys()
    for name, column in columns.items():
        np.testing.assert_allclose(column, ours[name], rtol=1e-4, atol=1e-6)


def test_pilsimulator_pools_the_members_of_a_macrostate(run):
    text = "A = a @i 1 nM\nA2 = a @i 2 nM\nT = t @i 4 nM\nmacrostate A = [A, A2]\nB = b\n"
    result = run("pilsimulator", "--list-labels", input=text + "reaction [condensed = 1 /s] A -> B")
    assert "1 A 3.0" in result.stdout
    assert "T is in no macrostate" in result.stderr


def test_pilsimulator_plots_and_writes_nothing_else(run):
    flags = "--force --jacobian -vv --mxstep 9 --labels A --labels-strict --nxy --t-lin 2"
    result = run(
        "pilsimulator", *flags.split(), "--pyplot", "a.svg", "--pyplot-ylim", -1, 9, input=DECAY
    )
    assert result.stdout.splitlines()[0] == "0.000000000e+00 1.000000000e+01"
    assert [path.name for path in Path().iterdir()] == ["a.svg"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("length a = 5", "", "has no reactions"),
        (DECAY + "reacton [k = 1 /s] B -> C", "", "<stdin>:3: Expected 'reaction"),
        (DECAY + "reaction B -> C", "", "<stdin>:3: Expected a rate constant"),
        (DECAY + "reaction [k = 1 /s] B + B -> C", "", "a unit such as '/M/s'"),
        (DECAY + "reaction [k = -1 /s] B -> C", "", "Expected a rate constant"),
        (DECAY + "reaction [k = 1 /s] B -> 2 C", "", "Expected one name, not '2 C'"),
        (DECAY + "B = b @initial 5", "", "Expected a unit"),
        (DECAY + "A = a @initial 5 nM", "", "two concentrations"),
        ("reaction [k = 1 /s] ->", "", "a reactant"),
        ("reaction [k = 1] ->", "", "Expected a species"),
        ("reaction [k = 1 /s] A -> B", "", "--p0 A=100"),
        (DECAY, "--p0 C=1", "No reaction has a species 'C'"),
        (DECAY, "--p0 A=lots", "--p0 takes NAME=X"),
        (DECAY, "--labels C", "No reaction has a species 'C'"),
        (DECAY, "--t-log 5", "give --t0"),
        (DECAY, "--t8 0", "after --t0"),
    ],
)
def test_pilsimulator_explains_a_mistake(run, text, flags, message):
    result = run("pilsimulator", "--nxy", *flags.split(), input=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_solver_failure_gives_no_curve(run):
    text = "reaction [k = 1 /nM/s] A + A -> A + A + A"
    result = run("pilsimulator", "--nxy", "--p0", "A=1", input=text)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "try a shorter time" in result.stderr


@needs_shared
def test_pilsimulator_agrees_with_peppercorns_on_a_hand_edited_file(run):
    program = shutil.which("pilsimulator", path=Path(sys.executable).parent)
    if not (program and find_spec("crnsimulator")):
        pytest.skip("Peppercorn's pilsimulator is not installed")
    text = (SHARED / "inputs/hand_edited_crn.pil").read_text()
    flags = ["--nxy", "--header", "--p0", "X=1e-6", "Y=1e-8", "-a", "1e-20", "-r", "1e-10"]
    theirs = subprocess.check_output([program, *flags], input=text, text=True)
    ours = run("pilsimulator", *flags, input=text).stdout
    assert ours.splitlines()[:2] == theirs.splitlines()[:2]
    np.testing.assert_allclose(list(nxy(ours).values()), list(nxy(theirs).values()), rtol=1e-5)
