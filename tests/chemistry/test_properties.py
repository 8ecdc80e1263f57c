"""What holds for any complex under any model, and the moves against the oracle's."""

from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import oracle
from support.oracle import canonical
from support.strategies import (
    LENGTHS,
    close,
    complexes,
    declared,
    models,
    seeds,
    symmetric_complex,
    system_of,
)

import pepperdb
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.structure import Alphabet

ALPHABET = Alphabet(LENGTHS)
ALONE = pepperdb.Limits(max_complex_size=1)


def rates_of(steps):
    rates = {(kind, tuple(sorted(map(canonical, made)))): k for kind, made, k, _ in steps}
    assert len(rates) == len(steps)
    return rates


@settings(max_examples=1200)
@given(complexes, models)
@example("a( ) a* a", {"name": "badelt2020"})
@example("a( ) a( )", {"name": "badelt2020"})
@example("a* a a( ) a* a", {"name": "badelt2020"})
def test_unimolecular_moves_are_the_oracles(kernel, options):
    steps = Reactor(pepperdb.Model(**options), system_of(LENGTHS)).expand(
        ALPHABET.canonical(kernel)
    )
    k_slow, k_fast = options.get("k_slow", 0), options.get("k_fast", 0)
    expected = oracle.Chemistry(LENGTHS, **options).expand(kernel)
    assert rates_of(steps) == close({key: k for key, k in expected.items() if k >= k_slow}, 1e-12)
    assert all(fast == (k >= k_fast) for _, _, k, fast in steps)


@settings(max_examples=300)
@given(complexes, complexes, models, st.booleans())
def test_joins_are_the_oracles_in_either_order(one, other, options, twins):
    one, other = ALPHABET.canonical(one), ALPHABET.canonical(one if twins else other)
    reactor = Reactor(pepperdb.Model(**options), system_of(LENGTHS))
    steps = reactor.join(one, other)
    assert rates_of(steps) == close(oracle.Chemistry(LENGTHS, **options).join(one, other), 1e-12)
    assert steps == reactor.join(other, one)
    assert not any(fast for *_, fast in steps)
    meet = {oracle.complement(name) for name in reactor.exposed(one)} & set(reactor.exposed(other))
    assert bool(meet) == bool(steps)


@settings(max_examples=200)
@given(complexes, complexes, models)
def test_products_are_connected_nested_and_canonical_and_conserve_strands(one, other, options):
    one, other = ALPHABET.canonical(one), ALPHABET.canonical(other)
    reactor = Reactor(pepperdb.Model(**options), system_of(LENGTHS))
    for reactants, steps in ([one], reactor.expand(one)), ([one, other], reactor.join(one, other)):
        for _, products, _, _ in steps:
            assert oracle.strands_of(*products) == oracle.strands_of(*reactants)
            for product in products:
                assert oracle.pieces(*oracle.parse(product)) == (canonical(product),)
                assert ALPHABET.canonical(product) == product


@settings(max_examples=300)
@given(complexes)
def test_every_rotation_has_one_canonical_form_which_is_a_rotation(kernel):
    [form] = {ALPHABET.canonical(turned) for turned in oracle.rotations(kernel)}
    assert form in oracle.rotations(kernel)


@given(seeds.map(symmetric_complex), models)
def test_a_symmetric_complex_keeps_one_form_when_a_move_breaks_its_symmetry(kernel, options):
    assert len(set(oracle.rotations(kernel))) < len(oracle.rotations(kernel))
    for _, products, _, _ in Reactor(pepperdb.Model(**options), system_of(LENGTHS)).expand(kernel):
        for product in products:
            assert {ALPHABET.canonical(each) for each in oracle.rotations(product)} == {product}


@settings(max_examples=40)
@given(complexes, st.permutations([*LENGTHS.items(), ("A", 4), ("aa", 7)]), st.integers(0, 9))
def test_the_stored_hash_ignores_rotation_declaration_order_and_other_domains(kernel, order, turn):
    rotations = oracle.rotations(kernel)
    text = f"{declared(dict(order))}Any = {rotations[turn % len(rotations)]}\n"
    with pepperdb.Library() as library:
        project = library.enumerate(text=text, model=pepperdb.Model(k_slow=1e30), limits=ALONE)
        assert project.complex("Any").hash == ALPHABET.hash(ALPHABET.canonical(kernel)).hex()


@given(st.lists(complexes, min_size=10, max_size=10))
def test_different_complexes_have_different_hashes(kernels):
    hashes = {ALPHABET.hash(ALPHABET.canonical(kernel)) for kernel in kernels}
    assert len(hashes) == len(set(map(canonical, kernels)))


def test_the_hash_covers_lengths_polarity_pairing_and_the_order_of_strands():
    kernels = ["a b", "a* b", "a a*", "a( )", "a( b( + ) c( + ) )", "a( c( + ) b( + ) )"]
    assert len({ALPHABET.hash(ALPHABET.canonical(kernel)) for kernel in kernels}) == len(kernels)
    assert Alphabet({"a": 1, "b": 11}).hash("a b") != Alphabet({"a": 11, "b": 1}).hash("a b")
