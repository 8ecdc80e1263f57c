"""The commands that list what a library holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, get_args

import click

from pepperdb.network.records import Kind

from .options import library_option, open_library, open_project, project_option, stacked
from .output import notice
from .running import print_status
from .shapes import (
    COMPLEX_KEYS,
    CONDENSED_COLUMNS,
    SET_COLUMNS,
    complex_record,
    member_rows,
    set_record,
    show_reactions,
    status_record,
)
from .tables import Columns, Listing, Record, fields, listing_options, print_json, remark

if TYPE_CHECKING:
    from pepperdb.project import Project

question_options = stacked(library_option, project_option, listing_options)

_STATUS_KEYS = (
    "project",
    "state",
    "model",
    "complexes",
    "reactions",
    "resting_sets",
    "condensed_reactions",
)

_complex_filters = stacked(
    click.option("--kind", type=click.Choice(get_args(Kind)), help="Only complexes of this kind."),
    click.option("--domain", metavar="NAME", help="Only those with this domain; a* is not a."),
    click.option(
        "--strand", metavar="STRAND", help="Only those with this strand: name or domains."
    ),
    click.option("--size", type=click.IntRange(1), metavar="N", help="Only those of N strands."),
)


def note_if_partial(project: "Project") -> None:
    """Say so if answers about a project may be incomplete."""
    status = project.status()
    if status.state == "paused":
        remark(f"Note: {status.project} is paused, so this answer is partial.")
    elif status.state == "size-limited":
        limit = status.max_complex_size
        remark(
            f"Note: {status.project} is size-limited: joins beyond {limit} strands are left out."
        )


@contextmanager
def asking(db: str, project_name: str | None) -> Iterator["Project"]:
    """Open a project to answer a question about it."""
    with open_project(db, project_name) as project:
        note_if_partial(project)
        yield project


@click.command()
@library_option
@listing_options
def projects(db: str, listing: Listing) -> None:
    """List the library's projects.

    \b
    Example:
      pepperdb projects --db lab.db
    """
    with open_library(db) as library:
        columns: Columns = {
            **fields("project", "state", "model", "complexes", "reactions"),
            "sets": lambda record: record["resting_sets"],
            "condensed": lambda record: record["condensed_reactions"],
        }
        listing.show((status_record(p.status()) for p in library.projects()), columns, _STATUS_KEYS)


@click.command()
@question_options
def status(db: str, project_name: str | None, listing: Listing) -> None:
    """Say how far a project is.

    \b
    Example:
      pepperdb status -p catalyst --json
    """
    with open_project(db, project_name) as project:
        now = project.status()
    if listing.style == "table":
        print_status(now)
    elif listing.style == "json":
        print_json(status_record(now))
    else:
        listing.show([status_record(now)], {}, _STATUS_KEYS)


@click.command()
@click.option("--input", "number", type=int, metavar="N", help="Print the text that run N read.")
@question_options
def log(number: int | None, db: str, project_name: str | None, listing: Listing) -> None:
    """List a project's runs.

    \b
    Example:
      pepperdb log -p catalyst --input 1 > first_draft.pil
    """
    with open_project(db, project_name) as project:
        if number is None:
            columns: Columns = {
                "run": lambda run: run["number"],
                **fields("started", "version", "outcome"),
                "command": lambda run: "; ".join(
                    [f"{run['command']} {run['flags']}".strip(), *run["changes"]]
                ),
            }
            runs = [asdict(run) for run in project.log()]
            listing.show(runs, columns, list(runs[0]))
            return
        inputs = project.inputs(number)
    if not inputs:
        notice(f"Note: run {number} read no input.")
    for name, text in inputs:
        click.echo(f"# {name!r}\n{text}" if len(inputs) > 1 else text, nl=len(inputs) > 1)


@click.command()
@_complex_filters
@question_options
def complexes(db: str, project_name: str | None, listing: Listing, **filters: Any) -> None:
    """List a project's complexes.

    \b
    Example:
      pepperdb complexes --kind transient --domain t5
    """
    columns: Columns = {
        **fields("name"),
        "kind": lambda record: "resting" if record["resting"] else "transient",
        **fields("kernel"),
    }
    with asking(db, project_name) as project:
        listing.show(map(complex_record, project.complexes(**filters)), columns, COMPLEX_KEYS)


@click.command("resting-sets")
@_complex_filters
@question_options
def resting_sets(db: str, project_name: str | None, listing: Listing, **filters: Any) -> None:
    """List a project's resting sets, with each member's share.

    A set is listed if any member passes the filters.

    \b
    Example:
      pepperdb resting-sets --size 3
    """
    with (
        asking(db, project_name) as project,
        listing.limited(project.resting_sets(**filters)) as sets,
    ):
        if listing.style == "json":
            records: Iterator[Record] = map(set_record, sets)
        else:
            records = (row for each in sets for row in member_rows(each))
        Listing(listing.style).show(
            records, SET_COLUMNS, ("set", "name", "share", "kernel", "hash")
        )


@click.command()
@click.option("-c", "--condensed", is_flag=True, help="List the condensed reactions.")
@click.option("--consumes", metavar="SPECIES", help="Only reactions that use this.")
@click.option("--produces", metavar="SPECIES", help="Only reactions that make this.")
@click.option("--type", "kind", metavar="TYPE", help="Only bind11, open, branch-3way or the like.")
@click.option(
    "--min-rate", default=0.0, metavar="K", help="Only those at K or more, in /s or /M/s."
)
@question_options
def reactions(
    condensed: bool,
    kind: str | None,
    db: str,
    project_name: str | None,
    listing: Listing,
    **filters: Any,
) -> None:
    """List a project's detailed or condensed reactions.

    \b
    Example:
      pepperdb reactions -c --produces Output
    """
    if condensed and kind not in (None, "condensed"):
        raise click.UsageError("Condensed reactions have no --type. Leave out one of the two.")
    with asking(db, project_name) as project:
        if condensed or kind == "condensed":
            show_reactions(listing, project.condensed_reactions(**filters), CONDENSED_COLUMNS)
        else:
            show_reactions(listing, project.reactions(type=kind, **filters))
