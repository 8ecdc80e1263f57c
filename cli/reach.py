"""The `reach` command."""

from collections.abc import Iterable
from typing import Any

import click

from pepperdb.network.answers import Source, SourceColumns
from pepperdb.network.records import Reaction

from .asking import all_projects_option, asking, kind_option, note_all_partial, question_options
from .options import open_library
from .shapes import marked_equation, reaction_record, show_explained, with_projects
from .tables import Listing, Record, fields, print_csv_columns

_KEYS = ("name", "steps", "probability", "kernel", "hash", "via")
_COLUMNS = fields("name", "steps", "probability", "kernel")


@click.command()
@click.argument("resting_set", metavar="SET")
@click.option("--fast", is_flag=True, help="Only complexes that need no slow reaction.")
@click.option(
    "--max-steps", type=click.IntRange(0), metavar="N", help="Only those that need at most N."
)
@kind_option
@all_projects_option
@question_options
def reach(
    resting_set: str,
    all_projects: bool,
    db: str,
    project_name: str | None,
    listing: Listing,
    **options: Any,
) -> None:
    """List the complexes that reach a resting set.

    The steps are slow reactions, and "via" is the next of them. Where none is needed, the
    probability is that of ending in the set by fast reactions. Binding and falling apart again
    reaches nothing.

    \b
    Example:
      pepperdb reach Output --kind resting
    """
    if all_projects:
        with open_library(db) as library:
            sources = library.reach(resting_set, project=project_name, **options)
            note_all_partial(library, {name for source in sources for name in source.projects})
        _show(sources, listing, all_projects=True)
        return
    with asking(db, project_name) as project:
        if listing == Listing("csv"):
            print_csv_columns(map(_texts, project.reach_columns(resting_set, **options)), _KEYS)
        else:
            _show(project.reach(resting_set, **options), listing, all_projects=False)


def _show(sources: Iterable[Source], listing: Listing, *, all_projects: bool) -> None:
    keys = (*_KEYS[:3], *["projects"] * all_projects, *_KEYS[3:])

    def record(source: Source) -> dict[str, Any]:
        via = source.via and (_spelled if listing.style == "csv" else reaction_record)(source.via)
        plain = {key: getattr(source, key) for key in keys[:-2]}
        return plain | {"hash": source.complex.hash, "via": via}

    rows = ((record(each), each.via.complexes if each.via else ()) for each in sources)
    columns = with_projects(_COLUMNS) if all_projects else _COLUMNS
    show_explained(listing, rows, columns, keys, _via_line)


def _via_line(source: Record) -> str:
    return f"via {marked_equation(source['via'])}" if source["via"] else ""


def _spelled(via: Reaction) -> str:
    return marked_equation(reaction_record(via))


def _texts(batch: SourceColumns) -> list[list[str]]:
    """Spell a batch in the order of the keys. Its many rows share a few reactions."""
    distinct = {id(via): via for via in batch.vias}
    vias = {key: _spelled(via) if via else "" for key, via in distinct.items()}
    return [
        batch.names,
        list(map(str, batch.steps)),
        ["" if chance is None else str(chance) for chance in batch.probabilities],
        batch.kernels,
        batch.hashes,
        [vias[id(via)] for via in batch.vias],
    ]
