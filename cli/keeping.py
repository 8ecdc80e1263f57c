"""The commands that look after a library."""

import sys
from typing import Any

import click

from pepperdb.errors import InputError

from .options import complete_project, library_option, open_library, wait_option, writer_options
from .output import counted, notice


@click.command()
@click.option(
    "--sample",
    default=1000,
    type=click.IntRange(0, sys.maxsize),
    metavar="N",
    help="Recompute N reactions of each kind; 0 is all.  [default: 1000]",
)
@library_option
def check(sample: int, db: str) -> None:
    """Verify a library.

    This tests SQLite's integrity, references, hashes, SCCs and projects, and recomputes a random
    sample of reactions. It changes nothing, and exits with 1 if it finds a fault.

    \b
    Example:
      pepperdb check --db lab.db
    """
    with open_library(db) as library:
        faults = library.check(sample=sample)
    click.echo("\n".join(faults) or f"{db}: ok")
    if faults:
        notice(
            f"Error: {db} is damaged. Go back to a backup with 'pepperdb restore FILE', "
            "or see 'pepperdb log --input'."
        )
        raise click.exceptions.Exit(1)


@click.command()
@click.argument("file", type=click.Path())
@library_option
def backup(file: str, db: str) -> None:
    """Copy a library, even a live one, into one new file.

    \b
    Example:
      pepperdb backup monday.db
    """
    with open_library(db) as library:
        library.backup(file)
    click.echo(f"Copied {db} to {file}.")


@click.command()
@click.argument("file", type=click.Path())
@library_option
@wait_option
def restore(file: str, db: str, wait: bool) -> None:
    """Put a backup back in place of the library.

    FILE is verified first, and only read. The library that it replaces is kept under another name.

    \b
    Example:
      pepperdb restore monday.db
    """
    with open_library(db, create=True, wait=wait) as library:
        kept = library.restore(file)
    click.echo(f"Restored {db} from {file}." + (f" What it held is in {kept}." if kept else ""))


@click.command()
@writer_options
def upgrade(db: str, **writer: Any) -> None:
    """Migrate a library from an older release.

    Other commands do this by themselves. A backup is kept beside the library. If the upgrade
    fails, the library is as it was.

    \b
    Example:
      pepperdb upgrade --db old.db
    """
    with open_library(db, **writer) as library:
        copy = library.upgrade()
    click.echo(f"Upgraded {db}. Its backup is {copy}." if copy else f"{db} is up to date.")


@click.command()
@click.argument("old", shell_complete=complete_project)
@click.argument("new")
@writer_options
def rename(old: str, new: str, db: str, **writer: Any) -> None:
    """Give a project another name.

    \b
    Example:
      pepperdb rename catalyst catalyst-v1
    """
    with open_library(db, **writer) as library:
        library.rename(old, new)
    click.echo(f"Renamed {old} to {new}.")


@click.command()
@click.argument("name", required=False, shell_complete=complete_project)
@click.option("-p", "--project", "option", metavar="NAME", help="The same as NAME.")
@click.option("-y", "--yes", is_flag=True, help="Do not ask first.")
@writer_options
def remove(name: str | None, option: str | None, yes: bool, db: str, **writer: Any) -> None:
    """Delete a project and its log.

    Its facts stay in the library until gc.

    \b
    Example:
      pepperdb remove catalyst-v1 --yes
    """
    # An empty name, as from an unset shell variable, must not stand for the only project.
    names = {name, option} - {None}
    if len(names) > 1:
        raise InputError(f"Name one project, not both {name!r} and {option!r}.")
    with open_library(db, **writer) as library:
        name = library.project(*names).name
        if not yes:
            click.echo(f"Remove project {name} and its log? [y/N] ", err=True, nl=False)
            answer = sys.stdin.buffer.readline() if sys.stdin else b""
            if not (answer.endswith(b"\n") and sys.stdin.isatty()):
                click.echo(err=True)
            if answer.strip().lower() not in (b"y", b"yes"):
                raise InputError(f"Project {name} was kept. Answer y, or pass --yes.")
        library.remove(name)
    click.echo(f"Removed {name}. 'pepperdb gc' drops the facts that no other project uses.")


@click.command()
@writer_options
def gc(db: str, **writer: Any) -> None:
    """Drop the facts that no project uses.

    \b
    Example:
      pepperdb gc --db lab.db
    """
    with open_library(db, **writer) as library:
        dropped = library.gc()
    complexes = counted(dropped.complexes, "complex")
    click.echo(f"Dropped {complexes} and {counted(dropped.reactions, 'reaction')}.")
