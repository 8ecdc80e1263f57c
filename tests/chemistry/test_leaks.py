"""The leak move: its sites against the oracle's, and its rates."""

import math
import random

import pytest
from support import oracle
from support.strategies import close, echoing_complex, random_complex, system_of

from pepperdb import Model
from pepperdb.chemistry.reactor import Reactor


def leaky(domains, name="grun2015", **options):
    return Reactor(Model(name, rates="thermo", leaks=True, **options), system_of(domains))


def test_a_blunt_end_leaks_slowly_and_only_if_asked():
    domains = {"t": 6, "x": 20}
    reactor = leaky(domains)
    assert reactor.leak("t x", "x( + )") == [("leak", ("t x( + )", "x"), close(5.1, 0.002), False)]
    assert reactor.join("t x", "x( + )") == []
    assert reactor.leak("x", "x( + )") == []
    assert Reactor(Model(rates="thermo"), system_of(domains)).leak("t x", "x( + )") == []


@pytest.mark.parametrize(("clamp", "rate"), [(1, 0.585), (2, 0.0399), (3, 0.00272), (5, 0)])
def test_clamps_slow_a_leak(clamp, rate):
    steps = leaky({"c": clamp, "e": clamp, "x": 20}).leak("x", "c( x( e( + ) ) )")
    assert sum(step[2] for step in steps) == close(rate, 0.002)


@pytest.mark.parametrize("name", ["grun2015", "badelt2020"])
def test_leaks_are_the_oracles_and_their_sites_foretell_them(name):
    lengths = {"a": 1, "b": 3, "c": 9}
    reactor, naive = leaky(lengths, name), oracle.Chemistry(lengths, name)
    total = 0
    for seed in range(100):
        rng = random.Random(seed)
        one, other = (reactor.alphabet.canonical(f(rng)) for f in (random_complex, echoing_complex))
        one = other if seed % 4 == 0 else one
        steps = reactor.leak(one, other)
        assert steps == reactor.leak(other, one)
        found = {tuple(sorted(map(oracle.canonical, products))) for _, products, _, _ in steps}
        assert found == naive.leaks(one, other)
        (targets, invaders), (their_targets, their_invaders) = map(reactor.leak_sites, (one, other))
        meet = set(targets) & set(their_invaders) or set(invaders) & set(their_targets)
        assert meet or not steps
        total += len(steps)
    assert total > 300


@pytest.mark.parametrize("seed", range(4))
def test_a_leak_is_in_detailed_balance_with_the_displacement_that_it_undoes(seed):
    rng = random.Random(seed)
    domains = {name: "".join(rng.choices("ACGT", k=rng.randint(5, 20))) for name in "stxy"}
    reactor = leaky(domains, "badelt2020", temperature=37)
    for kernel in "t( x y + s x( y( + ) ) )", "x( s + x t( y + ) )", "t( s x + x( + y ) y )":
        start = reactor.alphabet.canonical(kernel)
        [(_, products, forward, _)] = [s for s in reactor.expand(start) if s[0] == "branch-3way"]
        [backward] = [rate for _, made, rate, _ in reactor.leak(*products) if made == (start,)]
        change = sum(map(reactor.free_energy, products)) - reactor.free_energy(start)
        assert forward / backward == close(math.exp(-change / (1.987e-3 * 310.15)))
