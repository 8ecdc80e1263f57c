"""What the commands that ask a question share: their options, and notes on unfinished projects."""

from __future__ import annotations

from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, get_args

import click

from pepperdb.errors import listed
from pepperdb.network.caveats import guided_for
from pepperdb.network.records import Kind, Status

from .options import (
    complete_project,
    library_option,
    open_library,
    open_project,
    project_option,
    stacked,
)
from .tables import listing_options, remark

if TYPE_CHECKING:
    from pepperdb.library import Library
    from pepperdb.project import Project

_WHAT_SEVERAL_LACK = {
    "paused": "",
    "guided": ": each is good for the time that 'pepperdb projects' gives, at its input's amounts",
    "size-limited": ": joins beyond their limits are left out",
}

question_options = stacked(library_option, project_option, listing_options)
all_projects_option = click.option(
    "--all-projects", is_flag=True, help="Ask every project. -p then says whose names you mean."
)
two_projects = stacked(
    click.argument("first", metavar="P", shell_complete=complete_project),
    click.argument("second", metavar="[Q]", required=False, shell_complete=complete_project),
)
kind_option = click.option(
    "--kind", type=click.Choice(get_args(Kind)), help="Only complexes of this kind."
)


def note_if_partial(status: Status) -> None:
    """Say so if answers about a project may be incomplete."""
    name = status.project
    if status.state == "paused":
        activity = "still running" if status.running else "paused"
        remark(f"Note: {name} is {activity}, so this answer is partial.")
    elif status.state == "guided":
        remark(f"Note: {name} is guided, so this answer is partial: {guided_for(status)}.")
    elif status.state == "size-limited":
        limit = status.max_complex_size
        remark(f"Note: {name} is size-limited: joins beyond {limit} strands are left out.")


def note_all_partial(library: Library, concerned: Container[str] | None = None) -> None:
    """Say which projects are unfinished, in at most one note for each state.

    A size-limited project is passed over unless it is one of those `concerned`, if they are given.
    """
    by_state: dict[str, list[Status]] = {state: [] for state in _WHAT_SEVERAL_LACK}
    for status in library.unfinished():
        if status.running:
            note_if_partial(status)
        elif status.state != "size-limited" or concerned is None or status.project in concerned:
            by_state[status.state].append(status)
    for state, statuses in by_state.items():
        if len(statuses) == 1:
            note_if_partial(statuses[0])
        elif statuses:
            names = listed([status.project for status in statuses])
            remark(
                f"Note: {names} are {state}, so this answer is partial{_WHAT_SEVERAL_LACK[state]}."
            )


@contextmanager
def asking(db: str, project_name: str | None) -> Iterator[Project]:
    """Open a project to answer a question about it."""
    with open_project(db, project_name) as project:
        note_if_partial(project.status())
        yield project


@contextmanager
def asking_all(db: str) -> Iterator[Library]:
    """Open a library to answer a question about all its projects."""
    with open_library(db) as library:
        note_all_partial(library)
        yield library
