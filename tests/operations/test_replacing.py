"""What a second `enumerate` drops, keeps and says, and reading an earlier run again."""

import shlex
from pathlib import Path

import pytest
from support import exported, workloads
from support.keeping import status

from pepperdb import InputError, Library, Limits, Model
from pepperdb.operations import history

DESIGN = workloads.cascade(2)
SINK = "length w = 12\nSink = x1( + t* ) w @initial 5 nM\n"


@pytest.fixture
def design(run):
    Path("gate.pil").write_text(DESIGN)
    return "gate.pil"


def follow(run, result):
    """Run the commands that the warnings give, pipes included."""
    commands = [line for line in result.stderr.splitlines() if line.startswith("  pepperdb ")]
    assert commands
    for line in commands:
        text = None
        for command in line.split(" | "):
            done = run(*shlex.split(command)[1:], input=text)
            assert done.exit_code == 0, done.stderr
            text = done.stdout


def export(run, *args):
    return run("export", "-f", "json", "-c", "-d", *args).stdout


def test_what_is_dropped_is_named_and_comes_back(run, design):
    run("enumerate", design, "--rates", "badelt2020", "--max-complex-size", 12)
    run("add", "-", input=SINK)
    before = export(run)
    plain = run("enumerate", design)
    assert "no longer has --rates badelt2020, --max-complex-size 12" in plain.stderr
    assert "(Sink)" in plain.stderr
    assert export(run) != before
    follow(run, plain)
    assert (export(run), status(run)["max_complex_size"]) == (before, 12)


def test_a_namesake_from_another_folder_can_be_brought_back(run):
    for folder, text in (("alice", DESIGN), ("bob", workloads.cascade(1))):
        Path(folder).mkdir()
        Path(folder, "gate.pil").write_text(text)
    run("enumerate", "alice/gate.pil")
    before = export(run)
    second = run("enumerate", "bob/gate.pil")
    assert "read from alice/gate.pil, and is now replaced by bob/gate.pil" in second.stderr
    follow(run, second)
    assert export(run, "-p", "gate-1") == before


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([], []),
        (["--max-complex-count", 3], []),
        (["--rates", "badelt2020"], ["--rates", "grun2015"]),
        (["--max-complex-size", 12], ["--max-complex-size", 10]),
        (["--k-fast", 5], ["--k-fast", 0]),
        (["--rates", "badelt2020"], ["--keep"]),
    ],
)
def test_a_change_that_was_asked_for_gets_no_warning(run, design, first, second):
    run("enumerate", design, *first)
    Path(design).write_text(DESIGN.replace("x2 = 15", "x2 = 16"))
    assert "Warning: Project" not in run("enumerate", f"./{design}", *second).stderr


def test_keep_reads_the_file_again_and_takes_new_flags(run, design, monkeypatch):
    run("enumerate", design, "--model", "badelt2020", "--reject-remote", "--max-complex-size", 12)
    run("add", "-", input=SINK)
    edited = DESIGN.replace("t = 5", "t = 6")
    Path(design).write_text(edited)
    monkeypatch.setenv("PEPPERDB_MODEL", "grun2015")
    assert run("enumerate", design, "--keep", "--k-fast", 2).exit_code == 0
    assert run("enumerate", design, "--keep").exit_code == 0
    with Library("pepper.db") as library, Library() as other:
        model = Model("badelt2020", reject_remote=True, k_fast=2)
        expected = other.enumerate(text=edited + SINK, model=model, limits=Limits(12))
        assert exported(library.project()) == exported(expected)


def test_keep_refuses_a_file_that_contradicts_an_addition(library):
    library.enumerate(text=DESIGN).add(text=SINK)
    with pytest.raises(InputError, match=r"contradicts what was added.*Sink is both"):
        library.enumerate(text=DESIGN + "Sink = t", keep=True)


@pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")
def test_each_run_can_be_read_again(library):
    project = library.enumerate(text=DESIGN, model=Model("badelt2020"), limits=Limits(4))
    states = []
    for step in (
        lambda: None,
        lambda: project.add(text=SINK),
        lambda: project.resume(limits=Limits(6)),
        lambda: library.enumerate(text=DESIGN.replace("t = 5", "t = 6"), keep=True),
        lambda: library.enumerate(text=DESIGN),
    ):
        step()
        states.append((project.system(), project.model, project.status().max_complex_size))
    for number, (system, model, size) in enumerate(states, 1):
        request = history.request_at(library._database, project._row(), number)
        assert set(request.system.species) == set(system.species)
        assert set(request.system.domains) == set(system.domains)
        assert (request.model, request.limits.with_defaults().max_complex_size) == (model, size)


def test_resuming_all_projects_takes_those_that_can_go_further(run):
    for name, text in (("done", DESIGN), ("paused", DESIGN), ("chain", workloads.polymer())):
        limit = ["--max-complex-count", 3] * (name == "paused")
        run("enumerate", "-", "-p", name, *limit, input=text)
    assert run("resume", "--all-projects").stdout.startswith("paused: complete")
    assert "No project is paused" in run("resume", "--all-projects").stderr
    longer = run("resume", "--all-projects", "--max-complex-size", 11)
    assert longer.stdout.startswith("chain: size-limited at 11")
    assert status(run, "-p", "done")["last_run"]["number"] == 1
