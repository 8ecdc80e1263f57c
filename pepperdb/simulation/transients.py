"""The fast reactions that follow a meeting, worked out in memory, and how long they take.

The check of condensation needs complexes that no project holds, such as a transient joined to a
third strand, and only a few of those that a large project does hold. So it reads no library.
"""

import math
from heapq import heappop, heappush
from typing import TypeAlias

from pepperdb.chemistry.kernel import complement
from pepperdb.chemistry.reactor import RatedMove, Reactor
from pepperdb.condensation.chain import UnsolvableError
from pepperdb.condensation.elimination import stationary
from pepperdb.condensation.fates import shares, transient_fates
from pepperdb.enumeration.components import classify_all
from pepperdb.network.graph import Edge, Node, edges_of

# Each way into the fast reactions: how fast it is taken, and the complexes that it makes.
Entries: TypeAlias = list[tuple[float, list[Node]]]

# A reaction of a complex whose kernel string is this much longer counts once more as work.
_LONG_KERNEL = 100


class OutOfEffortError(Exception):
    """The check has done all the work that it was allowed."""


class Transients:
    """Complexes with their fates, found on demand, until `work` passes `effort`.

    Work is counted in reactions. SCCs are numbered from 1, each after all that it leads to.
    """

    def __init__(self, reactor: Reactor, effort: float) -> None:
        self.reactor = reactor
        self.effort = effort
        self.work = 0
        self.members: dict[int, list[Node]] = {}
        self._nodes: dict[str, Node] = {}
        self._exposing: dict[int, dict[str, list[Node]]] = {}
        self._copies: dict[Node, dict[int, float]] = {}

    def spend(self, work: int = 64) -> None:
        """Count some work."""
        self.work += work
        if self.work > self.effort:
            raise OutOfEffortError

    def settled(self, kernel: str) -> Node:
        """Return a complex with its fates."""
        node = self._node(kernel)
        self.settle([node])
        return node

    def settle(self, seeds: list[Node]) -> None:
        """Classify all that fast reactions reach from the seeds, and give it its fates."""
        reached = []
        pending = list(seeds)
        while pending:
            node = pending.pop()
            if node.edges is None:
                node.edges = self._edges([node], self.reactor.expand(node.kernel))
                reached.append(node)
                pending += [made for edge in node.edges if edge.fast for made in edge.products]
        classify_all(reached, self._classify)

    def exposing(self, scc: int) -> dict[str, list[Node]]:
        """Return the members of an SCC that can bind at each domain."""
        if scc not in self._exposing:
            found = self._exposing[scc] = {}
            for member in self.members[scc]:
                for domain in self.reactor.exposed(member.kernel):
                    found.setdefault(domain, []).append(member)
        return self._exposing[scc]

    def slow_steps(self, one: Node, other: Node | None) -> list[Edge]:
        """Return the slow reactions of one complex, or of two. Their products are not settled."""
        if other is None:
            return [edge for edge in edges_of(one) if not edge.fast]
        return self._edges([one, other], self.reactor.join(one.kernel, other.kernel))

    def meet(self, one: int, other: int) -> Entries:
        """Return the slow reactions of two resting sets, or of `one` alone if `other` is 0."""
        pairs: dict[tuple[Node, Node | None], None] = {}
        if other:
            for domain, members in self.exposing(one).items():
                for partner in self.exposing(other).get(complement(domain), ()):
                    self.spend(len(members) // 8)
                    pairs |= {
                        (m, partner): None for m in members if one != other or m.id <= partner.id
                    }
        else:
            pairs = {(member, None): None for member in self.members[one]}
        entries = [
            (edge.rate * math.prod(node.share for node in edge.reactants), edge.products)
            for pair in pairs
            for edge in self.slow_steps(*pair)
        ]
        self.settle([node for _, products in entries for node in products])
        return entries

    def dwell(self, entries: Entries) -> dict[Node, float]:
        """Return the steady amount of each transient: the flux into it, times its lifetime."""
        inflows: dict[int, dict[Node, float]] = {}
        queue: list[int] = []

        def feed(flux: float, products: list[Node]) -> None:
            for node in products:
                if flux and not node.resting:
                    if node.scc not in inflows:
                        heappush(queue, -node.scc)
                    into = inflows.setdefault(node.scc, {})
                    into[node] = into.get(node, 0.0) + flux

        for entry in entries:
            feed(*entry)
        amounts: dict[Node, float] = {}
        while queue:
            scc = -heappop(queue)
            for node, amount in self._steady(self.members[scc], inflows[scc]).items():
                amounts[node] = amount
                for edge in edges_of(node):
                    if edge.fast and edge.products[0].scc != scc:
                        feed(amount * edge.rate, edge.products)
        return amounts

    def lifetime(self, dwell: dict[Node, float]) -> float:
        """Return how long some transients have yet to last, on average.

        A rare one that lasts long counts by its amount, and so by far more than by its flux.
        """
        remaining = self.dwell([(amount, [node]) for node, amount in dwell.items()])
        return sum(remaining.values()) / sum(dwell.values())

    def copies(self, node: Node) -> dict[int, float]:
        """Return how many of each resting set a complex becomes, on average."""
        if node not in self._copies:
            found = self._copies[node] = {}
            for fate, chance in (node.fates or {}).items():
                for scc in fate:
                    found[scc] = found.get(scc, 0.0) + chance
        return self._copies[node]

    def _steady(self, members: list[Node], inflows: dict[Node, float]) -> dict[Node, float]:
        """Close an SCC with one more state, which stands for all that lies outside it."""
        places = {member: at for at, member in enumerate(members)}
        outside = len(members)
        rows: list[dict[int, float]] = [{} for _ in members]
        for member, row in zip(members, rows, strict=True):
            for edge in edges_of(member):
                if edge.fast:
                    target = places.get(edge.products[0], outside)
                    row[target] = row.get(target, 0.0) + edge.rate
        if outside == 1:
            return {members[0]: inflows[members[0]] / rows[0][outside]}
        rows.append({places[node]: flux for node, flux in inflows.items()})
        weights = stationary(rows, self.spend)
        return {member: weights[at] / weights[outside] for member, at in places.items()}

    def _node(self, kernel: str) -> Node:
        if kernel not in self._nodes:
            self._nodes[kernel] = Node(len(self._nodes) + 1, kernel)
        return self._nodes[kernel]

    def _edges(self, reactants: list[Node], moves: list[RatedMove]) -> list[Edge]:
        self.spend(max(len(moves), 1) * (1 + len(reactants[0].kernel) // _LONG_KERNEL))
        return [
            Edge(0, move, reactants, [self._node(kernel) for kernel in products], rate, fast)
            for move, products, rate, fast in moves
        ]

    def _classify(self, members: list[Node]) -> None:
        scc = len(self.members) + 1
        resting = not any(e.fast and e.products[0].scc for m in members for e in edges_of(m))
        if resting:
            for member, share in zip(members, shares(members, self.spend), strict=True):
                member.resting, member.share, member.fates = True, share, {(scc,): 1.0}
        else:
            for member, fates in zip(members, transient_fates(members, self.spend), strict=True):
                member.fates = fates
        if math.isnan(members[0].share + sum(self.copies(members[0]).values())):
            raise UnsolvableError
        for member in members:
            member.scc = scc
        self.members[scc] = members


def resting_k_fast(transient: Node) -> float:
    """Return the lowest power of ten, as `k_fast`, at which a transient no longer falls apart.

    That is above the slowest step of its fastest way out, which ends in a split or at rest.
    """
    queue: list[tuple[float, int, Node | None]] = [(-math.inf, transient.id, transient)]
    seen = set()
    count = 0
    while True:
        slowest, _, node = heappop(queue)
        if node is None or node.resting:
            return float(f"1e{math.floor(math.log10(-slowest)) + 1}")
        if node not in seen:
            seen.add(node)
            for edge in edges_of(node):
                if edge.fast:
                    count += 1
                    onward = edge.products[0] if len(edge.products) == 1 else None
                    heappush(queue, (max(slowest, -edge.rate), count, onward))
