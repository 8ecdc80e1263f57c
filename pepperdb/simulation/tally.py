"""Collects rows into runs, and runs into their mean and spread."""

from collections.abc import Iterable

import numpy as np

from pepperdb.simulation.kinetics import Array


class Tally:
    """Takes rows as they come. A row that is too short ends in zeros."""

    def __init__(self) -> None:
        self._rows: list[Array] = []
        # The runs, their mean and their summed squared deviations. These change as one, since
        # Ctrl-C can come at any moment.
        self._state: tuple[int, Array, Array] = (0, np.zeros((0, 0)), np.zeros((0, 0)))

    @property
    def runs(self) -> int:
        """The number of finished runs."""
        return self._state[0]

    def add(self, rows: Iterable[Array]) -> None:
        """Take in one run."""
        self._rows = []
        for row in rows:
            self._rows.append(row)
        runs, mean, squares = self._state
        table = self._table()
        if not runs:
            self._state = (1, table, np.zeros(table.shape))
            return
        if table.shape != mean.shape:
            padding = ((0, 0), (0, table.shape[1] - mean.shape[1]))
            mean, squares = np.pad(mean, padding), np.pad(squares, padding)
        moved = mean + (table - mean) / (runs + 1)
        self._state = (runs + 1, moved, squares + (table - mean) * (table - moved))

    def result(self) -> tuple[Array, Array | None]:
        """Return the mean and standard deviation of the finished runs, or else the rows so far."""
        runs, mean, squares = self._state
        if not runs:
            return self._table(), None
        return mean, np.sqrt(np.maximum(squares, 0.0) / (runs - 1)) if runs > 1 else None

    def _table(self) -> Array:
        table = np.zeros((len(self._rows), len(self._rows[-1]) if self._rows else 0))
        for at, row in enumerate(self._rows):
            table[at, : len(row)] = row
        return table
