"""What surrounds a run on the command line: workers, signals and progress."""

from __future__ import annotations

import functools
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from pepperdb.enumeration.options import Execution

from .main import ECHO_SECONDS, INTERRUPTED
from .options import Command, stacked
from .output import Progress, notice

PAUSED = 3


class Watch:
    """The workers that the user asked for, and whether a signal has asked for a pause."""

    def __init__(self, jobs: int, scheduler: str | None) -> None:
        self.jobs = jobs
        self.scheduler = scheduler
        self.interrupted = False

    def paused(self) -> click.exceptions.Exit:
        """Return the exit of a command whose run paused."""
        return click.exceptions.Exit(INTERRUPTED if self.interrupted else PAUSED)

    @contextmanager
    def execution(self) -> Iterator[Execution]:
        """Show progress, and turn Ctrl-C and SIGTERM into a clean pause."""
        running = False
        signalled_at = 0.0

        def on_signal(*_: object) -> None:
            nonlocal signalled_at
            if not running:
                raise KeyboardInterrupt  # There is nothing to save yet.
            if not self.interrupted:
                signalled_at, self.interrupted = time.monotonic(), True
            elif time.monotonic() - signalled_at > ECHO_SECONDS:
                raise KeyboardInterrupt  # The user insists, and gives up the last few seconds.

        def stop() -> bool:
            nonlocal running
            running = True
            return self.interrupted

        with ExitStack() as stack:
            bar = stack.enter_context(Progress())

            def progress(name: str, complexes: int, resting_sets: int, paired: int) -> None:
                text = f"{name}: {complexes:,} complexes, {paired:,}/{resting_sets:,} sets paired"
                bar.update(paired / max(resting_sets, 1), text)

            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    stack.callback(signal.signal, number, signal.signal(number, on_signal))
            try:
                yield Execution(
                    jobs=self.jobs, scheduler=self.scheduler, stop=stop, progress=progress
                )
            except KeyboardInterrupt:
                if running:
                    notice("The last checkpoint is kept, and 'pepperdb resume' goes on from it.")
                raise


def worker_options(command: Command) -> Command:
    """Add --jobs and --scheduler, which the command gets as `watch`."""

    @functools.wraps(command)
    def with_watch(jobs: int, scheduler: str | None, **others: Any) -> Any:
        return command(watch=Watch(jobs, scheduler), **others)

    return stacked(
        click.option("-j", "--jobs", default=1, metavar="N", help="Use N worker processes."),
        click.option("--scheduler", metavar="ADDRESS", help="Use the workers of a Dask cluster."),
    )(with_watch)
