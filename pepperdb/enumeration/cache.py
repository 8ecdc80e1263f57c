"""The part of a model's reaction graph that is in memory, filled from the store or computed."""

from collections.abc import Callable
from typing import Final

from pepperdb.enumeration.batch import Batch
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.graph import Edge, Node
from pepperdb.store.facts import Facts

_CAPACITY: Final = 60_000
_LOAD_AT_ONCE: Final = 4000


class Cache:
    """Holds one node to a complex. `poll` is called whenever all facts so far are whole."""

    def __init__(self, facts: Facts, workers: ReactionSolver, poll: Callable[[], None]) -> None:
        self.facts = facts
        self.workers = workers
        self.alphabet = workers.reactor.alphabet
        self.poll = poll
        # How many complexes, and how many pairs, had their reactions computed.
        self.expanded = 0
        self.joined = 0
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

    def by_kernel(self, kernels: list[str]) -> list[Node]:
        """Return the nodes of distinct canonical kernel strings, storing those that are new."""
        missing = [kernel for kernel in kernels if kernel not in self._by_kernel]
        lengths, hashes = self.alphabet.describe(missing)
        sequences = [self.workers.reactor.sequence_key(kernel) for kernel in missing]
        for node in self.facts.complexes(missing, lengths, hashes, sequences):
            self._hold(node)
        return [self._by_kernel[kernel] for kernel in kernels]

    def by_id(self, ids: list[int]) -> list[Node]:
        """Return the nodes of stored complexes."""
        missing = {number for number in ids if number not in self._by_id}
        if missing:
            for node in self.facts.by_id(list(missing)):
                self._hold(node)
                missing.remove(node.id)
        if missing:
            raise self.facts.damaged(f"complex {min(missing)} is missing")
        return [self._by_id[number] for number in ids]

    def expand(self, nodes: list[Node]) -> None:
        """Give these distinct nodes their edges."""
        stored = [[node] for node in nodes if node.edges is None and node.expanded]
        for reactants, edges in zip(stored, self._load(stored), strict=True):
            reactants[0].edges = edges
        self._compute([[node] for node in nodes if node.edges is None], self.facts.flush_reactions)

    def join(self, pairs: list[list[Node]]) -> list[list[Edge]]:
        """Return the reactions of distinct pairs, each of which is sorted by kernel string."""
        # Rows that wait in the buffer would be missed, and then be stored twice.
        if self.facts.any_waiting(pairs):
            self.facts.flush_reactions()
        found = self._load(pairs)
        unknown = [at for at in range(len(pairs)) if not found[at]]
        computed = self._compute([pairs[at] for at in unknown], self.facts.flush)
        for at, edges in zip(unknown, computed, strict=True):
            found[at] = edges
        return found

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

    def _hold(self, node: Node) -> None:
        self._by_kernel[node.kernel] = self._by_id[node.id] = node

    def _load(self, sides: list[list[Node]]) -> list[list[Edge]]:
        found: list[list[Edge]] = []
        for start in range(0, len(sides), _LOAD_AT_ONCE):
            some = sides[start : start + _LOAD_AT_ONCE]
            found += [[] for _ in some]
            stored = self.facts.reactions(
                [side[0].id for side in some],
                [side[1].id if len(side) > 1 else None for side in some],
            )
            if stored:
                self.by_id([number for reaction in stored for number in reaction.products])
                index = {(side[0].id, side[-1].id): start + at for at, side in enumerate(some)}
                for row in stored:
                    at = index[row.reactants[0], row.reactants[-1]]
                    products = [self._by_id[number] for number in row.products]
                    found[at].append(
                        Edge(row.id, row.type, sides[at], products, row.rate, row.fast)
                    )
            self.poll()
        return found

    def _compute(self, sides: list[list[Node]], meanwhile: Callable[[], None]) -> list[list[Edge]]:
        found: list[list[Edge]] = []
        tasks = [[node.kernel for node in side] for side in sides]
        for batch in self.workers.solve(tasks, self.poll, meanwhile):
            nodes = self._products(batch)
            reaction = product = 0
            for count in batch.counts:
                reactants = sides[len(found)]
                edges: list[Edge] = []
                for at in range(reaction, reaction + count):
                    width = batch.widths[at]
                    products = [nodes[batch.products[i]] for i in range(product, product + width)]
                    product += width
                    edges.append(
                        self.facts.add_reaction(
                            batch.moves[at], reactants, products, batch.rates[at], batch.fast[at]
                        )
                    )
                reaction += count
                self._record(reactants, edges)
                found.append(edges)
            self.poll()
        return found

    def _products(self, batch: Batch) -> list[Node]:
        """Return the nodes of a batch's `kernels`, using the keys that a worker has sent."""
        if batch.hashes:
            places = [
                at for at, kernel in enumerate(batch.kernels) if kernel not in self._by_kernel
            ]
            for node in self.facts.complexes(
                [batch.kernels[at] for at in places],
                [batch.lengths[at] for at in places],
                [batch.hashes[at] for at in places],
                [self.workers.reactor.sequence_key(batch.kernels[at]) for at in places],
            ):
                self._hold(node)
            return [self._by_kernel[kernel] for kernel in batch.kernels]
        return self.by_kernel(batch.kernels)

    def _record(self, reactants: list[Node], edges: list[Edge]) -> None:
        if len(reactants) > 1:
            self.joined += 1
            return
        node = reactants[0]
        node.edges = edges
        node.expanded = node.fresh = True
        self.facts.add_expansion(node)
        self.expanded += 1
