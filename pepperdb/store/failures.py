"""What SQLite's errors mean for the user."""

import sqlite3

from pepperdb.errors import (
    DiskFullError,
    LibraryBusyError,
    LibraryDamagedError,
    LibraryError,
    LibraryFormatError,
)


def library_error(name: str, error: sqlite3.Error) -> LibraryError | KeyboardInterrupt:
    """Return our error for one that SQLite gave about the library of this name."""
    code = getattr(error, "sqlite_errorcode", 0)
    kept = "Everything up to the last checkpoint is kept."
    match code & 0xFF:
        case sqlite3.SQLITE_INTERRUPT:
            return KeyboardInterrupt()
        case sqlite3.SQLITE_NOTADB:
            return LibraryFormatError(f"{name} is not a pepperdb library, nor any SQLite file.")
        case sqlite3.SQLITE_FULL:
            return DiskFullError(f"The disk is full, so {name} cannot grow. {kept}")
        case sqlite3.SQLITE_IOERR if code in (
            sqlite3.SQLITE_IOERR_WRITE,
            sqlite3.SQLITE_IOERR_SHMSIZE,
            sqlite3.SQLITE_IOERR_SHMOPEN,
            sqlite3.SQLITE_IOERR_TRUNCATE,
            sqlite3.SQLITE_IOERR_FSYNC,
        ):
            return DiskFullError(
                f"Cannot write to {name}: the disk is full or failing, or over quota. {kept}"
            )
        case sqlite3.SQLITE_IOERR:
            return LibraryError(
                f"Cannot use {name}: {error}. On a network file system, pass `journal='rollback'`."
            )
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return LibraryBusyError(f"{name} is busy: something else is using it. Try again.")
        case sqlite3.SQLITE_READONLY if code == sqlite3.SQLITE_READONLY_ROLLBACK:
            return LibraryError(
                f"{name} is read-only, but {name}-journal holds a write that must be undone. "
                "Copy both files to a folder that you can write to, and open the copy."
            )
        case sqlite3.SQLITE_READONLY:
            return LibraryError(f"Cannot write to {name}: it is read-only.")
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_CONSTRAINT:
            damaged = True
        case _:
            damaged = str(error).startswith(("no such", "malformed", "Could not decode"))
    if damaged:
        return LibraryDamagedError(
            f"{name} is damaged ({error}). "
            "Run 'pepperdb check', and go back to a backup with 'pepperdb restore FILE'."
        )
    return LibraryError(f"Cannot use {name}: {error}.")


def unfolded(name: str) -> str:
    """Explain a log that could not be folded into its library."""
    return (
        f"The disk is full or over quota, so {name}-wal could not be folded into {name}. "
        f"Nothing is lost, but {name} is not whole without {name}-wal: never copy, move or delete "
        "one without the other. Free some space and run 'pepperdb check', or copy the library "
        "to another disk with 'pepperdb backup FILE'."
    )
