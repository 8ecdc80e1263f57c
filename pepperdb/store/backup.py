"""Copies of a library."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from pepperdb.errors import (
    DiskFullError,
    InputError,
    OutputError,
)
from pepperdb.files import protect, replacing
from pepperdb.store.database import Database

if TYPE_CHECKING:
    pass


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
