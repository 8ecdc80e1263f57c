"""Guided enumeration: what it takes in, what it leaves out, and how it goes on."""

import json
import signal
import warnings

import pytest
from support import EXAMPLES, exported
from support.processes import command, held_at
from support.tubes import chain, course, displacement, distance
from support.workloads import cascade

from pepperdb import Execution, InputError, Library, Limits, Model, PepperdbWarning

PAPER = Model(k_fast=0)
HOUR = 3600


def guided(library, text, duration=HOUR, model=PAPER, name="p", **limits):
    limits = Limits(duration=duration, **limits)
    return library.enumerate(text=text, name=name, model=model, limits=limits)


def network(project):
    return sorted((str(each), each.rate) for each in project.condensed_reactions())


@pytest.fixture(scope="module")
def polymers():
    """The guided chain reaction, made in one run."""
    with Library() as library:
        yield guided(library, chain())


def test_an_endless_network_ends_and_follows_the_exhaustive_course(library, polymers):
    status = polymers.status()
    assert (status.state, status.max_complex_size) == ("guided", 0)
    assert 0 < status.left_out <= 0.001
    assert 15 < status.resting_sets < 40
    whole = library.enumerate(text=chain(), limits=Limits(max_complex_size=45))
    ours, theirs = course(polymers, HOUR), course(whole, HOUR)
    plenty = [name for name in theirs.species if theirs[name].max() > 1e-10]
    assert len(plenty) > 12
    assert distance(ours, theirs, *plenty) < 0.01


def test_left_out_bounds_what_the_missing_reactions_take(library):
    project = guided(library, chain(), tolerance=0.3)
    whole = library.enumerate(text=chain(), limits=Limits(max_complex_size=30))
    ours, theirs = course(project, HOUR), course(whole, HOUR)
    beyond = sum(theirs[name][-1] for name in set(theirs.species) - set(ours.species))
    assert 1e-4 < beyond / 10e-9 <= project.status().left_out <= 0.3


def test_a_small_network_is_complete(library):
    status = guided(library, displacement()).status()
    assert (status.state, status.left_out) == ("complete", 0)


def test_a_rare_catalyst_counts_and_a_meeting_of_two_rare_strands_does_not(library):
    text = (EXAMPLES / "catalyst.pil").read_text().replace("@initial 5 nM", "@initial 2 pM")
    text += "length z = 20\nRare = z @initial 0.01 pM\nScarce = z* @initial 0.01 pM\n"
    project = guided(library, text)
    assert project.status().state == "guided"
    assert not list(project.condensed_reactions(consumes="Rare"))
    whole = library.enumerate(text=text)
    assert list(whole.condensed_reactions(consumes="Rare"))
    ours, theirs = course(project, HOUR), course(whole, HOUR)
    assert theirs["Dye"][-1] > 10 * 2e-12
    assert distance(ours, theirs, "Dye") < 0.01


def test_endless_idle_binding_holds_material_and_does_not_use_it_up(library):
    text = "length s = 6\nlength r = 6\nlength x = 15\nlength y = 15\n"
    text += "M = s x( y ) s @initial 2 nM\nN = s* y( x ) s* @initial 2 nM\n"
    project = guided(library, text, model=Model(k_fast=1, ignore_branch_4way=True))
    assert project.status().state == "guided"
    whole = library.enumerate(text=text, model=project.model, limits=Limits(max_complex_size=6))
    ours = course(project, HOUR)
    assert ours["M"][-1] < 0.5 * ours["M"][0]
    assert distance(ours, course(whole, HOUR), "M", "N") < 0.01


def test_flux_through_a_rare_complex_with_two_loose_bonds_is_found(library):
    text = """
        length ta = 4
        length tb = 4
        length y = 12
        length z = 15
        A = ta @initial 100 nM
        B = tb @initial 100 nM
        C = z @initial 1000 nM
        Gate = ta* tb* z*( + y ) @initial 10 nM
        Both = ta*( tb*( z*( + y ) + ) + ) @initial 0 nM
        Done = ta*( tb*( z*( + ) + ) + ) @initial 0 nM
        Out = y z @initial 0 nM
        reaction [k = 1e6 /M/s] Both + C -> Done + Out
    """
    project = guided(library, text, model=Model(k_fast=100))
    found = course(project, HOUR)
    assert found["Both"].max() < 1e-4 * 10e-9
    assert found["Gate"][-1] < 0.9 * 10e-9


def test_leaks_are_followed_beyond_the_initial_complexes(library):
    text = displacement("500 nM") + "Late = x( + ) @initial 500 nM\n"
    text = text.replace("Input = t x", "Input = t x y") + "Sink = y( + ) t* @initial 0 nM\n"
    text = text.replace("Late = x( + )", "Late = x( y + )")
    model = Model(rates="thermo", leaks=True, k_fast=0)

    def leaks_of_output(project):
        return [each for each in project.reactions(type="leak") if "Output" in each.reactants]

    assert not leaks_of_output(library.enumerate(text=text, model=model))
    assert leaks_of_output(guided(library, text, 100 * HOUR, model))


def test_a_size_limit_that_cuts_off_much_is_said_to(library):
    status = guided(library, chain(), max_complex_size=4).status()
    assert status.state == "size-limited"
    assert status.left_out > 0.5


@pytest.mark.parametrize(
    ("first", "further"),
    [({"duration": 30}, {"duration": HOUR}), ({"tolerance": 0.3}, {"tolerance": 0.001})],
)
def test_resume_goes_further_without_repeating_work(library, polymers, first, further):
    project = guided(library, chain(), **first)
    before = project.status()
    project.resume(limits=Limits(**further))
    after = project.status()
    assert (after.state, after.duration, after.tolerance) == ("guided", HOUR, 0.001)
    assert after.left_out <= 0.001
    assert after.last_run.expanded == after.complexes - before.complexes > 0
    assert distance(course(project, HOUR), course(polymers, HOUR), "Odd", "Even", "Start") < 0.002


@pytest.mark.parametrize("text", [cascade(12), chain()], ids=["finite", "endless"])
def test_resume_to_the_whole_network_equals_a_fresh_run(library, text):
    project = guided(library, text, 10, tolerance=0.1)
    before = project.status()
    assert before.state == "guided"
    project.resume()
    with Library() as other:
        fresh = other.enumerate(text=text, name="p")
        assert exported(project) == exported(fresh)
        assert project.status().state == fresh.status().state
    assert project.status().last_run.expanded == max(
        project.status().complexes - before.complexes, 0
    )


def test_pauses_at_a_count_limit_do_not_change_the_result(library, polymers):
    project = guided(library, chain(), max_complex_count=12)
    assert (project.status().state, project.status().left_out) == ("paused", None)
    assert project.status().complexes <= 12
    project.resume(limits=Limits(max_complex_count=25))
    assert project.status().state == "paused"
    project.resume()
    assert exported(project) == exported(polymers)
    assert sum(run.expanded for run in project.log()) == project.status().complexes


@pytest.mark.parametrize("poll", [20, 200])
def test_a_run_that_is_stopped_in_its_trials_ends_the_same(library, poll):
    text = displacement(spare="2 uM")
    polls = iter(range(1, 10**9))
    execution = Execution(stop=lambda: next(polls) >= poll)
    project = library.enumerate(
        text=text, name="p", limits=Limits(duration=60), execution=execution
    )
    assert project.status().state == "paused"
    assert project.status().last_run.outcome == "interrupted"
    project.resume()
    assert [each.name for each in library.projects()] == ["p"]
    with Library() as other:
        assert exported(project) == exported(guided(other, text, 60, Model()))


def test_a_time_limit_that_is_too_short_for_the_trials_still_ends(library):
    hurry = Limits(time_limit=1e-6)
    project = guided(library, displacement(), 60, Model(), time_limit=1e-6)
    for _ in range(100):
        if project.status().state != "paused":
            break
        project.resume(limits=hurry)
    assert project.status().state == "complete"
    assert len(list(project.log())) > 1


@pytest.mark.parametrize("poll", [40, 400])
def test_a_killed_run_resumes_to_the_same_network(run, tmp_path, poll):
    (tmp_path / "p.pil").write_text(chain(hairpins="30 nM"))
    flags = ("p.pil", "--for", "10min")
    assert run("enumerate", *flags, "--db", "fresh.db").exit_code == 0
    with command("enumerate", *flags, prepare=held_at(poll, 0.1)) as child:
        assert child.arrived()
        assert child.end(signal.SIGKILL) == -signal.SIGKILL
    assert run("check").exit_code == 0
    assert [each["state"] for each in json.loads(run("projects", "--json").stdout)] == ["paused"]
    assert run("resume").exit_code == 0
    assert run("export").stdout == run("export", "--db", "fresh.db").stdout


def test_workers_do_not_change_the_result(library, polymers):
    project = library.enumerate(
        text=chain(),
        name="p",
        model=PAPER,
        limits=Limits(duration=HOUR),
        execution=Execution(jobs=2),
    )
    assert exported(project) == exported(polymers)


def test_add_and_keep_stay_guided_and_equal_a_fresh_run(library):
    stopper = "Stopper = toe stem @initial 20 nM\n"
    project = guided(library, chain(), 600)
    project.add(text=stopper)
    assert (project.status().state, project.status().duration) == ("guided", 600)
    assert network(project) == network(guided(library, chain() + stopper, 600, name="added"))
    edited = chain(initiator="30 nM")
    library.enumerate(text=edited, name="p", keep=True)
    assert (project.status().state, project.status().duration) == ("guided", 600)
    assert network(project) == network(guided(library, edited + stopper, 600, name="edited"))
    assert library.check() == []


def test_simulating_warns_only_beyond_its_time_or_amounts(polymers):
    with warnings.catch_warnings(action="error", category=PepperdbWarning):
        polymers.simulate(HOUR, points=2, rtol=1e-3, check=False)
    with pytest.warns(PepperdbWarning, match="guided for only"):
        polymers.simulate(2 * HOUR, points=2, rtol=1e-3, check=False)
    with pytest.warns(PepperdbWarning, match="amounts of Start"):
        polymers.simulate(HOUR, points=2, rtol=1e-3, concentrations={"Start": "1nM"}, check=False)


def test_the_command_says_what_the_result_is_good_for(run, tmp_path):
    (tmp_path / "p.pil").write_text(chain())
    done = run("enumerate", "p.pil", "--for", "1min", "--k-fast", 0)
    assert done.exit_code == 0
    assert "feedback" in done.stderr
    status = json.loads(run("status", "--json").stdout)
    assert status["state"] == "guided"
    assert 0 < status["left_out"] <= 0.001
    questions = [("reactions", "-c"), ("complexes",), ("reach", "Odd"), ("rate", "Start + Odd")]
    for question in [*questions, ("fates", "Odd"), ("show", "Start"), ("export",)]:
        answer = run(*question)
        assert answer.exit_code == 0
        assert "good for" in answer.stderr, question


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--for", "soon"], "--for"),
        (["--for", "-1h"], "--for"),
        (["--for", "0"], "--for"),
        (["--for", "inf"], "--for"),
        (["--for", "1h", "--tolerance", "0"], "--tolerance"),
        (["--for", "1h", "--tolerance", "1"], "--tolerance"),
        (["--for", "1h", "--tolerance", "nan"], "--tolerance"),
        (["--tolerance", "0.1"], "--for"),
        (["--k-fast", "automatic"], "--k-fast"),
    ],
)
def test_a_bad_value_is_named(run, tmp_path, flags, said):
    refused = run("enumerate", EXAMPLES / "catalyst.pil", *flags)
    assert refused.exit_code == 2
    assert said in refused.stderr
    assert not (tmp_path / "pepper.db").exists()


def test_a_missing_amount_is_named_and_a_tube_with_none_is_refused(library):
    with pytest.raises(InputError, match="no complex of p has one"):
        guided(library, "length a = 9\nA = a\nB = a*\n")
    assert library.projects() == []
    with pytest.warns(PepperdbWarning, match="none is given for Extra"):
        assert guided(library, chain() + "Extra = toe tip\n").status().state == "guided"
