"""A whole network as NumPy columns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csc_array


@dataclass(frozen=True, eq=False)
class SpeciesArrays:
    """A row for each complex or resting set, in the order of listings.

    `digests` has the 16 bytes of each hash. `concentrations` are in molar, and NaN where the input
    gives none.
    """

    names: NDArray[np.object_]
    kernels: NDArray[np.object_]
    digests: NDArray[np.uint8]
    named: NDArray[np.bool_]
    resting: NDArray[np.bool_]
    initial: NDArray[np.bool_]
    constant: NDArray[np.bool_]
    concentrations: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.names)

    def hashes(self, rows: NDArray[np.integer] | slice = slice(None)) -> list[str]:
        """Return the hashes of some rows, or of all, in hex digits."""
        return self.digests[rows].tobytes().hex(" ", 16).split()


@dataclass(frozen=True, eq=False)
class ReactionArrays:
    """A row for each reaction, in the order of listings. `rates` are in molar and seconds.

    `reactants` and `products` have a column for each place on that side. Each place holds a row of
    the species, or -1 if it is empty.
    """

    types: NDArray[np.object_]
    rates: NDArray[np.float64]
    fast: NDArray[np.bool_]
    leak: NDArray[np.bool_]
    reactants: NDArray[np.int32]
    products: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.rates)


@dataclass(frozen=True, eq=False)
class Arrays:
    """The species and the reactions of a network."""

    species: SpeciesArrays
    reactions: ReactionArrays

    @cached_property
    def stoichiometry(self) -> csc_array:
        """The net change of each species (a row) in each reaction (a column)."""
        from scipy.sparse import csc_array

        reactants, products = self.reactions.reactants, self.reactions.products
        places = np.hstack([reactants, products])
        reactions, columns = np.nonzero(places >= 0)
        changes = np.where(columns < reactants.shape[1], -1, 1)
        shape = (len(self.species), len(self.reactions))
        matrix = csc_array((changes, (places[reactions, columns], reactions)), shape)
        matrix.eliminate_zeros()
        return matrix
