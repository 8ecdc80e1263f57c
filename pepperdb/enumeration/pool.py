"""Processes or a Dask cluster, behind `concurrent.futures.Executor`."""

import gc
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack
from importlib import import_module

from pepperdb.enumeration.options import Execution
from pepperdb.errors import PepperdbError, WorkerError
from pepperdb.version import VERSION

_CONNECT_SECONDS = 10
POLL_SECONDS = 0.1
# Everyone waits for the writer, so it goes first where processes outnumber cores.
_NICENESS = 5
# Work that takes less than this many seconds is quicker done than sent, to a process or a cluster.
_PROCESS_LATENCY = 0.001
_CLUSTER_LATENCY = 0.05


class Pool:
    """Runs pure functions from bytes to bytes. Processes start only when `start` is called."""

    def __init__(self, execution: Execution) -> None:
        self.size = execution.jobs
        self.parallel = execution.jobs > 1 or execution.scheduler is not None
        self.latency = _PROCESS_LATENCY if execution.scheduler is None else _CLUSTER_LATENCY
        # These tasks take seconds, so short ones are not sent to wait behind them.
        self.long_tasks: list[Future[bytes]] = []
        self._executor: Executor | None = None
        self._greeting: Future[bytes] | None = None
        self._cleanup = ExitStack()
        if execution.scheduler is not None:
            self._connect(execution.scheduler)

    def start(self) -> None:
        """Start the worker processes, without waiting for them."""
        if self._executor is not None:
            return
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # A forked child would share the library's connection and the writer's lock.
        context = multiprocessing.get_context("spawn")
        pool = self._executor = ProcessPoolExecutor(self.size, context, _start_worker)
        self._cleanup.callback(pool.shutdown, cancel_futures=True)
        self._cleanup.callback(_terminate, pool)
        # Children inherit the mask, so Ctrl-C cannot catch one while it starts.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            for _ in range(self.size):
                self._greeting = self.submit(_greet, VERSION.encode())
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def ready(self) -> bool:
        """Tell whether a task would start at once: the workers are up, and have no long task."""
        self.long_tasks = [task for task in self.long_tasks if not task.done()]
        return self._greeting is not None and self._greeting.done() and not self.long_tasks

    def submit(self, function: Callable[[bytes], bytes], payload: bytes) -> Future[bytes]:
        """Hand a task to the workers."""
        assert self._executor is not None
        try:
            return self._executor.submit(function, payload)
        except Exception as error:
            failed: Future[bytes] = Future()
            failed.set_exception(error)
            return failed

    def result(self, future: Future[bytes], poll: Callable[[], None]) -> bytes:
        """Wait for a task, calling `poll` meanwhile."""
        while not wait([future], POLL_SECONDS).done:
            poll()
        try:
            return future.result()
        except PepperdbError:
            raise
        except (Exception, CancelledError) as error:
            poll()  # A signal to the whole process group is a pause, not a failure.
            hint = (
                " It may have run out of memory. A script that sets jobs needs the guard"
                " if __name__ == '__main__'."
                if isinstance(error, BrokenExecutor)
                else ""
            )
            raise WorkerError(
                f"A worker failed ({type(error).__name__}: {error}).{hint} "
                "The work so far is saved: go on with 'pepperdb resume'."
            ) from error

    def close(self) -> None:
        """Stop the workers, whatever they are doing."""
        self._cleanup.close()

    def _connect(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise WorkerError(
                "`scheduler` needs Dask: install pepperdb with its 'cluster' extra."
            ) from error
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise WorkerError(
                f"Cannot reach the Dask scheduler at {address}: {error} Nothing was changed."
            ) from error
        self._cleanup.callback(client.close)
        self.size = max(self.size, sum(client.nthreads().values()), 2)
        self._executor = client.get_executor(pure=False)
        self._greeting = self.submit(_greet, VERSION.encode())


def require_version(version: str) -> None:
    """Refuse to work for another release, whose chemistry may differ."""
    if version != VERSION:
        raise WorkerError(f"A worker has pepperdb {VERSION}, but the run has {version}.")


def _greet(version: bytes) -> bytes:
    require_version(version.decode())
    # A worker is ready only once it has loaded its tasks, so the writer never waits for that.
    import_module("pepperdb.enumeration.remote")
    return version


def _terminate(pool: Executor) -> None:
    # `terminate_workers` is public only from Python 3.14.
    for process in list((getattr(pool, "_processes", None) or {}).values()):
        process.terminate()


def _start_worker() -> None:
    import multiprocessing

    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(_NICENESS)
    gc.set_threshold(2_000_000)  # Frequent collections find nothing.
    threading.Thread(target=exit_with_parent, daemon=True).start()
