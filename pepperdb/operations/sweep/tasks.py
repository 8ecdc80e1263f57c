"""The work of a sweep, in pieces that need no library, so that any worker can do any of them."""

import pickle
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from pepperdb.chemistry.system import Species
from pepperdb.enumeration.options import Execution
from pepperdb.enumeration.pool import POLL_SECONDS, Pool, require_version
from pepperdb.enumeration.request import Request
from pepperdb.errors import PepperdbError, PepperdbWarning, WorkerError
from pepperdb.operations.variants import Opener, enumerated
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.readout import Reading, Readout
from pepperdb.simulation.run import Simulator
from pepperdb.version import VERSION

# The species that each column of the result adds up.
Columns: TypeAlias = Sequence[Sequence[Species]]

# Catching warnings changes the whole process, and a worker of Dask has several threads.
_CATCHING = threading.RLock()


@dataclass(frozen=True)
class Simulating:
    """One case, ready to be solved. `notes` are the warnings that setting it up gave."""

    case: int
    readout: Readout
    notes: tuple[str, ...]

    def run(self, poll: Callable[[], None]) -> "Finished":
        """Follow the case to its end."""
        try:
            return Finished(self.case, self.notes, self.readout.run(lambda _: poll()))
        except PepperdbError as error:
            return Finished(self.case, (*self.notes, str(error)), None)


@dataclass(frozen=True)
class Enumerating:
    """A network that the project does not hold, and the plans of the cases that share it."""

    request: Request
    plans: Mapping[int, Plan]
    columns: Columns
    opener: Opener

    def run(self, poll: Callable[[], None]) -> "list[Simulating | Finished]":
        """Enumerate the network in memory, and set up its cases."""
        with caught() as notes:
            try:
                with enumerated(self.request, self.opener, Execution(stop=poll)) as simulator:
                    return list(prepared(simulator, self.plans, self.columns, notes))
            except PepperdbError as error:
                return [Finished(case, (*notes, str(error)), None) for case in self.plans]


@dataclass(frozen=True)
class Finished:
    """A case's result. If it has no `reading`, the last of its `notes` says why."""

    case: int
    notes: tuple[str, ...]
    reading: Reading | None


Task: TypeAlias = Simulating | Enumerating


@contextmanager
def caught() -> Iterator[list[str]]:
    """Yield a list that collects the text of pepperdb's warnings, which are then not shown."""
    texts: list[str] = []

    def keep(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if issubclass(category, PepperdbWarning):
            texts.append(str(message))

    with _CATCHING, warnings.catch_warnings(action="always", category=PepperdbWarning):
        warnings.showwarning = keep
        yield texts


def prepared(
    simulator: Simulator, plans: Mapping[int, Plan], columns: Columns, notes: Sequence[str] = ()
) -> list[Simulating]:
    """Set up the cases of one network. `notes` hold for them all."""
    tasks = []
    for case, plan in plans.items():
        with caught() as own:
            readout = Readout(simulator, plan, columns)
        tasks.append(Simulating(case, readout, (*notes, *own)))
    return tasks


def carry_out(
    tasks: Sequence[Task], pool: Pool, poll: Callable[[], None], skip: Callable[[Task], Task]
) -> Iterator[Finished]:
    """Yield the cases as they finish. `skip` may lighten a task just before it starts."""
    waiting: deque[Task | Finished] = deque(tasks)
    running: set[Future[bytes]] = set()
    if pool.parallel:
        pool.start()
    while waiting or running:
        poll()
        # With one spare task each, workers do not wait for this process.
        if waiting and (isinstance(waiting[0], Finished) or len(running) < 2 * pool.size):
            task = waiting.popleft()
            if isinstance(task, Finished):
                yield task
            elif pool.parallel:
                running.add(pool.submit(run_remotely, pickle.dumps((VERSION, _packed(skip(task))))))
            else:
                waiting.extendleft(reversed(_results(skip(task), poll)))
            continue
        done, running = wait(running, POLL_SECONDS, FIRST_COMPLETED)
        for future in done:
            waiting.extendleft(reversed(pickle.loads(_result(pool, future, poll))))


def run_remotely(payload: bytes) -> bytes:
    """A worker's task, which may safely run twice."""
    version, task = pickle.loads(payload)
    require_version(version)
    return pickle.dumps(_results(pickle.loads(task), lambda: None))


def _packed(task: Task) -> bytes:
    """A worker of another release might fail to read the task before it saw the version."""
    return pickle.dumps(task)


def _results(task: Task, poll: Callable[[], None]) -> list[Simulating | Finished]:
    return task.run(poll) if isinstance(task, Enumerating) else [task.run(poll)]


def _result(pool: Pool, future: Future[bytes], poll: Callable[[], None]) -> bytes:
    try:
        return pool.result(future, poll)
    except WorkerError as error:
        # The pool's advice is to resume, which is for an enumeration.
        raise WorkerError(str(error).partition(" The work so far")[0]) from error
