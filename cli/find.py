"""The `find` command."""

from typing import Any

import click

from .asking import note_all_partial, note_if_partial, question_options
from .options import open_library
from .shapes import with_projects
from .tables import Listing, fields

_KEYS = ("name", "kernel", "hash")


@click.command()
@click.argument("domains", required=False)
@click.option("--sequence", metavar="BASES", help="Find these bases in a row, 5' to 3'.")
@click.option("--like", metavar="SPECIES", help="Find this structure, under any domain names.")
@click.option("--exposed", is_flag=True, help="Only where the domains or bases are free to bind.")
@click.option("--binds", is_flag=True, help="Find what a new strand of these could bind.")
@question_options
def find(db: str, project_name: str | None, listing: Listing, **wanted: Any) -> None:
    """Find complexes in all projects, by domains, bases or shape.

    DOMAINS stand in a row on one strand. -p says whose species --like means, and otherwise
    searches only that project.

    \b
    Example:
      pepperdb find 'd4 t5'
      pepperdb find --sequence GGAGA --exposed
      pepperdb find 'd4 t5' --binds
      pepperdb find --like Substrate
    """
    with open_library(db) as library:
        # One more than the limit tells whether some were left out.
        limit = None if listing.limit is None else listing.limit + 1
        found = library.find(project=project_name, limit=limit, **wanted)
        if project_name is None or wanted["like"] is not None:
            note_all_partial(library)
        else:
            note_if_partial(library.project(project_name).status())
    records = (
        {key: getattr(each.record, key) for key in _KEYS} | {"projects": each.projects}
        for each in found
    )
    listing.show(records, with_projects(fields("name", "kernel")), (*_KEYS, "projects"))
