"""Facts that are not yet in a library."""

import json
from collections.abc import Sequence
from typing import Any

from pepperdb.errors import LibraryDamagedError
from pepperdb.network.graph import Edge, Node
from pepperdb.store import fact_rows
from pepperdb.store.fact_rows import Rows, Scc

# The columns `lengths`, `hash` and `sequences` of some complexes.
Keys = tuple[list[str], list[bytes], list[bytes]]


class StoredReaction:
    """A row of `reaction`, as `facts.REACTION_COLUMNS` selects it."""

    def __init__(self, row: Sequence[Any]) -> None:
        number, move, reactant1, reactant2, product1, product2, further, rate, fast = row
        self.id: int = number
        self.type: str = move
        self.reactants: list[int] = [reactant1] if reactant2 is None else [reactant1, reactant2]
        self.products: list[int] = [product1] if product2 is None else [product1, product2]
        if further is not None:
            self.products += json.loads(further)
        self.rate: float = rate
        self.fast = bool(fast)


class Draft:
    """New facts, numbered from 1, with no library behind them. So every read finds nothing.

    A worker explores with one of these, and the writer later adds what it holds to the library.
    """

    def __init__(self) -> None:
        self.last_complex = 0
        self.last_reaction = 0
        self.edges: list[Edge] = []
        self.expansions: list[Node] = []
        self.sccs: list[Scc] = []
        self.complex_rows: Rows = []

    def complexes(
        self, kernels: list[str], lengths: list[str], hashes: list[bytes], sequences: list[bytes]
    ) -> list[Node]:
        """Return a node for each of these distinct complexes, which the caller has not yet seen."""
        nodes = new_nodes(self.last_complex + 1, kernels, hashes)
        self.last_complex += len(nodes)
        self.complex_rows += fact_rows.complexes(nodes, lengths, sequences)
        return nodes

    def by_id(self, ids: list[int]) -> list[Node]:
        """Return these complexes."""
        return []

    def members(self, sccs: list[int]) -> list[int]:
        """Return the members of these SCCs."""
        return []

    def reactions(self, ones: list[int], others: list[int | None]) -> list[StoredReaction]:
        """Return the reactions of each pair, in their stored order. None is no second reactant."""
        return []

    def fates(self, ids: list[int]) -> dict[int, dict[tuple[int, ...], float]]:
        """Return the fates of these transient complexes."""
        return {}

    def add_reaction(self, edge: Edge) -> None:
        """Number a reaction. All those of the same reactants must come before the next `flush`."""
        self.last_reaction += 1
        edge.id = self.last_reaction
        self.edges.append(edge)

    def add_expansion(self, node: Node) -> None:
        """Record that a complex has all its unimolecular reactions."""
        node.expanded = node.fresh = node.unwritten = True
        self.expansions.append(node)

    def add_scc(self, members: list[Node], resting_hash: bytes | None) -> None:
        """Record an SCC whose members have their shares or fates."""
        self.sccs.append((members, resting_hash))

    def clear(self) -> None:
        """Let go of all that the draft holds."""
        self.edges, self.expansions, self.sccs, self.complex_rows = [], [], [], []

    def flush(self) -> None:
        """Write the new facts into the open transaction."""

    def flush_reactions(self) -> None:
        """Write the new reactions. A checkpoint needs all of `flush`."""

    def commit(self) -> None:
        """Write the new facts, and commit them."""

    def damaged(self, fault: str) -> LibraryDamagedError:
        """Return the error for facts that contradict each other."""
        return LibraryDamagedError(fault)


def new_nodes(first: int, kernels: list[str], hashes: list[bytes]) -> list[Node]:
    """Return a node for each complex, with ids from `first` on."""
    nodes: list[Node] = []
    for at in range(len(kernels)):
        node = Node(first + at, kernels[at])
        node.hash = hashes[at]
        nodes.append(node)
    return nodes
