"""The method that writes a project's page."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from pepperdb import files
from pepperdb.project.simulating import Simulating

if TYPE_CHECKING:
    pass

_T = TypeVar("_T")


class Reporting(Simulating):
    """A part of `Project`."""

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        around: str | None = None,
        max_sets: int = 300,
        time: float | str | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> list[str]:
        """Write one HTML page to explore offline, and return its notes on whatever it lacks.

        A project of over `max_sets` resting sets is cut down to those nearest to the species
        `around`, or else to the initial ones. The time course runs for `time`, or else until little
        changes. `progress` hears how much is done, from 0 to 1.
        """
        from pepperdb.report.page import write_report

        files.check_target(path, self._database.path)
        with self._database.reading():
            return write_report(
                self, path, around=around, max_sets=max_sets, time=time, progress=progress
            )
