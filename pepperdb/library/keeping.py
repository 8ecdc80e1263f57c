"""The methods that look after a library."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import InputError
from pepperdb.library.handle import LibraryHandle
from pepperdb.network.answers import Collected
from pepperdb.operations import build
from pepperdb.project import Project
from pepperdb.store import projects

if TYPE_CHECKING:
    from pepperdb.network.answers import Merged


class Keeping(LibraryHandle):
    """A part of `Library`."""

    def merge(self, *paths: str | os.PathLike[str]) -> list[Merged]:
        """Bring in the facts and projects of other libraries, which are only read."""
        from pepperdb.operations.merge import merge_all

        return merge_all(self._database, paths)

    def rename(self, old: str, new: str) -> Project:
        """Give a project another name."""
        project = self.project(old)
        with self._database.writing():
            if projects.by_name(self._database, build.checked_name(new)):
                raise InputError(f"There is already a project {new!r} in {self._database.name}.")
            projects.save(self._database, replace(self._row(project), name=new))
        return project

    def remove(self, name: str) -> None:
        """Delete a project and its log. Its facts stay until `gc`."""
        project = self.project(name)
        with self._database.writing():
            projects.remove(self._database, self._row(project).id)

    def check(self, *, sample: int = 1000) -> list[str]:
        """Return any faults, recomputing `sample` reactions of each kind, or with 0 all."""
        from pepperdb.operations.check import faults

        self._database.require()
        return faults(self._database, sample)

    def gc(self) -> Collected:
        """Drop the facts that no project uses, and shrink the file."""
        from pepperdb.store.garbage import collect

        self._database.require()
        return Collected(*collect(self._database))

    def backup(self, path: str | os.PathLike[str]) -> None:
        """Copy the library into one new file, even while another process writes to it."""
        from pepperdb.store.backup import backup

        if self._database.revision() is None:
            self._database.require()
        backup(self._database, Path(path))

    def upgrade(self) -> Path | None:
        """Migrate from an older format. Return the backup, or None if there was nothing to do."""
        from pepperdb.store.upgrade import upgrade

        return upgrade(self._database)
