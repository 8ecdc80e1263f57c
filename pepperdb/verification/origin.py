"""Whether a tube that starts with signals and fuels alone can come to a given state."""

from heapq import heappop, heappush

from pepperdb.verification.problem import (
    Clock,
    Equation,
    Multiset,
    OutOfTime,
    Problem,
    minus,
    reactions_by_species,
)
from pepperdb.verification.sharing import least_solutions

# The question can take any time to settle, and the verdict does not depend on it.
_MAX_STATES = 20_000
_MAX_EXTRA_MOLECULES = 10
_MAX_SECONDS = 2


def origin(problem: Problem, goal: Multiset) -> tuple[bool | None, Multiset, tuple[Equation, ...]]:
    """Return whether the state is reached, or None if that is not known, and from where and how.

    Reactions are run backwards from it, in search of a state that holds only signals. The
    states with the fewest other molecules go first.
    """
    making: dict[Multiset, list[Equation]] = {}
    for reaction in problem.reactions:
        making.setdefault(reaction.products[:1], []).append(reaction)
    ways: dict[Multiset, tuple[Equation, ...]] = {goal: ()}
    queue = [(0, 0, goal)]
    while queue:
        *_, state = heappop(queue)
        if all(name in problem.signals for name in state):
            return True, state, ways[state]
        if len(ways) > _MAX_STATES or len(state) > len(goal) + _MAX_EXTRA_MOLECULES:
            return None if _adds_up(problem, goal) else False, (), ()
        for first in ((), *((name,) for name in dict.fromkeys(state))):
            for reaction in making.get(first, ()):
                if (rest := minus(state, reaction.products)) is None:
                    continue
                if (earlier := tuple(sorted(rest + reaction.reactants))) not in ways:
                    ways[earlier] = (reaction, *ways[state])
                    others = sum(name not in problem.signals for name in earlier)
                    heappush(queue, (others, len(ways[earlier]), earlier))
    return False, (), ()


def _adds_up(problem: Problem, goal: Multiset) -> bool:
    """Tell whether some numbers of the reactions may leave just the goal, signals aside."""
    touching = reactions_by_species(problem.reactions)
    species = [name for name in touching if name not in problem.signals]
    gains = {
        (row, column): problem.reactions[column].gain(name)
        for row, name in enumerate(species)
        for column in touching[name]
    }
    totals = [goal.count(name) for name in species]
    try:
        return any(least_solutions(gains, len(problem.reactions), totals, Clock(_MAX_SECONDS)))
    except OutOfTime:
        return True
