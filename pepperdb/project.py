"""A project: a named set of initial complexes in a library, with a model."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO, TypeVar

from pepperdb import building, files
from pepperdb.errors import NotFoundError
from pepperdb.queries import listings, path, profile, rate, reach
from pepperdb.queries.catalogue import Catalogue
from pepperdb.store import projects

if TYPE_CHECKING:
    import networkx

    from pepperdb.answers import Profile, Rate, Source
    from pepperdb.chemistry.model import Model
    from pepperdb.chemistry.system import System
    from pepperdb.enumeration.explorer import Explorer
    from pepperdb.enumeration.options import Execution, Limits
    from pepperdb.records import Complex, Fate, Kind, Reaction, RestingSet, Run, Status
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.store.database import Database

_T = TypeVar("_T")


class Project:
    """A handle on a project, which `Library` gives out. It always shows the library as it is now.

    A species is given by name, by a prefix of its hash, or by its kernel string in any rotation.
    Any member stands for its resting set. Units are molar and seconds.
    """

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
        return projects.load_model(self._database, self._row().model_id)

    # Building

    def add(
        self,
        *paths: str | os.PathLike[str],
        text: str | None = None,
        limits: Limits | None = None,
        execution: Execution | None = None,
        seesaw_conc: float = building.SEESAW_CONC,
    ) -> Status:
        """Add the complexes of files or of text, and enumerate only what is new."""
        sources = building.sources_of(paths, text)
        building.extend(self._database, self._id, sources, limits, execution, seesaw_conc)
        return self.status()

    def resume(self, *, limits: Limits | None = None, execution: Execution | None = None) -> Status:
        """Go on with a paused project, or with a size-limited one under a higher limit."""
        building.extend(self._database, self._id, [], limits, execution)
        return self.status()

    # The project itself

    def status(self) -> Status:
        """Return how far the project is."""
        with self._database.reading():
            return projects.status(self._database, self._row())

    def system(self) -> System:
        """Return what the input declared."""
        with self._database.reading():
            return projects.load_system(self._database, self._row())

    def log(self) -> list[Run]:
        """Return every run, oldest first."""
        return projects.runs(self._database, self._row().id)

    def inputs(self, run: int) -> list[tuple[str, str]]:
        """Return the name and text of each file that a run read."""
        log = self.log()
        if run not in [entry.number for entry in log]:
            raise NotFoundError(f"Project {self.name} has runs 1 to {len(log)}, and no run {run}.")
        return projects.load_inputs(self._database, self._id, run)

    # Listings

    def complex(self, species: str) -> Complex:
        """Find a complex."""
        with self._catalogue() as catalogue:
            return catalogue.entry(catalogue.find(species)).complex

    def resting_set(self, species: str) -> RestingSet:
        """Find a resting set."""
        with self._catalogue() as catalogue:
            return catalogue.resting_sets([catalogue.find_set(species)])[0]

    def complexes(
        self,
        *,
        kind: Kind | None = None,
        domain: str | None = None,
        strand: str | None = None,
        size: int | None = None,
    ) -> Iterator[Complex]:
        """Stream the named complexes by name, then the others by hash.

        `strand` is a strand's name or its domains, and `size` a number of strands.
        """
        return self._stream(lambda c: listings.complexes(c, kind, domain, strand, size))

    def resting_sets(
        self,
        *,
        kind: Kind | None = None,
        domain: str | None = None,
        strand: str | None = None,
        size: int | None = None,
    ) -> Iterator[RestingSet]:
        """Stream the resting sets that have a member that passes the filters of `complexes`."""
        return self._stream(lambda c: listings.resting_sets(c, kind, domain, strand, size))

    def reactions(
        self,
        *,
        consumes: str | None = None,
        produces: str | None = None,
        type: str | None = None,
        min_rate: float = 0.0,
    ) -> Iterator[Reaction]:
        """Stream the detailed reactions."""
        return self._stream(lambda c: listings.reactions(c, consumes, produces, type, min_rate))

    def condensed_reactions(
        self, *, consumes: str | None = None, produces: str | None = None, min_rate: float = 0.0
    ) -> Iterator[Reaction]:
        """Stream the condensed reactions."""
        return self._stream(lambda c: listings.condensed_reactions(c, consumes, produces, min_rate))

    # Questions

    def fates(self, species: str) -> list[Fate]:
        """Return where a complex ends up by fast reactions, likeliest first."""
        with self._catalogue() as catalogue:
            return catalogue.fates(catalogue.find(species))

    def show(self, species: str) -> Profile:
        """Return a complex's SCC, fates and reactions, and the projects that hold it."""
        with self._catalogue() as catalogue:
            return profile.profile(catalogue, species)

    def reach(self, resting_set: str, *, fast: bool = False) -> Iterator[Source]:
        """Stream the complexes that reach a resting set, fewest slow reactions first.

        With `fast`, only those that need none.
        """
        return self._stream(lambda c: reach.reach(c, c.find_set(resting_set), fast=fast))

    def rate(
        self, reaction: str | Reaction, *, concentrations: Mapping[str, float | str] | None = None
    ) -> Rate:
        """Return the condensed constant of "A + B -> C + D", or of all outcomes of "A + B".

        `concentrations` override the input's. A warning says if they are too high to condense.
        """
        from pepperdb.simulation.quantities import molar

        amounts = {name: molar(amount, name) for name, amount in (concentrations or {}).items()}
        with self._catalogue() as catalogue:
            return rate.rate(catalogue, str(reaction), amounts)

    def pathway(self, reaction: str | Reaction) -> list[Reaction]:
        """Return the most probable detailed moves behind a condensed reaction."""
        with self._catalogue() as catalogue:
            return rate.pathway(catalogue, str(reaction))

    def path(
        self, target: str, *, without: str | Sequence[str] = (), detailed: bool = False
    ) -> list[Reaction] | None:
        """Return the fewest condensed reactions that make a target, or None if none do.

        Each reactant is initial or made earlier. An initial species in `without` is left out of
        the tube, and any other is never used. `detailed` opens each step into its likeliest moves.
        """
        with self._catalogue() as catalogue:
            left_out = [without] if isinstance(without, str) else without
            return path.path(catalogue, target, left_out, detailed=detailed)

    # Using the results

    def to_networkx(self, *, condensed: bool = False) -> networkx.DiGraph:
        """Return the network as a bipartite graph of species and reactions."""
        from pepperdb.queries.graph import to_networkx

        with self._database.reading():
            return to_networkx(self, condensed=condensed)

    def export(
        self,
        target: str | os.PathLike[str] | TextIO,
        format: str | None = None,
        *,
        condensed: bool = False,
        detailed: bool = False,
        concentration_unit: str = "nM",
        time_unit: str = "s",
        rates: bool = True,
    ) -> None:
        """Write the network to a path or a stream. The format defaults to the path's extension."""
        from pepperdb.formats.writing import export

        files.protect(self._database.path, target)
        with self._database.reading():
            export(
                self,
                target,
                format,
                condensed=condensed,
                detailed=detailed,
                concentration_unit=concentration_unit,
                time_unit=time_unit,
                rates=rates,
            )

    def simulate(
        self,
        time: float | str,
        *,
        method: str = "ode",
        detailed: bool = False,
        concentrations: Mapping[str, float | str] | None = None,
        species: Sequence[str] | None = None,
        points: int = 201,
        log_from: float | str | None = None,
        volume: float | str = 1e-15,
        seed: int | None = None,
        runs: int = 1,
        max_events: int = 100_000_000,
        max_complex_size: int = 0,
        rtol: float | None = None,
        atol: float | str | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> TimeCourse:
        """Follow the condensed network, or the `detailed` one, from time 0 to `time`.

        `method` is "ode" (mass action), "ssa" (exact stochastic runs) or "jit" (the same, with only
        the reactions that a trajectory meets). Numbers are in seconds, molar and litres, and text
        may carry a unit: "2h", "50nM", "10fL". `concentrations` replace those of the input, and
        `species` chooses the columns. There are `points` rows, evenly spaced from 0, or else at 0
        and then logarithmically spaced from the time `log_from`.

        `volume`, `seed`, `runs` and `max_events` apply to "ssa" and "jit", `max_complex_size` to
        "jit", and `rtol` and `atol` to "ode". `progress` hears how much is done, from 0 to 1.
        Ctrl-C raises `SimulationInterrupted`, which holds the course so far.
        """
        from pepperdb.simulation.run import simulate

        return simulate(
            self,
            self._explorer,
            time=time,
            method=method,
            detailed=detailed,
            concentrations=concentrations,
            species=species,
            points=points,
            log_from=log_from,
            volume=volume,
            seed=seed,
            runs=runs,
            max_events=max_events,
            max_complex_size=max_complex_size,
            rtol=rtol,
            atol=atol,
            progress=progress,
        )

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        around: str | None = None,
        max_sets: int = 300,
        time: float | str | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> list[str]:
        """Write one HTML page to explore offline, and return its notes on whatever it lacks.

        A project of over `max_sets` resting sets is cut down to those nearest to the species
        `around`, or else to the initial ones. The time course runs for `time`, or else until little
        changes. `progress` hears how much is done, from 0 to 1.
        """
        from pepperdb.pictures.report import write_report

        files.protect(self._database.path, path)
        with self._database.reading():
            return write_report(
                self, path, around=around, max_sets=max_sets, time=time, progress=progress
            )

    @contextmanager
    def _explorer(self) -> Iterator[Explorer]:
        """Explore the project's chemistry on demand, saving facts but not changing its network."""
        with building.exploring(self._database, self._id) as explorer:
            yield explorer

    def _row(self) -> projects.ProjectRow:
        return projects.by_id(self._database, self._id)

    @contextmanager
    def _catalogue(self) -> Iterator[Catalogue]:
        with self._database.reading():
            yield Catalogue(self._database, self._id)

    def _stream(self, query: Callable[[Catalogue], Iterator[_T]]) -> Iterator[_T]:
        with self._catalogue() as catalogue:
            yield from query(catalogue)
