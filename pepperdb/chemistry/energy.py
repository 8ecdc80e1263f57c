"""The free energy of a complex, in kcal/mol, as a sum over its paired domains and its loops.

A loop is a list of items, as `Loops.spelled` gives them. A stem `-code` is reached at the first
base of `code`, and left at the last base of its complement.
"""

import math

from pepperdb.chemistry.loops import Loops
from pepperdb.chemistry.neighbours import ANY_BASE, Neighbours, partner_of
from pepperdb.chemistry.pace import Pace
from pepperdb.chemistry.sequences import bases_of
from pepperdb.chemistry.structure import NICK, Alphabet


class Energy:
    """The energies of one set of domains. A domain without a sequence is all N."""

    def __init__(
        self, table: Neighbours, alphabet: Alphabet, sequences: dict[str, str], pace: Pace
    ) -> None:
        self._table = table
        self._lengths = alphabet.lengths
        self._pace = pace
        self._heads = [ANY_BASE] * len(alphabet.names)
        self._tails = [ANY_BASE] * len(alphabet.names)
        # These are by the code of the unstarred domain. A complement has the same energies.
        self._bases: dict[int, list[int]] = {}
        self._stacks: dict[int, float] = {}
        self._hidden: dict[int, float] = {}
        for code in range(2, len(alphabet.names), 2):
            sequence = sequences.get(alphabet.names[code])
            if sequence:
                bases = self._bases[code] = bases_of(sequence)
                self._heads[code], self._tails[code] = bases[0], bases[-1]
                self._heads[code + 1] = partner_of(bases[-1])
                self._tails[code + 1] = partner_of(bases[0])
                self._stacks[code] = math.fsum(
                    [table.stack[16 * bases[at - 1] + bases[at]] for at in range(1, len(bases))]
                )

    def complex(self, loops: Loops) -> float:
        """Return the free energy of a whole complex. That of an unpaired strand is 0."""
        terms = [self.loop([loops.spelled(at) for at in items]) for items in loops.items]
        for at, partner in enumerate(loops.pairs):
            if partner > at:
                terms.append(self.helix([loops.codes[at]]))
        # There is one nicked loop to a strand, and the first strand pays no initiation.
        return math.fsum(terms) - self._table.initiation

    def helix(self, domains: list[int]) -> float:
        """Return the stacks within and between adjoining paired domains."""
        stack = self._table.stack
        total = 0.0
        for at, code in enumerate(domains):
            within = self._stacks.get(code & ~1)
            total += stack[17 * ANY_BASE] * (self._lengths[code] - 1) if within is None else within
            if at:
                total += stack[16 * self._tails[domains[at - 1]] + self._heads[code]]
        return total

    def loop(self, items: list[int]) -> float:
        """Return the energy of a loop."""
        return self.closure(items) + self.ends(items)

    def closure(self, items: list[int]) -> float:
        """Return a loop's ring, or one initiation if it has any nick.

        Two nicks mean that the loop parts two complexes. Joining those adds a nicked loop, and so
        one initiation, as it must.
        """
        bases = 0
        stems = 0
        for item in items:
            if item == NICK:
                return self._table.initiation
            if item < 0:
                stems += 1
            else:
                bases += self._lengths[item]
        return self._table.ring(bases, stems)

    def ends(self, items: list[int]) -> float:
        """Return what the stems of a loop gain from their neighbours, or pay for ending."""
        table = self._table
        size = len(items)
        total = 0.0
        for at in range(size):
            if items[at] >= 0:
                continue
            head = self._heads[-items[at]]
            tail = partner_of(head)
            # A stem that is alone in its loop has no neighbour.
            before = items[at - 1] if size > 1 else NICK
            after = items[(at + 1) % size] if size > 1 else NICK
            left = 16 * self._tails[before if before >= 0 else -before ^ 1] + head
            right = 16 * tail + self._heads[abs(after)]
            if before < 0 and after < 0:
                total += (table.stack[left] + table.stack[right]) / 4
            elif before < 0 or after < 0:
                total += table.stack[left if before < 0 else right] / 2
            else:
                total += table.terminal[head]
                total += 0.0 if before == NICK else table.dangle_5[left]
                total += 0.0 if after == NICK else table.dangle_3[right]
        return total

    def hidden(self, code: int) -> float:
        """Return the mean number of nucleotides that a free domain pairs in its own hairpins."""
        code &= ~1
        hidden = self._hidden.get(code)
        if hidden is None:
            bases = self._bases.get(code)
            known = bases is not None and all(base & (base - 1) == 0 for base in bases)
            hidden = self._hidden[code] = self._folded(bases) if bases and known else 0.0
        return hidden

    def _folded(self, bases: list[int]) -> float:
        """Average over the unfolded domain, and each run of at least 2 pairs around 3 bases."""
        table = self._table
        size = len(bases)
        partners = [partner_of(base) for base in bases]
        # Weights are relative to the best energy so far, since a long stem's would overflow.
        best = 0.0
        weights = 1.0
        paired = 0.0
        for inner in range(1, size):
            for other in range(inner + 4, size - 1):
                if bases[inner] != partners[other] or bases[inner - 1] != partners[other + 1]:
                    continue
                energy = table.ring(other - inner - 1, 1)
                left = inner - 1
                right = other + 1
                while left >= 0 and right < size and bases[left] == partners[right]:
                    energy += table.stack[16 * bases[left] + bases[left + 1]]
                    if energy < best:
                        scale = math.exp((energy - best) / table.rt)
                        weights *= scale
                        paired *= scale
                        best = energy
                    weight = math.exp((best - energy) / table.rt)
                    weights += weight
                    paired += weight * 2 * (inner - left + 1)
                    left -= 1
                    right += 1
                self._pace.spend(inner - left)
            self._pace.spend(size - inner)
        return paired / weights


def facing(domains: list[int]) -> list[int]:
    """Return the domains that pair with these, 5' to 3'."""
    return [code ^ 1 for code in reversed(domains)]
