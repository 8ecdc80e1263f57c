"""The decision on abstract networks, against brute force. Lower-case a and b are the signals."""

import random
from collections import Counter

import pytest
from support import bisimulation as naive

from pepperdb.formats.readers.formal import load_formal
from pepperdb.verification.decision import decide
from pepperdb.verification.problem import Clock, Equation, OutOfTime, Problem
from pepperdb.verification.results import Counterexample


def problem_of(formal, implementation):
    crn = load_formal(formal)
    reactions = [Equation(*sides) for sides in load_formal(implementation).reactions]
    signals = {name.lower(): name for name in crn.species if name[0] in "AB"}
    return Problem(crn.species, [Equation(*sides) for sides in crn.reactions], reactions, signals)


def outcome(problem):
    """Decide, confirm the evidence, and return "correct" or the condition that fails."""
    found = decide(problem, Clock(60))
    if not isinstance(found, Counterexample):
        assert all(found[name] == (formal,) for name, formal in problem.signals.items())
        assert naive.is_correct(problem.formal_species, problem.formal, problem.reactions, found)
        return "correct"
    if found.condition == "permissive":
        assert naive.is_atomic(problem.formal_species, found.meanings)
        reactions, signals = problem.reactions, problem.signals
        naive.confirm_stuck(problem.formal, reactions, signals, found, found.reactions)
    return found.condition


@pytest.mark.parametrize(
    ("formal", "implementation", "expected"),
    [
        ("A -> B", "-> y; a + y -> b + y", "correct"),
        ("A + B -> B + B", "a + b -> x + x; a + x -> b + x", "correct"),
        ("A -> B", "a + b -> b + b", "delimiting"),
        ("A -> B", "a <=> b", "delimiting"),
        ("A <=> B", "a <=> x; x <=> b", "correct"),
        ("2 A -> B", "a -> b", "delimiting"),
        ("2 A -> B", "a <=> x; a + x -> b", "correct"),
        ("2 A -> B", "a -> x; a + x -> b", "permissive"),
        ("-> A; A -> B", "-> x; x -> a; a -> b", "correct"),
        ("-> A; A -> B", "y -> a + y; a -> b + y", "permissive"),
        ("A -> B", "a -> a + y; a + 4 y -> b", "correct"),
        ("A -> B", "a -> x + y; x + 2 y -> b; x + y -> a", "permissive"),
        ("A -> B + Z", "a -> b + x", "correct"),
        ("A -> B; Z -> A", "a -> b", "atomic"),
        ("A -> 2 Z + B", "a -> b + x", "atomic"),
        # Nothing makes x or y, so only their balance says what they mean.
        ("A -> B", "a -> b; x + a <=> y + b; x -> b + u; y -> a + u", "correct"),
        ("A -> B", "a -> b; x + 3 a -> y", "permissive"),
        ("A -> B", "a -> b; x + 3 b -> y", "correct"),
        ("A -> B", "a -> b; x + b <=> y; y + b <=> x", "delimiting"),
    ],
)
def test_traps(formal, implementation, expected):
    assert outcome(problem_of(formal, implementation)) == expected


def test_a_species_that_means_nothing_can_pile_up_beyond_any_bound():
    problem = problem_of("A -> B", "a <=> x; x -> x + y; a + 90 y -> b")
    assert decide(problem, Clock(60))["y"] == ()


def test_a_conflict_is_cut_down_to_the_reactions_that_it_needs():
    noise = "; ".join(f"a <=> n{at}" for at in range(20))
    problem = problem_of("A -> B + Z", f"{noise}; a -> b + x; x -> b")
    found = decide(problem, Clock(60))
    assert sorted(map(str, found.reactions)) == ["a -> b + x", "x -> b"]
    assert found.minimal


@pytest.mark.parametrize(
    ("implementation", "reachable"),
    [
        ("a -> b; a -> x", True),
        ("a -> b; a <=> x + y; x + b -> a + b", False),
        ("a -> b; a <=> x + y; x + y -> a + u; u + b -> b; x + b -> a + b", False),
    ],
)
def test_a_stuck_state_is_told_as_reachable_or_not(implementation, reachable):
    problem = problem_of("A -> B", implementation + "; x + b -> a + b")
    found = decide(problem, Clock(60))
    assert (found.condition, found.reachable) == ("permissive", reachable)


class Counting(Clock):
    ticks = 0

    def tick(self):
        self.ticks += 1
        assert self.ticks < 200_000


def test_unrelated_gates_do_not_multiply_the_work():
    """Each gate has several interpretations, so trying all together would never end."""
    gates = range(40)
    formal = "; ".join(f"A{n} -> B{n}" for n in gates) + "; A -> B"
    steps = "; ".join(f"a{n} -> x{n}; x{n} -> y{n}; y{n} -> b{n}" for n in gates)
    problem = problem_of(formal, f"{steps}; a <=> u + v; u + u -> b + b + v")
    assert isinstance(decide(problem, Counting(60)), Counterexample)


def test_the_clock_ends_the_search():
    with pytest.raises(OutOfTime):
        decide(problem_of("A -> B", "a -> x; x -> b"), Clock(-1))


def random_problem(seed):
    """Most reactions are made to fit a hidden interpretation, so that all outcomes are common."""
    rng = random.Random(seed)

    def side(names, sizes=(0, 1, 1, 1, 2, 2)):
        return tuple(sorted(rng.choices(names, k=rng.choice(sizes))))

    formal = {Equation(side("AB"), side("AB")) for _ in range(rng.randint(1, 2))}
    formal = sorted(each for each in formal if each[0] != each[1]) or [Equation(("A",), ("B",))]
    signals = {"a": "A", "b": "B"} if rng.random() < 0.7 else {"a": "A"}
    hidden = {x: (f,) for x, f in signals.items()} | {x: side("AB") for x in "xyz"}
    reactions = set()
    wanted = rng.randint(2, 7)
    for _ in range(120):
        new = Equation(side(list(hidden)), side(list(hidden), (0, 1, 1, 2, 2, 3)))
        fits = naive.is_delimiting(formal, [new], hidden) or rng.random() < 0.01
        if fits and new[0] != new[1] and len(reactions) < wanted:
            reactions.add(new)
    return Problem("AB", formal, sorted(reactions), signals)


def by_brute_force(problem):
    found = list(naive.delimiting_interpretations("AB", *astuple(problem), 2))
    atomic = [each for each in found if naive.is_atomic("AB", each)]
    if any(naive.is_permissive(problem.formal, problem.reactions, each) for each in atomic):
        return "correct"
    return "permissive" if atomic else "atomic" if found else "delimiting"


def astuple(problem):
    return problem.formal, problem.reactions, problem.signals


def compared(seed):
    problem = random_problem(seed)
    ours, theirs = outcome(problem), by_brute_force(problem)
    # Brute force tries only small meanings, so it may get less far. Where we get further, the
    # interpretation has been confirmed by `outcome`.
    order = ["delimiting", "atomic", "permissive", "correct"]
    assert order.index(ours) >= order.index(theirs), seed
    if (ours, theirs) == ("atomic", "delimiting"):
        assert any(naive.delimiting_interpretations("AB", *astuple(problem), 5)), seed
    if ours == "delimiting":
        conflict = decide(problem, Clock(60)).reactions
        small = (problem.formal, conflict, problem.signals)
        assert not any(naive.delimiting_interpretations("AB", *small, 3)), seed
        for spared in conflict:
            rest = (problem.formal, [r for r in conflict if r != spared], problem.signals)
            assert any(naive.delimiting_interpretations("AB", *rest, 6)), seed
    return ours


def test_random_networks_against_brute_force():
    outcomes = Counter(compared(seed) for seed in range(400))
    assert len(outcomes) == 4
    assert min(outcomes.values()) >= 10


def test_names_and_order_change_no_outcome():
    for seed in range(400, 550):
        problem = random_problem(seed)
        rng = random.Random(seed)
        names = dict(zip("abxyz", rng.sample("abcdefg", 5), strict=True))
        reactions = [
            Equation(*(tuple(sorted(names[x] for x in side)) for side in each))
            for each in rng.sample(problem.reactions, len(problem.reactions))
        ]
        signals = {names[x]: f for x, f in problem.signals.items()}
        assert outcome(Problem("BA", problem.formal[::-1], reactions, signals)) == outcome(problem)
