"""`crosstalk` and `diff`, between projects that differ in names, lengths, models and state."""

import csv
import io
import json
import warnings
from functools import partial

import pytest
from support import EXAMPLES
from support.strategies import close
from support.workloads import cascade

import pepperdb
from pepperdb.errors import NotFoundError

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
TOEHOLD, BRANCH = "CTCTC", "CATTACCACTCAACC"
GATE = f"sequence t = {TOEHOLD}\nsequence a = {BRANCH}\nGate = a( + ) t* @initial 10 nM\n"
SIGNAL = f"sequence t = {TOEHOLD}\nsequence a = {BRANCH}\nSignal = t a @initial 10 nM\n"
# The same signal, written by someone who calls the toehold's complement `a`.
DISGUISED = f"sequence a = GAGAG\nsequence t = {BRANCH}\nSignal = a* t @initial 10 nM\n"


def projects(library, model=None, **texts):
    return [library.enumerate(text=text, name=n, model=model) for n, text in texts.items()]


def warned(ask):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return ask(), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("rates", ["grun2015", "thermo"])
def test_by_sequence_names_count_for_nothing(library, rates):
    unrelated = SIGNAL.replace(BRANCH, "TTTTACCTTTTCACA")
    model = pepperdb.Model(rates=rates)
    projects(library, model, gate=GATE, signal=SIGNAL, disguised=DISGUISED, unrelated=unrelated)
    [plain] = library.crosstalk("gate", "signal").reactions
    for pair in (("gate", "disguised"), ("disguised", "gate"), ("gate", "signal")):
        found, message = warned(lambda pair=pair: library.crosstalk(*pair, by_sequence=True))
        assert [(r.reactants, r.rate) for r in found.reactions] == [
            (plain.reactants, close(plain.rate))
        ]
        assert message == ""
    assert library.crosstalk("gate", "unrelated", by_sequence=True).reactions == ()
    with pytest.raises(pepperdb.InputError, match=r"two sequences.*`by_sequence=True`"):
        library.crosstalk("gate", "unrelated")
    assert library.check() == []


def test_shared_dna_that_cannot_be_matched_is_pointed_out(library):
    twin = f"sequence p = {TOEHOLD}\nsequence q = {BRANCH}\nSignal = p q"
    uncut = f"sequence whole = {TOEHOLD}{BRANCH}\nSignal = whole"
    projects(library, gate=GATE, twin=twin, uncut=uncut, bare="length t = 5\nSignal = t")
    for other, by_sequence, words in (
        ("twin", False, "share sequences"),
        ("uncut", True, "missed: a of gate and whole of uncut"),
        ("bare", True, "no full sequence, so they match nothing in the other project: t of bare"),
    ):
        ask = partial(library.crosstalk, "gate", other, by_sequence=by_sequence)
        found, message = warned(ask)
        assert (found.reactions, words in message) == ((), True)


def test_what_a_guide_left_out_is_no_crosstalk(library):
    chain = EXAMPLES / "chain_reaction.pil"
    guided = library.enumerate(chain, name="guided", limits=pepperdb.Limits(duration=0.01))
    model = pepperdb.Model(k_fast=guided.model.k_fast)
    whole = library.enumerate(chain, name="whole", model=model)
    before = guided.status()
    assert (before.state, before.resting_sets < whole.status().resting_sets) == ("guided", True)
    sink = "length toe = 6\nlength stem = 18\nSink = toe stem"
    projects(library, apart="length z = 9\nZ = z", sink=sink)
    projects(library, model, alike=sink)
    apart = library.crosstalk("guided", "apart")
    assert (apart.reactions, apart.resting_sets, apart.model) == ((), (), guided.model)
    limits = pepperdb.Limits(max_complex_size=4)
    found = library.crosstalk("sink", "guided", limits=limits)
    assert found.reactions == library.crosstalk("alike", "whole", limits=limits).reactions != ()
    assert guided.status() == before


def test_one_against_all_goes_on_past_those_it_cannot_try(run):
    for name, text, *flags in (
        ("gate", GATE),
        ("disguised", DISGUISED),
        ("signal", SIGNAL),
        ("other-model", SIGNAL, "--model", "badelt2020"),
        ("paused", cascade(3), "--max-complex-count", 5),
    ):
        run("enumerate", "-", "-p", name, *flags, input=text)

    def outcomes(*flags):
        result = run("crosstalk", "gate", "--all-projects", "--json", *flags)
        assert (result.exit_code, "other-model was not tried" in result.stderr) == (0, True)
        return {e["project"]: (e["state"], len(e["reactions"])) for e in json.loads(result.stdout)}

    skipped = dict.fromkeys(("disguised", "other-model", "paused"), ("skipped", 0))
    assert outcomes() == skipped | {"signal": ("complete", 1)}
    assert outcomes("--by-sequence") == outcomes() | {"disguised": ("complete", 1)}
    table = run("crosstalk", "gate", "--all-projects", "--by-sequence").stdout
    assert "a of disguised is t*" in table
    assert "between gate and signal" in table
    assert len(json.loads(run("projects", "--json").stdout)) == 5


def rates_by_kernel(project):
    reactions = [*project.reactions(), *project.condensed_reactions()]
    return {key(reaction): reaction.rate for reaction in reactions}


def key(reaction):
    kernels, middle = [each.kernel for each in reaction.complexes], len(reaction.reactants)
    return reaction.type, tuple(sorted(kernels[:middle])), tuple(sorted(kernels[middle:]))


def test_a_changed_length_pairs_complexes_and_rates(library):
    text = (EXAMPLES / "catalyst.pil").read_text()
    shorter = text.replace("t5 = 6", "t5 = 5").replace("13 nM", "20 nM")
    before, after = map(rates_by_kernel, projects(library, before=text, after=shorter))
    found = library.diff("before", "after")
    assert found.changes == (
        "changed domains: t5 (length 6 -> 5)",
        "changed complexes: Fuel (amount 13 nM -> 20 nM)",
    )
    nothing = pepperdb.Unshared((), ())
    assert found.complexes == found.resting_sets == nothing
    assert found.reactions == found.condensed_reactions == nothing
    assert (
        {key(one): (one.rate, other.rate) for one, other in found.rates}
        == {
            each: (rate, after[each]) for each, rate in before.items() if rate != close(after[each])
        }
        != {}
    )


def test_a_changed_sequence_or_model_leads(library):
    text = GATE + "Signal = t a"
    thermo = pepperdb.Model(rates="thermo")
    projects(library, thermo, one=text, other=text.replace(TOEHOLD, "GCGCC"))
    projects(library, thermo.replace(temperature=37), warm=text)
    found = library.diff("one", "other")
    assert found.changes == (f"changed domains: t (sequence {TOEHOLD} -> GCGCC)",)
    assert found.rates
    assert found.complexes == pepperdb.Unshared((), ())
    [change] = library.diff("one", "warm").changes
    assert change.startswith("model: ")
    assert "--temperature 37" in change


def test_an_earlier_run_is_what_a_copy_of_that_time_would_be(library):
    badelt, few = pepperdb.Model("badelt2020"), pepperdb.Limits(max_complex_count=12)
    shorter = cascade(2).replace("t = 5", "t = 4")
    history = [
        lambda name: library.enumerate(text=cascade(3), name=name, limits=few),
        lambda name: library.project(name).resume(),
        lambda name: library.project(name).add(text="Sink = x1( + ) t*"),
        lambda name: library.enumerate(text=cascade(2), name=name, keep=True),
        lambda name: library.enumerate(text=shorter, name=name, model=badelt),
    ]
    for count in range(1, 6):
        for step in history[:count]:
            step(f"copy{count}")
    assert library.project("copy1").status().state == "paused"
    for number in range(1, 6):
        found = library.diff("copy5", run=number)
        assert found == library.diff(f"copy{number}", "copy5")
        assert bool(found.changes) == (number < 5)
    assert library.diff("copy2", run=1).complexes.second
    assert len(library.projects()) == 5
    with pytest.raises(NotFoundError, match="runs 1 to 5, and no run 6"):
        library.diff("copy5", run=6)


def test_the_diff_command_leads_with_the_changes(run):
    for length in (5, 4):
        run("enumerate", "-", "-p", "p", input=cascade(1).replace("t = 5", f"t = {length}"))
    table = run("diff", "p", "--run", 1).stdout
    assert table.startswith("Changes from run 1 to p now\n  changed domains: t (length 5 -> 4)\n")
    assert "only in" not in table
    assert "Rates that differ" in table
    [made] = (
        c["name"]
        for c in json.loads(run("complexes", "--json", "--size", 1, "--domain", "x1").stdout)
    )
    assert made in table
    assert json.loads(run("diff", "p", "--run", 1, "--json").stdout)["changes"]
    assert (
        next(csv.DictReader(io.StringIO(run("diff", "p", "--run", 1, "--csv").stdout)))["part"]
        == "changes"
    )
    for words in (("p",), ("p", "p", "--run", 1)):
        assert "either a second project, or --run" in run("diff", *words).stderr
