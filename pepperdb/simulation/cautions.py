"""Warnings that can be given before a simulation starts."""

import warnings

from pepperdb.chemistry.system import System
from pepperdb.errors import PepperdbWarning, listed
from pepperdb.network.records import Status
from pepperdb.simulation.plan import Plan
from pepperdb.simulation.validity import changed_amounts

# The part of the smallest dose beyond which an absolute tolerance shows in a curve.
_LOOSE = 1e-3


def warn_of_network(status: Status, system: System, plan: Plan) -> None:
    """Warn if a network may lack reactions that matter to a plan."""
    if status.state == "paused":
        lack = "is paused, so this simulates a partial network. Resume it"
    elif status.state == "size-limited":
        lack = (
            f"has no joins beyond {status.max_complex_size} strands, so this simulates a partial "
            "network. Resume it with a higher `max_complex_size`"
        )
    elif status.state == "guided":
        lack = _beyond_guide(status, system, plan)
    else:
        return
    if lack:
        _warn(f"Project {status.project} {lack}, or use `method='jit'`.")


def warn_of_tolerance(plan: Plan, least_dose: float) -> None:
    """Warn if the solver may let amounts fall below 0, which the course then shows as 0."""
    if plan.method == "ode" and plan.atol and plan.atol > _LOOSE * least_dose:
        _warn(
            f"`atol` is {plan.atol * 1e9:g} nM, and the smallest starting amount is "
            f"{least_dose * 1e9:g} nM. So loose a tolerance gives a wrong curve, which can break "
            f"conservation of strands. Give at most {_LOOSE * least_dose * 1e9:g}nM, or none."
        )


def _beyond_guide(status: Status, system: System, plan: Plan) -> str:
    """Less of a species counts too, since less of a threshold lets more of a signal through."""
    changed = changed_amounts(system, plan.concentrations)
    lack = "so it may lack reactions that matter here"
    if changed or plan.reactions:
        other = f"other amounts of {listed(changed)}" if changed else "other rates"
        return (
            f"was guided by {other}, {lack}. Enumerate it with these in the input, "
            "get the whole network with 'pepperdb resume'"
        )
    if status.duration and plan.time > status.duration * (1 + 1e-9):
        return (
            f"was guided for only {status.duration:g} s, {lack}. "
            f"Resume it with `duration={plan.time:g}`"
        )
    return ""


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
