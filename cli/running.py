"""What surrounds a run on the command line: signals, progress, the summary and the exit status."""

from __future__ import annotations

import functools
import shlex
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from pepperdb.enumeration.options import Execution

from .main import ECHO_SECONDS, INTERRUPTED
from .options import Command, stacked
from .output import Progress, counted, notice
from .shapes import CONDENSED_COLUMNS, show_reactions, status_record
from .tables import Listing, print_json

if TYPE_CHECKING:
    from pepperdb.network.records import Status
    from pepperdb.project import Project

PAUSED = 3
_ROWS_ON_A_TERMINAL = 100
_REASONS = {
    "interrupted": "it was interrupted",
    "time-limit": "it reached --time-limit",
    "max-complex-count": "it reached --max-complex-count",
    "max-reaction-count": "it reached --max-reaction-count",
}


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


def print_status(status: Status) -> None:
    """Print how far a project is."""
    limit = f" at {status.max_complex_size} strands" if status.state == "size-limited" else ""
    click.echo(f"{status.project}: {status.state}{limit}, model {status.model}")
    click.echo(
        f"  {counted(status.complexes, 'complex')}, {counted(status.reactions, 'reaction')}, "
        f"{counted(status.resting_sets, 'resting set')}, "
        f"{counted(status.condensed_reactions, 'condensed reaction')}"
    )
    if status.frontier:
        click.echo(
            f"  frontier: {counted(status.frontier, 'complex')} reached, but not yet settled"
        )
    run = status.last_run
    click.echo(f"  last run: {counted(run.expanded, 'complex')} expanded, {run.reused:,} reused")
    for change in run.changes:
        click.echo(f"  {change}")


def report(
    projects: list[Project], db: str, watch: Watch, as_json: bool, *, several: bool = False
) -> None:
    """Print the outcome of a run, and exit with the status that fits it.

    With `several`, the JSON is a list however many projects there are.
    """
    statuses = [project.status() for project in projects]
    if as_json:
        records = [status_record(status) for status in statuses]
        print_json(records if several or len(records) > 1 else records[0])
    for project, status in zip(projects, statuses, strict=True):
        if not as_json:
            if project is not projects[0]:
                click.echo()
            print_status(status)
            if status.condensed_reactions and status.state != "paused":
                click.echo()
                listing = Listing(limit=_ROWS_ON_A_TERMINAL if sys.stdout.isatty() else None)
                show_reactions(listing, project.condensed_reactions(), CONDENSED_COLUMNS)
            sys.stdout.flush()
        _advise(project, status, db, watch)
    if any(status.state == "paused" for status in statuses):
        raise watch.paused()


def _advise(project: Project, status: Status, db: str, watch: Watch) -> None:
    resume = ["pepperdb", "resume", "--db", db, "-p", status.project]
    resume += ["--jobs", str(watch.jobs)] if watch.jobs > 1 else []
    resume += ["--scheduler", watch.scheduler] if watch.scheduler else []
    if status.state == "paused":
        outcome = status.last_run.outcome
        # A limit may have been set below what the project already holds.
        counts = {
            "max-complex-count": max(status.max_complex_count, status.complexes),
            "max-reaction-count": max(status.max_reaction_count, status.reactions),
        }
        if outcome in counts:
            resume += [f"--{outcome}", str(2 * counts[outcome])]
        notice(
            f"{status.project} is paused: {_REASONS.get(outcome, 'its turn did not come')}. "
            f"Everything is saved. Go on with:\n  {shlex.join(resume)}"
        )
        return
    if status.state == "size-limited":
        resume += ["--max-complex-size", str(status.max_complex_size + 2)]
        notice(
            f"Note: joins beyond --max-complex-size {status.max_complex_size} were deferred. "
            f"Go further with:\n  {shlex.join(resume)}"
        )
    if not status.condensed_reactions and any(project.reactions(type="bind21")):
        notice(
            "Note: complexes bind, but always fall apart again, so there is no condensed reaction. "
            "A different --release-cutoff, --k-fast, --k-slow or --model might change that."
        )
