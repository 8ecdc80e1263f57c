"""The methods that list a project's species and reactions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pepperdb.project.handle import ProjectHandle
from pepperdb.queries import listings

if TYPE_CHECKING:
    from pepperdb.network.records import Complex, Kind, Reaction, RestingSet
    from pepperdb.queries.catalogue import Catalogue
    from pepperdb.queries.filters import Sizes, Texts


class Listings(ProjectHandle):
    """A part of `Project`."""

    def complex(self, species: str) -> Complex:
        """Find a complex.

        Parameters
        ----------
        species : str
            A name, a prefix of a hash, or a kernel string in any rotation.

        Returns
        -------
        Complex

        Raises
        ------
        InputError
            If the project has no such complex, or a prefix fits several.

        Examples
        --------
        >>> project.complex("Catalyst").size
        1
        """
        with self._catalogue() as catalogue:
            return catalogue.entry(catalogue.find(species)).complex

    def resting_set(self, species: str) -> RestingSet:
        """Find a resting set.

        Parameters
        ----------
        species : str
            Any of its members.

        Returns
        -------
        RestingSet
            The set, with each member's share of the time.

        Raises
        ------
        InputError
            If the species is unknown or transient.

        Examples
        --------
        >>> [(m.name, m.share) for m in project.resting_set("Catalyst").members]
        [('Catalyst', 1.0)]
        """
        with self._catalogue() as catalogue:
            return catalogue.resting_sets([catalogue.find_set(species)])[0]

    def complexes(
        self,
        *,
        kind: Kind | None = None,
        domain: Texts = None,
        strand: Texts = None,
        size: Sizes = None,
    ) -> Iterator[Complex]:
        """Stream the named complexes by name, then the others by hash.

        Parameters
        ----------
        kind : {"initial", "resting", "transient"}, optional
            Only complexes of this kind.
        domain : str or list of str, optional
            Only those that have all these domains. `a*` is not `a`.
        strand : str or list of str, optional
            Only those that have all these strands, each given by its name or its domains.
        size : int or list of int, optional
            Only those with any of these numbers of strands.

        Returns
        -------
        iterator of Complex

        Raises
        ------
        InputError
            On the first step, if a filter is invalid or names what the project lacks.

        Examples
        --------
        >>> [each.name for each in project.complexes(kind="initial", size=1)]
        ['Catalyst', 'Fuel']
        """
        return self._stream(lambda c: listings.complexes(c, kind, domain, strand, size))

    def resting_sets(
        self,
        *,
        kind: Kind | None = None,
        domain: Texts = None,
        strand: Texts = None,
        size: Sizes = None,
    ) -> Iterator[RestingSet]:
        """Stream the resting sets that have a member that passes the filters.

        Parameters
        ----------
        kind, domain, strand, size : optional
            As for `complexes`.

        Returns
        -------
        iterator of RestingSet

        Raises
        ------
        InputError
            On the first step, if a filter is invalid or names what the project lacks.

        Examples
        --------
        >>> [each.name for each in project.resting_sets(kind="initial", size=1)]
        ['Catalyst', 'Fuel']
        """
        return self._stream(lambda c: listings.resting_sets(c, kind, domain, strand, size))

    def reactions(
        self,
        *,
        consumes: Texts = None,
        produces: Texts = None,
        type: Texts = None,
        min_rate: float = 0.0,
    ) -> Iterator[Reaction]:
        """Stream the detailed reactions, in the order of their reactants.

        Parameters
        ----------
        consumes, produces : str or list of str, optional
            Only reactions that have all these species as reactants, or as products.
        type : str or list of str, optional
            Only those of any of these types, such as "bind21", "open" or "leak".
        min_rate : float
            Only those with at least this rate constant, in /s or /M/s.

        Returns
        -------
        iterator of Reaction

        Raises
        ------
        InputError
            On the first step, if a filter is invalid or names what the project lacks.

        Examples
        --------
        >>> [each.type for each in project.reactions(consumes=["Catalyst", "Substrate"])]
        ['bind21']
        """

        def ask(catalogue: Catalogue) -> Iterator[Reaction]:
            types = listings.checked_types([catalogue], type)
            return listings.reactions(catalogue, consumes, produces, types, min_rate)

        return self._stream(ask)

    def condensed_reactions(
        self, *, consumes: Texts = None, produces: Texts = None, min_rate: float = 0.0
    ) -> Iterator[Reaction]:
        """Stream the condensed reactions, in the order of their reactants.

        Parameters
        ----------
        consumes, produces, min_rate : optional
            As for `reactions`. Any member stands for its resting set.

        Returns
        -------
        iterator of Reaction

        Raises
        ------
        InputError
            On the first step, if a filter is invalid, or names a transient.
        CondensationError
            If a rate could not be computed.

        Examples
        --------
        >>> print(*project.condensed_reactions(consumes=["Catalyst", "Substrate"]))
        Catalyst + Substrate -> Intermediate + Signal
        """
        return self._stream(lambda c: listings.condensed_reactions(c, consumes, produces, min_rate))
