"""Sweeps and other experiments, each held against a project that was enumerated for that case."""

import csv
import io
import warnings
from pathlib import Path

import pytest
from support import EXAMPLES, exported
from support.tubes import chain, course, displacement

from pepperdb import Execution, Limits, Model, PepperdbWarning
from pepperdb.simulation.sweep import SweepInterrupted

RATES = Model(rates="badelt2020")
DILUTE = displacement("1 nM")
OFF = DILUTE.replace("Input = t x @initial 1 nM", "Input = t x @initial 0 nM")
pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")


def near(expected, rel=1e-3):
    return pytest.approx(expected, rel=rel, abs=1e-15)


def rows(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.fixture
def tube(run):
    Path("tube.pil").write_text(DILUTE)
    run("enumerate", "tube.pil", "--rates", "badelt2020")
    return run


def test_final_amounts_and_half_times_follow_the_closed_form(library):
    project = library.enumerate(text=DILUTE, model=RATES)
    pace = project.rate("Input + Gate").rate * 1e-9
    sweep = project.sweep(3600, vary={"Input": [0, "1nM"]}, species=["Output"])
    done = pace * 3600 / (1 + pace * 3600)
    assert list(sweep["Output"]) == near([0, done * 1e-9])
    assert sweep["Output:half"][1] == near(done / 2 / (1 - done / 2) / pace, rel=5e-3)


def test_a_truth_table_has_the_last_variable_fastest(run):
    run("enumerate", EXAMPLES / "cooperative.pil", "--rates", "badelt2020", "--for", "1h")
    result = run("sweep", "--vary", "A=0nM,50nM", "--vary", "B=0nM,50nM", "--species", "Output")
    table = [(row["A"], row["B"], float(row["Output"]) > 20) for row in rows(result)]
    assert table == [("0", "0", False), ("0", "50", False), ("50", "0", False), ("50", "50", True)]
    assert result.stderr == ""


@pytest.mark.parametrize(
    ("name", "values", "case"),
    [
        (
            "length:t",
            [3, 6],
            lambda n: (DILUTE.replace("t = 6", f"t = {n}"), Model(rates="thermo")),
        ),
        ("temperature", [15, 45], lambda c: (DILUTE, Model(rates="thermo", temperature=c))),
    ],
)
def test_another_network_is_enumerated_and_the_project_stays(library, name, values, case):
    project = library.enumerate(text=DILUTE, model=Model(rates="thermo"))
    before = exported(project)
    found = project.sweep(60, vary={name: values}, species=["Output"])["Output"]
    assert (exported(project), len(library.projects())) == (before, 1)
    for value, amount in zip(values, found, strict=True):
        text, model = case(value)
        twin = library.enumerate(text=text, model=model, name="twin")
        assert amount == near(course(twin, 60)["Output"][-1])
    assert found[0] != near(found[1], rel=0.05)


def test_each_case_of_a_guided_project_is_guided_by_its_own_amounts(library):
    options = {"model": Model(rates="badelt2020", k_fast=0), "limits": Limits(duration=200)}
    project = library.enumerate(text=chain("40 nM"), **options)
    sweep = project.sweep(200, vary={"Start": ["4nM"]}, species=["Odd"], check=False)
    twin = library.enumerate(text=chain("4 nM"), name="twin", **options)
    assert twin.status().resting_sets > project.status().resting_sets
    assert sweep["Odd"][0] == near(course(twin, 200)["Odd"][-1])


def test_an_input_at_zero_can_be_set_and_the_project_stays(library):
    project = library.enumerate(text=OFF, model=RATES)
    before = exported(project)
    assert not course(project, 600, species=["Output"])["Output"].any()
    found = course(project, 600, concentrations={"Input": "1nM"})["Output"]
    assert exported(project) == before
    twin = library.enumerate(text=DILUTE, model=RATES, name="twin")
    assert found == near(course(twin, 600)["Output"])


def test_a_rate_is_replaced_or_added_and_a_total_sums(tube):
    words = ["simulate", "--time", 1000, "--points", 2, "--species", "Output,Gate"]
    waste = tube("rate", "Input + Gate").stdout.split(":")[0].split(" + ")[-1]
    slower = f"Input + Gate -> Output + {waste} = 1e6"
    last = rows(tube(*words, "--rate", slower, "--total", "Both=Output,Gate"))[-1]
    assert [float(last[name]) for name in ("Output", "Both")] == near([0.5, 1])
    last = rows(tube(*words, "--set", "Input=0nM", "--rate", "Gate -> Output = 1e-3"))[-1]
    assert float(last["Gate"]) == near(0.367879)


def test_the_flux_is_what_a_reaction_has_made(library):
    project = library.enumerate(EXAMPLES / "catalyst.pil", model=RATES)
    fluxes = project.fluxes(300)
    assert [flux for _, flux in fluxes] == sorted((flux for _, flux in fluxes), reverse=True)
    (dye,) = [flux for reaction, flux in fluxes if "Dye" in reaction.products]
    assert dye == near(course(project, 300)["Dye"][-1])


@pytest.mark.parametrize("separator", ",;\t")
def test_cases_come_from_a_spreadsheet(tube, separator):
    text = "Input,Gate,\r\n0.5,1nM,\r\n,,\r\n2,1\r\n".replace(",", separator)
    Path("cases.csv").write_bytes(text.encode("utf-8-sig"))
    table = rows(tube("sweep", "--cases", "cases.csv", "--species", "Output", "--time", "100h"))
    assert [float(row["Output"]) for row in table] == near([0.5, 1])


def test_a_warning_is_given_once_with_its_case(library):
    project = library.enumerate(text=DILUTE, model=RATES)
    with warnings.catch_warnings(record=True, action="always", category=PepperdbWarning) as said:
        project.sweep(600, vary={"Spare": [0, "2uM", "5uM"]}, species=["Output"])
    (message,) = [str(each.message) for each in said]
    assert message.startswith("At Spare = 5000 nM, and in 1 more case: Condensation")


def test_workers_do_not_change_the_table(library):
    project = library.enumerate(text=DILUTE, model=RATES)
    vary = {"length:t": [4, 5, 6], "Input": ["1nM", "2nM"]}
    one, two = (project.sweep(60, vary=vary, execution=Execution(jobs=n)) for n in (1, 2))
    assert (one.courses == two.courses).all()


def test_ctrl_c_keeps_the_finished_rows(library):
    project = library.enumerate(text=DILUTE, model=RATES)
    vary = {"Input": [f"{n}nM" for n in range(1, 9)]}

    def interrupt(done):
        if done >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(SweepInterrupted) as caught:
        project.sweep(60, vary=vary, progress=interrupt)
    assert list(caught.value.sweep["Output"]) == list(project.sweep(60, vary=vary)["Output"][:4])


@pytest.mark.parametrize(("inputs", "panels"), [("0nM,1nM", 4), ("0nM,1nM,2nM,3nM", None)])
def test_a_plot_has_small_multiples(tube, library, inputs, panels):
    flags = ["--vary", f"Input={inputs}", "--vary", "Gate=1nM,2nM", "--plot", "table.png"]
    assert tube("sweep", *flags).exit_code == 0
    assert Path("table.png").read_bytes().startswith(b"\x89PNG")
    vary = {"Input": inputs.split(","), "Gate": ["1nM", "2nM"]}
    axes = library.enumerate(text=DILUTE).sweep(60, vary=vary).figure().axes
    points = {len(line.get_xdata()) for each in axes for line in each.lines}
    assert len(axes) == panels if panels else 4 in points


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "nothing to sweep"),
        (["--vary", "Inptu=1nM"], "Did you mean 'Input'"),
        (["--vary", "Input=-1nM"], "Input"),
        (["--vary", "Input"], "--vary"),
        (["--vary", "t=4,5"], "write length:t"),
        (["--vary", "length:t=4.5"], "whole number"),
        (["--vary", "length:z=4"], "no domain 'z'"),
        (["--vary", "temperature=37"], "--rates thermo"),
        (["--vary", "Input=1nM", "--set", "Input=2nM"], "both varied and"),
        (["--vary", "Input=1nM", "--time", "soon"], "--time is a time"),
        (["--vary", "Input=1nM", "-o", "pepper.db"], "library"),
        (["--cases", "short.csv"], "short.csv, line 3"),
        (["--cases", "decimal.csv"], "not '2,5'"),
        (["--cases", "absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_is_named(tube, flags, message):
    Path("short.csv").write_text("Input,Gate\n1,1\n2\n")
    Path("decimal.csv").write_text("Input;Gate\n2,5;1\n")
    result = tube("sweep", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in " ".join(result.stderr.split())
