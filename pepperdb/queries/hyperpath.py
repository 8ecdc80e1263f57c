"""The fewest reactions that make a target, where a reaction needs all its reactants.

This is NP-hard, since a step may serve several later ones. A greedy plan is tried first, and is
the answer if it is as short as the depth of the target. Otherwise it is improved, or proved best,
by landmarks: sets of reactions of which every plan must use one. The smallest set that meets
all known landmarks bounds the length from below, and either is a plan or yields a new landmark.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from heapq import heapify, heappop, heappush

# The reactants and products of a reaction. Among equal plans, earlier reactions are preferred.
Hyperedge = tuple[frozenset[int], frozenset[int]]

_SEARCH_SECONDS = 20.0


class Hypergraph:
    """Reactions, and the species that are there from the start."""

    def __init__(self, steps: Sequence[Hyperedge], start: set[int], target: int) -> None:
        self.needs = [reactants - start for reactants, _ in steps]
        self.makes = [products - start for _, products in steps]
        self.target = target
        self.users: dict[int, list[int]] = {}
        for step, needs in enumerate(self.needs):
            for species in needs:
                self.users.setdefault(species, []).append(step)

    def shortest(self) -> tuple[list[int] | None, bool]:
        """Return a plan in the order of its steps, or None, and whether it is proved shortest."""
        depths = self._cheapest(lambda costs: max(costs, default=0))
        if self.target not in depths:
            return None, True
        plan = self._plan(self._cheapest(sum))
        bound = depths[self.target][0]
        landmarks: list[list[int]] = []
        chosen: set[int] = set()
        deadline = time.monotonic() + _SEARCH_SECONDS
        while bound < len(plan):
            while landmark := self._landmark(chosen):
                landmarks.append(landmark)
                chosen.add(min(landmark))
                if time.monotonic() > deadline:
                    return plan, False
            plan = min(plan, self._plan(self._cheapest(sum, chosen)), key=len)
            if bound < len(plan):
                smallest = _hitting_set(landmarks, deadline - time.monotonic())
                if smallest is None:
                    return plan, False
                chosen, bound = smallest, max(bound, len(smallest))
                if not self._landmark(chosen):
                    plan = min(plan, self._plan(self._cheapest(sum, chosen)), key=len)
        return plan, True

    def _cheapest(
        self, combine: Callable[[Iterable[int]], int], allowed: set[int] | None = None
    ) -> dict[int, tuple[int, int]]:
        """Return each species' cost and its maker, where a step costs 1 more than its needs."""
        made: dict[int, tuple[int, int]] = {}
        waiting = [len(needs) for needs in self.needs]
        queue = [(1, step) for step, count in enumerate(waiting) if not count]
        heapify(queue)
        while queue:
            cost, step = heappop(queue)
            if allowed is not None and step not in allowed:
                continue
            for species in self.makes[step].difference(made):
                made[species] = (cost, step)
                for user in self.users.get(species, []):
                    waiting[user] -= 1
                    if not waiting[user]:
                        heappush(queue, (1 + combine(made[s][0] for s in self.needs[user]), user))
        return made

    def _plan(self, made: dict[int, tuple[int, int]]) -> list[int]:
        used: set[tuple[int, int]] = set()
        wanted = [self.target]
        while wanted:
            maker = made[wanted.pop()]
            if maker not in used:
                used.add(maker)
                wanted += self.needs[maker[1]]
        return [step for _, step in sorted(used)]

    def _landmark(self, chosen: set[int]) -> list[int]:
        """Allow all other reactions that still leave the target unmade. Return those that would
        make it, or nothing if the chosen ones already do."""
        made: set[int] = set()
        ready = [step for step, needs in enumerate(self.needs) if not needs]
        ready.sort(key=chosen.__contains__)
        landmark = []
        while ready:
            step = ready.pop()
            new, enabled = self._consequences(step, made, chosen)
            if self.target not in new:
                made |= new
                ready = enabled + ready
            elif step in chosen:
                return []
            else:
                landmark.append(step)
        return landmark

    def _consequences(
        self, first: int, made: set[int], chosen: set[int]
    ) -> tuple[set[int], list[int]]:
        """Return what a step and the chosen ones after it make, and the others it enables."""
        new: set[int] = set()
        enabled: list[int] = []
        firing = [first]
        while firing:
            for species in self.makes[firing.pop()] - made - new:
                new.add(species)
                for user in self.users.get(species, []):
                    if all(need in made or need in new for need in self.needs[user]):
                        (firing if user in chosen else enabled).append(user)
        return new, enabled


def _hitting_set(landmarks: list[list[int]], seconds: float) -> set[int] | None:
    """Return the fewest steps that meet every landmark, or None if time runs out."""
    import numpy as np
    from scipy.optimize import LinearConstraint, milp
    from scipy.sparse import csr_matrix

    steps, columns = np.unique(np.concatenate(landmarks), return_inverse=True)
    rows = np.repeat(np.arange(len(landmarks)), [len(landmark) for landmark in landmarks])
    meets = csr_matrix((np.ones(len(rows)), (rows, columns)))
    ones = np.ones(len(steps))
    options = {"time_limit": max(seconds, 0.0), "mip_rel_gap": 0.0}
    result = milp(
        ones, constraints=LinearConstraint(meets, lb=1), integrality=ones, options=options
    )
    return {int(step) for step in steps[result.x > 0.5]} if result.success else None
