"""The read-only face of a project, which writers, simulators and pictures work from."""

from collections.abc import Iterator
from typing import Protocol

from pepperdb.chemistry.system import System
from pepperdb.network.records import Complex, Fate, Kind, Reaction, RestingSet, Status


class Network(Protocol):
    """A closed reaction network.

    Listings stream, in an order that depends on the network alone, and may be asked for again.
    """

    def status(self) -> Status:
        """Return the project's name, model, state and counts."""

    def system(self) -> System:
        """Return what the input declared, with domains, strands and reactions sorted."""

    def complex(self, species: str) -> Complex:
        """Find a complex by name, hash prefix or kernel string."""

    def complexes(self, *, kind: Kind | None = None) -> Iterator[Complex]:
        """List the named complexes by name, and then the others by hash."""

    def resting_sets(self) -> Iterator[RestingSet]:
        """List the resting sets."""

    def reactions(self) -> Iterator[Reaction]:
        """List the detailed reactions."""

    def condensed_reactions(self) -> Iterator[Reaction]:
        """List the condensed reactions."""

    def fates(self, species: str) -> list[Fate]:
        """Return where a complex ends up by fast reactions, likeliest first."""
