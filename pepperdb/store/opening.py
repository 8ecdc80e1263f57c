"""How a library's file is opened: to write where that is safe and possible, and else to read."""

import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from pepperdb.errors import (
    DiskFullError,
    InputError,
    LibraryDamagedError,
    LibraryError,
    NotFoundError,
)
from pepperdb.store import driver, recovery
from pepperdb.store.failures import library_error
from pepperdb.store.recovery import Verdict


@dataclass
class Opened:
    """A connection, and what it is good for."""

    driver: sqlite3.Connection
    # The URI by which another connection can read the same, if there is one.
    address: str | None = None
    # Why it cannot be written through.
    refusal: LibraryError | None = None
    # The state of the files, if it reads them without locks, and so cannot see them change.
    frozen: Sequence[object] = ()


def open_file(given: Path, name: str, *, create: bool) -> Opened:
    """Open a library, after dealing with any log that a dead process left beside it."""
    path = Path(os.path.realpath(given))
    if os.path.isdir(path):
        raise InputError(f"{name} is a folder. A library is one file, such as pepper.db.")
    missing = not os.path.exists(path)
    if missing and not create:
        raise NotFoundError.of_library(name)
    writable = missing or (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))
    verdict = recovery.vet(path, name, writable=writable)
    try:
        if verdict is Verdict.KEEP:
            damaged = LibraryDamagedError(
                f"{name} is damaged, so the log beside it was not folded in, and it can only be "
                "read. Run 'pepperdb check', and go back to a backup with 'pepperdb restore FILE'."
            )
            return _frozen(path, damaged, with_log=recovery.has_commits(path))
        if writable:
            return _writable(path, name, "rwc" if missing else "rw")
        refusal = LibraryError(f"Cannot write to {name}: it is read-only.")
        if verdict is Verdict.IGNORE:
            return _frozen(path, refusal, with_log=False)
        live = os.path.exists(f"{path}-wal") and recovery.in_use(path)
        if live or os.path.exists(f"{path}-journal"):
            address = f"{path.as_uri()}?mode=ro"
            return Opened(driver.connect(address), address, refusal)
        return _frozen(path, refusal, with_log=recovery.has_commits(path))
    except sqlite3.Error as error:
        raise library_error(name, error) from error


def _writable(path: Path, name: str, mode: str) -> Opened:
    connection = driver.connect(f"{path.as_uri()}?mode={mode}")
    try:
        connection.execute("PRAGMA schema_version").fetchall()
    except sqlite3.Error as error:
        connection.close()
        # Even to read, SQLite makes a -wal and a -shm file, for which a full disk has no room.
        failure = library_error(name, error)
        if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_CANTOPEN:
            failure = DiskFullError(f"Cannot write to {name}: no file can be made beside it.")
        if not isinstance(failure, DiskFullError):
            raise
        if not (with_log := recovery.has_commits(path)):
            _remove_empty_log(path)
        return _frozen(path, failure, with_log=with_log)
    return Opened(connection, f"{path.as_uri()}?mode=ro")


def _remove_empty_log(path: Path) -> None:
    """Let SQLite do it, under a lock which proves that nobody else is using the log."""
    with suppress(sqlite3.Error, OSError), closing(driver.connect(path.as_uri())) as connection:
        connection.executescript(
            "PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; PRAGMA schema_version"
        )
        os.unlink(f"{path}-shm")


def _frozen(path: Path, refusal: LibraryError, *, with_log: bool) -> Opened:
    address = None if with_log else f"{path.as_uri()}?immutable=1"
    # Without its log the file is a fixed state, which only the folding of a log can change.
    state = recovery.state(path)[: 2 if with_log else 1]
    return Opened(driver.connect_frozen(path, with_log=with_log), address, refusal, state)
