"""The amounts without which a tube cannot steer its enumeration."""

import warnings

from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, PepperdbWarning, listed


def review_amounts(request: Request) -> None:
    """Refuse a tube with no amounts, and warn of the initial complexes that lack one."""
    needs = "`duration`" if request.limits.duration else "`k_fast='auto'`"
    if not any(species.concentration for species in request.system.species):
        raise InputError(
            f"{needs} works from the tube's concentrations, but no complex of {request.name} has "
            "one. Put an amount such as '@initial 50 nM' after each complex in the input."
        )
    complexes = request.system.complexes().values()
    if lacking := [each.name for each in complexes if each.concentration is None]:
        effect = "their reactions may be left out" if request.limits.duration else "they count as 0"
        warnings.warn(
            f"{needs} works from the tube's concentrations, but none is given for "
            f"{listed(lacking)}, so {effect}. Give an amount, such as '@initial 50 nM' in PIL, to "
            "each that is in the tube at the start.",
            PepperdbWarning,
            stacklevel=6,
        )
