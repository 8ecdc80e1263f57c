"""What holds for every command: its outputs, signals, repeated options and completion."""

import os
import shlex
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import click
import pytest
from support import EXAMPLES
from support.keeping import build, contents, sql, status
from support.processes import Child, command, held_at, outcome, unprivileged
from support.workloads import cascade, gate

from pepperdb import Library, files
from pepperdb.cli.main import main
from pepperdb.cli.sections import MODULES
from pepperdb.errors import InputError
from pepperdb.operations import check
from pepperdb.store import audit, driver
from pepperdb.store.lock import running_project

pytestmark = pytest.mark.usefixtures("run")
COMMANDS = {name: main.get_command(click.Context(main), name) for name in MODULES}

# What else a command needs in order to get as far as its work, and the extension of its output.
WRITERS = {
    "export": ("-f pil", "pil"),
    "simulate": ("", "csv"),
    "sweep": ("--vary Catalyst=1nM,2nM --species Output --time 1s", "csv"),
    "draw": ("Output", "svg"),
    "report": ("", "html"),
    "peppercorn": ("catalyst.pil --db pepper.db", "pil"),
    "pilsimulator": ("--dry-run --force", "py"),
}
NETWORK = "A = a @initial 1 nM\nreaction [k = 1 /s] A -> B\n"
OUTPUTS = [
    (name, flag)
    for name, each in COMMANDS.items()
    for option in each.params
    for flag in option.opts
    if flag in ("--output", "--plot", "--pyplot", "--structures", "--sbml", "--logfile")
    if (name, flag) != ("pilsimulator", "--logfile")  # It accepts this, and writes nothing.
]


@pytest.mark.parametrize(("name", "flag"), OUTPUTS)
def test_a_bad_target_is_refused_before_the_library_is_read(run, name, flag):
    shutil.copy(EXAMPLES / "catalyst.pil", ".")
    # Any work would fail on this library, and with another message.
    Path("pepper.db").write_text("not a library\n" * 99)
    words, extension = WRITERS[name]
    extension = "svg" if "plot" in flag else extension
    sql(f"lab.{extension}", "CREATE TABLE t (c)")
    Path(f"kept.{extension}").touch(0o444)
    before = contents()
    for stem, cause in (("lab", "SQLite"), ("kept", "write-protected"), ("no/x", "no such folder")):
        result = run(name, *words.split(), flag, f"{stem}.{extension}", input=NETWORK)
        assert (result.exit_code, f"Cannot write {stem}" in result.stderr) == (2, True), (
            result.stderr
        )
        assert cause in result.stderr
    assert contents() == before


def test_a_library_is_refused_under_any_name_and_so_is_its_log():
    build("lab.db", p=gate(0))
    os.link("lab.db", "hard.pil")
    os.symlink("lab.db", "soft.pil")
    for name in ("hard.pil", "soft.pil", "lab.db-wal", "lab.db-journal"):
        with pytest.raises(InputError, match="SQLite"), files.replacing(name):
            pass


def test_looking_at_a_library_does_not_drop_its_locks():
    def look(child):
        with Library(build("lab.db", p=gate(0))) as library:
            library.project()
            with pytest.raises(InputError):
                files.check_target("lab.db")
            child.hold()

    with Child(look) as child:
        assert child.arrived()
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            sql("lab.db", "PRAGMA busy_timeout = 0", "PRAGMA journal_mode = delete")


def test_a_folder_that_cannot_be_written_is_found_first():
    Path("pepper.db").write_text("not a library\n" * 99)
    os.mkdir("shelf", 0o555)
    child = outcome("simulate", "-o", "shelf/x.csv", prepare=unprivileged)
    assert (child.exit_code, "shelf/x.csv: Permission denied" in child.stderr) == (1, True)


@pytest.mark.parametrize("mode", ["a", "w"], ids=[">>", ">"])
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_output_to_stdout_by_name_adds_to_what_is_there(run, mode, name):
    build("pepper.db", p=gate(0))
    os.symlink("/dev/stdout", "link")
    with open("log", mode, buffering=1) as log:
        log.write("before\n")
        child = outcome(
            "export", "-f", "pil", "-o", name, prepare=lambda _: os.dup2(log.fileno(), 1)
        )
        log.write("after\n")
    assert child.exit_code == 0
    assert Path("log").read_text() == f"before\n{run('export').stdout}after\n"


# Signals


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP], ids=["TERM", "HUP"])
@pytest.mark.parametrize("words", ["export -o x.pil", "backup x.db", "draw Signal -o x.svg"])
def test_a_signal_while_a_file_is_written_leaves_nothing(words, number):
    build("pepper.db", p=cascade(1))

    def before_renaming(child):
        signal.signal(number, signal.SIG_DFL)
        Path.replace = lambda *_: child.hold()

    with command(*words.split(), prepare=before_renaming) as child:
        assert child.arrived()
        assert any(name.startswith(".") for name in os.listdir())
        assert child.end(number, number) == 130
    assert (os.listdir(), child.stderr.splitlines()[-1]) == (["pepper.db"], "Interrupted.")


@pytest.mark.parametrize("threads", [True, False], ids=["in a thread", "in the main thread"])
def test_a_signal_stops_a_statement_that_would_never_end(threads):
    build("pepper.db", p=gate(0))

    def prepare(child):
        def endless(file):
            file.driver.create_function("announce", 0, child.announce)
            yield from file.rows(
                """WITH RECURSIVE n(i) AS (SELECT announce() UNION ALL SELECT i FROM n)
                   SELECT count(*) FROM n"""
            )

        setattr(audit, "integrity_faults" if threads else "models", endless)
        if not threads:
            check.table_faults = lambda _: []

    with command("check", prepare=prepare) as child:
        assert child.arrived()
        time.sleep(0.1)  # The signal is to meet SQLite, and not the function above.
        assert child.end(signal.SIGTERM) == 130
    assert os.listdir() == ["pepper.db"]


def test_a_live_writer_tells_which_project_it_runs(run):
    build("pepper.db", other=gate(0))
    Path("p.pil").write_text(cascade(10))
    with command("enumerate", "p.pil", prepare=held_at(2)) as child:
        assert child.arrived()
        assert [status(run, "-p", name)["running"] for name in ("other", "p")] == [False, True]
        child.end(signal.SIGKILL)
    assert running_project(Path("pepper.db")) is None


# Options


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"peppercorn", "pilsimulator", "examples"}))
def test_no_option_keeps_only_the_last_of_two_values(run, name):
    single = [
        option
        for option in COMMANDS[name].params
        if isinstance(option, click.Option) and not (option.is_flag or option.multiple)
    ]
    assert single
    for option in single:
        result = run(name, option.opts[0], "1", option.opts[-1], "2")
        assert (result.exit_code, "given '1' and '2'" in result.stderr) == (2, True), option.opts


def test_the_same_value_twice_is_no_conflict(run):
    build("pepper.db", p=gate(0))
    assert run("check", "--sample", "5", "--sample=05").exit_code == 0
    assert "only one of --rates and --no-rates" in run("export", "--rates", "--no-rates").stderr


@pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash")
def test_bash_inserts_each_name_as_one_word():
    names = ["a b", "a$(touch x)", "a'b", "a*", "a\\b", "plain"]
    build("pepper.db", **dict.fromkeys(names, gate(0)))
    Path("an accident").touch()
    program = f"{shlex.quote(sys.executable)} -m pepperdb.cli"
    Path("pepperdb").write_text(f'#!/bin/sh\nexec {program} "$@"\n')
    Path("pepperdb").chmod(0o755)
    script = """
        eval "$(_PEPPERDB_COMPLETE=bash_source ./pepperdb)"
        COMP_WORDS=(pepperdb status -p ""); COMP_CWORD=3; _pepperdb_completion ./pepperdb
        for word in "${COMPREPLY[@]}"; do eval "printf '%s\\n' $word"; done
    """
    done = subprocess.run(["bash", "-c", script], capture_output=True, text=True, check=True)
    assert (done.stdout.splitlines(), Path("x").exists()) == (names, False)


def test_an_old_sqlite_is_refused_at_the_start(run, monkeypatch):
    Path("p.pil").write_text(gate(0))
    monkeypatch.setattr(sqlite3, "sqlite_version_info", driver.OLDEST_SQLITE)
    assert run("enumerate", "p.pil", "--db", "fine.db").exit_code == 0
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    result = run("enumerate", "p.pil")
    assert (result.exit_code, "needs SQLite 3.34" in result.stderr) == (1, True)
    assert not Path("pepper.db").exists()
