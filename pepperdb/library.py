"""A library: one SQLite file of facts and projects."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pepperdb import building
from pepperdb.answers import Collected
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.project import Project
from pepperdb.queries.catalogue import Catalogue
from pepperdb.queries.reach import reach_everywhere
from pepperdb.store import projects
from pepperdb.store.database import Database

if TYPE_CHECKING:
    from pepperdb.answers import Crosstalk, Difference, Merged, Source
    from pepperdb.chemistry.model import Model
    from pepperdb.store.database import Journal
    from pepperdb.store.projects import ProjectRow


class Library:
    """The library at a path, or one in memory. Use it in a `with` block, and from one thread.

    A missing file is made by the first `enumerate` or `merge`. `journal="rollback"` suits network
    file systems, and the file remembers it. With `wait`, a write waits for any other writer
    rather than raise `LibraryBusyError`.
    """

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

    # Building

    def enumerate(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        name: str | None = None,
        model: Model | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = building.SEESAW_CONC,
    ) -> Project:
        """Make one project match files or text, and enumerate it.

        It is named by the first file's stem unless given a name. A run that reaches a limit
        returns too, with the project's state `paused`.
        """
        sources = building.sources_of(paths, text)
        name = building.default_name(paths) if name is None else name
        request = building.new_request(name, sources, model, limits, seesaw_conc)
        return Project(
            self._database, *building.enumerate_all(self._database, [request], execution)
        )

    def enumerate_each(
        self,
        *paths: str | os.PathLike[str],
        model: Model | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = building.SEESAW_CONC,
    ) -> list[Project]:
        """Enumerate each file as a project of its own. All are read before any is enumerated."""
        requests = {}
        for path, source in zip(paths, building.sources_of(paths, None), strict=True):
            name = building.default_name([path])
            if name in requests:
                raise InputError(
                    f"Two files would both make the project {name}. "
                    "Enumerate them one at a time, each with its own -p NAME."
                )
            requests[name] = building.new_request(name, [source], model, limits, seesaw_conc)
        ids = building.enumerate_all(self._database, list(requests.values()), execution)
        return [Project(self._database, number) for number in ids]

    # Projects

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

    def rename(self, old: str, new: str) -> Project:
        """Give a project another name."""
        project = self.project(old)
        with self._database.writing():
            if projects.by_name(self._database, building.checked_name(new)):
                raise InputError(f"There is already a project {new!r} in {self._database.name}.")
            projects.save(self._database, replace(self._row(project), name=new))
        return project

    def remove(self, name: str) -> None:
        """Delete a project and its log. Its facts stay until `gc`."""
        project = self.project(name)
        with self._database.writing():
            projects.remove(self._database, self._row(project).id)

    # Questions about several projects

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
        from pepperdb.mixing import crosstalk

        ids = [self._row(first).id, self._row(second).id]
        return crosstalk(self._database, ids, limits or Limits(), execution or Execution())

    def diff(self, first: str | Project, second: str | Project) -> Difference:
        """Return what two projects do not share, and the rates that differ."""
        from pepperdb.queries.compare import difference

        self._database.require()
        with self._database.reading():
            return difference(self._catalogue(first), self._catalogue(second))

    # Keeping

    def merge(self, *paths: str | os.PathLike[str]) -> list[Merged]:
        """Bring in the facts and projects of other libraries, which are only read."""
        from pepperdb.merging import merge_all

        return merge_all(self._database, paths)

    def check(self, *, sample: int = 1000) -> list[str]:
        """Return any faults, recomputing `sample` reactions of each kind, or with 0 all."""
        from pepperdb.queries.check import faults

        self._database.require()
        return faults(self._database, sample)

    def gc(self) -> Collected:
        """Drop the facts that no project uses, and shrink the file."""
        from pepperdb.store.garbage import collect

        self._database.require()
        return Collected(*collect(self._database))

    def backup(self, path: str | os.PathLike[str]) -> None:
        """Copy the library into one new file, even while another process writes to it."""
        from pepperdb.store.upgrade import backup

        if self._database.revision() is None:
            self._database.require()
        backup(self._database, Path(path))

    def upgrade(self) -> Path | None:
        """Migrate from an older format. Return the backup, or None if there was nothing to do."""
        from pepperdb.store.upgrade import upgrade

        return upgrade(self._database)

    def _row(self, project: str | Project) -> ProjectRow:
        name = project if isinstance(project, str) else project.name
        return self.project(name)._row()

    def _catalogue(self, project: str | Project) -> Catalogue:
        return Catalogue(self._database, self._row(project).id)
