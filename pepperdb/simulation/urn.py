"""Weighted random choice in constant time, by composition and rejection (Slepoy et al. 2008)."""

from collections.abc import Callable
from math import frexp, ldexp
from typing import Generic, TypeVar


class Ticket:
    """Something that can lie in one urn."""

    __slots__ = ("exponent", "slot", "weight")

    def __init__(self) -> None:
        self.weight = 0.0
        self.exponent = 0
        self.slot = 0


_T = TypeVar("_T", bound=Ticket)


class Urn(Generic[_T]):
    """Tickets in bins by the binary exponent of their weight.

    Each bin keeps its own sum, so a fast reaction that comes and goes leaves no rounding error
    on one that is twenty decades slower.
    """

    __slots__ = ("_bins", "_sums", "total")

    def __init__(self) -> None:
        self._bins: dict[int, list[_T]] = {}
        self._sums: dict[int, float] = {}
        self.total = 0.0

    def weigh(self, ticket: _T, weight: float) -> None:
        """Put a ticket in, change its weight, or take it out with a weight of 0."""
        if weight == ticket.weight:
            return
        bins = self._bins
        sums = self._sums
        if ticket.weight:
            tickets = bins[ticket.exponent]
            last = tickets.pop()
            if last is not ticket:
                tickets[ticket.slot] = last
                last.slot = ticket.slot
            if tickets:
                sums[ticket.exponent] -= ticket.weight
            else:
                del bins[ticket.exponent], sums[ticket.exponent]
        ticket.weight = weight
        if weight:
            exponent = ticket.exponent = frexp(weight)[1]
            if exponent in bins:
                ticket.slot = len(bins[exponent])
                bins[exponent].append(ticket)
                sums[exponent] += weight
            else:
                ticket.slot = 0
                bins[exponent] = [ticket]
                sums[exponent] = weight
        self.total = sum(sums.values())

    def draw(self, random: Callable[[], float]) -> _T:
        """Return a ticket, with a chance in proportion to its weight. The urn is not empty."""
        left = random() * self.total
        for exponent, part in self._sums.items():  # noqa: B007
            left -= part
            if left < 0:
                break
        tickets = self._bins[exponent]
        if len(tickets) == 1:
            return tickets[0]
        while True:
            spot = random() * len(tickets)
            slot = int(spot)
            if ldexp(spot - slot, exponent) < tickets[slot].weight:
                return tickets[slot]
