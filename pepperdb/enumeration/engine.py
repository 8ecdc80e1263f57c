"""Takes a project to its closure, a step at a time.

A step settles some initial complexes, or lets some resting sets meet. It enters the project whole
or not at all, so the project is always closed. The facts found on the way are kept either way.
"""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TYPE_CHECKING

from pepperdb.chemistry.pace import TooManyMovesError
from pepperdb.enumeration import steps
from pepperdb.enumeration.checkpoints import SECONDS_BETWEEN, Checkpoints
from pepperdb.enumeration.delivery import Delivery
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.leaks import StaleLeaksError
from pepperdb.enumeration.meetings import Meeting, QueueMaker
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pairing import Pairing
from pepperdb.enumeration.watch import CountLimitError, PauseError, Watch
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.errors import WorkerError
from pepperdb.store.facts import Facts
from pepperdb.store.view import View

if TYPE_CHECKING:
    from pepperdb.enumeration.lookahead import Lookahead

_STEP_COMPLEXES = 3000
_FIRST_BATCH = 32
# A commit rewrites most of the index of hashes. To keep a run linear, a large library has fewer.
_CHECKPOINT_SECONDS_PER_COMPLEX = 2.5e-6
_MOST_CHECKPOINT_SECONDS = 30.0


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
        self.record = record
        self.facts = Facts(view.database, self.project.model_id, self.project.id)
        self.checkpoints = Checkpoints(self._save)
        self.explorer = Explorer(self.facts, workers, self.checkpoints)
        self.reused = 0
        self._pool = workers.pool
        self._make_queue = queue
        self._watch = Watch(self.project, self.explorer, execution, deadline)
        # How many initial complexes or meetings the next step may take, and the last one took.
        self._batch = self._taken = _FIRST_BATCH
        self._near_limit = False
        self._begin()
        self.checkpoints.watchers.append(self._watch.poll)

    def run(self, head_start: Future[bytes] | None = None) -> str:
        """Enumerate until done or paused. Return the project's state, or why it paused.

        `head_start` is a worker's `begin_remotely` for this project.
        """
        try:
            if head_start is not None and not self.project.complexes:
                self._adopt(head_start)
            while self._initial or self._pending():
                self._try_step()
            self.project.state = self.queue.state()
            outcome: str = self.project.state
        except PauseError as pause:
            outcome = pause.args[0]
        except (WorkerError, TooManyMovesError):
            self.checkpoints.save()
            raise
        finally:
            self._stop_looking_ahead()
        self.checkpoints.save()
        return outcome

    def _begin(self) -> None:
        """Take up the work from where the stored view stands."""
        self._initial = self.view.missing_initial()
        self.queue = self._make_queue(self.view, self.explorer)
        self._ahead: Lookahead | None = None
        if self._pool is not None and isinstance(self.queue, Pairing):
            from pepperdb.enumeration.lookahead import Lookahead

            self._ahead = Lookahead(self.queue, self.explorer, self.facts, self._pool)

    def _pending(self) -> bool:
        try:
            return self.queue.pending()
        except StaleLeaksError:
            self.view.clear()
            self.explorer.forget()
            self.reused = 0
            self._begin()
            return True

    def _adopt(self, head_start: Future[bytes]) -> None:
        assert self._pool is not None
        # If the worker failed, or went past a count limit, the writer does the work itself.
        with suppress(WorkerError, CountLimitError):
            payload = self._pool.result(head_start, self.explorer.poll)
            parcel, watermark, cursors = pickle.loads(payload)
            self._enter(Delivery(self.explorer, self.facts, parcel, []).step)
            self.view.cursors.update(cursors)
            self.project.watermark = watermark
        self._flush()
        self._begin()

    def _try_step(self) -> None:
        self.explorer.end_walk()
        # The workers get their next meetings first, so that they are busy while rows are written.
        if self._ahead is not None and not self._initial:
            self._ahead.send()
        self.explorer.poll()
        if (
            self.facts.delivered
            or (self._ahead is not None and self._ahead.waiting())
            or self.explorer.cache.full()
            or len(self.facts.expansions) > _STEP_COMPLEXES
        ):
            self._flush()
            self.explorer.trim()
        before = self.project.complexes
        try:
            if self._initial:
                self._settle_initial()
            else:
                self._meet()
        except CountLimitError:
            # A smaller step may still fit. The run pauses only when a single meeting does not.
            if self._taken == 1:
                raise
            self._stop_looking_ahead()
            self._batch = max(1, self._taken // 8)
            self._near_limit = True
            self.explorer.end_walk()
            return
        if self._taken and not self._near_limit:
            added = max(self.project.complexes - before, self._taken)
            self._batch = max(1, min(self._taken * _STEP_COMPLEXES // added, 4 * self._batch))

    def _settle_initial(self) -> None:
        ids = self._initial[: self._batch]
        self._taken = len(ids)
        self._enter(steps.settle(self.explorer, self.explorer.cache.by_id(ids)))
        del self._initial[: len(ids)]

    def _meet(self) -> None:
        delivered = None if self._ahead is None else self._ahead.take()
        meetings, step = delivered or self._meet_here()
        self._taken = len(meetings)
        self._enter(step)
        self.queue.finish(step.outcomes(meetings))

    def _meet_here(self) -> tuple[list[Meeting], steps.Step]:
        meetings = self.queue.peek(self._batch)
        self._taken = len(meetings)
        started = time.monotonic()
        step = steps.meet(self.explorer, meetings, self.project.max_complex_size)
        if self._ahead is not None:
            self._ahead.timed(len(meetings), time.monotonic() - started)
        return meetings, step

    def _enter(self, step: steps.Step) -> None:
        """Bring a step into the project, unless it would pass a count limit."""
        self._watch.check_counts(len(step.complexes), len(step.reactions))
        self.reused += step.enter(self.view)
        self._watch.steps += 1
        self.explorer.end_walk()
        self.queue.add(step.groups)

    def _stop_looking_ahead(self) -> None:
        if self._ahead is not None:
            self._ahead.cancel()
            self._ahead = None

    def _flush(self) -> None:
        self.facts.flush()
        self.view.flush()

    def _save(self) -> None:
        self.view.save([node.id for node in self.explorer.reached])
        self.record(self.explorer.cache.expanded, self.reused)
        self.facts.commit()
        seconds = _CHECKPOINT_SECONDS_PER_COMPLEX * self.facts.last_complex
        self.checkpoints.seconds = min(max(SECONDS_BETWEEN, seconds), _MOST_CHECKPOINT_SECONDS)
