"""What a project was asked to hold, now or after an earlier run."""

import shlex
import warnings
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import Any

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Limits
from pepperdb.enumeration.request import Request
from pepperdb.errors import NotFoundError, PepperdbWarning
from pepperdb.formats.readers.source import InputText
from pepperdb.network.records import Run
from pepperdb.operations import requests
from pepperdb.operations.requests import SEESAW_CONC, Files
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import load_inputs, load_runs


def current(database: Database, project: ProjectRow) -> Request:
    """Return what a project holds now, with just the settings that a later run inherits."""
    model = load_model(database, project.model_id)
    if project.auto_k_fast:
        model = model.replace(k_fast="auto")
    elif not project.duration:
        model = Model.from_flags(model.flags())  # A `k_fast` at its default counts as not given.
    limits = Limits(
        project.max_complex_size,
        project.max_complex_count,
        project.max_reaction_count,
        duration=project.duration,
        tolerance=project.tolerance,
    )
    system = replace(load_system(database, project), passed_over=project.passed_over or 0)
    return Request("enumerate", project.name, model, system, _inherited(limits))


def request_at(database: Database, project: ProjectRow, number: int) -> Request:
    """Return the request that a run left in force, by reading the logged input again."""
    log = load_runs(database, project.id)
    if number not in [run.number for run in log]:
        raise NotFoundError(
            f"Project {project.name} has runs 1 to {len(log)}, and no run {number}."
        )
    log = [run for run in log if run.number <= number]
    first = max(at for at, run in enumerate(log) if at == 0 or _starts_afresh(run))
    request = Request("enumerate", project.name, Model(), System(), Limits())
    declared, guide_done = System(), False
    with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
        for run in log[first:]:
            words = shlex.split(run.flags)
            files, limits = files_of(database, project, run), Limits.from_flags(words)
            before = replace(request, limits=_inherited(request.limits))
            if run.command != "enumerate":
                request = requests.continued(before, files, limits, guide_done=guide_done)
            elif _starts_afresh(run):
                request = requests.fresh(project.name, files, _model_of(run), limits)
                declared = request.system
            else:
                request = requests.kept(before, declared, files, _model_of(run), limits)
                declared = files.read(request.model)
            request = replace(request, model=_model_of(run) or request.model, auto_k_fast=False)
            guide_done = run.outcome == "guided"
    return replace(request, limits=_inherited(request.limits))


def last_enumerate(log: list[Run]) -> Run:
    """Return the run that last read a project's files."""
    return next((run for run in reversed(log) if run.command == "enumerate"), log[0])


def additions(log: list[Run]) -> list[Run]:
    """Return the runs of `add` that a project still holds."""
    recent = takewhile(lambda run: not _starts_afresh(run), reversed(log))
    return [run for run in recent if run.command == "add"][::-1]


def declared_by_files(database: Database, project: ProjectRow, now: Request) -> System:
    """Return the part of a project's input that `add` did not bring."""
    log = load_runs(database, project.id)
    if not additions(log):
        return now.system
    with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
        return files_of(database, project, last_enumerate(log)).read(now.model)


def files_of(database: Database, project: ProjectRow, run: Run) -> Files:
    """Return what a run read."""
    values = dict(pairwise(shlex.split(run.flags)))
    texts = [InputText(*each) for each in load_inputs(database, project.id, run.number)]
    sequences = texts.pop() if "--sequences" in values else None
    return Files(texts, float(values.get("--seesaw-conc", SEESAW_CONC)), sequences)


def _starts_afresh(run: Run) -> bool:
    return run.command == "enumerate" and "--keep" not in shlex.split(run.flags)


def _model_of(run: Run) -> Model | None:
    """Return the model that a run logged. `add` and `resume` log one only if it changed."""
    words = shlex.split(run.flags)
    if "--model" not in words:
        return None
    model = Model.from_flags(words)
    return model.replace(k_fast=model.k_fast)  # The log holds the value that was in force.


def _inherited(limits: Limits) -> Limits:
    """Keep the limits that differ from the defaults, but for a count limit that was lowered.

    A lower count limit is a way to pause, and `resume` is then expected to go past it.
    """
    usual = Limits(duration=limits.duration).with_defaults()
    chosen: dict[str, Any] = {"duration": limits.duration or None}
    for name, default in usual.given().items():
        value = getattr(limits, name)
        lowered = name.endswith("_count") and value and value < default
        if value != default and not lowered:
            chosen[name] = value
    return Limits(**chosen)
