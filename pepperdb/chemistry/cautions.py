"""What to tell a user whose model is used beyond the data behind it."""

from typing import Final

from pepperdb.chemistry.conditions import ionic_strength
from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model, rates_named
from pepperdb.chemistry.system import System
from pepperdb.errors import listed

# The measurements to which the thermodynamic rates were set span these, in °C and molar.
_COLDEST: Final = 3.0
_WARMEST: Final = 68.0
_WEAKEST: Final = 0.1
_STRONGEST: Final = 1.0


def cautions(model: Model, system: System) -> list[str]:
    """Return the warnings that a run of this model on this system deserves."""
    if not rates_named(model.rates).thermodynamic:
        return []
    found = []
    if not _COLDEST <= model.temperature <= _WARMEST:
        found.append(
            f"The {model.rates} rates rest on measurements from {_COLDEST:g} to {_WARMEST:g} °C, "
            f"so at {model.temperature:g} °C they are extrapolated. Choose a `temperature` in that "
            "range, or trust only the trends."
        )
    strength = ionic_strength(model.sodium, model.magnesium)
    if not _WEAKEST <= strength <= _STRONGEST:
        found.append(
            f"The {model.rates} rates rest on measurements in salt equal to {_WEAKEST:g} to "
            f"{_STRONGEST:g} M sodium. This buffer equals {strength:.3g} M, so they are "
            "extrapolated. `sodium` and `magnesium` are in molar, and 3.795 times the root of the "
            "second adds to the first: bring the sum into that range, or trust only the trends."
        )
    used = {name for species in system.species for name in domains_of(species.kernel)}
    domains = [domain for domain in system.domains if domain.name in used]
    bare = [domain.name for domain in domains if not domain.sequence]
    if 0 < len(bare) < len(domains):
        found.append(
            f"Only some domains have sequences. These have none, and get the mean energy of all "
            f"bases: {listed(bare)}. Give them 'sequence' lines, or a FASTA file as `sequences`."
        )
    return found
