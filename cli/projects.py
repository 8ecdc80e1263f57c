"""The commands that say what projects a library has, and how far each is."""

import shlex
from dataclasses import asdict

import click

from pepperdb.network.records import Status

from .asking import question_options
from .options import library_option, open_library, open_project
from .output import notice
from .shapes import status_record
from .summary import print_status, resume_command, state_text
from .tables import Columns, Listing, Record, fields, listing_options, print_json

_STATUS_KEYS = (
    *("project", "state", "model", "complexes", "reactions", "resting_sets", "condensed_reactions"),
    *("running", "given", "replaced", "passed_over", "duration", "left_out", "model_flags"),
    *("auto_k_fast", "tolerance", "activity", "resume"),
)
_MOST_COMMANDS = 5


def _record(now: Status, db: str) -> Record:
    stopped = now.state == "paused" and not now.running
    return status_record(now) | {
        "activity": state_text(now),
        "resume": resume_command(now, db) if stopped else None,
    }


def _rest_of_model(record: Record) -> str:
    """Spell the options, the input's own reactions, and what a guided project is good for."""
    parts = [record["model_flags"].removeprefix(record["model"]).strip()]
    if record["auto_k_fast"]:
        parts.append("k-fast chosen automatically")
    if record["given"] or record["passed_over"]:
        keys = ["given", *(key for key in ("replaced", "passed_over") if record[key])]
        counts = ", ".join(f"{record[key]:,} {key.replace('_', ' ')}" for key in keys)
        parts.append(f"reactions in the input: {counts}")
    if record["state"] == "guided":
        parts.append(f"good for {record['duration']:g} s, left out {record['left_out'] or 0:.2g}")
    return "; ".join(filter(None, parts))


_COLUMNS: Columns = {
    **fields("project"),
    "state": lambda record: record["activity"],
    **fields("model", "complexes", "reactions"),
    "sets": lambda record: record["resting_sets"],
    "condensed": lambda record: record["condensed_reactions"],
}


@click.command()
@library_option
@listing_options
def projects(db: str, listing: Listing) -> None:
    """List the library's projects.

    A project is running while a process works on it, and has died if that process ended without
    pausing. Options of the model stand beneath its row.

    \b
    Example:
      pepperdb projects --db lab.db
    """
    with open_library(db) as library:
        records = [_record(project.status(), db) for project in library.projects()]
    listing.show(records, _COLUMNS, _STATUS_KEYS, _rest_of_model)
    commands = [record["resume"] for record in records[: listing.limit] if record["resume"]]
    if commands and listing.style == "table":
        click.echo("\n  ".join(["\nGo on with:", *commands[:_MOST_COMMANDS]]))
        if len(commands) > _MOST_COMMANDS:
            every = shlex.join(["pepperdb", "resume", "--db", db, "--all-projects"])
            click.echo(f"and {len(commands) - _MOST_COMMANDS:,} more, or with:\n  {every}")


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
        print_status(now, db)
    elif listing.style == "json":
        print_json(_record(now, db))
    else:
        listing.show([_record(now, db)], {}, _STATUS_KEYS)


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
