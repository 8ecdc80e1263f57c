"""The solvers against closed forms and the master equation, with no chemistry in the way."""

import math
from random import Random

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from pepperdb.errors import SimulationError
from pepperdb.simulation import ode
from pepperdb.simulation.kinetics import Dose, Kinetics, Step
from pepperdb.simulation.ssa import AVOGADRO, StochasticState
from pepperdb.simulation.tally import Tally
from pepperdb.simulation.urn import Ticket, Urn

# In this volume a molar is one molecule.
UNIT_VOLUME = 1 / AVOGADRO
TIMES = np.linspace(0, 1000, 21)


def kinetics(start, steps, constant=None):
    doses = [Dose(str(at), amount, {(at,): 1.0}) for at, amount in enumerate(start) if amount]
    return Kinetics(len(start), [Step(*step) for step in steps], doses, constant or {})


def solve(system, times=TIMES):
    return np.array(list(ode.integrate(system, times, lambda done: None))).T


@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])
def test_two_species_bind_as_the_closed_form_says_at_any_scale(scale):
    a, b, k = 100e-9 * scale, 80e-9 * scale, 1e5 / scale
    left, _, bound = solve(kinetics([a, b, 0], [((0, 1), (2,), k)]))
    expected = (a - b) / (1 - b / a * np.exp(-k * (a - b) * TIMES))
    np.testing.assert_allclose(left, expected, rtol=1e-6)
    np.testing.assert_allclose(left + bound, a, rtol=1e-12)


def test_a_dimerising_species_is_used_up_at_twice_the_flux():
    left, _ = solve(kinetics([1e-7, 0], [((0, 0), (1,), 1e6)]))
    np.testing.assert_allclose(left, 1e-7 / (1 + 2e6 * 1e-7 * TIMES), rtol=1e-6)


def test_a_constant_species_makes_a_reaction_first_order():
    a, b, _ = solve(kinetics([1e-9, 0, 0], [((0, 1), (2,), 1e5)], {1: 5e-8}))
    np.testing.assert_allclose(a, 1e-9 * np.exp(-5e-3 * TIMES), rtol=1e-6)
    assert set(b) == {5e-8}


def test_a_slow_leak_from_a_fast_cycle_is_followed_without_losing_strands():
    cycle = [((0,), (1,), 3e7), ((1,), (2,), 7e7), ((2,), (0,), 1.1e7), ((1,), (0,), 1.3e6)]
    times = TIMES * 1000
    rows = solve(kinetics([1e-7, 0, 0, 0], [*cycle, ((2,), (3,), 1e-6)]), times)
    weights = np.array([(7e7 + 1.3e6) / 3e7, 1, 7e7 / 1.1e7])
    leak = 1e-6 * weights[2] / weights.sum()
    np.testing.assert_allclose(rows[3], -1e-7 * np.expm1(-leak * times), rtol=1e-6)
    np.testing.assert_allclose(rows.sum(axis=0), 1e-7, rtol=1e-8)


def test_an_absent_autocatalyst_stays_absent():
    steps = [((0, 1), (1, 1), 1e9), ((0,), (2,), 1e-3), ((2,), (0,), 1.0)]
    assert not solve(kinetics([1e-6, 0, 0], steps))[1].any()


def test_the_jacobian_is_the_slope_of_the_derivative():
    steps = [((0, 0), (1,), 2.0), ((0, 1, 2), (2, 2), 3.0), ((), (0,), 1.0), ((2,), (), 0.5)]
    law = ode.MassAction(kinetics([1, 1, 1], steps))
    at = np.array([0.3, 0.7, 1.9])
    slopes = [
        (law.derivative(0, at + h) - law.derivative(0, at - h)) / 2e-6 for h in np.eye(3) / 1e6
    ]
    np.testing.assert_allclose(law.jacobian(0, at).toarray(), np.transpose(slopes), atol=1e-8)


def test_an_explosion_is_an_error_and_not_a_curve():
    with pytest.raises(SimulationError, match=r"failed at 1 s.*try a shorter time"):
        solve(kinetics([1.0], [((0, 0), (0, 0, 0), 1.0)]))


def test_an_urn_draws_by_weight_after_far_heavier_tickets_have_left():
    urn, random = Urn(), Random(1).random
    weights = [1e-12, 1.1e-12, 1.7e-12, 5e-12, 3e-13]
    tickets = [Ticket() for _ in weights]
    for round_of_weights in ([1e9] * 5, weights[::-1], weights):
        for ticket, weight in zip(tickets, round_of_weights, strict=True):
            urn.weigh(ticket, weight)
    assert urn.total == pytest.approx(sum(weights), rel=1e-12, abs=0)
    drawn = np.bincount([tickets.index(urn.draw(random)) for _ in range(20_000)])
    assert stats.chisquare(drawn, np.array(weights) / sum(weights) * 20_000).pvalue > 0.001


def master_equation(start, steps, time):
    """Return the exact chance of each state, counting ordered pairs of molecules."""
    states, moves = [tuple(start)], []
    for at, state in enumerate(states):
        for reactants, products, rate in steps:
            counts = list(state)
            for species in reactants:
                rate *= counts[species]
                counts[species] -= 1
            for species in products:
                counts[species] += 1
            if rate:
                if tuple(counts) not in states:
                    states.append(tuple(counts))
                moves.append((at, states.index(tuple(counts)), rate))
    generator = np.zeros((len(states), len(states)))
    for source, target, rate in moves:
        generator[source, target] += rate
        generator[source, source] -= rate
    return dict(zip(states, expm(generator * time)[0], strict=True))


@pytest.mark.parametrize(
    ("start", "steps"),
    [
        ([5, 0], [((0, 0), (1,), 0.1), ((1,), (0, 0), 0.4)]),
        # Counts high enough for the bounds to be loose.
        ([40, 0], [((0, 0), (1,), 0.01), ((1,), (0, 0), 0.3)]),
        ([20, 17, 0, 0], [((0, 1), (2,), 0.03), ((2,), (0, 1), 0.5), ((2, 1), (3, 0), 0.02)]),
    ],
)
def test_stochastic_runs_follow_the_master_equation(start, steps):
    runs = 5000
    exact = master_equation(start, steps, 1.0)
    tube = StochasticState(kinetics(start, steps), UNIT_VOLUME, Random(7))
    seen = dict.fromkeys(exact, 0)
    for _ in range(runs):
        tube.fill()
        assert tube.run(0.3, 10**6)
        while not tube.run(1.0, 3):
            pass
        seen[tuple(tube.counts())] += 1
    common = [state for state in exact if exact[state] * runs > 10]
    rest = [state for state in exact if state not in common]
    cells = [[state] for state in common[1:]] + [[common[0], *rest]]
    observed = [sum(seen[state] for state in cell) for cell in cells]
    expected = [sum(exact[state] for state in cell) * runs for cell in cells]
    assert stats.chisquare(observed, expected).pvalue > 0.001


def test_a_constant_species_needs_no_whole_molecules():
    tube = StochasticState(
        kinetics([0, 0], [((0, 0), (1,), 8.0)], {0: 0.5}), UNIT_VOLUME, Random(3)
    )
    tube.fill()
    tube.run(5000, 10**6)
    assert abs(tube.counts()[1] - 10_000) < 4 * math.sqrt(10_000)


def ring(size):
    return kinetics([3] * size, [((at,), ((at + 1) % size,), 1.0) for at in range(size)])


def one_shared_catalyst(size):
    steps = [((0, at), (1, at), 1.0) for at in range(2, size)]
    return kinetics([1, 0] + [3] * (size - 2), [*steps, ((1,), (0,), 1.0)])


@pytest.mark.parametrize("family", [ring, one_shared_catalyst])
def test_the_work_of_an_event_does_not_grow_with_the_network(family, monkeypatch):
    weigh, calls = Urn.weigh, []
    monkeypatch.setattr(Urn, "weigh", lambda *args: calls.append(1) or weigh(*args))

    def work(size):
        tube = StochasticState(family(size), UNIT_VOLUME, Random(1))
        tube.fill()
        calls.clear()
        assert not tube.run(math.inf, 3000)
        return len(calls)

    assert 0 < work(3000) < 1.5 * work(10)


def test_a_tally_gives_the_mean_and_spread_of_runs_that_widen():
    tally = Tally()
    for run in ([[1], [2]], [[3], [4, 6]], [[8, 0], [0, 3]]):
        tally.add(np.array(row, dtype=float) for row in run)
    padded = np.array([[[1, 0], [2, 0]], [[3, 0], [4, 6]], [[8, 0], [0, 3]]])
    mean, spread = tally.result()
    np.testing.assert_allclose(mean, padded.mean(axis=0))
    np.testing.assert_allclose(spread, padded.std(axis=0, ddof=1))
