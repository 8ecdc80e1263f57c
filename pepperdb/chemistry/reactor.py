"""The reactions of complexes under a model: its moves, given reactions and timescales."""

import math
from collections.abc import Callable
from hashlib import blake2b
from typing import Final

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.leaks import Target, attack, targets_of
from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.model import Model, rates_named
from pepperdb.chemistry.moves import Exposed, Found, Moves
from pepperdb.chemistry.pace import Pace
from pepperdb.chemistry.pricing import Setting
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import UNTYPED, GivenReaction, System

# A reaction of known reactants: its type, its sorted products, its rate, and whether it is fast.
RatedMove = tuple[str, tuple[str, ...], float, bool]

# No domain's name starts with this.
GIVEN_MARK: Final = "#"
_CACHED_COMPLEXES: Final = 20_000


class Reactor:
    """Maps canonical kernel strings to their reactions, in an order that chemistry alone sets.

    Of the system, only the domains and the given reactions are read.
    """

    def __init__(self, model: Model, system: System) -> None:
        rates = rates_named(model.rates)
        self.alphabet = Alphabet(system.lengths())
        self._sequences = {
            d.name: d.sequence for d in system.domains if d.sequence and rates.thermodynamic
        }
        self._pace = Pace()
        setting = Setting(vars(model), self.alphabet, self._sequences, self._pace)
        self.moves = Moves(model, rates(setting))
        self.k_slow = model.k_slow
        self.k_fast = model.k_fast
        self.leaks = model.leaks
        self._given_reactions = system.reactions
        self.given: dict[tuple[str, ...], Found] = {}
        # The two sides of each given reaction that has no type, and so replaces any type.
        self._untyped: set[tuple[tuple[str, ...], tuple[str, ...]]] = set()
        for reaction in system.reactions:
            found = self.given.setdefault(reaction.reactants, {})
            found[reaction.label, reaction.products] = reaction.rate
            if reaction.type == UNTYPED:
                self._untyped.add((reaction.reactants, reaction.products))
        # Partners are looked up by exposed domain. So the two reactants of a given reaction each
        # get one of a made-up pair of complementary domains.
        self._given_domains: dict[str, list[str]] = {}
        for number, pair in enumerate(sorted(self.given)):
            if len(pair) == 2:
                self._given_domains.setdefault(pair[0], []).append(f"{GIVEN_MARK}{number}")
                self._given_domains.setdefault(pair[1], []).append(f"{GIVEN_MARK}{number}*")
        self._exposed: dict[str, dict[int, list[Exposed]]] = {}
        self._targets: dict[str, dict[int, list[Target]]] = {}

    @property
    def poll(self) -> Callable[[int], None]:
        """What a long search calls with the count of reactions so far. It may raise to stop it."""
        return self._pace.poll

    @poll.setter
    def poll(self, poll: Callable[[int], None]) -> None:
        self._pace.poll = poll

    def expand(self, kernel: str) -> list[RatedMove]:
        """Return the unimolecular reactions of a complex."""
        return self._rated((kernel,), self._unimolecular(kernel), True)

    def join(self, one: str, other: str) -> list[RatedMove]:
        """Return the bindings and given reactions of two complexes, or of two copies of one."""
        pair = (one, other) if one <= other else (other, one)
        return self._rated(pair, self._bindings(pair[0], pair[1]), True)

    def leak(self, one: str, other: str) -> list[RatedMove]:
        """Return the leaks of two complexes into each other, which are none without `leaks`."""
        pair = (one, other) if one <= other else (other, one)
        return self._rated(pair, self._leaks(pair[0], pair[1]), False)

    def react(self, reactants: list[str]) -> list[RatedMove]:
        """Expand one complex, or join two."""
        if len(reactants) == 1:
            return self.expand(reactants[0])
        return self.join(reactants[0], reactants[1])

    def exposed(self, kernel: str) -> list[str]:
        """Return the domains at which a complex can join another."""
        loops = Loops(self.alphabet.parse(kernel), self.alphabet.lengths)
        names: dict[str, None] = {}
        for items in loops.items:
            if loops.nick(items[0]) != -1:
                for at in items:
                    if loops.free(at):
                        names[self.alphabet.names[loops.codes[at]]] = None
        return list(names) + self._given_domains.get(kernel, [])

    def leak_sites(self, kernel: str) -> tuple[list[str], list[str]]:
        """Return the unstarred domains at which a complex can be attacked, and can invade."""
        names = self.alphabet.names
        invaders = sorted({names[code & ~1] for code in self._exposed_of(kernel)})
        return sorted([names[code] for code in self._targets_of(kernel)]), invaders

    def replaced(self) -> list[tuple[GivenReaction, float]]:
        """Return each given reaction that replaces enumerated ones, with the sum of their rates."""
        moves: dict[tuple[str, ...], Found] = {}
        for reactants in self.given:
            one, other = reactants[0], reactants[-1]
            if len(reactants) == 1:
                moves[reactants] = self._unimolecular(one)
            else:
                moves[reactants] = self._bindings(one, other) | self._leaks(one, other)
        replaced = []
        for given in self._given_reactions:
            rates = [
                rate
                for (move, products), rate in moves[given.reactants].items()
                if products == given.products and given.type in (move, UNTYPED)
            ]
            if rates:
                replaced.append((given, math.fsum(rates)))
        return replaced

    def free_energy(self, kernel: str) -> float | None:
        """Return a complex's free energy in kcal/mol, or None if the rates know no energies."""
        loops = Loops(self.alphabet.parse(kernel), self.alphabet.lengths)
        return self.moves.rates.free_energy(loops)

    def sequence_key(self, kernel: str) -> bytes:
        """Return a digest of the sequences on which a complex's facts depend, or b"" if none."""
        sequences = self._sequences
        if not sequences:
            return b""
        names = sorted({name for name in domains_of(kernel) if name in sequences})
        text = " ".join([f"{name}={sequences[name]}" for name in names])
        return blake2b(text.encode(), digest_size=16).digest() if text else b""

    def _unimolecular(self, kernel: str) -> Found:
        self._pace.start(kernel)
        return self.moves.unimolecular(self.alphabet.parse(kernel))

    def _bindings(self, one: str, other: str) -> Found:
        self._pace.start(one)
        return self.moves.bind21(self._exposed_of(one), self._exposed_of(other))

    def _leaks(self, one: str, other: str) -> Found:
        found: Found = {}
        if self.leaks:
            self._pace.start(one)
            attack(self.moves, self._exposed_of(one), self._targets_of(other), found)
            if one != other:
                attack(self.moves, self._exposed_of(other), self._targets_of(one), found)
        return found

    def _exposed_of(self, kernel: str) -> dict[int, list[Exposed]]:
        exposed = self._exposed.get(kernel)
        if exposed is None:
            if len(self._exposed) >= _CACHED_COMPLEXES:
                self._exposed.clear()
            exposed = self._exposed[kernel] = self.moves.exposed(self.alphabet.parse(kernel))
        return exposed

    def _targets_of(self, kernel: str) -> dict[int, list[Target]]:
        targets = self._targets.get(kernel)
        if targets is None:
            if len(self._targets) >= _CACHED_COMPLEXES:
                self._targets.clear()
            structure = self.alphabet.parse(kernel)
            targets = self._targets[kernel] = targets_of(structure, self.alphabet.lengths)
        return targets

    def _rated(self, reactants: tuple[str, ...], found: Found, with_given: bool) -> list[RatedMove]:
        """Drop the moves that given reactions replace, add those if asked, and apply timescales."""
        given = self.given.get(reactants) if self.given else None
        if given is not None:
            found = {
                key: rate
                for key, rate in found.items()
                if key not in given and (reactants, key[1]) not in self._untyped
            }
            if with_given:
                found.update(given)
        unimolecular = len(reactants) == 1
        slowest = self.k_slow if unimolecular else 0.0
        steps: list[RatedMove] = []
        for (move, products), rate in found.items():
            if rate >= slowest and rate > 0 and products != reactants:
                steps.append((move, products, rate, unimolecular and rate >= self.k_fast))
        steps.sort()
        return steps
