"""Parcels: the steps that workers work out with no library, and how the writer takes them in.

A worker numbers complexes from 1, starting with the members of the resting sets that it was sent.
It cannot know what else the library holds, so the writer drops the facts that are there already.
Both directions use flat lists, which are quick to pickle.
"""

import pickle

from pepperdb.condensation.chain import Fates
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.steps import Step
from pepperdb.network.graph import Edge, Node
from pepperdb.store.draft import Draft


def pack_meetings(explorer: Explorer, meetings: list[Meeting]) -> tuple[bytes, list[Node]]:
    """Describe meetings for a worker. Also return the complexes that it will number from 1."""
    named = [meeting.one for meeting in meetings] + [m.other for m in meetings if m.other]
    sent: list[Node] = []
    sizes: list[int] = []
    numbers: dict[int, int] = {0: 0}
    for group in explorer.groups(list(dict.fromkeys(named))):
        sizes.append(len(group.members))
        for member in group.members:
            sent.append(member)
            if member.id == group.id:
                numbers[group.id] = len(sent)
    members = [node.kernel for node in sent], [node.share for node in sent]
    ones = [numbers[meeting.one] for meeting in meetings]
    others = [numbers[meeting.other] for meeting in meetings]
    leaks = [meeting.leaks for meeting in meetings]
    return pickle.dumps((members, list(numbers.values())[1:], sizes, ones, others, leaks)), sent


def unpack_meetings(explorer: Explorer, payload: bytes) -> list[Meeting]:
    """Give a worker's new explorer the resting sets that it was sent, and return their meetings."""
    sccs: list[int]
    sizes: list[int]
    (kernels, shares), sccs, sizes, ones, others, leaks = pickle.loads(payload)
    done = 0
    for index, scc in enumerate(sccs):
        members = [Node(at + 1, kernels[at]) for at in range(done, done + sizes[index])]
        for member in members:
            member.rest(scc, shares[member.id - 1])
            member.admitted = True
        explorer.cache.hold(members)
        explorer.hold_group(members)
        done += len(members)
    explorer.facts.last_complex = done
    return [Meeting(ones[at], others[at], leaks[at]) for at in range(len(ones))]


def pack_parcel(draft: Draft, step: Step) -> bytes:
    """Describe the facts that a worker has found, and the step that it made of them."""
    edges = draft.edges
    # Each reaction has its two reactants (the second may be 0), a count, and that many products.
    sides: list[int] = []
    for edge in edges:
        sides.append(edge.reactants[0].id)
        sides.append(edge.reactants[1].id if len(edge.reactants) > 1 else 0)
        sides.append(len(edge.products))
        for product in edge.products:
            sides.append(product.id)
    reactions = [e.type for e in edges], [e.rate for e in edges], [e.fast for e in edges], sides
    members = [member for nodes, _ in draft.sccs for member in nodes]
    sccs = (
        [nodes[0].scc for nodes, _ in draft.sccs],
        [len(nodes) for nodes, _ in draft.sccs],
        [resting_hash for _, resting_hash in draft.sccs],
        [member.id for member in members],
        [member.share if member.resting else member.fates for member in members],
    )
    facts = draft.kernels, draft.keys, reactions, [node.id for node in draft.expansions], sccs
    groups = [([node.id for node in group.members], group.domains) for group in step.groups]
    return pickle.dumps((facts, [n.id for n in step.nodes], step.reactions, groups, step.condensed))


class Delivery:
    """Adds a parcel's facts to the library, and makes its `step` one of the writer's own.

    `sent` is what `pack_meetings` returned. `wasted` tells that most of the facts were known.
    """

    def __init__(self, explorer: Explorer, payload: bytes, sent: list[Node]) -> None:
        facts, reached, reactions, groups, condensed = pickle.loads(payload)
        kernels, keys, edge_columns, expansions, scc_columns = facts
        self._explorer = explorer
        self._last_old = explorer.facts.last_complex
        last_reaction = explorer.facts.last_reaction
        # The worker's numbers are the indexes of these lists, in which 0 is unused.
        self._nodes = [Node(0, ""), *sent, *explorer.cache.by_kernel(kernels, keys)]
        self._edges = self._add_reactions(*edge_columns)
        self._add_expansions(expansions)
        self._add_sccs(*scc_columns)
        self.wasted = 2 * (explorer.facts.last_reaction - last_reaction) < len(self._edges)
        self.step = self._step(reached, reactions, groups)
        for one, other, fate, rate, leak in condensed:
            sets = self._nodes[one].id, self._nodes[other].id
            self.step.condensed.append((sets[0], sets[1], self._fate(fate), rate, leak))

    def _add_reactions(
        self, moves: list[str], rates: list[float], fast: list[bool], sides: list[int]
    ) -> list[Edge]:
        nodes = self._nodes
        edges: list[Edge] = []
        doubtful: list[Edge] = []
        at = 0
        for index, move in enumerate(moves):
            one, other, end = nodes[sides[at]], sides[at + 1], at + 3 + sides[at + 2]
            products = [nodes[sides[place]] for place in range(at + 3, end)]
            reactants = [one, nodes[other]] if other else [one]
            edge = Edge(0, move, reactants, products, rates[index], fast[index])
            edges.append(edge)
            # A reaction with a product that the library has only now cannot be stored already.
            if (products[0].id <= self._last_old) if other else one.expanded:
                doubtful.append(edge)
            at = end
        if doubtful:
            self._find_ids(doubtful)
        for edge in edges:
            if not edge.id:
                self._explorer.facts.add_reaction(edge)
        return edges

    def _find_ids(self, edges: list[Edge]) -> None:
        sides = list({tuple([node.id for node in edge.reactants]) for edge in edges})
        stored = self._explorer.facts.reactions(
            [side[0] for side in sides], [side[1] if len(side) > 1 else None for side in sides]
        )
        ids = {(r.type, tuple(r.reactants), tuple(r.products)): r.id for r in stored}
        for edge in edges:
            reactants = tuple([node.id for node in edge.reactants])
            edge.id = ids.get((edge.type, reactants, tuple([n.id for n in edge.products])), 0)

    def _add_expansions(self, numbers: list[int]) -> None:
        for number in numbers:
            node = self._nodes[number]
            if not node.expanded:
                self._explorer.facts.add_expansion(node)
                self._explorer.cache.expanded += 1

    def _add_sccs(
        self,
        sccs: list[int],
        sizes: list[int],
        hashes: list[bytes | None],
        numbers: list[int],
        values: list[float | Fates],
    ) -> None:
        end = 0
        for index, number in enumerate(sccs):
            start, end = end, end + sizes[index]
            leader = self._nodes[number]
            if leader.scc:
                continue
            members: list[Node] = []
            for at in range(start, end):
                member, value = self._nodes[numbers[at]], values[at]
                if isinstance(value, float):
                    member.rest(leader.id, value)
                else:
                    member.scc = leader.id
                    member.fates = {self._fate(fate): chance for fate, chance in value.items()}
                members.append(member)
            self._explorer.facts.add_scc(members, hashes[index])
            if hashes[index] is not None:
                self._explorer.hold_group(members)

    def _step(
        self, reached: list[int], reactions: list[int], groups: list[tuple[list[int], list[str]]]
    ) -> Step:
        step = Step()
        for number in reached:
            if not self._nodes[number].admitted:
                step.nodes.append(self._nodes[number])
        for number in reactions:
            edge = self._edges[number - 1]
            if not (edge.fast and edge.reactants[0].admitted):
                step.reactions.append(edge.id)
        for numbers, domains in groups:
            members = [self._nodes[number] for number in numbers]
            if not members[0].admitted:
                step.groups.append(self._explorer.hold_group(members, domains))
        return step

    def _fate(self, numbers: tuple[int, ...]) -> tuple[int, ...]:
        ids = [self._nodes[number].id for number in numbers]
        ids.sort()
        return tuple(ids)
