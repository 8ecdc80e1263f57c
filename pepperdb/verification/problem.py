"""The question in the abstract: two CRNs over names, and the signals that tie them together."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

# A sorted tuple of names. A state is a multiset of species, and a meaning one of formal species.
Multiset = tuple[str, ...]
Interpretation = Mapping[str, Multiset]


class Equation(NamedTuple):
    """The two sides of a reaction. Rates play no part in verification."""

    reactants: Multiset
    products: Multiset

    def without(self, names: frozenset[str]) -> "Equation":
        """Return the reaction with these species deleted from both sides."""
        return Equation(*(tuple(name for name in side if name not in names) for side in self))

    def gain(self, name: str) -> int:
        """Return how many more of a species there are after the reaction."""
        return self.products.count(name) - self.reactants.count(name)

    def __str__(self) -> str:
        return f"{' + '.join(self.reactants)} -> {' + '.join(self.products)}".strip()


@dataclass(frozen=True)
class Problem:
    """`reactions` have no fuels or wastes left. `signals` gives each signal's formal species."""

    formal_species: Sequence[str]
    formal: Sequence[Equation]
    reactions: Sequence[Equation]
    signals: Mapping[str, str]


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    """Ends the search at a time limit. Every loop that can run long calls `tick`."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    def remaining(self) -> float:
        """Return the seconds that are left."""
        return max(0.0, self._deadline - time.monotonic())

    def tick(self) -> None:
        """Raise `OutOfTime` once the limit has passed."""
        if time.monotonic() > self._deadline:
            raise OutOfTime


def meaning_of(state: Iterable[str], meanings: Interpretation) -> Multiset:
    """Return the sum of the meanings of those members of a state that have one."""
    return tuple(sorted([formal for name in state for formal in meanings.get(name, ())]))


def minus(whole: Multiset, part: Iterable[str]) -> Multiset | None:
    """Return what is left of a multiset, or None unless it includes `part`."""
    rest = list(whole)
    for name in part:
        if name not in rest:
            return None
        rest.remove(name)
    return tuple(rest)


def live_species(reactions: Sequence[Equation], signals: Iterable[str]) -> set[str]:
    """Return the signals, and each reactant of a reaction with a live species on either side."""
    touching = reactions_by_species(reactions)
    live = set(signals)
    waiting = list(live)
    while waiting:
        for number in touching.get(waiting.pop(), ()):
            new = set(reactions[number].reactants) - live
            live |= new
            waiting += new
    return live


def reactions_by_species(reactions: Sequence[Equation]) -> dict[str, list[int]]:
    """Return the numbers of the reactions that each species takes part in."""
    touching: dict[str, list[int]] = {}
    for number, (reactants, products) in enumerate(reactions):
        for name in dict.fromkeys(reactants + products):
            touching.setdefault(name, []).append(number)
    return touching
