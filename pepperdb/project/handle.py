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
        """Return how far the project is. This is quick however large it is.

        Returns
        -------
        Status
            Its state, model, limits and counts, and its last run.

        Raises
        ------
        NotFoundError
            If the project has been removed.

        Examples
        --------
        >>> status = project.status()
        >>> status.state, status.complexes, status.condensed_reactions
        ('complete', 30, 4)
        """
        with self._database.reading():
            return projects.status(self._database, self._row())

    def system(self) -> System:
        """Return what the input declared.

        Returns
        -------
        System
            The domains, strands, named complexes (in molar) and given reactions.

        Examples
        --------
        >>> project.system().lengths()["t3"]
        4
        """
        with self._database.reading():
            return load_system(self._database, self._row())

    def log(self) -> list[Run]:
        """Return every run, oldest first.

        Returns
        -------
        list of Run
            Each with its time in UTC, its flags, its outcome, and what it changed.

        Examples
        --------
        >>> [(run.number, run.command, run.outcome) for run in project.log()]
        [(1, 'enumerate', 'complete')]
        """
        return load_runs(self._database, self._row().id)

    def inputs(self, run: int) -> list[tuple[str, str]]:
        """Return the files that a run read.

        Parameters
        ----------
        run
            The run's number in the log, from 1.

        Returns
        -------
        list of (str, str)
            The name and the text of each file.

        Raises
        ------
        NotFoundError
            If there is no such run.

        Examples
        --------
        >>> [name for name, text in project.inputs(1)]
        ['examples/catalyst.pil']
        """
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
