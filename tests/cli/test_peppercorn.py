"""`pepperdb peppercorn`, alone and beside Peppercorn 1.1.1, which is run as a black box."""

import re
from pathlib import Path

import libsbml
import pytest
from support import EXAMPLES
from support.formats import EXCHANGE, STEPWISE, assert_same_network, installed, scraped

CATALYST = EXAMPLES / "catalyst.pil"


def layout(text):
    """Return the section comments, and each reaction's bracket, which scripts cut by column."""
    lines = text.split("\n")[1:]
    brackets = sorted(line.split("]")[0] for line in lines if line.startswith("reaction"))
    return [line for line in lines if line[:1] in ("#", "")], brackets


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.pil")), ids=lambda path: path.stem)
def test_the_examples_give_the_networks_that_peppercorn_gives(run, path):
    flags = ("-c", "-d", "--max-complex-size", 6, path)
    assert_same_network(run("peppercorn", *flags).stdout, installed("peppercorn", *flags))


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "-c --concentration-unit M",
        "--dry-run -c -d",
        "-L 5 --release-cutoff-1-2 9 --concentration-unit uM",
        "--k-slow 0.01 --k-fast 5 --dG-bp -1.4 --bfs-ish",
        "--no-max-helix --reject-remote --ignore-branch-4way --max-complex-size 3",
        "--ignore-branch-3way --release-cutoff-1-2 4",
    ],
)
def test_flags_and_layout_are_those_of_peppercorn(run, flags):
    text = CATALYST.read_text() + "strand fuel = d2a t2 d2b t3 d4\nNever = d1 @initial 0 nM\n"
    text = STEPWISE if "--no-max-helix" in flags else text
    ours = run("peppercorn", *flags.split(), input=text).stdout
    theirs = installed("peppercorn", *flags.split(), input=text)
    assert_same_network(ours, theirs)
    notice = re.search(r"# This network is size-limited.*\n", ours)
    assert bool(notice) == ("--max-complex-size" in flags)
    assert layout(ours.replace(notice[0], "") if notice else ours) == layout(theirs)


def test_every_flag_of_peppercorn_is_known(run):
    flags = set(re.findall(r"(?<=[ \[])--?[a-zA-Z][\w-]*", installed("peppercorn", "--help")))
    assert len(flags) > 30
    assert flags <= set(re.findall(r"--?[a-zA-Z][\w-]*", run("peppercorn", "--help").stdout))


def test_it_works_in_memory_under_badelt2020_whatever_the_environment(run, monkeypatch):
    monkeypatch.setenv("PEPPERDB", "lab.db")
    monkeypatch.setenv("PEPPERDB_MODEL", "grun2015")
    result = run("peppercorn", input=EXCHANGE)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "reaction [bind21       =     0.0018 /nM/s ] Gate + Signal -> e" in result.stdout
    assert not list(Path().iterdir())


def test_db_keeps_the_work(run):
    plain = run("peppercorn", "-c", CATALYST).stdout
    assert run("peppercorn", "-c", CATALYST, "--db", "lab.db").stdout == plain
    assert run("export", "-c", "--db", "lab.db", "-p", "catalyst").stdout == plain
    assert run("peppercorn", CATALYST, "--db", "lab.db", "-o", "lab.db").exit_code == 2


@pytest.mark.parametrize("flag", ["-o", "--sbml", "--logfile"])
def test_a_file_that_cannot_be_written_is_refused_before_the_work(run, flag):
    result = run("peppercorn", CATALYST, "--db", "lab.db", flag, "nowhere/out.pil")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "no such folder" in result.stderr
    assert not list(Path().iterdir())


def test_files_prefix_and_log(run):
    flags = ("-o", "out.crn", "--sbml", "out.xml", "--logfile", "log", "--complex-prefix", "x-")
    result = run("peppercorn", "-cvv", *flags, input=EXCHANGE + "Twin = t m")
    assert (result.exit_code, result.stdout, result.stderr) == (0, "", "")
    text = Path("out.crn").read_text()
    assert scraped(text) == scraped(run("peppercorn", "-c", input=EXCHANGE).stdout)
    names = set(re.findall(r"macrostate (\S+)", text))
    assert {name[:2] for name in names - {"Signal", "Gate", "Reporter"}} == {"x-"}
    document = libsbml.readSBMLFromFile("out.xml")
    assert document.checkConsistency() == 0
    assert {each.getName() for each in document.getModel().getListOfSpecies()} == names
    assert "Twin is the same complex" in Path("log").read_text()
    assert "10 complexes" in Path("log").read_text()


def test_flags_may_be_abbreviated(run):
    short = run("peppercorn", "--cond", "--conc=M", "-L=5", CATALYST)
    full = run("peppercorn", "-c", "--concentration-unit", "M", "-L", 5, CATALYST)
    assert (short.exit_code, short.stdout) == (0, full.stdout)
    assert run("peppercorn", "--max-complex", 3, CATALYST).exit_code == 2


@pytest.mark.parametrize("flag", ["--max-complex-count", "--max-reaction-count"])
def test_a_count_limit_fails_unless_interruptible(run, flag):
    failed = run("peppercorn", flag, 8, CATALYST)
    assert (failed.exit_code, failed.stdout) == (3, "")
    assert f"{flag} 8" in failed.stderr
    partial = run("peppercorn", flag, 8, "--interruptible", CATALYST)
    assert partial.exit_code == 0
    assert "partial" in partial.stdout
    assert "partial" in partial.stderr


@pytest.mark.parametrize("flag", ["--interactive", "--profile", "--seesaw-explicit"])
def test_a_flag_that_cannot_be_honoured_is_refused_by_name(run, flag):
    result = run("peppercorn", flag, CATALYST)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{flag} is not supported" in result.stderr


def test_a_syntax_error_exits_non_zero(run):
    result = run("peppercorn", input=EXCHANGE + "A = t(")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "<stdin>:7: " in result.stderr
