"""Seesaw circuits and JSON, as input."""

import json
from dataclasses import replace

import pytest
from support import SHARED, needs_shared
from support.formats import kernels, read, refusal

from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.kernel import read_kernel
from pepperdb.formats.readers.reading import read_system
from pepperdb.formats.readers.source import load


def amounts(text, **options):
    species = read(text, **options).species
    return {
        s.name: s.concentration and round(s.concentration * 1e9, 6) for s in species if s.initial
    }


def test_the_species_of_a_node():
    text = "INPUT(x) = w[1,2]\nOUTPUT(1) = Fluor[3]\nseesaw[2, {1}, {3}]\nreporter[3, 2]"
    lengths = read(text).lengths()
    assert (lengths["s2t"], lengths["s2a"], lengths["toe"]) == (5, 10, 5)
    expected = {
        "x": "s2t s2a toe s1t s1a",
        "G_g2_w2_3": "s3t s3a toe( s2t( s2a( + toe* ) ) )",
        "G_w1_2_g2": "s2t( s2a( toe( s1t s1a + ) ) ) toe*",
        "T1_2": "s2t( s2a( + s1t* toe* ) )",
        "R_3": "s3t( s3a( + toe* ) )",
        "F_3": "s3t s3a",
    }
    found = kernels(text)
    assert {name: found[name] for name in expected} == {
        name: read_kernel(kernel, lengths) for name, kernel in expected.items()
    }
    assert amounts(text) == {"x": None, "R_3": 150}


def test_the_amounts_of_macros():
    gates = {"G_g2_w2_5": 300, "G_g5_w5_6": 100, "G_g5_w5_7": 100, "w5_f": 400}
    assert amounts("seesawOR[2, 5, {1,3,4}, {6,7}]") == gates | {"T2_5": 66}
    assert amounts("seesawAND[2, 5, {1,3,4}, {6,7}]") == gates | {"T2_5": 242}
    fanout = {"T1_2": 11, "G_g2_w2_3": 50, "w2_f": 100}
    assert amounts("inputfanout[2, 1, {3}]", seesaw_conc=5e-8) == fanout


def test_conc_overrides_a_macro_in_any_order():
    lines = ["conc[th[w[2,5],5], 0.5*c]", "seesawOR[2,5,{1},{6}]", "conc[g[w[1,2],2], 2 * c]"]
    for text in ("\n".join(lines), "\n".join(reversed(lines))):
        assert (amounts(text)["T2_5"], amounts(text)["G_w1_2_g2"]) == (50, 200)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("seesawXOR[2,5,{1},{6}]", "Did you mean 'seesawOR'"),
        ("seesaw[2, {1 3}, {5}]", "such as 'seesaw[5, {2}, {6,7}]'"),
        ("seesaw[2, {1, 1}, {5}]", "comes twice"),
        ("seesawAND[2,5,{},{6}]", "at least one input"),
        ("conc[g[5, w[4,6]], 1*c]", "Unknown species"),
        ("conc[w[5,6], -1*c]", "negative"),
        ("conc[w[5,6], 50]", "a multiple of c"),
        ("conc[w[5,6], c*c]", "a multiple of c"),
        ("conc[w[5,6], 1 5*c]", "Cannot work out"),
        ("conc[w[5,6], 0,5*c]", "not ','"),
        ("conc[w[5,6], c/0]", "Cannot work out"),
        ("conc[w[5,6], x1*c]", "'x1 = 0.9'"),
        ("c = 100", "c is in molar"),
        ("(* open", "never closed"),
        ("conc[w[1,2], 2*c]", "2*c here, but 1*c at in.pil:1"),
        ("OUTPUT(y) = w[1,2]", "already named x"),
    ],
)
def test_seesaw_mistakes(line, words):
    message = refusal("conc[w[1,2], 1*c]\nINPUT(x) = w[1,2]\n" + line)
    assert message.startswith("in.pil:3: ")
    assert words in message


def test_seesaw_conc_must_be_positive():
    with pytest.raises(InputError, match="`seesaw_conc`"):
        read("reporter[6,5]", seesaw_conc=0)


@needs_shared
@pytest.mark.parametrize("stem", ["F2", "SF22", "SF29_AND", "SF31"])
def test_published_circuits_match_their_pil(stem):
    stem = SHARED / "conformance" / "inputs" / f"qian2011_{stem}"
    circuit, pil = (read_system([load(stem.with_suffix(end))]) for end in (".ssw", ".pil"))
    assert circuit.lengths() == pil.lengths()
    ours, theirs = ({s.kernel: s.initial for s in system.species} for system in (circuit, pil))
    assert ours == theirs


def document(**changes):
    gate = {"name": "G", "strands": ["top", "base"], "structure": [[[1, 1]], [None, [0, 0]]]}
    return json.dumps(
        {
            "domains": [
                {"name": "a*", "length": 4, "is_complement": True, "sequence": "AACC"},
                {"name": "t", "length": 5, "is_complement": False, "colour": "red"},
            ],
            "strands": [
                {"name": "top", "domains": ["a"]},
                {"name": "base", "domains": ["t*", "a*"]},
            ],
            "initial_complexes": [gate | changes],
            "unknown": 1,
        }
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"kernel": "t* a*( + )"},
        {"structure": [[[1.0, 1.0]], [None, [0.0, 0.0]]]},
        {"structure": None, "dot-paren": "(+.)"},
        {"structure": None, "dot-paren-full": "((((+.....))))"},
    ],
)
def test_json_input(changes):
    system = read(document(concentration=1e-8, **changes))
    pil = read("sequence a = GGTT\nlength t = 5\nG = a( + t* ) @i 10 nM")
    assert replace(system, strands=()) == pil


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"structure": [[[1, 1]], [None, None]]}, "never closed"),
        ({"structure": [[[1, 0]], [None, [0, 0]]]}, "must be mutual"),
        ({"structure": [[[1, 0]], [[0, 0], None]]}, "not its complement"),
        ({"strands": ["top", "bass"]}, "Did you mean 'base'"),
        ({"kernel": "a"}, "here, but 'a'"),
        ({"name": "my gate"}, "Expected a name"),
        ({"concentration": -1}, "at least 0"),
    ],
)
def test_json_mistakes_name_their_entry(changes, words):
    message = refusal(document(**changes))
    assert message.startswith("in.pil: initial_complexes[0]: ")
    assert words in message


def test_json_under_a_comment_is_one_mistake():
    assert refusal("// exported today\n" + document()).startswith(
        "in.pil:1: This is not valid JSON"
    )


def test_broken_json_gives_its_line():
    assert refusal('{\n"domains": [,]\n}').startswith("in.pil:2: This is not valid JSON")


@needs_shared
def test_a_workbench_file_enumerates_to_the_resting_states_that_it_lists(library):
    path = SHARED / "inputs" / "workbench.json"
    listed = json.loads(path.read_text())
    listed["initial_complexes"] = listed["resting_complexes"]
    found = {each.kernel for each in library.enumerate(path).complexes(kind="resting")}
    assert found >= set(kernels(json.dumps(listed)).values())


@pytest.mark.parametrize(
    "text",
    [
        "seesawOR[2,5,{1,3},{6}],\nreporter[6,5],\nconc[w[1,2],0.9*c],",
        "seesawOR[2,5,{1,3},{6}]; reporter[6,5]; conc[w[1,2], c 0.9];",
        "(* a (* nested *)\ncomment *) seesawOR[2, 5,\n  {1,3}, (* x *) {6}]\nreporter[6,5]\n"
        "conc[w[1,2],(1-0.1)*c] # on",
        "<<Seesaw`\nOFF = 0.1; ON = 1 - OFF;\nx = ON;\ngatesys = {\n seesawOR[2,5,{1,3},{6}],\n"
        " reporter[6,5],\n conc[w[1,2], x*c]\n};",
        "{seesawOR[2,5,{1,3},{6}], {reporter[6,5]}, conc[w[1,2], 3^2 c/10]}",
        "c = 100*10^-9\nseesawOR[2,5,{1,3},{6}]\nreporter[6,5]\nconc[w[1,2], 9*^-8]",
    ],
)
def test_a_circuit_as_mathematica_has_it(text):
    assert read(text) == read("seesawOR[2,5,{1,3},{6}]\nreporter[6,5]\nconc[w[1,2],0.9*c]")


def test_a_circuit_may_set_its_own_1x():
    assert amounts("c = 50*10^-9;\nreporter[6,5]") == {"R_6": 75}
    with pytest.warns(PepperdbWarning, match="`seesaw_conc` is not used"):
        assert amounts("c = 50*10^-9;\nreporter[6,5]", seesaw_conc=2e-7) == {"R_6": 75}
