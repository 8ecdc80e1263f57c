"""Moving a library from an older format to this one."""

import sqlite3
from pathlib import Path

from pepperdb.errors import DiskFullError, LibraryDamagedError, LibraryError, OutputError
from pepperdb.files import remove_hidden, unused_name
from pepperdb.store import driver, schema
from pepperdb.store.backup import backup
from pepperdb.store.connection import SqliteFile
from pepperdb.store.failures import library_error
from pepperdb.store.revisions import alembic_config, require_known, revision_of

_PAGES_BETWEEN_SIGNALS = 8192


def upgrade(file: SqliteFile) -> Path | None:
    """Migrate a library, all or nothing. Return its backup, or None if there was nothing to do."""
    if file.path is None or (revision := str(revision_of(file))) == schema.REVISION:
        return None
    require_known(file.name, revision)
    if file.opened.refusal:
        raise file.opened.refusal
    with file.locked(upgrading=True):
        if revision_of(file) == schema.REVISION:
            return None  # The process that we waited for has done it.
        copy = unused_name(Path(f"{file.path}.{revision}"), ".bak")
        remove_hidden(copy)
        # With foreign keys on, rebuilding a table would silently delete rows that refer to it.
        file.execute("PRAGMA foreign_keys = OFF")
        try:
            backup(file, copy)
            with file.transaction():
                migrate(file)
                if file.rows("SELECT 1 FROM pragma_foreign_key_check LIMIT 1"):
                    raise LibraryDamagedError("Some rows refer to missing ones.")
        except Exception as error:
            copy.unlink(missing_ok=True)
            kind = type(error) if isinstance(error, LibraryError) else LibraryError
            raise (DiskFullError if isinstance(error, OutputError) else kind)(
                f"The upgrade from format {revision} failed, and {file.name} is as it was. {error}"
            ) from error
    return copy


def migrate(file: SqliteFile) -> None:
    """Run the migrations, in the open transaction."""
    from alembic import command

    config = alembic_config()
    config.attributes["connection"] = file.connection
    command.upgrade(config, "head")


def temporary_copy(file: SqliteFile, cache_kib: int) -> sqlite3.Connection:
    """Copy a library into memory, and what does not fit into a file without a name."""
    copy = driver.connect("")
    try:
        copy.execute(f"PRAGMA cache_size = -{cache_kib}")
        with file.reading():
            file.driver.backup(copy, pages=_PAGES_BETWEEN_SIGNALS, progress=lambda *_: None)
    except sqlite3.Error as error:
        copy.close()
        if isinstance(failure := library_error(file.name, error), DiskFullError):
            failure = DiskFullError(
                f"{file.name} is in an older format, and is read through a temporary copy, for "
                "which there is no room. Set TMPDIR to a folder on another disk."
            )
        raise failure from error
    return copy
