"""Backups, and moving a library from an older format to this one."""

import os
from collections.abc import Sequence
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import (
    InputError,
    LibraryDamagedError,
    LibraryError,
    LibraryFormatError,
    NotFoundError,
)
from pepperdb.files import protect, replacing
from pepperdb.store.database import Database

if TYPE_CHECKING:
    from alembic.config import Config


def alembic_config(more_versions: Sequence[Path] = ()) -> "Config":
    """Point Alembic at the migrations in the package, and at any other folders of them."""
    from alembic.config import Config

    home = Path(str(files("pepperdb.migrations")))
    versions = os.pathsep.join(str(path) for path in (home / "versions", *more_versions))
    config = Config()
    options = {"script_location": str(home), "version_locations": versions}
    for option, value in (options | {"path_separator": "os"}).items():
        config.set_main_option(option, value.replace("%", "%%"))
    return config


def format_error(name: str, revision: str) -> LibraryFormatError:
    """Explain a library that is not in this release's format."""
    if revision in _revisions(alembic_config()):
        return LibraryFormatError(
            f"{name} is in the older format {revision}. Run 'pepperdb upgrade'; it keeps a backup."
        )
    return LibraryFormatError(
        f"{name} is in format {revision}, from a newer release of pepperdb. Install that release."
    )


def backup(database: Database, target: Path) -> None:
    """Copy a library, even a live one, into one new file."""
    protect(database.path, target)
    if target.exists():
        raise InputError(f"{target} is already there. A backup never overwrites a file.")
    with replacing(target) as temporary:
        # Copying the file would lose the commits that are still in the log.
        database.execute("VACUUM INTO :path", path=str(temporary))
        if database.value("PRAGMA journal_mode") != "delete":
            with closing(Database(temporary)) as copy:
                copy.value("PRAGMA journal_mode = wal")


def upgrade(database: Database, more_versions: Sequence[Path] = ()) -> Path | None:
    """Migrate a library, all or nothing. Return its backup, or None if there was nothing to do."""
    from alembic import command

    config = alembic_config(more_versions)
    revisions = _revisions(config)
    if database.path is None:
        return None
    if database.revision() is None:
        raise NotFoundError.of_library(database.name)
    with database.locked():
        revision = str(database.revision())
        if revision == revisions[0]:
            return None
        if revision not in revisions:
            raise format_error(database.name, revision)
        copy = Path(f"{database.path}.{revision}.bak")
        while copy.exists():
            copy = Path(f"{copy}.bak")
        backup(database, copy)
        # With foreign keys on, rebuilding a table would silently delete rows that refer to it.
        database.execute("PRAGMA foreign_keys = OFF")
        config.attributes["connection"] = database.connection
        try:
            with database.transaction():
                command.upgrade(config, "head")
                if database.rows("PRAGMA foreign_key_check"):
                    raise LibraryDamagedError("rows would refer to missing ones")
        except Exception as error:
            raise LibraryError(
                f"The upgrade failed, and {database.name} is as it was: {error}"
            ) from error
        return copy


def _revisions(config: "Config") -> list[str]:
    """Return every format, newest first."""
    from alembic.script import ScriptDirectory

    return [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
