"""The part of a model's reaction graph that is in memory, filled from the store or computed."""

from collections.abc import Callable
from typing import Final

from pepperdb.chemistry.model import LEAK
from pepperdb.enumeration.batch import keys_of
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.graph import Edge, Node
from pepperdb.store.draft import Draft, Keys

_CAPACITY: Final = 40_000
_LOAD_AT_ONCE: Final = 4000
# Hashing and storing kernel strings of this many letters takes about a tenth of a second.
_LETTERS_AT_ONCE: Final = 1_000_000


class Cache:
    """Holds at most one node for each complex, and keeps it until its facts are written.

    `poll` is called only between whole expansions, when a checkpoint is safe.
    """

    def __init__(self, facts: Draft, workers: ReactionSolver, poll: Callable[[], None]) -> None:
        self.facts = facts
        self.workers = workers
        self.reactor = workers.reactor
        self.poll = poll
        # How many complexes, and how many pairs, had their reactions computed.
        self.expanded = 0
        self.joined = 0
        # How many reactions the `join` that is under way has computed.
        self.joining = 0
        self._by_kernel: dict[str, Node] = {}
        self._by_id: dict[int, Node] = {}

    def full(self) -> bool:
        """Tell whether it is time to `clear`."""
        return len(self._by_id) > _CAPACITY

    def clear(self) -> None:
        """Forget every node. The caller must have flushed all that it holds about them."""
        self.facts.flush()
        for node in self._by_id.values():
            node.edges = None  # Breaks the cycles, so that memory is freed at once.
        self._by_kernel.clear()
        self._by_id.clear()

    def hold(self, nodes: list[Node]) -> None:
        """Keep nodes of complexes that have none yet."""
        for node in nodes:
            self._by_kernel[node.kernel] = self._by_id[node.id] = node

    def held(self, node: Node) -> Node:
        """Return the one node of this complex, which is this one if there was none."""
        if node.id not in self._by_id:
            self.hold([node])
        return self._by_id[node.id]

    def by_kernel(self, kernels: list[str], keys: Keys | None = None) -> list[Node]:
        """Return the nodes of distinct canonical kernel strings, storing those that are new.

        `keys` spares hashing them, if a worker has done that.
        """
        places: list[int] = []
        letters = 0
        for at, kernel in enumerate(kernels):
            if kernel not in self._by_kernel:
                if letters > _LETTERS_AT_ONCE:
                    self._fetch(kernels, keys, places)
                    self.poll()
                    places, letters = [], 0
                places.append(at)
                letters += len(kernel)
        if places:
            self._fetch(kernels, keys, places)
        return [self._by_kernel[kernel] for kernel in kernels]

    def by_id(self, ids: list[int]) -> list[Node]:
        """Return the nodes of stored complexes."""
        missing = {number for number in ids if number not in self._by_id}
        if missing:
            self.hold(self.facts.by_id(list(missing)))
        return [self._by_id[number] for number in ids]

    def expand(self, nodes: list[Node]) -> None:
        """Give these distinct nodes their edges."""
        stored = [[node] for node in nodes if node.edges is None and node.expanded]
        for start in range(0, len(stored), _LOAD_AT_ONCE):
            some = stored[start : start + _LOAD_AT_ONCE]
            for reactants, edges in zip(some, self._load(some), strict=True):
                reactants[0].edges = edges
            self.poll()
        self._compute([[node] for node in nodes if node.edges is None], False)

    def join(self, pairs: list[list[Node]], leaks: bool = False) -> list[list[Edge]]:
        """Return the joins, or else the leaks, of distinct pairs, each sorted by kernel string."""
        found: list[list[Edge]] = []
        for start in range(0, len(pairs), _LOAD_AT_ONCE):
            found += self._load(pairs[start : start + _LOAD_AT_ONCE])
            self.poll()
        if self.reactor.leaks:
            found = [[edge for edge in edges if self.is_leak(edge) == leaks] for edges in found]
        unknown = [at for at in range(len(pairs)) if not found[at]]
        try:
            computed = self._compute([pairs[at] for at in unknown], leaks)
        finally:
            self.joining = 0
        for index, at in enumerate(unknown):
            found[at] = computed[index]
        return found

    def is_given(self, edge: Edge) -> bool:
        """Tell whether a reaction is from the input."""
        given = self.reactor.given.get(tuple([node.kernel for node in edge.reactants]), {})
        return (edge.type, tuple([node.kernel for node in edge.products])) in given

    def is_leak(self, edge: Edge) -> bool:
        """Tell whether a reaction is an enumerated leak. One that is given counts as a join."""
        return edge.type == LEAK and not self.is_given(edge)

    def load_fates(self, nodes: list[Node]) -> None:
        """Give those of these nodes that are classified their fates."""
        lacking = [node for node in nodes if node.scc and node.fates is None]
        for start in range(0, len(lacking), _LOAD_AT_ONCE):
            some = lacking[start : start + _LOAD_AT_ONCE]
            fates = self.facts.fates([node.id for node in some])
            for node in some:
                node.fates = fates.get(node.id)
                if node.fates is None:
                    raise self.facts.damaged(f"complex {node.id} has no fates")
            self.poll()

    def _fetch(self, kernels: list[str], keys: Keys | None, places: list[int]) -> None:
        missing = [kernels[at] for at in places]
        lengths, hashes, sequences = keys_of(self.reactor, missing) if keys is None else keys
        if len(lengths) > len(places):
            lengths = [lengths[at] for at in places]
            hashes = [hashes[at] for at in places]
            sequences = [sequences[at] for at in places]
        self.hold(self.facts.complexes(missing, lengths, hashes, sequences))

    def _load(self, sides: list[list[Node]]) -> list[list[Edge]]:
        found: list[list[Edge]] = [[] for _ in sides]
        stored = self.facts.reactions(
            [side[0].id for side in sides],
            [side[1].id if len(side) > 1 else None for side in sides],
        )
        if stored:
            self.by_id([number for reaction in stored for number in reaction.products])
            index = {(side[0].id, side[-1].id): at for at, side in enumerate(sides)}
            for row in stored:
                at = index[row.reactants[0], row.reactants[-1]]
                products = [self._by_id[number] for number in row.products]
                found[at].append(Edge(row.id, row.type, sides[at], products, row.rate, row.fast))
        return found

    def _compute(self, sides: list[list[Node]], leaks: bool) -> list[list[Edge]]:
        found: list[list[Edge]] = []
        tasks = [[node.kernel for node in side] for side in sides]
        for batch in self.workers.solve(tasks, leaks, self.poll, self.facts.flush_reactions):
            nodes = self.by_kernel(batch.kernels, batch.keys)
            reaction = product = 0
            for count in batch.counts:
                reactants = sides[len(found)]
                edges: list[Edge] = []
                for at in range(reaction, reaction + count):
                    width = batch.widths[at]
                    products = [nodes[batch.products[i]] for i in range(product, product + width)]
                    product += width
                    move, rate, fast = batch.moves[at], batch.rates[at], batch.fast[at]
                    edge = Edge(0, move, reactants, products, rate, fast)
                    self.facts.add_reaction(edge)
                    edges.append(edge)
                reaction += count
                self._record(reactants, edges)
                found.append(edges)
            self.poll()
        return found

    def _record(self, reactants: list[Node], edges: list[Edge]) -> None:
        if len(reactants) > 1:
            self.joined += 1
            self.joining += len(edges)
        else:
            reactants[0].edges = edges
            self.facts.add_expansion(reactants[0])
            self.expanded += 1
