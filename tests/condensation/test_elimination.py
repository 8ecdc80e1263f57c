"""State elimination against exact fractions, sparse and dense, and its refusal."""

import json
import random
from fractions import Fraction

import pytest
from support import oracle
from support.keeping import status
from support.strategies import close
from support.workloads import switches

from pepperdb.condensation import elimination
from pepperdb.condensation.elimination import absorption, stationary


def no_poll():
    pass


def chain(seed, size=14):
    """Return a ring with shortcuts, whose rates span twenty orders of magnitude."""
    rng = random.Random(seed)
    rows = [{(state + 1) % size: 10.0 ** rng.uniform(-12, 8)} for state in range(size)]
    rows[0][1], rows[1][2] = 1e-12, 1e8
    for _ in range(2 * size):
        source, target = rng.sample(range(2, size), 2)
        rows[source][target] = 10.0 ** rng.uniform(-12, 8)
    return rows


def exactly(rows):
    return {at: {key: Fraction(rate) for key, rate in row.items()} for at, row in enumerate(rows)}


@pytest.fixture(params=["sparse", "mixed", "dense"])
def method(request, monkeypatch):
    if request.param != "sparse":
        monkeypatch.setattr(elimination, "_MIN_DENSE_STATES", 2)
        monkeypatch.setattr(elimination, "_MAX_SPARSE_COST", 4 if request.param == "mixed" else -1)
        monkeypatch.setattr("pepperdb.condensation.dense._BLOCK", 4)
        monkeypatch.setattr("pepperdb.condensation.dense._STRIP", 3)


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("seed", range(4))
def test_shares_keep_full_precision(seed):
    exact = oracle.equilibrium(exactly(chain(seed)))
    assert min(exact.values()) < 1e-15
    assert dict(enumerate(stationary(chain(seed), no_poll))) == close(
        {state: float(share) for state, share in exact.items()}, 1e-13
    )


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("seed", range(4))
def test_fates_keep_full_precision(seed):
    rows = chain(seed)
    exits = [{} for _ in rows]
    exits[1], exits[5], exits[9] = {(1,): 1e-12}, {(2,): 1e8}, {(2, 3): 1.0}
    escapes = [sum(each.values()) + 0.0 for each in exits]
    exact = oracle.solve(exactly(rows), [Fraction(escape) for escape in escapes], exactly(exits))
    for state, fates in enumerate(absorption(rows, escapes, exits, no_poll)):
        assert fates == close({fate: float(p) for fate, p in exact[state].items()}, 1e-13)


def test_a_large_resting_set_has_the_shares_of_independent_switches(library):
    def shares(count):
        project = library.enumerate(text=switches(count), name=str(count))
        return sorted(member.share for member in project.resting_set("Switches").members)

    assert shares(1) == close([0.5, 0.5])
    assert shares(9) == close([0.5**9] * 2**9, 1e-12)


def test_a_long_chain_needs_no_recursion():
    size = 20_000
    rows = [{n: 1.0 for n in (at - 1, at + 1) if 0 <= n < size} for at in range(size)]
    assert stationary(rows, no_poll) == close([1 / size] * size)


@pytest.mark.skipif(elimination.__file__[-3:] != ".py", reason="a compiled limit cannot be lowered")
def test_a_core_that_fails_its_check_is_refused_and_the_enumeration_kept(run, monkeypatch):
    monkeypatch.setattr(elimination, "MAX_DENSE_STATES", 10)
    monkeypatch.setattr("pepperdb.condensation.aggregation.TOLERANCE", 1e-30)
    monkeypatch.setattr("pepperdb.condensation.aggregation._MOST_CYCLES", 5)
    text = switches(8).replace("Switches =", "Switches = key") + "length key = 15\nLock = key*"
    result = run("enumerate", "-", input=text)
    assert (result.exit_code, "rates are not known" in result.stderr) == (1, True)
    assert status(run)["state"] == "complete"
    refused = run("export", "-c")
    assert (refused.exit_code, "reaction [condensed" in refused.stdout) == (1, False)
    assert len(json.loads(run("reactions", "--json").stdout)) == status(run)["reactions"]
    assert run("check").exit_code == 0
