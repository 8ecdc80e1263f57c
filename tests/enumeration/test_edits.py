"""An edit costs what it changes, and leaves what a fresh run would."""

import random

import pytest
from support import exported, workloads
from support.keeping import assert_closed, fresh_export

from pepperdb import Execution, Limits
from pepperdb.enumeration import edits, survivors

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")

# Two transients that turn into each other, and that two different initial complexes lead to.
CYCLE = """
length t = 5
length u = 5
length x = 15
Gate = x( u( + ) ) t*
Early = t x
Late = t x u
Bound = t( x + x( u( + ) ) )
"""


@pytest.fixture(autouse=True)
def _search_to_the_end(monkeypatch):
    """A busy machine must not cut the search short."""
    monkeypatch.setattr(survivors, "_LEAST_SECONDS", 1e6)


def without(text, *names):
    return "".join(line for line in text.splitlines(True) if line.split(" ")[0] not in names)


def kept_by(library, text, name="p"):
    """Apply an edit but pause at once, and return how many complexes the project still has."""
    project = library.enumerate(text=text, name=name, execution=Execution(stop=lambda: True))
    assert_closed(project)
    assert library.check(sample=20) == []
    kept = project.status().complexes
    project.resume()
    assert exported(project) == fresh_export(text)
    return kept


@pytest.mark.parametrize("name", ["Gate", "Early", "Late", "Bound"])
def test_removing_a_complex_leaves_exactly_what_the_others_lead_to(library, name):
    library.enumerate(text=CYCLE, name="p")
    assert kept_by(library, without(CYCLE, name)) == library.project().status().complexes


def test_sets_that_only_make_each_other_go_too(library):
    text = CYCLE.replace("x( u( + ) ) t*", "x( u( + ) ) t*\nOther = x")
    before = library.enumerate(text=text, name="p").status()
    assert kept_by(library, without(text, "Early", "Late", "Bound")) == 2 < before.resting_sets


def test_what_lies_behind_a_changed_gate_is_kept(library):
    text = workloads.cascade(20)
    whole = library.enumerate(text=text, name="p").status().complexes
    assert kept_by(library, text.replace("length x3 = 15", "length x3 = 16")) > 0.7 * whole


def test_a_search_that_runs_out_of_time_only_costs_work(library, monkeypatch):
    monkeypatch.setattr(survivors, "_LEAST_SECONDS", -1.0)
    text = workloads.cascade(20)
    whole = library.enumerate(text=text, name="p").status().complexes
    assert kept_by(library, text.replace("length x3 = 15", "length x3 = 16")) < 0.3 * whole


def test_each_complex_of_an_edit_counts_as_expanded_or_as_reused(library):
    text = workloads.cascade(12)
    old = {each.hash for each in library.enumerate(text=text, name="p").complexes()}
    project = library.enumerate(text=text.replace("length x3 = 15", "length x3 = 16"), name="p")
    new = {each.hash for each in project.complexes()}
    run = project.status().last_run
    assert (run.expanded, run.reused) == (len(new - old), len(new & old))


def test_a_new_project_starts_from_the_nearest(library, monkeypatch):
    monkeypatch.setattr(edits, "LEAST_TO_COPY", 0)
    text = workloads.cascade(12)
    library.enumerate(text=workloads.cascade(4), name="far")
    near = exported(library.enumerate(text=text, name="near"))
    variant = without(text, "Gate11")
    assert kept_by(library, variant, "variant") == library.project("variant").status().complexes
    assert exported(library.project("near")) == near


def test_a_copied_view_does_not_pass_a_count_limit(library, monkeypatch):
    monkeypatch.setattr(edits, "LEAST_TO_COPY", 0)
    library.enumerate(text=workloads.cascade(12), name="whole")
    limits = Limits(max_complex_count=30)
    status = library.enumerate(text=workloads.cascade(12), name="part", limits=limits).status()
    assert (status.state, status.complexes <= 30) == ("paused", True)


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_of_paused_projects(library, monkeypatch, seed):
    monkeypatch.setattr(edits, "LEAST_TO_COPY", 0)
    rng = random.Random(seed)
    whole = workloads.cascade(7) + workloads.polymer() + workloads.switches(2)
    names = [line.split()[0] for line in whole.splitlines() if not line.startswith("length")]
    for _ in range(12):
        text = without(whole, *rng.sample(names, rng.randrange(3)))
        domain = rng.choice(["x2 = 15", "x5 = 15", "tip = 6", "none"])
        text = text.replace(f"length {domain}", f"length {domain[:-1]}7")
        size = rng.choice([3, 4, 4, 4])
        limits = Limits(size, max_complex_count=rng.choice([0, 0, rng.randrange(1, 120)]))
        project = library.enumerate(text=text, name=rng.choice("ppq"), limits=limits)
        assert_closed(project)
        if project.status().state != "paused":
            assert exported(project) == fresh_export(text, size)
    assert library.check(sample=0) == []
