"""The loops of a structure, and the arcs between their items."""

from pepperdb.chemistry.structure import NICK, UNPAIRED, Structure


class Arc:
    """The items strictly between two items of a loop."""

    def __init__(self, bases: int, stems: int, closed: bool) -> None:
        self.bases = bases
        self.stems = stems
        self.closed = closed

    def tight(self) -> bool:
        return self.closed and self.bases == 0 and self.stems == 1


class Loops:
    """Every position is an item of one loop: an unpaired domain, a nick, or the start of a stem."""

    def __init__(self, structure: Structure, lengths: list[int]) -> None:
        self.codes = structure.codes
        self.pairs = structure.pairs
        self.lengths = lengths
        size = len(self.codes)
        self.items: list[list[int]] = []
        self.nicks: list[int] = []
        self.loop_of = [-1] * size
        for first in range(size):
            if self.loop_of[first] != -1:
                continue
            items: list[int] = []
            nick = -1
            at = first
            while self.loop_of[at] == -1:
                self.loop_of[at] = len(self.items)
                items.append(at)
                if self.codes[at] == NICK:
                    nick = at
                at = self.after(at)
            self.items.append(items)
            self.nicks.append(nick)

    def after(self, item: int) -> int:
        """Return the next item of the loop, 5' to 3'."""
        partner = self.pairs[item]
        at = (item if partner == UNPAIRED else partner) + 1
        return at if at < len(self.codes) else 0

    def nick(self, item: int) -> int:
        """Return the position of the nick in this item's loop, or -1."""
        return self.nicks[self.loop_of[item]]

    def arc(self, start: int, stop: int) -> Arc:
        """Return the arc that runs 5' to 3' from one item to another."""
        arc = Arc(0, 0, True)
        at = self.after(start)
        while at != stop:
            if self.pairs[at] != UNPAIRED:
                arc.stems += 1
            elif self.codes[at] == NICK:
                arc.closed = False
            else:
                arc.bases += self.lengths[self.codes[at]]
            at = self.after(at)
        return arc

    def free(self, at: int) -> bool:
        """Tell whether a position, which may be just off the 5' end, is an unpaired domain."""
        return at >= 0 and self.pairs[at] == UNPAIRED and self.codes[at] != NICK

    def stacked(self, at: int, step: int) -> bool:
        """Tell whether the helix through `at` goes on at `at + step`."""
        partner = self.pairs[at]
        beyond = at + step
        # A hairpin with an empty loop would otherwise run on into its own other half.
        if beyond < 0 or beyond == partner or partner < step:
            return False
        return self.pairs[beyond] == partner - step

    def nucleotides(self, first: int, last: int) -> int:
        """Return the length of the domains from `first` to `last`, in either order."""
        total = 0
        for at in range(min(first, last), max(first, last) + 1):
            total += self.lengths[self.codes[at]]
        return total
