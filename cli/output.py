"""Notices and progress, on stderr."""

import shutil
import sys
import time
from typing import Self

import click

from pepperdb.chemistry.model import Model

from .flags import with_flags

_BAR_WIDTH = 20
_REDRAW_SECONDS = 0.1


def notice(text: str) -> None:
    """Tell the user something that is not a result, with flags in place of parameters."""
    click.echo(("\r\033[K" if sys.stderr.isatty() else "") + with_flags(text), err=True)


def rates_notice(model: Model) -> None:
    """Warn that the paper's rates are rough, if they are in use."""
    if model.rates == "grun2015":
        notice("Note: the paper's rates are rough; enumerate with --rates badelt2020 for better.")


def counted(count: int, noun: str) -> str:
    """Return "1 complex" or "2,000 complexes"."""
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('x') else 's'}"


class Progress:
    """A bar on a terminal, and nothing in a pipe. Use it in a `with` block."""

    def __init__(self) -> None:
        self._shown = sys.stderr.isatty()
        self._drawn_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn_at:
            click.echo("\r\033[K", err=True, nl=False)

    def update(self, fraction: float, text: str = "") -> None:
        """Show how far the work is, from 0 to 1."""
        if not self._shown or time.monotonic() - self._drawn_at < _REDRAW_SECONDS:
            return
        self._drawn_at = time.monotonic()
        bar = "#" * round(_BAR_WIDTH * min(fraction, 1.0))
        line = f"[{bar:-<{_BAR_WIDTH}}] {fraction:4.0%} {text}"
        click.echo(f"\r{line[: shutil.get_terminal_size().columns - 1]}\033[K", err=True, nl=False)
