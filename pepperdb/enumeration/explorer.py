"""The paper's two operations on a model's facts: settle complexes, and react resting sets.

Whoever calls decides what to explore: the engine takes a project's whole closure, and a
just-in-time simulation only what its trajectory meets.
"""

from pepperdb.chemistry.kernel import complement, strand_count
from pepperdb.chemistry.structure import resting_set_hash
from pepperdb.condensation.fates import shares, transient_fates
from pepperdb.enumeration.cache import Cache
from pepperdb.enumeration.checkpoints import Checkpoints
from pepperdb.enumeration.components import classify_all
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.network.graph import Edge, Node, edges_of
from pepperdb.store.facts import Facts


class RestingSetNodes:
    """The members of a resting set, sorted by kernel string, and what each of them exposes."""

    def __init__(self, members: list[Node], exposing: dict[str, list[Node]]) -> None:
        self.id = members[0].scc
        self.size = strand_count(members[0].kernel)
        self.members = members
        self.exposing = exposing


class Explorer:
    """Reads facts where the library has them, and computes and stores the rest.

    `checkpoints` is polled often. By default it saves the facts and nothing else.
    """

    def __init__(
        self, facts: Facts, workers: ReactionSolver, checkpoints: Checkpoints | None = None
    ) -> None:
        self.facts = facts
        self.reactor = workers.reactor
        self.checkpoints = checkpoints or Checkpoints(facts.commit)
        self.cache = Cache(facts, workers, self.poll)
        # What the current `settle` has reached so far, and how many SCCs were ever classified.
        self.reached: list[Node] = []
        self.classified = 0
        self._visit = 0
        self._groups: dict[int, RestingSetNodes] = {}

    def poll(self) -> None:
        """Save the work if that is due. This raises if the work must stop."""
        self.checkpoints.poll()

    def trim(self) -> None:
        """Bound memory. This may forget every node and group, so hold none across it."""
        if self.cache.full():
            self.cache.clear()
            self._groups.clear()

    def settle(self, seeds: list[Node]) -> list[Node]:
        """Classify all that fast reactions reach from the seeds, and give it its fates.

        Return what was reached. The walk stops at admitted nodes, and leaves them out.
        """
        self._visit += 1
        reached = self.reached = []
        boundary: list[Node] = []
        self._reach(seeds, boundary)
        done = 0
        while done < len(reached):
            self.poll()
            level = reached[done:]
            done = len(reached)
            self.cache.expand(level)
            for node in level:
                for edge in edges_of(node):
                    if edge.fast:
                        self._reach(edge.products, boundary)
        self.cache.load_fates(boundary + reached)
        classify_all(reached, self._classify)
        return reached

    def groups(self, ids: list[int]) -> list[RestingSetNodes]:
        """Return the resting sets with these SCC ids."""
        missing = {scc for scc in ids if scc not in self._groups}
        if missing:
            rows = self.facts.members(list(missing))
            members: dict[int, list[Node]] = {}
            for node in self.cache.by_id([number for _, number in rows]):
                members.setdefault(node.scc, []).append(node)
            for nodes in members.values():
                nodes.sort(key=_kernel)
                self._hold_group(nodes)
        return [self._groups[scc] for scc in ids]

    def slow_reactions(
        self, meetings: list[tuple[RestingSetNodes, RestingSetNodes | None]]
    ) -> list[list[Edge]]:
        """Return the slow reactions of each distinct pair of resting sets, or of a set alone.

        Their products are not yet settled.
        """
        found: list[list[Edge]] = [[] for _ in meetings]
        alone = [one for one, other in meetings if other is None]
        self.cache.expand([node for group in alone for node in group.members])
        pairs: list[list[Node]] = []
        owners: list[int] = []
        for at, (one, other) in enumerate(meetings):
            if other is None:
                found[at] = [e for node in one.members for e in edges_of(node) if not e.fast]
            else:
                self._add_pairs(one, other, pairs)
                owners += [at] * (len(pairs) - len(owners))
        for at, edges in zip(owners, self.cache.join(pairs), strict=True):
            found[at] += edges
        return found

    def is_given(self, edge: Edge) -> bool:
        """Tell whether a reaction is from the input. No size limit defers those."""
        given = self.reactor.given.get(tuple([node.kernel for node in edge.reactants]), {})
        return (edge.type, tuple([node.kernel for node in edge.products])) in given

    def _reach(self, nodes: list[Node], boundary: list[Node]) -> None:
        for node in nodes:
            if node.visit != self._visit:
                node.visit = self._visit
                (boundary if node.admitted else self.reached).append(node)

    def _classify(self, members: list[Node]) -> None:
        if len(members) > 1:
            members.sort(key=_kernel)
        # All else that the members lead to is classified already.
        resting = True
        for member in members:
            for edge in edges_of(member):
                if edge.fast and edge.products[0].scc:
                    resting = False
        hashes: list[bytes] = []
        scc = members[0].id
        if resting or len(members) > 1:
            hashes = [self.reactor.alphabet.hash(member.kernel) for member in members]
            scc = members[hashes.index(min(hashes))].id
        if resting:
            for member, share in zip(members, shares(members, self.poll), strict=True):
                member.resting = True
                member.share = share
                member.fates = {(scc,): 1.0}
        else:
            for member, fates in zip(members, transient_fates(members, self.poll), strict=True):
                member.fates = fates
        for member in members:
            member.scc = scc
        self.facts.add_scc(members, resting_set_hash(hashes) if resting else None)
        if resting:
            self._hold_group(members)
        self.classified += 1
        if self.classified % 1024 == 0:
            self.poll()

    def _hold_group(self, members: list[Node]) -> None:
        exposing: dict[str, list[Node]] = {}
        for member in members:
            for domain in self.reactor.exposed(member.kernel):
                exposing.setdefault(domain, []).append(member)
        self._groups[members[0].scc] = RestingSetNodes(members, exposing)

    def _add_pairs(
        self, one: RestingSetNodes, other: RestingSetNodes, pairs: list[list[Node]]
    ) -> None:
        """List the pairs of members that can react, once each."""
        if len(one.members) == 1 and len(other.members) == 1:
            pairs.append(_sorted_pair(one.members[0], other.members[0]))
            return
        partners: dict[Node, list[list[Node]]] = {}
        for domain, members in one.exposing.items():
            others = other.exposing.get(complement(domain))
            if others is not None:
                for member in members:
                    partners.setdefault(member, []).append(others)
        for member, lists in partners.items():
            for partner in {node: None for nodes in lists for node in nodes}:
                if one is not other or member.kernel <= partner.kernel:
                    pairs.append(_sorted_pair(member, partner))
            self.poll()


def _sorted_pair(one: Node, other: Node) -> list[Node]:
    return [one, other] if one.kernel <= other.kernel else [other, one]


def _kernel(node: Node) -> str:
    return node.kernel
