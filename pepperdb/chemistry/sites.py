"""Where a move happens. The moves find sites, and a rate model prices them."""

from pepperdb.chemistry.loops import Arc, Loops
from pepperdb.chemistry.structure import NICK, UNPAIRED


class Site:
    """The domains of one strand, from `first` to `last`, that a step pairs, opens or migrates.

    `length` is their nucleotides. A bare site is where two complexes bind.
    """

    def __init__(self, codes: list[int], lengths: list[int], first: int, last: int) -> None:
        self.codes = codes
        self.first = first
        self.last = last
        self.length = 0
        for at in range(first, last + 1):
            self.length += lengths[codes[at]]

    def domains(self) -> list[int]:
        """Return the codes of the domains, 5' to 3'."""
        return self.codes[self.first : self.last + 1]


class Rearrangement(Site):
    """A site within one structure, which knows what the step makes of that structure."""

    def __init__(self, loops: Loops, first: int, last: int) -> None:
        super().__init__(loops.codes, loops.lengths, first, last)
        self._loops = loops

    def splits(self) -> bool:
        """Tell whether the step merges two nicked loops, and so parts the complex."""
        raise NotImplementedError

    def pairs_after(self) -> list[int]:
        """Return the partner of each position once the step is made."""
        raise NotImplementedError


class Binding(Rearrangement):
    """Unpaired domains that pair with others of their loop, `first` with `partner`.

    The new stem cuts the loop into the `inner` arc, which follows `last`, and the `outer` one.
    """

    def __init__(self, loops: Loops, first: int, last: int, partner: int) -> None:
        super().__init__(loops, first, last)
        self.inner = Arc(loops, last, partner - (last - first))
        self.outer = Arc(loops, partner, first)
        self._partner = partner

    def splits(self) -> bool:
        return False

    def pairs_after(self) -> list[int]:
        pairs = self._loops.pairs.copy()
        for index in range(self.last - self.first + 1):
            pair(pairs, self.first + index, self._partner - index)
        return pairs


class Opening(Rearrangement):
    """Paired domains of one helix that part. The arcs are those that `Binding` would have."""

    def inner(self) -> Arc:
        """Return the rest of the loop that follows `last`."""
        stem = self._loops.pairs[self.last]
        return Arc(self._loops, stem, stem)

    def outer(self) -> Arc:
        """Return the rest of the loop that leads to `first`."""
        return Arc(self._loops, self.first, self.first)

    def splits(self) -> bool:
        return self._loops.nick(self.first) != -1 and self._loops.nicked_beyond(self.last)

    def pairs_after(self) -> list[int]:
        pairs = self._loops.pairs.copy()
        for at in range(self.first, self.last + 1):
            pairs[pairs[at]] = UNPAIRED
            pairs[at] = UNPAIRED
        return pairs


class ThreeWay(Rearrangement):
    """Unpaired domains, starting at `invader`, that take a stem's target from its incumbent.

    `step` is 1 if the branch point moves towards the target's 3' end, and else -1. The `near` arc
    lies between invader and target. With `extends`, the step covers every domain that can follow.
    """

    def __init__(self, loops: Loops, invader: int, stem: int, extends: bool) -> None:
        codes = loops.codes
        step = 1 if codes[stem] == codes[invader] ^ 1 else -1
        target = stem if step == 1 else loops.pairs[stem]
        count = 1
        while (
            extends
            and loops.stacked(target + (count - 1) * step, step)
            and loops.free(invader - count * step)
            and codes[invader - count * step] == codes[target + count * step] ^ 1
        ):
            count += 1
        first = invader - count + 1 if step == 1 else invader
        super().__init__(loops, first, first + count - 1)
        self.invader = invader
        self.stem = stem
        self.target = target
        self.step = step
        self.near = Arc(loops, invader, stem) if step == 1 else Arc(loops, stem, invader)

    def far(self) -> Arc:
        """Return the arc between the incumbent and the last of the invading domains."""
        if self.step == 1:
            return Arc(self._loops, self.stem, self.first)
        return Arc(self._loops, self.last, self.stem)

    def blunt(self) -> bool:
        """Tell whether the incumbent's strand ends where the migration starts."""
        beside = self._loops.pairs[self.target] + self.step
        return beside < 0 or self.codes[beside] == NICK

    def splits(self) -> bool:
        beyond = self._loops.nicked_beyond(self.stem + self.last - self.first)
        return beyond and not self.far().closed

    def pairs_after(self) -> list[int]:
        pairs = self._loops.pairs.copy()
        incumbent = pairs[self.target]
        for index in range(self.last - self.first + 1):
            shift = index * self.step
            pairs[incumbent - shift] = UNPAIRED
            pair(pairs, self.invader - shift, self.target + shift)
        return pairs


class FourWay(Rearrangement):
    """Two stems of a loop, reached at equal domains, that swap partners.

    `there` is the arc from the first stem to the other, and `back` the arc that returns.
    """

    def __init__(self, loops: Loops, one: int, other: int, extends: bool) -> None:
        count = 1
        while (
            extends
            and loops.stacked(one + count - 1, 1)
            and loops.stacked(other + count - 1, 1)
            and loops.codes[one + count] == loops.codes[other + count]
        ):
            count += 1
        super().__init__(loops, one, one + count - 1)
        self._other = other
        self.there = Arc(loops, one, other)
        self.back = Arc(loops, other, one)

    def splits(self) -> bool:
        beyond = self._loops.nicked_beyond(self._other + self.last - self.first)
        return beyond and self._loops.nicked_beyond(self.last)

    def pairs_after(self) -> list[int]:
        before = self._loops.pairs
        pairs = before.copy()
        for index in range(self.last - self.first + 1):
            pair(pairs, self.first + index, before[self._other + index])
            pair(pairs, self._other + index, before[self.first + index])
        return pairs


def pair(pairs: list[int], one: int, other: int) -> None:
    """Make two positions each other's partners."""
    pairs[one] = other
    pairs[other] = one
