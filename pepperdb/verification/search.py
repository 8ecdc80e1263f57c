"""The search for an interpretation.

It goes depth first, always on to the reaction that leaves the fewest choices. Each dead end names
the meanings that caused it, so the search jumps back over the choices that took no part, and
remembers the cause. Unrelated gates then add to the work, and do not multiply it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from pepperdb.verification.permissive import Stuck, stuck_states
from pepperdb.verification.problem import (
    Clock,
    Equation,
    Interpretation,
    Multiset,
    Problem,
    meaning_of,
    minus,
    reactions_by_species,
)
from pepperdb.verification.sharing import count_shares, least_balancing, shares


@dataclass
class Conflict:
    """Species whose present meanings cannot all stand, and the reactions or state that show it."""

    species: set[str]
    reactions: set[int] = field(default_factory=set)
    stuck: Stuck | None = None

    def absorb(self, other: "Conflict", chosen: Iterable[str]) -> None:
        """Add the reason that one option failed, apart from the option itself."""
        self.species |= other.species.difference(chosen)
        self.reactions |= other.reactions
        # The interpretation that got furthest is likeliest to be the one that the designer meant.
        if other.stuck and (not self.stuck or other.stuck.depth > self.stuck.depth):
            self.stuck = other.stuck


@dataclass
class _Choice:
    """Options that are still to try, and why there are no others and the earlier ones failed."""

    options: Iterator[Interpretation]
    conflict: Conflict
    forced: bool = False
    chosen: Interpretation = field(default_factory=dict)


class Search:
    """Looks for a delimiting interpretation that agrees with the signals.

    Each formal species in `atoms` must also be the whole meaning of some species.
    """

    def __init__(
        self, problem: Problem, clock: Clock, atoms: Sequence[str] = (), *, permissive: bool = False
    ) -> None:
        self.problem = problem
        self.clock = clock
        self.atoms = atoms
        self.permissive = permissive
        self.touching = reactions_by_species(problem.reactions)
        self.meanings: dict[str, Multiset] = {}
        # How many options each reaction leaves, once the meaning of one of its sides is known.
        self.open: dict[int, int] = {}
        self.refuted: dict[tuple[str, Multiset], list[tuple[Interpretation, Conflict]]] = {}
        self.formal_by_side: list[dict[Multiset, list[Equation]]] = [{}, {}]
        for formal in problem.formal:
            for side, index in zip(formal, self.formal_by_side, strict=True):
                index.setdefault(side, []).append(formal)

    def run(self) -> Interpretation | Conflict:
        """Return an interpretation, or why there is none."""
        self.meanings = {name: (formal,) for name, formal in self.problem.signals.items()}
        conflict = self._review(range(len(self.problem.reactions)))
        path: list[_Choice] = []
        while True:
            self.clock.tick()
            if conflict:
                while path and conflict.species.isdisjoint(path[-1].chosen):
                    self._forget(path.pop().chosen)
                if not path:
                    return conflict
                path[-1].conflict.absorb(conflict, path[-1].chosen)
                self._forget(path[-1].chosen)
            elif choice := self._next_choice(len(path)):
                path.append(choice)
            else:
                return {
                    name: self.meanings[name] for name in (*self.problem.signals, *self.touching)
                }
            if (option := next(path[-1].options, None)) is not None:
                path[-1].chosen = option
                conflict = self._assume(option)
            else:
                conflict = path[-1].conflict
                if not path.pop().forced:
                    self._remember(conflict)

    def _next_choice(self, depth: int) -> _Choice | None:
        options: Iterator[Interpretation]
        if depth < len(self.atoms):
            options = ({x: (self.atoms[depth],)} for x in self.touching if x not in self.meanings)
            return _Choice(options, Conflict(set(self.meanings)))
        if self.open:
            number = min(reversed(self.open), key=self.open.__getitem__)
            options = self._options(number, self._readings(number) or [])
            return _Choice(options, self._blame([number]), self.open[number] == 1)
        if self.permissive and (conflict := self._stuck_conflict()):
            return _Choice(iter(()), conflict, forced=True)
        unknown = next((name for name in self.touching if name not in self.meanings), None)
        return None if unknown is None else self._unbounded_choice(unknown)

    def _stuck_conflict(self) -> Conflict | None:
        """Remember every stuck state, and return the one that jumps back furthest."""
        conflicts = [
            Conflict(set(stuck.involved), stuck=stuck)
            for stuck in stuck_states(self.problem, self.meanings, self.clock)
        ]
        for conflict in conflicts:
            self._remember(conflict)
        when = {name: at for at, name in enumerate(self.meanings)}
        return min(
            conflicts, key=lambda c: max(map(when.__getitem__, c.species), default=0), default=None
        )

    def _unbounded_choice(self, species: str) -> _Choice:
        """Choose for species that descend from no signal or fuel, so that nothing bounds them.

        First each of their reactions is taken to be formal, which bounds its species, or trivial.
        Where all are trivial, only the least meanings need be tried: more could only get stuck.
        """
        numbers = list(self.touching[species])
        for number in numbers:
            # This assumption is kept as the meaning of a made-up species, so it can be blamed.
            if (trivial := f"#{number}") not in self.meanings:
                options = chain([{trivial: ()}], self._options(number, self.problem.formal))
                return _Choice(options, self._blame([number]))
            for name in self._unknown(chain(*self.problem.reactions[number])):
                numbers += [other for other in self.touching[name] if other not in numbers]
        conflict = self._blame(numbers)
        conflict.species |= {f"#{number}" for number in numbers}
        atomic = {(atom,) for atom in self.atoms}
        conflict.species |= {name for name, meaning in self.meanings.items() if meaning in atomic}
        reactions = [self.problem.reactions[number] for number in numbers]
        return _Choice(least_balancing(reactions, dict(self.meanings), self.clock), conflict)

    def _readings(self, number: int) -> list[Equation] | None:
        """Return what a reaction may mean, if the meaning of one of its sides is known."""
        for side, index in zip(self.problem.reactions[number], self.formal_by_side, strict=True):
            if not self._unknown(side):
                meant = meaning_of(side, self.meanings)
                return [Equation(meant, meant), *index.get(meant, ())]
        return None

    def _options(self, number: int, readings: Iterable[Equation]) -> Iterator[Interpretation]:
        """Yield the meanings of a reaction's unknown species that give it one of these readings."""
        left, right = self.problem.reactions[number]
        known = {name: self.meanings[name] for name in left + right if name in self.meanings}
        for reading in readings:
            for some in self._fill(left, reading.reactants, known):
                yield from (
                    some | rest for rest in self._fill(right, reading.products, known | some)
                )

    def _fill(
        self, side: Multiset, meant: Multiset, known: Interpretation
    ) -> Iterator[dict[str, Multiset]]:
        if (rest := minus(meant, meaning_of(side, known))) is not None:
            yield from shares(rest, tuple(name for name in side if name not in known), self.clock)

    def _review(self, numbers: Iterable[int]) -> Conflict | None:
        """Count the options of these reactions again. Return a conflict if one has none."""
        for number in numbers:
            self.open.pop(number, None)
            if (readings := self._readings(number)) is None:
                continue
            reaction = self.problem.reactions[number]
            known = [meaning_of(side, self.meanings) for side in reaction]
            unknown = self._unknown(reaction.reactants + reaction.products)
            count = 0
            for reading in readings:
                left, right = map(minus, reading, known)
                if left is not None and right is not None:
                    count += count_shares(left + right, unknown)
            if not count:
                return self._blame([number])
            if unknown:
                self.open[number] = count
        return None

    def _assume(self, option: Interpretation) -> Conflict | None:
        self.meanings.update(option)
        for item in option.items():
            for meanings, conflict in self.refuted.get(item, ()):
                if meanings.items() <= self.meanings.items():
                    return conflict
        return self._review(self._affected(option))

    def _forget(self, option: Interpretation) -> None:
        for name in option:
            del self.meanings[name]
        self._review(self._affected(option))

    def _remember(self, conflict: Conflict) -> None:
        meanings = {x: self.meanings[x] for x in conflict.species if x not in self.problem.signals}
        for item in meanings.items():
            self.refuted.setdefault(item, []).append((meanings, conflict))

    def _affected(self, option: Mapping[str, Multiset]) -> Iterable[int]:
        return dict.fromkeys(number for name in option for number in self.touching.get(name, ()))

    def _blame(self, numbers: Sequence[int]) -> Conflict:
        names = {name for n in numbers for side in self.problem.reactions[n] for name in side}
        return Conflict(names & self.meanings.keys(), set(numbers))

    def _unknown(self, species: Iterable[str]) -> Multiset:
        return tuple([name for name in species if name not in self.meanings])
