"""Each question against a naive computation with NetworkX, on examples and random systems."""

import math
import random
from collections import Counter

import networkx as nx
import pytest
from support.oracle import canonical, rotations, strands_of
from support.strategies import CASES, Twins, case_named, case_of, close, random_case

import pepperdb
from pepperdb.queries.hyperpath import Hypergraph

pytestmark = pytest.mark.filterwarnings("ignore::pepperdb.PepperdbWarning")


@pytest.fixture(scope="module", params=CASES)
def twins(request):
    with pepperdb.Library() as library:
        yield Twins(case_named(request.param), library)


def naive_reach(network, target):
    graph = nx.DiGraph({each: [] for each in network.resting_sets})
    for left, right in network.condensed:
        graph.add_edges_from((a, b) for a in left for b in Counter(right) - Counter(left))
    steps = nx.shortest_path_length(graph, target=target)
    found = {}
    for kernel in network.complexes:
        fates = network.fates(kernel)
        if distances := [steps[each] for fate in fates for each in fate if each in steps]:
            chance = sum(p for fate, p in fates.items() if target in fate)
            found[kernel] = min(distances), close(chance) if min(distances) == 0 else None
    return found


def test_reach(twins):
    for target in twins.network.resting_sets:
        name = twins.name[target[-1]]
        sources = list(twins.project.reach(name))
        found = {twins.kernel[s.name]: (s.steps, s.probability) for s in sources}
        assert found == naive_reach(twins.network, target)
        assert [s.steps for s in sources] == sorted(steps for steps, _ in found.values())
        assert list(twins.project.reach(name, fast=True)) == [s for s in sources if s.steps == 0]


def test_fates_and_show(twins):
    network = twins.network
    for kernel, name in twins.name.items():
        fates = twins.project.fates(name)
        assert {twins.sets(f.resting_sets): f.probability for f in fates} == close(
            network.fates(kernel)
        )
        shown = twins.project.show(sorted(rotations(kernel))[-1])
        assert (shown.complex.name, list(shown.fates)) == (name, fates)
        assert twins.kernels(each.name for each in shown.scc) == network.scc_of[kernel]
        assert (shown.resting_set is None) == (kernel not in network.set_of)
        for listed, side in ((shown.reactions_out, 1), (shown.reactions_in, 2)):
            assert sorted(map(twins.step, listed)) == sorted(
                step[:3] for step in network.steps if kernel in step[side]
            )


def test_filters(twins):
    project, network = twins.project, twins.network

    def listed(**filters):
        complexes = {twins.kernel[each.name] for each in project.complexes(**filters)}
        sets = {network.set_of[twins.kernel[s.name]] for s in project.resting_sets(**filters)}
        assert sets == {network.set_of[k] for k in complexes if k in network.set_of}
        return complexes

    strands = {kernel: strands_of(kernel) for kernel in network.complexes}
    assert listed(kind="initial") == network.initial
    assert listed(kind="resting") == set(network.set_of)
    assert listed(kind="transient") == network.complexes - set(network.set_of)
    for size in (1, 2, 3):
        assert listed(size=size) == {k for k in strands if strands[k].total() == size}
    for strand in strands_of(*network.initial):
        assert listed(strand=" ".join(strand)) == {k for k in strands if strand in strands[k]}
        assert listed(domain=strand[0]) == {
            k for k in strands if any(strand[0] in each for each in strands[k])
        }
    for kind in ("bind21", "open", "branch-3way"):
        assert set(map(twins.step, project.reactions(type=kind, min_rate=0.7))) == {
            step[:3] for step in network.steps if step.type == kind and step.rate >= 0.7
        }
    for each in network.resting_sets:
        for at, option in enumerate(("consumes", "produces")):
            found = project.condensed_reactions(**{option: twins.name[each[-1]]})
            assert set(map(twins.sides, found)) == {s for s in network.condensed if each in s[at]}


def test_rate(twins):
    network = twins.network
    for sides, parts in network.parts.items():
        answer = twins.project.rate(twins.equation(*sides))
        assert answer.rate == close(network.condensed[sides])
        assert {twins.step(c.reaction): c.rate for c in answer.contributions} == close(
            {step[:3]: part for step, part in parts.items()}
        )
        for part in answer.contributions:
            assert part.rate == close(
                math.prod(part.shares) * part.reaction.rate * part.probability
            )
        every = twins.project.rate(twins.equation(sides[0]))
        assert {twins.sides(o.reaction): o.reaction.rate for o in every.outcomes} == close(
            {both: k for both, k in network.condensed.items() if both[0] == sides[0]}
        )


def test_occupancy_is_flux_times_lifetime(twins):
    network = twins.network
    for left in {left for left, _ in network.condensed}:
        amounts = {twins.name[each[0]]: 1e-6 for each in left}
        answer = twins.project.rate(twins.equation(left), concentrations=amounts)
        held = sum(
            step.rate * math.prod(network.shares[k] for k in step.reactants) * network.lifetime(p)
            for step in network.steps
            if not step.fast and network.sets(step.reactants) == left
            for p in step.products
        )
        assert answer.occupancy == close(held * 1e-6 ** (len(left) - 1))


def fewest_steps(reactions, start, target):
    """Search breadth first through the sets of all that has been made."""
    level, steps = {frozenset(start)}, 0
    while level:
        if any(target in made for made in level):
            return steps
        level = {
            made | set(right)
            for made in level
            for left, right in reactions
            if made >= set(left) and not made >= set(right)
        }
        steps += 1
    return None


def assert_feasible(steps, at_hand):
    for left, right in steps:
        assert set(left) <= at_hand
        at_hand = at_hand | set(right)
    return at_hand


def test_path(twins):
    network = twins.network
    resting = sorted(kernel for kernel in network.initial if kernel in network.set_of)
    for without in ([], resting[:1]):
        gone = {kernel for each in without for kernel in network.set_of[each]}
        start = {s for k in network.initial - gone for fate in network.fates(k) for s in fate}
        for target in network.resting_sets:
            name, names = twins.name[target[-1]], [twins.name[k] for k in without]
            steps = twins.project.path(name, without=names)
            fewest = fewest_steps(network.condensed, start, target)
            assert (steps if steps is None else len(steps)) == fewest
            if steps:
                assert target in assert_feasible(map(twins.sides, steps), start)
                moves = twins.project.path(name, without=names, detailed=True)
                sides = [twins.step(move)[1:] for move in moves]
                assert target[-1] in assert_feasible(sides, network.initial - gone)
                assert sum(not move.fast for move in moves) == fewest


@pytest.mark.parametrize("seed", range(40))
def test_the_search_of_a_hypergraph_is_exact(seed):
    rng = random.Random(seed)
    steps = [
        (frozenset(rng.sample(range(n), 2)), frozenset(rng.sample(range(n, 13), 2)))
        for n in (rng.randint(2, 11) for _ in range(24))
    ]
    for target in range(8, 13):
        plan, proved = Hypergraph(steps, {0, 1, 2}, target).shortest()
        assert proved
        assert (plan and len(plan)) == fewest_steps(steps, {0, 1, 2}, target)
        if plan:
            assert target in assert_feasible([steps[at] for at in plan], {0, 1, 2})


def test_a_pathway_is_the_likeliest_course(twins):
    network = twins.network
    best = {(kernel, (each,)): 1.0 for kernel, each in network.set_of.items()}

    def after(step):
        ways = [((), 1.0)]
        for product in step.products:
            options = [(fate, p) for (kernel, fate), p in best.items() if kernel == product]
            ways = [(tuple(sorted(f + g)), p * q) for f, p in ways for g, q in options]
        return ways

    def chance(step):
        if not step.fast:
            return step.rate * math.prod(network.shares[k] for k in step.reactants)
        return step.rate / sum(each.rate for each in network.fast[step.reactants[0]])

    transient = [s for s in network.steps if s.fast and s.reactants[0] not in network.set_of]
    before = None
    while best != before:
        before = dict(best)
        for step in transient:
            for fate, p in after(step):
                key = step.reactants[0], fate
                best[key] = max(best.get(key, 0), p * chance(step))
    by_key = {step[:3]: step for step in network.steps}
    for (left, right), parts in network.parts.items():
        moves = twins.project.pathway(twins.equation(left, right))
        assert math.prod(chance(by_key[twins.step(move)]) for move in moves) == close(
            max(chance(step) * p for step in parts for fate, p in after(step) if fate == right)
        )


@pytest.mark.parametrize("condensed", [False, True])
def test_to_networkx(twins, condensed):
    graph = twins.project.to_networkx(condensed=condensed)
    kinds = nx.get_node_attributes(graph, "kind")
    translate = twins.sets if condensed else twins.kernels
    found = Counter(
        tuple(
            translate(name for name, edge in side[node].items() for _ in range(edge["count"]))
            for side in (graph.pred, graph.succ)
        )
        for node in graph
        if kinds[node] == "reaction"
    )
    network = twins.network
    assert found == Counter(
        list(network.condensed) if condensed else [s[1:3] for s in network.steps]
    )
    species = network.resting_sets if condensed else network.complexes
    assert list(kinds.values()).count("species") == len(species)


def halves(seed, library):
    """Return a random system, and two projects that have its initial complexes between them."""
    whole = random_case(seed)
    kernels = sorted(whole.network.initial)
    parts = (kernels[:2], kernels[1:])
    cases = [case_of(whole.lengths, each, whole.options) for each in parts]
    return whole.network, [Twins(case, library, n) for case, n in zip(cases, "pq", strict=True)]


WITHOUT_GIVEN_REACTIONS = pytest.mark.parametrize("seed", [s for s in range(21) if s % 3])


@WITHOUT_GIVEN_REACTIONS
def test_crosstalk(library, seed):
    whole, (p, q) = halves(seed, library)
    before = [project.status() for project in library.projects()]
    found = library.crosstalk("p", "q")

    def sides(reaction):
        kernels, count = [canonical(c.kernel) for c in reaction.complexes], len(reaction.reactants)
        return whole.sets(kernels[:count]), whole.sets(kernels[count:])

    apart = p.network.condensed | q.network.condensed
    assert {sides(r): r.rate for r in found.reactions} == close(
        {both: k for both, k in whole.condensed.items() if both not in apart}
    )
    assert [r.rate for r in found.reactions] == sorted(r.rate for r in found.reactions)[::-1]
    assert {whole.set_of[canonical(s.members[0].complex.kernel)] for s in found.resting_sets} == (
        whole.resting_sets - p.network.resting_sets - q.network.resting_sets
    )
    assert [project.status() for project in library.projects()] == before
    assert library.check(sample=0) == []


@WITHOUT_GIVEN_REACTIONS
def test_diff(library, seed):
    _, pair = halves(seed, library)
    found = library.diff("p", "q")
    for side, (one, other) in {"first": pair, "second": pair[::-1]}.items():
        ours, theirs = one.network, other.network
        assert {one.kernel[c.name] for c in getattr(found.complexes, side)} == (
            ours.complexes - theirs.complexes
        )
        assert {one.sets([s.name])[0] for s in getattr(found.resting_sets, side)} == (
            ours.resting_sets - theirs.resting_sets
        )
        assert set(map(one.step, getattr(found.reactions, side))) == {
            step[:3] for step in set(ours.steps) - set(theirs.steps)
        }
        assert set(map(one.sides, getattr(found.condensed_reactions, side))) == (
            ours.condensed.keys() - theirs.condensed.keys()
        )
    assert found.rates == ()


@WITHOUT_GIVEN_REACTIONS
def test_reach_across_the_library(library, seed):
    _, pair = halves(seed, library)
    networks = {name: each.network for name, each in zip("pq", pair, strict=True)}
    for target in networks["p"].resting_sets:
        reaching = {
            n: naive_reach(w, target) for n, w in networks.items() if target in w.set_of.values()
        }
        sources = library.reach(pair[0].name[target[0]], project="p")
        assert {canonical(s.kernel): (s.steps, s.projects) for s in sources} == {
            kernel: (
                min(found[kernel][0] for found in reaching.values() if kernel in found),
                tuple(name for name, found in reaching.items() if kernel in found),
            )
            for kernel in set().union(*reaching.values())
        }
