"""`pepperdb pilsimulator`: Peppercorn's simulator, with its flags and defaults."""

from __future__ import annotations

import math
import sys
from typing import TYPE_CHECKING, Any

import click

from pepperdb.errors import InputError, NotFoundError, did_you_mean
from pepperdb.files import check_target
from pepperdb.units import MOLAR, SECONDS, Units
from pepperdb.version import VERSION

from .ode_script import script_path, write_script
from .options import Decorator
from .output import Progress, notice

if TYPE_CHECKING:
    from pepperdb.formats.readers.named_network import NamedNetwork
    from pepperdb.simulation.course import TimeCourse
    from pepperdb.simulation.kinetics import Array

_LISTS = ("--p0", "--labels", "--pyplot-labels")
_IDLE = "Accepted, with no effect."


class _LikeArgparse(click.Command):
    """Takes `--labels A B` and shortened flags, as Peppercorn does and click does not."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        known = [name for option in self.get_params(ctx) for name in option.opts]
        spread: list[str] = []
        flag = ""
        for arg in args:
            start, equals, value = arg.partition("=")
            longer = [name for name in known if name.startswith(start)]
            if start.startswith("--") and len(longer) == 1:
                arg = longer[0] + equals + value
            if arg.startswith("-"):
                flag = arg if arg in _LISTS else ""
            elif flag and spread[-1] != flag:
                spread.append(flag)
            spread.append(arg)
        return super().parse_args(ctx, spread)


def _idle(*flags: str, **kind: Any) -> Decorator:
    return click.option(*flags, expose_value=False, help=_IDLE, **kind)


@click.command(
    cls=_LikeArgparse,
    epilog="""\b
Example:
  pepperdb peppercorn -c examples/catalyst.pil > network.pil
  pepperdb pilsimulator --t8 7200 --p0 Catalyst=1 --labels Dye --pyplot dye.png < network.pil""",
)
@click.argument("file", default="-")
@click.version_option(VERSION, message="pepperdb pilsimulator %(version)s")
@click.option("--t0", default=0.0, metavar="TIME", help="When the species are mixed.  [0]")
@click.option("--t8", default=100.0, metavar="TIME", help="The last time.  [100]")
@click.option("--t-lin", default=500, metavar="N", help="N evenly spaced times.  [500]")
@click.option("--t-log", type=int, metavar="N", help="N logarithmically spaced times.")
@click.option(
    "--p0", multiple=True, metavar="NAME=X ...", help="Concentrations, by name or listed number."
)
@click.option("-a", "--atol", type=float, metavar="X", help="The solver's absolute tolerance.")
@click.option("-r", "--rtol", type=float, metavar="X", help="Its relative tolerance.")
@click.option("--list-labels", is_flag=True, help="List the species, and stop.")
@click.option(
    "--labels",
    "--pyplot-labels",
    multiple=True,
    metavar="NAME ...",
    help="Put these species first.",
)
@click.option("--labels-strict", is_flag=True, help="Show no species but those of --labels.")
@click.option("--nxy", is_flag=True, help="Print the time course.")
@click.option("--header", is_flag=True, help="Name the columns of --nxy.")
@click.option("--pyplot", metavar="FILE", help="Draw the time course, as SVG, PNG or PDF.")
@click.option("--pyplot-xlim", type=(float, float), metavar="LOW HIGH", help="The time axis.")
@click.option("--pyplot-ylim", type=(float, float), metavar="LOW HIGH", help="The other axis.")
@click.option("--dry-run", is_flag=True, help="Write the script, and stop.")
@click.option("-o", "--output", metavar="NAME", help="Write a script, NAME.py.  [odesystem]")
@click.option("--force", is_flag=True, help="Replace a script that is there.")
# A script passes on its own order of species with this.
@click.option("--first", hidden=True)
@_idle("--jacobian", "--no-jacobian", is_flag=True)
@_idle("--mxstep", type=int, metavar="N")
@_idle("--logfile", metavar="FILE")
@_idle("-v", "--verbose", count=True)
def pilsimulator(file: str, labels: tuple[str, ...], p0: tuple[str, ...], **flags: Any) -> None:
    """Simulate the reactions of a PIL file, as Peppercorn does.

    Reactions are read by name alone, from FILE or stdin, and no library is used. Times and
    concentrations are in the first units that the file uses. With -o, --dry-run or nothing to
    show, a script is written that simulates this network, and takes the same flags.
    """
    from pepperdb.formats.readers.named_reactions import read_named_reactions
    from pepperdb.formats.readers.source import load

    source = load(file)
    network = read_named_reactions(source)
    species = network.species()
    first = [_known(name, species) for name in (*labels, *(flags["first"] or "").split())]
    species = list(dict.fromkeys(first + species))
    for setting in p0:
        _set(network, species, setting)
    simulating = (flags["nxy"] or flags["pyplot"]) and not (
        flags["dry_run"] or flags["list_labels"]
    )
    _check(network, species, flags, simulating)
    idle = not (flags["nxy"] or flags["pyplot"] or flags["list_labels"] or flags["dry_run"])
    if flags["output"] or flags["dry_run"] or (idle and flags["first"] is None):
        write_script(script_path(flags["output"]), source.text, first, flags["force"])
    if flags["list_labels"]:
        _list(network, species)
    elif simulating:
        times = _times(flags) * SECONDS[network.units.time]
        _simulate(network, species, times, list(dict.fromkeys(labels)), flags)
    elif idle:
        notice("Warning: Nothing is shown without --nxy or --pyplot.")


def _simulate(
    network: NamedNetwork,
    species: list[str],
    times: Array,
    labels: list[str],
    flags: dict[str, Any],
) -> None:
    from pepperdb.simulation.course import SimulationInterrupted
    from pepperdb.simulation.named import simulate_named

    atol = flags["atol"] and flags["atol"] * MOLAR[network.units.concentration]
    interruption = None
    try:
        with Progress() as bar:
            course = simulate_named(network, species, times, bar.update, flags["rtol"], atol)
    except SimulationInterrupted as error:
        course, interruption = error.course, error
    strict = bool(labels and flags["labels_strict"])
    if flags["pyplot"] and len(course.times) > 1:
        from pepperdb.pictures.time_course import save_figure

        figure = course.figure(labels, units=network.units, others=not strict)
        if flags["pyplot_xlim"]:
            figure.axes[0].set_xlim(flags["pyplot_xlim"])
        if flags["pyplot_ylim"]:
            figure.axes[0].set_ylim(flags["pyplot_ylim"])
        save_figure(figure, flags["pyplot"])
    if flags["nxy"]:
        _print(course, len(labels) if strict else len(species), network.units, flags["header"])
    if interruption:
        raise interruption


def _known(name: str, species: list[str]) -> str:
    if name not in species:
        hint = did_you_mean(name, species) or " --list-labels lists them."
        raise NotFoundError(f"No reaction has a species {name!r}.{hint}")
    return name


def _set(network: NamedNetwork, species: list[str], setting: str) -> None:
    from pepperdb.units import molar

    name, _, value = setting.partition("=")
    if name not in species and name.isdecimal() and 1 <= float(name) <= len(species):
        name = species[int(name) - 1]
    unit = network.units.concentration
    try:
        amount = molar(value if value[-1:].isalpha() else value + unit, name)
    except InputError:
        raise InputError(f"--p0 takes NAME=X, with X from 0 in {unit}, not {setting!r}.") from None
    network.concentrations[_known(name, species)] = amount


def _times(flags: dict[str, Any]) -> Array:
    import numpy as np

    from pepperdb.units import point_count

    first, last = flags["t0"], flags["t8"]
    if not -1e60 < first < last < 1e60:
        raise InputError(f"--t8 ({last:g}) must be a finite time after --t0 ({first:g}).")
    if not flags["t_log"]:
        return np.linspace(first, last, point_count(flags["t_lin"], "--t-lin", 2))
    if first <= 0:
        raise InputError("A logarithmic scale cannot start at 0: give --t0, such as --t0 0.1.")
    return np.geomspace(first, last, point_count(flags["t_log"], "--t-log", 2))


def _check(
    network: NamedNetwork, species: list[str], flags: dict[str, Any], simulating: bool
) -> None:
    from pepperdb.pictures.time_course import plot_format
    from pepperdb.units import check_tolerances

    check_tolerances(flags["rtol"], flags["atol"])
    if flags["pyplot"]:
        plot_format(flags["pyplot"])
        check_target(flags["pyplot"])
    if not all(map(math.isfinite, (flags["pyplot_xlim"] or ()) + (flags["pyplot_ylim"] or ()))):
        raise InputError("--pyplot-xlim and --pyplot-ylim take finite numbers.")
    has_source = any(not reaction.reactants for reaction in network.reactions)
    if simulating and not (has_source or any(map(network.concentrations.get, species))):
        raise InputError(
            f"No species has a concentration above 0. Give some in {network.units.concentration}, "
            f"as in --p0 {species[0]}={network.units.amount(1e-7):g}. --list-labels lists them."
        )


def _list(network: NamedNetwork, species: list[str]) -> None:
    click.echo("List of variables and initial concentrations:")
    for number, name in enumerate(species, 1):
        amount = network.units.amount(network.concentrations.get(name, 0.0)) or 0
        click.echo(f"{number} {name} {amount} {'constant' if name in network.constant else ''}")


def _print(course: TimeCourse, columns: int, units: Units, header: bool) -> None:
    if header:
        click.echo(" ".join(f"{name:15}" for name in ("time", *course.species[:columns])))
    line = " ".join(["%.9e"] * (columns + 1)) + "\n"
    rows = course.concentrations[:, :columns] / MOLAR[units.concentration]
    for time, row in zip(course.times / SECONDS[units.time], rows, strict=True):
        sys.stdout.write(line % (time, *row.tolist()))
