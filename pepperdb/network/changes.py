"""What differs between two inputs, in words. A run logs these lines, and `diff` leads with them."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from pepperdb.chemistry.system import Domain, Species, System
from pepperdb.errors import listed

_T = TypeVar("_T")


def input_changes(old: System, new: System, most: int | None = 8) -> list[str]:
    """Return a line for each kind of change, which names at most `most` items, or all if None."""
    domains = ({domain.name: domain for domain in each.domains} for each in (old, new))
    species = ({species.name: species for species in each.species} for each in (old, new))
    kinds = [
        *_kinds("domains", next(domains), next(domains), _domain_change),
        *_kinds("complexes", next(species), next(species), _species_change),
        *_kinds("given reactions", _given(old), _given(new), _rate_change),
    ]
    return [f"{kind}: {listed(items, most or len(items))}" for kind, items in kinds if items]


def _kinds(
    noun: str, old: Mapping[str, _T], new: Mapping[str, _T], describe: Callable[[_T, _T], str]
) -> Iterator[tuple[str, list[str]]]:
    changed = sorted(name for name in old.keys() & new.keys() if old[name] != new[name])
    yield f"added {noun}", sorted(new.keys() - old.keys())
    yield f"removed {noun}", sorted(old.keys() - new.keys())
    yield f"changed {noun}", [f"{name} ({describe(old[name], new[name])})" for name in changed]


def _aspects(**pairs: tuple[object, object]) -> str:
    return "; ".join(f"{what} {old} -> {new}" for what, (old, new) in pairs.items() if old != new)


def _domain_change(old: Domain, new: Domain) -> str:
    sequences = (old.sequence or "none", new.sequence or "none")
    return _aspects(length=(old.length, new.length), sequence=sequences)


def _species_change(old: Species, new: Species) -> str:
    structures = (f"'{old.kernel}'", f"'{new.kernel}'")
    return _aspects(structure=structures, amount=(_amount(old), _amount(new)))


def _amount(species: Species) -> str:
    if species.concentration is None:
        return "none"
    return f"{'constant ' * species.constant}{species.concentration * 1e9:.15g} nM"


def _rate_change(old: float, new: float) -> str:
    return _aspects(rate=(f"{old:.15g}", f"{new:.15g}"))


def _given(system: System) -> dict[str, float]:
    """Return the rate of each given reaction, by its equation and type."""
    names = {kernel: species.name for kernel, species in system.complexes().items()}

    def side(kernels: tuple[str, ...]) -> str:
        return " + ".join(sorted(names.get(kernel, kernel) for kernel in kernels))

    return {
        f"{side(each.reactants)} -> {side(each.products)} [{each.label}]": each.rate
        for each in system.reactions
    }
