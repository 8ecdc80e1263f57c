"""`pepperdb sweep`."""

from typing import Any

import click

from pepperdb.enumeration.options import Execution

from .options import library_option, open_project, project_option, set_option
from .output import Progress, counted, notice, rates_notice
from .running import Watch, worker_options
from .simulate import (
    check_targets,
    detailed_option,
    output_option,
    rate_option,
    read_experiment,
    read_pairs,
    split_names,
    time_option,
    total_option,
    write_csv,
)


@click.command(
    epilog="""\b
Example:
  pepperdb sweep --vary A=0nM,50nM --vary B=0nM,50nM --species Out --time 2h --plot table.png
  pepperdb sweep --vary length:t3=3,4,5,6 --species Dye --jobs 2 -o toeholds.csv"""
)
@library_option
@project_option
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=0nM,50nM",
    help="A species' amounts, length:DOMAIN=4,5,6 or temperature=20,37. Repeat to combine.",
)
@click.option(
    "--cases", metavar="FILE", help="A CSV file that names what varies, and has a line a case."
)
@click.option(
    "-s",
    "--species",
    multiple=True,
    metavar="A,B",
    help="The species to follow.  [those declared at 0 nM]",
)
@total_option
@time_option
@set_option
@rate_option
@detailed_option
@output_option
@click.option("--plot", metavar="FILE", help="Also draw small multiples, as SVG, PNG or PDF.")
@worker_options
def sweep(
    db: str,
    project_name: str | None,
    vary: tuple[str, ...],
    species: tuple[str, ...],
    totals: tuple[str, ...],
    settings: tuple[str, ...],
    reactions: tuple[str, ...],
    output: str | None,
    plot: str | None,
    watch: Watch,
    **options: Any,
) -> None:
    """Make a truth table or a dose-response curve.

    The result is CSV, with a row for each case: the varied values, each species' final amount in
    nM, and as NAME:half the seconds until half of its change. The last --vary changes fastest.
    Ctrl-C keeps the finished rows, and the project does not change.
    """
    from pepperdb.simulation.sweep import SweepInterrupted

    output = None if output == "-" else output
    check_targets(db, output, plot)
    varied = read_pairs(vary, "--vary", "A=0nM,50nM")
    experiment = read_experiment(settings, reactions, totals)
    execution = Execution(jobs=watch.jobs, scheduler=watch.scheduler)
    interruption = None
    with open_project(db, project_name) as project, Progress() as bar:
        rates_notice(project.model)
        try:
            result = project.sweep(
                vary={name: split_names(values) for name, values in varied.items()},
                species=split_names(*species),
                execution=execution,
                progress=lambda done: bar.update(done, "sweeping"),
                **experiment,
                **options,
            )
        except SweepInterrupted as error:
            result, interruption = error.sweep, error
            notice(f"Keeping {counted(len(result), 'finished row')}.")
    checked = [each for each in result.verdicts if each]
    if not any(each.warning for each in checked):
        for note in {each.note for each in checked} - {None}:
            notice(f"Note: {note}")
    # An earlier result is not replaced by an empty one.
    if len(result):
        write_csv(result, output)
        if plot:
            result.plot(plot)
    if interruption:
        raise interruption
    if result.failed:
        click.get_current_context().exit(1)
