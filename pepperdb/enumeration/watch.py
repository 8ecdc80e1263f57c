"""When a run must pause: at a signal, the time limit or a count limit."""

import time

from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.options import Execution
from pepperdb.store.projects import ProjectRow

# A run that has stored nothing yet gets this much extra time, so that short runs make progress.
_GRACE_SECONDS = 1.0
# Moves found during one search count against the limits only beyond this number, since slow or
# replaced ones may never enter the project.
_FLOOD = 1000


class PauseError(Exception):
    """Unwinds a step. Its argument is the outcome of the run."""


class CountLimitError(PauseError):
    """The step would pass a count limit, though a smaller one might not."""


class Watch:
    """Holds a run to its limits, and reports its progress. The engine counts its `steps` here."""

    def __init__(
        self, project: ProjectRow, explorer: Explorer, execution: Execution, deadline: float
    ) -> None:
        self.project = project
        self.explorer = explorer
        self.execution = execution
        self.deadline = deadline
        self.steps = 0

    def poll(self) -> None:
        """Raise `PauseError` if there is cause to pause."""
        project, explorer, cache = self.project, self.explorer, self.explorer.cache
        if self.execution.stopped():
            raise PauseError("interrupted")
        progressed = self.steps or cache.expanded or cache.joined or explorer.classified
        if time.monotonic() > self.deadline + (0.0 if progressed else _GRACE_SECONDS):
            raise PauseError("time-limit")
        self.check_counts(len(explorer.reached), explorer.reactions + cache.joining)
        if explorer.found > _FLOOD:
            self._check_totals(explorer.found, explorer.found)
        if self.execution.progress is not None:
            complexes = project.complexes + len(explorer.reached)
            self.execution.progress(
                project.name, complexes, project.resting_sets, project.watermark
            )

    def check_counts(self, complexes: int, reactions: int) -> None:
        """Raise `CountLimitError` if the project has no room for this many more."""
        self._check_totals(
            complexes and self.project.complexes + complexes,
            reactions and self.project.reactions + reactions,
        )

    def _check_totals(self, complexes: int, reactions: int) -> None:
        if 0 < self.project.max_complex_count < complexes:
            raise CountLimitError("max-complex-count")
        if 0 < self.project.max_reaction_count < reactions:
            raise CountLimitError("max-reaction-count")
