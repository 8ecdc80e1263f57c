"""One writer to a library, by a lock that dies with its process.

The lock is on a file of its own, since closing any other handle on the library would drop
SQLite's locks too.
"""

import fcntl
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepperdb.errors import LibraryBusyError, LibraryError, PepperdbWarning


@contextmanager
def writer_lock(library: Path, *, wait: bool) -> Iterator[None]:
    """Hold the right to write to a library."""
    path = Path(f"{library.resolve()}-lock")
    try:
        if (handle := _try_lock(path)) is None:
            busy = f"{library} is busy: another process{_holder(path)} is writing to it."
            if not wait:
                raise LibraryBusyError(f"{busy} Try again later, or pass --wait.")
            warnings.warn(f"{busy} Waiting for it to finish.", PepperdbWarning, stacklevel=1)
            while (handle := _try_lock(path)) is None:
                time.sleep(0.1)
    except OSError as error:
        raise LibraryError(f"Cannot write to {library}: {error.strerror}.") from error
    try:
        with suppress(OSError):
            os.write(handle, f"{os.getpid():<10} {os.uname().nodename}\n".encode())
            # Whoever may write to a shared library must be able to take over from a dead writer.
            os.fchmod(handle, library.stat().st_mode & 0o666 | 0o600)
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        os.close(handle)


def _try_lock(path: Path) -> int | None:
    while True:
        handle = os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The last writer may have removed this file between our opening and locking it.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(handle), path.stat()):
                    return handle
        except OSError as error:
            os.close(handle)
            if isinstance(error, BlockingIOError):
                return None
            raise
        os.close(handle)


def _holder(path: Path) -> str:
    with suppress(OSError, ValueError):
        process, host = path.read_text().split()[:2]
        return f" ({process} on {host})"
    return ""
