"""`pepperdb simulate`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from pepperdb.chemistry.kernel import strand_count
from pepperdb.errors import InputError
from pepperdb.files import check_target, replacing

from .options import library_option, open_project, project_option, read_settings, set_option
from .output import Progress, counted, notice, rates_notice

if TYPE_CHECKING:
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.simulation.sweep import Sweep

_STOCHASTIC_FLAGS = ("volume", "seed", "max_events")

time_option = click.option(
    "-t", "--time", default="1h", metavar="TIME", help="How long: 600, 90min, 2h.  [1h]"
)
rate_option = click.option(
    "--rate",
    "reactions",
    multiple=True,
    metavar="'A + B -> C = 2e5'",
    help="Replace or add a condensed reaction, in molar and seconds. Repeat at will.",
)
detailed_option = click.option(
    "-d", "--detailed", is_flag=True, help="Use the detailed network, not the condensed."
)
total_option = click.option(
    "--total",
    "totals",
    multiple=True,
    metavar="NAME=A,B",
    help="Add a column that sums species. Repeat at will.",
)
output_option = click.option(
    "-o", "--output", metavar="FILE", help="Write the CSV here, not to stdout."
)


@click.command(
    epilog="""\b
Example:
  pepperdb simulate --time 2h --set Catalyst=1nM --plot course.png -o course.csv
  pepperdb simulate --method ssa --volume 10fL --runs 20 --seed 1 --species Dye"""
)
@library_option
@project_option
@time_option
@set_option
@rate_option
@click.option(
    "--method",
    type=click.Choice(["ode", "ssa", "jit"]),
    default="ode",
    help="Differential equations, exact stochastic runs, or such runs that enumerate as they go.",
)
@detailed_option
@click.option("--points", default=201, metavar="N", help="The number of rows.  [201]")
@click.option("--log-from", metavar="TIME", help="Space the rows logarithmically from this time.")
@click.option(
    "-s", "--species", multiple=True, metavar="A,B", help="Write and plot only these species."
)
@total_option
@click.option("--volume", default="1e-15", metavar="LITRES", help="For ssa and jit.  [1e-15]")
@click.option("--seed", type=int, metavar="N", help="For ssa and jit: make the runs repeatable.")
@click.option("--runs", default=1, metavar="N", help="For ssa and jit: give the mean and spread.")
@click.option(
    "--max-events",
    default=100_000_000,
    metavar="N",
    help="For ssa and jit: refuse more events than this; 0 lifts the limit.  [100000000]",
)
@click.option(
    "--max-complex-size", default=0, metavar="N", help="For jit: no joins beyond N strands."
)
@click.option("--rtol", type=float, metavar="X", help="For ode: the relative tolerance.  [1e-8]")
@click.option("--atol", metavar="1e-9nM", help="For ode: the absolute tolerance.")
@output_option
@click.option("--plot", metavar="FILE", help="Also draw the time course, as SVG, PNG or PDF.")
@click.option("--structures", metavar="FILE", help="Also write each column's kernel string.")
def simulate(
    db: str,
    project_name: str | None,
    settings: tuple[str, ...],
    reactions: tuple[str, ...],
    species: tuple[str, ...],
    totals: tuple[str, ...],
    output: str | None,
    plot: str | None,
    structures: str | None,
    **options: Any,
) -> None:
    """Follow concentrations over time.

    The result is CSV: a time column in seconds, and a column for each species in nM. Ctrl-C
    keeps the output so far.
    """
    from pepperdb.simulation.course import SimulationInterrupted

    output = None if output == "-" else output
    check_targets(db, output, plot, structures)
    _check_method(options["method"])
    chosen = split_names(*species)
    experiment = read_experiment(settings, reactions, totals)
    interruption = None
    with open_project(db, project_name) as project, Progress() as bar:
        rates_notice(project.model)
        try:
            course = project.simulate(
                species=chosen,
                progress=lambda done: bar.update(done, "simulating"),
                **experiment,
                **options,
            )
        except SimulationInterrupted as error:
            course, interruption = error.course, error
    if course.verdict and course.verdict.note:
        notice(f"Note: {course.verdict.note}")
    if course.seed is not None:
        notice(_summary(course, whole=not chosen))
    if structures:
        with replacing(structures) as temporary:
            lines = [f"{name} = {kernel}\n" for name, kernel in course.kernels.items()]
            temporary.write_text("".join(lines), encoding="utf-8")
    try:
        if plot and len(course.times) > 1:
            course.plot(plot, course.species if chosen else None)
    finally:
        write_csv(course, output)
    if interruption:
        raise interruption


def read_experiment(
    settings: tuple[str, ...], reactions: tuple[str, ...], totals: tuple[str, ...]
) -> dict[str, Any]:
    """Return the arguments that --set, --rate and --total stand for."""
    sums = read_pairs(totals, "--total", "Signal=A,B")
    return {
        "concentrations": read_settings(settings),
        "reactions": read_pairs(reactions, "--rate", "'A + B -> C = 2e5'"),
        "totals": {name: split_names(parts) for name, parts in sums.items()},
    }


def split_names(*lists: str) -> list[str]:
    """Return the names of some lists with commas."""
    return [name.strip() for names in lists for name in names.split(",") if name.strip()]


def read_pairs(texts: tuple[str, ...], flag: str, example: str) -> dict[str, Any]:
    """Return what stands on each side of the = in every use of a flag."""
    pairs = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not (name and value):
            raise InputError(f"{flag} takes the form {example}, not {text!r}.")
        if name in pairs:
            raise InputError(f"{flag} gives {name} twice.")
        pairs[name] = value
    return pairs


def check_targets(
    db: str, output: str | None, plot: str | None, structures: str | None = None
) -> None:
    """Find a mistake in a file name before a long run, not after it."""
    if plot:
        from pepperdb.pictures.time_course import plot_format

        plot_format(plot)
    targets = [target for target in (output, plot, structures) if target]
    for target in targets:
        check_target(target, Path(db))
    if len({Path(target).resolve() for target in targets}) < len(targets):
        flags = "-o, --plot and --structures" if structures else "-o and --plot"
        raise InputError(f"{flags} each need a file of their own.")


def _check_method(method: str) -> None:
    context = click.get_current_context()
    for name in _STOCHASTIC_FLAGS if method == "ode" else ("rtol", "atol"):
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            notice(f"Note: --{name.replace('_', '-')} has no effect with --method {method}.")


def _summary(course: TimeCourse, whole: bool) -> str:
    text = f"{counted(course.events or 0, 'event')} in {counted(course.runs, 'run')}"
    text += f", with --seed {course.seed}."
    if course.method == "jit" and whole and course.kernels:
        largest = max(map(strand_count, course.kernels.values()))
        text += f" The largest complex shown has {counted(largest, 'strand')}."
    return text


def write_csv(result: TimeCourse | Sweep, output: str | None) -> None:
    """Write a result to a file, or else to stdout."""
    if output is None:
        result.write_csv(sys.stdout)
        return
    with replacing(output) as temporary, temporary.open("w", encoding="utf-8") as file:
        result.write_csv(file)
