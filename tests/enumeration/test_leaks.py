"""Which pairs of resting sets leak in a project, whatever the library has seen before."""

import pytest
from support import exported
from support.workloads import duplexes

from pepperdb import Library, Limits, Model
from pepperdb.enumeration.workers import ReactionSolver

LEAKS = Model(rates="thermo", leaks=True)
DOMAINS = "length t = 6\nlength x = 20\nlength y = 20\nlength z = 20\nlength u = 20\n"
# The input releases `x y` by a toehold. That strand could leak into the reporter, at `y`.
CIRCUIT = DOMAINS + "Input = t x\nGate = x( y + ) t*\nReporter = z y( + )\n"
RELEASED = "Released = x y\n"


def leaks_of(project):
    """Return the reactants of each leak, as kernel strings."""
    return {
        frozenset(project.complex(name).kernel for name in reaction.reactants)
        for reaction in project.reactions()
        if reaction.type == "leak"
    }


def fresh(text, **options):
    with Library() as library:
        return exported(library.enumerate(text=text, name="p", model=LEAKS, **options))


def test_a_leak_needs_no_pair_that_can_join(library):
    project = library.enumerate(text=DOMAINS + "A = t x\nB = x( + )\n", model=LEAKS)
    [leak] = [each for each in project.reactions() if each.type == "leak"]
    assert (set(leak.reactants), leak.rate) == ({"A", "B"}, pytest.approx(5.1, rel=0.02))
    assert library._database.column("SELECT leak FROM condensed_reaction") == [1]


def test_an_outcome_that_a_toehold_gives_too_is_no_leak(library):
    project = library.enumerate(text=DOMAINS + "A = t x\nB = x( + ) t*\n", model=LEAKS)
    assert leaks_of(project)
    assert library._database.column("SELECT leak FROM condensed_reaction") == [0]


def test_only_what_fast_reactions_reach_may_leak(library):
    project = library.enumerate(text=CIRCUIT, model=LEAKS)
    assert project.complex("x y").kernel == "x y"
    assert not any("x y" in pair for pair in leaks_of(project))
    # A hairpin forms at once, so it leaks though it is not itself initial.
    folding = library.enumerate(text=DOMAINS + "A = u t u* x\nB = x( + )\n", model=LEAKS, name="f")
    assert {"u( t ) x", "x( + )"} in leaks_of(folding)


def test_adding_a_complex_that_was_paired_already_lets_it_leak(library):
    project = library.enumerate(text=CIRCUIT, name="p", model=LEAKS)
    project.add(text=RELEASED)
    assert any("x y" in pair for pair in leaks_of(project))
    assert exported(project) == fresh(CIRCUIT + RELEASED)
    assert library.check(sample=0) == []


def test_adding_a_new_complex_walks_nothing_again(library):
    project = library.enumerate(text=CIRCUIT, name="p", model=LEAKS)
    project.add(text="Other = u y\n")
    assert any("u y" in pair for pair in leaks_of(project))
    assert project.status().last_run.reused == 0
    assert exported(project) == fresh(CIRCUIT + "Other = u y\n")


@pytest.mark.parametrize("name", ["p", "another"])
def test_stored_leaks_stay_out_of_a_project_where_the_pair_may_not_leak(library, name):
    library.enumerate(text=CIRCUIT + RELEASED, name=name, model=LEAKS)
    assert exported(library.enumerate(text=CIRCUIT, name="p", model=LEAKS)) == fresh(CIRCUIT)
    assert library.check(sample=0) == []


def test_leaks_are_found_for_a_pair_whose_joins_are_stored(library):
    text = DOMAINS + "Input = t x\nGate = x( t y + ) t*\nReporter = z y( + ) t*\n"
    library.enumerate(text=text, name="first", model=LEAKS)
    text += "Released = x t y\n"
    project = library.enumerate(text=text, name="p", model=LEAKS)
    assert any("x t y" in pair for pair in leaks_of(project))
    assert exported(project) == fresh(text)


def test_the_size_limit_defers_a_leak(library):
    text = DOMAINS + "A = t x\nB = x( + )\n"
    project = library.enumerate(text=text, name="p", model=LEAKS, limits=Limits(max_complex_size=2))
    assert (project.status().state, leaks_of(project)) == ("size-limited", set())
    project.resume(limits=Limits(max_complex_size=10))
    assert (project.status().state, exported(project)) == ("complete", fresh(text))


def test_nothing_is_done_for_a_pair_that_cannot_leak(library, monkeypatch):
    pairs = []
    solve = ReactionSolver.solve

    def listing(self, tasks, leaks, *others):
        pairs.extend(task for task in tasks if len(task) == 2)
        return solve(self, tasks, leaks, *others)

    monkeypatch.setattr(ReactionSolver, "solve", listing)
    library.enumerate(text=duplexes(30), model=LEAKS)
    assert len(pairs) == 30
