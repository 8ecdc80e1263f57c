"""A complex as a tree of loops joined by helices, which can be unfolded onto the plane."""

from collections.abc import Callable
from dataclasses import dataclass

from pepperdb.chemistry.structure import NICK, UNPAIRED, Structure
from pepperdb.pictures.geometry import LEFT, Curve
from pepperdb.pictures.shapes import HELIX_WIDTH, UPRIGHT, Loop, Shape

_ROOT = 0
_MOST_EASING = 2000.0
_MOST_CLASHES = 500


@dataclass
class _Node:
    """A loop with the helix that leads to it, which is listed by its opening positions."""

    loop: Loop
    helix: list[int]
    parent: int
    depth: int
    stretch: float = 0.0


class Skeleton:
    """Unfolds a connected structure, and gives way where two of its parts clash."""

    def __init__(self, structure: Structure, sizes: list[float]) -> None:
        self._structure = structure
        self._sizes = sizes
        self._owner = [_ROOT] * len(sizes)
        self._nodes: list[_Node] = []
        pairs = structure.pairs
        if all(partner == UNPAIRED for partner in pairs):
            return
        self._nodes.append(_Node(self._loop(_ROOT, 0), [], _ROOT, 0))
        for index, node in enumerate(self._nodes):
            entrance = pairs[node.helix[-1]] if node.helix else None
            for stem in node.loop.stems:
                if stem == entrance:
                    continue
                helix = [stem]
                while helix[-1] + 1 < pairs[helix[-1] + 1] == pairs[helix[-1]] - 1:
                    helix.append(helix[-1] + 1)
                child = len(self._nodes)
                for at in helix:
                    self._owner[at] = self._owner[pairs[at]] = child
                loop = self._loop(child, helix[-1] + 1)
                self._nodes.append(_Node(loop, helix, index, node.depth + 1))

    def _loop(self, owner: int, start: int) -> Loop:
        codes, pairs = self._structure.codes, self._structure.pairs
        items: list[int] = []
        at = start
        while not items or at != start:
            items.append(at)
            at = ((at if pairs[at] == UNPAIRED else pairs[at]) + 1) % len(codes)
        nick = next((place for place, at in enumerate(items) if codes[at] == NICK), None)
        # Start after the nick, or else at the stem by which the loop was entered.
        items = items[-1:] + items[:-1] if nick is None else items[nick + 1 :] + items[:nick]
        loop = Loop([], [])
        arc = loop.tail5
        for at in items:
            if pairs[at] == UNPAIRED:
                self._owner[at] = owner
                arc.append(at)
            else:
                arc = []
                loop.stems.append(at)
                loop.arcs.append(arc)
        if nick is not None:
            loop.tail3 = loop.arcs.pop()
        return loop

    def unfold(self) -> tuple[dict[int, Curve], dict[int, Curve]]:
        """Return the curve of each domain, and of the joint that leads to it if there is one."""
        pairs = self._structure.pairs
        domains: dict[int, Curve] = {}
        joints: dict[int, Curve] = {}
        feet: dict[int, Curve] = {}
        if not self._nodes:
            point = 0j
            for at, size in enumerate(self._sizes[:-1]):
                domains[at] = Curve(point, 1, size)
                point += size
        for node in self._nodes:
            shape = Shape(node.loop, self._sizes)
            spin, shift = 1 + 0j, 0j
            if node.helix:
                point, across = feet[node.helix[0]][:2]
                along = across * LEFT
                for at in node.helix:
                    size = self._sizes[at] + node.stretch / len(node.helix)
                    domains[at] = Curve(point, along, size)
                    point += along * size
                    domains[pairs[at]] = Curve(point + across * HELIX_WIDTH, -along, size)
                entrance = shape.feet[pairs[node.helix[-1]]]
                spin = -across / entrance.heading
                shift = point - entrance.at(1) * spin
            for placed, local in (
                (domains, shape.domains),
                (joints, shape.joints),
                (feet, shape.feet),
            ):
                placed.update((at, curve.moved(spin, shift)) for at, curve in local.items())
        return domains, joints

    def ease(self, clashes: list[tuple[int, int]]) -> None:
        """Make room between each two positions: stand tails up, uncurl, or move parts apart."""
        tails = {self._owner[at] for clash in clashes for at in clash if self._leans(at)}
        for index in tails:
            self._nodes[index].loop.lean += 1
        if tails:
            return
        forks: dict[int, set[int]] = {}
        curled: set[int] = set()
        distinct = list(dict.fromkeys(clashes))
        # Each clash costs a walk through the tree, so of very many an even sample is taken.
        for clash in distinct[:: len(distinct) // _MOST_CLASHES + 1]:
            ways = self._ways(*(self._owner[at] for at in clash))
            fork, branches = ways[0][-1], [way[-2] for way in ways if len(way) > 1]
            junctions = [n for n in {*ways[0], *ways[1]} if len(self._nodes[n].loop.stems) > 2]
            if len(junctions) > 2:
                curled.update(junctions)
            if self._owner[clash[0]] == fork and self._structure.pairs[clash[0]] != UNPAIRED:
                branches.append(fork)
            forks.setdefault(fork, set()).update(branches)
        if sum(self._straighten(self._nodes[index].loop) for index in curled):
            return
        # Easing an inner loop moves all that hangs from it, so outer loops wait for their turn.
        waiting: set[int] = set()
        for index, node in reversed(list(enumerate(self._nodes))):
            if index in forks and index not in waiting:
                node.loop.slack = _more(node.loop.slack, 6)
                for branch in forks[index]:
                    self._nodes[branch].stretch = _more(self._nodes[branch].stretch, 8)
            if index in forks or index in waiting:
                waiting.add(node.parent)

    def tighten(self, fits: Callable[[], bool]) -> None:
        """Take back as much of the easing as `fits` allows, helices first to keep them to scale."""
        for node in sorted(self._nodes, key=lambda node: -node.stretch):
            _lessen(node, "stretch", fits)
        for node in self._nodes:
            _lessen(node.loop, "slack", fits)

    def _leans(self, at: int) -> bool:
        loop = self._nodes[self._owner[at]].loop
        return len(loop.stems) > 1 and loop.lean < UPRIGHT and at in loop.tail3 + loop.tail5

    def _straighten(self, loop: Loop) -> bool:
        """Line up the two stems of a junction that bear the most. Tell whether that is new."""
        pairs, stems = self._structure.pairs, loop.stems
        by_load = sorted(range(len(stems)), key=lambda n: (pairs[stems[n]] - stems[n]) % len(pairs))
        first, second = sorted(by_load[-2:])
        # Tails could not leave a nick between two side branches, which are parallel.
        if loop.in_line or ((loop.tail3 or loop.tail5) and first > 0 and second < len(stems) - 1):
            return False
        loop.in_line = first, second
        return True

    def _ways(self, first: int, second: int) -> list[list[int]]:
        """Return the ways from two nodes towards the root, as far as the node where they meet."""
        ways = [[first], [second]]
        while ways[0][-1] != ways[1][-1]:
            deeper = max(ways, key=lambda way: self._nodes[way[-1]].depth)
            deeper.append(self._nodes[deeper[-1]].parent)
        return ways


def _more(amount: float, step: float) -> float:
    return min(amount * 1.25 + step, _MOST_EASING)


def _lessen(owner: object, amount: str, fits: Callable[[], bool]) -> None:
    full = getattr(owner, amount)
    for share in (0, 0.15, 0.35, 0.6) if full else ():
        setattr(owner, amount, full * share)
        if fits():
            return
    setattr(owner, amount, full)
