"""The methods that hand a network to other programs."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TextIO, TypeVar

from pepperdb import files
from pepperdb.project.questions import Questions

if TYPE_CHECKING:
    import networkx


_T = TypeVar("_T")


class Exporting(Questions):
    """A part of `Project`."""

    def to_networkx(self, *, condensed: bool = False) -> networkx.DiGraph:
        """Return the network as a bipartite graph of species and reactions."""
        from pepperdb.formats.writers.networkx import to_networkx

        with self._database.reading():
            return to_networkx(self, condensed=condensed)

    def export(
        self,
        target: str | os.PathLike[str] | TextIO,
        format: str | None = None,
        *,
        condensed: bool = False,
        detailed: bool = False,
        concentration_unit: str = "nM",
        time_unit: str = "s",
        rates: bool = True,
    ) -> None:
        """Write the network to a path or a stream. The format defaults to the path's extension."""
        from pepperdb.formats.writers.writing import export

        library = self._database.path
        files.check_target(target if isinstance(target, str | os.PathLike) else None, library)
        with self._database.reading():
            export(
                self,
                target,
                format,
                condensed=condensed,
                detailed=detailed,
                concentration_unit=concentration_unit,
                time_unit=time_unit,
                rates=rates,
            )
