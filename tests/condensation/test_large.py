"""The iterative solver against exact elimination, on chains that are hard for it, and its check."""

import math
import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from support.strategies import close
from support.workloads import switches

from pepperdb.condensation import aggregation, elimination
from pepperdb.condensation.chain import UnsolvableError
from pepperdb.condensation.elimination import absorption, stationary
from pepperdb.condensation.error_bound import relative_error
from pepperdb.condensation.large import LargeChain


def no_poll():
    pass


def tangle(rng, size=120, decades=20):
    """Return a one-way ring with shortcuts."""
    links = [(state, (state + 1) % size) for state in range(size)]
    links += [rng.sample(range(size), 2) for _ in range(3 * size)]
    rows = [{} for _ in range(size)]
    for source, target in links:
        rows[source][target] = 10 ** rng.uniform(8 - decades, 8)
    return rows


def islands(rng, count=4, size=30):
    """Return well-mixed blocks that exchange up to twenty decades more slowly."""
    blocks = [tangle(rng, size, decades=1) for _ in range(count)]
    rows = [{n * size + to: k for to, k in row.items()} for n in range(count) for row in blocks[n]]
    for n in range(count):
        rows[n * size][(n + 1) % count * size + 1] = 10 ** rng.uniform(-12, -6)
    return rows


def cube(rng, count=7):
    """Return switches that each have a timescale of their own, and that disturb each other."""
    speeds = [10 ** rng.uniform(-11, 7) for _ in range(count)]
    return [
        {state ^ 1 << bit: speeds[bit] * 10 ** rng.uniform(-1, 1) for bit in range(count)}
        for state in range(2**count)
    ]


def slope(rng, width=11):
    """Return a grid with a drift to one corner, so that shares span twenty decades."""
    steps = {(0, 1): 1, (1, 0): 1, (0, -1): 10, (-1, 0): 10}
    return [
        {
            (x + dx) * width + y + dy: rate * rng.uniform(0.5, 2)
            for (dx, dy), rate in steps.items()
            if 0 <= x + dx < width and 0 <= y + dy < width
        }
        for x in range(width)
        for y in range(width)
    ]


@pytest.fixture(params=[tangle, islands, cube, slope])
def rows(request, monkeypatch):
    monkeypatch.setattr(aggregation, "_COARSEST", 3)
    return request.param(random.Random(0))


def large(rows, escapes=None, poll=no_poll):
    return LargeChain(list(range(len(rows))), rows, escapes or [0.0] * len(rows), poll)


def flux_of(rows, weights):
    return csr_array(large(rows).rates.toarray() * np.array(weights)[:, None])


def test_shares_are_those_of_elimination(rows):
    weights = large(rows).stationary()
    assert weights == large(rows).stationary()
    assert [each / math.fsum(weights) for each in weights] == close(
        stationary(rows, no_poll), 1e-11
    )


def test_fates_are_those_of_elimination(rows):
    exits = [{} for _ in rows]
    exits[3], exits[70], exits[-1] = {(1,): 1e-12}, {(2,): 1e-3, (1, 2): 1e-9}, {(2,): 1e4}
    escapes = [math.fsum(each.values()) for each in exits]
    found = large(rows, escapes).absorption(exits)
    for fates, exact in zip(found, absorption(rows, escapes, exits, no_poll), strict=True):
        assert fates == close(exact, 1e-11)


def test_a_fate_that_a_state_cannot_meet_has_no_chance_and_an_unknown_one_stays_unknown():
    exits = [{(1,): 1.0, (3,): math.nan}, {(2,): 1.0}, {(2,): 1.0}]
    first, *others = large([{1: 3.0}, {2: 1.0}, {1: 1.0}], [1.0] * 3).absorption(exits)
    assert (first[1,], first[2,], math.isnan(first[3,])) == (close(0.25), close(0.75), True)
    assert [(fates[1,], fates[2,]) for fates in others] == [(0, close(1))] * 2


def test_the_bound_is_small_for_exact_shares_and_never_below_the_true_error(rows):
    exact = np.array(stationary([dict(row) for row in rows], no_poll))
    assert relative_error(flux_of(rows, exact), no_poll) < 1e-11
    for wrong in slice(0, 1), slice(0, 30), slice(1, None, 2):
        weights = exact.copy()
        weights[wrong] *= 1 + 1e-6
        error = np.abs(weights / weights.sum() / exact - 1).max()
        assert relative_error(flux_of(rows, weights), no_poll) >= error > 4e-7


def test_the_bound_sees_what_a_residual_misses():
    rows = islands(random.Random(1))
    weights = np.array(stationary([dict(row) for row in rows], no_poll))
    weights[:30] *= 2
    flux = flux_of(rows, weights)
    assert flux.sum(axis=0) == close(flux.sum(axis=1), 1e-11)
    assert relative_error(flux, no_poll) > 0.3


def test_an_unfinished_iteration_is_refused(rows, monkeypatch):
    monkeypatch.setattr(aggregation, "_SETTLED", math.inf)
    monkeypatch.setattr(aggregation, "_CYCLES_IN_A_ROUND", 1)
    monkeypatch.setattr(aggregation, "_MOST_CYCLES", 1)
    with pytest.raises(UnsolvableError):
        large(rows).stationary()


def test_the_iteration_can_be_stopped():
    def stop():
        raise InterruptedError

    with pytest.raises(InterruptedError):
        large(cube(random.Random(0)), poll=stop).stationary()


@pytest.mark.skipif(elimination.__file__[-3:] != ".py", reason="a compiled limit cannot be lowered")
def test_a_large_core_condenses_and_passes_the_librarys_check(run, monkeypatch):
    text = switches(7).replace("Switches =", "Switches = key") + "length key = 15\nLock = key*"
    assert run("enumerate", "-", "--db", "exact.db", input=text).exit_code == 0
    monkeypatch.setattr(elimination, "MAX_DENSE_STATES", 10)
    monkeypatch.setattr(elimination, "_MAX_COST_WHILE_LARGE", 0)
    monkeypatch.setattr(aggregation, "_COARSEST", 8)
    assert run("enumerate", "-", input=text).exit_code == 0
    assert run("check").exit_code == 0
    found, exact = (run("export", "-c", "--db", db).stdout for db in ("pepper.db", "exact.db"))
    assert "reaction [condensed" in found
    assert found == exact
