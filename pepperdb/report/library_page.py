"""One HTML file for a whole library: its projects, what they share, and a way into each."""

import shlex
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from html import escape
from os import PathLike
from typing import NamedTuple

from pepperdb.errors import CondensationError, NotFoundError, PepperdbWarning, listed
from pepperdb.files import replacing
from pepperdb.network.records import Complex, Status
from pepperdb.report import design, markup, notes
from pepperdb.report.contents import Gallery, Json, Room
from pepperdb.report.page import View, view_of
from pepperdb.report.subject import Subject
from pepperdb.store.sharing import SharedComplexes, SharedSequence
from pepperdb.version import VERSION

# The projects that are shown in full may hold this much between them, which bounds the time.
_MOST_COMPLEXES, _MOST_SETS_AND_REACTIONS = 200_000, 5000
# No further project is shown in full once they take this many bytes.
_MOST_BYTES = 10_000_000
_DRAWN_GROUPS, _DRAWING_BYTES = 40, 1_000_000
# The lists of shared complexes, and of shared sequences, may each name projects this often.
_MOST_MENTIONS = 100_000


class Shelf(NamedTuple):
    """A library's file name, its projects by row id, and what they have in common."""

    name: str
    projects: Mapping[int, Subject]
    complexes: Sequence[SharedComplexes]
    sequences: Sequence[SharedSequence]


def write_library_report(
    shelf: Shelf,
    path: str | PathLike[str],
    *,
    max_projects: int,
    max_sets: int,
    progress: Callable[[float], None] | None,
) -> list[str]:
    """Write the page that `Library.report` describes, and return its notes on whatever it lacks."""
    room = Room(max_sets, complexes=1000, drawing_bytes=2_000_000)
    statuses = {number: project.status() for number, project in shelf.projects.items()}
    views = _views(shelf, statuses, max_projects, room, progress or (lambda _: None))
    places = {number: place for place, number in enumerate(statuses)}
    shared = dict.fromkeys(statuses, 0)
    for group in shelf.complexes:
        for number in group.projects:
            shared[number] += group.count
    groups = shelf.complexes[: _fitting([len(group.projects) for group in shelf.complexes])]
    sequences = shelf.sequences[: _fitting([len(one.uses) for one in shelf.sequences])]
    gallery = Gallery(_DRAWING_BYTES)
    data = {
        "projects": [
            _project(status, shelf.name, views.get(number)) | {"shared": shared[number]}
            for number, status in statuses.items()
        ],
        "groups": [
            {
                "projects": sorted(places[number] for number in group.projects),
                "count": group.count,
                "examples": _examples(shelf, group, gallery) if rank < _DRAWN_GROUPS else [],
            }
            for rank, group in enumerate(groups)
        ],
        "sequences": [
            {
                "bases": markup.shortened(one.bases),
                "uses": sorted((places[number], name) for number, name in one.uses),
            }
            for one in sequences
        ],
    }
    lacks = _notes(
        len(statuses) - len(views),
        len(shelf.complexes) - len(groups),
        len(shelf.sequences) - len(sequences),
    )
    doubted = [status.project for n, status in statuses.items() if n in views and views[n].warnings]
    summary = {
        "Projects": f"{len(statuses):,}",
        "Shared complexes": f"{sum(group.count for group in shelf.complexes):,}",
        "Shared sequences": f"{len(shelf.sequences):,}",
        "pepperdb": VERSION,
    }
    body = markup.filled(
        "library.html",
        library=escape(shelf.name),
        summary=markup.definitions(summary),
        notes=markup.messages([], lacks),
        data=markup.embedded(data),
        views="\n".join(
            f'<template id="project-{places[number]}">{view.body}</template>'
            for number, view in views.items()
        ),
    )
    with replacing(path) as temporary:
        temporary.write_bytes(markup.document(shelf.name, body))
    if doubted:
        warnings.warn(
            f"The curves or rates of {listed(doubted)} may not hold in the tube. The page gives "
            "the cause and a remedy for each.",
            PepperdbWarning,
            stacklevel=3,
        )
    return lacks


def _views(
    shelf: Shelf,
    statuses: Mapping[int, Status],
    most: int,
    room: Room,
    progress: Callable[[float], None],
) -> dict[int, View]:
    """Show in full the projects that were run last, and pass over any that is too large."""
    views: dict[int, View] = {}
    complexes, items, size = _MOST_COMPLEXES, _MOST_SETS_AND_REACTIONS, 0
    for number in sorted(statuses, key=lambda n: statuses[n].last_run.started, reverse=True):
        status = statuses[number]
        if len(views) == most or size > _MOST_BYTES:
            break
        needed = status.resting_sets + status.condensed_reactions
        if status.complexes <= complexes and needed <= items:
            progress(len(views) / min(most, len(statuses)))
            complexes -= status.complexes
            items -= needed
            # A project with rates that could not be computed must not cost the others their page.
            with suppress(CondensationError):
                views[number] = view_of(shelf.projects[number], room)
                size += len(views[number].body)
    return views


def _project(status: Status, library: str, view: View | None) -> Json:
    stem = "".join(c if c.isalnum() or c == "_" else "_" for c in status.project)[:100]
    words = ["pepperdb", "report", "--db", library, "-p", status.project, "-o", f"{stem}.html"]
    return {
        "name": status.project,
        "state": status.state,
        "model": str(status.model),
        "facts": design.model_facts(status),
        "complexes": status.complexes,
        "sets": status.resting_sets,
        "reactions": status.condensed_reactions,
        "run": status.last_run.started[:16].replace("T", " "),
        "notes": notes.state_notes(status),
        "warned": bool(view and view.warnings),
        "full": view is not None,
        "command": shlex.join(words),
    }


def _examples(shelf: Shelf, group: SharedComplexes, gallery: Gallery) -> list[Json]:
    """Draw a few of a group's complexes, each under a name that some project's input gave it."""
    found: list[Complex] = []
    for number, digits in group.examples:
        # A paused project may hold a complex that it has not yet classified.
        with suppress(NotFoundError):
            found.append(shelf.projects[number].complex(digits))
    return [
        {"name": one.name, "kernel": markup.shortened(one.kernel), **gallery.picture(one)}
        for one in found
    ]


def _fitting(mentions: Sequence[int]) -> int:
    """Return how many of the first entries of a list fit on the page."""
    room = _MOST_MENTIONS
    for count, needed in enumerate(mentions):
        if (room := room - needed) < 0:
            return count
    return len(mentions)


def _notes(summarised: int, groups: int, sequences: int) -> list[str]:
    found = []
    if summarised:
        found.append(
            f"The older or larger projects ({summarised:,}) are only summarised, and their tubes "
            "are not checked. The page gives the command that writes a report of each."
        )
    lacks = {"groups of projects that share complexes": groups, "shared sequences": sequences}
    return found + notes.left_out(lacks)
