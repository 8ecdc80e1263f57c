"""A course that is only good enough to check condensation by, to about a tenth.

Importing SciPy takes longer than enumerating a small system. So a small one is followed here, by
the linearly implicit Euler method in plain Python, and only a large one goes to `ode`.
"""

from collections import Counter
from typing import NamedTuple

from pepperdb.simulation.kinetics import Kinetics, Step

_MOST_REACTIONS = 150
_MOST_TRIES = 500
# A step may err by this part of a species' amount, or of a hundredth of the most that it has had.
_ERROR = 0.05


class Sketch(NamedTuple):
    """The amount of every species, in molar, at each of some times that begin with 0."""

    times: list[float]
    rows: list[list[float]]


def sketch_times(time: float) -> list[float]:
    """Return times that show both the fast start of a course and its slow end."""
    early = [time / 16 * 10 ** (-step / 5) for step in range(30, 0, -1)]
    return [0.0, *early, *(time * step / 16 for step in range(1, 17))]


def sketch(kinetics: Kinetics, time: float) -> Sketch:
    """Follow a mixture roughly."""
    steps = kinetics.live_steps()
    if len(steps) <= _MOST_REACTIONS and (found := _by_euler(steps, kinetics.amounts(), time)):
        return found
    import numpy as np

    from pepperdb.simulation.ode import integrate

    times = sketch_times(time)
    rows = integrate(kinetics, np.array(times), lambda _: None, 1e-3)
    return Sketch(times, [row.tolist() for row in rows])


def _by_euler(steps: list[Step], start: list[float], end: float) -> Sketch | None:
    """Return None for a course, such as a long oscillation, that needs too many steps."""
    if not steps:
        return Sketch([0.0, end], [start, start])
    changes = [Counter(step.products) for step in steps]
    for step, change in zip(steps, changes, strict=True):
        change.subtract(step.reactants)
    # Species in few reactions are eliminated first, which keeps the equations sparse.
    degrees = Counter(species for change in changes for species in change)
    order = sorted(degrees, key=degrees.__getitem__)
    least = dict.fromkeys(order, min((amount for amount in start if amount), default=1e-9) / 1000)
    slopes = dict.fromkeys(order, 0.0)
    times, rows = [0.0], [start]
    span = end * 1e-7
    for _ in range(_MOST_TRIES):
        amounts = rows[-1]
        span = min(span, end - times[-1])
        moves = _euler_step(steps, changes, order, amounts, span)
        error = max(
            max(abs(move - span * slopes[s]) / 2, -10 * (amounts[s] + move))
            / (_ERROR * (amounts[s] + least[s]))
            for s, move in moves.items()
        )
        if error <= 1:
            times.append(times[-1] + span)
            rows.append([max(amount + moves.get(s, 0.0), 0.0) for s, amount in enumerate(amounts)])
            if times[-1] > end * (1 - 1e-9):
                return Sketch(times, rows)
            for species, move in moves.items():
                slopes[species] = move / span
                least[species] = max(least[species], rows[-1][species] / 100)
        span *= min(max(0.8 / (error + 1e-9) ** 0.5, 0.1), 3.0)
    return None


def _euler_step(
    steps: list[Step],
    changes: list[Counter[int]],
    order: list[int],
    amounts: list[float],
    span: float,
) -> dict[int, float]:
    """Solve (1 - span × Jacobian) × moves = span × derivative."""
    matrix = {species: {species: 1.0} for species in order}
    moves = dict.fromkeys(order, 0.0)
    for step, change in zip(steps, changes, strict=True):
        for slot, reactant in enumerate(step.reactants):
            slope = span * step.rate
            for other in step.reactants[:slot] + step.reactants[slot + 1 :]:
                slope *= amounts[other]
            for species, count in change.items():
                matrix[species][reactant] = matrix[species].get(reactant, 0.0) - count * slope
        flux = slope * amounts[reactant] if step.reactants else span * step.rate
        for species, count in change.items():
            moves[species] += count * flux
    pivots = {}
    for at, species in enumerate(order):
        pivot = pivots[species] = matrix[species].pop(species) or 1e-300
        for later in order[at + 1 :]:
            row = matrix[later]
            if factor := row.pop(species, 0.0) / pivot:
                moves[later] -= factor * moves[species]
                for column, value in matrix[species].items():
                    row[column] = row.get(column, 0.0) - factor * value
    for species in reversed(order):
        known = sum(value * moves[column] for column, value in matrix[species].items())
        moves[species] = (moves[species] - known) / pivots[species]
    return moves
