"""The inputs of two projects as one, with their domains matched by name or by sequence."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pepperdb.chemistry.kernel import complement, domains_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.structure import Alphabet
from pepperdb.chemistry.system import Domain, System
from pepperdb.errors import PepperdbWarning, listed

# Unrelated designs seldom share this many bases in a row.
_OVERLAP = 12


def mixed(systems: list[tuple[str, System]]) -> System:
    """Put two projects' systems in one tube, where domains of one name are the same domain."""
    (first, one), (second, other) = systems
    return _qualified(one, first, other).plus(_qualified(other, second, one))


def _qualified(system: System, project: str, other: System) -> System:
    """Qualify the names that the other side uses otherwise. Amounts and strands play no part."""
    taken = {species.name: species.kernel for species in other.species}
    species = [
        replace(
            each,
            name=each.name
            if taken.get(each.name, each.kernel) == each.kernel
            else f"{project}.{each.name}",
            concentration=None if each.initial else 0.0,
            constant=False,
        )
        for each in system.species
    ]
    return replace(system, strands=(), species=tuple(species))


def names_by_sequence(systems: Mapping[str, System]) -> dict[str, dict[str, str]]:
    """Return each project's new domain names, which agree exactly where sequences do.

    A sequence goes by the first name that it has. A new name is starred where the domain is the
    complement of that one. A domain whose bases are not all known is like no other.
    """
    by_bases: dict[str, str] = {}
    taken: set[str] = set()
    unknown, palindromes = [], []
    names: dict[str, dict[str, str]] = {project: {} for project in systems}
    for project, system in systems.items():
        used = {name for each in system.species if each.initial for name in domains_of(each.kernel)}
        for domain in system.domains:
            bases = (domain.sequence or "N").replace("U", "T")
            name = by_bases.get(bases)
            if name is None:
                name = domain.name
                while name in taken:
                    name = re.sub(r"[^\w.-]", "_", f"{project}.{name}")
                taken.add(name)
                if not bases.strip("ACGT"):
                    by_bases |= {reverse_complement(bases): complement(name), bases: name}
            names[project][domain.name] = name
            if domain.name in used and bases.strip("ACGT"):
                unknown.append(f"{domain.name} of {project}")
            elif domain.name in used and bases == reverse_complement(bases):
                palindromes.append(f"{domain.name} of {project}")
    if unknown:
        _warn(
            "These domains have no full sequence, so they match nothing in the other project: "
            f"{listed(unknown)}. Give them sequences, or match by name."
        )
    if palindromes:
        _warn(
            "These domains are their own reverse complements, but the model pairs no domain with "
            f"a copy of itself: {listed(palindromes)}."
        )
    return names


def warn_of_overlaps(systems: Mapping[str, System]) -> None:
    """Warn of two projects that cut the same DNA into different domains, which cannot pair."""
    holders: dict[str, tuple[str, str, str]] = {}
    overlaps: dict[str, None] = {}
    for project, system in systems.items():
        used = {name for each in system.species if each.initial for name in domains_of(each.kernel)}
        runs = {}
        for domain in (each for each in system.domains if each.name in used):
            bases = (domain.sequence or "").replace("U", "T")
            either_way = min(bases, reverse_complement(bases))
            for at in range(len(bases) - _OVERLAP + 1):
                run = bases[at : at + _OVERLAP]
                if run.strip("ACGT"):
                    continue
                run = min(run, reverse_complement(run))
                runs[run] = project, domain.name, either_way
                other, name, whole = holders.get(run, runs[run])
                if whole != either_way:
                    overlaps[f"{name} of {other} and {domain.name} of {project}"] = None
        holders |= runs
    if overlaps:
        _warn(
            f"These domains share {_OVERLAP} bases or more, but only whole domains match, so "
            f"crosstalk through them is missed: {listed(list(overlaps))}. Cut them alike."
        )


def renamed(system: System, names: Mapping[str, str]) -> System:
    """Give a system's domains other names. Several may take one name, or its complement."""
    domains: dict[str, Domain] = {}
    for domain in system.domains:
        name, bases = names[domain.name], domain.sequence and domain.sequence.replace("U", "T")
        if name.endswith("*"):
            name, bases = complement(name), bases and reverse_complement(bases)
        domains[name] = Domain(name, domain.length, bases)
    alphabet = Alphabet({name: domain.length for name, domain in domains.items()})
    tokens = {"+": "+", ")": ")"}
    for old, new in names.items():
        for end in ("", "("):
            tokens |= {old + end: new + end, complement(old) + end: complement(new) + end}

    def kernel(old: str) -> str:
        return alphabet.canonical(" ".join(tokens[token] for token in old.split(" ")))

    def side(kernels: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(map(kernel, kernels)))

    # The union with nothing drops the given reactions that have become repeats.
    return System().plus(
        System(
            tuple(domains.values()),
            species=tuple(replace(each, kernel=kernel(each.kernel)) for each in system.species),
            reactions=tuple(
                replace(each, reactants=side(each.reactants), products=side(each.products))
                for each in system.reactions
            ),
        )
    )


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=2)
