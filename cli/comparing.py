"""The commands that set two projects side by side."""

from collections.abc import Callable
from typing import Any

import click

from pepperdb.enumeration.options import Limits
from pepperdb.network.answers import Difference
from pepperdb.network.records import SO_FAR, Reaction

from .listings import note_if_partial
from .options import (
    complete_project,
    library_option,
    limit_options,
    open_library,
    stacked,
    writer_options,
)
from .running import Watch, worker_options
from .shapes import (
    CONDENSED_COLUMNS,
    REACTION_COLUMNS,
    SET_COLUMNS,
    complex_record,
    equation,
    member_rows,
    reaction_record,
    set_record,
    show_reactions,
)
from .tables import Columns, Listing, Record, fields, listing_options, print_json, remark, say

_two_projects = stacked(
    click.argument("first", metavar="P", shell_complete=complete_project),
    click.argument("second", metavar="Q", shell_complete=complete_project),
)
_PARTS: dict[str, tuple[Callable[[Any], Record], Columns]] = {
    "complexes": (complex_record, fields("name", "kernel")),
    "resting_sets": (set_record, fields("name", "kernel")),
    "condensed_reactions": (reaction_record, CONDENSED_COLUMNS),
    "reactions": (reaction_record, REACTION_COLUMNS),
}


@click.command()
@_two_projects
@limit_options
@worker_options
@writer_options
@listing_options
def crosstalk(
    first: str, second: str, limits: Limits, watch: Watch, listing: Listing, db: str, **writer: Any
) -> None:
    """List what is new when two projects share a tube.

    The mixture is enumerated, reusing both sides, and the projects are left as they were.
    Condensed reactions come fastest first.

    \b
    Example:
      pepperdb crosstalk catalyst seesaw
    """
    with open_library(db, **writer) as library, watch.execution() as execution:
        found = library.crosstalk(first, second, limits=limits, execution=execution)
    reactions = list(map(reaction_record, found.reactions))
    if listing.style == "csv":
        show_reactions(listing, found.reactions)
    elif listing.style == "json":
        print_json(
            {
                "state": found.state,
                "max_complex_size": found.max_complex_size,
                "reactions": listing.first(reactions),
                "resting_sets": listing.first(map(set_record, found.resting_sets)),
            }
        )
    elif reactions or found.resting_sets:
        say(f"Crosstalk between {first} and {second}")
        listing.section("New condensed reactions", CONDENSED_COLUMNS, reactions)
        members = [row for each in found.resting_sets for row in member_rows(each)]
        listing.section("Members of new resting sets", SET_COLUMNS, members)
    else:
        say(f"No crosstalk between {first} and {second}{SO_FAR[found.state]}.")
    if found.state == "size-limited":
        remark(f"Note: joins beyond --max-complex-size {found.max_complex_size} were left out.")
    if found.state == "paused":
        remark(
            "Note: the mixture was paused, so this answer is partial. What it found is saved: "
            "run the command again, with a higher limit if it reached one."
        )
        raise watch.paused()


@click.command()
@_two_projects
@click.option("-d", "--detailed", is_flag=True, help="List detailed reactions in the table too.")
@library_option
@listing_options
def diff(first: str, second: str, detailed: bool, db: str, listing: Listing) -> None:
    """List what two projects do not share, and rates that differ.

    Complexes are compared by structure, not by name. The same domain name with another length is
    another domain.

    \b
    Example:
      pepperdb diff catalyst catalyst-v1
    """
    with open_library(db) as library:
        for name in (first, second):
            note_if_partial(library.project(name))
        found = library.diff(first, second)
    record = _record(found)
    if listing.style == "json":
        for sides in [record[part] for part in _PARTS]:
            sides.update({side: listing.first(rows) for side, rows in sides.items()})
        print_json(record | {"rates": listing.first(record["rates"])})
    elif listing.style == "csv":
        listing.show(_csv_rows(record), {}, ("part", "type", "item", "first", "second"))
    else:
        _print_difference(record, {"first": first, "second": second}, detailed, listing)


def _record(found: Difference) -> dict[str, Any]:
    def both(one: Reaction, other: Reaction) -> Record:
        return {"first": reaction_record(one), "second": reaction_record(other)}

    unshared = {
        part: {
            side: list(map(shape, getattr(getattr(found, part), side)))
            for side in ("first", "second")
        }
        for part, (shape, _) in _PARTS.items()
    }
    return {**unshared, "rates": [both(*pair) for pair in found.rates]}


def _csv_rows(record: Record) -> list[Record]:
    """Under each project stands its rate, its name for a species, or nothing."""
    rows: list[Record] = [
        {"part": part, "type": item.get("type"), "first": None, "second": None}
        | {"item": equation(item) if "rate" in item else item["kernel"]}
        | {side: item["rate" if "rate" in item else "name"]}
        for part in _PARTS
        for side, items in record[part].items()
        for item in items
    ]
    return rows + [
        {"part": "rates", "type": pair["first"]["type"], "item": equation(pair["first"])}
        | {side: reaction["rate"] for side, reaction in pair.items()}
        for pair in record["rates"]
    ]


def _print_difference(
    record: Record, names: dict[str, str], detailed: bool, listing: Listing
) -> None:
    if not record["rates"] and not any(any(record[part].values()) for part in _PARTS):
        say(f"{names['first']} and {names['second']} have the same network.")
        return
    say(f"Differences between {names['first']} and {names['second']}")
    hidden = 0
    for part, (_, columns) in _PARTS.items():
        for side, rows in record[part].items():
            if part == "reactions" and not detailed:
                hidden += len(rows)
            elif rows:
                title = f"{part.replace('_', ' ').capitalize()} only in {names[side]}"
                listing.section(title, columns, rows)
    rates = [pair for pair in record["rates"] if detailed or pair["first"]["type"] == "condensed"]
    if rates:
        rate_columns: Columns = {
            **({"type": lambda pair: pair["first"]["type"]} if detailed else {}),
            f"in {names['first']}": lambda pair: CONDENSED_COLUMNS["rate"](pair["first"]),
            f"in {names['second']}": lambda pair: CONDENSED_COLUMNS["rate"](pair["second"]),
            "reaction": lambda pair: equation(pair["first"]),
        }
        listing.section("Rates that differ", rate_columns, rates)
    if hidden := hidden + len(record["rates"]) - len(rates):
        say(f"\nDetailed reactions that differ, which -d lists: {hidden:,}.")
