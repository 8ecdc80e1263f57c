"""The methods that look after a library."""

from __future__ import annotations

import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import InputError
from pepperdb.library.handle import LibraryHandle
from pepperdb.network.answers import Collected
from pepperdb.operations import build
from pepperdb.project import Project
from pepperdb.store import projects
from pepperdb.store.database import Database

if TYPE_CHECKING:
    from pepperdb.network.answers import Merged


class Keeping(LibraryHandle):
    """A part of `Library`."""

    def merge(self, *paths: str | os.PathLike[str]) -> list[Merged]:
        """Bring in the facts, projects and logs of other libraries.

        Parameters
        ----------
        *paths : str or path
            Libraries in any format. All are verified first, and only read.

        Returns
        -------
        list of Merged
            What became of each of their projects.

        Raises
        ------
        NotFoundError, LibraryFormatError, LibraryDamagedError
            If a source is missing, is no library or has a fault. Nothing is merged.
        LibraryBusyError, DiskFullError
            If this library cannot be written. Each source comes whole or not at all.

        Examples
        --------
        >>> with pepperdb.Library("all.db") as everything:
        ...     [(each.name, each.outcome) for each in everything.merge("lab.db")]
        [('catalyst', 'added')]
        """
        from pepperdb.operations.merge import merge_all

        return merge_all(self._database, paths)

    def rename(self, old: str, new: str) -> Project:
        """Give a project another name.

        Parameters
        ----------
        old, new : str
            The name that it has, and one that no project has.

        Returns
        -------
        Project

        Raises
        ------
        InputError
            If `old` is unknown, or `new` is taken or is not printable.

        Examples
        --------
        >>> library.rename("catalyst", "first").name
        'first'
        """
        project = self.project(old)
        with self._database.writing():
            if projects.by_name(self._database, build.checked_name(new)):
                raise InputError(f"There is already a project {new!r} in {self._database.name}.")
            projects.save(self._database, replace(self._row(project), name=new))
        return project

    def remove(self, name: str) -> None:
        """Delete a project and its log. Its facts stay until `gc`.

        Parameters
        ----------
        name : str
            The project.

        Raises
        ------
        NotFoundError
            If there is no such project.

        Examples
        --------
        >>> library.remove("catalyst")
        >>> library.projects()
        []
        """
        project = self.project(name)
        with self._database.writing():
            projects.remove(self._database, self._row(project).id)

    def check(self, *, sample: int = 1000) -> list[str]:
        """Verify the file, its references, hashes, SCCs and projects, and some of its chemistry.

        Parameters
        ----------
        sample : int
            How many reactions, fates and condensed rates of each kind to recompute. 0 is all.

        Returns
        -------
        list of str
            The faults, of which a sound library has none.

        Raises
        ------
        NotFoundError, LibraryFormatError, LibraryDamagedError
            If the file is missing, is no library, or is too damaged to open.

        Examples
        --------
        >>> library.check(sample=0)
        []
        """
        from pepperdb.operations.check import faults

        return faults(self._database, sample)

    def gc(self) -> Collected:
        """Drop the facts that no project uses, and shrink the file.

        Returns
        -------
        Collected
            How many complexes and reactions went.

        Raises
        ------
        DiskFullError
            If there is no room for a second copy of the library, which stays sound.

        Examples
        --------
        >>> library.gc()
        Collected(complexes=0, reactions=0)
        """
        from pepperdb.store.garbage import collect

        self._database.require()
        return Collected(*collect(self._database))

    def backup(self, path: str | os.PathLike[str]) -> None:
        """Copy the library into one file, in its own format, even while another process writes.

        Parameters
        ----------
        path : str or path
            A name that is not in use.

        Raises
        ------
        InputError, OutputError
            If the name is taken, or the file cannot be written. No part of it is left.

        Examples
        --------
        >>> library.backup("monday.db")
        >>> with pepperdb.Library("monday.db") as copy:
        ...     copy.project().name
        'catalyst'
        """
        from pepperdb.store.backup import backup

        with self._database.as_stored() as file:
            backup(file, Path(path))

    def restore(self, path: str | os.PathLike[str]) -> Path | None:
        """Put a backup in the place of the library, which may be damaged or missing.

        Ask for each project again afterwards.

        Parameters
        ----------
        path : str or path
            The backup. It is verified first, and only read.

        Returns
        -------
        Path or None
            The name under which the replaced library is kept, if there was one.

        Raises
        ------
        NotFoundError, LibraryFormatError, LibraryDamagedError
            If the backup is missing, is no library or has a fault. Nothing is changed.
        LibraryBusyError
            If something else has the library open.

        Examples
        --------
        >>> library.backup("before.db")
        >>> library.remove("catalyst")
        >>> library.restore("before.db").name
        'lab.db.replaced.bak'
        >>> library.project().name
        'catalyst'
        """
        from pepperdb.operations.check import verified
        from pepperdb.store.backup import restore

        if self._database.path is None:
            raise InputError("A library in memory cannot be restored. Use `merge`.")
        with closing(Database(Path(path))) as source:
            with verified(source, self._database, "restored"):
                pass
            with source.as_stored() as file:
                return restore(self._database, file)

    def upgrade(self) -> Path | None:
        """Migrate from an older format now. Any other use but `check` and `backup` does so too.

        Returns
        -------
        Path or None
            The backup in the old format, or None if there was nothing to do.

        Raises
        ------
        LibraryError
            If the library is read-only, busy, damaged or on a full disk. It stays as it was.

        Examples
        --------
        >>> library.upgrade() is None
        True
        """
        from pepperdb.store.upgrade import upgrade

        with self._database.as_stored() as file:
            return upgrade(file)
