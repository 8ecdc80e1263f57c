"""How the writer takes in a worker's parcel.

The writer is the one process that cannot be multiplied, so it makes no objects for what is new. It
replaces the worker's numbers by ids, and looks closely only at complexes that the library had.
"""

import pickle
from typing import Any

from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.steps import Step
from pepperdb.network.graph import Node
from pepperdb.store import fact_rows
from pepperdb.store.fact_rows import (
    COMPLEX_WIDTH,
    FAST,
    FURTHER,
    KERNEL,
    PRODUCT1,
    PRODUCT2,
    REACTANT1,
    REACTANT2,
    REACTION_WIDTH,
    STATE_WIDTH,
    TYPE,
    Rows,
    States,
)
from pepperdb.store.facts import Facts


class Delivery:
    """Adds a parcel's facts to the library, and makes its `step` one of the writer's own.

    `sent` is what `pack_meetings` returned. `wasted` tells that most of the facts were known.
    Facts and view must be flushed before a delivery, and again before the next step.
    """

    def __init__(self, explorer: Explorer, facts: Facts, payload: bytes, sent: list[Node]) -> None:
        (complexes, reactions, tables), reached, taken, groups, condensed = pickle.loads(payload)
        self._explorer = explorer
        self._facts = facts
        self.step = Step()
        # The id of each of the worker's numbers, and the nodes of those that the library had.
        self._ids: list[Any] = [0] + [node.id for node in sent]
        self._known = {at + 1: node for at, node in enumerate(sent)}
        self._add_complexes(complexes)
        new_reactions = self._sift_reactions(reactions, taken)
        self.wasted = 2 * len(new_reactions) < len(reactions)
        states = States(tables)
        self._update_known(states)
        states.renumber(self._ids)
        facts.deliver(new_reactions, states)
        self._reach(reached)
        self._add_groups(complexes[KERNEL::COMPLEX_WIDTH], *groups)
        ids = self._ids
        for one, other, fate, rate, leak in condensed:
            fate = fact_rows.renumbered_fate(fate, ids)
            self.step.condensed.append((ids[one], ids[other], fate, rate, leak))

    def _add_complexes(self, rows: Rows) -> None:
        offset, first = len(self._ids), self._facts.last_complex + 1
        ids = list(range(first, first + len(rows) // COMPLEX_WIDTH))
        rows[::COMPLEX_WIDTH] = ids
        self._ids += ids
        for at, node in self._facts.add_complexes(rows).items():
            self._known[offset + at] = self._explorer.cache.held(node)
            self._ids[offset + at] = node.id

    def _sift_reactions(self, rows: Rows, taken: list[int]) -> Rows:
        """Give the step the reactions that it takes, and return the rows that the library lacks."""
        known = self._known
        doubtful: list[int] = []
        in_project: set[int] = set()
        for at in range(0, len(rows), REACTION_WIDTH):
            # A reaction cannot be stored already unless its first product is.
            if rows[at + PRODUCT1] in known:
                one = known.get(rows[at + REACTANT1])
                if one is not None and (one.expanded or isinstance(rows[at + REACTANT2], int)):
                    doubtful.append(at)
                    if one.admitted and rows[at + FAST]:
                        in_project.add(rows[at])
        columns = [REACTANT1, REACTANT2, PRODUCT1, PRODUCT2, FURTHER]
        fact_rows.renumber(rows, REACTION_WIDTH, columns, self._ids)
        stored = self._stored_ids(rows, doubtful) if doubtful else {}
        ids: list[Any] = [0]
        last = self._facts.last_reaction
        for at in range(0, len(rows), REACTION_WIDTH):
            if stored and at in stored:
                ids.append(stored[at])
            else:
                last += 1
                rows[at] = last
                ids.append(rows[at])
        self._facts.last_reaction = last
        self.step.reactions = [ids[number] for number in taken if number not in in_project]
        new: Rows = []
        start = 0
        for at in stored:
            new += rows[start:at]
            start = at + REACTION_WIDTH
        return new + rows[start:] if stored else rows

    def _stored_ids(self, rows: Rows, starts: list[int]) -> dict[int, int]:
        """Return the id of each of these rows that the library has, by where the row starts."""
        reactants = [_side(rows, at + REACTANT1, at + PRODUCT1) for at in starts]
        sides = list(set(reactants))
        stored = self._facts.reactions(
            [side[0] for side in sides], [side[1] if len(side) > 1 else None for side in sides]
        )
        ids = {(r.type, tuple(r.reactants), tuple(r.products)): r.id for r in stored}
        found: dict[int, int] = {}
        for index, at in enumerate(starts):
            products = _side(rows, at + PRODUCT1, at + FURTHER + 1)
            number = ids.get((rows[at + TYPE], reactants[index], products))
            if number is not None:
                found[at] = number
        return found

    def _update_known(self, states: States) -> None:
        """Tell the nodes in memory what the worker has found out about them."""
        rows = states.expansions
        resting = set(states.resting_sets[::2])
        expanded = len(rows) // STATE_WIDTH
        for at in range(0, len(rows), STATE_WIDTH):
            node = self._known.get(rows[at])
            if node is None:
                continue
            scc = rows[at + 1]
            if isinstance(scc, int) and not node.scc:
                node.scc = self._ids[scc]
                if scc in resting:
                    node.rest(node.scc, rows[at + 2])
                if node.expanded:
                    states.classified += rows[at : at + STATE_WIDTH]
            if node.expanded:
                expanded -= 1
            else:
                node.expanded = node.fresh = True
        self._explorer.cache.expanded += expanded

    def _reach(self, numbers: list[int]) -> None:
        for number in numbers:
            node = self._known.get(number)
            if node is None:
                self.step.complexes.append(self._ids[number])
            elif not node.admitted:
                self.step.complexes.append(node.id)
                self.step.nodes.append(node)

    def _add_groups(
        self,
        kernels: list[str],
        sccs: list[int],
        sizes: list[int],
        domains: list[list[str]],
        numbers: list[int],
        shares: list[float],
    ) -> None:
        offset = len(self._ids) - len(kernels)
        end = 0
        for index, scc in enumerate(sccs):
            start, end = end, end + sizes[index]
            members: list[Node] = []
            for at in range(start, end):
                node = self._known.get(numbers[at])
                if node is None:
                    node = Node(self._ids[numbers[at]], kernels[numbers[at] - offset])
                    node.expanded = node.fresh = True
                    node.rest(self._ids[scc], shares[at])
                    self.step.nodes.append(self._explorer.cache.held(node))
                members.append(node)
            if not members[0].admitted:
                self.step.groups.append(self._explorer.hold_group(members, domains[index]))


def _side(rows: Rows, start: int, stop: int) -> tuple[int, ...]:
    """Return the ids in some columns of a row of `reaction`."""
    ids: list[int] = []
    for value in rows[start:stop]:
        if isinstance(value, int):
            ids.append(value)
        elif isinstance(value, tuple):
            ids += value
    return tuple(ids)
