"""`pepperdb draw` and `pepperdb report`."""

from __future__ import annotations

import os
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from pepperdb.errors import InputError
from pepperdb.files import check_target

from .options import (
    library_option,
    open_library,
    open_project,
    project_option,
    read_settings,
    set_option,
)
from .output import Progress, notice

if TYPE_CHECKING:
    from pepperdb.pictures.drawing import Subject
    from pepperdb.project import Project


@click.command(
    epilog="""\b
Example:
  pepperdb draw Substrate -o substrate.pdf
  pepperdb draw "Catalyst + Substrate -> Intermediate + Signal" -o step.png
  pepperdb draw "Output + Reporter -> Dye + Quenched" --pathway -o steps.svg
  pepperdb draw "a( b( + ) ) t*" --length t=6 -o gate.svg"""
)
@click.argument("subject", metavar="SPECIES|KERNEL|REACTION")
@library_option
@project_option
@click.option("-o", "--output", metavar="FILE", help="SVG, PNG or PDF.  [default: SVG to stdout]")
@click.option("--members", is_flag=True, help="Draw the species' whole resting set, with shares.")
@click.option(
    "--pathway", is_flag=True, help="Draw a condensed reaction's likeliest detailed steps."
)
@click.option(
    "-l",
    "--length",
    "settings",
    multiple=True,
    metavar="DOMAIN=NT",
    help="For a kernel string: a domain's length.  [default: the project's, or 12]",
)
def draw(
    subject: str,
    db: str,
    project_name: str | None,
    output: str | None,
    members: bool,
    pathway: bool,
    settings: tuple[str, ...],
) -> None:
    """Draw a species, a kernel string or a reaction.

    A kernel string needs no library, and need not be a complex of the project.
    """
    from pepperdb.network.records import Complex
    from pepperdb.pictures import drawing

    from .subjects import bare_complex, find_subject, looks_like_kernel

    output = None if output == "-" else output
    check_target(output, Path(db))
    if output is not None:
        drawing.format_of(output)
    if members + pathway + bool(settings) > 1:
        raise InputError("Give only one of --members, --pathway and --length.")
    lengths = _lengths(settings)

    def write(found: Subject, project: Project | None) -> None:
        if output is None:
            click.echo(drawing.svg(found, project=project).encode())
        else:
            drawing.draw(found, output, project=project)

    chosen = click.get_current_context().get_parameter_source("db") is ParameterSource.COMMANDLINE
    bare = (lengths or looks_like_kernel(subject)) and not (members or pathway)
    if bare and not (chosen or project_name or _has_one_project(db)):
        write(bare_complex(subject, lengths), None)
        return
    with open_project(db, project_name) as project:
        found: Subject
        if members or pathway:
            found = project.resting_set(subject) if members else project.pathway(subject)
        else:
            found = find_subject(project, subject, lengths)
        # The project knows no free energy for a complex with other domains than its own.
        foreign = isinstance(found, Complex) and found.lengths != project.system().lengths()
        write(found, None if foreign else project)


def _has_one_project(db: str) -> bool:
    if not os.path.exists(db):
        return False
    with open_library(db) as library:
        return len(library.projects()) == 1


def _lengths(settings: tuple[str, ...]) -> dict[str, int]:
    lengths: dict[str, int] = {}
    for setting in (part for text in settings for part in text.split(",")):
        match = re.fullmatch(r"\s*([^\s=*]+)\*?\s*=\s*([1-9][0-9]{0,8})\s*", setting)
        if not match:
            raise InputError(
                f"--length takes a domain and its nucleotides, as t=6, not {setting!r}."
            )
        if lengths.setdefault(match[1], int(match[2])) != int(match[2]):
            raise InputError(f"--length gives {match[1]} two lengths.")
    return lengths


@click.command(
    epilog="""\b
Example:
  pepperdb report -o catalyst.html
  pepperdb report --around Output --set Catalyst=1nM --time 2h -o output.html
  pepperdb report --all-projects -o lab.html"""
)
@library_option
@project_option
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@click.option("--around", metavar="SPECIES", help="Open at this species, and keep what is near it.")
@click.option("--max-sets", default=300, metavar="N", help="Show at most N resting sets.  [300]")
@click.option(
    "-t",
    "--time",
    metavar="TIME",
    help="The end of the curves and fluxes.  [a guided project's time, or until it settles]",
)
@set_option
@click.option("--all-projects", is_flag=True, help="Write one page for the whole library.")
@click.option(
    "--max-projects",
    type=int,
    metavar="N",
    help="With --all-projects: show the latest N in full, and summarise the rest.  [30]",
)
def report(
    db: str,
    project_name: str | None,
    output: str,
    around: str | None,
    max_sets: int,
    time: str | None,
    settings: tuple[str, ...],
    all_projects: bool,
    max_projects: int | None,
) -> None:
    """Write one web page to explore a project in.

    It works offline, and holds the condensed network, drawings, pathways and the time course.
    """
    if output == "-":
        raise InputError("A report is a file to open in a browser: name one, as in -o report.html.")
    for_one = {"-p": project_name, "--around": around, "--time": time, "--set": settings or None}
    given = [flag for flag, value in for_one.items() if value is not None]
    if all_projects and given:
        raise InputError(f"{given[0]} is for one project, so it does not go with --all-projects.")
    if max_projects is not None and not all_projects:
        raise InputError("--max-projects needs --all-projects.")
    check_target(output, Path(db))
    with open_library(db) as library, Progress() as bar:
        progress = partial(bar.update, text="drawing")
        if all_projects:
            most = {} if max_projects is None else {"max_projects": max_projects}
            notes = library.report(output, max_sets=max_sets, progress=progress, **most)
        else:
            notes = library.project(project_name).report(
                output,
                around=around,
                max_sets=max_sets,
                time=time,
                concentrations=read_settings(settings),
                progress=progress,
            )
    for note in notes:
        notice(f"Note: {note}")
