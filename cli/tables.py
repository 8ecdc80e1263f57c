"""Listings as aligned tables, JSON or CSV. All three stream."""

import csv
import functools
import json
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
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
_HANG = "  "
# A cell that starts with anything else than these may need escaping, as a formula would.
_UNSAFE_START = re.compile(r"\n[^\w\n]")


@dataclass(frozen=True)
class Listing:
    """How the user wants results: `style` is table, json or csv."""

    style: str = "table"
    limit: int | None = None

    def show(
        self,
        records: Iterable[Record],
        columns: Columns,
        keys: Sequence[str],
        beneath: Callable[[Record], str] | None = None,
    ) -> None:
        """Print records: whole as JSON, their `keys` as CSV, or `columns` of them as a `table`."""
        with self.limited(records) as some:
            if self.style == "json":
                _json_list(some)
            elif self.style == "csv":
                writer = csv.writer(sys.stdout, lineterminator="\n")
                writer.writerow(keys)
                writer.writerows([_csv_value(record[key]) for key in keys] for record in some)
            else:
                table(columns, some, beneath=beneath)

    @contextmanager
    def limited(self, items: Iterable[_T]) -> Iterator[Iterator[_T]]:
        """Give no more items than the limit, and afterwards say so if that left some out."""
        rest = iter(items)
        # A generator raises on its first step, and an error should come before any output.
        rest = chain(list(islice(rest, 1)), rest)
        yield islice(rest, self.limit)
        if self.limit is not None and next(rest, None) is not None:
            remark(f"Note: there are more than the {self.limit:,} shown.")

    def first(self, items: Iterable[_T]) -> list[_T]:
        """Return a list that is to be part of a JSON object."""
        with self.limited(items) as some:
            return list(some)

    def section(self, title: str, columns: Columns, records: Sequence[Record]) -> None:
        """Print one of several tables."""
        shown = records[: self.limit]
        count = f"{len(shown):,} of " * (len(shown) < len(records)) + f"{len(records):,}"
        say(f"\n{title} ({count})")
        if shown:
            table(columns, shown, "  ")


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


def say(text: str) -> None:
    """Print a sentence that is part of the answer."""
    click.echo("\n".join(wrapped(line, 0) for line in text.split("\n")))


def remark(text: str) -> None:
    """Print a notice, after all that has been answered so far."""
    sys.stdout.flush()
    notice(wrapped(text, 0))


def print_json(value: object) -> None:
    """Print one JSON value."""
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def print_csv_columns(batches: Iterable[Sequence[list[str]]], keys: Sequence[str]) -> None:
    """Print the same CSV as `Listing.show`, from batches that have a list of texts for each key."""
    rest = iter(batches)
    first = list(islice(rest, 1))  # An error should come before any output.
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(keys)
    for columns in chain(first, rest):
        if all(map(_is_plain, columns)):
            sys.stdout.write("".join([",".join(row) + "\n" for row in zip(*columns, strict=True)]))
        else:
            writer.writerows(zip(*(map(csv_cell, texts) for texts in columns), strict=True))


def table(
    columns: Columns,
    records: Iterable[Record],
    indent: str = "",
    beneath: Callable[[Record], str] | None = None,
) -> None:
    """Print aligned columns, wrapped to fit the terminal, or 80 columns.

    `beneath` gives a text to go under a record's row, across all columns.
    """
    rows = (
        ([_cell(cell(record)) for cell in columns.values()], beneath and beneath(record))
        for record in records
    )
    sample = [(list(columns), None), *islice(rows, _SAMPLE)]
    if len(sample) == 1:
        click.echo(f"{indent}(none)")
        return
    room = shutil.get_terminal_size().columns - len(indent)
    widths = _widths([cells for cells, _ in sample], room)
    for cells, text in chain(sample, rows):
        for line in zip_longest(*map(_lines, cells, widths), fillvalue=""):
            sys.stdout.write((indent + "  ".join(map(str.ljust, line, widths))).rstrip() + "\n")
        if text:
            sys.stdout.write(f"{indent}{_HANG}{wrapped(text, len(indent + _HANG))}\n")


def _widths(sample: list[list[str]], room: int) -> list[int]:
    """The last column takes what is left. Where that is too little, the widest others give way."""
    columns = list(zip(*sample, strict=True))
    *widths, last = [max(map(len, cells)) for cells in columns]
    room -= 2 * len(widths)
    least = min(last, _MIN_LAST_WIDTH)
    for at in sorted(range(len(widths)), key=widths.__getitem__, reverse=True):
        if (excess := sum(widths) + least - room) > 0:
            longest_word = max(len(word) for cell in columns[at] for word in cell.split(" "))
            widths[at] = min(widths[at], max(widths[at] - excess, longest_word + len(_HANG)))
    return [*widths, max(room - sum(widths), least)]


def wrapped(text: str, margin: int) -> str:
    """Break text that starts at a margin between its words, indenting further lines a little."""
    room = max(shutil.get_terminal_size().columns - margin, _MIN_LAST_WIDTH)
    return f"\n{' ' * margin}".join(_lines(text, room))


def _lines(text: str, room: int) -> list[str]:
    """Like textwrap, which is too slow for long tables, and never inside a word."""
    lines = []
    while len(text) > room:
        at = text.rfind(" ", len(_HANG), room + 1)
        if at < 0 and (at := text.find(" ", max(room, len(_HANG)))) < 0:
            break
        lines.append(text[:at])
        text = _HANG + text[at:].lstrip()
    return [*lines, text]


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


def _is_plain(texts: list[str]) -> bool:
    """Tell whether CSV takes all these texts as they are."""
    whole = "\n" + "\n".join(texts)
    if whole.count("\n") > len(texts) or any(mark in whole for mark in ',"\r'):
        return False
    return not _UNSAFE_START.search(whole)


def _json_list(records: Iterable[Record]) -> None:
    separator = "["
    for record in records:
        sys.stdout.write(f"{separator}\n  {json.dumps(record, allow_nan=False)}")
        separator = ","
    sys.stdout.write("[]\n" if separator == "[" else "\n]\n")
