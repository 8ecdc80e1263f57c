"""Thermodynamic rates: worked values, energies summed by hand, and detailed balance."""

import math
import random
from collections import Counter
from itertools import product

import pytest
from Bio.SeqUtils.MeltingTemp import DNA_DE1, DNA_NN4
from support.strategies import close, echoing_complex, random_complex, system_of

from pepperdb import Model
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.sequences import reverse_complement

RT = 1.987e-3 * 298.15


def thermo(domains, name="grun2015", **options):
    return Reactor(Model(name, rates="thermo", **options), system_of(domains))


def rates(reactor, *reactants):
    return {move: rate for move, _, rate, _ in reactor.react(list(reactants))}


def test_a_displacement_from_lengths_alone():
    reactor = thermo({"t": 6, "x": 20})
    [(_, (bound,), rate, _)] = reactor.join("t x", "x( + ) t*")
    assert rate == close(3.35e6, 0.002)
    assert reactor.free_energy(bound) == pytest.approx(-35.83, abs=0.005)
    assert rates(reactor, bound) == close({"open": 14.9, "branch-3way": 47.7}, 0.002)


def energy(*entries):
    return sum(enthalpy - 298.15 * entropy / 1000 for enthalpy, entropy in entries)


def test_energies_summed_by_hand():
    # At 1 M sodium there is no salt term.
    reactor = thermo({"a": "ACG", "b": "GA", "l": "TTTC"}, sodium=1, magnesium=0)
    a = energy(DNA_NN4["GT/CA"], DNA_NN4["CG/GC"])
    b, join, weak = (energy(DNA_NN4[key]) for key in ("GA/CT", "init", "init_A/T"))
    between = energy(DNA_NN4["GG/CC"])
    loop = RT * (0.25 + 2.44 * math.log(4 + 2)) + energy(DNA_DE1[".C/TG"], DNA_DE1["CC/.G"])
    expected = {
        "a l b": 0,
        "a( + )": a + join + weak,
        "l a( + )": a + join + weak + energy(DNA_DE1["CA/.T"]),
        "a( b( + ) )": a + between + b + join + 2 * weak,
        "a( + b( + ) )": a + between + b + 2 * join + 2 * weak,
        "a( l )": a + weak + loop,
    }
    assert {kernel: reactor.free_energy(kernel) for kernel in expected} == close(expected)
    assert Reactor(Model(), system_of({"a": "ACG"})).free_energy("a( + )") is None


def test_a_degenerate_base_has_the_mean_energy_of_its_choices():
    def duplex(sequence):
        return thermo({"a": sequence}).free_energy("a a( + )")

    choices = [duplex(f"{first}C{last}") for first, last in product("AG", "CGT")]
    assert duplex("RCB") == close(sum(choices) / len(choices))
    assert (duplex("NNNN"), duplex("ACU")) == (close(duplex(4)), duplex("ACT"))


def test_a_domain_that_folds_binds_more_slowly():
    def binding(sequence):
        return rates(thermo({"a": sequence}, sodium=1, magnesium=0), "a", "a*")["bind21"]

    # The only hairpin is GC paired around AAA.
    weight = math.exp(-0.25 - 2.44 * math.log(3 + 2) - energy(DNA_NN4["GC/CG"]) / RT)
    hidden = 4 * weight / (1 + weight)
    assert binding("GCAAAGC") / binding("AAAAAAA") == close((1 - hidden / 7) ** 6.6)
    assert binding("GCANAGC") == binding(7)
    stem = "".join(random.Random(0).choices("ACGT", k=320))  # Its weight would overflow a float.
    assert 0 < binding(f"{stem}AAAA{reverse_complement(stem)}") < 1e-6 * binding(7)


def test_a_warm_duplex_melts_unless_a_cutoff_is_given():
    def opens(length, **options):
        return "open" in rates(thermo({"x": length}, **options), "x( + )")

    assert (opens(12), opens(12, temperature=60)) == (False, True)
    assert not opens(12, temperature=60, release_cutoff=8)
    assert not opens(12, temperature=60, release_cutoff_1_1=8)
    assert (opens("GCGCGCGC"), opens("GCGCGCGC", k_slow=0.1)) == (True, False)


@pytest.mark.parametrize(
    "conditions", [{"temperature": -20}, {"temperature": 100, "sodium": 1e-30}]
)
def test_extreme_helices_have_finite_rates(conditions):
    reactor = thermo({"x": 10**6}, release_cutoff=0, magnesium=0, **conditions)
    assert 1e-300 <= rates(reactor, "x( + )")["open"] < 1e120


@pytest.mark.parametrize(
    "options", [{}, {"name": "badelt2020"}, {"name": "badelt2020", "max_helix": False}]
)
def test_detailed_balance_on_random_complexes_sequences_and_conditions(options):
    checked = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        letters = rng.choice(["ACGT", "ACGT", "ACGTNRYB"])
        domains = {name: "".join(rng.choices(letters, k=rng.randint(1, 14))) for name in "abc"}
        celsius = rng.uniform(5, 70)
        salt = {"sodium": rng.uniform(0, 1), "magnesium": rng.uniform(0, 0.02)}
        reactor = thermo(domains, temperature=celsius, release_cutoff=0, **salt, **options)
        for make in random_complex, echoing_complex:
            start = reactor.alphabet.canonical(make(rng))
            for move, products, forward, _ in reactor.expand(start):
                back = reactor.react(list(products))

                change = sum(map(reactor.free_energy, products)) - reactor.free_energy(start)
                for reverse, made, backward, _ in back:
                    if made == (start,):
                        boltzmann = math.exp(-change / (1.987e-3 * (celsius + 273.15)))
                        assert forward / backward == close(boltzmann), (seed, start, products)
                        checked[move, reverse] += 1
    for pair in ("open", "bind21"), ("bind11", "open"), ("branch-3way",) * 2, ("branch-4way",) * 2:
        assert checked[pair] >= 10, checked
