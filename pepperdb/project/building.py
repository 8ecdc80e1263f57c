"""The methods that extend a project."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from pepperdb.operations import build
from pepperdb.operations.requests import SEESAW_CONC, Files
from pepperdb.project.handle import ProjectHandle

if TYPE_CHECKING:
    from pepperdb.enumeration.options import Execution, Limits
    from pepperdb.network.records import Status


class Building(ProjectHandle):
    """A part of `Project`."""

    def add(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = SEESAW_CONC,
        sequences: str | os.PathLike[str] | None = None,
    ) -> Status:
        """Add the complexes of files or of text, and enumerate only what is new.

        Parameters
        ----------
        paths, text
            What to add. It may use the project's domains without declaring them.
        limits, execution
            As for `resume`.
        seesaw_conc
            What 1x is in a seesaw circuit, in molar.
        sequences
            A FASTA file, whose records are named after domains or strands.

        Returns
        -------
        Status
            The project after the run.

        Raises
        ------
        InputError
            If the input is wrong, or contradicts the project. The library is then unchanged.
        LibraryError
            If the library cannot be written.

        Examples
        --------
        >>> project.add(text="Sink = d4( + t5* )").last_run.changes
        ('added complexes: Sink',)
        """
        files = build.files_of(paths, text, seesaw_conc, sequences)
        build.extend(self._database, [self._id], files, limits, execution)
        return self.status()

    def resume(self, *, limits: Limits | None = None, execution: Execution | None = None) -> Status:
        """Go on with a paused project, or take a size-limited or guided one further.

        Parameters
        ----------
        limits
            Where the run stops. The project keeps its size limit, and any count limit above the
            default. A finished guided project goes on to a longer `duration` (in seconds) or a
            tighter `tolerance`, and with neither to the whole network. A `duration` of 0 takes a
            paused one there too.
        execution
            Who does the work.

        Returns
        -------
        Status
            The project after the run.

        Raises
        ------
        LibraryError
            If the library cannot be written.

        Examples
        --------
        >>> chain = library.enumerate("examples/chain_reaction.pil")
        >>> chain.resume(limits=pepperdb.Limits(max_complex_size=12)).max_complex_size
        12
        """
        build.extend(self._database, [self._id], Files(), limits, execution)
        return self.status()

    def advice(self, *, seconds: float = 2.0) -> list[str]:
        """Say why an unfinished network grows, and which named complexes are never made.

        Other settings are tried on the side, and one is named if it helps.

        Parameters
        ----------
        seconds
            The most time to spend on trying settings.

        Returns
        -------
        list of str
            A note for each finding, and none if all is well.

        Examples
        --------
        >>> project.advice()
        []
        >>> library.enumerate("examples/chain_reaction.pil").advice()
        ['The network grows because ... polymerise through ...']
        """
        from pepperdb.operations.advice.notes import notes_on

        with self._database.reading():
            return notes_on(self._database, self._row(), seconds)
