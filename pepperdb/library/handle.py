"""Opening a library, and finding its projects."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.project import Project
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects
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
        """Close the library, which leaves it as one file."""
        self._database.close()

    def projects(self) -> list[Project]:
        """Return the projects, by name."""
        rows = projects.all_projects(self._database) if self._database.exists() else []
        return [Project(self._database, row.id) for row in rows]

    def project(self, name: str | None = None) -> Project:
        """Return the project of this name, or the only one."""
        self._database.require()
        rows = {row.name: row for row in projects.all_projects(self._database)}
        if name is None and len(rows) == 1:
            [name] = rows
        if name in rows:
            return Project(self._database, rows[name].id)
        where = self._database.name
        if not rows:
            raise NotFoundError(
                f"There are no projects in {where}. 'pepperdb enumerate' makes one."
            )
        choices = ", ".join(list(rows)[:20]) + (", ..." if len(rows) > 20 else ".")
        if name is None:
            raise InputError(
                f"There are several projects in {where}. Choose one with -p: {choices}"
            )
        hint = did_you_mean(name, rows) or f" It has: {choices}"
        raise NotFoundError(f"There is no project {name!r} in {where}.{hint}")

    def _row(self, project: str | Project) -> ProjectRow:
        name = project if isinstance(project, str) else project.name
        return self.project(name)._row()

    def _catalogue(self, project: str | Project) -> Catalogue:
        return Catalogue(self._database, self._row(project).id)
