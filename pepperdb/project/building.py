"""The methods that extend a project."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TypeVar

from pepperdb.operations import build
from pepperdb.project.handle import ProjectHandle

if TYPE_CHECKING:
    from pepperdb.enumeration.options import Execution, Limits
    from pepperdb.network.records import Status

_T = TypeVar("_T")


class Building(ProjectHandle):
    """A part of `Project`."""

    def add(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = build.SEESAW_CONC,
    ) -> Status:
        """Add the complexes of files or of text, and enumerate only what is new."""
        sources = build.sources_of(paths, text)
        build.extend(self._database, self._id, sources, limits, execution, seesaw_conc)
        return self.status()

    def resume(self, *, limits: Limits | None = None, execution: Execution | None = None) -> Status:
        """Go on with a paused project, or with a size-limited one under a higher limit."""
        build.extend(self._database, self._id, [], limits, execution)
        return self.status()
