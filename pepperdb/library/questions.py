"""The methods that ask about several projects."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pepperdb.enumeration.options import Execution, Limits
from pepperdb.library.handle import LibraryHandle
from pepperdb.project import Project
from pepperdb.queries.reach import reach_everywhere

if TYPE_CHECKING:
    from pepperdb.network.answers import Crosstalk, Difference, Source


class Questions(LibraryHandle):
    """A part of `Library`."""

    def reach(
        self, resting_set: str, *, project: str | None = None, fast: bool = False
    ) -> list[Source]:
        """Return the complexes that reach a resting set in any project, and in which.

        The set is named as in `project`, or as in whichever projects know the name.
        """
        self._database.require()
        with self._database.reading():
            every = [self._catalogue(each) for each in self.projects()]
            home = None if project is None else self._catalogue(project)
            return reach_everywhere(every, resting_set, home, fast=fast)

    def crosstalk(
        self,
        first: str | Project,
        second: str | Project,
        *,
        limits: Limits | None = None,
        execution: Execution | None = None,
    ) -> Crosstalk:
        """Enumerate two projects in one tube, and return only what is new, fastest first."""
        from pepperdb.operations.crosstalk import crosstalk

        ids = [self._row(first).id, self._row(second).id]
        return crosstalk(self._database, ids, limits or Limits(), execution or Execution())

    def diff(self, first: str | Project, second: str | Project) -> Difference:
        """Return what two projects do not share, and the rates that differ."""
        from pepperdb.queries.compare import difference

        self._database.require()
        with self._database.reading():
            return difference(self._catalogue(first), self._catalogue(second))
