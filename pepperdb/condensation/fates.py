"""Shares, fates and condensed rates.

Sums over fates use `math.fsum`, which is exact whatever the order. Fates are ordered by row ids,
and results must not depend on those. NaN stands for a value that could not be computed.
"""

import math

from pepperdb.condensation.chain import Fates, Poll, UnsolvableError
from pepperdb.condensation.elimination import absorption, stationary
from pepperdb.network.graph import Edge, Node, edges_of


def combined(parts: list[Fates]) -> Fates:
    """Return the fates of several complexes, which meet theirs independently."""
    fates = parts[0]
    for part in parts[1:]:
        terms: dict[tuple[int, ...], list[float]] = {}
        for one, chance in fates.items():
            for other, other_chance in part.items():
                both = one + other if one[-1] <= other[0] else tuple(sorted(one + other))
                terms.setdefault(both, []).append(chance * other_chance)
        fates = _summed(terms)
    return fates


def fates_after(edge: Edge) -> Fates:
    """Return the fates of a reaction's products."""
    parts: list[Fates] = []
    for product in edge.products:
        assert product.fates is not None
        parts.append(product.fates)
    return combined(parts)


def shares(members: list[Node], poll: Poll) -> list[float]:
    """Return a resting set's stationary distribution, with its slow reactions included."""
    if len(members) == 1:
        return [1.0]
    try:
        return stationary(_inner_rates(members, slow=True), poll)
    except UnsolvableError:
        return [math.nan] * len(members)


def transient_fates(members: list[Node], poll: Poll) -> list[Fates]:
    """Return the fates of each member of an SCC whose other products all have theirs."""
    escapes: list[float] = []
    exits: list[Fates] = []
    for member in members:
        escape = 0.0
        rates: Fates = {}
        for edge in edges_of(member):
            if edge.fast and edge.products[0].scc:
                escape += edge.rate
                for fate, chance in fates_after(edge).items():
                    rates[fate] = rates.get(fate, 0.0) + edge.rate * chance
        escapes.append(escape)
        exits.append(rates)
    if len(members) == 1:
        return [{fate: rate / escapes[0] for fate, rate in exits[0].items()}]
    unknown = {fate: math.nan for rates in exits for fate in rates}
    if len(unknown) == 1:
        return [dict.fromkeys(unknown, 1.0)] * len(members)
    try:
        return absorption(_inner_rates(members, slow=False), escapes, exits, poll)
    except UnsolvableError:
        return [unknown] * len(members)


def condensed_rates(edges: list[Edge]) -> Fates:
    """Return the rate to each fate from the slow reactions of one resting set, or of one pair.

    The fate that is the reactants again is left out.
    """
    if not edges:
        return {}
    unchanged = tuple(sorted([reactant.scc for reactant in edges[0].reactants]))
    terms: dict[tuple[int, ...], list[float]] = {}
    for edge in edges:
        flux = edge.rate
        for reactant in edge.reactants:
            flux *= reactant.share
        for fate, chance in fates_after(edge).items():
            if fate != unchanged:
                terms.setdefault(fate, []).append(flux * chance)
    return _summed(terms)


def _inner_rates(members: list[Node], slow: bool) -> list[dict[int, float]]:
    index = {member.id: at for at, member in enumerate(members)}
    rows: list[dict[int, float]] = []
    for member in members:
        row: dict[int, float] = {}
        for edge in edges_of(member):
            target = index.get(edge.products[0].id, -1)
            if target != -1 and (slow or edge.fast):
                row[target] = row.get(target, 0.0) + edge.rate
        rows.append(row)
    return rows


def _summed(terms: dict[tuple[int, ...], list[float]]) -> Fates:
    return {fate: each[0] if len(each) == 1 else math.fsum(each) for fate, each in terms.items()}
