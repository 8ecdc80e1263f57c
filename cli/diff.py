"""The `diff` command."""

from collections.abc import Callable
from typing import Any

import click

from pepperdb.network.answers import Difference
from pepperdb.network.records import Reaction

from .asking import note_if_partial, two_projects
from .legend import Legend
from .options import open_library, writer_options
from .running import Watch, worker_options
from .shapes import (
    CONDENSED_COLUMNS,
    REACTION_COLUMNS,
    complex_record,
    equation,
    marked_equation,
    reaction_record,
    set_record,
)
from .tables import Columns, Listing, Record, fields, listing_options, print_json, say, wrapped

_PARTS: dict[str, tuple[Callable[[Any], Record], Columns]] = {
    "complexes": (complex_record, fields("name", "kernel")),
    "resting_sets": (set_record, fields("name", "kernel")),
    "condensed_reactions": (reaction_record, CONDENSED_COLUMNS),
    "reactions": (reaction_record, REACTION_COLUMNS),
}


@click.command()
@two_projects
@click.option("--run", type=int, metavar="N", help="Compare P as run N left it with P now.")
@click.option("-d", "--detailed", is_flag=True, help="List detailed reactions in the table too.")
@worker_options
@writer_options
@listing_options
def diff(
    first: str,
    second: str | None,
    run: int | None,
    detailed: bool,
    watch: Watch,
    listing: Listing,
    db: str,
    **writer: Any,
) -> None:
    """Say how two projects differ, or two versions of one.

    The changes of input and model come first. Complexes are paired by their kernel strings,
    whatever their names and lengths.

    \b
    Example:
      pepperdb diff catalyst catalyst-v1
      pepperdb diff catalyst --run 1
    """
    with open_library(db, **writer) as library, watch.execution() as execution:
        for name in filter(None, (first, second)):
            note_if_partial(library.project(name).status())
        found = library.diff(first, second, run=run, execution=execution)
    record = _record(found)
    if listing.style == "json":
        for sides in [record[part] for part in _PARTS]:
            sides.update({side: listing.first(rows) for side, rows in sides.items()})
        print_json(record | {"rates": listing.first(record["rates"])})
    elif listing.style == "csv":
        listing.show(_csv_rows(record), {}, ("part", "type", "item", "first", "second", "leak"))
    else:
        names = {"first": first, "second": second or f"{first} now"}
        names |= {} if second else {"first": f"run {run}"}
        _print(found, record, names, listing, detailed=detailed, earlier=not second)
    if watch.interrupted:
        raise watch.paused()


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
    return {"changes": found.changes, **unshared, "rates": [both(*pair) for pair in found.rates]}


def _csv_rows(record: Record) -> list[Record]:
    """Under each project stands its rate, its name for a species, or nothing."""
    blank = {"type": None, "first": None, "second": None, "leak": None}
    rows: list[Record] = [blank | {"part": "changes", "item": text} for text in record["changes"]]
    rows += [
        blank
        | {"part": part, "type": item.get("type"), "leak": item.get("leak")}
        | {"item": equation(item) if "rate" in item else item["kernel"]}
        | {side: item["rate" if "rate" in item else "name"]}
        for part in _PARTS
        for side, items in record[part].items()
        for item in items
    ]
    return rows + [
        {"part": "rates", "type": pair["first"]["type"], "item": equation(pair["first"])}
        | {side: reaction["rate"] for side, reaction in pair.items()}
        | {"leak": all(reaction["leak"] for reaction in pair.values())}
        for pair in record["rates"]
    ]


def _print(
    found: Difference,
    record: Record,
    names: dict[str, str],
    listing: Listing,
    *,
    detailed: bool,
    earlier: bool,
) -> None:
    if found.changes:
        say(f"Changes from {names['first']} to {names['second']}")
        click.echo("".join(f"  {wrapped(change, 2)}\n" for change in found.changes))
    if not record["rates"] and not any(any(record[part].values()) for part in _PARTS):
        say(f"{names['first']} and {names['second']} have the same network.")
        return
    say(f"Differences between {names['first']} and {names['second']}")
    limit, hidden = listing.limit, 0
    legend = Legend([*found.complexes.first[:limit], *found.complexes.second[:limit]])
    for part, (_, columns) in _PARTS.items():
        for side, rows in record[part].items():
            if part == "reactions" and not detailed:
                hidden += len(rows)
            elif rows:
                title = f"{part.replace('_', ' ').capitalize()} only in {names[side]}"
                listing.section(title, columns, rows)
                if part.endswith("reactions"):
                    shown = getattr(getattr(found, part), side)[:limit]
                    legend.add(each for reaction in shown for each in reaction.complexes)
    # The condensed reactions come first among the rates.
    rates = [pair for pair in record["rates"] if detailed or pair["first"]["type"] == "condensed"]
    # An earlier version's generated names may be known to no project, so today's are printed.
    at, naming = (1, "second") if earlier else (0, "first")
    if rates:
        rate_columns: Columns = {
            **({"type": lambda pair: pair["first"]["type"]} if detailed else {}),
            f"in {names['first']}": lambda pair: CONDENSED_COLUMNS["rate"](pair["first"]),
            f"in {names['second']}": lambda pair: CONDENSED_COLUMNS["rate"](pair["second"]),
            "reaction": lambda pair: marked_equation(pair[naming]),
        }
        listing.section("Rates that differ", rate_columns, rates)
        legend.add(c for pair in found.rates[: len(rates)][:limit] for c in pair[at].complexes)
    legend.print()
    if hidden := hidden + len(record["rates"]) - len(rates):
        say(f"\nDetailed reactions that differ, which -d lists: {hidden:,}.")
