"""The commands that ask a project about a complex's fates, a rate, or a synthesis."""

import sys
import warnings
from dataclasses import replace
from itertools import accumulate
from typing import Any

import click

from pepperdb.errors import PepperdbWarning
from pepperdb.network.answers import Contribution, Outcome, Rate
from pepperdb.network.records import SO_FAR

from .asking import asking, question_options
from .legend import Legend
from .options import read_settings, set_option
from .output import rates_notice
from .shapes import (
    FATE_COLUMNS,
    REACTION_COLUMNS,
    REACTION_KEYS,
    equation,
    fate_record,
    marked_equation,
    nanomolar,
    reaction_record,
    show_explained,
    with_unit,
)
from .tables import Columns, Listing, fields, print_json, remark, say, table

_PART_COLUMNS: Columns = {
    "part": lambda part: with_unit(part["rate"], part["unit"]),
    "shares × k × probability": lambda part: " × ".join(
        f"{factor:.4g}" for factor in (*part["shares"], part["k"], part["probability"])
    ),
    "reaction": equation,
}
_PART_KEYS = (*REACTION_KEYS, "shares", "k", "probability", "outcome", "leak")


@click.command()
@click.argument("species", metavar="COMPLEX")
@question_options
def fates(species: str, db: str, project_name: str | None, listing: Listing) -> None:
    """Say where a complex ends up by fast reactions.

    \b
    Example:
      pepperdb fates -p duplex 'left( right + right* )'
    """
    with asking(db, project_name) as project:
        found = project.fates(species)
    rows = [(fate_record(fate), fate.complexes) for fate in found]
    show_explained(listing, rows, FATE_COLUMNS, ("resting_sets", "probability"))


@click.command()
@click.argument("reaction")
@set_option
@question_options
def rate(
    reaction: str, settings: tuple[str, ...], db: str, project_name: str | None, listing: Listing
) -> None:
    """Give a condensed rate constant, and its parts.

    REACTION is "A + B -> C + D", or "A + B" for all outcomes. Where the reactants have
    concentrations, this also gives the half-time of the reaction on its own.

    \b
    Example:
      pepperdb rate 'Catalyst + Substrate' --set Catalyst=1nM
    """
    # The warnings are about the answer, so they wait until it has been given.
    with (
        asking(db, project_name) as project,
        warnings.catch_warnings(record=True, action="always", category=PepperdbWarning) as caught,
    ):
        found = project.rate(reaction, concentrations=read_settings(settings))
        status = project.status()
    if listing.style == "json":
        print_json(_rate_record(found, listing))
    elif listing.style == "csv":
        listing.show((part for o in found.outcomes for part in _parts(o)), {}, _PART_KEYS)
    elif not found.outcomes:
        absent = f"there is no condensed reaction {reaction.strip()}{SO_FAR[status.state]}"
        say(f"{with_unit(0, found.unit)}: {absent}.")
    else:
        _print_rate(found, listing)
    for warning in caught:
        remark(f"Warning: {warning.message}")
    if found.outcomes:
        amounts = zip(found.reactants, found.concentrations, strict=True)
        if settings and (lacking := [name for name, amount in amounts if not amount]):
            remark(f"Note: a half-time needs a concentration, as in --set {lacking[0]}=50nM.")
        sys.stdout.flush()
        rates_notice(status.model)


def _print_rate(found: Rate, listing: Listing) -> None:
    legend = Legend()
    for outcome in found.outcomes:
        whole = outcome.reaction
        say(f"{marked_equation(reaction_record(whole))}: {with_unit(whole.rate, found.unit)}")
        for reaction in (whole, *(p.reaction for p in outcome.contributions[: listing.limit])):
            legend.add(reaction.complexes)
        with listing.limited(_parts(outcome)) as parts:
            table(_PART_COLUMNS, parts, "  ")
    if len(found.outcomes) > 1:
        say(f"total: {with_unit(found.rate, found.unit)}")
    if found.half_time is not None:
        amounts = dict(zip(found.reactants, found.concentrations, strict=True))
        at = " and ".join(f"{nanomolar(amount or 0)} {name}" for name, amount in amounts.items())
        say(f"half-time: {with_unit(found.half_time, 's')}, from {at}")
    legend.print()


def _parts(outcome: Outcome) -> list[dict[str, Any]]:
    def record(part: Contribution) -> dict[str, Any]:
        return reaction_record(replace(part.reaction, rate=part.rate)) | {
            "shares": part.shares,
            "k": part.reaction.rate,
            "probability": part.probability,
            "outcome": outcome.reaction.products,
        }

    return list(map(record, outcome.contributions))


def _rate_record(found: Rate, listing: Listing) -> dict[str, Any]:
    return {
        "reactants": found.reactants,
        "rate": found.rate,
        "unit": found.unit,
        "concentrations": found.concentrations,
        "half_time": found.half_time,
        "occupancy": found.occupancy,
        "outcomes": [reaction_record(outcome.reaction) for outcome in found.outcomes],
        "contributions": listing.first(p for o in found.outcomes for p in _parts(o)),
    }


@click.command()
@click.argument("target")
@click.option("-d", "--detailed", is_flag=True, help="Open each step into its likeliest moves.")
@click.option(
    "--without",
    multiple=True,
    metavar="SPECIES",
    help="Leave an initial species out of the tube, or avoid any other. Repeat at will.",
)
@question_options
def path(
    target: str,
    detailed: bool,
    without: tuple[str, ...],
    db: str,
    project_name: str | None,
    listing: Listing,
) -> None:
    """Find the shortest way to make a resting set.

    Every reactant of every step is initial or was made earlier. If there is no way, the answer is
    "Unreachable", or null in JSON.

    \b
    Example:
      pepperdb path Output --without Catalyst
    """
    with asking(db, project_name) as project:
        steps = project.path(target, without=without, detailed=detailed)
        so_far = SO_FAR[project.status().state]
    if not steps:
        lacking = f" without {', '.join(without)}" if without else ""
        answer = f"Unreachable: nothing makes {target}{lacking}{so_far}."
        tell = say if listing.style == "table" else remark
        tell(answer if steps is None else f"{target} is there from the start.")
        if listing.style == "json":
            print_json(steps)
        if listing.style != "csv":
            return
    # A step is a slow reaction and the fast ones after it.
    numbers = accumulate(int(not move.fast) for move in steps or ())
    rows = [
        ({"step": number} | reaction_record(move), move.complexes)
        for number, move in zip(numbers, steps or (), strict=True)
    ]
    columns = {k: cell for k, cell in REACTION_COLUMNS.items() if detailed or k != "type"}
    show_explained(listing, rows, fields("step") | columns, ("step", *REACTION_KEYS, "leak"))
