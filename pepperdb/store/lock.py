"""One writer to a library, by a lock that dies with its process.

The lock is on a file of its own, since closing any other handle on the library would drop
SQLite's locks too. The file says who holds it: a process, a host, and the project being run.
"""

import fcntl
import itertools
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepperdb.errors import LibraryBusyError, LibraryError, PepperdbWarning

_TRIES = 200
_UPGRADING = "upgrading"


@contextmanager
def writer_lock(
    library: Path, *, wait: bool, upgrading: bool = False
) -> Iterator[Callable[[int | None], None]]:
    """Hold the right to write to a library. Yield a function that says which project is run."""
    path = _lock_file(library)
    try:
        handle = _acquire(library, path, wait)
    except OSError as error:
        raise LibraryError(f"Cannot write to {library}: {error.strerror}.") from error

    def announce(project_id: int | None) -> None:
        task = _UPGRADING if upgrading else project_id or "-"
        # One write of a fixed width covers whatever a dead writer left.
        line = f"{os.getpid()} {os.uname().nodename or '?'} {task}"
        with suppress(OSError):
            os.pwrite(handle, f"{line:<300}\n".encode(), 0)

    try:
        announce(None)
        with suppress(OSError):
            # Whoever may write to a shared library must be able to take over from a dead writer.
            os.fchmod(handle, library.stat().st_mode & 0o666 | 0o600)
        yield announce
    finally:
        with suppress(OSError):
            path.unlink()
        os.close(handle)


def running_project(library: Path | None) -> int | None:
    """Return the id of the project that a live writer is running. This creates no file."""
    if library is not None:
        with suppress(OSError, ValueError, IndexError), _lock_file(library).open("rb") as file:
            if not _flock(file.fileno(), fcntl.LOCK_SH):
                return int(file.read().split()[2])
    return None


def _acquire(library: Path, path: Path, wait: bool) -> int:
    told = False
    for tries in itertools.count():
        if (handle := _try_lock(path)) is not None:
            break
        holder = _holder(path)
        # Even a reader may be upgrading, so that is always waited for. A holder that has only
        # just taken the lock gets a moment to say what it does.
        if not (told or holder[2:] == [_UPGRADING] or (not holder and tries < 3)):
            who = f" ({holder[0]} on {holder[1]})" if len(holder) > 1 else ""
            busy = f"{library} is busy: another process{who} is writing to it."
            if not wait:
                raise LibraryBusyError(f"{busy} Try again later, or pass `wait=True`.")
            warnings.warn(f"{busy} Waiting for it to finish.", PepperdbWarning, stacklevel=1)
            told = True
        time.sleep(0.1)
    assert handle is not None
    return handle


def _lock_file(library: Path) -> Path:
    return Path(f"{os.path.realpath(library)}-lock")


def _flock(handle: int, kind: int) -> bool:
    try:
        fcntl.flock(handle, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _try_lock(path: Path) -> int | None:
    for _ in range(_TRIES):
        handle = os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        try:
            if _flock(handle, fcntl.LOCK_EX):
                # The last writer may have removed this file between our opening and locking it.
                with suppress(FileNotFoundError):
                    if os.path.samestat(os.fstat(handle), path.stat()):
                        return os.dup(handle)
            elif not _flock(handle, fcntl.LOCK_SH):
                return None
        finally:
            os.close(handle)
        # A shared lock is only `running_project` looking, and is gone in a moment.
        time.sleep(0.005)
    return None


def _holder(path: Path) -> list[str]:
    with suppress(OSError, ValueError):
        return path.read_text().split()
    return []
