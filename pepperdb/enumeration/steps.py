"""A step: all that some initial complexes, or some meetings, add to a project."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pepperdb.condensation.chain import Fates
from pepperdb.condensation.fates import condensed_rates
from pepperdb.enumeration.explorer import Explorer, Sides
from pepperdb.enumeration.meetings import Meeting
from pepperdb.enumeration.resting import RestingSetNodes
from pepperdb.network.graph import Edge, Node, edges_of

if TYPE_CHECKING:
    from pepperdb.store.view import Condensed, Exposure, View


class Step:
    """The complexes and reactions (by id), resting sets and condensed reactions that are new.

    `nodes` holds those of the complexes that are in memory. A worker's step has few of them.
    """

    def __init__(self) -> None:
        self.complexes: list[int] = []
        self.nodes: list[Node] = []
        self.reactions: list[int] = []
        self.groups: list[RestingSetNodes] = []
        self.condensed: list[Condensed] = []

    def extend(self, later: Step) -> None:
        """Take in the step that follows."""
        self.complexes += later.complexes
        self.reactions += later.reactions
        self.groups += later.groups
        self.condensed += later.condensed

    def outcomes(self, meetings: list[Meeting]) -> list[Fates]:
        """Return the condensed rates of each of the step's meetings."""
        outcomes: list[Fates] = [{} for _ in meetings]
        at = 0
        for one, other, fate, rate, _ in self.condensed:
            while meetings[at].one != one or meetings[at].other != other:
                at += 1
            outcomes[at][fate] = rate
        return outcomes

    def enter(self, view: View) -> int:
        """Add the step to a project. Return how many of its complexes were known before the run."""
        first = view.project.resting_sets
        exposures: list[Exposure] = []
        for at, group in enumerate(self.groups):
            for domain in group.domains:
                exposures.append((domain, group.size_at(domain), first + at))
        reused = 0
        for node in self.nodes:
            node.admitted = True
            reused += 0 if node.fresh else 1
        view.admit(self.complexes, self.reactions)
        view.add_sets([(group.id, group.size) for group in self.groups])
        view.add_exposures(exposures)
        view.add_condensed(self.condensed)
        return reused


def settle(explorer: Explorer, initial: list[Node]) -> Step:
    """Return the step that brings in some initial complexes."""
    step = _settled(explorer, initial, [])
    _order_groups(step, [node.fates or {} for node in initial])
    return step


def meet(explorer: Explorer, meetings: list[Meeting], size_limit: int) -> Step:
    """Return the step in which some resting sets meet. A size limit of 0 is none."""
    ones = explorer.groups([meeting.one for meeting in meetings])
    others = explorer.groups([meeting.other or meeting.one for meeting in meetings])
    sides: list[Sides] = [
        (ones[at], others[at] if meeting.other else None) for at, meeting in enumerate(meetings)
    ]
    found = explorer.slow_reactions(sides)
    leaky: list[int] = []
    for at, meeting in enumerate(meetings):
        if meeting.other and 0 < size_limit < ones[at].size + others[at].size:
            found[at] = [edge for edge in found[at] if explorer.is_given(edge)]
        elif meeting.leaks:
            leaky.append(at)
    joins: dict[int, list[Edge]] = {}
    for at, leaks in zip(leaky, explorer.leak_reactions([sides[at] for at in leaky]), strict=True):
        if leaks:
            joins[at] = found[at]
            found[at] = found[at] + leaks
    slow = [edge for edges in found for edge in edges]
    step = _settled(explorer, [node for edge in slow for node in edge.products], slow)
    outcomes: list[Fates] = []
    for at, meeting in enumerate(meetings):
        rates = condensed_rates(found[at])
        if rates:
            outcomes.append(rates)
            without_leaks = condensed_rates(joins[at]) if at in joins else rates
            for fate, rate in rates.items():
                leak = fate not in without_leaks
                step.condensed.append((meeting.one, meeting.other, fate, rate, leak))
    _order_groups(step, outcomes)
    return step


def _settled(explorer: Explorer, seeds: list[Node], slow: list[Edge]) -> Step:
    step = Step()
    step.nodes = explorer.settle(seeds, len(slow))
    step.reactions = [edge.id for edge in slow]
    sets: list[int] = []
    for node in step.nodes:
        step.complexes.append(node.id)
        for edge in edges_of(node):
            if edge.fast:
                step.reactions.append(edge.id)
        if node.resting and node.scc == node.id:
            sets.append(node.id)
    step.groups = explorer.groups(sets)
    return step


def _order_groups(step: Step, outcomes: list[Fates]) -> None:
    """Sort the new resting sets by the first outcome that holds each, and then by kernel string.

    Their positions, and so the order of all meetings, then do not depend on where steps begin and
    end. That is why a count limit stops a run at the same place with any number of workers.
    """
    if len(step.groups) > 1:
        first: dict[int, int] = {}
        for at, fates in enumerate(outcomes):
            for fate in fates:
                for scc in fate:
                    first.setdefault(scc, at)
        step.groups.sort(key=lambda group: (first.get(group.id, 0), group.members[0].kernel))
