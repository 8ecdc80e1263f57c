"""`k_fast="auto"`: the lowest power of ten under which the condensed course is right."""

import warnings

import pytest
from support import EXAMPLES, SHARED
from support.tubes import chain, course, displacement, distance
from support.workloads import cascade

from pepperdb import InputError, Limits, Model, PepperdbWarning
from pepperdb.operations.guide import threshold

pytestmark = pytest.mark.filterwarnings("error::pepperdb.PepperdbWarning")

AUTO = Model(rates="badelt2020", k_fast="auto")
COOPERATIVE = (EXAMPLES / "cooperative.pil").read_text()
COVERED = displacement(spare="2 uM")


def error_at(library, text, k_fast, species, time=600):
    """Return how far a threshold's course is from that with every reaction slow."""
    few = Limits(max_complex_size=6)  # With every reaction slow, some of these tubes polymerise.
    ours, limit = (
        library.enumerate(text=text, name=f"at {each}", model=AUTO.replace(k_fast=each), limits=few)
        for each in (k_fast, 1e12)
    )
    return distance(course(ours, time), course(limit, time), *species)


@pytest.mark.parametrize(
    ("text", "species"),
    [(COVERED, ["Input", "Gate", "Output"]), (COOPERATIVE, ["A", "Gate", "Output"])],
    ids=["occlusion", "cooperative"],
)
def test_the_choice_is_enough_and_a_tenth_of_it_is_not(library, text, species):
    project = library.enumerate(text=text, model=AUTO)
    chosen = project.status().model.k_fast
    assert chosen in (0.1, 1, 10, 100)
    assert error_at(library, text, chosen, species) < 0.03
    # The choice keeps a margin below 3%, and minds more species than these.
    assert error_at(library, text, chosen / 10, species) > 0.02
    assert project.check_tube().warning is None


@pytest.mark.parametrize(
    ("name", "species"),
    [
        ("field/covered_toehold", ["Input", "Gate", "Output"]),
        ("field/crowded_exchange", ["Signal", "Gate", "Return"]),
        ("field/idle_gate", ["A", "B", "Sink", "Cover"]),
        ("reports/cooperative_beside", ["A", "Gate", "Out", "P"]),
    ],
)
def test_users_tubes_are_within_three_percent(library, name, species):
    path = SHARED / f"{name}.pil"
    if not path.exists():
        pytest.skip("There is no published data.")
    chosen = library.enumerate(path, model=AUTO).status().model.k_fast
    assert chosen <= 100
    assert error_at(library, path.read_text(), chosen, species, 300) < 0.03


def test_a_dilute_tube_keeps_the_papers_split_and_shares_its_facts(library):
    plain = library.enumerate(
        text=displacement("1 nM"), name="plain", model=Model(rates=AUTO.rates)
    )
    status = library.enumerate(text=displacement("1 nM"), model=AUTO).status()
    assert status.model == plain.status().model
    assert status.last_run.expanded == 0
    assert "k-fast 0 is enough" in status.last_run.changes[-1]


def test_the_first_command_of_the_readme_gives_no_warning(run):
    done = run("enumerate", EXAMPLES / "catalyst.pil", "--rates", "badelt2020", "--for", "2h")
    assert done.exit_code == 0
    assert "k-fast 10 is enough" in done.stdout
    assert "Warning" not in done.stderr


def test_the_choice_follows_the_amounts(library):
    project = library.enumerate(text=displacement("1 nM"), name="p", model=AUTO)
    assert project.status().model.k_fast == 0
    project.add(text="Crowd = t y y @initial 2 uM")
    assert project.status().model.k_fast >= 10
    with pytest.warns(PepperdbWarning, match="lost what was added"):
        library.enumerate(text=displacement("1 nM"), name="p", model=AUTO)
    assert project.status().model.k_fast == 0
    assert library.check() == []


def test_a_longer_time_can_need_a_higher_threshold(library):
    text = COOPERATIVE.replace("50 nM", "1 nM").replace("40 nM", "1 nM")
    project = library.enumerate(text=text, model=AUTO, limits=Limits(duration=10))
    assert project.status().model.k_fast == 0
    project.resume(limits=Limits(duration=36_000))
    assert project.status().model.k_fast >= 10
    assert course(project, 36_000)["Output"][-1] > 0.05e-9


def test_a_resumed_run_keeps_its_choice_without_trying_again(library, monkeypatch):
    limits = Limits(duration=600, max_complex_count=30)
    project = library.enumerate(text=chain(), limits=limits)
    paused = project.status()
    assert paused.state == "paused"
    assert "enough up to 10 strands" in paused.last_run.changes[-1]
    monkeypatch.delattr(threshold.Threshold, "choose")
    project.resume()
    assert project.status().state == "guided"
    assert project.status().last_run.changes == paused.last_run.changes


def test_a_count_limit_pauses_the_run_and_does_not_sway_the_choice(library):
    project = library.enumerate(text=COVERED, model=AUTO, limits=Limits(max_complex_count=4))
    assert project.status().state == "paused"
    project.resume()
    unhurried = library.enumerate(text=COVERED, model=AUTO, name="unhurried")
    assert (project.status().state, project.model) == ("complete", unhurried.model)


@pytest.fixture
def _small_budget(monkeypatch):
    monkeypatch.setattr(threshold, "_SPARE_SETS", 10)
    monkeypatch.setattr(threshold, "_SPARE_COMPLEXES", 10)


@pytest.mark.usefixtures("_small_budget")
def test_a_large_crowded_circuit_keeps_the_lower_threshold_and_says_so(library):
    text = cascade(14).replace("100 nM", "2 uM").replace("@initial 10 nM", "@initial 2 uM")
    with pytest.warns(PepperdbWarning, match="lower threshold, 0, is kept.*simulate -d"):
        status = library.enumerate(text=text, model=AUTO).status()
    assert (status.state, status.model.k_fast) == ("complete", 0)
    assert [each.name for each in library.projects()] == ["text"]


@pytest.mark.usefixtures("_small_budget")
def test_a_large_dilute_circuit_is_passed_by_the_check(library):
    text = cascade(14).replace("100 nM", "2 nM").replace("@initial 10 nM", "@initial 1 nM")
    status = library.enumerate(text=text, model=AUTO).status()
    assert status.last_run.changes == ("k-fast 0 is the lowest that shows no fault",)


def test_a_network_too_large_to_try_is_said_to_be(library, monkeypatch):
    monkeypatch.setattr(threshold, "_LARGEST", threshold.Budget(4, 4))
    with pytest.warns(PepperdbWarning, match="too large to try"):
        assert library.enumerate(text=COVERED, model=AUTO).status().state == "complete"


def test_missing_amounts_are_named(library):
    with pytest.raises(InputError, match=r"k_fast='auto'.*no complex"):
        library.enumerate(text="length a = 9\nA = a\nB = a*\n", model=AUTO)
    with warnings.catch_warnings(record=True, action="always") as said:
        library.enumerate(text=COVERED + "Extra = y*\n", model=AUTO)
    assert ["given for Extra" in str(each.message) for each in said] == [True]
