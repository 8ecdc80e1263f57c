"""The methods that make projects."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pepperdb.errors import InputError
from pepperdb.library.handle import LibraryHandle
from pepperdb.operations import build
from pepperdb.operations.requests import SEESAW_CONC, Files
from pepperdb.project import Project
from pepperdb.store import projects

if TYPE_CHECKING:
    from pepperdb.chemistry.model import Model
    from pepperdb.enumeration.options import Execution, Limits


class Building(LibraryHandle):
    """A part of `Library`."""

    def enumerate(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        name: str | None = None,
        model: Model | Mapping[str, Any] | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = SEESAW_CONC,
        sequences: str | os.PathLike[str] | None = None,
        keep: bool = False,
    ) -> Project:
        """Make one project match files or text, and enumerate it.

        A project of that name is edited to match, at the cost of what changed. A warning says if
        that drops its options or what was added to it.

        Parameters
        ----------
        paths, text
            The design, in any format that is read. "-" is standard input.
        name
            The project's name. The default is the stem of the first file.
        model
            A `Model`, or a mapping of just some of its options.
        limits, execution
            Where the run stops, and who does the work.
        seesaw_conc
            What 1x is in a seesaw circuit, in molar.
        sequences
            A FASTA file, whose records are named after domains or strands.
        keep
            Keep the project's model, limits, sequences and added complexes, wherever the other
            arguments say nothing.

        Returns
        -------
        Project
            Also if the run reached a limit. Its state is then "paused".

        Raises
        ------
        InputError
            If a file or an argument is wrong. The library is then unchanged.
        LibraryError
            If the library cannot be written.

        Examples
        --------
        >>> model = pepperdb.Model(rates="badelt2020")
        >>> library.enumerate("examples/seesaw.pil", model=model).status().state
        'complete'
        >>> library.enumerate("examples/seesaw.pil", keep=True).model.rates
        'badelt2020'
        """
        files = build.files_of(paths, text, seesaw_conc, sequences)
        designs = {build.default_name(paths) if name is None else name: files}
        [number] = build.enumerate_designs(
            self._database, designs, model, limits, execution, keep=keep, named=name is not None
        )
        return Project(self._database, number)

    def enumerate_each(
        self,
        *paths: str | os.PathLike[str],
        model: Model | Mapping[str, Any] | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = SEESAW_CONC,
        sequences: str | os.PathLike[str] | None = None,
        keep: bool = False,
    ) -> list[Project]:
        """Enumerate each file as a project of its own, which is named by the file's stem.

        All files are read before any is enumerated, and one time limit covers them all.

        Parameters
        ----------
        paths
            The designs.
        model, limits, execution, seesaw_conc, sequences, keep
            As for `enumerate`.

        Returns
        -------
        list of Project
            In the order of the files.

        Raises
        ------
        InputError
            If a file or an argument is wrong, or two files have one stem.
        LibraryError
            If the library cannot be written.

        Examples
        --------
        >>> [each.name for each in library.enumerate_each("examples/duplex.pil")]
        ['duplex']
        """
        files = build.files_of(paths, None, seesaw_conc, sequences)
        designs = {}
        for path, source in zip(paths, files.sources, strict=True):
            name = build.default_name([path])
            if name in designs:
                raise InputError(
                    f"Two files would both make the project {name}. "
                    "Enumerate them one at a time, each with its own `name`."
                )
            designs[name] = replace(files, sources=[source])
        ids = build.enumerate_designs(
            self._database, designs, model, limits, execution, keep=keep, named=False
        )
        return [Project(self._database, number) for number in ids]

    def resume(
        self, *, limits: Limits | None = None, execution: Execution | None = None
    ) -> list[Project]:
        """Go on with every project that is paused, or that the given limits let go further.

        Parameters
        ----------
        limits
            A higher `max_complex_size` takes in the size-limited projects, and a `duration` or a
            `tolerance` the guided ones. One time limit covers them all.
        execution
            Who does the work.

        Returns
        -------
        list of Project
            Those that were resumed, by name.

        Raises
        ------
        LibraryError
            If the library cannot be written.

        Examples
        --------
        >>> few = pepperdb.Limits(max_complex_count=9)
        >>> library.enumerate("examples/seesaw.pil", limits=few).status().state
        'paused'
        >>> [(each.name, each.status().state) for each in library.resume()]
        [('seesaw', 'complete')]
        """
        self._database.require()
        rows = projects.all_projects(self._database)
        ids = [row.id for row in rows if build.can_go_further(row, limits)]
        if ids:
            build.extend(self._database, ids, Files(), limits, execution)
        return [Project(self._database, number) for number in ids]
