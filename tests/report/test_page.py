"""What `pepperdb report` writes, read without a browser."""

import json
import re
from functools import partial
from pathlib import Path

import pytest
from support import EXAMPLES, SHARED, needs_shared

import pepperdb
from pepperdb.errors import SimulationError
from pepperdb.report import page as page_module
from pepperdb.report.contents import Room

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
SIDES = ("reactants", "products")


def data_of(path):
    page = Path(path).read_text(encoding="utf-8")
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


def equations(reactions, species):
    return [
        " -> ".join(" + ".join(species[at]["name"] for at in r[side]) for side in SIDES)
        for r in reactions
    ]


@pytest.fixture
def catalyst(library):
    return library.enumerate(EXAMPLES / "catalyst.pil")


@pytest.fixture
def page(tmp_path):
    return tmp_path / "page.html"


def test_the_page_holds_the_network_and_its_pathways(catalyst, page):
    assert catalyst.report(page) == []
    data = data_of(page)
    by_equation = {str(each): each for each in catalyst.condensed_reactions()}
    reactions = [by_equation.pop(each) for each in equations(data["reactions"], data["sets"])]
    assert by_equation == {}
    for shown, reaction in zip(data["reactions"], reactions, strict=True):
        assert shown["rate"] == reaction.rate
        moves = [data["moves"][at] for at in shown["pathway"]]
        assert equations(moves, data["complexes"]) == [str(m) for m in catalyst.pathway(reaction)]
    assert all(one["svg"].startswith("<svg") for one in data["complexes"])


def test_the_same_project_gives_the_same_bytes(catalyst, page, tmp_path):
    catalyst.report(page)
    with pepperdb.Library() as other:
        other.enumerate(EXAMPLES / "catalyst.pil").report(tmp_path / "again.html")
    assert page.read_bytes() == (tmp_path / "again.html").read_bytes()


def test_the_time_course_is_the_simulators(catalyst, page):
    catalyst.report(page, time="2h")
    course = data_of(page)["course"]
    dye = next(series for series in course["series"] if series["name"] == "Dye")
    fine = catalyst.simulate(7200, points=1921)
    rows = [round(time / 7200 * 1920) for time in course["times"]]
    assert fine.times[rows] == pytest.approx(course["times"])
    expected = fine["Dye"][rows] * 1e9
    assert course["times"][-1] == 7200
    assert dye["values"] == pytest.approx(expected, rel=1e-3, abs=1e-6)


def test_the_time_course_lasts_as_long_as_the_reaction(library, page):
    spans = []
    for unit in ("nM", "uM"):
        text = (EXAMPLES / "duplex.pil").read_text().replace("nM", unit)
        library.enumerate(text=text, name=unit).report(page)
        course = data_of(page)["course"]
        duplex = next(one["values"] for one in course["series"] if one["name"] == "Duplex")
        assert duplex[1] < 0.2 * duplex[-1]
        assert duplex[-1] > 0.9 * {"nM": 80, "uM": 80_000}[unit]
        spans.append(course["times"][-1])
    assert spans[0] > 100 * spans[1]


def test_a_failed_simulation_costs_only_the_time_course(catalyst, page, monkeypatch):
    def fail(*_, **__):
        raise SimulationError("The solver failed.")

    monkeypatch.setattr(pepperdb.Project, "simulate", fail)
    assert catalyst.report(page) == ["There is no time course. The solver failed."]
    assert data_of(page)["course"] == {"reason": "The solver failed."}


def test_a_part_is_stated_and_holds_whole_reactions(run):
    run("enumerate", EXAMPLES / "catalyst.pil")
    result = run("report", "-o", "part.html", "--around", "Dye", "--max-sets", 5)
    data = data_of("part.html")
    assert equations(data["reactions"], data["sets"]) == ["Output + Reporter -> Dye + Quenched"]
    assert {one["name"]: one["hidden"] for one in data["sets"] if one["hidden"]} == {"Output": 1}
    assert data["sets"][data["around"]["id"]]["name"] == "Dye"
    stated = "nearest to Dye: 4 of 10 resting sets and 1 of 4 condensed reactions"
    assert stated in result.stderr
    assert stated in Path("part.html").read_text(encoding="utf-8")


def test_a_large_network_is_thinned_by_flux_and_not_by_rate(library, page):
    text = "length q = 20\nlength z = 20\nlength t = 3\n"
    text += "Rare = q @initial 1 pM\nScarce = q* @initial 1 pM\n"
    text += "In = t z @initial 1 uM\nGate = z( + ) t* @initial 1 uM\n"
    project = library.enumerate(text=text, model=pepperdb.Model(rates="badelt2020"))
    assert project.rate("Rare + Scarce").rate > 10 * project.rate("In + Gate").rate
    (note,) = project.report(page, max_sets=4, time=60)
    assert "with the most flux" in note
    assert {"In", "Gate"} <= {each["name"] for each in data_of(page)["sets"]}


def test_the_page_of_a_library_says_what_its_projects_share(run):
    Path("twin.pil").write_text((EXAMPLES / "duplex.pil").read_text() + "Extra = left left\n")
    run("enumerate", EXAMPLES / "duplex.pil", EXAMPLES / "seesaw.pil", "twin.pil")
    result = run("report", "--all-projects", "--max-projects", 2, "-o", "all.html")
    data = data_of("all.html")
    assert [each["name"] for each in data["projects"]] == ["duplex", "seesaw", "twin"]
    assert [(each["projects"], each["count"]) for each in data["groups"]] == [([0, 2], 5)]
    (summarised,) = [each for each in data["projects"] if not each["full"]]
    assert "only summarised" in result.stderr
    assert run(*summarised["command"].split()[1:]).exit_code == 0


def test_what_does_not_fit_is_counted(catalyst, page, monkeypatch):
    monkeypatch.setattr(page_module, "Room", partial(Room, complexes=11, drawing_bytes=5000))
    (note,) = catalyst.report(page)
    data = data_of(page)
    undrawn = sum(one["svg"] is None for one in data["complexes"])
    assert [bool(one["pathway"]) for one in data["reactions"]] == [True, False, False, False]
    assert f"pathways (3), drawings of complexes ({undrawn})" in note


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--max-complex-size", 3], "lacks joins beyond 3 strands"),
        (["--max-complex-count", 8], "is paused"),
    ],
)
def test_a_partial_network_says_so(run, args, message):
    run("enumerate", EXAMPLES / "chain_reaction.pil", *args)
    result = run("report", "-o", "page.html")
    assert result.exit_code == 0
    assert message in result.stderr
    assert message in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["-o", "x.html", "--around", "Tpo"], "Did you mean 'Top'"),
        (["-o", "x.html", "--max-sets", 0], "--max-sets is a whole number"),
        (["-o", "x.html", "--time", "soon"], "--time is a time"),
        (["-o", "nowhere/x.html"], "no such folder"),
        (["-o", "pepper.db"], "the library itself"),
        (["-o", "-"], "name one"),
        (["-o", "x.html", "--all-projects", "--around", "Top"], "--around is for one project"),
        (["-o", "x.html", "--max-projects", 3], "needs --all-projects"),
    ],
)
def test_mistakes_are_named(run, args, message):
    run("enumerate", EXAMPLES / "duplex.pil")
    result = run("report", *args)
    assert result.exit_code == 2
    assert message in result.stderr
    assert [path.name for path in Path().iterdir()] == ["pepper.db"]


@needs_shared
def test_the_square_root_circuit_fits_whole(library, page):
    project = library.enumerate(SHARED / "conformance" / "inputs" / "qian2011_SF31.pil")
    (note,) = project.report(page, time=60)
    assert note.startswith("There is no time course.")  # The file gives its inputs no amounts.
    assert len(data_of(page)["sets"]) == 234
    assert page.stat().st_size < 10_000_000
