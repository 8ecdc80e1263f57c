"""The start of a run, which brings a project in line with its new input and limits.

The project keeps as much of its view as still holds. One that can keep nothing starts from the view
of the nearest other project. Either way, the engine then adds only what is new.
"""

import math
import shlex
from dataclasses import replace
from datetime import UTC, datetime

from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import System
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.survivors import Survivors
from pepperdb.network.changes import input_changes
from pepperdb.network.records import Run
from pepperdb.store import projects, retraction
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system, store_system
from pepperdb.store.models import load_model, store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import next_number, save_inputs, save_run
from pepperdb.version import VERSION

# A smaller view is walked again in less time than it takes to look for one to copy.
LEAST_TO_COPY = 500
# From this size on, a view that would lose over a third of its resting sets is walked again.
_LARGE = 20_000


def begin(database: Database, request: Request) -> tuple[ProjectRow, Run]:
    """Save a request as a paused project, which `resume` could finish, and open its log entry."""
    model_id = store_model(database, request.model, request.system)
    before = projects.by_name(database, request.name)
    project = replace(before) if before else projects.create(database, request.name, model_id)
    database.announce(project.id)
    _apply_settings(project, request, model_id)
    old = load_system(database, before) if before else System()
    old_initial = retraction.initial_ids(database, project.id)
    if before is None or old != request.system or before.model_id != model_id:
        store_system(database, project, request.system)
    expanded = _edit_view(database, request, project, before, old_initial)
    projects.save(database, project)
    enumerating = request.command == "enumerate"
    shows_model = enumerating or before is None or before.model_id != model_id
    run = Run(
        number=next_number(database, project.id),
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        version=VERSION,
        command=request.command,
        flags=shlex.join((request.model.flags() if shows_model else []) + [*request.flags]),
        outcome="unfinished",
        expanded=expanded,
        # The engine will find those that were expanded just now, and count them as reused.
        reused=(project.complexes if enumerating else 0) - expanded,
        seconds=0.0,
        changes=tuple(_changes(database, before, old, project, request)) if before else (),
    )
    save_run(database, project.id, run)
    save_inputs(database, project.id, run.number, request.inputs)
    database.checkpoint()
    return project, run


def _apply_settings(project: ProjectRow, request: Request, model_id: int) -> None:
    limits = request.limits.with_defaults()
    project.state = "paused"
    project.model_id = model_id
    project.max_complex_size = limits.max_complex_size or 0
    project.max_complex_count = limits.max_complex_count or 0
    project.max_reaction_count = limits.max_reaction_count or 0
    project.duration, project.tolerance = limits.duration, limits.tolerance
    project.auto_k_fast = request.auto_k_fast
    if request.command != "resume":
        system = request.system
        project.passed_over = system.passed_over
        project.replaced = len(Reactor(request.model, system).replaced()) if system.reactions else 0


def _edit_view(
    database: Database,
    request: Request,
    project: ProjectRow,
    before: ProjectRow | None,
    old_initial: set[int],
) -> int:
    """Leave the project a view for the engine to extend. Return the complexes expanded for that."""
    initial = retraction.initial_ids(database, project.id)
    source, lost = before, old_initial - initial
    if source is None or not _can_build_on(source, project, request, lost):
        if before:
            projects.clear_view(database, project)
        source = _nearest(database, request, project, initial)
        if source is None:
            return 0
        lost = retraction.initial_ids(database, source.id) - initial
    gone: set[int] = set()
    expanded = 0
    if lost:
        survivors = Survivors(database, source, request)
        gone, expanded = survivors.unreached(initial), survivors.expanded
    if source.complexes > _LARGE and 3 * len(gone) > source.resting_sets:
        projects.clear_view(database, project)
        return expanded
    if source is not before:
        retraction.copy_view(database, source, project)
    if lost:
        retraction.retract(database, project, gone, lost)
    if source.max_complex_size != project.max_complex_size:
        project.watermark = 0  # Each set's cursor knows which of its joins were deferred.
    return expanded


def _can_build_on(
    source: ProjectRow, project: ProjectRow, request: Request, lost: set[int]
) -> bool:
    """Tell whether a stored view holds nothing that is wrong now, but for what was `lost`."""
    size, old_size = (row.max_complex_size or math.inf for row in (project, source))
    if source.model_id != project.model_id:
        return False
    if source.duration or project.duration:
        # What a guided run chooses depends on every amount, so only `resume` can go on from it.
        both = bool(source.duration and project.duration)
        return both and request.command == "resume" and size == old_size
    # Which sets may leak depends on the initial complexes.
    if lost and request.model.leaks:
        return False
    # A pair with a given reaction has met even if its joins were deferred, and will not meet again.
    given_pairs = any(len(reaction.reactants) == 2 for reaction in request.system.reactions)
    return size == old_size or (size > old_size and not given_pairs)


def _nearest(
    database: Database, request: Request, project: ProjectRow, initial: set[int]
) -> ProjectRow | None:
    """Return the project whose view has the most to give this one, if any has enough."""
    if project.duration or request.model.leaks:
        return None
    best, most = None, 0.0
    for number, shared in retraction.overlaps(database, project, LEAST_TO_COPY).items():
        row = projects.by_id(database, number)
        lost = retraction.initial_ids(database, number) - initial
        worth = row.complexes * (shared - 2 * len(lost)) / (shared + len(lost))
        # A view that passes a count limit would keep the run from pausing where it was told to.
        within = (project.max_complex_count or math.inf) >= row.complexes and (
            project.max_reaction_count or math.inf
        ) >= row.reactions
        if worth > most and within and _can_build_on(row, project, request, lost):
            best, most = row, worth
    return best


def _changes(
    database: Database, before: ProjectRow, old: System, project: ProjectRow, request: Request
) -> list[str]:
    changes = list(input_changes(old, request.system))
    if (model := load_model(database, before.model_id)) != request.model:
        changes.append(f"model: {model} -> {request.model}")
    for what, earlier, now in (
        ("max complex size", before.max_complex_size, project.max_complex_size),
        ("guided time in seconds", before.duration, project.duration),
    ):
        if earlier != now:
            changes.append(f"{what}: {earlier or 'none'} -> {now or 'none'}")
    return changes
