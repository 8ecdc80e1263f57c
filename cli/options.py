"""Options that several commands share, so that a flag means the same everywhere."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

import pepperdb
from pepperdb.chemistry.model import MODEL_NAMES, Model
from pepperdb.enumeration.options import Limits
from pepperdb.errors import InputError, NotFoundError, PepperdbError

from .output import notice

if TYPE_CHECKING:
    from pepperdb.library import Library
    from pepperdb.project import Project

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

_DEFAULT_DB = "pepper.db"


def stacked(*decorators: Decorator) -> Decorator:
    """Return one decorator that applies several, listed in the order of the help page."""
    return lambda command: functools.reduce(lambda c, d: d(c), reversed(decorators), command)


def complete_project(ctx: click.Context, _: click.Parameter, start: str) -> list[str]:
    """Offer the shell the names of the library's projects."""
    db = ctx.params.get("db") or os.environ.get("PEPPERDB") or _DEFAULT_DB
    with suppress(PepperdbError), pepperdb.Library(db) as library:
        return [p.name for p in library.projects() if p.name.startswith(start)]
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

writer_options: Decorator = stacked(
    library_option,
    click.option("--wait", is_flag=True, help="Wait for any other writer, rather than fail."),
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


def _gathering(name: str, build: Callable[..., object], keys: list[str]) -> Decorator:
    """Return a decorator that turns the options under `keys` into one argument."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**options: Any) -> Any:
            given = {key: value for key in keys if (value := options.pop(key)) is not None}
            return command(**options, **{name: build(**given)})

        return gathered

    return decorate


def _model(**given: Any) -> Model:
    model = Model(**given)
    cutoff = any(key.startswith("release_cutoff") for key in given)
    for idle, text in (
        (model.max_helix and not given["max_helix"], "--no-max-helix needs --model badelt2020"),
        ("dg_bp" in given and model.rates == "grun2015", "--dG-bp needs --rates badelt2020"),
        (cutoff and model.k_slow > 0, "release cutoffs need --k-slow 0"),
    ):
        if idle:
            notice(f"Note: {text} to have any effect.")
    return model


def _number(flag: str, kind: type, metavar: str, text: str, *name: str) -> Decorator:
    return click.option(flag, *name, type=kind, metavar=metavar, help=text)


model_options: Decorator = stacked(
    click.option(
        "--model",
        "name",
        type=click.Choice(MODEL_NAMES),
        envvar="PEPPERDB_MODEL",
        help="Moves and rates.  [default: grun2015, or $PEPPERDB_MODEL]",
    ),
    click.option("--rates", type=click.Choice(MODEL_NAMES), help="Another model's rate formulas."),
    _number("--release-cutoff", int, "NT", "The longest helix that opens; 0 is any.  [8 or 9]"),
    _number("--release-cutoff-1-1", int, "NT", "The same, where the complex stays whole."),
    _number("--release-cutoff-1-2", int, "NT", "The same, where it splits."),
    _number("--k-slow", float, "RATE", "Drop unimolecular reactions below this, in /s."),
    _number("--k-fast", float, "RATE", "Count unimolecular reactions below this as slow."),
    _number("--dG-bp", float, "KCAL", "The energy of a base pair.  [default: -1.7]", "dg_bp"),
    click.option(
        "--max-helix/--no-max-helix",
        default=True,
        help="In badelt2020, a step covers all adjoining domains, or only one.",
    ),
    click.option("--reject-remote", is_flag=True, help="Drop remote branch migration."),
    click.option("--ignore-branch-3way", is_flag=True, help="Drop 3-way branch migration."),
    click.option("--ignore-branch-4way", is_flag=True, help="Drop 4-way branch migration."),
    _gathering("model", _model, ["release_cutoff", *(field.name for field in fields(Model))]),
)

limit_options: Decorator = stacked(
    _number("--max-complex-size", int, "N", "Defer joins beyond N strands.  [10; 0 lifts a limit]"),
    _number("--max-complex-count", int, "N", "Pause at N complexes.  [200000]"),
    _number("--max-reaction-count", int, "N", "Pause at N reactions.  [1000000]"),
    _number("--time-limit", float, "SECONDS", "Pause after this long."),
    _gathering("limits", Limits, [field.name for field in fields(Limits)]),
)
