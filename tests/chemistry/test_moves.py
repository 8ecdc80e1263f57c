"""Each move, in cases worked out from the formulas, and the figures of the paper."""

import math

import pytest
from support import EXAMPLES
from support.oracle import canonical
from support.strategies import close, system_of

from pepperdb import Model
from pepperdb.chemistry.reactor import Reactor

LENGTHS = {"t": 5, "u": 4, "m": 15, "n": 20, "h": 6}
PAPER, LATER = Model(), Model("badelt2020")
RT = 0.001987 * 298.15
STEM = 1 + 2 / 0.43


def moves(kind, model, *reactants):
    reactor = Reactor(model, system_of(LENGTHS))
    steps = reactor.react([reactor.alphabet.canonical(each) for each in reactants])
    return {tuple(sorted(map(canonical, ps))): k for move, ps, k, _ in steps if move == kind}


def expected(rates):
    return close({tuple(sorted(map(canonical, ps.split(" & ")))): k for ps, k in rates.items()})


@pytest.mark.parametrize(
    ("model", "kernel", "rates"),
    [
        (PAPER, "m h m*", {"m( h )": 2.54e8 / (6 + 5) ** 3}),
        (LATER, "m h m*", {"m( h )": 1e6 * (1 + 6) ** -2.5}),
        (PAPER, "m t( + ) m*", {"m( t( + ) )": 1e8 / 15}),
        (LATER, "m t( + ) m*", {"m( t( + ) )": 1e6 / 15}),
        (LATER, "n( m t( + ) m* )", {"n( m( t( + ) ) )": 1e4}),
        (PAPER, "m h t( + ) m*", {"m( h t( + ) )": 2.54e8 / (6 + 5 + 5) ** 3}),
        (LATER, "m n h n* m*", {"m( n( h ) )": 1e6 * 7**-2.5}),
        (PAPER, "m n h n* m*", {"m n( h ) m*": 2.54e8 / 11**3, "m( n h n* )": 2.54e8 / 51**3}),
        (PAPER, "m t( m* + )", {}),
    ],
)
def test_bind11(model, kernel, rates):
    assert moves("bind11", model, kernel) == expected(rates)


@pytest.mark.parametrize(
    ("model", "pair", "rates"),
    [
        (PAPER, ("t m", "m* t*"), {"t( m + m* )": 1e6, "t m( + ) t*": 1e6}),
        (LATER, ("t m", "m* t*"), {"t( m( + ) )": 3e5 * 20}),
        (PAPER, ("t", "m( t* + )"), {"m( t*( + ) + )": 1e6}),
        (PAPER, ("t", "m( t* )"), {}),
        (PAPER, ("t h t*", "t h t*"), {"t h t*( + ) h t*": 1e6}),
    ],
)
def test_bind21(model, pair, rates):
    assert moves("bind21", model, *pair) == expected(rates)


@pytest.mark.parametrize(
    ("model", "kernel", "rates"),
    [
        (PAPER, "t( + )", {"t & t*": 10 ** (6 - 1.24 * 5)}),
        (LATER, "t( h )", {"t h t*": 3e5 * 5 * math.exp((1.9 - 1.7 * 5) / RT)}),
        (PAPER, "u( u( + ) )", {"u u & u* u*": 10 ** (6 - 1.24 * 8)}),
        (PAPER, "t( u( + ) )", {}),
        (LATER, "t( u( + ) )", {"t u & u* t*": 3e5 * 9 * math.exp((1.9 - 1.7 * 9) / RT)}),
        (PAPER, "m( + t( + ) )", {"t & m( + t* )": 10 ** (6 - 1.24 * 5)}),
        (Model(release_cutoff_1_2=4), "t( + )", {}),
        (Model(release_cutoff_1_1=4), "t( + )", {"t & t*": 10 ** (6 - 1.24 * 5)}),
        (Model(k_slow=1e-13), "m( + )", {"m & m*": 10 ** (6 - 1.24 * 15)}),
    ],
)
def test_open(model, kernel, rates):
    assert moves("open", model, kernel) == expected(rates)


@pytest.mark.parametrize(
    ("model", "kernel", "rates"),
    [
        (PAPER, "t( m + m( + ) )", {"m & t( m( + ) )": 1 / (2.8e-3 + 1e-4 * 15**2)}),
        (PAPER, "m( + m t( + ) )", {"m & m( t( + ) )": 1 / (2.8e-3 + 1e-4 * 15**2)}),
        (LATER, "t( m + m( + ) )", {"m & t( m( + ) )": 1 / (3e-3 * 15)}),
        (LATER, "t( m + h m( + ) )", {"h m & t( m( + ) )": 1 / (1e-4 * 15)}),
        (LATER, "t( m n + m( n( + ) ) )", {"m n & t( m( n( + ) ) )": 1 / (3e-3 * 35)}),
        (
            PAPER,
            "t( m n + m( n( + ) ) )",
            {"t( m( n + m n( + ) ) )": 1 / (2.8e-3 + 1e-4 * 15**2)},
        ),
        (
            PAPER,
            "t( m + m( + ) h )",
            {"m & t( m( + ) h )": 1 / (2.8e-3 * 16**3 / 1000 + 1e-4 * 15**2)},
        ),
        (PAPER, "t( h m + m( + ) )", {}),
        (LATER, "t( h m + m( + ) )", {"m & t( h m( + ) )": (7 + STEM) ** -2.5 / (3e-3 * 15)}),
        (Model("badelt2020", reject_remote=True), "t( h m + m( + ) )", {}),
        (Model(ignore_branch_3way=True), "t( m + m( + ) )", {}),
    ],
)
def test_branch_3way(model, kernel, rates):
    assert moves("branch-3way", model, kernel) == expected(rates)


@pytest.mark.parametrize(
    ("model", "kernel", "rates"),
    [
        (PAPER, "t( m( + ) + m( + ) )", {"t( m( + ) ) & m( + )": 1 / (77 + 15**2)}),
        (LATER, "t( m( + ) + m( + ) )", {"t( m( + ) ) & m( + )": 1 / (107 * 15)}),
        (PAPER, "t( h m( + ) + m( + ) )", {}),
        (
            LATER,
            "t( h m( + ) + m( + ) )",
            {"t( h m( + ) ) & m( + )": (7 + STEM) ** -2.5 / (107 * 15)},
        ),
        (Model(ignore_branch_4way=True), "t( m( + ) + m( + ) )", {}),
    ],
)
def test_branch_4way(model, kernel, rates):
    assert moves("branch-4way", model, kernel) == expected(rates)


def test_figure_1_two_strands_make_a_duplex_and_no_polymer(library):
    project = library.enumerate(EXAMPLES / "duplex.pil")
    [reaction] = project.condensed_reactions()
    assert (str(reaction), reaction.rate) == ("Bottom + Top -> Duplex", 2e6)
    assert sorted(each.size for each in project.complexes()) == [1, 1, 2, 2, 2]


def test_figure_2_the_initiator_joins_three_hairpins_and_comes_back(library):
    project = library.enumerate(EXAMPLES / "junction.pil")
    released = [
        r for r in project.condensed_reactions(consumes="HairpinC") if "Initiator" in r.products
    ]
    [last] = [r for r in released if sorted(c.size for c in r.complexes[2:]) == [1, 3]]
    [product] = set(last.products) - {"Initiator"}
    steps = project.path(product)
    assert [next(n for n in r.reactants if "Hairpin" in n) for r in steps] == [
        *("HairpinA", "HairpinB", "HairpinC")
    ]
    assert project.path(product, without="Initiator") is None


def test_the_condensation_figure_one_pair_has_two_fates(library):
    project = library.enumerate(EXAMPLES / "two_fates.pil")
    assert len(project.resting_set("Gate").members) == 2
    outcomes = project.rate("Gate + Invader").outcomes
    assert len(outcomes) == 2
    assert {"Top", "Side"} <= {name for each in outcomes for name in each.reaction.products}
