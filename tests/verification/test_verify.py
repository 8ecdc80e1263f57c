"""`pepperdb verify` and `Project.verify`, on designs of our own."""

import json
import shlex
from pathlib import Path

import pytest
from support import EXAMPLES
from support.bisimulation import confirm
from support.compiling import compiled

import pepperdb
from pepperdb import InputError, Limits, Model, PepperdbWarning

pytestmark = pytest.mark.filterwarnings("error::pepperdb.PepperdbWarning")
FAULTY = EXAMPLES / "competition.pil"
REPAIRED = EXAMPLES / "competition_repaired.pil"
FORMAL = "A + B -> C; A -> D"


def test_the_fault_of_the_example_is_shown_and_can_be_drawn(run):
    run("enumerate", FAULTY, REPAIRED, "--db", "my lab.db")
    result = run("verify", FORMAL, "--db", "my lab.db", "-p", "competition")
    assert (result.exit_code, result.stderr) == (1, "")
    text = " ".join(result.stdout.split())
    assert "Signals: A=A, B=B, C=C, D=D Fuels: Collector, Convert, Join" in text
    assert "A -> D cannot always happen" in text
    assert "gets there from A: A + Join -> Cover + Waiting Collector + Cover ->" in text
    commands = [shlex.split(line) for line in result.stdout.splitlines() if "pepperdb draw" in line]
    assert [run(*words[1:]).exit_code for words in commands] == [0, 0, 0]
    assert len(list(Path().glob("*.svg"))) == 3


def test_the_repair_is_correct(run):
    Path("formal.crn").write_text("# The design\nA + B -> C [k = 1e5]\nA -> D\n")
    run("enumerate", REPAIRED, "--reject-remote")
    result = run("verify", "formal.crn")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "Model:   grun2015 --reject-remote" in result.stdout
    record = json.loads(run("verify", "-", "--json", input=FORMAL).stdout)
    assert (record["verdict"], record["counterexample"]) == ("correct", None)
    assert {x: m for x, m in record["interpretation"].items() if m and x not in "ABCD"} == {
        "Waiting": ["A"]
    }


def test_a_wrong_product_is_a_conflict(run):
    run("enumerate", REPAIRED)
    formal = "A + B -> D; A -> C"
    assert "A -> D, which the CRN lacks" in " ".join(run("verify", formal).stdout.split())
    fault = json.loads(run("verify", formal, "--json").stdout)["counterexample"]
    assert fault["condition"] == "delimiting"
    assert [each["reactants"] for each in fault["reactions"]] == [["A", "Convert"]]


@pytest.mark.parametrize("formal", ["-> A", "->A; A -> D"])
def test_a_crn_that_starts_with_an_arrow_is_no_flag(run, formal):
    run("enumerate", REPAIRED)
    result = run("verify", formal, "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["formal"][0] == {"reactants": [], "products": ["A"]}


def test_the_value_of_a_flag_that_starts_with_an_arrow_stays_as_typed(run):
    assert run("enumerate", REPAIRED, "-p", "->x", "--db", "->db").exit_code == 0
    assert Path("->db").exists()
    assert run("verify", "-p", "->x", "--db", "->db", "--json", "-> A").exit_code == 1
    assert run("rename", "--db", "->db", "--", "->x", "->y").exit_code == 0


def test_a_formal_species_that_nothing_stands_for(run):
    run("enumerate", REPAIRED)
    result = run("verify", FORMAL + "; Z -> A")
    assert result.exit_code == 1
    assert "no species can stand for Z alone" in result.stdout
    assert "No complex is a signal for Z. Name one with --signal" in result.stderr


@pytest.mark.parametrize("design", [FAULTY, REPAIRED], ids=lambda path: path.stem)
def test_the_evidence_for_the_examples_holds(library, design):
    project = library.enumerate(design)
    confirm(project, project.verify(FORMAL))


def test_history_variants_are_found_from_a_placeholder(library):
    formal = "A + B -> 2 B; B -> A + C; A -> C"
    project = library.enumerate(text=compiled(formal))
    result = project.verify(formal)
    assert sorted(result.signals.values()) == list("AABBBCCC")
    assert result.verdict == "correct"
    confirm(project, result)


def test_a_variant_is_found_beside_a_signal_with_a_real_history(library):
    text = compiled("A -> C; B -> C").replace("C = Ch C1 C2 C3", "C = h0 C1 C2 C3 @initial 0 nM")
    result = library.enumerate(text=text).verify("A -> C; B -> C")
    assert (result.verdict, sorted(result.signals.values())) == ("correct", list("ABCC"))


def test_a_variant_that_is_left_out_is_warned_of_and_the_remedy_works(library):
    project = library.enumerate(text=compiled("A -> B"))
    with pytest.warns(PepperdbWarning, match="counts as waste") as caught:
        assert project.verify("A -> B", signals={"A": "A", "B": "B"}).verdict == "incorrect"
    variant = str(caught[0].message).split()[0]
    assert project.verify("A -> B", signals={"B": "B", variant: "B"}).verdict == "correct"


def test_signals_and_fuels_may_be_named(library):
    project = library.enumerate(REPAIRED)
    renamed = "X + B -> C; X -> D"
    assert project.verify(renamed, signals={"ta a": "X"}).verdict == "correct"
    assert project.verify(FORMAL, fuels=["Join", "Convert", "Cover"]).verdict == "correct"
    for fuels in (["Join", "Convert"], ["Cover", "Convert"], "Join"):
        result = project.verify(FORMAL, fuels=fuels)
        assert result.counterexample.condition == "permissive"
        confirm(project, result)


def test_a_signal_that_never_turns_up_is_warned_of(library):
    text = REPAIRED.read_text().replace("Convert =", "# Convert =")
    with pytest.warns(PepperdbWarning) as caught:
        assert library.enumerate(text=text).verify(FORMAL).verdict == "incorrect"
    assert "D is named in the input, but never turns up" in str(caught[0].message)


def test_a_transient_fuel_stands_for_what_it_becomes(library):
    text = REPAIRED.read_text().replace("a( d + ) ta* @", "a( d + ) ta*( + ) @")
    assert library.enumerate(text=text).verify(FORMAL).verdict == "correct"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--signal A=A --fuel A", "A cannot be both a fuel and a signal for A"),
        ("--signal A=A --signal A=B", "A cannot be a signal for both A and B"),
        ("--signal A=A --signal 'ta a=B'", "resting set A, which cannot be a signal for both"),
        ("--signal A", "--signal takes COMPLEX=SPECIES"),
        ("--signal A=a", "The formal CRN has no species 'a'. Did you mean 'A'"),
        ("--fuel Jion", "Did you mean 'Join'"),
        ("--signal 'ta( a + a( tb( + b( c + ) ) ) )=A'", "cannot be a signal: it is transient"),
        ("--time-limit -1", "--time-limit is a number of seconds"),
        ("--time-limit nan", "--time-limit is a number of seconds"),
    ],
)
def test_bad_roles_and_options_are_refused(run, flags, words):
    run("enumerate", REPAIRED)
    result = run("verify", FORMAL, *shlex.split(flags))
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_two_members_of_one_resting_set_cannot_differ_in_role(library):
    text = "length a = 20\nlength s = 20\nA = s( a( + a s( + ) ) )\n"
    text += "B = s( a + a( s( + ) ) ) @initial 0 nM"
    project = library.enumerate(text=text)
    assert project.resting_set("B").name == "A"
    with pytest.raises(InputError, match="cannot be a signal for both"):
        project.verify("A -> B")


def test_a_crn_with_no_name_in_common_is_refused(library):
    with pytest.raises(InputError, match="No complex is a signal for X, Y"):
        library.enumerate(REPAIRED).verify("X -> Y")


@pytest.mark.parametrize(
    ("flags", "state", "remedy"),
    [
        ("--max-complex-size 3", "size-limited", "resume --max-complex-size 5"),
        ("--max-complex-count 8", "paused", "resume --max-complex-count 0"),
    ],
)
def test_a_partial_network_is_undecided_until_it_is_resumed(run, flags, state, remedy):
    run("enumerate", REPAIRED, *flags.split())
    result = run("verify", FORMAL, "--json")
    record = json.loads(result.stdout)
    assert (result.exit_code, record["verdict"], record["state"]) == (3, "undecided", state)
    assert f"'pepperdb {remedy}'" in record["reason"]
    assert (record["interpretation"], record["wastes"], result.stderr) == (None, [], "")
    run(*remedy.split())
    assert run("verify", FORMAL).exit_code == 0


def test_a_conflict_in_a_partial_network_is_final(library):
    project = library.enumerate(REPAIRED, limits=Limits(max_complex_size=3))
    result = project.verify("A + B -> D; A -> C")
    assert (result.state, result.verdict) == ("size-limited", "incorrect")
    confirm(project, result)


def test_running_out_of_time_is_undecided(run):
    run("enumerate", REPAIRED)
    result = run("verify", FORMAL, "--time-limit", "1e-9")
    assert result.exit_code == 3
    assert "Raise --time-limit" in " ".join(result.stdout.split())
    assert run("verify", FORMAL, "--time-limit", 0).exit_code == 0


def test_crnverifier_accepts_an_interpretation():
    crnverifier = pytest.importorskip("crnverifier")
    formal = "A + B -> 2 B; B -> A"
    with pepperdb.Library() as library:
        project = library.enumerate(text=compiled(formal), model=Model("badelt2020"))
        result = project.verify(formal)
        reactions = [
            [[x for x in side if x not in result.fuels] for side in (each.reactants, each.products)]
            for each in project.condensed_reactions()
        ]
    meanings = {name: list(meaning) for name, meaning in result.interpretation.items()}
    wanted = [[list(side) for side in each] for each in result.formal]
    assert crnverifier.crn_bisimulation_test(wanted, reactions, {"A", "B"}, meanings)[0] is True
