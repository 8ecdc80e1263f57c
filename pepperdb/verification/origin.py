"""Whether a tube that starts with signals and fuels alone can come to a given state."""

from collections import deque

from pepperdb.verification.problem import Equation, Multiset, Problem, minus, reactions_by_species

# The question can take any time to settle, and the verdict does not depend on it.
_MAX_STATES = 5000
_LINPROG_SECONDS = 5
_LINPROG_INFEASIBLE = 2


def origin(problem: Problem, goal: Multiset) -> tuple[bool | None, Multiset, tuple[Equation, ...]]:
    """Return whether the state is reached, or None if that is not known, and from where and how.

    Reactions are run backwards from it, in search of a state that holds only signals.
    """
    making: dict[Multiset, list[Equation]] = {}
    for reaction in problem.reactions:
        making.setdefault(reaction.products[:1], []).append(reaction)
    ways: dict[Multiset, tuple[Equation, ...]] = {goal: ()}
    queue = deque(ways)
    while queue:
        state = queue.popleft()
        if all(name in problem.signals for name in state):
            return True, state, ways[state]
        if len(ways) > _MAX_STATES:
            return None if _adds_up(problem, goal) else False, (), ()
        for first in ((), *((name,) for name in dict.fromkeys(state))):
            for reaction in making.get(first, ()):
                if (rest := minus(state, reaction.products)) is None:
                    continue
                if (earlier := tuple(sorted(rest + reaction.reactants))) not in ways:
                    ways[earlier] = (reaction, *ways[state])
                    queue.append(earlier)
    return False, (), ()


def _adds_up(problem: Problem, goal: Multiset) -> bool:
    """Tell whether any amounts of the reactions could leave just the goal, signals aside."""
    from scipy.optimize import linprog
    from scipy.sparse import dok_array

    touching = reactions_by_species(problem.reactions)
    species = [name for name in touching if name not in problem.signals]
    gains = dok_array((len(species), len(problem.reactions)))
    for row, name in enumerate(species):
        for column in touching[name]:
            reactants, products = problem.reactions[column]
            gains[row, column] = products.count(name) - reactants.count(name)
    solution = linprog(
        [0] * len(problem.reactions),
        A_eq=gains.tocsr(),
        b_eq=[goal.count(name) for name in species],
        options={"time_limit": _LINPROG_SECONDS},
    )
    return bool(solution.status != _LINPROG_INFEASIBLE)
