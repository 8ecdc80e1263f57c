"""Mass action as differential equations, solved by SciPy's BDF with a sparse analytic Jacobian."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.integrate import BDF
from scipy.sparse import csc_matrix, csr_matrix, identity
from scipy.sparse.linalg import splu

from pepperdb.errors import SimulationError
from pepperdb.simulation.kinetics import Array, Kinetics, Report

RTOL = 1e-8
# With over this many species a step is dear, and a looser tolerance halves their number.
_MANY, _RTOL_OF_MANY = 2000, 1e-6
# The absolute tolerance, as a part of the smallest dose.
_ATOL = 1e-12
_NANOMOLAR = 1e-9
# The rows that are interpolated at once.
_BATCH = 64


class MassAction:
    """The derivatives of the species that can change, which `active` lists."""

    def __init__(self, kinetics: Kinetics) -> None:
        steps = kinetics.live_steps()
        self.active = sorted({s for step in steps for s in step.reactants + step.products})
        place = {species: at for at, species in enumerate(self.active)}
        size = len(place)
        order = max([1, *(len(step.reactants) for step in steps)])
        # Row `i` holds each reaction's i-th reactant, or else an extra species that is always 1.
        self._factors = np.full((order, len(steps)), size)
        entries: list[tuple[int, int, int]] = []
        for number, step in enumerate(steps):
            for slot, species in enumerate(step.reactants):
                self._factors[slot, number] = place[species]
                entries.append((place[species], number, -1))
            entries += [(place[species], number, 1) for species in step.products]
        rows, columns, changes = np.array(entries, dtype=np.intp).reshape(-1, 3).T
        self._changes = csr_matrix((changes * 1.0, (rows, columns)), shape=(size, len(steps)))
        self._rates = np.array([step.rate for step in steps])
        self._amounts = np.ones(size + 1)

    def fluxes(self, amounts: Array) -> Array:
        """Return how fast each reaction runs, in molar per second."""
        self._amounts[:-1] = amounts
        fluxes: Array = self._rates * self._amounts[self._factors].prod(axis=0)
        return fluxes

    def derivative(self, _time: float, amounts: Array) -> Array:
        """Return how fast each species changes."""
        fluxes = self.fluxes(amounts)
        # Fast reactions cancel almost exactly, and the rounding of their sum would drown the slow
        # ones and lose strands. On a common coarse grid they add up with no rounding at all.
        grid = 2.0**20 * np.abs(fluxes).max()
        coarse = (fluxes + grid) - grid
        change: Array = self._changes @ coarse + self._changes @ (fluxes - coarse)
        return change

    def jacobian(self, _time: float, amounts: Array) -> Any:
        """Return the sparse matrix of the derivative's slopes."""
        self._amounts[:-1] = amounts
        factors = self._amounts[self._factors]
        order, count = factors.shape
        slopes = [self._rates * np.delete(factors, slot, 0).prod(axis=0) for slot in range(order)]
        places = (np.tile(np.arange(count), order), self._factors.ravel())
        by_reactant = csc_matrix((np.concatenate(slopes), places), (count, len(self._amounts)))
        return csc_matrix(self._changes @ by_reactant[:, :-1])


class _SparseBDF(BDF):  # type: ignore[misc]
    """SciPy's BDF, with LU factors that stay sparse.

    A strand that binds many others gives the Jacobian a full row and column, and under SciPy's own
    ordering these fill the factors. A minimum-degree ordering, found once, puts such species last.
    """

    def __init__(self, law: MassAction, start: Array, end: float, rtol: float, atol: float) -> None:
        super().__init__(law.derivative, 0.0, start, end, rtol=rtol, atol=atol, jac=law.jacobian)
        pattern = abs(law.jacobian(0.0, np.ones(len(start)))).sign()
        pattern += identity(len(start), format="csc") * (len(start) + 1)
        self._places = _factors(pattern, "MMD_AT_PLUS_A").perm_c.copy()
        self._order = np.argsort(self._places)
        self.lu, self.solve_lu = self._factorise, self._solve

    def _factorise(self, matrix: Any) -> Any:
        columns = matrix[:, self._order]
        parts = (columns.data, self._places[columns.indices], columns.indptr)
        return _factors(csc_matrix(parts, matrix.shape), "NATURAL")

    def _solve(self, factors: Any, values: Array) -> Array:
        solution: Array = factors.solve(values[self._order])[self._places]
        return solution


def _factors(matrix: Any, ordering: str) -> Any:
    # Pivots stay on the diagonal unless they are poor, and the columns are too unlike to group.
    symmetric = {"SymmetricMode": True}
    return splu(matrix, ordering, diag_pivot_thresh=0.01, relax=1, panel_size=1, options=symmetric)


def integrate(
    kinetics: Kinetics,
    times: Array,
    report: Report,
    rtol: float | None = None,
    atol: float | None = None,
) -> Iterator[Array]:
    """Yield the concentrations at each of the ascending times. The mixture is made at time 0."""
    law = MassAction(kinetics)
    row = kinetics.start()
    done = int(np.searchsorted(times, 0.0, side="right")) if law.active else len(times)
    for _ in range(done):
        yield row.copy()
    if done == len(times):
        return
    active = np.array(law.active)
    rtol = rtol or (_RTOL_OF_MANY if len(active) > _MANY else RTOL)
    for solver in _advance(law, kinetics.start(), times[-1], rtol, atol):
        report(solver.t / times[-1])
        while done < len(times) and times[done] <= solver.t:
            batch = times[done : done + _BATCH]
            for amounts in np.maximum(solver.dense_output()(batch[batch <= solver.t]), 0.0).T:
                row[active] = amounts
                yield row.copy()
                done += 1


def turnovers(kinetics: Kinetics, time: float, rtol: float | None = None) -> Array:
    """Return how much has passed through each reaction by a time, in molar."""
    # Each reaction also makes a species of its own, which nothing uses up.
    size, steps = kinetics.size, kinetics.steps
    counted = [step._replace(products=(*step.products, size + at)) for at, step in enumerate(steps)]
    counting = replace(kinetics, size=size + len(steps), steps=counted)
    [row] = integrate(counting, np.array([time]), lambda _: None, rtol)
    return row[size:]


def _advance(
    law: MassAction, start: Array, end: float, rtol: float, atol: float | None
) -> Iterator[Any]:
    """Yield the solver after each step that can be trusted."""
    doses = start[start > 0]
    atol = atol or _ATOL * (doses.min() if doses.size else _NANOMOLAR)
    solver = None
    while solver is None or solver.status == "running":
        reached = solver.t if solver else 0.0
        try:
            with np.errstate(all="ignore"):
                solver = solver or _SparseBDF(law, start[law.active], end, rtol, atol)
                solver.step()
        except (RuntimeError, ValueError) as error:
            raise _failure(reached, "its equations could not be solved") from error
        highest = solver.y.max()
        if solver.status == "failed":
            raise _failure(reached, "its steps became too small")
        if not math.isfinite(highest):
            raise _failure(reached, "a concentration grew without bound")
        if solver.y.min() < -100 * (atol + rtol * max(highest, 0.0)):
            raise _failure(reached, "a concentration became negative")
        yield solver


def _failure(time: float, cause: str) -> SimulationError:
    return SimulationError(
        f"The ODE solver failed at {time:.4g} s: {cause}. Check the units of the concentrations "
        "and rates. Then try a shorter time, another `rtol` or `atol`, or the condensed network, "
        "which is far less stiff than the detailed one."
    )
