"""The method that holds a project to a formal CRN."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pepperdb.project.questions import Questions

if TYPE_CHECKING:
    from pepperdb.verification.results import Verification


class Verifying(Questions):
    """A part of `Project`."""

    def verify(
        self,
        formal: str | os.PathLike[str],
        *,
        signals: Mapping[str, str] | None = None,
        fuels: str | Sequence[str] = (),
        time_limit: float = 60.0,
    ) -> Verification:
        """Decide whether the condensed network implements a formal CRN, by CRN bisimulation.

        Parameters
        ----------
        formal : str or path
            A CRN file, or reactions parted by ``;``.
        signals : mapping of str to str, optional
            The formal species that each of these complexes stands for. A formal species that is
            left out gets the complex of its name, with its history variants, unless `fuels` are
            given too.
        fuels : str or sequence of str, optional
            The complexes that never run out. By default, the initial ones that are no signals.
        time_limit : float
            Seconds, after which the verdict is "undecided". 0 lifts the limit.

        Returns
        -------
        Verification
            The verdict, with an interpretation or a counterexample, and what was assumed. Only a
            complete project is ever "correct".

        Raises
        ------
        InputError
            If the CRN is malformed, a species is unknown, no signal is found, or a resting set is
            given two roles.

        Examples
        --------
        >>> design = library.enumerate("examples/competition.pil")
        >>> result = design.verify("A + B -> C; A -> D")
        >>> result.verdict, result.counterexample.state, str(result.counterexample.formal)
        ('incorrect', ('Waiting',), 'A -> D')
        """
        from pepperdb.formats.readers.formal import load_formal
        from pepperdb.verification.verify import verify

        crn = load_formal(formal)
        given = [fuels] if isinstance(fuels, str) else fuels
        # One transaction, so that a run in another process cannot change the network halfway.
        with self._database.reading():
            return verify(self, crn, signals or {}, given, time_limit)
