"""A run: bring a project in line with its input and limits, enumerate it, and log that."""

import math
import shlex
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.engine import Engine
from pepperdb.enumeration.options import (
    DEFAULT_COMPLEXES,
    DEFAULT_REACTIONS,
    DEFAULT_SIZE,
    Execution,
    Limits,
)
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.workers import Workers
from pepperdb.errors import listed
from pepperdb.records import Run
from pepperdb.store import merge, projects
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow
from pepperdb.store.view import View
from pepperdb.version import VERSION


@dataclass(frozen=True)
class Request:
    """What a project should hold, and the name and text of each file that says so."""

    command: str
    name: str
    model: Model
    system: System
    limits: Limits
    inputs: Sequence[tuple[str, str]] = ()


def deadline_of(limits: Limits) -> float:
    """Return when work that starts now must pause, by `time.monotonic`."""
    return time.monotonic() + (limits.time_limit or math.inf)


def perform(
    database: Database,
    request: Request,
    execution: Execution,
    pool: Pool | None,
    deadline: float,
    head_start: bytes | None = None,
) -> int:
    """Carry out a request inside `database.writing()`, and return the project's id.

    `head_start` is a serialized library in which a worker has begun the same request.
    """
    started = time.monotonic()
    project, run = begin(database, request)
    if head_start is not None:
        expanded, seconds = merge.adopt(database, head_start, project)
        project = replace(projects.by_id(database, project.id), state="paused")
        run = replace(run, expanded=expanded)
        started -= seconds

    def record(expanded: int, reused: int, outcome: str = run.outcome) -> None:
        now = replace(
            run,
            expanded=run.expanded + expanded,
            reused=run.reused + reused,
            seconds=time.monotonic() - started,
            outcome=outcome,
        )
        projects.save_run(database, project.id, now)

    workers = Workers(request.model, request.system, pool)
    engine = Engine(View(database, project), workers, execution, deadline, record)
    outcome = engine.run()
    record(engine.explorer.cache.expanded, engine.reused, outcome)
    return project.id


def begin(database: Database, request: Request) -> tuple[ProjectRow, Run]:
    """Save a request as a paused project, which `resume` could finish, and open its log entry."""
    model_id = projects.store_model(database, request.model, request.system)
    project = projects.by_name(database, request.name)
    changes: list[str] = []
    if project is None:
        project = projects.create(database, request.name, model_id)
        _set_limits(project, request.limits, remember=False)
        projects.store_system(database, project, request.system)
    else:
        changes = _update(database, project, request, model_id)
    project.state = "paused"
    projects.save(database, project)
    earlier = projects.runs(database, project.id, last=True)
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
    projects.save_run(database, project.id, run)
    projects.save_inputs(database, project.id, run.number, request.inputs)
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
    old, new = projects.load_system(database, project), request.system
    old_model, old_size = projects.load_model(database, project.model_id), project.max_complex_size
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
        projects.store_system(database, project, new)
    return changes


def _initial_forms(system: System) -> set[tuple[str, tuple[int, ...]]]:
    lengths = system.lengths()
    return {
        (
            species.kernel,
            tuple(lengths.get(word.rstrip("*("), 0) for word in species.kernel.split()),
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
