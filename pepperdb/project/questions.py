"""The methods that ask a project a question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from pepperdb.project.listings import Listings
from pepperdb.queries import path, profile, rate, reach

if TYPE_CHECKING:
    from pepperdb.network.answers import Profile, Source
    from pepperdb.network.records import Fate, Reaction

_T = TypeVar("_T")


class Questions(Listings):
    """A part of `Project`."""

    def fates(self, species: str) -> list[Fate]:
        """Return where a complex ends up by fast reactions, likeliest first."""
        with self._catalogue() as catalogue:
            return catalogue.fates(catalogue.find(species))

    def show(self, species: str) -> Profile:
        """Return a complex's SCC, fates and reactions, and the projects that hold it."""
        with self._catalogue() as catalogue:
            return profile.profile(catalogue, species)

    def reach(self, resting_set: str, *, fast: bool = False) -> Iterator[Source]:
        """Stream the complexes that reach a resting set, fewest slow reactions first.

        With `fast`, only those that need none.
        """
        return self._stream(lambda c: reach.reach(c, c.find_set(resting_set), fast=fast))

    def pathway(self, reaction: str | Reaction) -> list[Reaction]:
        """Return the most probable detailed moves behind a condensed reaction."""
        with self._catalogue() as catalogue:
            return rate.pathway(catalogue, str(reaction))

    def path(
        self, target: str, *, without: str | Sequence[str] = (), detailed: bool = False
    ) -> list[Reaction] | None:
        """Return the fewest condensed reactions that make a target, or None if none do.

        Each reactant is initial or made earlier. An initial species in `without` is left out of
        the tube, and any other is never used. `detailed` opens each step into its likeliest moves.
        """
        with self._catalogue() as catalogue:
            left_out = [without] if isinstance(without, str) else without
            return path.path(catalogue, target, left_out, detailed=detailed)
