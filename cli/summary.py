"""What the command line says of a project: its status, and the summary and advice after a run."""

from __future__ import annotations

import shlex
import sys
import warnings
from itertools import islice
from typing import TYPE_CHECKING

import click

from pepperdb.errors import PepperdbWarning
from pepperdb.network.caveats import given_reactions
from pepperdb.units import spelled_time

from .output import counted, notice
from .shapes import CONDENSED_COLUMNS, show_reactions, status_record
from .tables import Listing, print_json

if TYPE_CHECKING:
    from pepperdb.network.records import Status
    from pepperdb.project import Project

    from .running import Watch

# A summary lists all the condensed reactions of a small network, and a few of a larger one.
_ALL_ROWS, _FEW_ROWS = 30, 10
# Those few are the smallest of the first so many, since a long polymer says little.
_CHOSEN_FROM = 300
# The time that advice may spend on trying settings, for all projects together.
_ADVICE_SECONDS = 2.0
_HURRIED_SECONDS = 0.4
_REASONS = {
    "interrupted": "it was interrupted",
    "time-limit": "it reached --time-limit",
    "max-complex-count": "it reached --max-complex-count",
    "max-reaction-count": "it reached --max-reaction-count",
}


def state_text(status: Status) -> str:
    """Return a project's state, with `running` and `died` told apart from `paused`."""
    if status.running:
        return "running"
    died = status.state == "paused" and status.last_run.outcome == "unfinished"
    return "died" if died else status.state


def resume_command(status: Status, db: str, watch: Watch | None = None) -> str:
    """Return the command that takes a paused or size-limited project further."""
    words = ["pepperdb", "resume", "--db", db, "-p", status.project]
    words += ["--jobs", str(watch.jobs)] if watch and watch.jobs > 1 else []
    words += ["--scheduler", watch.scheduler] if watch and watch.scheduler else []
    # A limit may have been set below what the project already holds.
    counts = {
        "max-complex-count": max(status.max_complex_count, status.complexes),
        "max-reaction-count": max(status.max_reaction_count, status.reactions),
    }
    if status.state == "size-limited":
        words += ["--max-complex-size", str(status.max_complex_size + 2)]
    elif (outcome := status.last_run.outcome) in counts:
        words += [f"--{outcome}", str(2 * counts[outcome])]
    return shlex.join(words)


def print_status(status: Status, db: str | None = None) -> None:
    """Print how far a project is and, given the library's path, how to resume it."""
    state = state_text(status)
    state += {
        "size-limited": f" at {status.max_complex_size} strands",
        "died": " (its process ended without pausing; the last checkpoint is kept)",
    }.get(state, "")
    click.echo(f"{status.project}: {state}, model {status.model}")
    lines = [
        f"{counted(status.complexes, 'complex')}, {counted(status.reactions, 'reaction')}, "
        f"{counted(status.resting_sets, 'resting set')}, "
        f"{counted(status.condensed_reactions, 'condensed reaction')}"
    ]
    if given := given_reactions(status):
        lines.append(f"reactions in the input: {given}")
    if status.duration and status.state != "complete":
        left_out = "" if status.left_out is None else f", left out {status.left_out:.2g}"
        lines.append(
            f"good for {spelled_time(status.duration)} at the input's amounts: "
            f"tolerance {status.tolerance:g}{left_out}"
        )
    if status.model.leaks and not status.duration:
        lines.append("leaks: only between initial complexes; --for TIME follows those of products")
    if status.frontier:
        lines.append(
            f"frontier: {counted(status.frontier, 'complex')} reached, but not yet settled"
        )
    run = status.last_run
    lines += [f"last run: {counted(run.expanded, 'complex')} expanded, {run.reused:,} reused"]
    lines += run.changes
    if db and status.state == "paused" and not status.running:
        lines.append(f"go on with: {resume_command(status, db)}")
    for line in lines:
        click.echo(f"  {line}")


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
    hurried = watch.interrupted or any(s.last_run.outcome == "time-limit" for s in statuses)
    seconds = (_HURRIED_SECONDS if hurried else _ADVICE_SECONDS) / max(len(projects), 1)
    for project, status in zip(projects, statuses, strict=True):
        if not as_json:
            if project is not projects[0]:
                click.echo()
            _print_summary(project, status)
        if not hurried:
            _check_tube(project, f"{status.project}: " if len(projects) > 1 else "")
        _advise(project, status, resume_command(status, db, watch), seconds)
    if any(status.state == "paused" for status in statuses):
        raise watch.paused()


def _print_summary(project: Project, status: Status) -> None:
    print_status(status)
    count = status.condensed_reactions
    if count and status.state != "paused":
        click.echo()
        shown = list(islice(project.condensed_reactions(), _CHOSEN_FROM))
        if count > _ALL_ROWS:
            shown.sort(key=lambda reaction: sum(each.size for each in reaction.complexes))
            del shown[_FEW_ROWS:]
        show_reactions(Listing(), shown, CONDENSED_COLUMNS)
        if len(shown) < count:
            click.echo(f"and {count - len(shown):,} more, which 'pepperdb reactions -c' lists.")
    sys.stdout.flush()


def _check_tube(project: Project, prefix: str) -> None:
    with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
        verdict = project.check_tube()
    if verdict.warning:
        notice(f"Warning: {prefix}{verdict.warning}")
    elif verdict.note:
        notice(f"Note: {prefix}{verdict.note}")


def _advise(project: Project, status: Status, resume: str, seconds: float) -> None:
    notes = project.advice(seconds=seconds)
    for note in notes:
        notice(f"Note: {note}")
    if status.state == "paused":
        reason = _REASONS.get(status.last_run.outcome, "its turn did not come")
        notice(
            f"{status.project} is paused: {reason}. Everything is saved. Go on with:\n  {resume}"
        )
        return
    if status.state == "size-limited":
        notice(
            f"Note: joins beyond --max-complex-size {status.max_complex_size} were deferred. "
            f"Go further with:\n  {resume}"
        )
    elif status.state == "guided":
        notice(
            "Note: 'left out' is the largest share of any strand that the reactions not enumerated "
            "could have taken. It does not bound the error that feedback can make of that."
        )
    remedied = any("With `" in note for note in notes)
    if not (status.condensed_reactions or remedied) and any(project.reactions(type="bind21")):
        notice(
            "Note: complexes bind, but always fall apart again, so there is no condensed reaction. "
            "A different --release-cutoff, --k-fast, --k-slow or --model might change that."
        )
