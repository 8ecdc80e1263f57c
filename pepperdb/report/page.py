"""One HTML file, which works offline, to explore a project in."""

import math
import warnings
from collections.abc import Callable, Mapping
from html import escape
from os import PathLike
from typing import NamedTuple

from pepperdb import units
from pepperdb.chemistry.cautions import cautions
from pepperdb.errors import InputError, PepperdbWarning, as_flags, listed
from pepperdb.files import replacing
from pepperdb.network.records import Complex, Status
from pepperdb.report import design, markup, notes, ranking
from pepperdb.report.contents import Contents, Room
from pepperdb.report.excerpt import excerpt_of
from pepperdb.report.subject import Subject
from pepperdb.report.tube import Tube
from pepperdb.version import VERSION


class View(NamedTuple):
    """The markup that shows one project, with the warnings and the notes that it holds."""

    body: str
    warnings: list[str]
    notes: list[str]


def write_report(
    project: Subject,
    path: str | PathLike[str],
    *,
    around: str | None,
    max_sets: int,
    time: float | str | None,
    concentrations: Mapping[str, float | str] | None,
    progress: Callable[[float], None] | None,
) -> list[str]:
    """Write the page that `Project.report` describes, and return its notes on whatever it lacks."""
    room = Room(sets=units.whole(max_sets, "`max_sets`", 1))
    seconds = None if time is None else units.seconds(time, "`time`")
    centre = None if around is None else project.complex(around)
    amounts: dict[str, float] = {}
    for species, amount in units.concentrations(concentrations).items():
        name = project.complex(species).name
        if amounts.setdefault(name, amount) != amount:
            raise InputError(f"`concentrations` gives {name} two amounts.")
    view = view_of(project, room, centre, seconds, amounts, progress)
    page = markup.document(project.status().project, view.body)
    with replacing(path) as temporary:
        temporary.write_bytes(page)
    for warning in view.warnings:
        warnings.warn(warning, PepperdbWarning, stacklevel=3)
    return view.notes


def view_of(
    project: Subject,
    room: Room,
    centre: Complex | None = None,
    time: float | None = None,
    amounts: Mapping[str, float] | None = None,
    progress: Callable[[float], None] | None = None,
) -> View:
    """Simulate a project, choose what fits in the room, and draw that."""
    status, system, amounts = project.status(), project.system(), amounts or {}
    tube = Tube(project, amounts, time)
    dosed = {name: project.complex(name) for name in amounts}
    added = [dosed[name] for name, amount in amounts.items() if amount]
    initial = list(dict.fromkeys([*project.complexes(kind="initial"), *added]))
    transients = [one for one in dict.fromkeys([centre, *initial]) if one and not one.resting]
    sets = list(project.resting_sets())
    homes = {member.name: one.name for one in sets for member in one.members}

    def settled(complex_: Complex) -> list[str]:
        if complex_.resting:
            return [homes[complex_.name]]
        return [name for fate in project.fates(complex_.name) for name in fate.resting_sets]

    start = [name for one in initial for name in settled(one)]
    links, makers = ranking.by_flux(project.condensed_reactions(), tube.fluxes, start)
    near = list(dict.fromkeys(settled(centre))) if centre else []
    excerpt = excerpt_of(sets, ranking.by_nearness(links, near), near, room.sets)
    contents = Contents(project, excerpt, amounts, room)
    data = contents.as_json(
        transients[: room.sets], tube.fluxes, makers, progress or (lambda _: None)
    )
    course = tube.curves([one.name for one in excerpt.sets])
    data |= {
        "around": contents.choice(centre) if centre else None,
        "course": {"reason": as_flags(course["reason"])} if "reason" in course else course,
        "goodFor": status.duration if status.state == "guided" else None,
        "whole": {"sets": status.resting_sets, "reactions": status.condensed_reactions},
        "flux": tube.flux_time
        and {
            "time": units.spelled_time(tube.flux_time),
            "total": float(f"{math.fsum(link.flux for link in links):.4g}"),
            "assumed": tube.assumed and f"{tube.assumed * 1e9:g} nM of {listed(tube.unknown, 3)}",
        },
    }

    changed = {n: c for n, c in amounts.items() if c != (dosed[n].concentration or 0.0)}
    doubts = [tube.verdict.warning] if tube.verdict.warning else []
    doubts += notes.guide_warnings(status, time, changed) + cautions(status.model, system)
    lacks = notes.state_notes(status)
    lacks += notes.part_notes(status, excerpt, centre.name if centre else None, bool(tube.fluxes))
    lacks += notes.room_notes(
        contents, len(transients) - room.sets, len(system.domains) - design.MOST_ROWS
    )
    body = markup.filled(
        "project.html",
        project=escape(status.project),
        state=status.state,
        summary=markup.definitions(_summary(status)),
        notes=markup.messages(doubts, lacks),
        model=markup.definitions(design.model_facts(status)),
        domains=design.domain_table(system.domains),
        data=markup.embedded(data),
    )
    if "reason" in course:
        lacks.append(f"There is no time course. {course['reason']}")
    return View(body, doubts, lacks)


def _summary(status: Status) -> dict[str, str]:
    return {
        "Model": str(status.model),
        "Complexes": f"{status.complexes:,}",
        "Detailed reactions": f"{status.reactions:,}",
        "Resting sets": f"{status.resting_sets:,}",
        "Condensed reactions": f"{status.condensed_reactions:,}",
        "pepperdb": VERSION,
    }
