"""Listings as aligned tables, JSON or CSV. All three stream."""

import csv
import functools
import json
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeVar

import click

from pepperdb.files import csv_cell

from .options import Command, stacked
from .output import notice

_T = TypeVar("_T")
Record = Mapping[str, Any]
Columns = Mapping[str, Callable[[Record], object]]

# Column widths come from this many rows, so that a long table starts at once.
_SAMPLE = 1000
_MIN_LAST_WIDTH = 24


@dataclass(frozen=True)
class Listing:
    """How the user wants results: `style` is table, json or csv."""

    style: str = "table"
    limit: int | None = None

    def show(self, records: Iterable[Record], columns: Columns, keys: Sequence[str]) -> None:
        """Print records: whole as JSON, their `keys` as CSV, or `columns` of them as a table."""
        some = self.limited(records)
        # A generator raises on its first step, and an error should come before any output.
        some_records = chain(list(islice(some, 1)), some)
        if self.style == "json":
            _json_list(some_records)
        elif self.style == "csv":
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(keys)
            writer.writerows([_csv_value(record[key]) for key in keys] for record in some_records)
        else:
            table(columns, some_records)

    def limited(self, items: Iterable[_T]) -> Iterator[_T]:
        """Yield no more items than the limit, and say so if that left some out."""
        rest = iter(items)
        yield from islice(rest, self.limit)
        if self.limit is not None and next(rest, None) is not None:
            notice(f"Note: only the first {self.limit:,} are shown.")

    def section(self, title: str, columns: Columns, records: Sequence[Record]) -> None:
        """Print one of several tables."""
        click.echo(f"\n{title} ({len(records):,})")
        if records:
            table(columns, self.limited(records), "  ")


def listing_options(command: Command) -> Command:
    """Add --json, --csv and --limit, which the command gets as `listing`."""

    @functools.wraps(command)
    def with_listing(as_json: bool, as_csv: bool, limit: int | None, **others: Any) -> Any:
        if as_json and as_csv:
            raise click.UsageError("Choose one of --json and --csv.")
        style = "json" if as_json else "csv" if as_csv else "table"
        return command(listing=Listing(style, limit), **others)

    return stacked(
        click.option("--json", "as_json", is_flag=True, help="Print JSON, in molar and seconds."),
        click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in molar and seconds."),
        click.option(
            "--limit",
            type=click.IntRange(0, sys.maxsize),
            metavar="N",
            help="Print at most N rows.",
        ),
    )(with_listing)


def fields(*keys: str) -> dict[str, Callable[[Record], object]]:
    """Return columns that show these keys as they are."""
    return {key.replace("_", " "): functools.partial(_field, key) for key in keys}


def _field(key: str, record: Record) -> object:
    return record[key]


def print_json(value: object) -> None:
    """Print one JSON value."""
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def table(columns: Columns, records: Iterable[Record], indent: str = "") -> None:
    """Print aligned columns. The last is wrapped to fit the terminal, or 80 columns."""
    rows = ([_cell(cell(record)) for cell in columns.values()] for record in records)
    sample = [list(columns), *islice(rows, _SAMPLE)]
    if len(sample) == 1:
        click.echo(f"{indent}(none)")
        return
    widths = [max(len(row[at]) for row in sample) for at in range(len(columns) - 1)]
    margin = len(indent) + sum(widths) + 2 * len(widths)
    width = shutil.get_terminal_size().columns
    for *cells, last in chain(sample, rows):
        start = "".join([f"{cell:{room}}  " for cell, room in zip(cells, widths, strict=True)])
        sys.stdout.write(f"{indent}{start}{wrapped(last, margin, width)}".rstrip() + "\n")


def wrapped(text: str, margin: int, width: int = 0) -> str:
    """Break text that starts at a margin between its words, indenting further lines a little."""
    room = max((width or shutil.get_terminal_size().columns) - margin, _MIN_LAST_WIDTH)
    if len(text) <= room:
        return text
    import textwrap

    lines = textwrap.wrap(
        text, room, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return f"\n{' ' * margin}".join(lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "-" if value is None else str(value)


def _csv_value(value: object) -> object:
    if isinstance(value, list | tuple):
        value = " + ".join(map(str, value))
    return csv_cell(value) if isinstance(value, str) else value


def _json_list(records: Iterable[Record]) -> None:
    separator = "["
    for record in records:
        sys.stdout.write(f"{separator}\n  {json.dumps(record, allow_nan=False)}")
        separator = ","
    sys.stdout.write("[]\n" if separator == "[" else "\n]\n")
