"""From files to runs: what `enumerate`, `add` and `resume` have in common."""

import math
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import PurePath

from pepperdb.chemistry.cautions import cautions
from pepperdb.chemistry.reactor import Reactor
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request, deadline_of
from pepperdb.enumeration.spreading import ProjectScheduler
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.formats.readers.source import InputText, load
from pepperdb.operations import history, requests
from pepperdb.operations.replacing import Replacement
from pepperdb.operations.requests import Files, ModelChoice
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model, store_model
from pepperdb.store.runs import load_runs

FilePath = str | os.PathLike[str]


def files_of(
    paths: Sequence[FilePath], text: str | None, seesaw_conc: float, sequences: FilePath | None
) -> Files:
    """Load the input of a run."""
    if not paths and text is None:
        raise InputError("There is no input: give a file, or text.")
    sources = [load(path) for path in paths] + ([] if text is None else [InputText("<text>", text)])
    return Files(sources, seesaw_conc, None if sequences is None else load(sequences))


def default_name(paths: Sequence[FilePath]) -> str:
    """Name a project by the stem of its first file."""
    if not paths:
        return "text"
    return "stdin" if paths[0] == "-" else PurePath(paths[0]).stem


def checked_name(name: str) -> str:
    """Return a project's name, if it is fit to be one."""
    if not name or name != name.strip() or not name.isprintable():
        raise InputError(
            f"{name!r} cannot name a project: it must be printable, with no blank at either end."
        )
    return name


def enumerate_designs(
    database: Database,
    designs: Mapping[str, Files],
    model: ModelChoice,
    limits: Limits | None,
    execution: Execution | None,
    *,
    keep: bool,
    named: bool,
) -> list[int]:
    """Make a project of each name match its files, and return the ids of the projects.

    All files are read before any write, so a mistake changes nothing. `named` tells that the user
    chose the names.
    """
    limits = limits or Limits()
    if limits.duration == 0 and not keep:
        raise InputError("`duration` is a time above 0. Leave it out to get the whole network.")
    wanted, replaced = [], []
    exists = database.exists()
    for name, files in designs.items():
        project = projects.by_name(database, checked_name(name)) if exists else None
        if project and keep:
            before = history.current(database, project)
            last = history.last_enumerate(load_runs(database, project.id))
            files = files.over(history.files_of(database, project, last))
            declared = history.declared_by_files(database, project, before)
            wanted.append(requests.kept(before, declared, files, model, limits))
        else:
            wanted.append(requests.fresh(checked_name(name), files, model, limits))
            if project:
                replaced.append((Replacement(database, project, wanted[-1]), files))
    for replacement, files in replaced:
        replacement.warn(files, model, named=named)
    return enumerate_all(database, wanted, execution)


def enumerate_all(
    database: Database, wanted: list[Request], execution: Execution | None
) -> list[int]:
    """Carry out requests for distinct projects, under one time limit. Return their ids."""
    execution = execution or Execution()
    database.exists()
    _review(wanted)
    with closing(Pool(execution)) as pool, database.writing():
        return _carry_out(database, wanted, execution, pool)


def extend(
    database: Database,
    ids: Sequence[int],
    files: Files,
    limits: Limits | None,
    execution: Execution | None,
) -> None:
    """Add files to some projects or, with none, resume them."""
    execution = execution or Execution()
    with closing(Pool(execution)) as pool, database.writing():
        wanted = []
        for project in (projects.by_id(database, number) for number in ids):
            before, done = history.current(database, project), project.state == "guided"
            request = requests.continued(before, files, limits or Limits(), guide_done=done)
            if project.duration and not request.limits.duration:
                # The whole network builds on the facts of the threshold that was chosen.
                chosen = load_model(database, project.model_id)
                request = replace(request, model=chosen, auto_k_fast=False)
            wanted.append(request)
        _review(wanted)
        _carry_out(database, wanted, execution, pool)


def can_go_further(project: projects.ProjectRow, limits: Limits | None) -> bool:
    """Tell whether a project is paused, or was stopped by a limit that these ones widen."""
    limits = limits or Limits()
    if project.state == "size-limited":
        size = limits.max_complex_size
        return size is not None and not 0 < size <= project.max_complex_size
    if project.state == "guided":
        return limits.duration is not None or limits.tolerance is not None
    return project.state == "paused"


def _carry_out(
    database: Database, wanted: list[Request], execution: Execution, pool: Pool
) -> list[int]:
    deadline = deadline_of(wanted[0].limits)
    ids: dict[str, int] = {}
    for request in wanted:
        if _needs_amounts(request):
            from pepperdb.operations.guide.run import carry_out

            ids[request.name] = carry_out(database, request, execution, pool, deadline)
    if plain := [request for request in wanted if request.name not in ids]:
        numbers = ProjectScheduler(database, execution, pool, deadline).run(plain)
        ids.update(zip((request.name for request in plain), numbers, strict=True))
    return [ids[request.name] for request in wanted]


def _needs_amounts(request: Request) -> bool:
    return bool(request.limits.duration) or request.model.split == "auto"


def _review(wanted: list[Request]) -> None:
    """Refuse what cannot be done, and warn of what is doubtful, before anything is written."""
    for request in filter(_needs_amounts, wanted):
        from pepperdb.operations.guide.amounts import review_amounts

        review_amounts(request)
    for request in wanted:
        for caution in _cautions(request):
            warnings.warn(caution, PepperdbWarning, stacklevel=5)


def _cautions(request: Request) -> Iterator[str]:
    """Yield what is doubtful about a new input under its model."""
    if request.command == "resume":
        return
    yield from cautions(request.model, request.system)
    if not request.system.reactions:
        return
    replaced = Reactor(request.model, request.system).replaced()
    changed = [
        given for given, rate in replaced if not math.isclose(given.rate, rate, rel_tol=0.01)
    ]
    # One or two are measured rates, put in on purpose. More are likely left over from an export.
    exported = any(text.startswith("# File generated by") for _, text in request.inputs)
    if changed and (exported or len(replaced) > 2):
        yield (
            f"In {request.name}, {len(replaced):,} given reactions replace the model's rates, and "
            f"{len(changed):,} of them differ from it. They do not follow a changed length or "
            "model. If they are left over from an export, delete the 'reaction' lines."
        )


@contextmanager
def exploring(database: Database, project_id: int) -> Iterator[Explorer]:
    """Yield an explorer of a project's chemistry, which saves facts and nothing else."""
    with database.writing():
        project = projects.by_id(database, project_id)
        model = load_model(database, project.model_id)
        system = load_system(database, project)
        # The project's own model may be outdated, and new facts must not join its old ones.
        facts = Facts(database, store_model(database, model, system), 0)
        yield Explorer(facts, ReactionSolver(model, system))
        facts.flush()
