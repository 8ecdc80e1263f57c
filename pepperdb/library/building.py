"""The methods that make projects."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import InputError
from pepperdb.library.handle import LibraryHandle
from pepperdb.operations import build
from pepperdb.project import Project

if TYPE_CHECKING:
    from pepperdb.chemistry.model import Model


class Building(LibraryHandle):
    """A part of `Library`."""

    def enumerate(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        name: str | None = None,
        model: Model | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = build.SEESAW_CONC,
    ) -> Project:
        """Make one project match files or text, and enumerate it.

        It is named by the first file's stem unless given a name. A run that reaches a limit
        returns too, with the project's state `paused`.
        """
        sources = build.sources_of(paths, text)
        name = build.default_name(paths) if name is None else name
        request = build.new_request(name, sources, model, limits, seesaw_conc)
        return Project(self._database, *build.enumerate_all(self._database, [request], execution))

    def enumerate_each(
        self,
        *paths: str | os.PathLike[str],
        model: Model | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = build.SEESAW_CONC,
    ) -> list[Project]:
        """Enumerate each file as a project of its own. All are read before any is enumerated."""
        requests = {}
        for path, source in zip(paths, build.sources_of(paths, None), strict=True):
            name = build.default_name([path])
            if name in requests:
                raise InputError(
                    f"Two files would both make the project {name}. "
                    "Enumerate them one at a time, each with its own -p NAME."
                )
            requests[name] = build.new_request(name, [source], model, limits, seesaw_conc)
        ids = build.enumerate_all(self._database, list(requests.values()), execution)
        return [Project(self._database, number) for number in ids]
