"""The paper's two operations on a model's facts: settle complexes, and react resting sets.

Whoever calls decides what to explore: the engine takes a project's whole closure, and a
just-in-time simulation only what its trajectory meets.
"""

from pepperdb.enumeration.cache import Cache
from pepperdb.enumeration.checkpoints import Checkpoints
from pepperdb.enumeration.components import classify_all, kernel_of, solve_scc
from pepperdb.enumeration.resting import RestingSetNodes as RestingSetNodes
from pepperdb.enumeration.resting import add_pairs, sorted_pair
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.graph import Edge, Node, edges_of
from pepperdb.store.draft import Draft

# Two resting sets, or one and None.
Sides = tuple[RestingSetNodes, RestingSetNodes | None]


class Explorer:
    """Reads facts where the library has them, and computes and stores the rest.

    `checkpoints` is polled often. By default it saves the facts and nothing else.
    """

    def __init__(
        self, facts: Draft, workers: ReactionSolver, checkpoints: Checkpoints | None = None
    ) -> None:
        self.facts = facts
        self.reactor = workers.reactor
        self.reactor.poll = self._poll_search
        self.checkpoints = checkpoints or Checkpoints(facts.commit)
        self.cache = Cache(facts, workers, self.poll)
        # What the current `settle` has reached so far, and how many reactions lead there or on.
        self.reached: list[Node] = []
        self.reactions = 0
        # During a poll, how many reactions one complex or one meeting is already known to have.
        self.found = 0
        # How many SCCs were ever classified.
        self.classified = 0
        self._boundary: list[Node] = []
        self._followed = 0
        self._visit = 0
        self._groups: dict[int, RestingSetNodes] = {}

    def poll(self) -> None:
        """Save the work if that is due. This raises if the work must stop."""
        self._follow()
        self.checkpoints.poll()

    def trim(self) -> None:
        """Bound memory. This may forget every node and group, so hold none across it."""
        if self.cache.full():
            self.forget()

    def forget(self) -> None:
        """Forget every node and group."""
        self.end_walk()
        self.cache.clear()
        self._groups.clear()

    def settle(self, seeds: list[Node], reactions: int = 0) -> list[Node]:
        """Classify all that fast reactions reach from the seeds, and give it its fates.

        Return what was reached. The walk stops at admitted nodes, and leaves them out.
        `reactions` is how many led to the seeds.
        """
        self.end_walk()
        self._visit += 1
        self.reactions = reactions
        self._reach(seeds)
        reached = self.reached
        while self._followed < len(reached):
            self.poll()
            self.cache.expand(reached[self._followed :])
            self._follow()
        self.cache.load_fates(self._boundary + reached)
        classify_all(reached, self._classify)
        return reached

    def end_walk(self) -> None:
        """Stop counting what the last `settle` reached."""
        self.reached = []
        self._boundary = []
        self.reactions = self._followed = 0

    def groups(self, ids: list[int]) -> list[RestingSetNodes]:
        """Return the resting sets with these SCC ids."""
        missing = {scc for scc in ids if scc not in self._groups}
        if missing:
            members: dict[int, list[Node]] = {}
            for node in self.cache.by_id(self.facts.members(list(missing))):
                members.setdefault(node.scc, []).append(node)
            for nodes in members.values():
                nodes.sort(key=kernel_of)
                self.hold_group(nodes)
        return [self._groups[scc] for scc in ids]

    def hold_group(self, members: list[Node], domains: list[str] | None = None) -> RestingSetNodes:
        """Keep a resting set at hand, given its sorted members."""
        group = self._groups[members[0].scc] = RestingSetNodes(members, self.reactor, domains)
        return group

    def slow_reactions(self, meetings: list[Sides]) -> list[list[Edge]]:
        """Return the slow reactions of each distinct pair of resting sets, or of a set alone.

        Their products are not yet settled. Leaks are left out.
        """
        alone = [node for one, other in meetings if other is None for node in one.members]
        if alone:
            self.cache.expand(alone)
        found = self._between(meetings, False)
        for at, (one, other) in enumerate(meetings):
            if other is None:
                found[at] = [e for node in one.members for e in edges_of(node) if not e.fast]
        return found

    def leak_reactions(self, meetings: list[Sides]) -> list[list[Edge]]:
        """Return the leaks of each distinct pair of resting sets, whose products are not settled.

        Ask for a pair's `slow_reactions` first, so that its rows are always stored in one order.
        """
        return self._between(meetings, True)

    def is_given(self, edge: Edge) -> bool:
        """Tell whether a reaction is from the input. No size limit defers those."""
        return self.cache.is_given(edge)

    def _between(self, meetings: list[Sides], leaks: bool) -> list[list[Edge]]:
        pairs: list[list[Node]] = []
        ends: list[int] = []
        for one, other in meetings:
            if other is None:
                pass
            elif leaks:
                add_pairs(one.leaking, other.leaking, pairs, self._poll_search)
            elif len(one.members) == 1 and len(other.members) == 1:
                pairs.append(sorted_pair(one.members[0], other.members[0]))
            else:
                add_pairs(one.exposing, other.exposing, pairs, self._poll_search)
            ends.append(len(pairs))
        edges = self.cache.join(pairs, leaks)
        found: list[list[Edge]] = []
        start = 0
        for end in ends:
            if end == start + 1:
                found.append(edges[start])
            else:
                found.append([edge for at in range(start, end) for edge in edges[at]])
            start = end
        return found

    def _poll_search(self, found: int) -> None:
        self.found = found
        try:
            self.poll()
        finally:
            self.found = 0

    def _follow(self) -> None:
        """Follow the fast reactions that are known by now, so that the counts never lag."""
        reached = self.reached
        while self._followed < len(reached):
            edges = reached[self._followed].edges
            if edges is None:
                break
            for edge in edges:
                if edge.fast:
                    self.reactions += 1
                    self._reach(edge.products)
            self._followed += 1

    def _reach(self, nodes: list[Node]) -> None:
        for node in nodes:
            if node.visit != self._visit:
                node.visit = self._visit
                (self._boundary if node.admitted else self.reached).append(node)

    def _classify(self, members: list[Node]) -> None:
        resting_hash = solve_scc(members, self.reactor.alphabet, self.cache.poll)
        self.facts.add_scc(members, resting_hash)
        if resting_hash is not None:
            self.hold_group(members)
        self.classified += 1
        if self.classified % 1024 == 0:
            self.poll()
