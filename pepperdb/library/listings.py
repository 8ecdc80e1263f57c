"""The methods that list and search what all projects hold."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import TYPE_CHECKING

from pepperdb.errors import InputError
from pepperdb.library.handle import LibraryHandle
from pepperdb.queries.across import Projects
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects

if TYPE_CHECKING:
    from pepperdb.network.answers import Found
    from pepperdb.network.records import Complex, Kind, Reaction, RestingSet
    from pepperdb.queries.filters import Sizes, Texts


class Listings(LibraryHandle):
    """A part of `Library`."""

    def find(
        self,
        domains: str | None = None,
        *,
        sequence: str | None = None,
        like: str | None = None,
        exposed: bool = False,
        binds: bool = False,
        limit: int | None = None,
        project: str | None = None,
    ) -> list[Found[Complex]]:
        """Find the complexes of any project by one of `domains`, `sequence` and `like`.

        Parameters
        ----------
        domains : str, optional
            Domains that stand in a row on one strand, from 5' to 3', as in "a b*". The name of a
            strand or of a composite domain stands for its domains.
        sequence : str, optional
            Bases that do so, across domains too. Degenerate bases match nothing.
        like : str, optional
            A species whose structure and lengths are wanted, under any renaming of its domains.
        exposed : bool
            The domains or bases must all be unpaired, in a loop where a strand ends.
        binds : bool
            Take the domains or bases for a new strand, and find what it could bind: the complexes
            with an exposed domain whose complement it holds. By bases, that is of 4 nt or more.
        limit : int, optional
            Return only the first this many, which is much quicker where very many match.
        project : str, optional
            With `like`, the project whose species is meant. Otherwise the only one to search.

        Returns
        -------
        list of Found
            Each complex once, with the projects that hold it. Named complexes come first.

        Raises
        ------
        InputError
            If not exactly one of the three is given, or it cannot be read, or if projects use the
            name in `like` for different structures.

        Examples
        --------
        >>> [(each.record.name, each.projects) for each in library.find(like="Substrate")]
        [('Substrate', ('catalyst',))]
        >>> [each.record.name for each in library.find("t5", binds=True, limit=2)]
        ['Substrate', 'Waste']
        """
        from pepperdb.queries import search

        if [domains, sequence, like].count(None) != 2:
            raise InputError("Say what to find: one of a run of domains, `sequence` and `like`.")
        if like is not None and (exposed or binds):
            raise InputError("`exposed` and `binds` go with domains or bases, and not with `like`.")
        if limit is not None and not (isinstance(limit, Integral) and limit >= 0):
            raise InputError(f"`limit` is a whole number from 0, not {limit!r}.")
        with self._every(project, only=like is None) as every:
            if like is not None:
                wanted = search.by_structure(every, like)
            elif sequence is not None:
                wanted = search.by_sequence(every, sequence, exposed=exposed, binds=binds)
            else:
                wanted = search.by_domains(every, str(domains), exposed=exposed, binds=binds)
            return search.find(every, wanted, limit)

    def complexes(
        self,
        *,
        kind: Kind | None = None,
        domain: Texts = None,
        strand: Texts = None,
        size: Sizes = None,
        project: str | None = None,
    ) -> list[Found[Complex]]:
        """List the complexes of all projects, each once.

        Parameters
        ----------
        kind, domain, strand, size : optional
            As for `Project.complexes`. Each project applies them to its own complexes.
        project : str, optional
            The project whose names are preferred.

        Returns
        -------
        list of Found
            A complex comes twice only if it rests under one model and is transient under another.

        Raises
        ------
        InputError
            If a filter is invalid, or no project has what the filters name.

        Examples
        --------
        >>> [each.record.name for each in library.complexes(kind="initial", size=1)]
        ['Catalyst', 'Fuel']
        """
        with self._every(project) as every:
            return every.complexes(kind, domain, strand, size)

    def resting_sets(
        self,
        *,
        kind: Kind | None = None,
        domain: Texts = None,
        strand: Texts = None,
        size: Sizes = None,
        project: str | None = None,
    ) -> list[Found[RestingSet]]:
        """List the resting sets of all projects, each once.

        Parameters
        ----------
        kind, domain, strand, size, project : optional
            As for `complexes`.

        Returns
        -------
        list of Found
            A set comes twice only where models give its members different shares.

        Raises
        ------
        InputError
            If a filter is invalid, or no project has what the filters name.

        Examples
        --------
        >>> library.resting_sets()[0].projects
        ('catalyst',)
        """
        with self._every(project) as every:
            return every.resting_sets(kind, domain, strand, size)

    def reactions(
        self,
        *,
        consumes: Texts = None,
        produces: Texts = None,
        type: Texts = None,
        min_rate: float = 0.0,
        project: str | None = None,
    ) -> list[Found[Reaction]]:
        """List the detailed reactions of all projects, once for each rate that they have.

        Parameters
        ----------
        consumes, produces, type, min_rate : optional
            As for `Project.reactions`.
        project : str, optional
            The project whose species are meant. By default, whichever know the names.

        Returns
        -------
        list of Found

        Raises
        ------
        InputError
            If a species is unknown, or projects use its name for different complexes.

        Examples
        --------
        >>> [each.record.type for each in library.reactions(consumes=["Catalyst", "Substrate"])]
        ['bind21']
        """
        with self._every(project) as every:
            return every.reactions(consumes, produces, type, min_rate)

    def condensed_reactions(
        self,
        *,
        consumes: Texts = None,
        produces: Texts = None,
        min_rate: float = 0.0,
        project: str | None = None,
    ) -> list[Found[Reaction]]:
        """List the condensed reactions of all projects, once for each rate that they have.

        Parameters
        ----------
        consumes, produces, min_rate, project : optional
            As for `reactions`.

        Returns
        -------
        list of Found

        Raises
        ------
        InputError
            If a species is unknown or transient, or projects use its name for different complexes.

        Examples
        --------
        >>> [str(each.record) for each in library.condensed_reactions(consumes="Substrate")]
        ['Catalyst + Substrate -> Intermediate + Signal']
        """
        with self._every(project) as every:
            return every.condensed_reactions(consumes, produces, min_rate)

    @contextmanager
    def _every(self, home: str | None, *, only: bool = False) -> Iterator[Projects]:
        """Give all projects as they are at one moment, or `only` the home one if it is named."""
        self._database.require()
        with self._database.reading():
            chosen = None if home is None else self._row(home)
            rows = [chosen] if chosen and only else projects.all_projects(self._database)
            every = {row.id: Catalogue(self._database, row) for row in rows}
            yield Projects(list(every.values()), every[chosen.id] if chosen else None)
