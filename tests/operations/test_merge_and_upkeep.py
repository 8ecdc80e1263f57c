"""Merging, renaming, removing, collecting and backing up, and files that are not libraries."""

import itertools
import json
import os
import shutil
from pathlib import Path

import pytest
from support import exported
from support.keeping import build, contents, finished, fresh_export, library_files, sql, status
from support.processes import outcome, unprivileged
from support.workloads import cascade, gate, hairpins, polymer, switches

from pepperdb import Library, Limits, Model

pytestmark = pytest.mark.usefixtures("run")
FACTS = ("model", "complex", "reaction", "expansion", "scc", "resting_set", "fate")


def fact_counts(path):
    return [sql(path, f"SELECT count(*) FROM {table}") for table in FACTS]


def names(path):
    return [name for (name,) in sql(path, "SELECT name FROM project ORDER BY name")]


# Merging


def test_merge_is_a_union_whatever_the_order_and_leaves_its_sources_alone():
    texts = {"a": cascade(3) + switches(2), "b": cascade(5), "c": polymer() + gate(1)}
    for name, text in texts.items():
        build(f"{name}.db", **{name: text})
    sources = contents()
    direct = fact_counts(build("direct.db", **texts))
    for number, order in enumerate(itertools.permutations(sorted(sources))):
        with Library(path := f"sum{number}.db") as library:
            for source in order:
                library.merge(source)
        assert fact_counts(path) == direct
        assert finished(path) == {name: fresh_export(text) for name, text in texts.items()}
    assert {name: data for name, data in contents().items() if name in sources} == sources


def test_merging_again_changes_nothing(run):
    build("other.db", p=cascade(3))
    assert run("merge", "other.db").stdout == "other.db: p added\n"
    before = fact_counts("pepper.db"), sql("pepper.db", "SELECT * FROM run")
    assert run("merge", "other.db").stdout == "other.db: p known\n"
    assert (fact_counts("pepper.db"), sql("pepper.db", "SELECT * FROM run")) == before


def test_another_project_of_the_same_name_is_renamed_and_merging_back_makes_no_copy(run):
    build("pepper.db", p=cascade(2))
    build("other.db", p=polymer())
    assert " as p-" in run("merge", "other.db").stdout
    [_, renamed] = names("pepper.db")
    assert finished("pepper.db") == {
        "p": fresh_export(cascade(2)),
        renamed: fresh_export(polymer()),
    }
    run("merge", "--db", "other.db", "pepper.db")
    run("merge", "other.db")
    assert (len(names("other.db")), names("pepper.db")) == (2, ["p", renamed])


def test_of_two_copies_of_a_project_the_further_one_wins(run):
    build("pepper.db", limits=Limits(max_complex_count=12), p=cascade(6))
    shutil.copy("pepper.db", "early.db")
    build("late.db", p=cascade(6))
    assert run("merge", "late.db").stdout == "late.db: p advanced\n"
    assert run("merge", "early.db").stdout == "early.db: p known\n"
    assert status(run)["state"] == "complete"
    assert run("export", "-cdf", "json").stdout == fresh_export(cascade(6))


def logged_texts(path):
    with Library(path) as library:
        project = library.project()
        return [[text for _, text in project.inputs(run.number)] for run in project.log()]


def test_a_known_copy_brings_its_log_and_input_once(run):
    mine, theirs = cascade(2), "# As Bob wrote it.\n" + cascade(2)
    build("pepper.db", p=mine)
    build("other.db", p=theirs)
    for _ in range(2):
        assert run("merge", "other.db").stdout == "other.db: p known\n"
        run("merge", "--db", "other.db", "pepper.db")
        assert logged_texts("pepper.db") == [[mine], [theirs]] == logged_texts("other.db")[::-1]


def test_a_merged_addition_comes_with_the_input_that_it_was_added_to():
    build("pepper.db", p=gate(0))
    shutil.copy("pepper.db", "other.db")
    build("pepper.db", p=gate(0) + gate(1))
    with Library("other.db") as library:
        library.project().add(text=gate(1))
    for _ in range(2):
        with Library("pepper.db") as library:
            assert [each.outcome for each in library.merge("other.db")] == ["known"]
        assert logged_texts("pepper.db") == [[gate(0)], [gate(0) + gate(1)], [gate(0)], [gate(1)]]


def test_a_copy_made_during_a_run_does_not_log_that_run_twice(run):
    late = sql(build("late.db", p=cascade(2)), "SELECT * FROM run")
    sql(shutil.copy("late.db", "early.db"), "UPDATE run SET outcome = 'unfinished', seconds = 0")
    for source in ("early.db", "late.db", "early.db"):
        run("merge", source)
    assert sql("pepper.db", "SELECT * FROM run") == late


def test_the_work_of_merge_is_linear_in_the_projects():
    def work_per_project(count):
        build(f"{count}.db", **{f"p{number}": gate(0) for number in range(count)})
        with Library() as library:
            ticks = itertools.count()
            library._database.driver.set_progress_handler(lambda: next(ticks) < 0, 10)
            assert len(library.merge(f"{count}.db")) == count
            return next(ticks) / count

    assert work_per_project(60) < 1.1 * work_per_project(10)


def test_merging_back_and_forth_does_not_use_up_ids():
    for turn in range(12):
        ours, theirs = ("one.db", "two.db") if turn % 2 else ("two.db", "one.db")
        build(theirs, **{f"p{turn}": gate(2 * turn)})
        with Library(ours) as library:
            library.merge(theirs)
    [(count, greatest)] = sql("one.db", "SELECT count(*), max(id) FROM complex")
    assert count == 12
    assert greatest <= 2 * count


@pytest.mark.parametrize("bad", ["missing.db", "pepper.db", "damaged.db", "text.db"])
def test_one_bad_source_stops_the_whole_merge(run, bad):
    build("good.db", good=gate(1))
    sql(build("damaged.db", bad=cascade(2)), "DELETE FROM complex WHERE id = 4")
    Path("text.db").write_text("length a = 5\n" * 100)
    before = build("pepper.db", p=gate(0)).read_bytes()
    result = run("merge", "good.db", bad)
    assert result.exit_code in (1, 2)
    assert bad in result.stderr
    assert Path("pepper.db").read_bytes() == before


# Projects


def test_rename(run):
    build("pepper.db", p=cascade(2), q=gate(7))
    assert run("rename", "p", "q").exit_code == 2
    assert run("rename", "p", " ").exit_code == 2
    assert run("rename", "p", "x'; DROP TABLE project; --").exit_code == 0
    listed = json.loads(run("projects", "--json").stdout)
    assert [each["project"] for each in listed] == ["q", "x'; DROP TABLE project; --"]


@pytest.mark.parametrize(("answer", "kept"), [("", True), ("n\n", True), ("y\n", False)])
def test_remove_asks_first(run, answer, kept):
    build("pepper.db", p=gate(0))
    result = run("remove", "p", input=answer)
    assert "Remove project p" in result.stderr
    assert (result.exit_code, names("pepper.db")) == ((2, ["p"]) if kept else (0, []))


def test_gc_leaves_just_what_the_remaining_projects_use(run):
    kept = cascade(3) + polymer()
    build("pepper.db", gone=cascade(9) + hairpins(8), kept=kept)
    with Library("pepper.db") as library:
        library.enumerate(text=kept, name="other", model=Model("badelt2020"), limits=Limits(3))
    size = os.path.getsize("pepper.db")
    for name in ("gone", "other"):
        assert run("remove", name, "--yes").exit_code == 0
    assert "Dropped" in run("gc").stdout
    assert fact_counts("pepper.db") == fact_counts(build("fresh.db", kept=kept))
    assert os.path.getsize("pepper.db") < size
    assert run("gc").stdout == "Dropped 0 complexes and 0 reactions.\n"
    assert finished("pepper.db") == {"kept": fresh_export(kept)}


def test_the_work_of_gc_is_linear():
    def instructions(count):
        with Library() as library:
            library.enumerate(text=hairpins(count))
            ticks = itertools.count()
            library._database.driver.set_progress_handler(lambda: next(ticks) < 0, 10)
            library.gc()
            return next(ticks) / library.project().status().reactions

    assert instructions(9) < 1.5 * instructions(5)


def test_a_backup_is_one_whole_file_and_overwrites_nothing(run):
    build("pepper.db", p=cascade(3))
    assert run("backup", "copy.db").exit_code == 0
    assert sorted(os.listdir()) == ["copy.db", "pepper.db"]
    before = contents()
    for taken in ("copy.db", "pepper.db", "pepper.db-wal"):
        assert run("backup", taken).exit_code == 2
    assert contents() == before
    assert finished("copy.db") == {"p": fresh_export(cascade(3))}


# The file


@pytest.mark.parametrize("journal", ["wal", "rollback"])
def test_a_closed_library_opens_from_a_read_only_folder(journal):
    Path("shelf").mkdir()
    build("shelf/pepper.db", journal, p=cascade(3)).chmod(0o444)
    Path("shelf").chmod(0o555)
    try:
        read = outcome("export", "--db", "shelf/pepper.db", "-cdf", "json", prepare=unprivileged)
        write = outcome("resume", "--db", "shelf/pepper.db", prepare=unprivileged)
    finally:
        Path("shelf").chmod(0o755)
    assert (read.exit_code, read.stdout) == (0, fresh_export(cascade(3)))
    assert (write.exit_code, "Cannot write to shelf/pepper.db" in write.stderr) == (1, True)
    assert library_files("shelf") == ["pepper.db"]


def test_the_library_remembers_its_journal(run, monkeypatch):
    Path("p.pil").write_text(gate(0))
    monkeypatch.setenv("PEPPERDB_JOURNAL", "rollback")
    run("enumerate", "p.pil")
    monkeypatch.delenv("PEPPERDB_JOURNAL")
    for flags, mode in (([], "delete"), (["--journal", "wal"], "wal")):
        assert run("resume", *flags).exit_code == 0
        assert sql("pepper.db", "PRAGMA journal_mode") == [(mode,)]


def truncated():
    os.truncate(build("pepper.db", p=cascade(9)), 9000)


STRANGERS = {
    "nor any SQLite file": lambda: Path("pepper.db").write_text("length a = 5\n" * 100),
    "some other program's": lambda: sql("pepper.db", "CREATE TABLE recipes (name)"),
    "from a newer release": lambda: sql(
        build("pepper.db", p=gate(0)), "UPDATE alembic_version SET version_num = '9999'"
    ),
    "is damaged": truncated,
}


@pytest.mark.parametrize("message", STRANGERS)
def test_a_strange_file_gets_its_own_message_and_is_not_modified(run, message):
    STRANGERS[message]()
    Path("p.pil").write_text(gate(0))
    build("other.db", q=gate(1))
    before = contents()
    for command in ("status", "enumerate p.pil", "merge other.db", "gc", "upgrade", "check"):
        result = run(*command.split())
        assert (result.exit_code, message in result.stderr) == (1, True), (command, result.stderr)
    assert contents() == before


def test_only_enumerate_and_merge_create_a_library(run):
    for command in ("status", "projects", "resume", "add -", "gc", "check", "upgrade", "backup b"):
        result = run(*command.split(), input="")
        assert (result.exit_code, "no library at pepper.db" in result.stderr) == (2, True), command
    assert os.listdir() == []


def test_a_path_is_not_taken_for_a_uri():
    build(path := "what?mode=ro#50%25.db", p=gate(0))
    with Library(path) as library:
        assert exported(library.project()) == fresh_export(gate(0))
    assert os.listdir() == [path]
