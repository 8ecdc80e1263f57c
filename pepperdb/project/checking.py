"""The methods that tell whether condensed rates hold at a tube's concentrations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from pepperdb import units
from pepperdb.project.questions import Questions
from pepperdb.queries import rate

if TYPE_CHECKING:
    from pepperdb.network.answers import Rate
    from pepperdb.network.records import Reaction
    from pepperdb.simulation.verdict import Verdict


class Checking(Questions):
    """A part of `Project`."""

    def check_tube(self, time: float | str | None = None) -> Verdict:
        """Check that condensation holds at the input's concentrations, and warn if it does not.

        Parameters
        ----------
        time : float or str, optional
            How long the course is, in seconds unless it has a unit. Without it, that is a day or
            a guided project's time, and a very large network is checked only as it is mixed.

        Returns
        -------
        Verdict
            The species that transients hold, the reactions of transients that matter, and the
            `warning` that says so. A tube with no amounts has none.

        Raises
        ------
        InputError
            If `time` is not a time.

        Examples
        --------
        >>> verdict = project.check_tube("10min")
        >>> [each.species for each in verdict.held if each.share > 0.5]
        [...]
        """
        seconds = None if time is None else units.seconds(time, "`time`")
        from pepperdb.simulation.validity import check

        with self._database.reading():
            verdict = check(self, time=seconds, quick=time is None)
        verdict.warn()
        return verdict

    def rate(
        self, reaction: str | Reaction, *, concentrations: Mapping[str, float | str] | None = None
    ) -> Rate:
        """Return a condensed rate constant, and warn if it does not hold in the tube.

        Parameters
        ----------
        reaction : str or Reaction
            As "A + B -> C + D", or "A + B" for all the outcomes of those reactants.
        concentrations : mapping, optional
            Amounts in place of the input's, in molar unless they have a unit.

        Returns
        -------
        Rate
            The constant in molar and seconds, the detailed reactions that make it up, and its
            half-time and occupancy if the reactants have amounts.

        Raises
        ------
        InputError
            If the reaction cannot be read, or names what is no resting set.

        Examples
        --------
        >>> project.rate("Catalyst + Substrate").unit
        '/M/s'
        """
        from pepperdb.simulation import validity

        amounts = units.concentrations(concentrations)
        with self._catalogue() as catalogue:
            answer = rate.rate(catalogue, str(reaction), amounts)
            present = [amount for amount in answer.concentrations if amount]
            if answer.rate and len(present) == len(answer.reactants):
                partner = max(present) if len(present) > 1 else 1.0
                occupancy = partner * validity.occupancy(self, answer.reactants)
                answer = replace(answer, occupancy=occupancy)
            validity.check(self, concentrations=amounts, focus=answer.reactants).warn()
        return answer
