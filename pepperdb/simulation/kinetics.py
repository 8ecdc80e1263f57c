"""A mass-action system by numbers alone, which is all that the solvers need."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

# `enumerate` checks a small tube with these classes, and must not wait for NumPy.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[np.float64]
else:
    Array = Any
# Hears how much of the work is done, from 0 to 1.
Report: TypeAlias = Callable[[float], None]
# The chance of each multiset of species that one molecule can start as.
Outcomes: TypeAlias = dict[tuple[int, ...], float]


class Step(NamedTuple):
    """A reaction between numbered species. Its flux is `rate` times each reactant's amount."""

    reactants: tuple[int, ...]
    products: tuple[int, ...]
    rate: float


class Dose(NamedTuple):
    """What is put into the tube under one name, in molar."""

    name: str
    concentration: float
    outcomes: Outcomes


@dataclass
class Kinetics:
    """Species numbered from 0, their reactions, and the starting mixture.

    A species in `constant` is held at that concentration, and takes no dose.
    """

    size: int = 0
    steps: list[Step] = field(default_factory=list)
    doses: list[Dose] = field(default_factory=list)
    constant: dict[int, float] = field(default_factory=dict)

    def start(self) -> Array:
        """Return `amounts` as an array."""
        import numpy as np

        return np.array(self.amounts())

    def least_dose(self) -> float:
        """Return the smallest amount that is put in, which sets the scale of what matters."""
        amounts = [*(dose.concentration for dose in self.doses), *self.constant.values()]
        return min(filter(None, amounts), default=1e-9)

    def amounts(self) -> list[float]:
        """Return the expected concentrations at time 0."""
        amounts = [0.0] * self.size
        for dose in self.doses:
            for outcome, chance in dose.outcomes.items():
                for species in outcome:
                    amounts[species] += dose.concentration * chance
        for species, concentration in self.constant.items():
            amounts[species] = concentration
        return amounts

    def buffered(self, step: Step) -> Step:
        """Return a reaction without its constant species, whose amounts go into its rate."""
        if not self.constant:
            return step
        rate = step.rate
        for species in step.reactants:
            rate *= self.constant.get(species, 1.0)
        return Step(
            tuple(species for species in step.reactants if species not in self.constant),
            tuple(species for species in step.products if species not in self.constant),
            rate,
        )

    def live_steps(self) -> list[Step]:
        """Return the buffered reactions that can ever happen, starting from the doses.

        Left in, the others would let a rounding error seed an autocatalyst that is absent.
        """
        steps = [step for step in map(self.buffered, self.steps) if step.rate > 0]
        missing = [len(set(step.reactants)) for step in steps]
        users: dict[int, list[int]] = {}
        for number, step in enumerate(steps):
            for species in set(step.reactants):
                users.setdefault(species, []).append(number)
        made = [species for species, amount in enumerate(self.amounts()) if amount]
        made += [species for step in steps if not step.reactants for species in step.products]
        while made:
            for number in users.pop(made.pop(), ()):
                missing[number] -= 1
                if not missing[number]:
                    made += steps[number].products
        return [step for step, count in zip(steps, missing, strict=True) if not count]
