"""The command line as people use it: summaries, tables, JSON keys, mistakes and help."""

import csv
import io
import json
import math
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import EXAMPLES, ROOT
from support.workloads import cascade, duplexes

import pepperdb
from pepperdb import errors
from pepperdb.cli.main import main

COMMANDS = main.list_commands(click.Context(main))
PEPPERDB = [sys.executable, "-m", "pepperdb.cli"]
REACTION = {"type", "reactants", "products", "rate"}
STATUS = {"project", "state", "complexes", "reactions", "resting_sets", "condensed_reactions"}
QUESTIONS = {
    ("projects",): STATUS | {"last_run"},
    ("status",): STATUS | {"last_run"},
    ("log",): {"started", "version", "flags", "outcome", "expanded", "reused"},
    ("complexes",): {"name", "kernel", "hash"},
    ("resting-sets",): {"name", "kernel", "hash", "members"},
    ("reactions",): REACTION,
    ("reactions", "-c"): REACTION,
    ("show", "Substrate"): {"scc", "fates", "reactions_in", "reactions_out", "projects"},
    ("fates", "Fuel"): {"resting_sets", "probability"},
    ("reach", "Dye"): {"name", "kernel", "steps", "probability"},
    ("reach", "Dye", "--all-projects"): {"name", "kernel", "steps", "probability", "projects"},
    ("rate", "Fuel + Intermediate"): {"rate", "contributions", "half_time"},
    ("path", "Dye"): REACTION,
    ("path", "Dye", "--detailed"): REACTION,
}


@pytest.fixture
def catalyst(run):
    assert run("enumerate", EXAMPLES / "catalyst.pil").exit_code == 0
    return run


def answer(run, *args):
    result = run(*args, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


# Enumerating


def test_the_summary_names_the_model_and_the_condensed_reactions(run, monkeypatch):
    result = run("enumerate", EXAMPLES / "duplex.pil")
    assert (result.stdout.splitlines()[0], result.stderr) == (
        "duplex: complete, model grun2015",
        "",
    )
    assert "2e+06 /M/s  Bottom + Top -> Duplex" in result.stdout
    monkeypatch.setenv("PEPPERDB_MODEL", "badelt2020")
    monkeypatch.setenv("PEPPERDB", "lab.db")
    assert (
        "model badelt2020 --k-fast 2.0"
        in run("enumerate", "-", "--k-fast", 2, input=duplexes(1)).stdout
    )
    assert [each["project"] for each in answer(run, "projects")] == ["stdin"]
    assert sorted(os.listdir()) == ["lab.db", "pepper.db"]


def test_binding_that_leads_nowhere_is_pointed_out(run):
    result = run("enumerate", "-", input="length t = 5\nA = t\nB = t*")
    assert result.exit_code == 0
    assert all(words in result.stderr for words in ("no condensed reaction", "--release-cutoff"))


def test_progress_shows_on_a_terminal_and_not_in_a_pipe(run):
    command = [*PEPPERDB, "enumerate", EXAMPLES / "duplex.pil"]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run([*command, "-p", "b"], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.close(terminal)
    assert b"% b: " in os.read(screen, 4096)
    os.close(screen)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--model badelt2020 --rates grun2015", "not defined for all"),
        ("--k-slow -1", "--k-slow is a finite rate"),
        ("--dG-bp 1 --rates badelt2020", "negative energy"),
        ("--max-complex-size -1", "--max-complex-size is a number"),
        ("--time-limit nan", "--time-limit is a number"),
        ("--jobs 0", "--jobs is a number"),
        ("--db nowhere/lab.db", "no such folder"),
    ],
)
def test_a_bad_flag_is_named_and_makes_no_library(run, flags, words):
    result = run("enumerate", EXAMPLES / "duplex.pil", *flags.split())
    assert (result.exit_code, words in result.stderr, os.listdir()) == (2, True, [])


# Asking


@pytest.mark.parametrize("question", QUESTIONS, ids=" ".join)
def test_each_question_as_a_table_as_json_and_as_csv(catalyst, question):
    table = catalyst(*question)
    assert table.exit_code == 0
    assert 0 < max(map(len, table.stdout.splitlines())) <= 80
    found = answer(catalyst, *question)
    assert set(found[0] if isinstance(found, list) else found) >= QUESTIONS[question]
    rows = list(csv.reader(io.StringIO(catalyst(*question, "--csv").stdout)))
    assert len(rows) > 1
    assert len(set(map(len, rows))) == 1
    assert len(catalyst(*question, "--csv", "--limit", 1).stdout.splitlines()) == 2


def test_a_species_by_name_hash_or_kernel_in_any_rotation(catalyst):
    shown = answer(catalyst, "show", "Reporter")
    for way in (shown["hash"][:6], "e" + shown["hash"][:8], "t2* d2a*( d1*( + ) )"):
        assert answer(catalyst, "show", way) == shown


@pytest.mark.parametrize(
    ("question", "words"),
    [
        (["show", "Sbstrate"], "Did you mean 'Substrate'"),
        (["show", "d1 d1"], "does not turn up in catalyst"),
        (["show", "'; DROP TABLE complex; --"], "Error: "),
        (["reach", "d4 t5( + d1 d2a( t2( d2b( + d6 t3( d4( + ) ) ) ) ) )"], "Error: "),
        (["rate", "Fuel + Fuel + Fuel"], "one or two reactants"),
        (["rate", "Fuel + Intermediate", "--set", "Fuel"], "NAME=CONCENTRATION"),
        (["complexes", "--domain", "d7"], "no domain 'd7'"),
        (["reactions", "--type", "bind"], "Unknown reaction type"),
        (["status", "-p", "catalist"], "Did you mean 'catalyst'"),
        (["reech", "Dye"], "Did you mean 'reach'"),
    ],
)
def test_a_mistake_in_a_question_is_named(catalyst, question, words):
    result = catalyst(*question)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_an_ambiguous_prefix_lists_its_candidates(catalyst):
    hashes = [each["hash"] for each in answer(catalyst, "complexes")]
    digit = max("0123456789", key=lambda d: sum(each[0] == d for each in hashes))
    result = catalyst("show", digit)
    assert (result.exit_code, "ambiguous" in result.stderr) == (2, True)
    assert all(each[:16] in result.stderr for each in hashes if each[0] == digit)


def test_a_transient_is_told_its_fates(run):
    run("enumerate", EXAMPLES / "duplex.pil")
    result = run("reach", "left( right + right* )")
    assert (result.exit_code, "Its fates are: Duplex (1)" in result.stderr) == (2, True)


def test_unreachable_is_an_answer(catalyst):
    result = catalyst("path", "Output", "--without", "Catalyst")
    assert (result.exit_code, result.stdout) == (
        0,
        "Unreachable: nothing makes Output without Catalyst.\n",
    )
    assert answer(catalyst, "path", "Output", "--without", "Catalyst") is None
    assert answer(catalyst, "path", "Fuel") == []


@pytest.mark.parametrize(
    ("top", "half_time"), [("80nM", 1 / (2e6 * 8e-8)), ("160nM", math.log(1.5) / (2e6 * 8e-8))]
)
def test_the_half_time_is_that_of_mass_action(run, top, half_time):
    run("enumerate", EXAMPLES / "duplex.pil")
    found = answer(run, "rate", "Top + Bottom -> Duplex", "--set", f"Top={top}")
    assert found["half_time"] == pytest.approx(half_time)


def test_rate_warns_where_the_fast_steps_are_not_fast(catalyst):
    for amount, warned in (("0.1nM", False), ("1mM", True)):
        amounts = f"Catalyst={amount},Substrate=0.1nM,Fuel=0.1nM"
        result = catalyst("rate", "Catalyst + Substrate", "--set", amounts)
        assert ("dilute limit" in " ".join(result.stderr.split())) == warned
        assert "--rates badelt2020" in result.stderr


def test_crosstalk_and_diff(catalyst):
    sink = "length t5 = 6\nlength d4 = 16\nSink = d4( + t5* )"
    catalyst("enumerate", "-", "-p", "sink", input=sink)
    catalyst("enumerate", EXAMPLES / "duplex.pil")
    catalyst("enumerate", EXAMPLES / "duplex.pil", "-p", "later", "--rates", "badelt2020")
    assert "Catalyst + Sink -> " in catalyst("crosstalk", "catalyst", "sink").stdout
    found = answer(catalyst, "crosstalk", "catalyst", "duplex")
    assert (found["reactions"], found["resting_sets"]) == ([], [])
    refused = catalyst("crosstalk", "duplex", "later")
    assert (refused.exit_code, "one model" in refused.stderr) == (2, True)
    first = answer(catalyst, "diff", "duplex", "later")["rates"][0]
    assert (first["first"]["rate"], first["second"]["rate"]) == (2e6, 3e5 * 30)
    assert "same network" in catalyst("diff", "duplex", "duplex").stdout
    for pair in (("duplex", "later"), ("catalyst", "sink")):
        for flag in ("--csv", "-d"):
            assert len(catalyst("diff", *pair, flag).stdout.splitlines()) > 3
    assert "Choose one with -p" in catalyst("status").stderr


def test_a_cell_cannot_become_a_formula(run):
    run("enumerate", "-", "-p", "=1+1", input="length a = 9\n-A = a")
    assert run("projects", "--csv").stdout.splitlines()[1].startswith("'=1+1,")
    assert run("complexes", "--csv").stdout.splitlines()[1].startswith("'-A,")


@pytest.mark.parametrize("question", ["complexes --json", "export -f pil"])
def test_closing_the_pipe_early_is_silent(run, question):
    run("enumerate", "-", input=cascade(25))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PEPPERDB, *question.split()], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_stream_that_outlives_its_library_fails_clearly_and_leaves_one_file(run):
    with pepperdb.Library("pepper.db") as library:
        stream = library.enumerate(text=cascade(50)).complexes()
        next(stream)
    assert os.listdir() == ["pepper.db"]
    with pytest.raises(pepperdb.LibraryError, match="closed"):
        list(stream)


# The surface


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_example_and_is_in_the_manual(run, command):
    page = run(command, "--help").stdout
    assert re.search(rf"Example:\n.*pepperdb {command}\b", page, re.DOTALL)
    assert re.search(rf"`{command}\b", (ROOT / "docs" / "commands.md").read_text())


def test_the_public_names_are_in_the_manual_and_errors_share_a_base():
    page = (ROOT / "docs" / "api.md").read_text()
    methods = [n for c in (pepperdb.Library, pepperdb.Project) for n in dir(c) if n[0] != "_"]
    faults = [name for name in vars(errors) if name.endswith("Error")]
    assert [name for name in pepperdb.__all__ + methods + faults if f"`{name}" not in page] == []
    assert all(getattr(pepperdb, name) for name in pepperdb.__all__)
    assert all(issubclass(getattr(errors, name), pepperdb.PepperdbError) for name in faults)


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("rest", ["resting-sets", "restore"]),
        ("status -p c", ["catalyst"]),
        ("reach --f", ["--fast"]),
    ],
)
def test_the_shell_completes(catalyst, line, offers):
    words = {"COMP_WORDS": f"pepperdb {line}", "COMP_CWORD": str(len(line.split()))}
    environment = os.environ | words | {"_PEPPERDB_COMPLETE": "bash_complete"}
    done = subprocess.run(PEPPERDB, env=environment, capture_output=True, text=True, check=True)
    assert [each.split(",")[1] for each in done.stdout.split()] == offers


def test_examples_are_copied_out_and_overwrite_nothing(run):
    Path("examples").mkdir()
    Path("examples/duplex.pil").write_text("mine")
    assert "duplex.pil (already there, and kept)" in run("examples").stdout
    designs = {path.name for path in EXAMPLES.glob("[!_]*")}
    assert set(os.listdir("examples")) == designs
    assert Path("examples/duplex.pil").read_text() == "mine"


def test_a_small_run_imports_nothing_heavy(run):
    command = [sys.executable, "-X", "importtime", *PEPPERDB[1:], "enumerate"]
    done = subprocess.run([*command, EXAMPLES / "catalyst.pil"], capture_output=True, text=True)
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "sqlalchemy" in imported
    assert imported.isdisjoint({"alembic", "matplotlib", "networkx", "numpy", "scipy", "libsbml"})
