"""The index of exposed domains, of which memory holds the domains that were asked for."""

from bisect import bisect_right

from pepperdb.enumeration.resting import RestingSetNodes
from pepperdb.store.view import View


class Partners:
    """Finds resting sets of at most `largest` strands by their domains."""

    def __init__(self, view: View, largest: int) -> None:
        self._view = view
        self._largest = largest
        # The id of the set at each position, and for each domain and size, the positions in order.
        self.ids: dict[int, int] = {}
        self._positions: dict[str, dict[int, list[int]]] = {}

    def load(self, domains: list[str]) -> None:
        """Read these domains from the store, unless they are known."""
        missing = list({name for name in domains if name not in self._positions})
        if missing:
            rows = self._view.exposing(missing, self._largest)
            for name in missing:
                self._positions[name] = {}
            for name, size, position, scc in rows:
                self._positions[name].setdefault(size, []).append(position)
                self.ids[position] = scc

    def add(self, first: int, groups: list[RestingSetNodes]) -> None:
        """Keep up with new sets, whose positions start at `first`."""
        for at, group in enumerate(groups):
            for name in group.domains:
                sizes = self._positions.get(name)
                if sizes is not None and group.size_at(name) <= self._largest:
                    sizes.setdefault(group.size_at(name), []).append(first + at)
                    self.ids[first + at] = group.id

    def by_size(self, domains: list[str], room: int, last: int) -> dict[int, list[int]]:
        """Return the positions, up to `last`, of the sets that fit and have such a domain."""
        found: dict[int, list[int]] = {}
        for name in domains:
            for size, positions in self._positions[name].items():
                if size <= room and positions[0] <= last:
                    some = positions[: bisect_right(positions, last)]
                    found[size] = sorted({*found[size], *some}) if size in found else some
        return found
