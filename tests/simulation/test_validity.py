"""The check of condensation, held against the detailed network and against closed forms."""

import warnings

import pytest
from support import EXAMPLES
from support.tubes import course, displacement, distance

from pepperdb import Model, PepperdbWarning
from pepperdb.simulation import validity

RATES = Model(rates="badelt2020")
BEYOND = "this tube is beyond it"
pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")


def quiet():
    return warnings.catch_warnings(action="error", category=PepperdbWarning)


def scaled(name, unit):
    return (EXAMPLES / name).read_text().replace(" nM", f" {unit}")


@pytest.mark.parametrize("spare", [0, 10, 30, 300, 1000, 30_000])
def test_it_warns_just_where_the_two_networks_part(library, spare):
    project = library.enumerate(text=displacement(spare=f"{spare} nM"), model=RATES)
    error = distance(course(project, 600), course(project, 600, detailed=True), "Gate")
    assert not 0.07 < error < 0.13, "This case is too near the threshold to tell anything."
    assert bool(project.check_tube(600).warning) == (error > 0.1) == (spare >= 300)


def test_the_share_is_that_of_the_binding_equilibrium(library):
    project = library.enumerate(text=displacement(spare="2 uM"), model=RATES)
    (binding,) = project.reactions(consumes="Spare")
    (opening,) = project.reactions(produces="Spare")
    odds = 2e-6 * binding.rate / opening.rate
    (held,) = [each for each in project.check_tube(600).held if each.species == "Gate"]
    assert held.meeting == ("Gate", "Spare")
    assert held.share == pytest.approx(odds / (1 + odds), abs=0.03)


def test_a_fault_that_only_a_product_causes_is_found(library):
    """Nothing is held as the tube is mixed, but Output later covers Trap."""
    text = displacement("2 uM").replace("Gate = x( + )", "Gate = x( u + )")
    text = text.replace("Output = x", "Output = x u") + "length u = 6\nTrap = u* @initial 1 uM\n"
    verdict = library.enumerate(text=text, model=RATES).check_tube(600)
    assert "Trap" in [each.species for each in verdict.held]


def test_a_cooperative_gate_is_missed_by_both_networks_and_the_remedy_works(library):
    project = library.enumerate(EXAMPLES / "cooperative.pil", model=RATES)
    verdict = project.check_tube("1h")
    assert "Output" in verdict.missed[0].makes
    with pytest.warns(PepperdbWarning, match="neither the condensed nor the detailed"):
        assert project.simulate("1h", detailed=True, species=["Output"])["Output"][-1] == 0
    mended = library.enumerate(
        EXAMPLES / "cooperative.pil", model=RATES.replace(k_fast=verdict.k_fast)
    )
    assert course(mended, "1h")["Output"][-1] > 1e-8


@pytest.mark.parametrize("name", ["catalyst.pil", "seesaw.pil", "two_fates.pil", "duplex.pil"])
def test_a_dilute_tube_is_quiet(library, name):
    project = library.enumerate(text=scaled(name, "pM"), model=RATES)
    with quiet():
        verdict = project.simulate("10h").verdict
    assert (verdict.share, verdict.complete) == (0, True)


def test_the_amounts_that_are_set_count_and_the_detailed_network_is_the_remedy(library):
    project = library.enumerate(text=displacement(spare="1 nM"), model=RATES)
    crowded = {"Spare": "5uM"}
    with quiet():
        project.simulate(600)
        project.rate("Input + Gate")
        project.simulate(600, concentrations=crowded, detailed=True)
    for ask in (
        lambda: project.simulate(600, concentrations=crowded),
        lambda: project.simulate(600, concentrations=crowded, method="ssa", seed=1),
        lambda: project.fluxes(600, concentrations=crowded),
        lambda: project.rate("Input + Gate", concentrations=crowded),
    ):
        with pytest.warns(PepperdbWarning, match="of Gate is held by Spare.*simulate -d"):
            ask()


def test_a_rate_minds_only_its_own_reactants(library):
    apart = "length p = 20\nP = p @initial 1 nM\nQ = p* @initial 1 nM\n"
    project = library.enumerate(text=displacement(spare="5 uM") + apart, model=RATES)
    with quiet():
        assert project.rate("P + Q").half_time > 0


def test_each_command_warns_on_stderr_and_succeeds(run, tmp_path):
    (tmp_path / "tube.pil").write_text(displacement(spare="5 uM"))
    for words in (
        ["enumerate", "tube.pil", "--rates", "badelt2020"],
        ["simulate"],
        ["rate", "Input + Gate"],
        ["report", "-o", "page.html"],
        ["reactions", "-c", "--flux", "1h"],
    ):
        result = run(*words)
        assert (result.exit_code, " ".join(result.stderr.split()).count(BEYOND)) == (0, 1), words
    assert BEYOND in (tmp_path / "page.html").read_text()
    run("enumerate", "tube.pil", "--rates", "badelt2020", "--k-fast", "auto")
    assert run("simulate").stderr == ""


def test_a_check_that_runs_out_of_effort_does_not_claim_that_all_is_well(library, monkeypatch):
    project = library.enumerate(text=scaled("seesaw.pil", "pM"), model=RATES)
    monkeypatch.setattr(validity, "_EFFORT", 5)
    verdict = project.check_tube("1h")
    assert not verdict.complete
    assert "too many transients" in verdict.warning
