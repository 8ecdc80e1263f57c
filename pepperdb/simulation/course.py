"""The result of a simulation."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, TextIO

import numpy as np

from pepperdb.errors import NotFoundError, did_you_mean
from pepperdb.files import csv_cell
from pepperdb.simulation.kinetics import Array
from pepperdb.simulation.verdict import Verdict
from pepperdb.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class TimeCourse:
    """Concentrations in molar, with a row for each of `times` and a column for each of `species`.

    Over several `runs` they are the mean, and `spread` is the standard deviation between runs.
    `named` holds the species whose name is from the input, and `kernels` their structures and
    those of all others. A stochastic course also has its `seed`, and the `events` of all its runs.
    `verdict` says whether condensation holds over the course, if that was checked.
    """

    times: Array = field(repr=False)
    species: tuple[str, ...]
    concentrations: Array = field(repr=False)
    method: str = "ode"
    named: frozenset[str] = field(default=frozenset(), repr=False)
    kernels: Mapping[str, str] = field(default_factory=dict, repr=False)
    spread: Array | None = field(default=None, repr=False)
    runs: int = 1
    seed: int | None = None
    events: int | None = None
    verdict: Verdict | None = field(default=None, repr=False)

    def __getitem__(self, species: str) -> Array:
        """Return one species' concentrations."""
        return self.concentrations[:, self.column(species)]

    def column(self, species: str) -> int:
        """Return where a species stands in `species`."""
        if species not in self.species:
            raise NotFoundError(
                f"The time course has no species {species!r}.{did_you_mean(species, self.species)}"
            )
        return self.species.index(species)

    def most_changed(self, count: int = 8) -> list[str]:
        """Return the species that change most, the named ones first."""
        changes = np.ptp(self.concentrations, axis=0)
        moving = {
            name: change for name, change in zip(self.species, changes, strict=True) if change
        }
        ranked = sorted(moving, key=lambda name: (name not in self.named, -moving[name]))
        return (ranked or list(self.species))[:count]

    def write_csv(self, file: TextIO) -> None:
        """Write a `time` column in seconds, the species in nM, and any spread as `NAME:sd`."""
        header = ["time", *self.species]
        tables = [self.concentrations]
        if self.spread is not None:
            header += [f"{name}:sd" for name in self.species]
            tables.append(self.spread)
        csv.writer(file, lineterminator="\n").writerow(map(csv_cell, header))
        line = ",".join(["%.10g"] * len(header)) + "\n"
        for time, *rows in zip(self.times, *tables, strict=True):
            file.write(line % (time, *(np.concatenate(rows) * 1e9).tolist()))

    def plot(self, path: str | PathLike[str], species: Sequence[str] | None = None) -> None:
        """Draw some species, by default those that change most, as SVG, PNG or PDF."""
        from pepperdb.pictures.time_course import plot_format, save_figure

        plot_format(path)
        save_figure(self.figure(species), path)

    def figure(
        self,
        species: Sequence[str] | None = None,
        *,
        units: Units | None = None,
        others: bool = False,
    ) -> "Figure":
        """Return what `plot` draws, as a Matplotlib figure. `others` adds the rest in grey."""
        from pepperdb.pictures.time_course import time_course_figure

        names = [species] if isinstance(species, str) else list(species or self.most_changed())
        columns = [self.column(name) for name in names]
        return time_course_figure(
            self.times,
            names,
            self.concentrations[:, columns],
            spreads=None if self.spread is None else self.spread[:, columns],
            runs=self.runs,
            stepped=self.method != "ode" and self.runs == 1,
            others=np.delete(self.concentrations, columns, axis=1) if others else None,
            units=units,
        )


class SimulationInterrupted(KeyboardInterrupt):
    """Ctrl-C during a simulation. `course` holds the finished runs, or else the rows so far."""

    def __init__(self, course: TimeCourse) -> None:
        super().__init__()
        self.course = course
