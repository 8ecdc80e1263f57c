"""Given reactions, and what one expansion may cost."""

import pytest
from support.strategies import close, system_of

from pepperdb import Model
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import UNTYPED, GivenReaction, System
from pepperdb.errors import PepperdbError

DOMAINS = system_of({"t": 5, "x": 20}).domains
APART, BOUND = ("t", "t*"), ("t( + )",)
CROWDED = " ".join(["t"] * 300 + ["t*"] * 300)


def reactor_with(*given, **options):
    return Reactor(Model(**options), System(DOMAINS, reactions=given))


@pytest.mark.parametrize(
    ("kind", "rates", "replaces"),
    [
        (UNTYPED, {"given": 7.0}, True),
        ("bind21", {"bind21": 7.0}, True),
        ("mine", {"bind21": 1e6, "mine": 7.0}, False),
        # Libraries hold models whose reactions without a type were stored so, and added.
        ("given", {"bind21": 1e6, "given": 7.0}, False),
    ],
)
def test_which_given_reactions_replace(kind, rates, replaces):
    given = GivenReaction(kind, APART, BOUND, 7.0)
    reactor = reactor_with(given)
    assert {move: rate for move, _, rate, _ in reactor.join(*APART)} == rates
    assert reactor.replaced() == ([(given, 1e6)] if replaces else [])


def test_a_reaction_without_a_type_leaves_other_products_and_other_given_ones():
    reactor = reactor_with(
        GivenReaction(UNTYPED, ("t t*",), ("t( )",), 3.0),
        GivenReaction("mine", ("t t*",), ("t( )",), 4.0),
        GivenReaction(UNTYPED, ("t", "t* x t*"), ("t( + ) x t*",), 5.0),
    )
    assert [step[::2] for step in reactor.expand("t t*")] == [("given", 3.0), ("mine", 4.0)]
    assert [step[::2] for step in reactor.join("t", "t* x t*")] == [("bind21", 1e6), ("given", 5.0)]


@pytest.mark.parametrize("kind", [UNTYPED, "leak"])
def test_a_given_reaction_replaces_a_leak(kind):
    given = GivenReaction(kind, ("t x", "x( + )"), ("t x( + )", "x"), 9.0)
    reactor = reactor_with(given, rates="thermo", leaks=True)
    assert reactor.leak("t x", "x( + )") == []
    assert reactor.join("t x", "x( + )") == [(given.label, given.products, 9.0, False)]
    assert reactor.replaced() == [(given, close(5.1, 0.01))]


def test_a_long_expansion_polls_with_its_count_and_can_be_stopped():
    reactor, counts = reactor_with(), []

    def poll(found):
        counts.append(found)
        if found > 500:
            raise InterruptedError

    reactor.poll = poll
    with pytest.raises(InterruptedError):
        reactor.expand(CROWDED)
    assert len(counts) > 2
    assert counts[-1] < 1000
    assert reactor.expand("t t*") == reactor_with().expand("t t*")


def test_an_expansion_too_large_for_memory_is_refused_with_a_remedy():
    kernel = " ".join(["t"] * 60 + ["t*"] * 60)
    reactor, remedied = reactor_with(), reactor_with(k_slow=1000)
    reactor.moves.pace.most_bytes = remedied.moves.pace.most_bytes = 100_000
    with pytest.raises(PepperdbError, match=r"begins 't t t .*`k_slow`"):
        reactor.expand(kernel)
    assert remedied.expand(kernel)


@pytest.mark.parametrize("kinds", [1, 7, 20_000])
def test_no_pair_of_domains_is_tried_in_a_long_inert_strand(kinds):
    names = [f"d{n % kinds}" for n in range(20_000)]
    reactor = Reactor(Model(), system_of(dict.fromkeys(names, 5)))
    reactor.poll = lambda found: pytest.fail("The search tried a pair.")
    assert reactor.expand(" ".join(names)) == []


def test_a_long_loop_has_the_moves_of_its_few_matching_domains():
    lengths = {"t": 5, "x": 20} | {f"d{n}": 1 for n in range(40)}
    spacer = " ".join(f"d{n} d{n}" for n in range(40))
    reactor = Reactor(Model("badelt2020"), system_of(lengths))
    steps = reactor.expand(reactor.alphabet.canonical(f"t x {spacer} x( + ) t* x( + )"))
    moves = ["bind11", "branch-3way", "branch-3way", "branch-4way"]
    assert [move for move, *_ in steps] == moves
