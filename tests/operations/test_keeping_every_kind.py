"""Merge, check, gc, backup, restore, rename and remove, on every kind of project."""

import shutil

import pytest
from support import exported
from support.keeping import build, sql
from support.workloads import cascade, gate, polymer

from pepperdb import Library, Limits, Model
from pepperdb.enumeration import edits

pytestmark = [
    pytest.mark.usefixtures("run"),
    pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning"),
]
FACTS = ("complex", "reaction", "expansion", "scc", "resting_set", "fate")
FUEL = "Fuel = x0 t @initial 100 nM\n"
BACKWARDS = "".join(reversed(cascade(4).splitlines(True)))
CHAINS = polymer().replace("toe*\n", "toe* @initial 1 nM\n").replace("tip )", "tip ) @initial 1 uM")
CHAINS = CHAINS.replace("tip*\n", "tip* @initial 1 uM\n")


def sequenced(toehold):
    domains = {"t": toehold, "x": "CATCCATTCCACTCA", "y": "CTTACAACCATTTAC"}
    text = "".join(f"sequence {name} = {bases}\n" for name, bases in domains.items())
    return text + "Gate = x( t( y + ) ) t* @initial 100 nM\nSignal = t x @initial 10 nM\n"


THERMO, LEAKS = {"model": Model(rates="thermo")}, {"model": Model(rates="thermo", leaks=True)}
GUIDED = {"model": Model(k_fast=0), "limits": Limits(duration=1.0)}
# Two projects that share facts, or names and structures, and what they are enumerated with.
KINDS = {
    "sequences": (sequenced("GCGCC"), sequenced("ATCTA"), THERMO),
    "leaks": (cascade(3), cascade(3) + FUEL + "Early = t x1 @initial 1 nM\n", LEAKS),
    "guided": (BACKWARDS, cascade(4), GUIDED),
    "guided polymer": (CHAINS + gate(0), CHAINS, {"limits": Limits(duration=1.0)}),
    "guided leaks": (cascade(1), cascade(1) + FUEL, LEAKS | {"limits": Limits(duration=60.0)}),
    "automatic": (
        cascade(1) + FUEL,
        cascade(1),
        {"model": Model(rates="badelt2020", k_fast="auto")},
    ),
}


def enumerated(path, options, **texts):
    with Library(path) as library:
        return {
            name: exported(library.enumerate(text=text, name=name, **options))
            for name, text in texts.items()
        }


def counts(path):
    return [sql(path, f"SELECT count(*) FROM {table}") for table in FACTS]


@pytest.mark.parametrize("kind", KINDS)
def test_a_merge_is_what_one_library_would_hold_and_gc_keeps_the_rest(kind):
    first, second, options = KINDS[kind]
    expected = enumerated("both.db", options, first=first, second=second)
    enumerated("pepper.db", options, first=first)
    enumerated("other.db", options, second=second)
    with Library("other.db") as other:
        status = other.project().status()
    with Library("pepper.db") as library:
        assert [[each.outcome for each in library.merge("other.db")] for _ in range(2)] == [
            ["added"],
            ["known"],
        ]
        assert counts("pepper.db") == counts("both.db")
        library.backup("copy.db")
        library.remove("second")
        library.restore("copy.db")
        library.rename("second", "other")
        assert library.rename("other", "second").status() == status
        for step in (lambda: library.remove("first"), library.gc, lambda: None):
            assert library.check(sample=0) == []
            project = library.project("second")
            assert exported(project) == expected["second"]
            project.resume(limits=options.get("limits"))
            assert exported(project) == expected["second"]
            step()
    assert sql("pepper.db", "SELECT count(*) FROM meeting WHERE one > other") == [(0,)]
    assert enumerated("pepper.db", options, first=first)["first"] == expected["first"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_paused_project_is_merged_collected_and_finished(kind):
    first, second, options = KINDS[kind]
    limits = options.get("limits", Limits())
    expected = enumerated("whole.db", options, p=second)["p"]
    with Library("other.db") as other:
        early = Limits(max_complex_count=4).over(limits)
        paused = other.enumerate(text=second, name="p", **options | {"limits": early})
        assert paused.status().state == "paused"
    enumerated("pepper.db", options, first=first)
    with Library("pepper.db") as library:
        library.merge("other.db")
        library.remove("first")
        library.gc()
        assert library.check(sample=0) == []
        library.project("p").resume()
        assert exported(library.project("p")) == expected
        assert library.check(sample=0) == []


def test_a_view_that_was_copied_and_edited_outlives_its_neighbour(monkeypatch):
    monkeypatch.setattr(edits, "LEAST_TO_COPY", 1)
    whole = cascade(6) + FUEL
    texts = [whole.replace(gate(5), ""), whole.replace(gate(2), ""), cascade(6), whole + gate(6)]
    enumerated("other.db", {}, neighbour=whole, p=texts[0])
    build("pepper.db", unrelated=BACKWARDS)
    with Library("pepper.db") as library:
        library.merge("other.db")
        library.remove("neighbour")
        for text in texts:
            library.gc()
            project = library.enumerate(text=text, name="p")
            assert exported(project) == enumerated(None, {}, p=text)["p"]
            assert library.check(sample=0) == []


def test_a_guided_project_is_not_taken_for_a_whole_one_of_its_name(run):
    enumerated("other.db", GUIDED, p=BACKWARDS)
    build("pepper.db", limits=Limits(max_complex_size=0), p=BACKWARDS)
    assert "p added as p-" in run("merge", "other.db").stdout


@pytest.mark.parametrize(
    ("kind", "damage"),
    [
        ("sequences", "UPDATE reaction SET rate = rate * 1.000001 WHERE type = 'bind21'"),
        ("sequences", "UPDATE complex SET sequences = randomblob(16) WHERE id = 1"),
        ("sequences", "UPDATE domain SET sequence = 'GGGGG' WHERE name = 't'"),
        ("leaks", "UPDATE reaction SET rate = rate * 1.000001 WHERE type = 'leak'"),
    ],
)
def test_check_recomputes_the_new_kinds_of_rate(run, kind, damage):
    _, text, options = KINDS[kind]
    enumerated("sound.db", options, p=text)
    sql(shutil.copy("sound.db", "pepper.db"), damage)
    assert "are not the model's" in run("check", "--sample", 0).stdout
