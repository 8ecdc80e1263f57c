"""What the questions say of leaks, fluxes and free energies."""

import csv
import io
import json

import pytest
from support import EXAMPLES


@pytest.fixture
def ask(run):
    run("enumerate", EXAMPLES / "leaky_gate.pil", "--rates", "thermo", "--leaks")

    def asked(*words):
        result = run(*words)
        assert result.exit_code == 0, result.stderr
        if "--csv" in words:
            return list(csv.DictReader(io.StringIO(result.stdout)))
        return json.loads(result.stdout) if "--json" in words else result.stdout

    return asked


def test_a_leak_is_marked_in_every_style(ask):
    every = ask("reactions", "-c", "--json")
    leaks = [each for each in every if each["leak"]]
    assert 0 < len(leaks) < len(every)
    assert ask("reactions", "-c", "--type", "leak", "--json") == leaks
    assert [row["leak"] for row in ask("reactions", "-c", "--csv")] == [
        str(r["leak"]) for r in every
    ]
    assert ask("reactions", "-c").count("(leak)") == len(leaks)
    assert ask("reactions", "-c", "--all-projects").count("(leak)") == len(leaks)
    detailed = ask("reactions", "--type", "leak", "--json")
    assert detailed == [each for each in ask("reactions", "--json") if each["leak"]] != []
    assert "(leak)" in ask("rate", "Fuel + Gate")
    [fuel] = (row for row in ask("reach", "Output", "--csv") if row["name"] == "Fuel")
    assert fuel["via"].endswith("(leak)")


def test_no_leak_is_not_taken_for_a_tight_design(ask, run):
    assert run("reactions", "--type", "leak").stderr == ""
    ask("enumerate", EXAMPLES / "leaky_gate.pil", "-p", "plain")
    for words in (("-p", "plain"), ("-c", "--all-projects")):
        note = " ".join(run("reactions", "--type", "leak", *words).stderr.split())
        assert "not looked for in plain. Enumerate with --rates thermo --leaks" in note


def test_a_path_leads_through_a_leak(ask):
    steps = ask("path", "f t( x( + t* ) )", "--json")
    assert [(step["reactants"], step["leak"]) for step in steps] == [(["Fuel", "Gate"], True)]
    moves = ask("path", "Output", "-d", "--json")
    assert [move["type"] == "leak" for move in moves] == [True] + [False] * (len(moves) - 1)
    assert any("Output" in move["products"] for move in moves)
    assert ask("path", "Output", "--without", "Fuel", "--json") is None


def test_the_fluxes_add_up_to_what_is_made(ask):
    rows = ask("reactions", "-c", "--flux", "10h", "--json")
    fluxes = [row["flux"] for row in rows]
    assert fluxes == sorted(fluxes, reverse=True)
    net = sum(
        r["flux"] * (r["products"].count("Signal") - r["reactants"].count("Signal")) for r in rows
    )
    final = list(csv.DictReader(io.StringIO(ask("simulate", "--time", "10h"))))[-1]
    assert net * 1e9 == pytest.approx(float(final["Signal"]), rel=1e-3)
    assert net > 0
    narrowed = ask(
        "reactions", "-c", "--flux", "10h", "--type", "leak", "--consumes", "Fuel", "--json"
    )
    assert narrowed == [r for r in rows if r["leak"] and "Fuel" in r["reactants"]] != []


def test_show_gives_a_free_energy_only_under_thermo(ask):
    energy = ask("show", "Gate", "--json")["free_energy"]
    assert energy < -15
    assert f"{energy:.2f} kcal/mol" in ask("show", "Gate")
    ask("enumerate", EXAMPLES / "leaky_gate.pil")
    assert ask("show", "Gate", "--json")["free_energy"] is None
    assert "kcal" not in ask("show", "Gate")
