"""The commands that list the species and reactions of a project, or of all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from pepperdb.errors import listed
from pepperdb.network.records import Reaction

from .asking import all_projects_option, asking, asking_all, kind_option, question_options
from .options import open_library, stacked
from .output import rates_notice
from .shapes import (
    COMPLEX_KEYS,
    CONDENSED_COLUMNS,
    REACTION_COLUMNS,
    REACTION_KEYS,
    SET_COLUMNS,
    complex_record,
    member_rows,
    reaction_record,
    set_record,
    show_explained,
    with_projects,
)
from .tables import Columns, Listing, Record, fields, remark

_complex_filters = stacked(
    kind_option,
    click.option(
        "--domain",
        multiple=True,
        metavar="NAME",
        help="Only those with this domain; a* is not a. Repeat to need all.",
    ),
    click.option(
        "--strand",
        multiple=True,
        metavar="STRAND",
        help="Only those with this strand: name or domains. Repeat to need all.",
    ),
    click.option(
        "--size",
        multiple=True,
        type=click.IntRange(1),
        metavar="N",
        help="Only those of N strands. Repeat to allow several.",
    ),
)


@contextmanager
def _listed(
    method: str, db: str, project_name: str | None, all_projects: bool, filters: dict[str, Any]
) -> Iterator[Iterable[tuple[Any, dict[str, Any]]]]:
    """Call a listing method of a project or the library. Give each item with its further keys."""
    if all_projects:
        with asking_all(db) as library:
            found = getattr(library, method)(project=project_name, **filters)
        yield ((each.record, {"projects": each.projects}) for each in found)
    else:
        with asking(db, project_name) as project:
            yield ((item, {}) for item in getattr(project, method)(**filters))


def _shape(columns: Columns, keys: Iterable[str], all_projects: bool) -> tuple[Columns, list[str]]:
    return (with_projects(columns), [*keys, "projects"]) if all_projects else (columns, [*keys])


@click.command()
@_complex_filters
@all_projects_option
@question_options
def complexes(
    all_projects: bool, db: str, project_name: str | None, listing: Listing, **filters: Any
) -> None:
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
    with _listed("complexes", db, project_name, all_projects, filters) as found:
        records = (complex_record(each) | more for each, more in found)
        listing.show(records, *_shape(columns, COMPLEX_KEYS, all_projects))


@click.command("resting-sets")
@_complex_filters
@all_projects_option
@question_options
def resting_sets(
    all_projects: bool, db: str, project_name: str | None, listing: Listing, **filters: Any
) -> None:
    """List a project's resting sets, with each member's share.

    A set is listed if any member passes the filters.

    \b
    Example:
      pepperdb resting-sets --size 3
    """
    with (
        _listed("resting_sets", db, project_name, all_projects, filters) as found,
        listing.limited(found) as sets,
    ):
        if listing.style == "json":
            records: Iterator[Record] = (set_record(each) | more for each, more in sets)
        else:
            records = ({**row, **more} for each, more in sets for row in member_rows(each))
        keys = ("set", "name", "share", "kernel", "hash")
        Listing(listing.style).show(records, *_shape(SET_COLUMNS, keys, all_projects))


@click.command()
@click.option("-c", "--condensed", is_flag=True, help="List the condensed reactions.")
@click.option(
    "--consumes", multiple=True, metavar="SPECIES", help="Only those that use this. Repeat: all."
)
@click.option(
    "--produces", multiple=True, metavar="SPECIES", help="Only those that make this. Repeat: all."
)
@click.option(
    "--type",
    "types",
    multiple=True,
    metavar="TYPE",
    help="Only bind11, open, branch-3way, leak or the like. Repeat: any.",
)
@click.option(
    "--min-rate", default=0.0, metavar="K", help="Only those at K or more, in /s or /M/s."
)
@click.option("--flux", metavar="TIME", help="With -c, rank by what has passed through by then.")
@all_projects_option
@question_options
def reactions(
    condensed: bool,
    types: tuple[str, ...],
    flux: str | None,
    all_projects: bool,
    db: str,
    project_name: str | None,
    listing: Listing,
    **filters: Any,
) -> None:
    """List a project's detailed or condensed reactions.

    With -c, --type leak keeps the reactions that need a leak.

    \b
    Example:
      pepperdb reactions -c --produces Output
      pepperdb reactions -c --flux 1h --limit 10
    """
    condensed = condensed or "condensed" in types
    if condensed and not set(types) <= {"condensed", "leak"}:
        raise click.UsageError(
            "Condensed reactions have no --type but leak. Leave out one of them."
        )
    if flux is not None and (all_projects or not condensed):
        raise click.UsageError("--flux is for the condensed reactions of one project, with -c.")
    columns = CONDENSED_COLUMNS if condensed else REACTION_COLUMNS
    keys = [*REACTION_KEYS, "leak"]
    if flux is not None:
        columns = {"flux": lambda record: f"{record['flux'] * 1e9:.4g} nM", **columns}
        keys.append("flux")
        source = _by_flux(db, project_name, flux, filters)
    elif condensed:
        source = _listed("condensed_reactions", db, project_name, all_projects, filters)
    else:
        source = _listed("reactions", db, project_name, all_projects, filters | {"type": types})
    with source as found:
        rows = (
            (reaction_record(each) | more, each.complexes)
            for each, more in found
            if each.leak or not (condensed and set(types) == {"leak"})
        )
        show_explained(listing, rows, *_shape(columns, keys, all_projects))
    if "leak" in types:
        _note_if_without_leaks(db, project_name, all_projects)


def _note_if_without_leaks(db: str, project_name: str | None, all_projects: bool) -> None:
    """An empty list of leaks must not be taken to mean that a design does not leak."""
    with open_library(db) as library:
        asked = library.projects() if all_projects else [library.project(project_name)]
        names = [project.name for project in asked if not project.model.leaks]
    if names:
        remark(
            f"Note: leaks were not looked for in {listed(names)}. "
            "Enumerate with --rates thermo --leaks."
        )


@contextmanager
def _by_flux(
    db: str, project_name: str | None, time: str, filters: dict[str, Any]
) -> Iterator[Iterable[tuple[Reaction, dict[str, Any]]]]:
    with asking(db, project_name) as project:
        wanted = set(project.condensed_reactions(**filters))
        fluxes = project.fluxes(time)
        yield ((reaction, {"flux": flux}) for reaction, flux in fluxes if reaction in wanted)
        rates_notice(project.model)
