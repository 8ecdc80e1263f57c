"""Real processes: kills, signals, a full disk, and others who use the file during a run."""

import json
import os
import shlex
import signal
import sqlite3
import time
from pathlib import Path

import pytest
from support import exported
from support.crashing import JOURNALS, PHASES, Crashes
from support.keeping import assert_closed, build, finished, fresh_export, library_files, sql, status
from support.processes import Child, command, held_at, outcome, until, with_quota
from support.workloads import cascade, gate, hairpins, mixture, polymer

from pepperdb import Execution, Library, Limits
from pepperdb.errors import DiskFullError

SIGNALS = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["INT", "TERM"])
BOTH_JOURNALS = pytest.mark.parametrize("journal", JOURNALS)


@pytest.fixture(autouse=True)
def _input(run):
    Path("p.pil").write_text(mixture())


def polls_of(text):
    """Return how often a whole run asks whether to pause."""
    polls = []
    with Library() as library:
        library.enumerate(text=text, execution=Execution(stop=lambda: polls.append(None)))
    return len(polls)


def halfway(*flags, text=None, seconds_per_poll=0):
    """Start a run of p.pil, and hold it in the middle."""
    Path("p.pil").write_text(text := text or mixture())
    prepare = held_at(polls_of(text) // 2, seconds_per_poll)
    child = command("enumerate", "p.pil", *flags, prepare=prepare)
    assert child.arrived(), child.output()
    return child


def test_sigkill_at_twenty_seeded_moments(tmp_path):
    landed = Crashes(tmp_path, seed=3).run(20)
    assert landed.total() >= 20
    assert set(landed) == set(PHASES)


@SIGNALS
def test_a_signal_pauses_and_the_printed_command_resumes(run, number):
    with halfway() as child:
        assert child.end(number) == 130
    assert library_files() == ["pepper.db"]
    paused = status(run)
    assert (paused["state"], paused["last_run"]["outcome"]) == ("paused", "interrupted")
    assert paused["complexes"] > 0
    assert run(*shlex.split(child.stderr.splitlines()[-1])[1:]).exit_code == 0
    done = status(run)
    assert paused["last_run"]["expanded"] + done["last_run"]["expanded"] == done["complexes"]
    assert finished("pepper.db") == {"p": fresh_export(mixture())}


@SIGNALS
def test_a_signal_pauses_inside_one_neighbourhood(run, number):
    with halfway(text=hairpins(10)) as child:
        assert child.end(number) == 130
    paused = status(run)
    assert paused["complexes"] == 0
    assert 0 < paused["last_run"]["expanded"] <= paused["frontier"] < 1024
    assert finished("pepper.db") == {"p": fresh_export(hairpins(10))}
    assert status(run)["last_run"]["expanded"] == 1024 - paused["last_run"]["expanded"]


def test_a_neighbourhood_too_large_to_finish_is_paused_by_a_signal(run):
    Path("p.pil").write_text(hairpins(40))
    limits = ["--max-complex-count", 0, "--max-reaction-count", 0]
    with command("enumerate", "p.pil", *limits, prepare=held_at(12)) as child:
        assert child.arrived()
        child.release()
        assert child.end(signal.SIGTERM) == 130
    assert status(run)["frontier"] > 40
    assert run("check", "--sample", 5).exit_code == 0


def test_a_kill_inside_one_neighbourhood_keeps_its_checkpoints(run):
    with halfway(text=hairpins(10), seconds_per_poll=1) as child:
        child.end(signal.SIGKILL)
    killed = status(run)
    assert (killed["complexes"], killed["last_run"]["outcome"]) == (0, "unfinished")
    assert finished("pepper.db") == {"p": fresh_export(hairpins(10))}
    assert 0 < killed["last_run"]["expanded"] == 1024 - status(run)["last_run"]["expanded"]


@pytest.mark.parametrize(("gap", "logged"), [(0, "interrupted"), (1, "unfinished")])
def test_a_second_signal_insists_unless_it_is_an_echo(run, gap, logged):
    def twice(child):
        stopped, now = Execution.stopped, [0.0]
        time.monotonic = lambda: now[0]

        def signalling(execution):
            Execution.stopped = stopped
            stopped(execution)
            signal.raise_signal(signal.SIGTERM)
            now[0] += gap
            signal.raise_signal(signal.SIGTERM)
            return stopped(execution)

        Execution.stopped = signalling

    child = outcome("enumerate", "p.pil", prepare=twice)
    assert child.exit_code == 130
    assert "pepperdb resume" in child.stderr
    assert status(run)["last_run"]["outcome"] == logged
    assert finished("pepper.db") == {"p": fresh_export(mixture())}


# A full disk


@BOTH_JOURNALS
@pytest.mark.parametrize("room", [0.02, 0.3, 0.9])
def test_a_full_disk_stops_a_run_and_damages_nothing(run, journal, room):
    size = build("whole.db", p=mixture()).stat().st_size

    def prepare(child):
        with_quota(int(size * room))(child)
        held_at(0, seconds_per_poll=1)(child)

    child = outcome("enumerate", "p.pil", "--journal", journal, prepare=prepare)
    assert child.exit_code == 1
    assert "disk is full" in child.stderr
    assert "Traceback" not in child.stderr
    assert run("enumerate", "p.pil").exit_code == 0
    assert finished("pepper.db") == {"p": fresh_export(mixture())}
    assert library_files() == ["pepper.db"]


def test_a_full_disk_keeps_the_last_checkpoint_and_the_library_stays_usable():
    path = build("pepper.db", limits=Limits(max_complex_count=150), p=mixture())
    with Library(path) as library:
        project, database = library.project(), library._database
        before = project.status().complexes
        database.execute("PRAGMA max_page_count = 1")
        with pytest.raises(DiskFullError):
            project.resume()
        assert project.status().complexes == before > 0
        database.execute("PRAGMA max_page_count = 100000")
        project.resume()
        assert exported(project) == fresh_export(mixture())


@BOTH_JOURNALS
def test_a_merge_that_fills_the_disk_brings_in_nothing(journal):
    build("other.db", other=cascade(30))
    size = build("pepper.db", journal, p=polymer()).stat().st_size
    child = outcome("merge", "other.db", prepare=with_quota(size))
    assert (child.exit_code, "disk is full" in child.stderr) == (1, True), child.stderr
    assert finished("pepper.db") == {"p": fresh_export(polymer())}


def test_a_backup_that_fills_the_disk_leaves_no_file():
    build("pepper.db", p=polymer())
    child = outcome("backup", "copy.db", prepare=with_quota(50_000))
    assert (child.exit_code, "copy.db: the disk is full" in child.stderr) == (1, True), child.stderr
    assert sorted(os.listdir()) == ["p.pil", "pepper.db"]


# Sharing


@BOTH_JOURNALS
def test_readers_see_the_last_checkpoint_during_a_run(run, journal):
    with halfway("--journal", journal, seconds_per_poll=1) as child:
        live = status(run)
        assert (live["state"], live["last_run"]["outcome"]) == ("paused", "unfinished")
        assert len(json.loads(run("complexes", "--json").stdout)) == live["complexes"] > 0
        with Library("pepper.db") as library:
            assert_closed(library.project())
        for reader in (["check"], ["backup", "copy.db"], ["merge", "--db", "sum.db", "pepper.db"]):
            assert run(*reader).exit_code == 0, reader
        assert child.end() == 0
    assert library_files() == ["pepper.db"]
    for path in ("pepper.db", "copy.db", "sum.db"):
        assert finished(path) == {"p": fresh_export(mixture())}


def test_a_reader_keeps_its_snapshot_while_a_writer_replaces_the_project():
    build("pepper.db", p=cascade(50))
    Path("p.pil").write_text(polymer())

    def rewrite(child):
        child.hold()
        with Library("pepper.db") as library:
            library.enumerate("p.pil")

    with Child(rewrite) as child, Library("pepper.db") as library:
        assert child.arrived()
        project = library.project()
        count = project.status().complexes
        stream = project.complexes()
        seen = [next(stream)]
        assert child.end() == 0
        assert len([*seen, *stream]) == count > 2000
        assert exported(project) == fresh_export(polymer())


@BOTH_JOURNALS
def test_a_second_writer_is_told_who_writes(run, journal):
    build("other.db", other=gate(1))
    writers = [["enumerate", "p.pil"], ["add", "p.pil"], ["resume"], ["merge", "other.db"]]
    writers += [["gc"], ["rename", "p", "q"], ["remove", "p", "--yes"]]
    with halfway("--journal", journal) as child:
        Path("link.db").symlink_to("pepper.db")
        for writer in [*writers, ["gc", "--db", "link.db"]]:
            result = run(*writer)
            assert result.exit_code == 1
            assert f"is busy: another process ({child.pid} on " in result.stderr
            assert "--wait" in result.stderr
        assert child.end() == 0
    assert finished("pepper.db") == {"p": fresh_export(mixture())}


@pytest.mark.parametrize("signals", [[], [signal.SIGKILL]], ids=["finishes", "dies"])
def test_a_writer_can_wait_for_its_turn(signals):
    Path("q.pil").write_text(cascade(12))
    with halfway() as first, command("enumerate", "q.pil", "--wait") as second:
        until(lambda: "Waiting" in second.output()[1])
        assert sql("pepper.db", "SELECT name FROM project") == [("p",)]
        first.end(*signals)
        assert second.end() == 0
    assert finished("pepper.db") == {"p": fresh_export(mixture()), "q": fresh_export(cascade(12))}
    assert library_files() == ["pepper.db"]


@SIGNALS
def test_a_signal_ends_the_wait(number):
    with halfway() as first, command("resume", "--wait") as second:
        until(lambda: "Waiting" in second.output()[1])
        assert second.end(number) == 130
        assert first.end() == 0


@BOTH_JOURNALS
def test_writers_that_start_together_on_a_new_library_all_get_their_turn(journal):
    def writer(number):
        Path(f"p{number}.pil").write_text(cascade(number))
        flags = ["--wait", "--journal", journal]
        return command("enumerate", f"p{number}.pil", *flags, prepare=Child.hold)

    with writer(1) as one, writer(2) as two, writer(3) as three, writer(4) as four:
        children = (one, two, three, four)
        assert all(child.arrived() for child in children)
        for child in children:
            child.release()
        assert [(child.end(), "Error" in child.stderr) for child in children] == [(0, False)] * 4
    assert finished("pepper.db") == {f"p{n}": fresh_export(cascade(n)) for n in (1, 2, 3, 4)}


def test_a_dead_writer_leaves_no_lock(run):
    build("pepper.db", p=gate(0)).chmod(0o666)
    with halfway() as child:
        child.end(signal.SIGKILL)
    assert Path("pepper.db-lock").stat().st_mode & 0o777 == 0o666
    assert run("resume").exit_code == 0
    assert library_files() == ["pepper.db"]


def test_another_programs_write_transaction_makes_the_library_busy(run, monkeypatch):
    monkeypatch.setattr("pepperdb.store.driver.BUSY_SECONDS", 0.01)
    shell = sqlite3.connect(build("pepper.db", p=gate(0)))
    shell.execute("BEGIN IMMEDIATE")
    result = run("resume")
    shell.close()
    assert (result.exit_code, "is busy" in result.stderr) == (1, True)
    assert run("resume").exit_code == 0
