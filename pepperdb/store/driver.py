"""Connections of Python's own SQLite driver."""

import sqlite3
from pathlib import Path

from pepperdb.errors import LibraryError

OLDEST_SQLITE = (3, 34, 0)
BUSY_SECONDS = 30.0
_JSON_BUILT_IN = (3, 38, 0)
_STEPS_BETWEEN_SIGNALS = 500_000


def require_sqlite() -> None:
    """Refuse at the start an SQLite that would fail in the middle of the work."""
    oldest = ".".join(map(str, OLDEST_SQLITE[:2]))
    fault = f"SQLite {sqlite3.sqlite_version}"
    if sqlite3.sqlite_version_info >= _JSON_BUILT_IN:
        return
    if sqlite3.sqlite_version_info >= OLDEST_SQLITE:
        connection = sqlite3.connect(":memory:")
        try:
            connection.execute("SELECT json('1')")
            return
        except sqlite3.OperationalError:
            fault += " without them"
        finally:
            connection.close()
    raise LibraryError(
        f"pepperdb needs SQLite {oldest} or later, with its JSON functions, and this Python has "
        f"{fault}. Use a Python that brings a newer one, such as conda-forge's."
    )


def connect(address: str) -> sqlite3.Connection:
    """Open the database at a URI, or with "" a temporary one that vanishes with the process."""
    # The driver begins no transaction for DDL, so we emit BEGIN ourselves.
    connection = sqlite3.connect(address, timeout=BUSY_SECONDS, isolation_level=None, uri=True)
    # Python handles signals only while Python code runs. If a handler raises in this callback,
    # SQLite abandons the statement, and `failures` turns that back into KeyboardInterrupt.
    connection.set_progress_handler(lambda: 0, _STEPS_BETWEEN_SIGNALS)
    return connection


def connect_for_thread(address: str) -> sqlite3.Connection:
    """Open a connection that is handed to another thread, and is stopped by `interrupt`."""
    return sqlite3.connect(
        address, timeout=BUSY_SECONDS, isolation_level=None, uri=True, check_same_thread=False
    )


def connect_frozen(path: Path, *, with_log: bool) -> sqlite3.Connection:
    """Open a file that nobody is writing, in a way that changes, locks and creates nothing."""
    if not with_log:
        return connect(f"{path.as_uri()}?immutable=1")
    # In exclusive mode the index of the log is kept in memory, and not in a -shm file.
    connection = connect(f"{path.as_uri()}?mode=ro&vfs=unix-none")
    connection.execute("PRAGMA main.locking_mode = EXCLUSIVE")
    return connection
