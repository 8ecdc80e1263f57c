"""The method that writes a project's page."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping

from pepperdb import files
from pepperdb.project.simulating import Simulating


class Reporting(Simulating):
    """A part of `Project`."""

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        around: str | None = None,
        max_sets: int = 300,
        time: float | str | None = None,
        concentrations: Mapping[str, float | str] | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> list[str]:
        """Write one HTML page to explore the project in, and warn if condensation does not hold.

        Parameters
        ----------
        path : str or path
            The file to write. It needs no other file and no network.
        around : str, optional
            The species at which the page opens. A large network is thinned to what is nearest to
            it, and without it to the reactions with the most net flux.
        max_sets : int
            The most resting sets on the page.
        time : float or str, optional
            The end of the curves and fluxes, in seconds unless it has a unit. By default it is a
            guided project's time, or else when little changes any more, up to a day.
        concentrations : mapping, optional
            Amounts in place of the input's, in molar unless they have a unit. Each species must be
            in the network.
        progress : callable, optional
            Hears how much is drawn, from 0 to 1.

        Returns
        -------
        list of str
            The page's notes on whatever it lacks.

        Raises
        ------
        InputError
            If an argument is wrong, or the path cannot be written.
        CondensationError
            If a condensed rate could not be computed.
        OutputError
            If the writing fails. An earlier file of that name is then kept.

        Examples
        --------
        >>> project.report("catalyst.html", time="2h", concentrations={"Catalyst": "1nM"})
        []
        >>> project.report("dye.html", around="Dye", max_sets=4)
        ['This page shows the part nearest to Dye: 4 of ... resting sets ...']
        """
        from pepperdb.report.page import write_report

        files.check_target(path, self._database.path)
        with self._database.reading():
            return write_report(
                self,
                path,
                around=around,
                max_sets=max_sets,
                time=time,
                concentrations=concentrations,
                progress=progress,
            )
