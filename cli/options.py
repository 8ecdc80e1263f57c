"""Options that several commands share, so that a flag means the same everywhere."""

from __future__ import annotations

import copy
import functools
import os
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import pepperdb
from pepperdb.enumeration.options import Limits
from pepperdb.errors import InputError, NotFoundError, PepperdbError

if TYPE_CHECKING:
    from pepperdb.library import Library
    from pepperdb.project import Project

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

_DEFAULT_DB = "pepper.db"


def stacked(*decorators: Decorator) -> Decorator:
    """Return one decorator that applies several, listed in the order of the help page."""
    return lambda command: functools.reduce(lambda c, d: d(c), reversed(decorators), command)


def guard_arrows(command: click.Command, words: list[str]) -> list[str]:
    """Put a blank before an argument such as '-> A', which Click would take for a flag."""
    options = [each for each in command.params if isinstance(each, click.Option)]
    valued = {flag for option in options if not option.is_flag for flag in option.opts}
    guarded = list(words)
    for at, word in enumerate(words):
        if word == "--":
            break
        if word.startswith("->") and not (at and words[at - 1] in valued):
            guarded[at] = f" {word}"
    return guarded


def refuse_repeats(command: click.Command, words: list[str], ctx: click.Context) -> None:
    """Refuse different values for an option that takes one, of which Click would keep the last."""
    single = [
        copy.copy(option)
        for option in command.get_params(ctx)
        if isinstance(option, click.Option) and not (option.multiple or option.count)
    ]
    for option in single:
        option.multiple = True
    others = [each for each in command.params if each.name not in {one.name for one in single}]
    parser = click.Command(None, params=[*single, *others], add_help_option=False).make_parser(ctx)
    try:
        given = parser.parse_args(list(words))[0]
    except click.UsageError:
        return  # The command's own parser will explain.
    for option in single:
        values = list(dict.fromkeys(given.get(str(option.name), ())))
        if len(values) < 2:
            continue
        with suppress(click.BadParameter):
            if len({repr(option.type(value, option, ctx)) for value in values}) == 1:
                continue
        flags = [
            flag for o in single if o.name == option.name for flag in o.opts + o.secondary_opts
        ]
        if option.is_flag:
            raise InputError(f"Give only one of {' and '.join(flags)}.")
        raise InputError(
            f"{'/'.join(flags)} takes one value, but was given {' and '.join(map(repr, values))}."
        )


def complete_project(ctx: click.Context, _: click.Parameter, start: str) -> list[str]:
    """Offer the shell the names of the library's projects."""
    from pepperdb.store.database import project_names

    db = ctx.params.get("db") or os.environ.get("PEPPERDB") or _DEFAULT_DB
    with suppress(PepperdbError):
        names = [name for name in project_names(Path(db)) if name.startswith(start)]
        # Zsh and fish quote what they insert. Bash does not, and its script eats one backslash.
        if os.environ.get("_PEPPERDB_COMPLETE", "").startswith("bash"):
            return [shlex.quote(name).replace("\\", "\\\\") for name in names]
        return names
    return []


library_option: Decorator = click.option(
    "--db",
    default=_DEFAULT_DB,
    envvar="PEPPERDB",
    type=click.Path(readable=False),
    help="The library.  [default: pepper.db, or $PEPPERDB]",
)

project_option: Decorator = click.option(
    "-p",
    "--project",
    "project_name",
    metavar="NAME",
    shell_complete=complete_project,
    help="The project, if the library has several.",
)

wait_option: Decorator = click.option(
    "--wait", is_flag=True, help="Wait for any other writer, rather than fail."
)

writer_options: Decorator = stacked(
    library_option,
    wait_option,
    click.option(
        "--journal",
        type=click.Choice(["wal", "rollback"]),
        envvar="PEPPERDB_JOURNAL",
        help="Use rollback on a network file system. The library remembers it.",
    ),
)


set_option: Decorator = click.option(
    "--set", "settings", multiple=True, metavar="NAME=50nM", help="A concentration. Repeat at will."
)


def read_settings(settings: tuple[str, ...]) -> dict[str, float | str]:
    """Return the concentration that --set gives each species."""
    concentrations: dict[str, float | str] = {}
    for setting in (part for text in settings for part in text.split(",")):
        name, equals, amount = setting.rpartition("=")
        if not (equals and name.strip()):
            raise InputError(f"--set takes NAME=CONCENTRATION, as in A=50nM, not {setting!r}.")
        if name.strip() in concentrations:
            raise InputError(f"--set gives {name.strip()} two concentrations.")
        concentrations[name.strip()] = amount
    return concentrations


@contextmanager
def open_library(db: str, *, create: bool = False, **writer: Any) -> Iterator[Library]:
    """Open a library, which must exist unless the command may create it."""
    if not create and not os.path.exists(db):
        raise NotFoundError.of_library(db)
    with pepperdb.Library(db, **writer) as library:
        yield library


@contextmanager
def open_project(db: str, project_name: str | None, **writer: Any) -> Iterator[Project]:
    """Open a project of an existing library."""
    with open_library(db, **writer) as library:
        yield library.project(project_name)


def gathering(name: str, build: Callable[..., object], keys: list[str]) -> Decorator:
    """Return a decorator that turns the options under `keys` into one argument."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**options: Any) -> Any:
            given = {key: value for key in keys if (value := options.pop(key, None)) is not None}
            return command(**options, **{name: build(**given)})

        return gathered

    return decorate


def number_option(flag: str, kind: type, metavar: str, text: str, *name: str) -> Decorator:
    """Return an option that takes a number, and is None unless it is given."""
    return click.option(flag, *name, type=kind, metavar=metavar, help=text)


limit_options: Decorator = stacked(
    number_option(
        "--max-complex-size", int, "N", "Defer joins beyond N strands.  [10; 0 lifts a limit]"
    ),
    number_option("--max-complex-count", int, "N", "Pause at N complexes.  [200000]"),
    number_option("--max-reaction-count", int, "N", "Pause at N reactions.  [1000000]"),
    number_option("--time-limit", float, "SECONDS", "Pause after this long."),
    gathering("limits", Limits, [field.name for field in fields(Limits)]),
)
