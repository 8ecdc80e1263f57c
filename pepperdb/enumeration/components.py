"""Tarjan's strongly connected components, without recursion."""

from collections.abc import Callable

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


def _unclassified_products(node: Node) -> list[Node]:
    return [
        product
        for edge in edges_of(node)
        if edge.fast
        for product in edge.products
        if not product.scc
    ]
