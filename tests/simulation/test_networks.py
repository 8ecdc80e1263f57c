"""ODE simulation of enumerated networks, against theory, another simulator and the laboratory."""

import io
import math
from collections import Counter

import numpy as np
import pytest
from support import EXAMPLES, SHARED, needs_shared

import pepperdb
from pepperdb.chemistry.structure import Alphabet
from pepperdb.errors import InputError, NotFoundError, PepperdbWarning
from pepperdb.simulation.course import SimulationInterrupted

FINITE = ["catalyst", "duplex", "junction", "seesaw", "two_fates"]
BINDING = "length a = 20\nA = a @initial 10 nM\nB = a* @{} 40 nM\nAB = a( + ) @initial 0 nM\n"
# X and Y are one resting set, in which a branch point moves to and fro.
FLIPPING = """length l = 20
length a = 20
length r = 20
X = l( a( + a r( + ) ) ) @initial 30 nM
Y = l( a + a( r( + ) ) ) @initial 5 nM
"""


def test_binding_follows_its_closed_form(library):
    course = library.enumerate(text=BINDING.format("initial")).simulate("2min")
    expected = 30e-9 / (4 * np.exp(1e6 * 30e-9 * course.times) - 1)
    assert course.times[-1] == 120
    np.testing.assert_allclose(course["A"], expected, rtol=1e-5)


@pytest.mark.parametrize("detailed", [False, True])
def test_a_constant_species_stays_at_the_amount_that_is_set(library, detailed):
    project = library.enumerate(text=BINDING.format("constant"))
    course = project.simulate(100, detailed=detailed, concentrations={"B": "0.02uM"})
    assert set(course["B"]) == {20e-9}
    np.testing.assert_allclose(course["A"], 10e-9 * np.exp(-0.02 * course.times), rtol=1e-5)


def test_members_of_a_resting_set_add_up_and_any_one_stands_for_it(library):
    project = library.enumerate(text=FLIPPING)
    assert project.simulate(1)["X"][0] == pytest.approx(35e-9, rel=1e-12, abs=0)
    chosen = project.simulate(1, concentrations={"Y": 7e-9}, species=["Y"])
    assert (chosen.species, chosen["Y"][0]) == (("Y",), 7e-9)
    detailed = project.simulate(1, concentrations={"Y": 7e-9}, detailed=True)
    assert (detailed["X"][0], detailed["Y"][0]) == (30e-9, 7e-9)


def transient_start(library, kind="initial"):
    """Return a project that starts from one transient complex with several fates."""
    source = library.enumerate(EXAMPLES / "two_fates.pil")
    start = max(source.complexes(kind="transient"), key=lambda c: len(source.fates(c.name)))
    lengths = "".join(f"length {name} = {n}\n" for name, n in source.system().lengths().items())
    return library.enumerate(text=f"{lengths}T = {start.kernel} @{kind} 100 nM")


@pytest.mark.parametrize("method", ["ode", "ssa", "jit"])
def test_a_transient_starts_as_its_fates(library, method):
    project = transient_start(library)
    expected = Counter()
    for fate in project.fates("T"):
        for name in fate.resting_sets:
            expected[name] += fate.probability * 100e-9
    assert len(project.fates("T")) > 1
    course = project.simulate(1e-9, points=2, method=method, volume=1e-10, seed=1)
    for name, amount in expected.items():
        assert course[name][0] == pytest.approx(amount, abs=1e-20 if method == "ode" else 1e-10)


def test_the_condensed_network_cannot_hold_or_show_a_transient(library):
    with pytest.raises(InputError, match=r"T is transient.*constant.*`detailed=True`"):
        transient_start(library, "constant").simulate(1)
    with pytest.raises(InputError, match=r"T is transient.*`detailed=True`"):
        transient_start(library).simulate(1, species=["T"])


def test_missing_concentrations_are_named(library):
    project = library.enumerate(text="length a = 20\nA = a\nB = a*\n")
    with pytest.raises(InputError, match=r"`concentrations={'A': '50nM'}`"):
        project.simulate(1)
    with pytest.warns(PepperdbWarning, match="No concentration is given for B:"):
        project.simulate(1, concentrations={"A": 1e-9})
    with pytest.raises(NotFoundError, match="Did you mean 'A'"):
        project.simulate(1, concentrations={"AA": 1e-9})


@pytest.mark.parametrize(
    ("limits", "state"),
    [({"max_complex_size": 3}, "3 strands"), ({"max_complex_count": 6}, "paused")],
)
def test_a_partial_network_is_said_to_be_one(library, limits, state):
    project = library.enumerate(EXAMPLES / "chain_reaction.pil", limits=pepperdb.Limits(**limits))
    with pytest.warns(PepperdbWarning, match=f"{state}.*partial.*`method='jit'`"):
        project.simulate(1)


@pytest.mark.parametrize("example", FINITE)
@pytest.mark.parametrize("detailed", [False, True])
def test_each_strand_is_conserved(library, example, detailed):
    project = library.enumerate(EXAMPLES / f"{example}.pil")
    course = project.simulate("1d", detailed=detailed, log_from="1ms", points=30)
    alphabet = Alphabet(project.system().lengths())
    totals = Counter()
    for name, kernel in course.kernels.items():
        names = " ".join(alphabet.names[code] for code in alphabet.parse(kernel).codes[:-1])
        for strand in names.split(" + "):
            totals[strand] += course[name]
    assert np.ptp(course.concentrations, axis=0).max() > 1e-9
    for total in totals.values():
        np.testing.assert_allclose(total, total[0], rtol=1e-9)


@pytest.mark.parametrize("example", [*FINITE, "constant", "transient"])
@pytest.mark.parametrize("detailed", [False, True])
def test_libroadrunner_agrees_on_our_sbml(library, example, detailed):
    roadrunner = pytest.importorskip("roadrunner")
    libsbml = pytest.importorskip("libsbml")
    if example == "constant":
        project = library.enumerate(text=BINDING.format("constant"))
    elif example == "transient":
        project = transient_start(library)
    else:
        project = library.enumerate(EXAMPLES / f"{example}.pil")
    sbml = io.StringIO()
    project.export(sbml, "sbml", condensed=not detailed, detailed=detailed)
    document = libsbml.readSBMLFromString(sbml.getvalue())
    ids = {each.getName(): each.getId() for each in document.getModel().getListOfSpecies()}
    course = project.simulate(1000, points=11, detailed=detailed)
    runner = roadrunner.RoadRunner(sbml.getvalue())
    runner.integrator.relative_tolerance = 1e-10
    runner.integrator.absolute_tolerance = 1e-14
    theirs = runner.simulate(0, 1000, 11, [f"[{ids[name]}]" for name in course.species])
    np.testing.assert_allclose(course.concentrations * 1e9, theirs, rtol=1e-5, atol=1e-8)


def condensation_gap(project, dilution):
    """Return the largest gap between the two networks' courses, as a part of the largest dose."""
    doses = {c.name: c.concentration / dilution for c in project.complexes(kind="initial")}
    condensed, detailed = (
        project.simulate(3600 * dilution, concentrations=doses, detailed=detailed)
        for detailed in (False, True)
    )
    gaps = [
        np.abs(sum(detailed[member.name] for member in each.members) - condensed[each.name]).max()
        for each in project.resting_sets()
    ]
    return max(gaps) / max(doses.values())


@pytest.mark.parametrize("example", FINITE)
def test_detailed_and_condensed_courses_converge_as_concentrations_fall(library, example):
    project = library.enumerate(EXAMPLES / f"{example}.pil")
    gaps = [condensation_gap(project, dilution) for dilution in (1, 100, 10_000)]
    # The duplex closes so fast that its gap is within the solver's own error from the start.
    assert gaps[1] < max(gaps[0] / 10, 1e-8)
    assert gaps[2] < max(gaps[1] / 10, 1e-8)
    assert gaps[2] < 1e-3


@pytest.mark.parametrize("method", ["ode", "ssa", "jit"])
def test_an_interrupted_run_keeps_its_rows(library, method):
    project = library.enumerate(EXAMPLES / "catalyst.pil")

    def interrupt(done):
        if done > 0.5:
            raise KeyboardInterrupt

    whole = project.simulate(600, method=method, seed=1, species=["Dye"])
    with pytest.raises(SimulationInterrupted) as caught:
        project.simulate(600, method=method, seed=1, species=["Dye"], progress=interrupt)
    part = caught.value.course
    assert 50 < len(part.times) < 150
    np.testing.assert_array_equal(part["Dye"], whole["Dye"][: len(part.times)])


@needs_shared
@pytest.mark.parametrize(("rates", "wrong"), [("badelt2020", 0), ("grun2015", 5)])
def test_the_square_root_circuit(library, rates, wrong):
    circuit = SHARED / "conformance/inputs/qian2011_SF31.ssw"
    project = library.enumerate(circuit, model=pepperdb.Model(rates=rates))
    mistakes = 0
    for number in range(16):
        rails = {
            f"x{bit + 1}_{rail}": 90e-9 if number >> bit & 1 == rail else 10e-9
            for bit in range(4)
            for rail in (0, 1)
        }
        course = project.simulate("10h", concentrations=rails, points=2)
        high = {name for name in ("y1_0", "y1_1", "y2_0", "y2_1") if course[name][-1] > 50e-9}
        root = math.isqrt(number)
        right = {f"y1_{root & 1}", f"y2_{root >> 1}"}
        assert high >= right
        mistakes += high != right
    assert mistakes == wrong
