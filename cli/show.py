"""The `show` command."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import click

from pepperdb.network.answers import Found, Profile
from pepperdb.network.records import Complex

from .asking import all_projects_option, asking, asking_all, question_options
from .legend import Legend
from .shapes import (
    FATE_COLUMNS,
    REACTION_COLUMNS,
    REACTION_KEYS,
    SET_COLUMNS,
    complex_record,
    fate_record,
    member_rows,
    nanomolar,
    reaction_record,
    set_record,
    with_projects,
)
from .tables import Columns, Listing, Record, fields, print_json, wrapped

_PARTS: dict[str, tuple[Callable[[Any], dict[str, Any]], Columns]] = {
    "fates": (fate_record, FATE_COLUMNS),
    "reactions_in": (reaction_record, REACTION_COLUMNS),
    "reactions_out": (reaction_record, REACTION_COLUMNS),
}


class _Row(NamedTuple):
    record: Record
    complexes: Iterable[Complex]


@click.command()
@click.argument("species")
@all_projects_option
@question_options
def show(
    species: str, all_projects: bool, db: str, project_name: str | None, listing: Listing
) -> None:
    """Describe a complex: SCC, fates, reactions and projects.

    SPECIES is a name, a prefix of a hash, or a kernel string in any rotation.

    \b
    Example:
      pepperdb show Substrate
    """
    home = None
    if all_projects:
        with asking_all(db) as library:
            overview = library.show(species, project=project_name)
        found, home = overview.profile, overview.home
    else:
        with asking(db, project_name) as project:
            found = project.show(species)
    parts = {
        part: [_row(shape, item) for item in getattr(overview if all_projects else found, part)]
        for part, (shape, _) in _PARTS.items()
    }
    if listing.style == "csv":
        records = [row.record for row in parts["reactions_in"] + parts["reactions_out"]]
        listing.show(records, {}, (*REACTION_KEYS, "leak", *["projects"] * all_projects))
    elif listing.style == "json":
        print_json(
            complex_record(found.complex)
            | {
                "free_energy": found.free_energy,
                "scc": [member.name for member in found.scc],
                "resting_set": found.resting_set and set_record(found.resting_set),
                "fates": [row.record for row in parts.pop("fates")],
                **{part: listing.first(r.record for r in rows) for part, rows in parts.items()},
                "projects": found.projects,
            }
        )
    else:
        _print(found, home, parts, listing)


def _row(shape: Callable[[Any], dict[str, Any]], item: Any) -> _Row:
    if isinstance(item, Found):
        return _Row(shape(item.record) | {"projects": item.projects}, item.record.complexes)
    return _Row(shape(item), item.complexes)


def _print(
    found: Profile, home: str | None, parts: dict[str, list[_Row]], listing: Listing
) -> None:
    record = found.complex
    kind = f"resting, in set {found.resting_set}" if found.resting_set else "transient"
    if record.initial:
        kind += "; constant" if record.constant else "; initial"
        kind += f" at {nanomolar(record.concentration)}" if record.concentration else ""
    for label, text in (
        ("name", record.name + (f", as {home} has it" if home else "")),
        ("kernel", record.kernel),
        ("hash", record.hash),
        ("kind", kind),
        ("energy", "" if found.free_energy is None else f"{found.free_energy:.2f} kcal/mol"),
        ("projects", ", ".join(found.projects)),
    ):
        if text:
            click.echo(f"{label:10}{wrapped(text, 10)}")
    if found.resting_set:
        listing.section("SCC", SET_COLUMNS, member_rows(found.resting_set))
    else:
        listing.section("SCC", fields("name", "kernel"), list(map(complex_record, found.scc)))
    legend = Legend([record, *found.scc[: listing.limit]])
    for part, rows in parts.items():
        columns = with_projects(_PARTS[part][1]) if home else _PARTS[part][1]
        listing.section(part.replace("_", " ").capitalize(), columns, [row.record for row in rows])
        legend.add(each for row in rows[: listing.limit] for each in row.complexes)
    legend.print()
