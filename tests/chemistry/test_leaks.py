"""The leak move: its sites against the oracle's, and its rates."""

import math
import random
from collections import Counter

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


@pytest.mark.parametrize("name", ["grun2015", "badelt2020"])
def test_a_leak_is_in_detailed_balance_with_a_displacement_or_leak_that_undoes_it(name):
    checked = Counter()
    for seed in range(100):
        rng = random.Random(seed)
        domains = {each: "".join(rng.choices("ACGT", k=rng.randint(1, 9))) for each in "abc"}
        reactor = leaky(domains, name, temperature=37)
        pair = tuple(sorted(reactor.alphabet.canonical(echoing_complex(rng)) for _ in range(2)))
        for _, products, forward, _ in reactor.leak(*pair):
            back = reactor.leak(*products) if len(products) == 2 else reactor.expand(*products)
            before, after = (sum(map(reactor.free_energy, side)) for side in (pair, products))
            for move, made, backward, _ in back:
                if made == pair:
                    boltzmann = math.exp((before - after) / (1.987e-3 * 310.15))
                    assert forward / backward == close(boltzmann), (seed, pair, products)
                    checked[move] += 1
    assert min(checked["leak"], checked["branch-3way"]) >= 5, checked
