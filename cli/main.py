"""The `pepperdb` command. It loads one subcommand on demand, and handles all errors."""

import gc
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from types import FrameType
from typing import Any

import click

from pepperdb.errors import PepperdbError, PepperdbWarning, did_you_mean
from pepperdb.version import VERSION

from .output import notice
from .sections import MODULES, SECTIONS

INTERRUPTED = 130
# `timeout` and job launchers signal both the process and its group, so one signal arrives twice.
ECHO_SECONDS = 0.5
# As in Peppercorn's own parser, the last of several values counts in these.
_STAND_INS = ("peppercorn", "pilsimulator")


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

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        from .options import guard_arrows, refuse_repeats

        name, command, words = super().resolve_command(ctx, args)
        if command and name not in _STAND_INS and not ctx.resilient_parsing:
            words = guard_arrows(command, words)
            refuse_repeats(command, words, ctx)
        return name, command, words

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in SECTIONS.items():
            commands = [self.get_command(ctx, name) for names in section.values() for name in names]
            with formatter.section(title):
                formatter.write_dl(
                    [(f"{c.name:12}", c.get_short_help_str(62)) for c in commands if c]
                )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with (
                _terminating_as_ctrl_c(),
                warnings.catch_warnings(action="always", category=PepperdbWarning),
            ):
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


@contextmanager
def _terminating_as_ctrl_c() -> Iterator[None]:
    """Make SIGTERM and SIGHUP do whatever Ctrl-C would do at that moment."""
    last = -ECHO_SECONDS

    def forward(_: int, frame: FrameType | None) -> None:
        nonlocal last
        # An echo must not interrupt the cleaning up.
        if time.monotonic() - last >= ECHO_SECONDS:
            last = time.monotonic()
            handler = signal.getsignal(signal.SIGINT)
            (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGHUP):
                if signal.getsignal(number) == signal.SIG_DFL:  # `nohup` ignores SIGHUP.
                    stack.callback(signal.signal, number, signal.signal(number, forward))
        yield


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
