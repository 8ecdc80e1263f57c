"""The methods that ask about several projects."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pepperdb.enumeration.options import Execution, Limits
from pepperdb.errors import InputError
from pepperdb.library.listings import Listings
from pepperdb.project import Project
from pepperdb.queries.reach import step_limit
from pepperdb.store import projects

if TYPE_CHECKING:
    from pepperdb.network.answers import Crosstalk, Difference, Overview, Source
    from pepperdb.network.records import Kind, Status


class Questions(Listings):
    """A part of `Library`."""

    def unfinished(self) -> list[Status]:
        """Return the status of each project whose answers are partial.

        Returns
        -------
        list of Status
            Those of the paused, guided and size-limited projects, by name.

        Raises
        ------
        NotFoundError
            If the library's file is not there.

        Examples
        --------
        >>> _ = library.enumerate("examples/chain_reaction.pil")
        >>> [(each.project, each.state) for each in library.unfinished()]
        [('chain_reaction', 'size-limited')]
        """
        database = self._database
        database.require()
        with database.reading():
            rows = projects.all_projects(database)
            return [projects.status(database, row) for row in rows if row.state != "complete"]

    def show(self, species: str, *, project: str | None = None) -> Overview:
        """Return what all projects know of a complex.

        Parameters
        ----------
        species : str
            The complex.
        project : str, optional
            The project whose species is meant. By default, whichever know the name.

        Returns
        -------
        Overview
            One project's profile of it, and the fates and reactions that it has in any.

        Raises
        ------
        InputError
            If the species is unknown, or projects use its name for different complexes.

        Examples
        --------
        >>> [each.projects for each in library.show("Catalyst").fates]
        [('catalyst',)]
        """
        with self._every(project) as every:
            return every.show(species)

    def reach(
        self,
        resting_set: str,
        *,
        project: str | None = None,
        fast: bool = False,
        kind: Kind | None = None,
        max_steps: int | None = None,
    ) -> list[Source]:
        """Return the complexes that reach a resting set in any project, and in which.

        Parameters
        ----------
        resting_set : str
            Any member of the set.
        project : str, optional
            The project whose species is meant. By default, whichever know the name.
        fast, kind, max_steps : optional
            As for `Project.reach`.

        Returns
        -------
        list of Source
            Each complex at its fewest steps, and again only where its probability differs.

        Raises
        ------
        InputError
            If the species is unknown or transient, or projects use its name for different ones.

        Examples
        --------
        >>> [(each.name, each.projects) for each in library.reach("Signal", kind="resting")][0]
        ('Signal', ('catalyst',))
        """
        with self._every(project) as every:
            return every.reach(resting_set, kind, step_limit(fast, max_steps))

    def crosstalk(
        self,
        first: str | Project,
        second: str | Project,
        *,
        by_sequence: bool = False,
        limits: Limits | None = None,
        execution: Execution | None = None,
    ) -> Crosstalk:
        """Enumerate two projects in one tube, and return only what is new.

        Parameters
        ----------
        first, second : str or Project
            The projects, which stay as they are.
        by_sequence : bool
            Domains are the same, or complements, if their sequences are. Otherwise names decide.
        limits : Limits, optional
            The limits of the mixture. Its size limit defaults to that of the projects.
        execution : Execution, optional
            Who does the work.

        Returns
        -------
        Crosstalk
            The new condensed reactions, fastest first, and the new resting sets. Rates are in
            molar and seconds. Amounts play no part, even in a guided project.

        Raises
        ------
        InputError
            If a project is paused, or the two differ in their model or in what a domain's name
            means. A `k_fast` that was chosen automatically may differ, and the higher is taken.

        Examples
        --------
        >>> other = library.enumerate(text="length z = 20\\nZ = z", name="other")
        >>> library.crosstalk(project, other).reactions
        ()
        """
        from pepperdb.operations.crosstalk import crosstalk

        ids = [self._row(first).id, self._row(second).id]
        options = (limits or Limits(), execution or Execution(), by_sequence)
        return crosstalk(self._database, ids, *options)

    def crosstalk_with_each(
        self,
        project: str | Project,
        *,
        by_sequence: bool = False,
        limits: Limits | None = None,
        execution: Execution | None = None,
    ) -> dict[str, Crosstalk | InputError]:
        """Put a project in a tube with each of the others in turn.

        Parameters
        ----------
        project : str or Project
            The project to try against all others.
        by_sequence, limits, execution : optional
            As for `crosstalk`. The limits hold for each mixture.

        Returns
        -------
        dict
            For each other project's name, the `Crosstalk`, or the `InputError` that says why the
            two could not be mixed.

        Raises
        ------
        InputError
            If the project itself is unknown or paused.

        Examples
        --------
        >>> other = library.enumerate(text="length z = 20\\nZ = z", name="other")
        >>> library.crosstalk_with_each(project)["other"].state
        'complete'
        """
        from pepperdb.operations.crosstalk import crosstalk_with_each

        options = (limits or Limits(), execution or Execution(), by_sequence)
        return crosstalk_with_each(self._database, self._row(project).id, *options)

    def diff(
        self,
        first: str | Project,
        second: str | Project | None = None,
        *,
        run: int | None = None,
        execution: Execution | None = None,
    ) -> Difference:
        """Return how two projects differ, or how one has changed since a run.

        Parameters
        ----------
        first, second : str or Project
            The projects. Complexes are paired by kernel string, whatever their names and lengths.
        run : int, optional
            In place of `second`, a run of `first`. The answer's first side is then the network
            that the run left, which is enumerated again, and its second the project as it is now.
        execution : Execution, optional
            Who does that enumeration.

        Returns
        -------
        Difference
            The changes of input and model, what only one side has, and the rates that differ.

        Raises
        ------
        InputError
            If a project or the run is unknown, or not just one of `second` and `run` is given.

        Examples
        --------
        >>> _ = project.add(text="length z = 20\\nZ = z")
        >>> library.diff(project, run=1).changes
        ('added domains: z', 'added complexes: Z')
        """
        from pepperdb.queries.compare import difference

        if (second is None) == (run is None):
            raise InputError("Say what to compare with: either a second project, or `run`.")
        self._database.require()
        if second is not None:
            with self._database.reading():
                return difference(self._catalogue(first), self._catalogue(second))
        from pepperdb.operations.earlier import difference_from_run

        assert run is not None
        number = self._row(first).id
        return difference_from_run(self._database, number, run, execution or Execution())
