"""What SQLite's errors mean for the user."""

import sqlite3

from pepperdb.errors import (
    DiskFullError,
    LibraryBusyError,
    LibraryDamagedError,
    LibraryError,
    LibraryFormatError,
)


def library_error(name: str, error: sqlite3.Error) -> LibraryError:
    """Return our error for one that SQLite gave about the library of this name."""
    code = getattr(error, "sqlite_errorcode", 0)
    kept = "Everything up to the last checkpoint is kept."
    match code & 0xFF:
        case sqlite3.SQLITE_NOTADB:
            return LibraryFormatError(f"{name} is not a pepperdb library, nor any SQLite file.")
        case sqlite3.SQLITE_FULL:
            return DiskFullError(f"The disk is full, so {name} cannot grow. {kept}")
        case sqlite3.SQLITE_IOERR if code in (
            sqlite3.SQLITE_IOERR_WRITE,
            sqlite3.SQLITE_IOERR_SHMSIZE,
        ):
            return DiskFullError(
                f"Cannot write to {name}: the disk is full or failing, or over quota. {kept}"
            )
        case sqlite3.SQLITE_IOERR:
            return LibraryError(
                f"Cannot use {name}: {error}. On a network file system, pass --journal rollback."
            )
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return LibraryBusyError(f"{name} is busy: something else is using it. Try again.")
        case sqlite3.SQLITE_READONLY:
            return LibraryError(f"Cannot write to {name}: it is read-only.")
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_CONSTRAINT:
            damaged = True
        case _:
            damaged = str(error).startswith(("no such", "malformed", "Could not decode"))
    if damaged:
        return LibraryDamagedError(
            f"{name} is damaged ({error}). Run 'pepperdb check', and go back to a backup."
        )
    return LibraryError(f"Cannot use {name}: {error}.")
