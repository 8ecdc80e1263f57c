"""The `export` command."""

import sys
from pathlib import Path
from typing import Any

import click

from pepperdb.files import check_target
from pepperdb.formats.writers.writing import FORMATS
from pepperdb.units import MOLAR, SECONDS

from .options import Decorator, library_option, open_project, project_option, stacked

unit_options: Decorator = stacked(
    click.option(
        "--concentration-unit",
        type=click.Choice(list(MOLAR)),
        default="nM",
        show_default=True,
        help="The unit of concentrations, in rate constants too.",
    ),
    click.option(
        "--time-unit",
        type=click.Choice(list(SECONDS)),
        default="s",
        show_default=True,
        help="The unit of time in rate constants.",
    ),
)


@click.command()
@library_option
@project_option
@click.option(
    "-o", "--output", type=click.Path(readable=False), help="The file.  [default: stdout]"
)
@click.option(
    "-f",
    "--format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="The format.  [default: by the extension of -o, or pil]",
)
@click.option("-c", "--condensed", is_flag=True, help="Write the condensed network.")
@click.option(
    "-d", "--detailed", is_flag=True, help="Write the detailed one.  [default without -c]"
)
@unit_options
@click.option("--rates/--no-rates", default=True, help="In crn, write rate constants, or not.")
def export(db: str, project_name: str | None, output: str | None, **options: Any) -> None:
    """Write a project's network to a file.

    PIL and JSON can hold the condensed and the detailed network together.

    \b
    Example:
      pepperdb export -c -d -o network.pil
      pepperdb export -c -f sbml > model.xml
    """
    output = None if output == "-" else output
    check_target(output, Path(db))
    with open_project(db, project_name) as project:
        project.export(sys.stdout if output is None else output, **options)
