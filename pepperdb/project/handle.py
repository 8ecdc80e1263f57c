"""What a project is: its name, model, input, state and log."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from pepperdb.errors import NotFoundError
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects
from pepperdb.store.inputs import load_system
from pepperdb.store.models import load_model
from pepperdb.store.runs import load_inputs, load_runs

if TYPE_CHECKING:
    from pepperdb.chemistry.model import Model
    from pepperdb.chemistry.system import System
    from pepperdb.network.records import Run, Status
    from pepperdb.store.database import Database

_T = TypeVar("_T")


class ProjectHandle:
    """A part of `Project`."""

    def __init__(self, database: Database, project_id: int) -> None:
        self._database = database
        self._id = project_id

    def __repr__(self) -> str:
        return f"<Project {self.name!r} of {self._database.name}>"

    @property
    def name(self) -> str:
        """The project's name."""
        return self._row().name

    @property
    def model(self) -> Model:
        """The project's model."""
        return load_model(self._database, self._row().model_id)

    def status(self) -> Status:
        """Return how far the project is."""
        with self._database.reading():
            return projects.status(self._database, self._row())

    def system(self) -> System:
        """Return what the input declared."""
        with self._database.reading():
            return load_system(self._database, self._row())

    def log(self) -> list[Run]:
        """Return every run, oldest first."""
        return load_runs(self._database, self._row().id)

    def inputs(self, run: int) -> list[tuple[str, str]]:
        """Return the name and text of each file that a run read."""
        log = self.log()
        if run not in [entry.number for entry in log]:
            raise NotFoundError(f"Project {self.name} has runs 1 to {len(log)}, and no run {run}.")
        return load_inputs(self._database, self._id, run)

    def _row(self) -> projects.ProjectRow:
        return projects.by_id(self._database, self._id)

    @contextmanager
    def _catalogue(self) -> Iterator[Catalogue]:
        with self._database.reading():
            yield Catalogue(self._database, self._id)

    def _stream(self, query: Callable[[Catalogue], Iterator[_T]]) -> Iterator[_T]:
        with self._catalogue() as catalogue:
            yield from query(catalogue)
