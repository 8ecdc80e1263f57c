"""The start of a run, which brings a project in line with its new input and limits."""

import math
import shlex
from collections.abc import Iterable
from datetime import UTC, datetime

from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import (
    DEFAULT_COMPLEXES,
    DEFAULT_REACTIONS,
    DEFAULT_SIZE,
    Limits,
)
from pepperdb.enumeration.request import Request
from pepperdb.errors import listed
from pepperdb.network.records import Run
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system, store_system
from pepperdb.store.models import load_model, store_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import load_runs, save_inputs, save_run
from pepperdb.version import VERSION


def begin(database: Database, request: Request) -> tuple[ProjectRow, Run]:
    """Save a request as a paused project, which `resume` could finish, and open its log entry."""
    model_id = store_model(database, request.model, request.system)
    project = projects.by_name(database, request.name)
    changes: list[str] = []
    if project is None:
        project = projects.create(database, request.name, model_id)
        _set_limits(project, request.limits, remember=False)
        store_system(database, project, request.system)
    else:
        changes = _update(database, project, request, model_id)
    project.state = "paused"
    projects.save(database, project)
    earlier = load_runs(database, project.id, last=True)
    enumerating = request.command == "enumerate"
    run = Run(
        number=earlier[0].number + 1 if earlier else 1,
        started=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        version=VERSION,
        command=request.command,
        flags=shlex.join((request.model.flags() if enumerating else []) + request.limits.flags()),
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


def _set_limits(project: ProjectRow, limits: Limits, *, remember: bool) -> None:
    """The size limit shapes the network, so it stays. A count limit stays only if it was raised."""
    if limits.max_complex_size is not None:
        project.max_complex_size = limits.max_complex_size
    elif not remember:
        project.max_complex_size = DEFAULT_SIZE
    for option, default in (
        ("max_complex_count", DEFAULT_COMPLEXES),
        ("max_reaction_count", DEFAULT_REACTIONS),
    ):
        limit, earlier = getattr(limits, option), getattr(project, option)
        if limit is None:
            limit = earlier if remember and not 0 < earlier < default else default
        setattr(project, option, limit)


def _update(database: Database, project: ProjectRow, request: Request, model_id: int) -> list[str]:
    """Keep the project's view if the request only adds to it. Return what changed."""
    old, new = load_system(database, project), request.system
    old_model, old_size = load_model(database, project.model_id), project.max_complex_size
    _set_limits(project, request.limits, remember=request.command != "enumerate")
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
    if lost or resized or model_id != project.model_id:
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
