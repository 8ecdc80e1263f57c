"""Whole networks against the oracle's, and the paper's theorems against brute force."""

import math
from itertools import combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.strategies import (
    CASES,
    EXAMPLE_STEMS,
    Twins,
    case_named,
    case_of,
    close,
    example_case,
    random_case,
)

import pepperdb

systems = st.integers(0, 41).map(random_case)


def assert_same_network(twins):
    project, network = twins.project, twins.network
    assert sorted(twins.kernel.values()) == sorted(network.complexes)
    reactions = list(project.reactions())
    assert {twins.step(r): r.rate for r in reactions} == close(
        {s[:3]: s.rate for s in network.steps}
    )
    assert {twins.step(r) for r in reactions if r.fast} == {s[:3] for s in network.steps if s.fast}
    sets = list(project.resting_sets())
    assert {twins.kernels(m.name for m in s.members) for s in sets} == network.resting_sets
    assert {twins.kernel[m.name]: m.share for s in sets for m in s.members} == close(network.shares)
    condensed = list(project.condensed_reactions())
    assert {twins.sides(r): r.rate for r in condensed} == close(network.condensed)
    status = project.status()
    assert status.state == ("size-limited" if network.deferred else "complete")
    assert (status.complexes, status.resting_sets) == (len(network.complexes), len(sets))
    assert status.reactions == len(reactions) == len(network.steps)
    assert status.condensed_reactions == len(condensed) == len(network.condensed)


@pytest.mark.parametrize("key", [*CASES, *range(21, 42)])
def test_the_network_is_the_oracles(key, library):
    assert_same_network(Twins(case_named(key), library))


@pytest.mark.parametrize("stem", EXAMPLE_STEMS)
def test_the_examples_under_the_later_model(stem, library):
    assert_same_network(Twins(example_case(stem, "badelt2020"), library))


def test_a_slow_reaction_inside_a_resting_set_shifts_its_shares(library):
    # The hairpin opens at 0.63 /s, which is fast, and by a given reaction that is slow.
    given = {("melt", ("t( x )",), ("t x t*",)): 0.4}
    case = case_of({"t": 5, "x": 12}, ["t x t*", "x*"], {"k_fast": 0.5}, 2, given)
    [slow] = [step for step in case.network.steps if step.type == "melt"]
    assert not slow.fast
    assert case.network.sets(slow.reactants) == case.network.sets(slow.products)
    assert case.network.condensed
    assert_same_network(Twins(case, library))


def test_systems_that_share_a_library_do_not_disturb_each_other(library):
    # Every seventh has the same model, so these reuse each other's facts.
    for twins in [Twins(random_case(seed), library, f"p{seed}") for seed in range(0, 42, 7)]:
        assert_same_network(twins)


@settings(max_examples=15)
@given(systems)
def test_fates_sum_to_one(case):
    with pepperdb.Library() as library:
        project = case.enumerate(library)
        for each in project.complexes():
            chances = [fate.probability for fate in project.fates(each.name)]
            assert min(chances) > 0
            assert math.fsum(chances) == close(1, 1e-13)


def closure(start, reactions):
    """Return every multiset of complexes that these unimolecular reactions can turn one into."""
    seen, pending = {start}, [start]
    while pending:
        state = pending.pop()
        for at, name in enumerate(state):
            for products in reactions.get(name, []):
                after = tuple(sorted(state[:at] + state[at + 1 :] + products))
                if after not in seen:
                    seen.add(after)
                    pending.append(after)
    return seen


@settings(max_examples=25)
@given(systems)
def test_theorems_1_and_2(case):
    """Condensed reactions are exactly the transitions between resting complexes."""
    with pepperdb.Library() as library:
        project = case.enumerate(library)
        members = {s.name: [m.name for m in s.members] for s in project.resting_sets()}
        condensed = {(r.reactants, r.products) for r in project.condensed_reactions()}
        reactions = list(project.reactions())
    set_of = {member: name for name, names in members.items() for member in names}
    fast = {}
    for reaction in reactions:
        if reaction.fast:
            fast.setdefault(reaction.reactants[0], []).append(reaction.products)

    def sets(state):
        return tuple(sorted(set_of.get(name, "") for name in state))

    def representatives(side):
        every = sorted({member for name in side for member in members[name]})
        return [s for s in combinations_with_replacement(every, len(side)) if sets(s) == side]

    transitions = {
        (start, end)
        for slow in reactions
        if not slow.fast
        for start in representatives(sets(slow.reactants))
        if slow.reactants in closure(start, fast)
        for end in closure(slow.products, fast)
        if set(end) <= set(set_of) and sets(end) != sets(start)
    }
    assert condensed
    for left, right in condensed:
        for start in representatives(left):
            assert {(start, end) for end in representatives(right)} <= transitions, "Theorem 1"
    assert {(sets(start), sets(end)) for start, end in transitions} <= condensed, "Theorem 2"
