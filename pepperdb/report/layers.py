"""Lays a reaction network out in columns, left to right in the order in which things are made.

Species stand in the even columns and reactions in the odd ones. An edge that skips a column
passes through a waypoint there, and like edges of one species share their waypoints.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

_LEAST_GAP, _MOST_GAP = 38, 400
_HUB = 14
_SWEEPS = 10


class Hub(NamedTuple):
    """A reaction between species, by their indices. `ids` holds the reverse too, if it exists."""

    reactants: tuple[int, ...]
    products: tuple[int, ...]
    ids: tuple[int, ...]


@dataclass(eq=False)
class _Node:
    column: int
    width: float
    height: float
    margin: float
    x: float = 0.0
    y: float = 0.0
    before: list["_Node"] = field(default_factory=list)
    after: list["_Node"] = field(default_factory=list)


def hubs_of(reactions: Iterable[tuple[Sequence[int], Sequence[int]]]) -> list[Hub]:
    """Make one hub of each reaction and its reverse."""
    hubs: list[Hub] = []
    unmatched: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
    for index, sides in enumerate(reactions):
        left, right = (tuple(sorted(side)) for side in sides)
        forward = unmatched.pop((right, left), None)
        if forward is None:
            unmatched[left, right] = len(hubs)
            hubs.append(Hub(left, right, (index,)))
        else:
            hubs[forward] = Hub(right, left, (*hubs[forward].ids, index))
    return hubs


def arrange(
    sizes: Sequence[tuple[float, float]], sources: Iterable[int], hubs: Sequence[Hub]
) -> dict[str, Any]:
    """Return the centre of each species and hub, and the way of each edge from species to hub."""
    hubs = list(hubs)
    species_columns, hub_columns = _columns(len(sizes), sources, hubs)
    species = [_Node(c, *size, 10) for c, size in zip(species_columns, sizes, strict=True)]
    dots = [_Node(column, _HUB, _HUB, 8) for column in hub_columns]
    waypoints: dict[tuple[int, bool, int], _Node] = {}
    routes = []
    for index, (hub, dot) in enumerate(zip(hubs, dots, strict=True)):
        for made, side in ((False, hub.reactants), (True, hub.products)):
            for end in dict.fromkeys(side):
                way = [species[end]]
                step = 1 if dot.column > way[0].column else -1
                for column in range(way[0].column + step, dot.column, step):
                    if (end, made, column) not in waypoints:
                        waypoints[end, made, column] = _Node(column, 0, 0, 5)
                        _link(way[-1], waypoints[end, made, column])
                    way.append(waypoints[end, made, column])
                _link(way[-1], dot)
                routes.append((end, index, made, side.count(end), way[1:]))
    widths = _position([*species, *dots, *waypoints.values()])
    lanes = [0 if column % 2 else round(width / 2) for column, width in enumerate(widths)]
    return {
        "species": [
            {"x": round(node.x), "y": round(node.y), "width": node.width, "height": node.height}
            for node in species
        ],
        "hubs": [
            {"x": round(dot.x), "y": round(dot.y), "ids": hub.ids}
            for hub, dot in zip(hubs, dots, strict=True)
        ],
        "edges": [
            {
                "species": end,
                "hub": index,
                "made": made,
                "copies": copies,
                "way": [(round(n.x), round(n.y), lanes[n.column]) for n in way],
                "lane": lanes[species[end].column],
            }
            for end, index, made, copies, way in routes
        ],
    }


def _columns(count: int, sources: Iterable[int], hubs: list[Hub]) -> tuple[list[int], list[int]]:
    """Fire each hub as soon as one side is at hand, turning it round if that is the reverse."""
    touching: list[list[int]] = [[] for _ in range(count)]
    for index, hub in enumerate(hubs):
        for end in {*hub.reactants, *hub.products}:
            touching[end].append(index)
    columns: dict[int, int] = {}
    fired: dict[int, int] = {}
    given: list[int] = []
    # A part of a network may lack the way to some species, which then count as given.
    for seeds in (sources, *(hub.reactants for hub in hubs), range(count)):
        queue = deque(end for end in dict.fromkeys(seeds) if end not in columns)
        given += queue
        columns.update(dict.fromkeys(queue, 0))
        ready = set(columns) - set(queue) if queue else set()
        while queue:
            ready.add(queue[0])
            for index in touching[queue.popleft()]:
                hub = hubs[index]
                if index in fired:
                    continue
                if len(hub.ids) == 2 and not ready.issuperset(hub.reactants):
                    hub = Hub(hub.products, hub.reactants, hub.ids[::-1])
                if ready.issuperset(hub.reactants):
                    hubs[index] = hub
                    fired[index] = max(columns[end] for end in hub.reactants) + 1
                    made = [end for end in dict.fromkeys(hub.products) if end not in columns]
                    columns.update(dict.fromkeys(made, fired[index] + 1))
                    queue += made
    for end in given:
        # A fuel waits beside its first reaction, not at the far left.
        columns[end] = min((fired[index] for index in touching[end]), default=1) - 1
    return [columns[end] for end in range(count)], [fired[index] for index in range(len(hubs))]


def _link(first: _Node, second: _Node) -> None:
    left, right = (first, second) if first.column < second.column else (second, first)
    left.after.append(right)
    right.before.append(left)


def _position(nodes: list[_Node]) -> list[float]:
    """Sweep to and fro, drawing each node level with its neighbours. Return the columns' widths."""
    columns: list[list[_Node]] = [[] for _ in range(max((n.column for n in nodes), default=-1) + 1)]
    for node in nodes:
        columns[node.column].append(node)
    widths = [max((node.width for node in column), default=0) for column in columns]
    for column in columns:
        _stack(column, dict.fromkeys(column, 0.0))
    for sweep in range(2 * _SWEEPS):
        rightwards = sweep % 2 == 0
        for column in columns if rightwards else reversed(columns):
            wishes = {}
            for node in column:
                both = node.before + node.after
                pulls = both if sweep >= _SWEEPS else node.before if rightwards else node.after
                pulls = pulls or both
                wishes[node] = sum(other.y for other in pulls) / len(pulls) if pulls else node.y
            column.sort(key=wishes.__getitem__)
            _stack(column, wishes)
    left = 0.0
    for column, width in zip(columns, widths, strict=True):
        for node in column:
            node.x = left + width / 2
        # Many steep edges in a narrow gap could not be told apart.
        climb = sum(abs(other.y - node.y) for node in column for other in node.after)
        left += width + min(max(_LEAST_GAP, 1.5 * climb**0.5), _MOST_GAP)
    return widths


def _stack(column: list[_Node], wishes: dict[_Node, float]) -> None:
    """Put nodes, in order, as near to their wishes as can be, by pooling those that collide."""
    offsets = []
    depth = 0.0
    pools: list[tuple[float, int]] = []
    for node in column:
        half = node.height / 2 + node.margin
        offsets.append(depth + half)
        depth += 2 * half
        total, count = wishes[node] - offsets[-1], 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            above = pools.pop()
            total, count = total + above[0], count + above[1]
        pools.append((total, count))
    tops = [total / count for total, count in pools for _ in range(count)]
    for node, top, offset in zip(column, tops, offsets, strict=True):
        node.y = top + offset
