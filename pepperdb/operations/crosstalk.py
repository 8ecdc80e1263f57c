"""Two projects in one tube, enumerated as a scratch project that is then dropped."""

import warnings
from dataclasses import replace
from typing import Any

from pepperdb.chemistry.model import Model
from pepperdb.enumeration.options import DEFAULT_SIZE, Execution, Limits
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.twins import describe_twins, find_twins
from pepperdb.network.answers import Crosstalk
from pepperdb.operations import mixing
from pepperdb.operations.scratch import Enumerate, scratch
from pepperdb.queries import compare
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model
from pepperdb.store.projects import ProjectRow


def crosstalk(
    database: Database, ids: list[int], limits: Limits, execution: Execution, by_sequence: bool
) -> Crosstalk:
    """Enumerate the mixture of two projects. The library keeps its facts, and nothing else."""
    _check_limits(limits)
    with scratch(database, execution) as enumerate_request:
        rows = [projects.by_id(database, number) for number in ids]
        return _mix(database, enumerate_request, rows, limits, by_sequence)


def crosstalk_with_each(
    database: Database, project_id: int, limits: Limits, execution: Execution, by_sequence: bool
) -> dict[str, Crosstalk | InputError]:
    """Mix one project with each of the others. Where two cannot be mixed, give the reason."""
    _check_limits(limits)
    found: dict[str, Crosstalk | InputError] = {}
    with scratch(database, execution) as enumerate_request:
        first = projects.by_id(database, project_id)
        _check_finished(first, _size_limit([first], limits))
        for other in projects.all_projects(database):
            if other.id == first.id:
                continue
            try:
                if found and execution.stopped():
                    raise InputError("The command was interrupted before its turn.")
                rows = [first, other]
                found[other.name] = _mix(database, enumerate_request, rows, limits, by_sequence)
            except InputError as error:
                found[other.name] = error
    return found


def _mix(
    database: Database,
    enumerate_request: Enumerate,
    rows: list[ProjectRow],
    limits: Limits,
    by_sequence: bool,
) -> Crosstalk:
    model = _common_model(database, rows)
    size = _size_limit(rows, limits)
    for row in rows:
        _check_finished(row, size)
    limits = replace(limits, max_complex_size=size)
    systems = {row.name: load_system(database, row) for row in rows}
    pair = " and ".join(row.name for row in rows)
    names = mixing.names_by_sequence(systems) if by_sequence else {}
    renamed = [
        (p, old, new) for p, each in names.items() for old, new in each.items() if old != new
    ]
    if by_sequence:
        mixing.warn_of_overlaps(systems)
    try:
        systems |= {name: mixing.renamed(systems[name], each) for name, each in names.items()}
        mixture = mixing.mixed([(row.name, systems[row.name]) for row in rows])
    except InputError as error:
        remedy = " `by_sequence=True` matches domains by their sequences instead."
        hint = remedy if str(error).startswith("Domain") else ""
        raise InputError(f"{pair} cannot share a tube. {error}{hint}") from error
    if not by_sequence and (twins := describe_twins(find_twins(*systems.values()))):
        message = f"{pair} share sequences. {twins} `by_sequence=True` matches domains by sequence."
        warnings.warn(message, PepperdbWarning, stacklevel=4)
    about: dict[str, Any] = {"renamed": tuple(renamed), "model": model}
    in_mixture = {domain.name: domain for domain in mixture.domains}
    parts = []
    for row in rows:
        own = systems[row.name]
        domains = tuple(in_mixture[domain.name] for domain in own.domains)
        # Whatever a stored network lacks would be taken for crosstalk. It lacks what a guide left
        # out, and it is another network under other names, another threshold or other sequences.
        if (
            row.state == "guided"
            or any(project == row.name for project, *_ in renamed)
            or load_model(database, row.model_id) != model
            or (model.rates == "thermo" and domains != own.domains)
        ):
            own = replace(own, domains=domains)
            alone = enumerate_request(Request("crosstalk", "", model, own, limits))
            if alone.project.state == "paused":
                return Crosstalk((), (), "paused", size, **about)
        else:
            alone = Catalogue(database, row)
        parts.append(compare.outline(alone))
    together = enumerate_request(Request("crosstalk", "", model, mixture, limits))
    return replace(compare.crosstalk(together, parts), **about)


def _check_limits(limits: Limits) -> None:
    if limits.duration or limits.tolerance:
        raise InputError("Crosstalk takes no account of amounts, so it cannot have a `duration`.")


def _common_model(database: Database, rows: list[ProjectRow]) -> Model:
    """Return the projects' model. Where a `k_fast` was chosen automatically, take the higher."""
    models = common = [load_model(database, row.model_id) for row in rows]
    if any(row.auto_k_fast for row in rows):
        common = [model.replace(k_fast=max(each.k_fast for each in models)) for model in models]
    if len(set(common)) > 1:
        each = " and ".join(f"{r.name} has {m}" for r, m in zip(rows, models, strict=True))
        raise InputError(f"A tube has one model, but {each}. Enumerate them with the same flags.")
    return common[0]


def _size_limit(rows: list[ProjectRow], limits: Limits) -> int:
    """Unless a limit is given, take the lowest that cut a project short, or else the highest."""
    if limits.max_complex_size is not None:
        return limits.max_complex_size
    binding = [row.max_complex_size for row in rows if row.state == "size-limited"]
    # A guided project has no limit because its amounts end it, and the mixture has no amounts.
    sizes = [row.max_complex_size or (DEFAULT_SIZE if row.duration else 0) for row in rows]
    return min(binding, default=max(sizes) if all(sizes) else 0)


def _check_finished(row: ProjectRow, size: int) -> None:
    """Whatever a project has yet to find on its own would be taken for crosstalk."""
    if row.state == "paused":
        raise InputError(f"Project {row.name} is paused. Finish it first, with 'pepperdb resume'.")
    if row.state == "size-limited" and not 0 < size <= row.max_complex_size:
        raise InputError(
            f"Project {row.name} is size-limited at {row.max_complex_size} strands. "
            "Resume it with the higher limit first."
        )
