"""A library of release 1.0.0 opens with no extra step, however it is met."""

import json
import os
import shutil
import signal
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from support import ROOT
from support.keeping import build, contents, dump, library_files, sql, status
from support.processes import Child, command, dying_at, outcome, unprivileged
from support.workloads import gate

from pepperdb import Library
from pepperdb.errors import LibraryBusyError
from pepperdb.store import schema
from pepperdb.store.connection import SqliteFile

STATES = {"finished": "complete", "limited": "size-limited", "paused": "paused"}


@pytest.fixture(autouse=True)
def old(run):
    """Put the released library at pepper.db, and return its content."""
    shutil.copyfile(ROOT / "tests" / "frozen" / "0001.db", "pepper.db")
    return dump("pepper.db")


def states(listing):
    return {each["project"]: each["state"] for each in json.loads(listing)}


def assert_upgraded_whole(old):
    assert sql("pepper.db", "SELECT * FROM alembic_version") == [(schema.REVISION,)]
    new = dump("pepper.db")[1]
    for table, rows in old[1].items():
        if table != "alembic_version":
            assert {row[: len(rows[0])] for row in new[table]} == set(rows), table


def test_the_first_use_upgrades_it_and_keeps_a_backup(run, old):
    result = run("projects", "--json")
    assert (states(result.stdout), "pepper.db.0001.bak" in result.stderr) == (STATES, True)
    assert_upgraded_whole(old)
    assert dump("pepper.db.0001.bak") == old
    assert "upgraded" not in run("projects").stderr
    assert library_files() == ["pepper.db", "pepper.db.0001.bak"]


def test_check_backup_merge_and_restore_leave_it_in_its_format(run, old):
    before = Path("pepper.db").read_bytes()
    build("sum.db", other=gate(0))
    for words in ("check", "backup b.db", "merge --db sum.db pepper.db", "restore --db r.db b.db"):
        assert run(*words.split()).exit_code == 0, words
    assert (Path("pepper.db").read_bytes(), library_files()) == (before, ["pepper.db"])
    assert dump("b.db") == dump("r.db") == old
    assert run("check", "--db", "sum.db").exit_code == 0
    for name in STATES:
        for words in (["export", "-cdf", "json"], ["log", "--json"], ["log", "--input", 1]):
            merged, own = (run(*words, "-p", name, "--db", db) for db in ("sum.db", "pepper.db"))
            assert merged.stdout == own.stdout != ""


@pytest.mark.parametrize(("protected", "mode"), [("pepper.db", 0o444), (".", 0o555)])
def test_it_opens_read_only(protected, mode):
    before = contents()
    os.chmod(protected, mode)
    try:
        read = outcome("projects", "--json", prepare=unprivileged)
        write = outcome("resume", "-p", "paused", prepare=unprivileged)
    finally:
        os.chmod(protected, 0o755)
    assert (read.exit_code, states(read.stdout)) == (0, STATES)
    assert (write.exit_code, "Cannot write to pepper.db" in write.stderr) == (1, True)
    assert contents() == before


def test_it_is_read_while_the_old_release_writes_and_upgraded_afterwards(old):
    def write(child):
        with closing(SqliteFile(Path("pepper.db"))) as file, file.locked():
            child.hold()

    with Child(write) as child, Library("pepper.db") as library:
        assert child.arrived()
        project = library.project("paused")
        with pytest.raises(LibraryBusyError):
            project.resume()
        assert project.status().state == "paused"
        child.end()
        with pytest.warns(UserWarning, match="was upgraded"):
            assert project.resume().state != "paused"


@pytest.mark.parametrize("journal", ["wal", "delete"])
@pytest.mark.parametrize("statement", ["VACUUM INTO", "DROP INDEX", "UPDATE alembic", "COMMIT"])
def test_a_killed_upgrade_is_all_or_nothing(run, old, statement, journal):
    sql("pepper.db", f"PRAGMA journal_mode = {journal}")
    assert outcome("projects", prepare=dying_at(statement)).exit_code == -signal.SIGKILL
    result = run("projects", "--json")
    assert (states(result.stdout), "another file" in result.stderr) == (STATES, False)
    assert_upgraded_whole(old)
    backups = [name for name in os.listdir() if name not in ("pepper.db", "pepper.db-lock")]
    assert [dump(name) for name in backups] in ([old], [old, old])


def test_processes_that_open_it_together_upgrade_it_once(run, old):
    commands = [["projects"], ["projects"], ["upgrade"], ["rename", "paused", "later"]]
    with ExitStack() as stack:
        children = [stack.enter_context(command(*c, prepare=Child.hold)) for c in commands]
        assert all(child.arrived() for child in children)
        for child in children:
            child.release()
        assert [child.end() for child in children] == [0] * 4, [c.stderr for c in children]
    assert library_files() == ["pepper.db", "pepper.db.0001.bak"]
    assert dump("pepper.db.0001.bak") == old
    assert status(run, "-p", "later")["state"] == "paused"


def test_a_temporary_copy_does_not_outlive_a_change_to_the_file(run):
    with Library("pepper.db") as library:
        assert library.check(sample=1) == []
        run("rename", "paused", "later")
        assert library.project("later").status().state == "paused"


def test_a_damaged_one_is_not_upgraded_and_check_says_why(run):
    sql("pepper.db", "DELETE FROM complex WHERE id = 4")
    before = dump("pepper.db")
    assert "is as it was" in run("gc").stderr
    assert "refers to a missing complex" in run("check").stdout
    assert (dump("pepper.db"), library_files()) == (before, ["pepper.db"])
