"""A condensed rate constant, what it is made of, and what it means at given concentrations."""

import math
import re
from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import chain

from pepperdb.condensation.fates import combined
from pepperdb.errors import InputError, NotFoundError
from pepperdb.network.answers import Contribution, Outcome, Rate
from pepperdb.network.records import Reaction
from pepperdb.queries.catalogue import Catalogue, known
from pepperdb.queries.neighbourhood import Neighbourhood


def read_equation(catalogue: Catalogue, text: str) -> tuple[list[int], tuple[int, ...] | None]:
    """Return the resting sets on each side of "A + B -> C", or None for a missing right side."""
    left, right = split_equation(text, catalogue.lengths)
    reactants = [catalogue.find_set(term) for term in left]
    return reactants, tuple(sorted(map(catalogue.find_set, right))) if right else None


def split_equation(text: str, domains: Container[str]) -> tuple[list[str], list[str] | None]:
    """Return the species on each side of "A + B -> C", or None for a missing right side."""
    sides = re.split(r"->|→", text)
    if len(sides) == 2 and not sides[1].strip():
        sides.pop()
    terms = [[n for term in _terms(side) for n in _copies(term, domains)] for side in sides]
    if len(terms) > 2 or len(terms[0]) > 2 or not all(chain.from_iterable(terms)):
        raise InputError(
            f"Cannot read the reaction {text!r}: expected one or two reactants, as in "
            "'A + B -> C + D' or 'A + B'."
        )
    return terms[0], terms[1] if len(terms) > 1 else None


def _terms(side: str) -> list[str]:
    """Split at each plus outside brackets. Inside them it is a nick."""
    terms = [""]
    depth = 0
    for character in side:
        depth += (character == "(") - (character == ")")
        if character == "+" and depth == 0:
            terms.append("")
        else:
            terms[-1] += character
    return [term.strip() for term in terms]


def _copies(term: str, domains: Container[str]) -> list[str]:
    """Read "2 A" as A twice, unless 2 is a domain."""
    match = re.fullmatch(r"([1-9])\s+(.+)", term)
    return [match[2]] * int(match[1]) if match and match[1] not in domains else [term]


def contributions(
    catalogue: Catalogue, sets: list[int]
) -> dict[tuple[int, ...], list[Contribution]]:
    """Return what each slow reaction of some resting sets adds to each of their fates."""
    rows = catalogue.stored.slow_reactions(sets)
    fates = catalogue.fate_ids([number for row in rows for number in row.products])
    entries = catalogue.entries(number for row in rows for number in row.reactants)
    found: dict[tuple[int, ...], list[Contribution]] = {}
    for row, reaction in zip(rows, catalogue.reactions(rows), strict=True):
        by_name = {entries[n].complex.name: known(entries[n].share) for n in row.reactants}
        shares = tuple(by_name[name] for name in reaction.reactants)
        for fate, chance in combined([fates[number] for number in row.products]).items():
            part = math.prod((row.rate, *shares, known(chance)))
            found.setdefault(fate, []).append(Contribution(reaction, shares, chance, part))
    return found


def rate(catalogue: Catalogue, text: str, concentrations: Mapping[str, float]) -> Rate:
    """Answer for one condensed reaction, or for all outcomes of some reactants.

    The answer lacks `occupancy`, which is the business of `simulation.validity`.
    """
    sets, goal = read_equation(catalogue, text)
    parts = contributions(catalogue, sets)
    rows = [
        row
        for row in chain.from_iterable(
            catalogue.stored.condensed(consuming=sets[:1], ordered=False)
        )
        if sorted(row.reactants) == sorted(sets) and goal in (None, tuple(sorted(row.products)))
    ]
    outcomes = [
        Outcome(
            reaction,
            tuple(
                sorted(parts[tuple(sorted(row.products))], key=lambda p: (-p.rate, str(p.reaction)))
            ),
        )
        for row, reaction in zip(rows, catalogue.condensed(rows), strict=True)
    ]
    outcomes.sort(key=lambda outcome: (-outcome.reaction.rate, outcome.reaction.products))
    representatives = catalogue.representatives(sets)
    sets.sort(key=lambda scc: representatives[scc].name)
    amounts, constant = _amounts(catalogue, concentrations)
    answer = Rate(
        tuple(representatives[scc].name for scc in sets),
        math.fsum(row.rate for row in rows),
        "/M" * (len(sets) - 1) + "/s",
        tuple(outcomes),
        tuple(amounts.get(scc) for scc in sets),
    )
    if not (answer.rate and all(amounts.get(scc) for scc in sets)):
        return answer
    # How fast each reactant is used up, per unit of the reaction's velocity.
    usage = {
        scc: math.fsum(r.rate * (sets.count(scc) - r.products.count(scc)) for r in rows)
        for scc in sets
        if scc not in constant
    }
    return replace(answer, half_time=_half_time(sets, amounts, usage))


def pathway(catalogue: Catalogue, text: str) -> list[Reaction]:
    """Return the most probable detailed moves behind a condensed reaction."""
    sets, goal = read_equation(catalogue, text)
    moves = Neighbourhood(catalogue, sets).likeliest(goal) if goal else []
    if not moves:
        raise NotFoundError(f"Project {catalogue.project.name} has no reaction {text!r}.")
    return catalogue.reactions(moves)


def _amounts(
    catalogue: Catalogue, concentrations: Mapping[str, float]
) -> tuple[dict[int, float], set[int]]:
    """Return the concentration of each resting set, and which sets are held constant."""
    amounts: dict[int, float] = {}
    constant = set()
    present = [number for number, species in catalogue.named.items() if species.concentration]
    for number, fates in catalogue.fate_ids(present).items():
        species = catalogue.named[number]
        for fate, chance in fates.items():
            for scc in fate:
                amounts[scc] = amounts.get(scc, 0.0) + chance * (species.concentration or 0.0)
                if species.constant:
                    constant.add(scc)
    given: dict[int, float] = {}
    for name, amount in concentrations.items():
        scc = catalogue.find_set(name)
        given[scc] = given.get(scc, 0.0) + amount
    return amounts | given, constant


def _half_time(sets: list[int], amounts: dict[int, float], usage: dict[int, float]) -> float | None:
    """Solve mass action for the time at which the first reactant to run out is half gone."""
    used = [scc for scc in usage if usage[scc] > 0]
    if not used:
        return None
    scarce = min(used, key=lambda scc: amounts[scc] / usage[scc])
    if len(sets) == 1:
        return math.log(2) / usage[scarce]
    other = sets[0] if sets[1] == scarce else sets[1]
    # The other reactant changes in proportion; `drop` is the part of it that would go in all.
    drop = usage.get(other, 0.0) / usage[scarce] * amounts[scarce] / amounts[other]
    spare = 1 - drop
    return (math.log1p(spare) / spare if spare else 1.0) / (usage[scarce] * amounts[other])
