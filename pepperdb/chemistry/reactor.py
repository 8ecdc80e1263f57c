"""The reactions of complexes under a model: its moves, given reactions and timescales."""

from hashlib import blake2b
from typing import Final

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model
from pepperdb.chemistry.moves import Found, Moves, Site
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Domain, GivenReaction, System

# A reaction of known reactants: its type, its sorted products, its rate, and whether it is fast.
RatedMove = tuple[str, tuple[str, ...], float, bool]

# No domain's name starts with this.
GIVEN_MARK: Final = "#"
_SITE_CACHE: Final = 20_000


class Reactor:
    """Maps canonical kernel strings to their reactions, in an order that chemistry alone sets."""

    def __init__(
        self, model: Model, system: System | dict[str, int], given: tuple[GivenReaction, ...] = ()
    ) -> None:
        if isinstance(system, dict):
            domains = tuple(Domain(name, length) for name, length in system.items())
            system = System(domains, reactions=given)
        self.alphabet = Alphabet(system.lengths())
        self._sequences = {
            d.name: d.sequence for d in system.domains if d.sequence and model.rates == "thermo"
        }
        self.moves = Moves(model, self.alphabet)
        self.k_slow = model.k_slow
        self.k_fast = model.k_fast
        self.given: dict[tuple[str, ...], Found] = {}
        for reaction in system.reactions:
            rates = self.given.setdefault(reaction.reactants, {})
            rates[reaction.label, reaction.products] = reaction.rate
        # Each given pair has a pair of made-up complementary domains, by which it is found.
        self._given_domains: dict[str, list[str]] = {}
        for number, pair in enumerate(sorted(self.given)):
            if len(pair) == 2:
                self._given_domains.setdefault(pair[0], []).append(f"{GIVEN_MARK}{number}")
                self._given_domains.setdefault(pair[1], []).append(f"{GIVEN_MARK}{number}*")
        self._sites: dict[str, dict[int, list[Site]]] = {}

    def expand(self, kernel: str) -> list[RatedMove]:
        """Return the unimolecular reactions of a complex."""
        found = self.moves.unimolecular(self.alphabet.parse(kernel))
        return self._steps((kernel,), found, self.k_slow)

    def join(self, one: str, other: str) -> list[RatedMove]:
        """Return the bimolecular reactions of two complexes, or of two copies of one."""
        found = self.moves.bind21(self._sites_of(one), self._sites_of(other))
        return self._steps((one, other) if one <= other else (other, one), found, 0.0)

    def exposed(self, kernel: str) -> list[str]:
        """Return the domains at which a complex can join another."""
        names = [self.alphabet.names[code] for code in self._sites_of(kernel)]
        return names + self._given_domains.get(kernel, [])

    def react(self, reactants: list[str]) -> list[RatedMove]:
        """Expand one complex, or join two."""
        if len(reactants) == 1:
            return self.expand(reactants[0])
        return self.join(reactants[0], reactants[1])

    def sequence_key(self, kernel: str) -> bytes:
        """Return a digest of the sequences on which a complex's facts depend, or b"" if none."""
        sequences = self._sequences
        if not sequences:
            return b""
        names = sorted({name for name in domains_of(kernel) if name in sequences})
        text = " ".join([f"{name}={sequences[name]}" for name in names])
        return blake2b(text.encode(), digest_size=16).digest() if text else b""

    def _sites_of(self, kernel: str) -> dict[int, list[Site]]:
        sites = self._sites.get(kernel)
        if sites is None:
            if len(self._sites) >= _SITE_CACHE:
                self._sites.clear()
            sites = self._sites[kernel] = self.moves.sites(self.alphabet.parse(kernel))
        return sites

    def _steps(self, reactants: tuple[str, ...], found: Found, slowest: float) -> list[RatedMove]:
        if self.given:
            found.update(self.given.get(reactants, {}))
        unimolecular = len(reactants) == 1
        steps: list[RatedMove] = []
        for (move, products), rate in found.items():
            if rate >= slowest and rate > 0 and products != reactants:
                steps.append((move, products, rate, unimolecular and rate >= self.k_fast))
        steps.sort()
        return steps
