"""What `pilsimulator` makes of edited files and of Peppercorn's flags, and its script."""

import subprocess
import sys
from pathlib import Path

import pytest

NETWORK = """Key = t a @initial 10 nM
Lock = a( + ) t* @initial 20 nM
Spent = t( a( + ) )
Freed = a
macrostate Key = [Key]
macrostate Lock = [Lock, Frayed]
macrostate Spent = [Spent]
macrostate Freed = [Freed]
reaction [condensed = 1e-3 /nM/s] Key + Lock -> Spent + Freed
"""
FREED = "--nxy --t-lin 2 --labels Freed --labels-strict"


def last_row(text):
    return [round(float(word), 3) for word in text.splitlines()[-1].split()[1:]]


@pytest.mark.parametrize(
    ("flags", "row"),
    [
        ("--nxy --t-lin 2 --pyplot-labels Key Freed --no-jacobian", [2.254, 7.746, 12.254, 7.746]),
        ("--nx --t-li=2 --pyplot-lab Key Freed --labels-s --head --no-jac", [2.254, 7.746]),
    ],
)
def test_peppercorns_other_spellings(run, flags, row):
    assert last_row(run("pilsimulator", *flags.split(), input=NETWORK).stdout) == row


def test_the_script_simulates_the_network_with_its_order_of_species(run):
    text = NETWORK + '# """ \\ {x} \'\n'
    assert (
        run("pilsimulator", "--dry-run", "--labels", "Key", "-o", "course", input=text).output == ""
    )
    command = [sys.executable, "course.py", "--nxy", "--t-lin", "2", "--p0", "1=3"]
    assert last_row(subprocess.check_output(command, text=True)) == [0.479, 2.521, 17.479, 2.521]


def test_only_force_replaces_a_script(run):
    Path("odesystem.py").write_text("mine")
    assert "--force" in run("pilsimulator", "--dry-run", input=NETWORK).stderr
    assert Path("odesystem.py").read_text() == "mine"
    run("pilsimulator", "--force", input=NETWORK)
    assert "Key + Lock" in Path("odesystem.py").read_text()


@pytest.mark.parametrize(
    ("product", "words"),
    [("Fred", "'Fred' is no macrostate of this file. Did you mean 'Freed'"), ("Frayed", "of Lock")],
)
def test_a_condensed_reaction_is_between_macrostates(run, product, words):
    text = f"{NETWORK}reaction [condensed = 1 /s] Lock -> {product}"
    result = run("pilsimulator", "--nxy", input=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "<stdin>:10: " in result.stderr
    assert words in result.stderr


@pytest.mark.parametrize(
    ("more", "words", "freed"),
    [
        ("Lock = a*( t* + )", "", 7.746),
        (NETWORK, "given twice, on lines 9 and 18. It is counted once", 7.746),
        ("reaction [condensed = 1.0001e6 /M/s] Lock + Key -> Freed + Spent", "add up", 9.274),
        ("Freed = b", "Freed has two structures, on lines 4 and 10", 7.746),
        ("e7 = a", "e7 has the structure of Freed", 7.746),
        (
            "# Detailed reactions (1) \nreaction [given = 1e6 /M/s] Key + Lock -> Spent + Freed",
            "Only the condensed",
            7.746,
        ),
    ],
)
def test_joined_files(run, more, words, freed):
    result = run("pilsimulator", *FREED.split(), input=NETWORK + more)
    assert last_row(result.stdout) == [freed]
    assert words in result.stderr
    assert bool(words) == bool(result.stderr)


def test_a_near_miss_warns_where_species_need_no_declaration(run):
    text = "Key = a @i 1 nM\nFreed = b\nreaction [k = 1 /s] Key -> Fred"
    assert "Did you mean 'Freed'" in run("pilsimulator", "--nxy", input=text).stderr
