"""Opening a library, and finding its projects."""

from __future__ import annotations

import os
import shlex
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pepperdb.errors import InputError, NotFoundError, PepperdbWarning, did_you_mean
from pepperdb.project import Project
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import outdated, projects
from pepperdb.store.database import Database

if TYPE_CHECKING:
    from pepperdb.store.database import Journal
    from pepperdb.store.projects import ProjectRow


class LibraryHandle:
    """A part of `Library`."""

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        journal: Journal | None = None,
        wait: bool = False,
    ) -> None:
        self._database = Database(None if path is None else Path(path), journal=journal, wait=wait)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the library, which leaves it as one file. A `with` block does this.

        Warns
        -----
        PepperdbWarning
            If there is no room to fold the write-ahead log into the file. Nothing is lost.

        Examples
        --------
        >>> library.close()
        """
        self._database.close()

    def projects(self) -> list[Project]:
        """Return the projects.

        Returns
        -------
        list of Project
            By name. It is empty if the library's file is not there yet.

        Examples
        --------
        >>> [each.name for each in library.projects()]
        ['catalyst']
        """
        rows = projects.all_projects(self._database) if self._database.exists() else []
        return [Project(self._database, row.id) for row in rows]

    def project(self, name: str | None = None) -> Project:
        """Find a project.

        Parameters
        ----------
        name
            It may be left out while the library has one project.

        Returns
        -------
        Project

        Raises
        ------
        NotFoundError
            If there is no such library or project.
        InputError
            If there are several projects, and no name is given.

        Examples
        --------
        >>> library.project("catalyst")
        <Project 'catalyst' of lab.db>
        """
        row = self._find(name)
        if faults := outdated.faults(self._database, row.id, row.model_id):
            resume = shlex.join(["pepperdb", "resume", "--db", self._database.name, "-p", row.name])
            warnings.warn(
                f"Release 1.0.0 enumerated {row.name}, and {', and '.join(faults)}. "
                f"The next run of the project corrects that: {resume}",
                PepperdbWarning,
                stacklevel=2,
            )
        return Project(self._database, row.id)

    def _find(self, name: str | None) -> ProjectRow:
        self._database.require()
        findable = name and name.isprintable() and name == name.strip()
        if name and findable and (row := projects.by_name(self._database, name)):
            return row
        rows = {row.name: row for row in projects.all_projects(self._database)}
        if name is None and len(rows) == 1:
            return next(iter(rows.values()))
        where = self._database.name
        if not rows:
            raise NotFoundError(
                f"There are no projects in {where}. 'pepperdb enumerate' makes one."
            )
        choices = ", ".join(list(rows)[:20]) + (", ..." if len(rows) > 20 else ".")
        if name is None:
            raise InputError(
                f"There are several projects in {where}. Choose one with `name`: {choices}"
            )
        hint = did_you_mean(name, rows) or f" It has: {choices}"
        raise NotFoundError(f"There is no project {name!r} in {where}.{hint}")

    def _row(self, project: str | Project) -> ProjectRow:
        if isinstance(project, str):
            return self.project(project)._row()
        return self._find(project.name)

    def _catalogue(self, project: str | Project) -> Catalogue:
        return Catalogue(self._database, self._row(project).id)
