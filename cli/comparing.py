"""The `crosstalk` command."""

from typing import Any

import click

from pepperdb.enumeration.options import Limits
from pepperdb.errors import InputError, listed
from pepperdb.network.answers import Crosstalk
from pepperdb.network.records import SO_FAR

from .asking import two_projects
from .flags import with_flags
from .legend import Legend
from .options import limit_options, open_library, writer_options
from .running import Watch, worker_options
from .shapes import (
    CONDENSED_COLUMNS,
    REACTION_KEYS,
    SET_COLUMNS,
    member_rows,
    reaction_record,
    set_record,
)
from .tables import Listing, listing_options, print_json, remark, say


@click.command()
@two_projects
@click.option("--all-projects", is_flag=True, help="Try P against each of the other projects.")
@click.option("--by-sequence", is_flag=True, help="Match domains by sequence, and not by name.")
@limit_options
@worker_options
@writer_options
@listing_options
def crosstalk(
    first: str,
    second: str | None,
    all_projects: bool,
    by_sequence: bool,
    limits: Limits,
    watch: Watch,
    listing: Listing,
    db: str,
    **writer: Any,
) -> None:
    """List what is new when two projects share a tube.

    The mixture is enumerated, reusing both sides, and the projects are left as they were.
    Condensed reactions come fastest first. Amounts play no part, even in guided projects.

    \b
    Example:
      pepperdb crosstalk catalyst seesaw
      pepperdb crosstalk catalyst --all-projects --by-sequence
    """
    if (second is None) != all_projects:
        raise click.UsageError("Give either a second project, Q, or --all-projects.")
    answers: dict[str, Crosstalk | InputError]
    with open_library(db, **writer) as library, watch.execution() as execution:
        options: dict[str, Any] = {"limits": limits, "execution": execution}
        if second is None:
            answers = library.crosstalk_with_each(first, by_sequence=by_sequence, **options)
        else:
            answers = {second: library.crosstalk(first, second, by_sequence=by_sequence, **options)}
    mixed = {name: found for name, found in answers.items() if isinstance(found, Crosstalk)}
    if listing.style == "csv":
        rows = [
            reaction_record(reaction) | {"project": name}
            for name, found in mixed.items()
            for reaction in found.reactions
        ]
        listing.show(rows, {}, (*REACTION_KEYS, "leak", *["project"] * all_projects))
    elif listing.style == "json":
        records = [{"project": name} | _record(found, listing) for name, found in answers.items()]
        print_json(records if all_projects else records[0])
    else:
        _print(first, mixed, listing)
    _note_gaps(answers, mixed, all_projects)
    if watch.interrupted or any(found.state == "paused" for found in mixed.values()):
        raise watch.paused()


def _record(found: Crosstalk | InputError, listing: Listing) -> dict[str, Any]:
    if isinstance(found, InputError):
        return {
            "state": "skipped",
            "error": with_flags(str(found)),
            "reactions": [],
            "resting_sets": [],
        }
    return {
        "state": found.state,
        "model_flags": str(found.model),
        "max_complex_size": found.max_complex_size,
        "reactions": listing.first(map(reaction_record, found.reactions)),
        "resting_sets": listing.first(map(set_record, found.resting_sets)),
        "renamed": [dict(zip(("project", "domain", "as"), r, strict=True)) for r in found.renamed],
    }


def _print(first: str, mixed: dict[str, Crosstalk], listing: Listing) -> None:
    quiet: dict[str, list[str]] = {}
    gap = ""
    for second, found in mixed.items():
        if not (found.reactions or found.resting_sets):
            quiet.setdefault(SO_FAR[found.state], []).append(second)
            continue
        say(f"{gap}Crosstalk between {first} and {second}")
        gap = "\n"
        if found.model and found.model.k_fast > found.model.k_slow:
            say(f"The mixture has --k-fast {found.model.k_fast:g}.")
        if found.renamed:
            names = [f"{old} of {project} is {new}" for project, old, new in found.renamed]
            say(f"By sequence, {listed(names, 20)}.")
        reactions = list(map(reaction_record, found.reactions))
        listing.section("New condensed reactions", CONDENSED_COLUMNS, reactions)
        rows = [row for each in found.resting_sets for row in member_rows(each)]
        listing.section("Members of new resting sets", SET_COLUMNS, rows)
        members = [member.complex for each in found.resting_sets for member in each.members]
        shown = (each for r in found.reactions[: listing.limit] for each in r.complexes)
        Legend(members[: listing.limit]).add(shown).print()
    for so_far, names in quiet.items():
        say(f"{gap}No crosstalk between {first} and {listed(names)}{so_far}.")


def _note_gaps(
    answers: dict[str, Crosstalk | InputError], mixed: dict[str, Crosstalk], several: bool
) -> None:
    """Say what was not tried, and what was cut short."""
    if not answers:
        remark("Note: the library has no other project.")
    for name, found in answers.items():
        if isinstance(found, InputError):
            remark(f"Warning: {name} was not tried. {found}")
    limited: dict[int, list[str]] = {}
    for name, found in mixed.items():
        if found.state == "size-limited":
            limited.setdefault(found.max_complex_size, []).append(name)
    for size, names in limited.items():
        whose = f", with {listed(names)}" * several
        remark(f"Note: joins beyond --max-complex-size {size} were left out{whose}.")
    if paused := [name for name, found in mixed.items() if found.state == "paused"]:
        remark(
            f"Note: the mixture{f' with {listed(paused)}' * several} was paused, so this answer is "
            "partial. What it found is saved: run the command again, with a higher limit if it "
            "reached one."
        )
