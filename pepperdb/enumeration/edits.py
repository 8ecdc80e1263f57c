"""The start of a run, which brings a project in line with its new input and limits."""

import math
import shlex
from collections.abc import Iterable
from datetime import UTC, datetime

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.system import System
from pepperdb.enumeration.request import Request
from pepperdb.errors import listed
from pepperdb.network.records import Run
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system, store_system
from pepperdb.store.models import load_model, store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import next_number, save_inputs, save_run
from pepperdb.version import VERSION


def begin(database: Database, request: Request) -> tuple[ProjectRow, Run]:
    """Save a request as a paused project, which `resume` could finish, and open its log entry."""
    model_id = store_model(database, request.model, request.system)
    project = projects.by_name(database, request.name)
    enumerating = request.command == "enumerate"
    shows_model = enumerating or project is None or project.model_id != model_id
    changes: list[str] = []
    if project is None:
        project = projects.create(database, request.name, model_id)
        _set_limits(project, request)
        store_system(database, project, request.system)
    else:
        changes = _update(database, project, request, model_id)
    project.state = "paused"
    if request.command != "resume":
        project.passed_over = request.system.passed_over
    database.announce(project.id)
    projects.save(database, project)
    run = Run(
        number=next_number(database, project.id),
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        version=VERSION,
        command=request.command,
        flags=shlex.join((request.model.flags() if shows_model else []) + [*request.flags]),
        outcome="unfinished",
        expanded=0,
        reused=project.complexes if enumerating else 0,
        seconds=0.0,
        changes=tuple(changes),
    )
    save_run(database, project.id, run)
    save_inputs(database, project.id, run.number, request.inputs)
    database.checkpoint()
    return project, run


def _set_limits(project: ProjectRow, request: Request) -> None:
    limits = request.limits.with_defaults()
    project.max_complex_size = limits.max_complex_size or 0
    project.max_complex_count = limits.max_complex_count or 0
    project.max_reaction_count = limits.max_reaction_count or 0
    project.duration, project.tolerance = limits.duration, limits.tolerance
    project.auto_k_fast = request.auto_k_fast


def _update(database: Database, project: ProjectRow, request: Request, model_id: int) -> list[str]:
    """Keep the project's view if the request only adds to it. Return what changed."""
    old, new = load_system(database, project), request.system
    old_model, old_size = load_model(database, project.model_id), project.max_complex_size
    was_guided = project.duration
    _set_limits(project, request)
    size = project.max_complex_size
    changes = list(_differences(old, new))
    if old_model != request.model:
        changes.append(f"model: {old_model} -> {request.model}")
    if old_size != size:
        changes.append(f"max complex size: {old_size or 'none'} -> {size or 'none'}")
    lost = _initial_forms(old) - _initial_forms(new)
    # A pair that met for a given reaction is past its cursor, though its joins were deferred.
    given_pairs = any(len(reaction.reactants) == 2 for reaction in new.reactions)
    resized = size != old_size and (given_pairs or (size or math.inf) < (old_size or math.inf))
    going_on = request.command == "resume" and was_guided and project.duration
    guided = (was_guided or project.duration) and not (going_on and size == old_size)
    if lost or resized or guided or model_id != project.model_id:
        projects.clear_view(database, project)
    elif size != old_size:
        project.watermark = 0
    project.model_id = model_id
    if old != new:
        store_system(database, project, new)
    return changes


def _initial_forms(system: System) -> set[tuple[str, tuple[int, ...]]]:
    lengths = system.lengths()
    return {
        (
            species.kernel,
            tuple(lengths[name] for name in domains_of(species.kernel)),
        )
        for species in system.species
        if species.initial
    }


def _differences(old: System, new: System) -> Iterable[str]:
    for kind, befores, afters in (
        ("domains", old.domains, new.domains),
        ("complexes", old.species, new.species),
    ):
        before = {item.name: item for item in befores}
        after = {item.name: item for item in afters}
        for verb, names in (
            ("added", after.keys() - before.keys()),
            ("removed", before.keys() - after.keys()),
            ("changed", {name for name in after if before.get(name, after[name]) != after[name]}),
        ):
            if names:
                yield f"{verb} {kind}: {listed(sorted(names))}"
    if set(old.reactions) != set(new.reactions):
        yield "changed the given reactions"
