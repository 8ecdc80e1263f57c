"""Stochastic runs of enumerated networks, and just-in-time enumeration."""

import signal

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES, exported

import pepperdb
from pepperdb.chemistry.kernel import strand_count
from pepperdb.errors import InputError, PepperdbWarning, SimulationError
from pepperdb.operations.build import exploring
from pepperdb.simulation.course import SimulationInterrupted
from pepperdb.simulation.ssa import AVOGADRO

# In this volume a nanomolar is one molecule.
VOLUME = 1e9 / AVOGADRO
CHAIN = EXAMPLES / "chain_reaction.pil"
GROWTH = {"time": 10_000, "method": "jit", "volume": VOLUME, "seed": 5}
GROWTH["concentrations"] = {"Initiator": 1e-9, "H1": 30e-9, "H2": 30e-9}
DIMER = """length a = 20
length s = 5
A = a( s ) @initial 2 nM
Duplex = a( s a*( + ) s ) @initial 0 nM
reaction [kissing = 1e6 /M/s] A + A -> Duplex
"""


def barely_started(library, *paths, **options):
    return library.enumerate(*paths, limits=pepperdb.Limits(max_complex_count=1), **options)


def largest(course):
    return max(map(strand_count, course.kernels.values()))


@pytest.mark.parametrize("method", ["ssa", "jit"])
def test_two_copies_of_a_species_meet_at_the_rate_of_the_master_equation(library, method):
    project = library.enumerate(text=DIMER)
    course = project.simulate(1000, points=5, method=method, volume=VOLUME, runs=2000, seed=1)
    # Two molecules make two ordered pairs, each of which reacts at k times a nanomolar.
    unreacted = np.exp(-2 * 1e6 * 1e-9 * course.times)
    np.testing.assert_allclose(course["A"], 2e-9 * unreacted, atol=0.08e-9)
    spread = 2e-9 * np.sqrt(unreacted * (1 - unreacted))
    np.testing.assert_allclose(course.spread[:, course.column("A")], spread, atol=0.08e-9)


def assert_same_means(one, other):
    """Compare every species at every time, allowing for how many comparisons that is."""
    assert set(other.species) <= set(one.species)
    for name in one.species:
        mean, variance = one[name], one.spread[:, one.column(name)] ** 2
        if name in other.species:
            mean = mean - other[name]
            variance = variance + other.spread[:, other.column(name)] ** 2
        allowed = stats.norm.isf(0.001 / one.concentrations.size) * np.sqrt(variance / one.runs)
        assert (np.abs(mean) <= allowed + 1e-20).all(), name


@pytest.mark.parametrize(
    ("example", "time", "options"),
    [
        ("catalyst", 2000, {}),
        ("junction", 50, {}),
        ("seesaw", 4, {"model": pepperdb.Model("badelt2020", k_slow=1e-3, k_fast=100)}),
        ("two_fates", 10, {}),
    ],
)
def test_jit_matches_ssa_on_a_finite_network(library, example, time, options):
    path = EXAMPLES / f"{example}.pil"
    whole = library.enumerate(path, **options)
    assert whole.status().state == "complete"
    doses = {c.name: round(c.concentration * 2e8) * 1e-9 for c in whole.complexes(kind="initial")}
    common = {"time": time * 5, "points": 4, "volume": VOLUME, "runs": 400, "concentrations": doses}
    ssa = whole.simulate(method="ssa", seed=1, **common)
    with pepperdb.Library() as fresh:
        jit = barely_started(fresh, path, **options).simulate(method="jit", seed=2, **common)
    assert ssa.events > 2000
    assert_same_means(ssa, jit)


def test_jit_matches_ssa_on_the_detailed_network(library):
    path = EXAMPLES / "two_fates.pil"
    common = {"time": 0.5, "points": 4, "volume": 1e-17, "runs": 300, "detailed": True}
    common["concentrations"] = {"Invader": "500nM", "Gate": "1uM"}
    jit = barely_started(library, path).simulate(method="jit", seed=2, **common)
    ssa = library.enumerate(path).simulate(method="ssa", seed=1, **common)
    assert ssa.events > 2000
    assert_same_means(ssa, jit)


def test_many_molecules_follow_the_odes(library):
    project = library.enumerate(EXAMPLES / "catalyst.pil")
    ssa = project.simulate(1000, method="ssa", volume="2pL", seed=1)
    ode = project.simulate(1000)
    np.testing.assert_allclose(ssa.concentrations, ode.concentrations, atol=0.2e-9)


def test_jit_grows_a_polymer_of_fifty_strands_and_leaves_the_project_alone(library):
    project = library.enumerate(CHAIN)
    before = project.status(), exported(project)
    course = project.simulate(**GROWTH)
    assert largest(course) >= 50
    sizes = [strand_count(course.kernels[name]) for name in course.species]
    np.testing.assert_allclose(course.concentrations @ sizes, 61e-9)
    assert (project.status(), exported(project)) == before


def test_jit_keeps_to_a_size_limit_only_if_it_is_given_one(library):
    assert largest(library.enumerate(CHAIN).simulate(max_complex_size=14, **GROWTH)) == 14


def test_a_given_reaction_is_followed_whatever_the_size_limit(library):
    text = """length a = 20
    length b = 20
    A = a( + ) b @initial 5 nM
    B = b @initial 5 nM
    P = a @initial 0 nM
    Q = a* b @initial 0 nM
    reaction [catalysis = 1e6 /M/s] A + B -> P + Q + B
    """
    project = barely_started(library, text=text)
    options = {"method": "jit", "volume": VOLUME, "seed": 1, "max_complex_size": 1}
    assert project.simulate("1d", **options)["P"][-1] == pytest.approx(5e-9, rel=1e-12, abs=0)


def test_jit_saves_its_facts_and_a_second_run_repeats_the_first(tmp_path):
    path = tmp_path / "lab.db"
    with pepperdb.Library(path) as library:
        first = barely_started(library, CHAIN).simulate(**GROWTH)
    with pepperdb.Library(path) as library, exploring(library._database, 1) as explorer:
        kernels = list(first.kernels.values())
        assert all(node.expanded and node.resting for node in explorer.cache.by_kernel(kernels))
    with pepperdb.Library(path) as library:
        second = library.project().simulate(**GROWTH)
    assert second.species == first.species
    np.testing.assert_array_equal(second.concentrations, first.concentrations)


@pytest.mark.parametrize("detailed", [False, True])
def test_a_seed_gives_one_trajectory_whatever_the_library_knows(library, detailed):
    path = EXAMPLES / "junction.pil"
    options = {"time": 20 if detailed else 100, "method": "jit", "seed": 3, "detailed": detailed}
    informed = library.enumerate(path).simulate(**options)
    with pepperdb.Library() as fresh:
        ignorant = barely_started(fresh, path).simulate(**options)
    assert informed.events > 50
    assert informed.species == ignorant.species
    np.testing.assert_array_equal(informed.concentrations, ignorant.concentrations)


def test_a_generated_name_from_one_jit_run_chooses_a_column_of_the_next(library):
    project = library.enumerate(CHAIN)
    whole = project.simulate(**GROWTH)
    polymer = whole.species[-1]
    with pytest.warns(PepperdbWarning, match="e00000000 did not turn up"):
        part = project.simulate(species=[polymer, "H1", "e00000000"], **GROWTH)
    assert part.species == (polymer, "H1")
    np.testing.assert_array_equal(part[polymer], whole[polymer])


def test_ctrl_c_in_a_jit_run_keeps_the_finished_runs_and_the_library(library):
    project = library.enumerate(CHAIN)

    def press(done):
        if done > 0.5:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(SimulationInterrupted) as caught:
        project.simulate(runs=4, progress=press, **GROWTH)
    assert (caught.value.course.runs, len(caught.value.course.times)) == (2, 201)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert largest(project.simulate(**GROWTH)) >= 50


@pytest.mark.parametrize(
    ("example", "options"),
    [
        ("catalyst", {"method": "ssa", "volume": "100uL"}),
        ("catalyst", {"method": "ssa", "runs": 10**8}),
        ("seesaw", {"method": "ssa", "volume": "1pL", "detailed": True}),
        ("chain_reaction", {"method": "jit", "volume": "1nL"}),
    ],
)
def test_an_absurd_number_of_events_is_refused_at_the_outset(library, example, options):
    reports = [0.0]
    with pytest.raises(SimulationError, match=r"would need .* events.*smaller `volume`"):
        library.enumerate(EXAMPLES / f"{example}.pil").simulate(
            "10h",
            progress=reports.append,
            **options,
        )
    assert reports[-1] < 0.01


def test_too_few_molecules_are_pointed_out(library):
    project = library.enumerate(EXAMPLES / "catalyst.pil")
    with pytest.warns(PepperdbWarning, match=r"Catalyst \(0.3 to 0\)"):
        project.simulate(1, method="ssa", volume=1e-16)
    with pytest.raises(InputError, match="no whole molecule"):
        project.simulate(1, method="ssa", volume=1e-20)


@pytest.mark.parametrize("detailed", [False, True])
def test_jit_follows_leaks_of_what_a_run_has_made(library, detailed):
    # Input releases `x y`, which is not initial, and which then leaks into Reporter.
    text = (
        "length t = 6\nlength x = 20\nlength y = 20\nlength z = 20\n"
        "Input = t x @initial 1 uM\nGate = x( y + ) t* @initial 1 uM\n"
        "Reporter = z y( + ) @initial 1 uM\nSignal = z y @initial 0 nM\n"
    )
    model = pepperdb.Model(rates="thermo", leaks=True)
    project = library.enumerate(text=text, model=model)
    common = {"time": 36_000, "species": ["Signal"], "points": 2}
    found = project.simulate(method="jit", volume=4e-15, seed=1, detailed=detailed, **common)
    # About 160 molecules leak, and 65 nM is what a guided enumeration gives.
    assert found["Signal"][-1] == pytest.approx(65e-9, rel=0.25)
