"""The commands that build projects."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from pepperdb.enumeration.options import Limits
from pepperdb.errors import InputError
from pepperdb.units import seconds

from .model_options import model_options
from .options import (
    limit_options,
    number_option,
    open_library,
    open_project,
    project_option,
    stacked,
    writer_options,
)
from .output import notice
from .running import Watch, worker_options
from .summary import report

_files = click.argument(
    "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(readable=False)
)
_seesaw_conc = click.option(
    "--seesaw-conc",
    type=float,
    default=1e-7,
    metavar="MOLAR",
    help="What 1× is in a seesaw circuit.  [default: 1e-7]",
)
_sequences = click.option(
    "--sequences",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Take sequences from a FASTA file, whose records are named after domains or strands.",
)


def _duration(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    return 0.0 if text.strip() == "0" else seconds(text, "--for")


_run_options = stacked(
    click.option(
        "--for",
        "duration",
        metavar="TIME",
        callback=_duration,
        help="Enumerate only what matters in the tube within this time, such as 2h.",
    ),
    number_option("--tolerance", float, "SHARE", "What --for may leave out of a strand.  [0.001]"),
    limit_options,
    worker_options,
    writer_options,
    click.option("--json", "as_json", is_flag=True, help="Print only the status, as JSON."),
)


@click.command("enumerate")
@_files
@click.option("-p", "--project", "project_name", metavar="NAME", help="Make one project of all.")
@click.option(
    "--keep", is_flag=True, help="Keep the project's model, limits, sequences and added complexes."
)
@model_options
@_seesaw_conc
@_sequences
@_run_options
def enumerate_(
    files: tuple[str, ...],
    project_name: str | None,
    keep: bool,
    model: dict[str, Any],
    seesaw_conc: float,
    sequences: str | None,
    limits: Limits,
    watch: Watch,
    as_json: bool,
    db: str,
    **writer: Any,
) -> None:
    """Enumerate each file as a project.

    A project is named by its file's stem. If it exists, it is made to match the file and the flags
    as they are now. All that the library knows is reused. A FILE of - is stdin.

    \b
    Example:
      pepperdb enumerate catalyst.pil --rates badelt2020 --for 2h
    """
    if (
        keep
        and click.get_current_context().get_parameter_source("name") is ParameterSource.ENVIRONMENT
    ):
        del model["name"]  # $PEPPERDB_MODEL is only a default.
    with open_library(db, create=True, **writer) as library:
        with watch.execution() as execution:
            options: dict[str, Any] = {"model": model, "limits": limits, "execution": execution}
            options |= {"seesaw_conc": seesaw_conc, "sequences": sequences, "keep": keep}
            if project_name is None:
                projects = library.enumerate_each(*files, **options)
            else:
                projects = [library.enumerate(*files, name=project_name, **options)]
        report(projects, db, watch, as_json)


@click.command()
@_files
@project_option
@_seesaw_conc
@_sequences
@_run_options
def add(
    files: tuple[str, ...],
    project_name: str | None,
    seesaw_conc: float,
    sequences: str | None,
    limits: Limits,
    watch: Watch,
    as_json: bool,
    db: str,
    **writer: Any,
) -> None:
    """Add complexes to a project, and enumerate what is new.

    A file may use the project's domains without declaring them.

    \b
    Example:
      echo 'Sink = d4( + t5* )' | pepperdb add -p catalyst -
    """
    with open_project(db, project_name, **writer) as project:
        with watch.execution() as execution:
            project.add(
                *files,
                limits=limits,
                execution=execution,
                seesaw_conc=seesaw_conc,
                sequences=sequences,
            )
        report([project], db, watch, as_json)


@click.command()
@project_option
@click.option("--all-projects", is_flag=True, help="Resume every project that can go further.")
@_run_options
def resume(
    project_name: str | None,
    all_projects: bool,
    limits: Limits,
    watch: Watch,
    as_json: bool,
    db: str,
    **writer: Any,
) -> None:
    """Go on with a paused, size-limited or guided project.

    The project keeps its size limit, and any count limit above the default. A finished guided
    project goes on to a longer --for or a tighter --tolerance, and with neither to the whole
    network. --for 0 takes a paused one there too.

    \b
    Example:
      pepperdb resume -p chain_reaction --max-complex-size 14
    """
    if all_projects and project_name is not None:
        raise InputError("Give -p or --all-projects, not both.")
    with open_library(db, **writer) as library:
        chosen = [] if all_projects else [library.project(project_name)]
        with watch.execution() as execution:
            if all_projects:
                chosen = library.resume(limits=limits, execution=execution)
            else:
                chosen[0].resume(limits=limits, execution=execution)
        if not chosen:
            notice("No project is paused, or has a limit that these flags raise.")
        report(chosen, db, watch, as_json, several=all_projects)


@click.command()
@click.argument("others", metavar="OTHER.db...", nargs=-1, required=True, type=click.Path())
@writer_options
def merge(others: tuple[str, ...], db: str, **writer: Any) -> None:
    """Bring in the facts and projects of other libraries.

    The others are only read. A different project of the same name is renamed, never overwritten.
    Each project is reported as added, as known, or as advanced if our copy had paused earlier.

    \b
    Example:
      pepperdb merge --db lab.db laptop.db cluster.db
    """
    with open_library(db, create=True, **writer) as library:
        outcomes = library.merge(*others)
    for merged in outcomes:
        renamed = f" as {merged.name}" if merged.name != merged.original else ""
        click.echo(f"{merged.source}: {merged.original} {merged.outcome}{renamed}")
    if not outcomes:
        notice("Note: there were no projects to bring in, so only facts were merged.")


@click.command()
@click.argument("folder", default="examples", type=click.Path(path_type=Path))
def examples(folder: Path) -> None:
    """Copy the example systems into a folder.

    FOLDER is examples unless given. A file that is already there is kept.

    \b
    Example:
      pepperdb examples && pepperdb enumerate examples/catalyst.pil
    """
    from importlib.resources import files

    folder.mkdir(parents=True, exist_ok=True)
    for example in sorted(files("pepperdb.examples").iterdir(), key=lambda each: each.name):
        if not example.name.startswith("_"):
            target = folder / example.name
            kept = target.exists()
            if not kept:
                target.write_bytes(example.read_bytes())
            click.echo(f"{target}{' (already there, and kept)' if kept else ''}")
