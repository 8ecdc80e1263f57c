"""Tubes with amounts, as PIL text, and a measure of how far two courses are apart."""

import warnings

from pepperdb import PepperdbWarning


def chain(initiator="10 nM", hairpins="40 nM"):
    """A chain reaction, which has no end. Its polymers take 2 `hairpins` / `initiator` each."""
    return (
        "length toe = 6\nlength stem = 18\nlength tip = 6\n"
        f"Start = stem* toe* @initial {initiator}\n"
        f"Odd = toe stem( tip ) @initial {hairpins}\n"
        f"Even = stem*( toe* ) tip* @initial {hairpins}\n"
    )


def displacement(amount="10 nM", spare="0 nM"):
    """Input frees Output from Gate. Spare only covers the gate's toehold for a while."""
    return (
        "length t = 6\nlength x = 18\nlength y = 18\n"
        f"Input = t x @initial {amount}\nGate = x( + ) t* @initial {amount}\n"
        f"Spare = t y @initial {spare}\nOutput = x @initial 0 nM\n"
    )


def course(project, time, **options):
    """Simulate without the check of condensation, and without warnings."""
    with warnings.catch_warnings(action="ignore", category=PepperdbWarning):
        return project.simulate(time, check=False, rtol=1e-5, **options)


def distance(ours, theirs, *species):
    """Return the largest difference in any of these species, as a part of its largest amount."""
    return max(abs(ours[name] - theirs[name]).max() / theirs[name].max() for name in species)
