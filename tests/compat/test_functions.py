"""`pepperdb.compat`."""

import inspect
import re

import pytest
from support import EXAMPLES
from support.formats import EXCHANGE, STEPWISE, assert_same_network, installed, read, scraped

from pepperdb import compat
from pepperdb.compat import PolymerizationError, enumerate_pil, enumerate_ssw
from pepperdb.errors import InputError, PepperdbWarning

CIRCUIT = """INPUT(x) = w[1,2]
INPUT(y) = w[3,2]
OUTPUT(z) = Fluor[6]
seesawAND[2, 5, {1,3}, {6}]
reporter[6, 5]
"""
TWO_LAYERS = """INPUT(x) = w[1,2]
INPUT(y) = w[3,2]
INPUT(v) = w[4,7]
OUTPUT(z) = Fluor[9]
seesawAND[2, 5, {1,3}, {7}]
seesawOR[7, 8, {4,5}, {9}]
reporter[9, 8]
"""


def peppercorn(expression):
    pytest.importorskip("peppercornenumerator")
    imports = "import inspect; from peppercornenumerator import enumerate_pil, enumerate_ssw"
    return installed("python", "-c", f"{imports}; print({expression})")


@pytest.mark.parametrize("name", ["enumerate_pil", "enumerate_ssw"])
def test_the_signatures_are_those_of_peppercorn(name):
    ours = inspect.signature(getattr(compat, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in ours])
    assert str(bare) == peppercorn(f"inspect.signature({name})").strip()


def test_keyword_options_are_those_of_peppercorn():
    text = STEPWISE
    options = {"release_cutoff": 6, "release_cutoff_1_2": 3, "dG_bp": -1.3, "max_helix": False}
    options |= {"reject_remote": True, "max_complex_size": 3, "enumconc": "M", "DFS": False}
    theirs = peppercorn(f"enumerate_pil({text!r}, **{options})[1]")
    assert_same_network(enumerate_pil(text, **options)[1], theirs)


def test_the_text_parses_again_and_each_macrostate_is_named_for_a_member():
    path = EXAMPLES / "two_fates.pil"
    result, text = enumerate_pil(path, True, detailed=False, condensed=True, complex_prefix="i")
    names = {each.name for each in read(text).species}
    macrostates = re.findall(r"macrostate (\S+) = \[(.*)\]", text)
    assert any(name[0] == "i" and "," in members for name, members in macrostates)
    assert all(name in members.split(", ") for name, members in macrostates)
    assert names == {each.name for each in result.resting_complexes}
    assert [each.name for each in result.resting_macrostates] == [name for name, _ in macrostates]
    assert [str(each) for each in result.condensed_reactions] == re.findall(r"\] (.* -> .*)", text)
    assert len(result.complexes) == len(names) + len(result.transient_complexes)
    assert len(scraped(result.to_pil())["rates"]) == len(result.reactions)


def test_a_new_name_never_takes_a_declared_one():
    result, _ = enumerate_pil(EXCHANGE, complex_prefix="i")
    taken = next(each for each in result.complexes if not each.named)
    again, _ = enumerate_pil(EXCHANGE.replace("Signal", taken.name), complex_prefix="i")
    assert len({each.name for each in again.complexes}) == len(result.complexes)


def test_enumfile_takes_the_text(tmp_path):
    result, text = enumerate_pil(EXCHANGE, enumfile=tmp_path / "out.pil")
    assert text is None
    assert (tmp_path / "out.pil").read_text() == enumerate_pil(EXCHANGE)[1]
    assert "<sbml" in result.to_sbml(condensed=True)


@pytest.mark.parametrize("option", ["max_complex_count", "max_reaction_count"])
def test_a_count_limit_raises_unless_interruptible(option):
    with pytest.raises(PolymerizationError, match=f"{option} = 5"):
        enumerate_pil(EXCHANGE, **{option: 5})
    with pytest.warns(PepperdbWarning, match="partial"):
        assert "partial" in enumerate_pil(EXCHANGE, interruptible=True, **{option: 5})[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kslow": 1}, "Did you mean 'k_slow'"),
        ({"interactive": True}, "'interactive' is not supported"),
        ({"enumconc": "nm"}, "Unknown concentration unit"),
        ({"complex_prefix": "a b"}, "`complex_prefix` holds"),
        ({"ssw_expl": True}, "`ssw_expl` is not supported"),
        ({"ssw_rxns": "T30"}, "T20 or T25"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        enumerate_ssw(CIRCUIT, **options)


def lumped(text):
    """Return the reactions by name, but for the numbers of the complexes that have no structure."""
    found = set()
    for bracket, *sides in re.findall(r"reaction (.*\]) (.*) -> (.*)", text):
        left, right = (sorted(re.sub(r"\bs\d+\b", "s", side).split(" + ")) for side in sides)
        if left != right:
            found.add((bracket, *left, "->", *right))
    return found


@pytest.mark.parametrize(
    "options", [{}, {"ssw_rxns": "T20-utbr-leak"}, {"detailed": False, "condensed": True}]
)
def test_the_seesaw_model_is_that_of_peppercorn(options):
    theirs = lumped(peppercorn(f"enumerate_ssw({TWO_LAYERS!r}, **{options})[1]"))
    assert len(theirs) > 10
    assert lumped(enumerate_ssw(TWO_LAYERS, **options)[1]) == theirs


def test_with_one_threshold_peppercorn_leaves_out_two_side_bindings():
    theirs = lumped(peppercorn(f"enumerate_ssw({CIRCUIT!r})[1]"))
    ours = lumped(enumerate_ssw(CIRCUIT)[1])
    assert theirs < ours
    assert {each[-1] for each in ours - theirs if "/nM" in each[0]} == {"G_w2_5_g5_W", "w2_5_TH"}


def test_the_seesaw_model_of_one_gate():
    result, _ = enumerate_ssw(
        "INPUT(x) = w[1,2]\ninputfanout[2,1,{3}]\nreporter[3,2]", ssw_rxns="T25"
    )
    assert {str(each): each.rate for each in result.reactions} == {
        "T1_2 + x -> Waste1_2 + Waste_2": 2e6,
        "G_g2_w2_3 + x -> G_w1_2_g2 + w2_3": 5e4,
        "G_w1_2_g2 + w2_3 -> G_g2_w2_3 + x": 5e4,
        "G_g2_w2_f + x -> G_w1_2_g2 + w2_f": 5e4,
        "G_w1_2_g2 + w2_f -> G_g2_w2_f + x": 5e4,
        "R_3 + w2_3 -> F_3 + Q_3": 5e4,
    }


def test_a_circuit_can_be_enumerated_with_or_without_the_model():
    plain, text = enumerate_ssw(CIRCUIT, ssw_rxns=None, dry_run=False, ssw_conc=5e-8)
    assert "R_6 = s6t( s6a( + toe* ) ) @initial 75 nM" in text
    assert "z" in {each.name for each in plain.resting_complexes}
    both, _ = enumerate_ssw(CIRCUIT, dry_run=False)
    assert {each.type for each in both.reactions} > {"bind21", "seesaw", "side-utbr"}
