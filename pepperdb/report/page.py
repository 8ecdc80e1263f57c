"""One HTML file, which works offline, to explore a project in."""

import json
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from html import escape
from importlib.resources import files
from os import PathLike
from string import Template

from pepperdb import units
from pepperdb.errors import InputError
from pepperdb.files import replacing
from pepperdb.network.records import Status
from pepperdb.report.contents import Contents, Json
from pepperdb.report.curves import curves_of
from pepperdb.report.excerpt import Excerpt, excerpt_of
from pepperdb.report.subject import Subject
from pepperdb.version import VERSION

_SCRIPTS = ("common", "viewport", "graph", "panel", "table", "chart", "main")


def write_report(
    project: Subject,
    path: str | PathLike[str],
    *,
    around: str | None,
    max_sets: int,
    time: float | str | None,
    progress: Callable[[float], None] | None,
) -> list[str]:
    """Write the page that `Project.report` describes, and return its notes on whatever it lacks."""
    if type(max_sets) is not int or max_sets < 1:
        raise InputError(f"--max-sets is a whole number from 1, not {max_sets!r}.")
    seconds = None if time is None else units.seconds(time, "--time")
    centre = None if around is None else project.complex(around)
    with replacing(path) as temporary:
        status = project.status()
        fates = project.fates(centre.name) if centre else []
        excerpt = excerpt_of(project, [n for fate in fates for n in fate.resting_sets], max_sets)
        transients = [one for one in project.complexes(kind="initial") if not one.resting]
        if centre and not centre.resting:
            transients = list(dict.fromkeys([centre, *transients]))
        contents = Contents(project, excerpt, transients[:max_sets], progress or (lambda _: None))
        course = curves_of(project, [one.name for one in excerpt.sets], seconds)
        choice = contents.choice(centre) if centre else None
        data = contents.as_json() | {"around": choice, "course": course}
        notes = _state_notes(status) + _part_notes(excerpt, centre.name if centre else None)
        notes += _room_notes(contents, len(transients) - max_sets)
        temporary.write_bytes(_page(status, notes, data).encode(errors="replace"))
    if "reason" in course:
        notes.append(f"There is no time course. {course['reason']}")
    return notes


def _state_notes(status: Status) -> list[str]:
    return {
        "complete": [],
        "paused": ["The enumeration is paused, so the network and all answers are partial."],
        "size-limited": [f"The network lacks joins beyond {status.max_complex_size} strands."],
    }[status.state]


def _part_notes(excerpt: Excerpt, around: str | None) -> list[str]:
    if not (excerpt.sets_left_out or excerpt.reactions_left_out):
        return []
    sets, reactions = len(excerpt.sets), len(excerpt.reactions)
    return [
        f"This page shows the part nearest to {around or 'the initial species'}: {sets:,} of "
        f"{sets + excerpt.sets_left_out:,} resting sets and {reactions:,} of "
        f"{reactions + excerpt.reactions_left_out:,} condensed reactions. The others are left out "
        "of its graphs, table and searches. --around and --max-sets choose another part."
    ]


def _room_notes(contents: Contents, transients_left_out: int) -> list[str]:
    lacks = (
        ("pathways", contents.unexplained),
        ("drawings of complexes", contents.undrawn),
        ("initial transient complexes", transients_left_out),
    )
    listed = ", ".join(f"{what} ({count:,})" for what, count in lacks if count > 0)
    return [f"Left out to keep the page small: {listed}."] if listed else []


def _page(status: Status, notes: list[str], data: Json) -> str:
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS)])
    summary = {
        "Model": str(status.model),
        "Complexes": f"{status.complexes:,}",
        "Detailed reactions": f"{status.reactions:,}",
        "Resting sets": f"{status.resting_sets:,}",
        "Condensed reactions": f"{status.condensed_reactions:,}",
        "pepperdb": VERSION,
    }
    return Template(_asset("report.html")).substitute(
        project=escape(status.project),
        state=status.state,
        summary="".join(f"<div><dt>{k}</dt><dd>{escape(v)}</dd></div>" for k, v in summary.items()),
        notes="".join(f"<li>{escape(note)}</li>" for note in notes),
        style=_asset("report.css"),
        # With no "<" in it, no name can end the script element or open a comment.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
        # The page's policy lets this one script run, and lets nothing be fetched.
        digest=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return files("pepperdb.report").joinpath("assets", name).read_text(encoding="utf-8")
