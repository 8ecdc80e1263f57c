"""The nodes and edges of the part of a reaction graph that is in memory."""


class Node:
    """A complex under one model. `id` is its row in the library."""

    def __init__(self, id: int, kernel: str) -> None:
        self.id = id
        self.kernel = kernel
        # Its hash, if that was at hand when the node was made.
        self.hash = b""
        # Whether its unimolecular reactions are known, and those reactions once they are loaded.
        self.expanded = False
        self.edges: list[Edge] | None = None
        # Its SCC, named by the id of the member with the least hash. 0 until it is classified.
        self.scc = 0
        self.resting = False
        self.share = 1.0
        # The probability of each fate, a sorted tuple of resting SCCs, once it is loaded.
        self.fates: dict[tuple[int, ...], float] | None = None
        # Whether it is in the project, and whether this run computed its moves.
        self.admitted = False
        self.fresh = False
        # Whether its row of `expansion` has yet to be written.
        self.unwritten = False
        # Scratch space for graph searches.
        self.visit = 0
        self.order = 0
        self.low = 0

    def rest(self, scc: int, share: float) -> None:
        """Classify the complex as a member of a resting set."""
        self.scc = scc
        self.resting = True
        self.share = share
        self.fates = {(scc,): 1.0}


class Edge:
    """A reaction. Each side is sorted by kernel string. `id` is 0 until it is stored."""

    def __init__(
        self,
        id: int,
        type: str,
        reactants: list[Node],
        products: list[Node],
        rate: float,
        fast: bool,
    ) -> None:
        self.id = id
        self.type = type
        self.reactants = reactants
        self.products = products
        self.rate = rate
        self.fast = fast


def edges_of(node: Node) -> list[Edge]:
    """Return the unimolecular reactions of a node that has them loaded."""
    assert node.edges is not None
    return node.edges
