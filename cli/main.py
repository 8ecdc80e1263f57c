"""The `pepperdb` command. It loads one subcommand on demand, and handles all errors."""

import gc
import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from pepperdb.errors import PepperdbError, PepperdbWarning, did_you_mean
from pepperdb.version import VERSION

from .output import notice
from .sections import MODULES, SECTIONS

INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in MODULES:
            if not ctx.resilient_parsing:
                ctx.fail(f"No such command {cmd_name!r}.{did_you_mean(cmd_name, MODULES)}")
            return None
        found = vars(import_module(f".{MODULES[cmd_name]}", __package__)).values()
        return next(c for c in found if isinstance(c, click.Command) and c.name == cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in SECTIONS.items():
            commands = [self.get_command(ctx, name) for names in section.values() for name in names]
            with formatter.section(title):
                formatter.write_dl(
                    [(f"{c.name:12}", c.get_short_help_str(62)) for c in commands if c]
                )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(action="always", category=PepperdbWarning):
                warnings.showwarning = _show_warning
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except PepperdbError as error:
            notice(f"Error: {error}")
            ctx.exit(error.exit_status)
        except KeyboardInterrupt:
            notice("Interrupted.")
            ctx.exit(INTERRUPTED)
        except MemoryError:
            notice("Error: Out of memory. Everything up to the last checkpoint is kept.")
            ctx.exit(1)
        except OSError as error:
            _discard_stdout()
            if isinstance(error, BrokenPipeError):
                ctx.exit(0)
            notice(f"Error: {error.filename or 'Cannot write'}: {error.strerror or error}.")
            ctx.exit(1)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    notice(f"Warning: {message}")


def _discard_stdout() -> None:
    """Python flushes stdout again as it exits, and would complain a second time."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from pepperdb.chemistry import moves

        kernel = "pure Python" if moves.__file__.endswith(".py") else "compiled"
        click.echo(f"pepperdb {VERSION} ({kernel} kernel)")
        ctx.exit()


@click.group(
    "pepperdb",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="""\b
Example:
  pepperdb examples
  pepperdb enumerate examples/catalyst.pil
  pepperdb reach Output""",
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the release, and whether the kernel is compiled.",
)
def main() -> None:
    """Enumerate DNA strand-displacement reactions into a library, and ask it questions."""


def run() -> None:
    """Run the command line as a process of its own."""
    # Imports and enumeration make many objects and few cycles: frequent collections find nothing.
    gc.set_threshold(2_000_000, 20, 100)
    try:
        main(prog_name="pepperdb")
    finally:
        gc.freeze()  # Spares the collection at exit.
