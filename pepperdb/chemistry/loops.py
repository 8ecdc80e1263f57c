"""The loops of a structure, and the arcs between their items."""

from pepperdb.chemistry.structure import NICK, UNPAIRED, Structure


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

    def nicked_beyond(self, last: int) -> bool:
        """Tell whether the loop that follows a paired position has a nick."""
        return self.nick(self.pairs[last]) != -1

    def spelled(self, item: int) -> int:
        """Return NICK, the code of an unpaired domain, or minus the code that starts a stem."""
        return self.codes[item] if self.pairs[item] == UNPAIRED else -self.codes[item]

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


class Arc:
    """The items strictly between two items of a loop, 5' to 3'.

    From an item to itself, that is all the rest of the loop. An arc is closed if it has no nick.
    """

    def __init__(self, loops: Loops, start: int, stop: int) -> None:
        self._loops = loops
        self._start = start
        self._stop = stop
        self.bases = 0
        self.stems = 0
        self.closed = True
        at = loops.after(start)
        while at != stop:
            if loops.pairs[at] != UNPAIRED:
                self.stems += 1
            elif loops.codes[at] == NICK:
                self.closed = False
            else:
                self.bases += loops.lengths[loops.codes[at]]
            at = loops.after(at)

    def tight(self) -> bool:
        """Tell whether the arc is one stem and nothing else."""
        return self.closed and self.bases == 0 and self.stems == 1

    def items(self) -> list[int]:
        """Return the items, as `Loops.spelled` gives them."""
        items = []
        at = self._loops.after(self._start)
        while at != self._stop:
            items.append(self._loops.spelled(at))
            at = self._loops.after(at)
        return items
