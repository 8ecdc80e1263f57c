"""The method that writes a page for the whole library."""

from __future__ import annotations

import os
from collections.abc import Callable

from pepperdb import files, units
from pepperdb.library.handle import LibraryHandle
from pepperdb.project import Project
from pepperdb.store import projects


class Reporting(LibraryHandle):
    """A part of `Library`."""

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        max_projects: int = 30,
        max_sets: int = 300,
        progress: Callable[[float], None] | None = None,
    ) -> list[str]:
        """Write one HTML page with all projects, what they share, and a way into each.

        The projects that were run last can be explored as in `Project.report`, and a warning names
        those whose own page has one. The others are summarised.

        Parameters
        ----------
        path : str or path
            The file to write. It needs no other file and no network.
        max_projects : int
            The most projects to show in full. Between them they have at most 200,000 complexes, and
            5,000 resting sets and condensed reactions. None is added once they fill 10 MB.
        max_sets : int
            The most resting sets to show of each.
        progress : callable, optional
            Hears how much is done, from 0 to 1.

        Returns
        -------
        list of str
            The page's notes on whatever it lacks.

        Raises
        ------
        InputError
            If an argument is wrong, the path cannot be written, or there is no library file.
        OutputError
            If the writing fails. An earlier file of that name is then kept.

        Examples
        --------
        >>> _ = library.enumerate("examples/duplex.pil")
        >>> library.report("lab.html")
        []
        >>> library.report("lab.html", max_projects=1)
        ['The older or larger projects (1) are only summarised, ...']
        """
        from pepperdb.report.library_page import Shelf, write_library_report
        from pepperdb.store.sharing import shared_complexes, shared_sequences

        units.whole(max_projects, "`max_projects`", 0)
        units.whole(max_sets, "`max_sets`", 1)
        database = self._database
        files.check_target(path, database.path)
        database.require()
        with database.reading():
            ids = [row.id for row in projects.all_projects(database)]
            shelf = Shelf(
                # The page is for sending to others, who need not see the library's folder.
                database.path.name if database.path else "library",
                {number: Project(database, number) for number in ids},
                shared_complexes(database, ids),
                shared_sequences(database, ids),
            )
            return write_library_report(
                shelf, path, max_projects=max_projects, max_sets=max_sets, progress=progress
            )
