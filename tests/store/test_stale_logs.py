"""A log that a killed process left is applied to its own file, and to no other."""

import os
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from support.keeping import (
    build,
    contents,
    dump,
    finished,
    fresh_export,
    library_files,
    sql,
    status,
)
from support.processes import Child, command, dying_at, held_at, outcome, unprivileged
from support.workloads import cascade, gate

from pepperdb import Library
from pepperdb.store import connection
from pepperdb.store.database import Database

pytestmark = pytest.mark.usefixtures("run")
LOGS = {"wal": "-wal", "rollback": "-journal"}
BOTH_JOURNALS = pytest.mark.parametrize("journal", LOGS)
STAMPS = pytest.mark.parametrize("stamps", [True, False], ids=["stamped", "as 1.0.0 left it"])


@pytest.fixture
def stamping(stamps, monkeypatch):
    if not stamps:
        monkeypatch.setattr(connection, "next_stamp", lambda *_: 0)
        monkeypatch.setattr("pepperdb.store.logs.next_stamp", lambda *_: 0)


def kill_a_run(journal="wal"):
    """Leave pepper.db with a log: of a run's last commit, or of a transaction that is half done."""
    Path("p.pil").write_text(cascade(10))
    death = dying_at("COMMIT", 2) if journal == "wal" else dying_at("UPDATE project SET", 2)
    assert outcome("enumerate", "p.pil", prepare=death).exit_code == -signal.SIGKILL
    log = Path(f"pepper.db{LOGS[journal]}").read_bytes()
    assert log[0], "SQLite would ignore this log"
    return log


def by_backup(run, journal):
    run("backup", "monday.db")


def by_cp(run, journal):
    shutil.copy("pepper.db", "monday.db")
    build("pepper.db", tuesday=cascade(5))


def of_another_library(run, journal):
    build("monday.db", journal, old=cascade(2))
    build("pepper.db", tuesday=cascade(5))


@BOTH_JOURNALS
@STAMPS
@pytest.mark.parametrize("copy", [by_backup, by_cp, of_another_library])
def test_a_log_is_set_aside_from_a_file_that_took_the_place_of_its_own(
    run, journal, stamping, copy
):
    build("pepper.db", journal, old=cascade(2))
    copy(run, journal)
    monday = Path("monday.db").read_bytes()
    log = kill_a_run(journal)
    os.replace("monday.db", "pepper.db")
    result = run("check", "--sample", 5)
    assert (result.exit_code, "was left by another file" in result.stderr) == (0, True)
    assert Path("pepper.db").read_bytes() == monday
    assert Path(f"pepper.db{LOGS[journal]}.stray").read_bytes() == log
    assert "log" not in run("projects").stderr


def test_a_copy_from_just_before_the_killed_run_stays_as_it_was(run):
    monday = build("pepper.db", old=gate(0)).read_bytes()
    kill_a_run()
    Path("pepper.db").write_bytes(monday)
    assert run("check").exit_code == 0
    assert Path("pepper.db").read_bytes() == monday


@BOTH_JOURNALS
@STAMPS
@pytest.mark.parametrize("carry", [shutil.copytree, shutil.move])
def test_a_killed_library_recovers_in_another_folder(run, journal, stamping, carry, monkeypatch):
    os.mkdir("here")
    with monkeypatch.context() as inside:
        inside.chdir("here")
        build("pepper.db", journal, old=cascade(2))
        kill_a_run(journal)
    carry("here", "there")
    result = run("check", "--db", "there/pepper.db", "--sample", 5)
    assert (result.exit_code, result.stderr) == (0, "")
    state = status(run, "--db", "there/pepper.db", "-p", "p")["state"]
    assert state == ("complete" if journal == "wal" else "paused")
    assert not Path(f"there/pepper.db{LOGS[journal]}").exists()


def first_commit_with_its_journal():
    """Leave pepper.db as a kill does just before SQLite deletes the journal of its creation."""
    with closing(Database(Path("pepper.db"), journal="rollback")) as database, database.writing():
        os.link("pepper.db-journal", "kept")
    os.rename("kept", "pepper.db-journal")


@pytest.mark.parametrize("written", [1.0, 0.5])
def test_a_kill_in_the_first_commit_leaves_no_stray_journal(run, written):
    first_commit_with_its_journal()
    os.truncate("pepper.db", int(written * os.path.getsize("pepper.db")))
    Path("p.pil").write_text(gate(0))
    result = run("enumerate", "p.pil")
    assert (result.exit_code, result.stderr, library_files()) == (0, "", ["pepper.db"])
    assert finished("pepper.db") == {"p": fresh_export(gate(0))}


@BOTH_JOURNALS
@pytest.mark.parametrize("damaged", [False, True])
def test_the_journal_of_a_creation_never_empties_another_library(run, journal, damaged):
    first_commit_with_its_journal()
    monday = build("monday.db", journal, old=cascade(2), older=gate(0)).read_bytes()
    monday = monday[:-4096] + b"\xff" * 4096 if damaged else monday
    Path("pepper.db").write_bytes(monday)
    assert run("check").exit_code == damaged
    assert Path("pepper.db").read_bytes() == monday


def test_a_log_without_a_header_is_judged_by_its_rows(run):
    build("pepper.db", old=cascade(2))
    run("backup", "monday.db")
    build("pepper.db", new=cascade(9))
    run("gc")

    def shell(child):
        held = sqlite3.connect("pepper.db", isolation_level=None)
        held.execute("UPDATE project SET name = 'renamed' WHERE name = 'new'")
        os.kill(os.getpid(), signal.SIGKILL)

    with Child(shell) as child:
        child.end()
    shutil.copytree(".", "own", ignore=shutil.ignore_patterns("own"))
    assert status(run, "--db", "own/pepper.db", "-p", "renamed")["state"] == "complete"
    os.replace("monday.db", "pepper.db")
    assert "was left by another file" in run("projects").stderr
    assert finished("pepper.db") == {"old": fresh_export(cascade(2))}


def test_a_new_library_does_not_delete_the_log_of_one_that_was_moved_away(run):
    build("pepper.db", old=gate(0))
    kill_a_run()
    os.rename("pepper.db", "moved.db")
    assert "FILE-wal" in run("enumerate", "p.pil").stderr
    os.rename("pepper.db-wal.stray", "moved.db-wal")
    assert status(run, "--db", "moved.db", "-p", "p")["state"] == "complete"


def test_a_file_that_is_swapped_under_a_live_writer_does_not_get_its_log(run):
    build("pepper.db", old=gate(0))
    run("backup", "monday.db")
    monday = Path("monday.db").read_bytes()
    Path("p.pil").write_text(cascade(14))
    with command("enumerate", "p.pil", prepare=held_at(4, seconds_per_poll=5)) as child:
        assert child.arrived()
        os.replace("monday.db", "pepper.db")
        assert run("check").exit_code == 0
        child.end()
    assert Path("pepper.db").read_bytes() == monday


@pytest.mark.parametrize("table", ["strand", "sqlite_master"])
def test_a_log_is_not_folded_into_a_damaged_file_and_restore_keeps_both(run, table):
    build("pepper.db", old=cascade(2))
    run("backup", "monday.db")
    pages = sql("pepper.db", f"SELECT rootpage FROM sqlite_master WHERE name = '{table}'")
    kill_a_run()
    with open("pepper.db", "r+b") as file:
        file.seek((pages[0][0] - 1) * 4096 if pages else 0)
        file.write(b"\xff" * 4096)
    before = contents()
    for words in ("check", "enumerate p.pil", "gc"):
        result = run(*words.split())
        assert (result.exit_code, "is damaged" in result.stderr) == (1, True), words
    after = contents()
    assert run("restore", "monday.db").exit_code == 0
    for suffix in ("", "-wal"):
        kept = Path(f"pepper.db.replaced.bak{suffix}").read_bytes()
        assert before[f"pepper.db{suffix}"] == after[f"pepper.db{suffix}"] == kept
    assert finished("pepper.db") == {"old": fresh_export(cascade(2))}


def test_a_killed_library_is_read_with_its_log_from_a_read_only_folder(run):
    build("pepper.db", old=gate(0))
    kill_a_run()
    os.mkdir("shelf", 0o755)
    for name in ("pepper.db", "pepper.db-wal"):
        shutil.move(name, "shelf")
    before = contents("shelf")
    os.chmod("shelf", 0o555)
    try:
        merged = outcome("merge", "--db", "sum.db", "shelf/pepper.db", prepare=unprivileged)
    finally:
        os.chmod("shelf", 0o755)
    assert (merged.exit_code, contents("shelf")) == (0, before), merged.stderr
    assert status(run, "--db", "sum.db", "-p", "p")["state"] == "complete"


# Restoring


@BOTH_JOURNALS
def test_restore_puts_a_backup_back_and_keeps_what_it_replaces(run, journal):
    monday = dump(build("pepper.db", journal, old=cascade(2)))
    run("backup", "monday.db")
    backup = Path("monday.db").read_bytes()
    kill_a_run(journal)
    assert "pepper.db.replaced.bak" in run("restore", "monday.db").stdout
    assert (dump("pepper.db"), Path("monday.db").read_bytes()) == (monday, backup)
    assert set(finished("pepper.db.replaced.bak")) == {"old", "p"}
    assert "pepper.db.replaced.2.bak" in run("restore", "monday.db").stdout
    os.remove("pepper.db")
    assert run("restore", "monday.db").stdout == "Restored pepper.db from monday.db.\n"


@pytest.mark.parametrize("bad", ["missing.db", "pepper.db", "damaged.db", "text.db", "empty.db"])
def test_restore_refuses_a_bad_backup(run, bad):
    build("pepper.db", p=gate(0))
    sql(build("damaged.db", p=cascade(2)), "DELETE FROM complex WHERE id = 4")
    Path("text.db").write_text("length a = 5\n" * 100)
    Path("empty.db").touch()
    before = contents()
    result = run("restore", bad)
    assert (result.exit_code in (1, 2), bad in result.stderr, contents()) == (True, True, before)


def test_restore_waits_until_nothing_has_the_library_open(run):
    build("pepper.db", p=gate(0))
    build("monday.db", old=gate(1))

    def read(child):
        with Library("pepper.db") as library:
            library.project()
            child.hold()

    with Child(read) as child:
        assert child.arrived()
        result = run("restore", "monday.db")
        child.end()
    assert (result.exit_code, "is busy" in result.stderr) == (1, True)
    assert (library_files(), len(os.listdir())) == (["pepper.db"], 2)
