"""What to tell a user whose model is used beyond the data behind it."""

from collections.abc import Iterator
from typing import Final

from pepperdb.chemistry.conditions import ionic_strength
from pepperdb.chemistry.kernel import domains_of
from pepperdb.chemistry.model import Model, rates_named
from pepperdb.chemistry.moves import MELTING
from pepperdb.chemistry.reactor import Reactor
from pepperdb.chemistry.system import System
from pepperdb.errors import listed

# The measurements to which the thermodynamic rates were set span these, in °C and molar.
_COLDEST: Final = 3.0
_WARMEST: Final = 68.0
_WEAKEST: Final = 0.1
_STRONGEST: Final = 1.0
# A complex that falls apart at this rate, in /s, does so several times in an hour's experiment.
_NOTABLE_MELTING: Final = 1e-3


def cautions(model: Model, system: System) -> list[str]:
    """Return the warnings that a run of this model on this system deserves."""
    if not rates_named(model.rates).thermodynamic:
        return []
    return [*_extrapolated(model), *_partly_sequenced(system), *_melting(model, system)]


def _extrapolated(model: Model) -> Iterator[str]:
    if not _COLDEST <= model.temperature <= _WARMEST:
        yield (
            f"The {model.rates} rates rest on measurements from {_COLDEST:g} to {_WARMEST:g} °C, "
            f"so at {model.temperature:g} °C they are extrapolated. Choose a `temperature` in that "
            "range, or trust only the trends."
        )
    strength = ionic_strength(model.sodium, model.magnesium)
    if not _WEAKEST <= strength <= _STRONGEST:
        yield (
            f"The {model.rates} rates rest on measurements in salt equal to {_WEAKEST:g} to "
            f"{_STRONGEST:g} M sodium. This buffer equals {strength:.3g} M, so they are "
            "extrapolated. `sodium` and `magnesium` are in molar, and 3.795 times the root of the "
            "second adds to the first: bring the sum into that range, or trust only the trends."
        )


def _partly_sequenced(system: System) -> Iterator[str]:
    used = {name for species in system.species for name in domains_of(species.kernel)}
    domains = [domain for domain in system.domains if domain.name in used]
    bare = [domain.name for domain in domains if not domain.sequence]
    if 0 < len(bare) < len(domains):
        yield (
            f"Only some domains have sequences. These have none, and get the mean energy of all "
            f"bases: {listed(bare)}. Give them 'sequence' lines, or a FASTA file as `sequences`."
        )


def _melting(model: Model, system: System) -> Iterator[str]:
    """Name the initial complexes that melt within an experiment, but stay whole in the network."""
    moves = Reactor(model, system).moves
    rates = {
        species.name: moves.ignored_melting(moves.alphabet.parse(species.kernel))
        for species in system.species
        if species.initial
    }
    names = sorted(rates, key=rates.__getitem__, reverse=True)
    if notable := [f"{n} ({rates[n]:.2g} /s)" for n in names if rates[n] >= _NOTABLE_MELTING]:
        yield (
            f"At {model.temperature:g} °C these complexes melt within minutes, but the network "
            f"keeps them whole, since a long helix opens only from {MELTING:g} /s: "
            f"{listed(notable)}. `k_slow=1e-4` with `k_fast={MELTING:g}` makes it a slow reaction."
        )
