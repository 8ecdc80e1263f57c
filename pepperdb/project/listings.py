"""The methods that list a project's species and reactions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from pepperdb.project.handle import ProjectHandle
from pepperdb.queries import listings

if TYPE_CHECKING:
    from pepperdb.network.records import Complex, Kind, Reaction, RestingSet

_T = TypeVar("_T")


class Listings(ProjectHandle):
    """A part of `Project`."""

    def complex(self, species: str) -> Complex:
        """Find a complex."""
        with self._catalogue() as catalogue:
            return catalogue.entry(catalogue.find(species)).complex

    def resting_set(self, species: str) -> RestingSet:
        """Find a resting set."""
        with self._catalogue() as catalogue:
            return catalogue.resting_sets([catalogue.find_set(species)])[0]

    def complexes(
        self,
        *,
        kind: Kind | None = None,
        domain: str | None = None,
        strand: str | None = None,
        size: int | None = None,
    ) -> Iterator[Complex]:
        """Stream the named complexes by name, then the others by hash.

        `strand` is a strand's name or its domains, and `size` a number of strands.
        """
        return self._stream(lambda c: listings.complexes(c, kind, domain, strand, size))

    def resting_sets(
        self,
        *,
        kind: Kind | None = None,
        domain: str | None = None,
        strand: str | None = None,
        size: int | None = None,
    ) -> Iterator[RestingSet]:
        """Stream the resting sets that have a member that passes the filters of `complexes`."""
        return self._stream(lambda c: listings.resting_sets(c, kind, domain, strand, size))

    def reactions(
        self,
        *,
        consumes: str | None = None,
        produces: str | None = None,
        type: str | None = None,
        min_rate: float = 0.0,
    ) -> Iterator[Reaction]:
        """Stream the detailed reactions."""
        return self._stream(lambda c: listings.reactions(c, consumes, produces, type, min_rate))

    def condensed_reactions(
        self, *, consumes: str | None = None, produces: str | None = None, min_rate: float = 0.0
    ) -> Iterator[Reaction]:
        """Stream the condensed reactions."""
        return self._stream(lambda c: listings.condensed_reactions(c, consumes, produces, min_rate))
