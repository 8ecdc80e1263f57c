"""Questions about all projects, in libraries that mix names, models and states."""

import json
import shlex
import signal

import pytest
from support import EXAMPLES, processes
from support.workloads import cascade, gate, polymer

import pepperdb
from pepperdb.errors import NotFoundError

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
CATALYST = EXAMPLES / "catalyst.pil"
MODELS = {"paper": {}, "again": {}, "badelt": {"name": "badelt2020"}, "slow": {"k_fast": 20}}


@pytest.fixture(scope="module")
def mixed():
    with pepperdb.Library() as library:
        for name, options in MODELS.items():
            library.enumerate(CATALYST, name=name, model=pepperdb.Model(**options))
        library.enumerate(text=cascade(2), name="other")
        yield library


def said(result):
    return " ".join(result.stderr.split())


def content(record):
    """Return a record without its names."""
    if isinstance(record, pepperdb.Complex):
        return record.hash, record.resting
    if isinstance(record, pepperdb.RestingSet):
        return record.hash, *sorted(f"{member.share:.9g}" for member in record.members)
    return record.type, f"{record.rate:.9g}", *(each.hash for each in record.complexes)


@pytest.mark.parametrize(
    ("listing", "filters"),
    [
        ("complexes", {}),
        ("complexes", {"kind": "resting", "size": [1, 3]}),
        ("resting_sets", {}),
        ("reactions", {}),
        ("reactions", {"type": ["open", "bind21"], "min_rate": 1.0}),
        ("condensed_reactions", {}),
    ],
)
def test_a_listing_is_the_union_of_those_of_the_projects(mixed, listing, filters):
    wanted = {}
    for project in mixed.projects():
        for record in getattr(project, listing)(**filters):
            wanted.setdefault(content(record), []).append(project.name)
    found = getattr(mixed, listing)(**filters)
    assert {content(held.record): list(held.projects) for held in found} == wanted
    assert len(found) == len(wanted) > 0


def test_filters_that_no_one_project_meets_give_nothing(mixed):
    assert mixed.complexes(domain="d4")
    assert mixed.complexes(domain="x0")
    assert mixed.complexes(domain=["d4", "x0"]) == []
    assert mixed.reactions(consumes="Catalyst", produces="Gate0") == []
    assert mixed.condensed_reactions(consumes=["Catalyst", "Gate0"]) == []
    with pytest.raises(NotFoundError, match=r"No project has a domain 'd44'.*'d4'"):
        mixed.resting_sets(domain=["x0", "d44"])
    with pytest.raises(NotFoundError, match=r"No project has a species.*'Catalyst'"):
        mixed.show("Catalist")


def test_a_name_is_one_projects_and_the_answer_everyones(library):
    library.enumerate(text=cascade(1), name="makes")
    library.enumerate(text=gate(0) + "Out = t x1 @initial 0 nM\nSignal = x1 x1", name="names")
    library.project("names").add(text="Made = x0 t x1 @initial 0 nM")
    assert library.show("Made").home == "makes"
    assert {source.projects for source in library.reach("Made")} == {("makes",)}
    with pytest.raises(NotFoundError, match="Out is named in the input, but"):
        library.show("Out")
    with pytest.raises(pepperdb.InputError, match="Say whose you mean with `project`"):
        library.show("Signal")
    assert library.show("Signal", project="names").profile.complex.kernel == "x1 x1"
    held = library.complexes(strand="Signal", project="makes")
    assert {each.projects for each in held} == {("makes",)}


def test_a_complex_that_rests_under_one_model_only(mixed):
    transient = {each.hash for each in mixed.project("paper").complexes(kind="transient")}
    sought = next(c for c in mixed.project("slow").complexes(kind="resting") if c.hash in transient)
    sources = mixed.reach(sought.name, project="paper")
    assert all("paper" not in source.projects for source in sources)
    assert sought.hash in {source.complex.hash for source in sources}
    fates = mixed.show(sought.name).fates
    assert {("again", "badelt", "paper"), ("slow",)} <= {held.projects for held in fates}


def test_one_name_with_two_sequences_keeps_two_rates(library):
    for name, toehold in (("weak", "ATATAT"), ("strong", "GCGCCG"), ("twin", "ATATAT")):
        text = f"sequence t = {toehold}\nsequence x = CATTACCACTCAACC\nS = t x\nG = x( + ) t*"
        library.enumerate(text=text, name=name, model=pepperdb.Model(rates="thermo"))
    opened = library.reactions(type="open", produces="S")
    assert sorted(held.projects for held in opened) == [("strong",), ("twin", "weak")]
    found = library.find(sequence="CCGCAT")
    assert {held.projects for held in found} == {("strong",)}
    assert library.project("weak").show("G").projects == ("strong", "twin", "weak")
    energies = {p.name: p.show("t( x( + ) )").free_energy for p in library.projects()}
    assert energies["strong"] < energies["weak"] - 4 < -4
    assert energies["weak"] == energies["twin"]


def test_each_further_project_costs_the_same_work(library):
    """SQLite's own count of steps stands in for time. All projects share a name and a structure."""
    thermo = pepperdb.Model(rates="thermo")
    questions = {
        "reach": lambda: library.reach("S"),
        "show": lambda: library.show("S"),
        "find": lambda: library.find(like="G"),
        "reactions": lambda: library.reactions(consumes="S"),
    }
    steps = {name: [] for name in questions}
    for number in range(24):
        bases = f"{number:015b}".translate(str.maketrans("01", "AC"))
        text = f"sequence t = GCATC\nsequence x = {bases}\nS = t x\nG = x( + ) t*"
        library.enumerate(text=text, name=f"p{number}", model=thermo)
        if number % 8 == 7:
            driver = library._database.connection.connection.driver_connection
            for name, ask in questions.items():
                ticks = []
                driver.set_progress_handler(lambda ticks=ticks: ticks.append(1), 10)
                assert ask()
                steps[name].append(len(ticks))
            driver.set_progress_handler(None, 0)
    for name, (few, more, most) in steps.items():
        assert most - more <= 1.1 * (more - few), name


def test_every_answer_says_what_it_is_good_for(run):
    chain = EXAMPLES / "chain_reaction.pil"
    run("enumerate", chain, "-p", "guided", "--for", "2s")
    run("enumerate", chain, "-p", "limited", "--max-complex-size", 3)
    run("enumerate", chain, "-p", "paused", "--max-complex-count", 8)
    notes = {
        "guided": "guided is guided, so this answer is partial: it is good for the first 2 s",
        "limited": "limited is size-limited: joins beyond 3 strands",
        "paused": "paused is paused, so this answer is partial",
    }
    across = [
        ("complexes",),
        ("resting-sets",),
        ("reactions", "-c"),
        ("show", "H1"),
        ("reach", "H1"),
    ]
    alone = [("fates", "H1"), ("rate", "H1 + H2"), ("path", "H1"), ("find", "toe")]
    for name, note in notes.items():
        for words in across + alone:
            assert note in said(run(*words, "-p", name, "--json")), words
    for words in [("find", "toe"), *((*words, "--all-projects") for words in across)]:
        result = run(*words, "--json")
        assert json.loads(result.stdout)
        assert [note for note in notes.values() if note not in said(result)] == [], words
    assert "H1 + H2 so far" in run("rate", "H1 + H2", "-p", "paused").stdout
    run("enumerate", chain, "-p", "longer", "--for", "3s")
    assert "guided, longer are guided" in said(run("find", "toe"))
    assert "k-fast chosen automatically; good for 3 s" in run("projects").stdout
    assert 0 < json.loads(run("status", "-p", "guided", "--json").stdout)["left_out"] <= 0.001


def activities(run):
    return {
        p["project"]: (p["activity"], p["running"])
        for p in json.loads(run("projects", "--json").stdout)
    }


def test_running_paused_and_died(run, tmp_path):
    (tmp_path / "long.pil").write_text(cascade(12))
    run("enumerate", "long.pil", "-p", "it's paused", "--max-complex-count", 20)
    for name, ending in (("stopped", signal.SIGINT), ("killed", signal.SIGKILL)):
        run(
            "enumerate",
            "long.pil",
            "-p",
            name,
            "--max-complex-count",
            20,
            "--k-slow",
            len(name) / 1e9,
        )
        with processes.command("resume", "-p", name, prepare=processes.held_at(3)) as child:
            assert child.arrived()
            now = activities(run)
            assert (now[name], now["it's paused"]) == (("running", True), ("paused", False))
            assert "go on with" not in run("status", "-p", name).stdout
            assert f"{name} is still running" in run("find", "t").stderr
            child.end(ending)
    assert activities(run) == {
        "it's paused": ("paused", False),
        "killed": ("died", False),
        "stopped": ("paused", False),
    }
    command = json.loads(run("status", "-p", "killed", "--json").stdout)["resume"]
    assert command in run("status", "-p", "killed").stdout
    assert command in run("projects").stdout
    assert run(*shlex.split(command)[1:]).exit_code == 0
    assert run("resume", "--all-projects").exit_code == 0
    assert set(activities(run).values()) == {("complete", False)}


def test_projects_shows_the_whole_model(run):
    given = "reaction [bind21 = 5 /M/s] S + G -> J\n"
    text = "length t = 5\nlength x = 15\nS = t x\nG = x( + ) t*\nJ = t( x + x( + ) ) @initial 0 M\n"
    run("enumerate", "-", "--rates", "badelt2020", "--reject-remote", input=text + given)
    beneath = " ".join(run("projects").stdout.split("\n", 2)[2].split())
    assert (
        beneath == "--rates badelt2020 --reject-remote; reactions in the input: 1 given, 1 replaced"
    )
    [record] = json.loads(run("projects", "--json").stdout)
    assert (record["given"], record["replaced"], record["passed_over"]) == (1, 1, 0)


def test_a_legend_is_short_and_spells_what_the_table_does_not(run):
    run("enumerate", "-", "--max-complex-size", 40, input=polymer())
    legend = run("reactions", "-c").stdout.split("\n\n")[1].splitlines()
    assert len(legend) <= 26
    assert "pepperdb show NAME" in legend[-1]
    kernels = {c["name"]: c for c in json.loads(run("complexes", "--json").stdout)}
    cut = [line.split(None, 3) for line in legend[1:-1] if line.endswith("...")]
    assert cut
    for name, size, _, start in cut:
        assert kernels[name]["size"] == int(size)
        assert kernels[name]["kernel"].startswith(start[:-3])
    dimer = next(name for name, c in kernels.items() if c["size"] == 2)
    assert f"\n{dimer}  {kernels[dimer]['kernel']}\n" in run("path", dimer).stdout
    assert "where" not in run("reach", dimer).stdout
    assert "where" not in run("reactions", "-c", "--csv").stdout
