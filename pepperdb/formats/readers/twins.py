"""Domains that would pair by their sequences, though their names keep them apart."""

from collections.abc import Iterable
from itertools import islice
from typing import Final, NamedTuple

from pepperdb.chemistry.kernel import complement, strands_of
from pepperdb.chemistry.sequences import reverse_complement
from pepperdb.chemistry.system import System
from pepperdb.errors import listed

# Shorter domains, such as clamps, are often equal by chance, and hardly bind on their own.
_LEAST_LENGTH: Final = 4


class Twins(NamedTuple):
    """Two unstarred domains whose sequences are the same, or else reverse complements."""

    one: str
    other: str
    same: bool


def find_twins(*systems: System) -> list[Twins]:
    """Return the twins that could pair if the initial complexes of the systems shared a tube.

    With several systems, only twins that would pair across two of them are returned.
    """
    holders: dict[str, dict[tuple[str, int], None]] = {}
    for number, system in enumerate(systems):
        for domain, bases in _sequences_in_tube(system):
            holders.setdefault(bases, {})[domain, number] = None
    twins: dict[Twins, None] = {}
    for bases, group in holders.items():
        # A few partners are enough to name each domain, and keep the work linear.
        partners = list(islice(holders.get(reverse_complement(bases), ()), 4))
        for domain, number in group:
            for partner, theirs in partners:
                if partner not in (domain, complement(domain)) and (
                    number != theirs or len(systems) == 1
                ):
                    one, other = sorted(name.removesuffix("*") for name in (domain, partner))
                    twins[Twins(one, other, domain.endswith("*") != partner.endswith("*"))] = None
    return sorted(twins)


def describe_twins(twins: list[Twins]) -> str:
    """Return sentences that name the twins and say what the model makes of them, or ""."""
    same = [f"{one} and {other}" for one, other, same in twins if same]
    opposite = [f"{one} and {other}" for one, other, same in twins if not same]
    sentences = []
    if same:
        sentences.append(
            f"These have one sequence, but are taken as different domains: {listed(same)}."
        )
    if opposite:
        sentences.append(
            "These are reverse complements, but pair only if one is written as the other's "
            f"star: {listed(opposite)}."
        )
    return " ".join(sentences)


def _sequences_in_tube(system: System) -> Iterable[tuple[str, str]]:
    """Yield each domain of the initial complexes, starred or not, whose bases are all known."""
    sequences = {
        domain.name: domain.sequence.replace("U", "T")
        for domain in system.domains
        if domain.sequence and domain.length >= _LEAST_LENGTH and not domain.sequence.strip("ACGTU")
    }
    if not sequences:
        return
    strands = (strand for s in system.species if s.initial for strand in strands_of(s.kernel))
    for domain in dict.fromkeys(" ".join(strands).split()):
        if bases := sequences.get(domain.removesuffix("*")):
            yield domain, reverse_complement(bases) if domain.endswith("*") else bases
