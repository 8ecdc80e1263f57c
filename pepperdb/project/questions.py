"""The methods that ask a project a question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from pepperdb.project.listings import Listings
from pepperdb.queries import path, profile, rate, reach

if TYPE_CHECKING:
    from pepperdb.network.answers import Profile, Source, SourceColumns
    from pepperdb.network.records import Fate, Kind, Reaction


class Questions(Listings):
    """A part of `Project`."""

    def fates(self, species: str) -> list[Fate]:
        """Return where a complex ends up by fast reactions, likeliest first.

        Parameters
        ----------
        species : str
            The complex. A resting one has its own set as its only fate.

        Returns
        -------
        list of Fate

        Raises
        ------
        InputError
            If the species is unknown.
        CondensationError
            If the probabilities could not be computed.

        Examples
        --------
        >>> project.fates("Catalyst")
        [Fate(resting_sets=('Catalyst',), probability=1.0)]
        """
        with self._catalogue() as catalogue:
            return catalogue.fates(catalogue.find(species))

    def show(self, species: str) -> Profile:
        """Return all that the project knows of a complex.

        Parameters
        ----------
        species : str
            The complex.

        Returns
        -------
        Profile
            Its SCC, fates and detailed reactions, the projects that hold it, and under the
            `thermo` rates its free energy in kcal/mol.

        Raises
        ------
        InputError
            If the species is unknown.

        Examples
        --------
        >>> project.show("Catalyst").projects
        ('catalyst',)
        """
        with self._catalogue() as catalogue:
            return profile.profile(catalogue, catalogue.find(species))

    def reach(
        self,
        resting_set: str,
        *,
        fast: bool = False,
        kind: Kind | None = None,
        max_steps: int | None = None,
    ) -> Iterator[Source]:
        """Stream the complexes that reach a resting set, fewest slow reactions first.

        Parameters
        ----------
        resting_set : str
            Any member of the set.
        fast : bool
            Only complexes that need no slow reaction, as with `max_steps=0`.
        kind : {"initial", "resting", "transient"}, optional
            Only complexes of this kind. The way to the set may still lead through others.
        max_steps : int, optional
            Only complexes that need at most this many slow reactions.

        Returns
        -------
        iterator of Source

        Raises
        ------
        InputError
            If the species is unknown or transient, or an option is invalid.

        Examples
        --------
        >>> for source in project.reach("Signal", kind="initial", max_steps=1):
        ...     print(source.name, source.steps, source.via)
        Catalyst 1 Catalyst + Substrate -> Intermediate + Signal
        Substrate 1 Catalyst + Substrate -> Intermediate + Signal
        """
        limit = reach.step_limit(fast, max_steps)
        return self._stream(lambda c: reach.reach(c, c.find_set(resting_set), kind, limit))

    def reach_columns(
        self,
        resting_set: str,
        *,
        fast: bool = False,
        kind: Kind | None = None,
        max_steps: int | None = None,
    ) -> Iterator[SourceColumns]:
        """Stream the answer of `reach` in batches of columns, which suits a very long one.

        Parameters
        ----------
        resting_set, fast, kind, max_steps
            As for `reach`.

        Returns
        -------
        iterator of SourceColumns

        Raises
        ------
        InputError
            If the species is unknown or transient, or an option is invalid.

        Examples
        --------
        >>> next(project.reach_columns("Signal")).names
        ['Signal']
        """
        limit = reach.step_limit(fast, max_steps)
        return self._stream(lambda c: reach.reach_columns(c, c.find_set(resting_set), kind, limit))

    def pathway(self, reaction: str | Reaction) -> list[Reaction]:
        """Return the most probable detailed moves behind a condensed reaction.

        Parameters
        ----------
        reaction : str or Reaction
            The condensed reaction, as in "A + B -> C + D".

        Returns
        -------
        list of Reaction
            A slow reaction, and the fast ones that follow it.

        Raises
        ------
        InputError
            If the project has no such reaction.

        Examples
        --------
        >>> [m.type for m in project.pathway("Catalyst + Substrate -> Intermediate + Signal")]
        ['bind21', 'branch-3way', 'open']
        """
        with self._catalogue() as catalogue:
            return rate.pathway(catalogue, str(reaction))

    def path(
        self, target: str, *, without: str | Sequence[str] = (), detailed: bool = False
    ) -> list[Reaction] | None:
        """Return the fewest condensed reactions that make a target.

        Parameters
        ----------
        target : str
            Any member of the resting set to make.
        without : str or list of str
            An initial species is left out of the tube, and any other is never used.
        detailed : bool
            Open each step into its likeliest moves.

        Returns
        -------
        list of Reaction, or None
            The steps, each of whose reactants is initial or made earlier. None if there is no way.

        Raises
        ------
        InputError
            If a species is unknown, or the target is transient.

        Examples
        --------
        >>> print(*project.path("Signal"))
        Catalyst + Substrate -> Intermediate + Signal
        >>> project.path("Signal", without="Catalyst") is None
        True
        """
        with self._catalogue() as catalogue:
            left_out = [without] if isinstance(without, str) else without
            return path.path(catalogue, target, left_out, detailed=detailed)
