"""The workers' two tasks that make parcels: some meetings, and the start of a whole project."""

import pickle
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from pepperdb.chemistry.pace import TooManyMovesError
from pepperdb.enumeration import steps
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.parcels import pack_parcel, unpack_meetings
from pepperdb.enumeration.workers import (
    MOST_FOUND_REMOTELY,
    ReactionSolver,
    TooMuchError,
    received,
)
from pepperdb.store.draft import Draft

# These bound a worker's memory, what a pause loses, and how long the writer takes over one parcel.
_MOST_ROWS = 250_000
_MOST_SECONDS = 5.0
_MEETINGS_AT_ONCE = 1000


def meet_remotely(payload: bytes) -> bytes:
    """Return a parcel and the seconds that it took. The parcel is empty if that was too much."""
    solver, (packed, size_limit) = received(payload)
    started = time.thread_time()
    parcel = b""
    with _exploring(solver) as explorer, suppress(TooMuchError, TooManyMovesError):
        step = steps.meet(explorer, unpack_meetings(explorer, packed), size_limit)
        parcel = pack_parcel(explorer.facts, step)
    return pickle.dumps((parcel, time.thread_time() - started))


def begin_remotely(payload: bytes) -> bytes:
    """Enumerate a new project as far as one parcel goes. Also return its watermark and cursors."""
    # These import SQLAlchemy, which would triple the time that a worker takes to start.
    from pepperdb.enumeration.pairing import Pairing
    from pepperdb.store.database import Database
    from pepperdb.store.projects import ProjectRow
    from pepperdb.store.view import View

    solver, (kernels, size_limit) = received(payload)
    whole = steps.Step()
    with _exploring(solver) as explorer, closing(Database(None)) as database, database.writing():
        # The facts stay in the draft. This library holds only the view, for the sake of pairing.
        view = View(database, ProjectRow(1, "", 0, max_complex_size=size_limit))
        pairing = Pairing(view, explorer)

        def enter(step: steps.Step) -> None:
            step.enter(view)
            pairing.add(step.groups)
            whole.extend(step)

        with suppress(TooMuchError, TooManyMovesError):
            enter(steps.settle(explorer, explorer.cache.by_kernel(kernels)))
            while pairing.pending():
                meetings = pairing.peek(_MEETINGS_AT_ONCE)
                step = steps.meet(explorer, meetings, size_limit)
                enter(step)
                pairing.finish(step.outcomes(meetings))
        parcel = pack_parcel(explorer.facts, whole)
        return pickle.dumps((parcel, view.project.watermark, view.cursors))


@contextmanager
def _exploring(solver: ReactionSolver) -> Iterator[Explorer]:
    draft = Draft()
    explorer = Explorer(draft, solver)
    deadline = time.monotonic() + _MOST_SECONDS

    def watch() -> None:
        rows = draft.last_complex + draft.last_reaction
        if rows > _MOST_ROWS or explorer.found > MOST_FOUND_REMOTELY or time.monotonic() > deadline:
            raise TooMuchError

    explorer.checkpoints.watchers.append(watch)
    try:
        yield explorer
    finally:
        explorer.forget()
        draft.clear()
