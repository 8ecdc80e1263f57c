"""The structures behind the generated names that a table prints."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pepperdb.chemistry.kernel import strand_count

from .output import counted
from .tables import fields, say, table

if TYPE_CHECKING:
    from pepperdb.network.records import Complex

_MOST_ROWS = 12
# A kernel string of up to about two lines is printed whole. Of a longer one, only the start is.
_LONGEST, _START = 120, 50
# The legend is chosen from this many names, so that a long table needs no more memory.
_MOST_NAMES = 2000


class Legend:
    """Collects the first few complexes that are printed under a generated name."""

    def __init__(self, spelled: Iterable[Complex] = ()) -> None:
        """The output already gives the structures of the `spelled` complexes."""
        self._spelled = {each.name for each in spelled}
        self._kernels: dict[str, str] = {}

    def add(self, complexes: Iterable[Complex]) -> Legend:
        """Note some complexes that are printed by name alone."""
        for each in complexes:
            if len(self._kernels) >= _MOST_NAMES:
                break
            if not each.named and each.name not in self._spelled:
                self._kernels[each.name] = each.kernel
        return self

    def spelled(self, name: str) -> None:
        """Note that the table itself gives the structure behind a name."""
        self._kernels.pop(name, None)
        if len(self._spelled) < _MOST_NAMES:
            self._spelled.add(name)

    def print(self) -> None:
        """Print the legend, unless it is empty."""
        if not self._kernels:
            return
        shown = list(self._kernels.items())[:_MOST_ROWS]
        say("")
        table(fields("where", "is"), [{"where": n, "is": _short(kernel)} for n, kernel in shown])
        more = len(shown) < len(self._kernels)
        if more or any(len(kernel) > _LONGEST for _, kernel in shown):
            say("... and more. " * more + "'pepperdb show NAME' gives any structure in full.")


def _short(kernel: str) -> str:
    if len(kernel) <= _LONGEST:
        return kernel
    start = kernel[:_START].rpartition(" ")[0]
    return f"{counted(strand_count(kernel), 'strand')}: {start} ..."
