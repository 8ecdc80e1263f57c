"""A disk that is really full: nothing is called done that is not, and all can still be read."""

import os
import shutil
from pathlib import Path

import pytest
from support import ROOT
from support.keeping import build, contents, dump, finished, fresh_export, library_files, status
from support.processes import leave_free, on_small_disk
from support.workloads import cascade, polymer

DB = ("--db", "disk/pepper.db")


def assert_readable(run, project, text):
    assert status(run, *DB, "-p", project)["state"] == "complete"
    assert run("export", *DB, "-p", project, "-cd", "-o", "out.json").exit_code == 0
    assert Path("out.json").read_text() == fresh_export(text)
    assert run("check", *DB, "--sample", 5).exit_code == 0
    assert run("backup", *DB, "saved.db").exit_code == 0
    assert run("merge", "--db", "merged.db", DB[1]).exit_code == 0
    for path in ("saved.db", "merged.db"):
        assert finished(path)[project] == fresh_export(text)


def test_a_log_that_cannot_be_folded_in_is_named(run):
    Path("p.pil").write_text(cascade(20))
    old = build("old.db", old=polymer())
    growth = build(shutil.copy(old, "both.db"), p=cascade(20)).stat().st_size - old.stat().st_size

    def scenario():
        # Room grows in steps that are too small to skip from "no log fits" to "all fits".
        for room in range(growth, 9 * growth, growth // 2):
            for name in library_files("disk"):
                os.remove(f"disk/{name}")
            Path("disk/filler").unlink(missing_ok=True)
            shutil.copy(old, DB[1])
            leave_free(room)
            result = run("enumerate", "p.pil", *DB)
            assert (result.exit_code, result.stdout) == (1, "")
            if "pepper.db-wal could not be folded" in result.stderr:
                break
        leave_free(0)
        assert "pepper.db-wal" in run("projects", *DB).stderr
        assert_readable(run, "p", cascade(20))
        os.remove("disk/filler")
        assert run("check", *DB, "--sample", 5).stderr == ""
        assert library_files("disk") == ["pepper.db"]
        assert finished(DB[1]) == {"old": fresh_export(polymer()), "p": fresh_export(cascade(20))}

    on_small_disk(scenario)


@pytest.mark.parametrize("journal", ["wal", "rollback"])
def test_a_wholly_full_disk_can_be_read_and_copied_elsewhere(run, journal):
    def scenario():
        build(DB[1], journal, p=cascade(3))
        leave_free(0)
        before = contents("disk")
        assert_readable(run, "p", cascade(3))
        for words in (
            "rename p q",
            "backup disk/copy.db",
            "restore saved.db",
            "export -o disk/p.pil",
        ):
            result = run(*words.split(), *DB)
            assert result.exit_code == 1
            assert "disk is full" in result.stderr or "No space" in result.stderr, result.stderr
        assert contents("disk") == before

    on_small_disk(scenario)


def test_an_upgrade_without_room_leaves_the_old_library_and_still_reads_it(run):
    frozen = shutil.copy(ROOT / "tests" / "frozen" / "0001.db", "frozen.db")
    before, size = dump(frozen), os.path.getsize(frozen)

    def scenario():
        shutil.copy(frozen, DB[1])
        # There is no room for the log's index, for the backup, or for the migration's log.
        for room in (0, size // 2, size + 40_000):
            leave_free(room)
            assert status(run, *DB, "-p", "finished")["state"] == "complete"
            result = run("resume", *DB, "-p", "paused")
            assert (result.exit_code, "disk is full" in result.stderr) == (1, True), result.stderr
            os.remove("disk/filler")
            assert (os.listdir("disk"), dump(DB[1])) == (["pepper.db"], before)
        assert run("resume", *DB, "-p", "paused").exit_code == 0

    on_small_disk(scenario)
