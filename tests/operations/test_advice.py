"""The notes after a run: why it grows, what is never made, and that their remedies work."""

import re
import shlex
from pathlib import Path

import pytest
from support import EXAMPLES, SHARED, needs_shared, workloads
from support.keeping import status

from pepperdb import Limits

EXCHANGE = (
    "length t = 10\nlength x = 18\nlength u = 10\n"
    "In = t x\nGate = x( u( + ) ) t*\nOut = x u @initial 0 nM\n"
)
BOTH_INPUTS = (
    "length a = 6\nlength b = 6\nlength l = 18\nlength r = 18\n"
    "A = a l\nB = r b\nGate = l( r( + b* ) ) a*\nOut = l r @initial 0 nM\n"
)
# A long duplex in short pieces, which close in any order unless a step takes them all.
PIECES = "".join(f"length p{n} = 9\n" for n in range(12)) + (
    f"Top = {' '.join(f'p{n}' for n in range(12))}\n"
    f"Bottom = {' '.join(f'p{n}*' for n in reversed(range(12)))}\n"
)


def enumerated(run, text, *flags):
    Path("design.pil").write_text(text)
    return run("enumerate", "design.pil", *flags)


def remedy(result):
    return shlex.split(re.search(r"With (--.*?), ", result.stderr)[1])


@pytest.mark.parametrize(
    ("text", "flag"), [(EXCHANGE, "--release-cutoff"), (BOTH_INPUTS, "--k-fast")]
)
def test_the_setting_that_is_named_makes_the_missing_species(run, text, flag):
    first = enumerated(run, text)
    assert "Out is named, but never made" in first.stderr
    assert remedy(first)[0] == flag
    assert "never made" not in enumerated(run, text, *remedy(first)).stderr
    assert run("show", "Out").exit_code == 0


def test_an_input_at_zero_is_told_from_a_product(library):
    text = workloads.cascade(1).replace("@initial 10 nM", "@initial 0 nM")
    [note] = library.enumerate(text=text).advice()
    assert "No initial complex has the strands for Signal" in note


def test_a_polymer_is_named_with_its_sticky_domains(library):
    [note] = library.enumerate(text=workloads.polymer() + workloads.duplexes(2)).advice()
    assert "Odd, Even polymerise through tip, toe" in note
    assert "`duration`" in note


def test_a_large_but_finite_complex_is_no_polymer(library):
    [growth, _] = library.enumerate(EXAMPLES / "catalyst.pil", limits=Limits(3)).advice()
    assert growth.startswith("Nothing polymerises. With `max_complex_size=0`, it completes, at 30")


def test_the_move_that_multiplies_is_named_with_a_setting_that_ends_it(run):
    first = enumerated(run, PIECES, "--max-complex-count", 700)
    assert (first.exit_code, "bind11 steps multiply" in first.stderr) == (3, True)
    assert enumerated(run, PIECES, "--max-complex-count", 700, *remedy(first)).exit_code == 0
    assert status(run)["state"] == "complete"


def test_a_network_of_many_pairs_is_advised_a_higher_limit(library):
    project = library.enumerate(text=workloads.cascade(30), limits=Limits(max_complex_count=700))
    [note] = project.advice()
    assert "that expose t*" in note
    assert "a higher limit" in note


def test_there_is_no_advice_when_all_is_well_or_merely_paused(library):
    assert library.enumerate(EXAMPLES / "catalyst.pil").advice() == []
    few = Limits(max_complex_count=9)
    assert library.enumerate(EXAMPLES / "seesaw.pil", limits=few).advice() == []


def test_the_summary_stays_short(run):
    result = enumerated(run, workloads.cascade(40))
    assert len(result.output.splitlines()) <= 40
    assert f"and {status(run)['condensed_reactions'] - 10} more" in result.stdout


@needs_shared
@pytest.mark.parametrize(
    ("path", "flags", "words"),
    [
        ("reports/never_made.pil", [], "With --release-cutoff 9, Out is made"),
        ("reports/cooperative.pil", [], "With --k-fast 0.1, Out is made"),
        ("reports/sticky_ends.pil", [], "R polymerise through d1, d6"),
        ("field/split_domains.pil", ["--max-complex-count", 900], "--model badelt2020, it comp"),
    ],
)
def test_reported_files(run, path, flags, words):
    result = run("enumerate", SHARED / path, *flags)
    assert words in result.stderr
    assert len(result.output.splitlines()) <= 40
