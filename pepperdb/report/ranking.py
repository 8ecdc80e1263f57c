"""Puts condensed reactions in the order in which a thinned graph takes them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from pepperdb.network.records import Reaction


class Link(NamedTuple):
    """A reaction with its reverse, if it has one. The net `flux` runs the way of the first.

    Binding that only falls apart again has a large flux each way, and little net flux.
    """

    reactions: tuple[Reaction, ...]
    flux: float

    @property
    def ends(self) -> list[str]:
        """The resting sets on both sides."""
        return list(dict.fromkeys(self.reactions[0].reactants + self.reactions[0].products))


class Ranking(NamedTuple):
    """All links in order, and the one by which each resting set is mainly first made."""

    links: list[Link]
    makers: dict[str, Link]


def by_flux(
    reactions: Iterable[Reaction], fluxes: Mapping[Reaction, float], start: Iterable[str]
) -> Ranking:
    """Rank by net flux, and then by nearness to the resting sets of the `start`.

    A link comes after those that lead to it, so the first few always form whole routes, and a rare
    trigger is never thinned away from what it sets off.
    """
    links = _paired(reactions, fluxes)
    depths, makers = _spread(links, start)
    placed: dict[int, None] = {}
    seen = set()

    def priority(at: int) -> tuple[float, float, float]:
        return -links[at].flux, depths.get(at, math.inf), -links[at].reactions[0].rate

    for wanted in sorted(range(len(links)), key=priority):
        stack = [wanted]
        while stack:
            if stack[-1] in seen:
                placed[stack.pop()] = None
                continue
            seen.add(stack[-1])
            needed = (makers.get(name) for name in links[stack[-1]].reactions[0].reactants)
            stack += [at for at in needed if at is not None and at not in seen]
    return Ranking([links[at] for at in placed], {name: links[at] for name, at in makers.items()})


def by_nearness(links: Sequence[Link], centre: Iterable[str]) -> list[Link]:
    """Put first the links that are fewest steps from some resting sets, and keep ties in order."""
    touching: dict[str, list[int]] = defaultdict(list)
    for at, link in enumerate(links):
        for name in link.ends:
            touching[name].append(at)
    placed: dict[int, None] = {}
    names = list(centre)
    while names:
        ring = sorted({at for name in names for at in touching.pop(name, ()) if at not in placed})
        placed.update(dict.fromkeys(ring))
        names = [name for at in ring for name in links[at].ends]
    return [links[at] for at in placed | dict.fromkeys(range(len(links)))]


def _paired(reactions: Iterable[Reaction], fluxes: Mapping[Reaction, float]) -> list[Link]:
    groups: dict[object, list[Reaction]] = defaultdict(list)
    for reaction in reactions:
        # A leak stays apart from a reverse that needs none, so that only the leak is marked.
        groups[frozenset([reaction.reactants, reaction.products]), reaction.leak].append(reaction)
    links = []
    for group in groups.values():
        group.sort(key=lambda reaction: -fluxes.get(reaction, 0.0))
        there, *back = (fluxes.get(reaction, 0.0) for reaction in group)
        links.append(Link(tuple(group), there - sum(back)))
    return links


def _spread(links: list[Link], start: Iterable[str]) -> tuple[dict[int, int], dict[str, int]]:
    """Grow the network from the start, always by the largest flux whose reactants are at hand.

    Return how many steps deep each link lies, and the link that first makes each resting set. A
    link with no net flux is turned to point away from the start.
    """
    users: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for at, link in enumerate(links):
        for way, reaction in enumerate(link.reactions[:1] if link.flux else link.reactions):
            for name in set(reaction.reactants):
                users[name].append((at, way))
    steps: dict[str, int] = {}
    ready: list[tuple[float, int, float, int, int]] = []

    def arrive(name: str, depth: int) -> None:
        steps[name] = depth
        for at, way in users[name]:
            reaction = links[at].reactions[way]
            if at not in depths and all(each in steps for each in reaction.reactants):
                deeper = 1 + max(steps[each] for each in reaction.reactants)
                heappush(ready, (-links[at].flux, deeper, -reaction.rate, at, way))

    depths: dict[int, int] = {}
    makers: dict[str, int] = {}
    for name in start:
        arrive(name, 0)
    while ready:
        _, depth, _, at, way = heappop(ready)
        if at in depths:
            continue
        depths[at] = depth
        if way:
            links[at] = Link(links[at].reactions[::-1], 0.0)
        for name in links[at].reactions[0].products:
            if name not in steps:
                makers[name] = at
                arrive(name, depth)
    return depths, makers
