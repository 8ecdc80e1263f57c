"""From files to runs: what `enumerate`, `add` and `resume` have in common."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import PurePath

from pepperdb.chemistry.model import Model
from pepperdb.enumeration.explorer import Explorer
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request, deadline_of
from pepperdb.enumeration.runs import perform
from pepperdb.enumeration.spreading import ProjectScheduler
from pepperdb.enumeration.workers import ReactionSolver
from pepperdb.errors import InputError
from pepperdb.formats.readers.source import InputText, load
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.facts import Facts
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model

SEESAW_CONC = 1e-7


def sources_of(paths: Sequence[str | os.PathLike[str]], text: str | None) -> list[InputText]:
    """Load the input of a run."""
    if not paths and text is None:
        raise InputError("There is no input: give a file, or text.")
    return [load(path) for path in paths] + ([] if text is None else [InputText("<text>", text)])


def default_name(paths: Sequence[str | os.PathLike[str]]) -> str:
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


def new_request(
    name: str,
    sources: list[InputText],
    model: Model | None,
    limits: Limits | None,
    seesaw_conc: float,
) -> Request:
    """Read the input of `enumerate`. This comes before any write, so a mistake changes nothing."""
    from pepperdb.formats.readers.reading import read_system

    system = read_system(sources, seesaw_conc=seesaw_conc)
    inputs = _texts(sources)
    return Request(
        "enumerate", checked_name(name), model or Model(), system, limits or Limits(), inputs
    )


def enumerate_all(
    database: Database, requests: list[Request], execution: Execution | None
) -> list[int]:
    """Carry out requests for distinct projects, under one time limit. Return their ids."""
    execution = execution or Execution()
    database.exists()
    with closing(Pool(execution)) as pool, database.writing():
        return ProjectScheduler(database, execution, pool, deadline_of(requests[0].limits)).run(
            requests
        )


def extend(
    database: Database,
    project_id: int,
    sources: list[InputText],
    limits: Limits | None,
    execution: Execution | None,
    seesaw_conc: float = SEESAW_CONC,
) -> None:
    """Add sources to a project or, with none, resume it."""
    execution = execution or Execution()
    limits = limits or Limits()
    with closing(Pool(execution)) as pool, database.writing():
        project = projects.by_id(database, project_id)
        system = load_system(database, project)
        if sources:
            from pepperdb.formats.readers.reading import read_system

            system = system.plus(read_system(sources, system, seesaw_conc=seesaw_conc))
        model = load_model(database, project.model_id)
        command = "add" if sources else "resume"
        request = Request(command, project.name, model, system, limits, _texts(sources))
        perform(database, request, execution, pool, deadline_of(limits))


@contextmanager
def exploring(database: Database, project_id: int) -> Iterator[Explorer]:
    """Yield an explorer of a project's chemistry, which saves facts and nothing else."""
    with database.writing():
        project = projects.by_id(database, project_id)
        model = load_model(database, project.model_id)
        workers = ReactionSolver(model, load_system(database, project))
        facts = Facts(database, project.model_id, 0)
        yield Explorer(facts, workers)
        facts.flush()


def _texts(sources: list[InputText]) -> list[tuple[str, str]]:
    # A file's name may hold bytes that are not text, which SQLite refuses.
    return [
        (s.name.encode(errors="replace").decode(), s.text.encode(errors="replace").decode())
        for s in sources
    ]
