"""The `peppercorn` command: Peppercorn 1.1.1's flags, defaults and output."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

import pepperdb
from pepperdb.chemistry.model import Model
from pepperdb.enumeration.options import Limits
from pepperdb.errors import InputError, OutputError, PepperdbWarning, PolymerizationError
from pepperdb.files import check_target
from pepperdb.formats.writers.writing import export
from pepperdb.network.protocol import Network
from pepperdb.version import VERSION

from .export import unit_options
from .options import Decorator
from .output import counted, notice
from .running import Watch

_REFUSED = {
    "interactive": "use 'pepperdb show' and 'pepperdb reactions' to step through a network",
    "profile": "run 'python -m cProfile -m pepperdb.cli' to profile",
    "seesaw_explicit": "seesaw circuits are compiled without clamp domains",
}


class AbbreviatingCommand(click.Command):
    """Takes any unique start of a long flag, and `-L=5`, as argparse does for Peppercorn."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = [flag for each in self.get_params(ctx) for flag in each.opts if flag[0] == "-"]
        end = args.index("--") if "--" in args else len(args)
        spelled = []
        for word in args[:end]:
            start, equals, value = word.partition("=")
            matches = [flag for flag in flags if flag.startswith(start)]
            if start in flags and equals:
                spelled += [word] if start.startswith("--") else [start, value]
            elif start.startswith("--") and len(matches) == 1:
                spelled.append(matches[0] + equals + value)
            else:
                spelled.append(word)
        return super().parse_args(ctx, spelled + args[end:])


def _flag(name: str, text: str, *short: str) -> Decorator:
    return click.option(*short, name, is_flag=True, help=text)


def _value(name: str, default: float, text: str, *variable: str) -> Decorator:
    return click.option(name, *variable, default=default, show_default=True, help=text)


def _path(name: str, text: str, *short: str) -> Decorator:
    return click.option(*short, name, type=click.Path(readable=False), help=text)


@click.command(cls=AbbreviatingCommand)
@click.argument("file", type=click.Path(readable=False, allow_dash=True), default="-")
@click.version_option(VERSION, message="pepperdb v%(version)s, standing in for peppercorn v1.1.1")
@click.option("-v", "--verbose", count=True, help="Log the settings and the size of the result.")
@_path("--logfile", "Log to this file, rather than to stderr.")
@_path("--output", "Write the PIL to this file, rather than to stdout.", "-o")
@_path("--sbml", "Also write SBML to this file.")
@_flag("--condensed", "Write the condensed network.", "-c")
@_flag("--detailed", "Write the detailed network, even with -c.", "-d")
@click.option("--complex-prefix", default="e", show_default=True, help="Begins each new name.")
@_flag("--dry-run", "Read the input and write it out, but do not enumerate.")
@unit_options
@_value("--seesaw-conc", 1e-7, "The 1x of a seesaw circuit, in molar.")
@_value("--k-slow", 0.0, "Drop unimolecular reactions below this, in /s.")
@_value("--k-fast", 0.0, "Count unimolecular reactions below this as slow.")
@_value("--dG-bp", -1.7, "The energy of a base pair, in kcal/mol.", "dg_bp")
@click.option("-L", "--release-cutoff", type=int, help="Overrides the next two.")
@_value("--release-cutoff-1-1", 9, "The longest helix that opens within a complex.")
@_value("--release-cutoff-1-2", 9, "The longest helix whose opening splits a complex.")
@_flag("--no-max-helix", "A step covers one domain, not all that adjoin.")
@_flag("--ignore-branch-3way", "Drop 3-way branch migration.")
@_flag("--ignore-branch-4way", "Drop 4-way branch migration.")
@_flag("--reject-remote", "Drop remote branch migration.")
@_value("--max-complex-size", 10, "Leave out joins beyond this many strands.")
@_value("--max-complex-count", 10_000, "Fail beyond this many complexes.")
@_value("--max-reaction-count", 50_000, "Fail beyond this many reactions.")
@_flag("--interruptible", "At a count limit or Ctrl-C, write the partial network.")
@_flag("--bfs-ish", "Accepted. The order of the search never changes the result.")
@_flag("--interactive", "Not supported.")
@_flag("--profile", "Not supported.")
@_flag("--seesaw-explicit", "Not supported.")
@_path("--db", "Keep the work in this library, which is created if need be.  [default: in memory]")
@click.option("-p", "--project", metavar="NAME", help="With --db.  [default: the file's stem]")
def peppercorn(file: str, **given: Any) -> None:
    """Run as Peppercorn 1.1.1 does, with its flags and defaults.

    Reads FILE, or stdin, enumerates it under the badelt2020 model, and writes PIL.

    \b
    Example:
      alias peppercorn='pepperdb peppercorn'
      peppercorn -c -o network.pil system.pil
    """
    for option, advice in _REFUSED.items():
        if given[option]:
            raise InputError(f"--{option.replace('_', '-')} is not supported: {advice}.")
    model = _model(given)
    for option in ("output", "sbml", "logfile"):
        to_stdout = (option, given[option]) == ("output", "-")
        if given[option] and not to_stdout:
            check_target(given[option], Path(given["db"]) if given["db"] else None)
    with _logging(given["logfile"], given["verbose"]) as log, ExitStack() as stack:
        log(f"pepperdb v{VERSION}: enumerating {'stdin' if file == '-' else file} under {model}")
        network = _network(stack, file, model, given)
        status = network.status()
        log(f"{counted(status.complexes, 'complex')}, {counted(status.reactions, 'reaction')}")
        if status.state == "size-limited":
            message = f"Joins beyond --max-complex-size {status.max_complex_size} are left out."
            warnings.warn(message, PepperdbWarning, stacklevel=1)
        shared = {key: given[key] for key in ("condensed", "concentration_unit", "time_unit")}
        output = sys.stdout if given["output"] in (None, "", "-") else given["output"]
        export(network, output, "pil", detailed=given["detailed"], **shared)
        if given["sbml"]:
            export(network, given["sbml"], "sbml", **shared)


def _model(given: dict[str, Any]) -> Model:
    options = {field.name: given[field.name] for field in fields(Model) if field.name in given}
    if (cutoff := given["release_cutoff"]) is not None:
        options |= {"release_cutoff_1_1": cutoff, "release_cutoff_1_2": cutoff}
    return Model("badelt2020", max_helix=not given["no_max_helix"], **options)


def _network(stack: ExitStack, file: str, model: Model, given: dict[str, Any]) -> Network:
    """Enumerate the input. `stack` keeps the library open while the network is read."""
    from pepperdb.network import snapshot

    prefix = snapshot.checked_prefix(given["complex_prefix"])
    limits = Limits(**{key: value for key, value in given.items() if key.startswith("max_")})
    if given["dry_run"]:
        from pepperdb.formats.readers.reading import read_system
        from pepperdb.formats.readers.source import load

        system = read_system([load(file)], seesaw_conc=given["seesaw_conc"], model=model)
        return snapshot.unenumerated(system, model)
    library = stack.enter_context(pepperdb.Library(given["db"] or None))
    watch = Watch(1, None)
    with watch.execution() as execution:
        project = library.enumerate(
            file,
            name=given["project"] if given["db"] else "peppercorn",
            model=model,
            limits=limits,
            execution=execution,
            seesaw_conc=given["seesaw_conc"],
        )
    status = project.status()
    if status.state == "paused" and not given["interruptible"]:
        if watch.interrupted:
            raise KeyboardInterrupt
        flag = status.last_run.outcome
        raise PolymerizationError(
            f"The enumeration reached --{flag} {getattr(status, flag.replace('-', '_'))}. "
            "Raise it, lower --max-complex-size, or write the partial network with --interruptible."
        )
    return project if prefix == "e" else snapshot.copied(project, prefix)


@contextmanager
def _logging(path: str | None, verbose: int) -> Iterator[Callable[[str], None]]:
    """Yield what logs a line if asked to be verbose. With a file, warnings go there too."""
    if not path:
        yield notice if verbose else lambda text: None
        return
    try:
        file = open(path, "a", encoding="utf-8", errors="replace")  # noqa: SIM115
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror}.") from None
    with file, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=file)
        yield lambda text: print(text, file=file) if verbose else None
