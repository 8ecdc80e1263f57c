"""Resuming, extending and reusing: every route to a finished project gives the same bytes."""

import io
import itertools
import json
import shlex
import sqlite3
from pathlib import Path

import pytest
from support import EXAMPLES, exported
from support.keeping import assert_closed, build, fresh_export, library_files, sql, status
from support.workloads import cascade, duplexes, gate, hairpins, mixture, polymer, switches

from pepperdb import Execution, InputError, Library, Limits, Model, PepperdbWarning

SMALL = cascade(4) + hairpins(4) + switches(2) + polymer()
FORMATS = ("pil", "crn", "sbml", "json", "enjs", "vdsd", "graphml", "dot")


def stopping_after(polls):
    count = itertools.count()
    return Execution(stop=lambda: next(count) >= polls)


def counts(project):
    run = project.status().last_run
    return run.expanded, run.reused


def all_expanded(project):
    return sum(run.expanded for run in project.log())


# Routes from an empty library to SMALL


def by_pauses(options):
    def route(library, folder):
        project = library.enumerate(text=SMALL, **options(1))
        for turn in range(2, 500):
            if project.resume(**options(turn)).state != "paused":
                break
        assert len(project.log()) > 3
        return project

    return route


def by_adding(library, folder):
    project = library.enumerate(text=polymer())
    for part in (gate(3), switches(2), gate(2), hairpins(4), cascade(2)):
        project.add(text=part)
    return project


def by_adding_while_paused(library, folder):
    project = library.enumerate(text=cascade(4) + polymer(), limits=Limits(max_complex_count=25))
    project.add(text=hairpins(4), execution=stopping_after(3))
    assert project.status().state == "paused"
    project.add(text=switches(2))
    return project


def by_resizing(*sizes):
    def route(library, folder):
        project = library.enumerate(text=SMALL, limits=Limits(max_complex_size=sizes[0]))
        for size in sizes[1:]:
            project.resume(limits=Limits(max_complex_size=size))
        return project

    return route


def by_editing(library, folder):
    library.enumerate(text=SMALL.replace("t = 5", "t = 7"))
    library.enumerate(text=SMALL, model=Model(release_cutoff=4))
    library.enumerate(text=SMALL + gate(4))
    library.enumerate(text=SMALL.replace("Gate1", "Old").replace("10 nM", "3 nM"))
    return library.enumerate(text=SMALL)


def by_reuse(library, folder):
    library.enumerate(text=gate(9) + polymer() + cascade(6) + switches(2), name="earlier")
    return library.enumerate(text=SMALL)


def by_merging(library, folder):
    library.enumerate(text=gate(3) + switches(2) + gate(0), name="local")
    library.merge(build(folder / "paused.db", limits=Limits(max_complex_count=50), far=SMALL))
    project = library.project("far")
    assert project.status().state == "paused"
    project.resume()
    return project


def by_collecting(library, folder):
    library.enumerate(text=cascade(6) + hairpins(4), name="gone")
    project = library.enumerate(text=SMALL, limits=Limits(max_complex_count=20))
    library.remove("gone")
    assert library.gc().complexes > 0
    project.resume()
    return project


ROUTES = {
    "complex limit": by_pauses(lambda turn: {"limits": Limits(max_complex_count=9 * turn)}),
    "reaction limit": by_pauses(lambda turn: {"limits": Limits(max_reaction_count=13 * turn)}),
    "time limit": by_pauses(lambda turn: {"limits": Limits(time_limit=1e-9)}),
    "interrupts": by_pauses(lambda turn: {"execution": stopping_after(3 * turn)}),
    "adding": by_adding,
    "adding while paused": by_adding_while_paused,
    "growing": by_resizing(1, 2, 3, 6, 10),
    "shrinking": by_resizing(12, 10),
    "editing": by_editing,
    "reuse": by_reuse,
    "merging": by_merging,
    "collecting": by_collecting,
}


def every_export(project):
    texts = {}
    for format, condensed in itertools.product(FORMATS, (False, True)):
        out = io.StringIO()
        project.export(out, format, condensed=condensed, detailed=not condensed)
        texts[format, condensed] = out.getvalue()
    return texts


@pytest.fixture(scope="module")
def in_one_go():
    with Library() as library:
        return every_export(library.enumerate(text=SMALL, name="direct"))


@pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_gives_the_same_bytes_in_every_format(route, library, tmp_path, in_one_go):
    assert every_export(ROUTES[route](library, tmp_path)) == in_one_go
    assert library.check(sample=0) == []


# Pausing


@pytest.mark.parametrize("flag", ["--max-complex-count", "--max-reaction-count", "--time-limit"])
def test_the_printed_command_resumes(run, flag):
    Path("it's $x.pil").write_text(SMALL)
    result = run(
        "enumerate", "it's $x.pil", "--db", "my lab.db", flag, 1e-9 if "time" in flag else 9
    )
    assert result.exit_code == 3
    for _ in range(10):
        assert f"is paused: it reached {flag}" in result.stderr
        program, *arguments = shlex.split(result.stderr.splitlines()[-1])
        assert program == "pepperdb"
        if (result := run(*arguments)).exit_code != 3:
            break
    assert result.exit_code == 0
    with Library("my lab.db") as library:
        assert exported(library.project("it's $x")) == fresh_export(SMALL)


def test_the_printed_command_gets_past_what_the_project_holds(run):
    build("pepper.db", limits=Limits(max_complex_count=40), p=SMALL)
    held = status(run)["complexes"]
    advice = run("resume", "--max-complex-count", 1, "--jobs", 2).stderr
    assert advice.endswith(f" --jobs 2 --max-complex-count {2 * held}\n")


@pytest.mark.parametrize("limit", [1, 7, 20, 45, 70])
def test_a_paused_project_is_closed_within_its_limit_and_says_so(library, limit):
    project = library.enumerate(text=SMALL, limits=Limits(max_complex_count=limit))
    assert project.status().state == "paused"
    assert project.status().complexes <= limit
    assert_closed(project)
    with pytest.warns(PepperdbWarning, match="partial"):
        assert json.loads(exported(project))["complete"] is False


def test_answers_about_a_paused_project_say_that_they_are_partial(run):
    build("pepper.db", limits=Limits(max_complex_count=40), p=SMALL)
    for arguments in (
        ["complexes"],
        ["reactions", "-c"],
        ["show", "Gate0"],
        ["export", "-f", "pil"],
    ):
        result = run(*arguments)
        assert (result.exit_code, "partial" in result.stderr) == (0, True), arguments


def test_a_limit_that_is_just_enough_does_not_pause(library):
    whole = library.enumerate(text=SMALL, name="whole").status()
    limits = Limits(max_complex_count=whole.complexes, max_reaction_count=whole.reactions)
    assert library.enumerate(text=SMALL, limits=limits).status().state == whole.state


def test_pauses_inside_a_neighbourhood_repeat_nothing(library):
    project = library.enumerate(text=hairpins(8), limits=Limits(max_complex_count=100))
    paused = project.status()
    assert (paused.state, paused.complexes) == ("paused", 0)
    assert 100 < paused.frontier < 256
    assert project.resume().complexes == all_expanded(project) == 256


def test_raising_the_size_limit_repeats_nothing(run):
    result = run("enumerate", EXAMPLES / "chain_reaction.pil", "--max-complex-size", 4)
    assert result.exit_code == 0
    assert "deferred" in result.stderr
    before = status(run)
    assert run(*shlex.split(result.stderr.splitlines()[-1])[1:]).exit_code == 0
    after = status(run)
    assert (after["state"], after["max_complex_size"]) == ("size-limited", 6)
    assert after["last_run"]["expanded"] == after["complexes"] - before["complexes"] > 0
    assert after["last_run"]["reused"] == 0


def test_which_limits_a_project_remembers(library):
    def limits():
        now = project.status()
        return now.max_complex_size, now.max_complex_count, now.max_reaction_count

    project = library.enumerate(text=polymer(), limits=Limits(4, 5, 2_000_000))
    project.resume()
    assert limits() == (4, 200_000, 2_000_000)
    library.enumerate(text=polymer())
    assert limits() == (10, 200_000, 1_000_000)


def test_one_paused_file_does_not_lose_the_next(run):
    Path("first.pil").write_text(SMALL)
    Path("second.pil").write_text(cascade(5))
    assert run("enumerate", "first.pil", "second.pil", "--time-limit", 1e-9).exit_code == 3
    assert run("resume", "-p", "second").exit_code == 0
    assert run("export", "-p", "second", "-cdf", "json").stdout == fresh_export(cascade(5))


# Extending and reusing


def test_add_expands_only_what_is_new(library):
    project = library.enumerate(text=cascade(8))
    before = project.status().complexes
    after = project.add(text=gate(8)).complexes
    assert counts(project) == (after - before, 0)
    assert after > before
    project.add(text=gate(8))
    assert counts(project) == (0, 0)


def test_the_work_of_add_does_not_grow_with_the_library():
    def instructions(bulk):
        with Library() as library:
            library.enumerate(text=hairpins(bulk) + cascade(bulk), name="other")
            project = library.enumerate(text=hairpins(bulk) + duplexes(1))
            ticks = itertools.count()
            library._database.driver.set_progress_handler(lambda: next(ticks) < 0, 1)
            project.add(text="Third = d0 d0")
            return next(ticks)

    assert instructions(10) < 1.5 * instructions(2)


def test_a_second_project_reuses_everything_and_says_so(run):
    catalyst = EXAMPLES / "catalyst.pil"
    assert "30 complexes expanded, 0 reused" in run("enumerate", catalyst).stdout
    facts = sql("pepper.db", "SELECT * FROM reaction")
    assert "0 complexes expanded, 30 reused" in run("enumerate", catalyst, "-p", "again").stdout
    assert sql("pepper.db", "SELECT * FROM reaction") == facts


def test_reuse_is_by_structure_and_model_and_not_by_name(library):
    known = library.enumerate(text=cascade(3), name="first").status().complexes
    renamed = library.enumerate(text=cascade(4).replace("Gate", "G"), name="renamed")
    assert counts(renamed) == (renamed.status().complexes - known, known)
    assert counts(library.enumerate(text=cascade(3), model=Model("badelt2020")))[1] == 0


def test_a_domain_of_another_length_is_another_domain(library):
    longer = cascade(3).replace("t = 5", "t = 6")
    library.enumerate(text=cascade(3), name="short")
    project = library.enumerate(text=longer, name="long")
    assert counts(project)[1] == 0
    assert exported(project) == fresh_export(longer) != exported(library.project("short"))


@pytest.mark.parametrize(
    ("clash", "both"),
    [
        ("length a = 9\nB = a*", ["4", "9"]),
        ("sequence a = TTTT\nB = a*", ["ACGT", "TTTT"]),
        ("A = a a", ["'a'", "'a a'"]),
    ],
)
@pytest.mark.parametrize("command", [["add"], ["enumerate", "-p", "first", "first.pil"]])
def test_a_clash_within_a_project_names_both_and_changes_nothing(run, command, clash, both):
    Path("first.pil").write_text("sequence a = ACGT\nA = a")
    Path("second.pil").write_text(clash)
    run("enumerate", "first.pil")
    before = Path("pepper.db").read_bytes()
    result = run(*command, "second.pil")
    assert result.exit_code == 2
    assert all(each in result.stderr for each in both), result.stderr
    assert Path("pepper.db").read_bytes() == before
    assert library_files() == ["pepper.db"]


def test_an_edit_says_what_changed_and_the_log_keeps_the_earlier_input(run):
    first = cascade(3)
    second = first.replace(gate(2), gate(7)).replace("10 nM", "20 nM")
    for text in (first, second):
        Path("design.pil").write_text(text)
        result = run("enumerate", "design.pil")
    for change in (
        "added complexes: Gate7",
        "removed complexes: Gate2",
        "changed complexes: Signal",
    ):
        assert change in result.stdout
    assert (
        "model: grun2015 -> badelt2020"
        in run("enumerate", "design.pil", "--model", "badelt2020").stdout
    )
    run("add", "-", input="Extra = t* x0*\n")
    log = json.loads(run("log", "--json").stdout)
    assert [(each["command"], each["outcome"]) for each in log] == [
        *[("enumerate", "complete")] * 3,
        ("add", "complete"),
    ]
    assert log[2]["flags"] == "--model badelt2020"
    texts = [run("log", "--input", number).stdout for number in (1, 2, 4)]
    assert texts == [first, second, "Extra = t* x0*\n"]
    assert run("log", "--input", 5).exit_code == 2


def test_a_mistake_in_one_file_stops_all_before_any_write(run):
    Path("bad.pil").write_text("A = nowhere(")
    assert run("enumerate", EXAMPLES / "catalyst.pil", "bad.pil").exit_code == 2
    assert library_files() == []


def test_an_exception_in_a_callback_leaves_a_project_that_resumes(library):
    def progress(name, complexes, *_):
        if complexes > 100:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        library.enumerate(text=mixture(), execution=Execution(progress=progress))
    project = library.project()
    assert (project.status().state, project.log()[0].outcome) == ("paused", "unfinished")
    project.resume()
    assert exported(project) == fresh_export(mixture())


def test_a_removed_project_cannot_be_resumed(library):
    project = library.enumerate(text=polymer())
    library.remove(project.name)
    library.enumerate(text=cascade(1))
    with pytest.raises(InputError, match="removed"):
        project.resume()


def test_no_statement_passes_upstream_sqlites_parameter_limit(tmp_path, monkeypatch):
    count = 32_768
    words = itertools.product("abcdefgh", repeat=5)
    text = "".join(f"length {name} = 9\n" for name in "abcdefgh")
    text += "".join(f"{''.join(word)} = {' '.join(word)}\n" for word in words)
    connect = sqlite3.connect

    def limited(*args, **options):
        connection = connect(*args, **options)
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 32_766)
        return connection

    monkeypatch.setattr(sqlite3, "connect", limited)
    with Library(tmp_path / "source.db") as source:
        project = source.enumerate(text=text, limits=Limits(max_complex_count=1))
        assert project.resume().complexes == count
    with Library() as library:
        library.merge(tmp_path / "source.db")
        again = library.enumerate(text=text, name="again")
        assert counts(again) == (0, count)
        library.remove("text")
        assert library.gc().complexes == 0
        assert len(list(again.complexes())) == len(list(again.resting_sets())) == count
