"""A network as a NetworkX graph."""

from collections import Counter

import networkx as nx

from pepperdb.network.protocol import Network


def to_networkx(network: Network, *, condensed: bool) -> nx.DiGraph:
    """Return a bipartite graph of species and reactions, shaped like the GraphML export."""
    status = network.status()
    graph = nx.DiGraph(model=str(status.model), state=status.state)
    if condensed:
        species = [each.members[0].complex for each in network.resting_sets()]
    else:
        species = list(network.complexes())
    for each in species:
        graph.add_node(
            each.name,
            kind="species",
            kernel=each.kernel,
            hash=each.hash,
            resting=each.resting,
            initial=each.initial,
        )
    reactions = network.condensed_reactions() if condensed else network.reactions()
    for number, reaction in enumerate(reactions, start=1):
        node = f"reaction:{number}"  # No name holds a colon.
        data = {key: getattr(reaction, key) for key in ("type", "rate", "fast", "leak")}
        graph.add_node(node, kind="reaction", **data)
        for name, count in Counter(reaction.reactants).items():
            graph.add_edge(name, node, count=count)
        for name, count in Counter(reaction.products).items():
            graph.add_edge(node, name, count=count)
    return graph
