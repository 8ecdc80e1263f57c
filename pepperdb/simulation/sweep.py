"""The result of a sweep."""

import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Self, TextIO

import numpy as np

from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.files import csv_cell
from pepperdb.simulation.kinetics import Array
from pepperdb.simulation.readout import POINTS, Reading
from pepperdb.simulation.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Sweep:
    """A row for each case. Amounts are in molar, and times in seconds.

    `varied` gives the unit in which each variable is written and drawn, and `values` has a column
    for each. `courses` holds the concentrations by case, by each of `times` and by each of
    `species`. `half_times` tells when each species is first half way to its final amount, and is
    NaN for one that ends where it began. A case that failed is NaN throughout. `verdicts` says
    whether condensation holds in each case that was checked.
    """

    varied: Mapping[str, str]
    values: Array = field(repr=False)
    species: tuple[str, ...]
    times: Array = field(repr=False)
    courses: Array = field(repr=False)
    half_times: Array = field(repr=False)
    verdicts: tuple[Verdict | None, ...] = field(repr=False)

    @classmethod
    def of(
        cls,
        varied: Mapping[str, str],
        values: Sequence[Sequence[float]],
        species: Sequence[str],
        time: float,
        readings: Sequence[Reading | None],
    ) -> Self:
        """Put together the readings of some cases. None stands for one that failed."""
        courses = np.full((len(readings), POINTS, len(species)), np.nan)
        halves = np.full((len(readings), len(species)), np.nan)
        for row, reading in enumerate(readings):
            if reading:
                courses[row], halves[row] = reading.course, reading.half_times
        table = np.array(values, dtype=float).reshape(-1, len(varied))
        verdicts = tuple(each.verdict if each else None for each in readings)
        times = np.linspace(0.0, time, POINTS)
        return cls(varied, table, tuple(species), times, courses, halves, verdicts)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, name: str) -> Array:
        """Return the column of the CSV that has this name, with amounts in molar."""
        columns = self._columns()
        if name not in columns:
            raise NotFoundError(f"The sweep has no column {name!r}.{did_you_mean(name, columns)}")
        return columns[name][0]

    @property
    def final(self) -> Array:
        """The amounts at the end, by case and by species."""
        return self.courses[:, -1]

    @property
    def failed(self) -> list[int]:
        """The rows of the cases that could not be simulated."""
        return [row for row, amounts in enumerate(self.final) if np.isnan(amounts).any()]

    def describe(self, row: int) -> str:
        """Return a case in words, as "A = 50 nM, length:t = 5 nt"."""
        pairs = zip(self.varied.items(), self._shown()[row], strict=True)
        return ", ".join(f"{name} = {value:.6g} {unit}" for (name, unit), value in pairs)

    def write_csv(self, file: TextIO) -> None:
        """Write the varied values, the final amounts, and the half times as `NAME:half`.

        Amounts are in nM. A varied amount is `NAME:initial` if its species is also followed.
        """
        columns = self._columns()
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(csv_cell, columns))
        cells = [
            ["" if math.isnan(value) else f"{value * scale:.{digits}g}" for value in column]
            for column, scale, digits in columns.values()
        ]
        writer.writerows(zip(*cells, strict=True))

    def plot(self, path: str | PathLike[str]) -> None:
        """Draw `figure` as SVG, PNG or PDF."""
        from pepperdb.pictures.time_course import plot_format, save_figure

        plot_format(path)
        save_figure(self.figure(), path)

    def figure(self) -> "Figure":
        """Return small multiples: a course for each case, or else dose-response curves.

        Those are drawn if one variable has at least four values, or there are over 64 cases.
        """
        from pepperdb.pictures.small_multiples import sweep_figure

        if not len(self):
            raise InputError("The sweep has no cases to draw.")
        return sweep_figure(
            self.varied, self._shown(), self.species, self.times, self.courses, self.half_times
        )

    def _shown(self) -> Array:
        return self.values * [_scale(unit) for unit in self.varied.values()]

    def _columns(self) -> dict[str, tuple[Array, float, int]]:
        """Return each column's values, the factor to its unit, and its number of digits."""
        columns = {}
        for (name, unit), values in zip(self.varied.items(), self.values.T, strict=True):
            columns[name + ":initial" * (name in self.species)] = (values, _scale(unit), 12)
        for name, values in zip(self.species, self.final.T, strict=True):
            columns[name] = (values, 1e9, 7)
        for name, values in zip(self.species, self.half_times.T, strict=True):
            columns[f"{name}:half"] = (values, 1.0, 4)
        return columns


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C during a sweep. `sweep` holds the cases that had finished."""

    def __init__(self, sweep: Sweep) -> None:
        super().__init__()
        self.sweep = sweep


def _scale(unit: str) -> float:
    return 1e9 if unit == "nM" else 1.0
