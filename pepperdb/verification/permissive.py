"""The permissive condition: whatever means a formal reaction's reactants can go on to do it."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pepperdb.verification.problem import (
    Clock,
    Equation,
    Interpretation,
    Multiset,
    Problem,
    meaning_of,
    minus,
)


@dataclass(frozen=True)
class Stuck:
    """A state from which `formal` can never happen under `meanings`.

    It is stuck under every interpretation that gives the `involved` species the same meanings.
    """

    formal: Equation
    state: Multiset
    meanings: Interpretation
    involved: frozenset[str]
    # Less is plainer: how many of its molecules are not signals, and then how many there are.
    depth: tuple[int, int]


class _Move(NamedTuple):
    """A reaction, less the species that are always there, and what it means unless trivial."""

    sides: Equation
    formal: Equation | None
    original: Equation


class _Node(NamedTuple):
    """A state, with the species that have become unlimited on the way to it."""

    counted: Multiset
    unlimited: frozenset[str]
    parent: "_Node | None"


def stuck_states(problem: Problem, meanings: Interpretation, clock: Clock) -> Iterator[Stuck]:
    """Yield stuck states of the species that have meanings, if there are any, plainest first.

    No two of them share a species other than signals. The meanings must be delimiting, and cover
    all that those species can turn into.
    """
    return _Explorer(problem, dict(meanings), clock).stuck_states()


class _Explorer:
    def __init__(self, problem: Problem, meanings: Interpretation, clock: Clock) -> None:
        self.problem = problem
        self.meanings = meanings
        self.clock = clock
        meant = {
            reaction: Equation(*(meaning_of(side, meanings) for side in reaction))
            for reaction in problem.reactions
            if all(name in meanings for name in reaction.reactants)
        }
        free = _made_from_nothing([each for each, sides in meant.items() if not any(sides)])
        # Moves are listed under their first reactant, or under "" if they need none.
        self.moves: dict[str, list[_Move]] = {"": []}
        for reaction, formal in meant.items():
            sides = reaction.without(free) if free else reaction
            move = _Move(sides, None if formal.reactants == formal.products else formal, reaction)
            self.moves.setdefault("".join(sides.reactants[:1]), []).append(move)

    def stuck_states(self) -> Iterator[Stuck]:
        signals = self.problem.signals
        # A species that can turn back into signals by itself is stuck only if they are.
        species = [
            name
            for name, meaning in self.meanings.items()
            if meaning and (name in signals or self._dead_end((name,), self._all_signals))
        ]
        cases = [
            ((sum(name not in signals for name in state), len(state)), formal, state)
            for formal in self.problem.formal
            for state in self._minimal_states(formal.reactants, species)
        ]
        caught: set[str] = set()
        for depth, formal, state in sorted(cases):
            if caught.isdisjoint(state) and (involved := self._dead_end(state, _does(formal))):
                caught.update(name for name in state if name not in signals)
                yield Stuck(formal, state, self.meanings, frozenset(involved - {""}), depth)

    def _all_signals(self, state: Multiset, _: list[_Move]) -> bool:
        return all(name in self.problem.signals or not self.meanings[name] for name in state)

    def _minimal_states(self, needed: Multiset, species: list[str]) -> Iterator[Multiset]:
        """Yield the states that mean at least `needed`, and can spare no molecule."""
        carriers = {one: [x for x in species if one in self.meanings[x]] for one in set(needed)}
        level: set[Multiset] = {()}
        while level:
            following = set()
            for state in level:
                self.clock.tick()
                if missing := self._missing(needed, state):
                    following |= {tuple(sorted((*state, name))) for name in carriers[missing[0]]}
                elif all(
                    self._missing(needed, state[:at] + state[at + 1 :]) for at in range(len(state))
                ):
                    yield state
            level = following

    def _missing(self, needed: Multiset, state: Multiset) -> list[str]:
        missing = list(needed)
        for formal in meaning_of(state, self.meanings):
            if formal in missing:
                missing.remove(formal)
        return missing

    def _dead_end(self, start: Multiset, goal: Callable[[Multiset, list[_Move]], bool]) -> set[str]:
        """Follow trivial reactions. Return the species met, or an empty set at the goal."""
        met = {"", *start}
        queue = deque([_Node(start, frozenset(), None)])
        seen: dict[Multiset, list[_Node]] = {self._meaningful(start): [queue[0]]}
        while queue:
            self.clock.tick()
            node = queue.popleft()
            possible = list(self._possible(node))
            if goal(node.counted, [move for move, _ in possible]):
                return set()
            for move, rest in possible:
                met.update(*move.original)
                if move.formal is None:
                    after = _after(node, rest + move.sides.products)
                    alike = seen.setdefault(self._meaningful(after.counted), [])
                    if not any(_surplus(other, after) is not None for other in alike):
                        alike.append(after)
                        queue.append(after)
        return met

    def _possible(self, node: _Node) -> Iterator[tuple[_Move, Multiset]]:
        """Yield the moves that a state allows, each with the molecules that it leaves alone."""
        for first in ("", *dict.fromkeys(node.counted), *sorted(node.unlimited)):
            for move in self.moves.get(first, ()):
                needed = [name for name in move.sides.reactants if name not in node.unlimited]
                if (rest := minus(node.counted, needed)) is not None:
                    yield move, rest

    def _meaningful(self, state: Multiset) -> Multiset:
        return tuple([name for name in state if self.meanings[name]])


def _does(formal: Equation) -> Callable[[Multiset, list[_Move]], bool]:
    return lambda _, moves: any(move.formal == formal for move in moves)


def _made_from_nothing(reactions: list[Equation]) -> frozenset[str]:
    """Return the species that the fuels alone make by these reactions, in any amount."""
    made: set[str] = set()
    while True:
        new = {name for left, right in reactions if made.issuperset(left) for name in right} - made
        if not new:
            return frozenset(made)
        made |= new


def _after(parent: _Node, molecules: Multiset) -> _Node:
    """Return the next state. A path that comes back with more of a species can make any amount."""
    unlimited = parent.unlimited
    node = _Node(tuple(sorted([x for x in molecules if x not in unlimited])), unlimited, parent)
    earlier: _Node | None = parent
    while earlier is not None:
        if gained := _surplus(node, earlier):
            counted = tuple([name for name in node.counted if name not in gained])
            node = _Node(counted, node.unlimited.union(gained), parent)
        earlier = earlier.parent
    return node


def _surplus(more: _Node, less: _Node) -> Multiset | None:
    """Return the counted molecules that one state has beyond another, if it includes the other."""
    if not less.unlimited <= more.unlimited:
        return None
    return minus(more.counted, [name for name in less.counted if name not in more.unlimited])
