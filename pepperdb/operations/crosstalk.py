"""Two projects in one tube, enumerated as a scratch project that is then dropped."""

from contextlib import closing
from dataclasses import replace

from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.pool import Pool
from pepperdb.enumeration.request import Request, deadline_of
from pepperdb.enumeration.runs import perform
from pepperdb.errors import InputError
from pepperdb.network.answers import Crosstalk
from pepperdb.queries import compare
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model


def crosstalk(
    database: Database, ids: list[int], limits: Limits, execution: Execution
) -> Crosstalk:
    """Enumerate the mixture of two projects. The library keeps its facts, and nothing else."""
    with closing(Pool(execution)) as pool, database.writing():
        parts = [Catalogue(database, number) for number in ids]
        request = _request(database, [part.project for part in parts], limits)
        projects.remove_scratch(database)
        mixture = perform(database, request, execution, pool, deadline_of(limits))
        found = compare.crosstalk(Catalogue(database, mixture), parts)
        projects.remove_scratch(database)
        return found


def _request(database: Database, rows: list[projects.ProjectRow], limits: Limits) -> Request:
    models = [load_model(database, row.model_id) for row in rows]
    if len(set(models)) > 1:
        each = " and ".join(f"{r.name} has {m}" for r, m in zip(rows, models, strict=True))
        raise InputError(f"A tube has one model, but {each}. Enumerate them with the same flags.")
    # Whatever a project has yet to find on its own would be taken for crosstalk.
    size = limits.max_complex_size
    if size is None:
        binding = [row.max_complex_size for row in rows if row.state == "size-limited"]
        sizes = [row.max_complex_size for row in rows]
        size = min(binding, default=max(sizes) if all(sizes) else 0)
    for row in rows:
        if row.state == "paused":
            raise InputError(
                f"Project {row.name} is paused. Finish it first, with 'pepperdb resume'."
            )
        if row.state == "size-limited" and not 0 < size <= row.max_complex_size:
            raise InputError(
                f"Project {row.name} is size-limited at {row.max_complex_size} strands. "
                "Resume it with the higher limit first."
            )
    one, other = (load_system(database, row) for row in rows)
    first, second = (row.name for row in rows)
    try:
        mixture = _renamed(one, first, other).plus(_renamed(other, second, one))
    except InputError as error:
        raise InputError(f"{first} and {second} cannot share a tube. {error}") from error
    limits = replace(limits, max_complex_size=size)
    return Request("crosstalk", projects.SCRATCH_NAME, models[0], mixture, limits)


def _renamed(system: System, project: str, other: System) -> System:
    """Qualify the names that the other side uses otherwise. Amounts and strands play no part."""
    taken = {species.name: species.kernel for species in other.species}
    species = [
        replace(
            each,
            name=each.name
            if taken.get(each.name, each.kernel) == each.kernel
            else f"{project}.{each.name}",
            concentration=None if each.initial else 0.0,
            constant=False,
        )
        for each in system.species
    ]
    return replace(system, strands=(), species=tuple(species))
