"""Takes a project to its closure, a step at a time.

A step settles some initial complexes, or lets some resting sets meet. It enters the project whole
or not at all, so the project is always closed. The facts found on the way are kept either way.
"""

import time
from collections.abc import Callable
from typing import Final

from pepperdb.chemistry.reactor import GIVEN_MARK
from pepperdb.condensation.fates import condensed_rates
from pepperdb.enumeration.checkpoints import Checkpoints
from pepperdb.enumeration.explorer import Explorer, RestingSetNodes
from pepperdb.enumeration.meetings import QueueMaker
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.errors import WorkerError
from pepperdb.network.graph import Edge, Node, edges_of
from pepperdb.store.facts import Facts
from pepperdb.store.view import View

_STEP_COMPLEXES: Final = 12_000
_FIRST_BATCH: Final = 32
_COUNT_LIMITS: Final = ("max-complex-count", "max-reaction-count")


class _PauseError(Exception):
    """Unwinds a step. Its argument is the outcome of the run."""


class Engine:
    """One run of one project, inside an open write transaction.

    `record` is given the counts of expanded and reused complexes just before each checkpoint.
    """

    def __init__(
        self,
        view: View,
        workers: ReactionSolver,
        execution: Execution,
        deadline: float,
        record: Callable[[int, int], object],
        queue: QueueMaker,
    ) -> None:
        self.view = view
        self.project = view.project
        self.execution = execution
        self.deadline = deadline
        self.record = record
        self.facts = Facts(view.database, self.project.model_id, self.project.id)
        self.checkpoints = Checkpoints(self._save)
        self.explorer = Explorer(self.facts, workers, self.checkpoints)
        self.reused = 0
        self._initial = view.missing_initial()
        self._batch = _FIRST_BATCH
        self._near_limit = False
        self._steps = 0
        # What the current step would add, as far as is known.
        self._new_reactions = 0
        self._counted = 0
        self._joined_before = 0
        self.queue = queue(view, self.explorer)
        self.checkpoints.watchers.append(self._watch)

    def run(self) -> str:
        """Enumerate until done or paused. Return the project's state, or why it paused."""
        try:
            while self._initial or self.queue.pending():
                self._try_step()
            self.project.state = self.queue.state()
            outcome: str = self.project.state
        except _PauseError as pause:
            outcome = pause.args[0]
        except WorkerError:
            self.checkpoints.save()
            raise
        self.checkpoints.save()
        return outcome

    def _try_step(self) -> None:
        self.explorer.reached = []
        self._new_reactions = self._counted = 0
        self._joined_before = self.explorer.cache.joined
        self.checkpoints.poll()
        if self.explorer.cache.full():
            self.view.flush()
            self.explorer.trim()
        before = self.project.complexes
        try:
            done = self._settle_initial() if self._initial else self._meet()
        except _PauseError as pause:
            # Near a count limit, smaller steps may still fit.
            if pause.args[0] not in _COUNT_LIMITS or self._batch == 1:
                raise
            self._batch = max(1, self._batch // 8)
            self._near_limit = True
            return
        self._steps += 1
        if done and not self._near_limit:
            fitting = done * _STEP_COMPLEXES // max(self.project.complexes - before, done)
            self._batch = max(1, min(fitting, 4 * self._batch))

    def _settle_initial(self) -> int:
        ids = self._initial[: self._batch]
        self._admit(self.explorer.settle(self.explorer.cache.by_id(ids)), [])
        del self._initial[: len(ids)]
        return len(ids)

    def _meet(self) -> int:
        meetings = self.queue.peek(self._batch)
        ones = self.explorer.groups([meeting.one for meeting in meetings])
        others = self.explorer.groups([meeting.other or meeting.one for meeting in meetings])
        pairs: list[tuple[RestingSetNodes, RestingSetNodes | None]] = [
            (one, other if meeting.other else None)
            for meeting, one, other in zip(meetings, ones, others, strict=True)
        ]
        found = self.explorer.slow_reactions(pairs)
        for at, (one, other) in enumerate(pairs):
            if other is not None and 0 < self.project.max_complex_size < one.size + other.size:
                found[at] = [edge for edge in found[at] if self.explorer.is_given(edge)]
        slow = [edge for edges in found for edge in edges]
        self._new_reactions = len(slow)
        self._admit(self.explorer.settle([node for edge in slow for node in edge.products]), slow)
        outcomes = [condensed_rates(edges) for edges in found]
        for meeting, rates in zip(meetings, outcomes, strict=True):
            for fate, rate in rates.items():
                self.view.add_condensed(meeting.one, meeting.other or None, fate, rate)
        self.queue.finish(outcomes)
        return len(meetings)

    def _admit(self, nodes: list[Node], slow: list[Edge]) -> None:
        """Bring a settled step into the project, unless it would pass a count limit."""
        edges = slow + [edge for node in nodes for edge in edges_of(node) if edge.fast]
        self._check_counts(len(nodes), len(edges))
        for node in nodes:
            node.admitted = True
            self.reused += 0 if node.fresh else 1
        self.view.admit(nodes, edges)
        groups = self.explorer.groups([n.id for n in nodes if n.resting and n.scc == n.id])
        # A given reaction is never deferred, so its partners count as having no size.
        self.view.add_sets(
            [
                (g.id, g.size, {d: 0 if d.startswith(GIVEN_MARK) else g.size for d in g.exposing})
                for g in groups
            ]
        )
        self.explorer.reached = []
        self._new_reactions = self._counted = 0
        self._joined_before = self.explorer.cache.joined
        self.queue.add(groups)

    def _check_counts(self, complexes: int, reactions: int) -> None:
        project = self.project
        if complexes and 0 < project.max_complex_count < project.complexes + complexes:
            raise _PauseError(_COUNT_LIMITS[0])
        if reactions and 0 < project.max_reaction_count < project.reactions + reactions:
            raise _PauseError(_COUNT_LIMITS[1])

    def _watch(self) -> None:
        """Pause if there is cause to, and report progress."""
        project = self.project
        explorer = self.explorer
        cache = explorer.cache
        reached = explorer.reached
        if self.execution.stopped():
            raise _PauseError("interrupted")
        now = time.monotonic()
        # A run that has yet to get anywhere goes on, or resuming again and again might never end.
        progressed = self._steps or cache.expanded or cache.joined or explorer.classified
        if now > self.deadline and progressed:
            raise _PauseError("time-limit")
        while self._counted < len(reached) and reached[self._counted].edges is not None:
            for edge in edges_of(reached[self._counted]):
                self._new_reactions += 1 if edge.fast else 0
            self._counted += 1
        self._check_counts(
            len(reached), max(self._new_reactions, cache.joined - self._joined_before)
        )
        if self.execution.progress is not None:
            complexes = project.complexes + len(reached)
            self.execution.progress(
                project.name, complexes, project.resting_sets, project.watermark
            )

    def _save(self) -> None:
        self.facts.flush()
        self.view.save([node.id for node in self.explorer.reached])
        self.record(self.explorer.cache.expanded, self.reused)
        self.view.database.checkpoint()
