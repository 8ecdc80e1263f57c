"""Strongly connected components: Tarjan's search without recursion, and what each one is."""

from collections.abc import Callable

from pepperdb.chemistry.structure import Alphabet, resting_set_hash
from pepperdb.condensation.chain import Poll
from pepperdb.condensation.fates import shares, transient_fates
from pepperdb.network.graph import Node, edges_of


def classify_all(nodes: list[Node], classify: Callable[[list[Node]], None]) -> None:
    """Pass each SCC of the unclassified nodes to `classify`, after all that it leads to.

    `nodes` is closed under fast reactions, and `classify` must set each member's `scc`. Following
    reactions with several products changes no SCC, since their products have fewer strands, and
    it puts the SCCs in the order that fates need.
    """
    for node in nodes:
        node.order = 0
    count = 0
    unfinished: list[Node] = []
    path: list[Node] = []
    untried: list[list[Node]] = []
    for root in nodes:
        if root.scc:
            continue
        if not _unclassified_products(root):
            classify([root])  # Most complexes need no search.
            continue
        path.append(root)
        while path:
            node = path[-1]
            if node.order == 0:
                count += 1
                node.order = node.low = count
                unfinished.append(node)
                untried.append(_unclassified_products(node))
            if untried[-1]:
                product = untried[-1].pop()
                if product.order == 0:
                    path.append(product)
                elif not product.scc:
                    node.low = min(node.low, product.order)
                continue
            path.pop()
            untried.pop()
            if node.low < node.order:
                path[-1].low = min(path[-1].low, node.low)
                continue
            members = [unfinished.pop()]
            while members[-1] is not node:
                members.append(unfinished.pop())
            classify(members)


def solve_scc(members: list[Node], alphabet: Alphabet, poll: Poll) -> bytes | None:
    """Sort an SCC, and give its members their `scc`, shares and fates. Return its hash if it rests.

    All else that the members lead to must be classified already.
    """
    if len(members) > 1:
        members.sort(key=kernel_of)
    resting = True
    for member in members:
        for edge in edges_of(member):
            if edge.fast and edge.products[0].scc:
                resting = False
    hashes: list[bytes] = []
    scc = members[0].id
    if resting or len(members) > 1:
        hashes = [member.hash or alphabet.hash(member.kernel) for member in members]
        scc = members[hashes.index(min(hashes))].id
    if resting:
        for member, share in zip(members, shares(members, poll), strict=True):
            member.rest(scc, share)
        return resting_set_hash(hashes)
    fates = transient_fates(members, poll)
    for at, member in enumerate(members):
        member.scc = scc
        member.fates = fates[at]
    return None


def kernel_of(node: Node) -> str:
    """Return the key by which complexes are sorted."""
    return node.kernel


def _unclassified_products(node: Node) -> list[Node]:
    return [
        product
        for edge in edges_of(node)
        if edge.fast
        for product in edge.products
        if not product.scc
    ]
