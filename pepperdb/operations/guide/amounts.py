"""The amounts without which a tube cannot steer its enumeration."""

from pepperdb.chemistry.system import System
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, listed


def without_amount(system: System) -> list[str]:
    """Return the names of the initial complexes that have no concentration."""
    return [each.name for each in system.complexes().values() if each.concentration is None]


def require_amounts(request: Request) -> None:
    """Refuse a tube that lacks the amounts that its request depends on.

    A guided network would hold no reaction of a complex without an amount, so it needs them all.
    """
    lacking = without_amount(request.system)
    needs = "`duration`" if request.limits.duration else "`k_fast='auto'`"
    if not any(species.concentration for species in request.system.species):
        raise InputError(
            f"{needs} works from the tube's concentrations, but no complex of {request.name} has "
            "one. Put an amount such as '@initial 50 nM' after each complex in the input."
        )
    if lacking and request.limits.duration:
        raise InputError(
            f"{needs} works from the tube's concentrations, but none is given for "
            f"{listed(lacking)}. Put an amount such as '@initial 50 nM' after each in the input, "
            "or '@initial 0 nM' after one that is not in the tube at the start."
        )
