"""The commands that ask a project a question."""

import sys
import warnings
from dataclasses import asdict, replace
from itertools import accumulate
from typing import Any

import click

from pepperdb.errors import PepperdbWarning
from pepperdb.network.answers import Contribution, Outcome, Rate, Source
from pepperdb.network.records import SO_FAR

from .listings import asking, note_if_partial, question_options
from .options import open_library, read_settings, set_option
from .output import rates_notice
from .shapes import (
    REACTION_COLUMNS,
    REACTION_KEYS,
    SET_COLUMNS,
    complex_record,
    equation,
    member_rows,
    reaction_record,
    set_record,
    show_reactions,
    with_unit,
)
from .tables import Columns, Listing, fields, print_json, remark, say, table, wrapped

_FATE_COLUMNS: Columns = {
    **fields("probability"),
    "resting sets": lambda fate: " + ".join(fate["resting_sets"]),
}
_PART_COLUMNS: Columns = {
    "part": lambda part: with_unit(part["rate"], part["unit"]),
    "shares × k × probability": lambda part: " × ".join(
        f"{factor:.4g}" for factor in (*part["shares"], part["k"], part["probability"])
    ),
    "reaction": equation,
}
_PART_KEYS = (*REACTION_KEYS, "shares", "k", "probability", "outcome")


@click.command()
@click.argument("species")
@question_options
def show(species: str, db: str, project_name: str | None, listing: Listing) -> None:
    """Describe a complex: SCC, fates, reactions and projects.

    SPECIES is a name, a prefix of a hash, or a kernel string in any rotation.

    \b
    Example:
      pepperdb show Substrate
    """
    with asking(db, project_name) as project:
        found = project.show(species)
    record = found.complex
    making, using = found.reactions_in, found.reactions_out
    if listing.style == "csv":
        show_reactions(listing, making + using)
    elif listing.style == "json":
        print_json(
            complex_record(record)
            | {
                "scc": [member.name for member in found.scc],
                "resting_set": found.resting_set and set_record(found.resting_set),
                "fates": [asdict(fate) for fate in found.fates],
                "reactions_in": listing.first(map(reaction_record, making)),
                "reactions_out": listing.first(map(reaction_record, using)),
                "projects": found.projects,
            }
        )
    else:
        kind = f"resting, in set {found.resting_set}" if found.resting_set else "transient"
        if record.initial:
            kind += "; constant" if record.constant else "; initial"
            kind += f" at {_nanomolar(record.concentration)}" if record.concentration else ""
        for label, text in (
            ("name", record.name),
            ("kernel", record.kernel),
            ("hash", record.hash),
            ("kind", kind),
            ("projects", ", ".join(found.projects)),
        ):
            click.echo(f"{label:10}{wrapped(text, 10)}")
        if found.resting_set:
            listing.section("SCC", SET_COLUMNS, member_rows(found.resting_set))
        else:
            listing.section("SCC", fields("name", "kernel"), list(map(complex_record, found.scc)))
        listing.section("Fates", _FATE_COLUMNS, [asdict(fate) for fate in found.fates])
        listing.section("Reactions in", REACTION_COLUMNS, list(map(reaction_record, making)))
        listing.section("Reactions out", REACTION_COLUMNS, list(map(reaction_record, using)))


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
    listing.show(map(asdict, found), _FATE_COLUMNS, ("resting_sets", "probability"))


@click.command()
@click.argument("resting_set", metavar="SET")
@click.option("--fast", is_flag=True, help="Only complexes that need no slow reaction.")
@click.option("--all-projects", is_flag=True, help="Ask every project that holds the set.")
@question_options
def reach(
    resting_set: str,
    fast: bool,
    all_projects: bool,
    db: str,
    project_name: str | None,
    listing: Listing,
) -> None:
    """List the complexes that reach a resting set.

    The steps are slow reactions. Where none is needed, the probability is that of ending in the
    set by fast reactions. Binding and falling apart again reaches nothing.

    \b
    Example:
      pepperdb reach Output
    """
    keys = ("name", "steps", "probability", *["projects"] * all_projects, "kernel")

    def record(source: Source) -> dict[str, Any]:
        return {key: getattr(source, key) for key in keys} | {"hash": source.complex.hash}

    with open_library(db) as library:
        if all_projects:
            everywhere = library.reach(resting_set, project=project_name, fast=fast)
            holding = {name for source in everywhere for name in source.projects}
            asked = [
                project
                for project in library.projects()
                if project.name in holding or project.status().state == "paused"
            ]
        else:
            asked = [library.project(project_name)]
        for project in asked:
            note_if_partial(project)
        sources = everywhere if all_projects else asked[0].reach(resting_set, fast=fast)
        listing.show(map(record, sources), fields(*keys), (*keys, "hash"))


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
        model = project.model
    if listing.style == "json":
        print_json(_rate_record(found, listing))
    elif listing.style == "csv":
        listing.show((part for o in found.outcomes for part in _parts(o)), {}, _PART_KEYS)
    elif not found.outcomes:
        say(f"{with_unit(0, found.unit)}: there is no condensed reaction {reaction.strip()}.")
    else:
        _print_rate(found, listing)
    for warning in caught:
        remark(f"Warning: {warning.message}")
    if found.outcomes:
        amounts = zip(found.reactants, found.concentrations, strict=True)
        if settings and (lacking := [name for name, amount in amounts if not amount]):
            remark(f"Note: a half-time needs a concentration, as in --set {lacking[0]}=50nM.")
        sys.stdout.flush()
        rates_notice(model)


def _print_rate(found: Rate, listing: Listing) -> None:
    for outcome in found.outcomes:
        say(f"{outcome.reaction}: {with_unit(outcome.reaction.rate, found.unit)}")
        with listing.limited(_parts(outcome)) as parts:
            table(_PART_COLUMNS, parts, "  ")
    if len(found.outcomes) > 1:
        say(f"total: {with_unit(found.rate, found.unit)}")
    if found.half_time is not None:
        amounts = dict(zip(found.reactants, found.concentrations, strict=True))
        at = " and ".join(f"{_nanomolar(amount or 0)} {name}" for name, amount in amounts.items())
        say(f"half-time: {with_unit(found.half_time, 's')}, from {at}")


def _nanomolar(concentration: float) -> str:
    return f"{concentration * 1e9:g} nM"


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
    records = [
        {"step": number} | reaction_record(move)
        for number, move in zip(numbers, steps or (), strict=True)
    ]
    columns = {k: cell for k, cell in REACTION_COLUMNS.items() if detailed or k != "type"}
    listing.show(records, fields("step") | columns, ("step", *REACTION_KEYS))
