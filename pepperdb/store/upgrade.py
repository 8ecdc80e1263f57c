"""Backups, and moving a library from an older format to this one."""

from contextlib import closing
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import (
    DiskFullError,
    InputError,
    LibraryDamagedError,
    LibraryError,
    LibraryFormatError,
    NotFoundError,
    OutputError,
)
from pepperdb.files import protect, replacing
from pepperdb.store.database import Database

if TYPE_CHECKING:
    from alembic.config import Config


def alembic_config() -> "Config":
    """Point Alembic at the migrations in the package."""
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("pepperdb.migrations")).replace("%", "%%"))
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
    # SQLite would replay an old log into the copy, and ruin it.
    for taken in (target, Path(f"{target}-wal"), Path(f"{target}-journal")):
        if taken.exists():
            raise InputError(f"{taken} is already there. A backup needs a name that is not in use.")
    with replacing(target) as temporary:
        # The copy of a private library is private too.
        temporary.touch(database.path.stat().st_mode & 0o666 | 0o600 if database.path else 0o666)
        try:
            # Copying the file would lose the commits that are still in the log.
            database.execute("VACUUM INTO :uri", uri=temporary.as_uri())
        except DiskFullError as error:
            raise OutputError(f"Cannot write {target}: the disk is full, or over quota.") from error
        if database.value("PRAGMA journal_mode") != "delete":
            with closing(Database(temporary)) as copy:
                copy.value("PRAGMA journal_mode = wal")


def upgrade(database: Database) -> Path | None:
    """Migrate a library, all or nothing. Return its backup, or None if there was nothing to do."""
    from alembic import command

    config = alembic_config()
    revisions = _revisions(config)
    if database.path is None or database.revision() == revisions[0]:
        return None
    if database.revision() is None:
        raise NotFoundError.of_library(database.name)
    with database.locked():
        revision = str(database.revision())
        if revision == revisions[0]:
            return None  # The writer that we waited for has done it.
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
