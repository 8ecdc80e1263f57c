"""The structures behind the generated names that a table prints."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .tables import fields, say, table

if TYPE_CHECKING:
    from pepperdb.network.records import Complex

_MOST = 12


class Legend:
    """Collects the first few complexes that are printed under a generated name."""

    def __init__(self, spelled: Iterable[Complex] = ()) -> None:
        """The output already gives the structures of the `spelled` complexes."""
        self._spelled = {each.name for each in spelled}
        self._kernels: dict[str, str] = {}

    def add(self, complexes: Iterable[Complex]) -> Legend:
        """Note some complexes that are printed by name alone."""
        for each in complexes:
            if len(self._kernels) > _MOST:
                break
            if not each.named and each.name not in self._spelled:
                self._kernels[each.name] = each.kernel
        return self

    def print(self) -> None:
        """Print the legend, unless it is empty."""
        if not self._kernels:
            return
        say("")
        rows = [{"where": name, "is": kernel} for name, kernel in self._kernels.items()]
        table(fields("where", "is"), rows[:_MOST])
        if len(rows) > _MOST:
            say("... and more. 'pepperdb show NAME' describes any complex of a project.")
