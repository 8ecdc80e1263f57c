"""The bulk reads against the listings, and the options of `reach`."""

from collections import Counter

import numpy as np
import pytest
from support import EXAMPLES
from support.strategies import case_named
from support.workloads import cascade

import pepperdb
from pepperdb.queries import arrays, reach
from pepperdb.store import columns

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
# One complex has two names, one has the look of a generated name, and one falls into three.
ODD = """length a = 9
length b = 9
Z = a( + ) b( + ) @initial 2 nM
A = a @constant 2 nM
Alias = a @constant 1 nM
e12345678 = b
P = a* b @initial 0 nM
Q = b* @initial 0 nM
reaction [open = 0.5 /s] Z -> A + P + Q
"""


@pytest.fixture(scope="module")
def projects():
    with pepperdb.Library() as library:
        for key in ("catalyst", "chain_reaction", "two_fates", 0, 3, 4, 5):
            case_named(key).enumerate(library, str(key))
        few = pepperdb.Limits(max_complex_count=30)
        library.enumerate(text=cascade(4), name="paused", limits=few)
        library.enumerate(text=cascade(5), name="cascade")
        library.enumerate(text="length a = 9\nA = a", name="inert")
        library.enumerate(text=ODD, name="odd", limits=pepperdb.Limits(max_complex_size=3))
        leaky = pepperdb.Model(rates="thermo", leaks=True)
        library.enumerate(EXAMPLES / "leaky_gate.pil", model=leaky)
        yield library.projects()


@pytest.mark.parametrize("condensed", [False, True])
def test_arrays_hold_what_the_listings_do(projects, condensed, monkeypatch):
    monkeypatch.setattr(columns, "_IDS_PER_QUERY", 7)
    for project in projects:
        found = project.to_arrays(condensed=condensed)
        species, table = found.species, found.reactions
        names = species.names.tolist()
        reactions = list(project.condensed_reactions() if condensed else project.reactions())
        if condensed:
            assert names == [each.name for each in project.resting_sets()]
        else:
            amounts = [None if np.isnan(each) else each for each in species.concentrations]
            flags = (species.resting, species.initial, species.named, amounts, species.constant)
            rows = zip(names, species.kernels, species.hashes(), *flags, strict=True)
            assert [pepperdb.Complex(*row) for row in rows] == list(project.complexes())
        sides = (
            [tuple(names[row] for row in places if row >= 0) for places in side]
            for side in (table.reactants, table.products)
        )
        rows = zip(table.types, *sides, table.rates, table.fast, table.leak, strict=True)
        assert [pepperdb.Reaction(*row[:5], leak=row[5]) for row in rows] == reactions
        matrix = found.stoichiometry.toarray()
        assert matrix.shape == (len(names), len(reactions))
        for changes, reaction in zip(matrix.T, reactions, strict=True):
            net = Counter(reaction.products)
            net.subtract(reaction.reactants)
            assert changes.tolist() == [net[name] for name in names]


def test_generated_names_grow_where_they_would_clash():
    starts = ["00000001aa", "00000001ab", "00000001b", "00000002c", "00000003"]
    digests = np.frombuffer(bytes.fromhex("".join(s.ljust(32, "0") for s in starts)), np.uint8)
    names = arrays._generated_names(digests.reshape(-1, 16), {"e00000002": 1})
    assert names == ["e" + each for each in starts]


def test_one_pass_over_the_fates_gives_what_the_walk_does(projects, monkeypatch):
    questions = [
        (project, target.name, {"kind": kind})
        for project in projects
        for target in list(project.resting_sets())[-4:]
        for kind in (None, "initial", "transient")
    ]
    walked = [list(project.reach(name, **options)) for project, name, options in questions]
    assert any(source.steps > 2 for sources in walked for source in sources)
    monkeypatch.setattr(reach, "SCAN_FROM_COMPLEXES", 0)
    monkeypatch.setattr(reach, "WALK_FIRST", 0)
    assert [list(project.reach(name, **options)) for project, name, options in questions] == walked


def test_via_is_a_step_nearer_and_the_options_only_narrow(projects):
    checked = 0
    for project in projects:
        condensed = set(project.condensed_reactions())
        for target in list(project.resting_sets())[-4:]:
            sources = list(project.reach(target.name))
            steps = {source.name: source.steps for source in sources}
            for source in sources:
                assert (source.via is None) == (source.steps == 0)
                if via := source.via:
                    ends = {s for fate in project.fates(source.name) for s in fate.resting_sets}
                    gained = Counter(via.products) - Counter(via.reactants)
                    assert via in condensed
                    assert ends & set(via.reactants)
                    assert source.steps - 1 in map(steps.get, gained)
                    checked += 1
            assert list(project.reach(target.name, kind="resting", max_steps=1)) == [
                source for source in sources if source.complex.resting and source.steps <= 1
            ]
    assert checked > 100


def test_the_quick_csv_of_reach_is_the_plain_one(run):
    run("enumerate", "-", input=cascade(3).replace("Signal", "-Signal"))
    quick = run("reach", "x2 t x3", "--csv").stdout
    assert quick == run("reach", "x2 t x3", "--csv", "--limit", 1000).stdout
    assert quick.count("\n") > 10
    assert "'-Signal" in quick


def test_repeated_filters_combine(run):
    run("enumerate", EXAMPLES / "catalyst.pil")

    def listed(*words):
        return set(run(*words, "--csv").stdout.splitlines()[1:])

    for command, option, one, other, combine in (
        (["complexes"], "--domain", "d1", "t5", set.intersection),
        (["complexes"], "--strand", "Fuel", "Catalyst", set.intersection),
        (["resting-sets"], "--size", 1, 2, set.union),
        (["reactions"], "--consumes", "Catalyst", "Substrate", set.intersection),
        (["reactions", "-c"], "--produces", "Signal", "Intermediate", set.intersection),
        (["reactions"], "--type", "open", "bind21", set.union),
    ):
        parts = [listed(*command, option, value) for value in (one, other)]
        assert listed(*command, option, one, option, other) == combine(*parts) != set()
    refused = run("complexes", "--kind", "resting", "--kind", "initial")
    assert (refused.exit_code, "--kind takes one value" in refused.stderr) == (2, True)
