"""Decides, before SQLite sees it, what becomes of a log that a dead process left."""

import fcntl
import os
import shutil
import sqlite3
import struct
import sys
import warnings
from contextlib import closing, suppress
from enum import Enum, auto
from pathlib import Path

from pepperdb.errors import LibraryDamagedError, LibraryError, LibraryFormatError, PepperdbWarning
from pepperdb.files import descriptors_of, first_bytes, unused_name
from pepperdb.store import driver, logs, rules
from pepperdb.store.failures import library_error
from pepperdb.store.schema import APPLICATION_ID

LOGS = {"-wal": logs.read_wal, "-journal": logs.read_journal}


class Verdict(Enum):
    """What may be done with a library's log."""

    APPLY = auto()  # It is the file's own, or there is none.
    IGNORE = auto()  # It is another file's.
    KEEP = auto()  # The file is damaged, or is not a library, so neither may change.


def vet(path: Path, name: str, *, writable: bool) -> Verdict:
    """Judge the logs beside a file. One that is another file's is renamed, where that can be."""
    for suffix in LOGS:
        verdict = None
        while verdict is None:
            try:
                verdict = _vet(path, name, suffix, writable)
            except OSError as error:
                raise LibraryError(f"Cannot examine {name}{suffix}: {error.strerror}.") from error
        if verdict is not Verdict.APPLY:
            return verdict
    return Verdict.APPLY


def has_commits(path: Path) -> bool:
    """Tell whether the write-ahead log beside a file holds anything."""
    with suppress(OSError), open(f"{path}-wal", "rb") as file:
        return logs.read_wal(file) is not None
    return False


def in_use(path: Path) -> bool:
    """Tell whether this process has a file open, or another holds one of SQLite's locks on it."""
    if any(True for _ in descriptors_of(path)):
        return True
    # This is a `struct flock` for the whole file, in which only the place of the type varies.
    at = 0 if sys.platform == "linux" else 20
    query = (bytes(at) + struct.pack("h", fcntl.F_WRLCK)).ljust(64, b"\0")
    with suppress(OSError), path.open("rb") as file:
        [kind] = struct.unpack_from("h", fcntl.fcntl(file, fcntl.F_GETLK, query), at)
        return bool(kind != fcntl.F_UNLCK)
    return False


def state(path: Path) -> list[tuple[int, int, int] | None]:
    """Return something that changes whenever a file or one of its logs does."""
    marks: list[tuple[int, int, int] | None] = []
    for suffix in ("", *LOGS):
        try:
            found = os.stat(f"{path}{suffix}")
            marks.append((found.st_ino, found.st_size, found.st_mtime_ns))
        except OSError:
            marks.append(None)
    return marks


def _vet(path: Path, name: str, suffix: str, writable: bool) -> Verdict | None:
    """Judge one log. Return None if another process changed the files meanwhile."""
    log_path = Path(f"{path}{suffix}")
    before = state(path)
    try:
        file = log_path.open("rb")
    except FileNotFoundError:
        return Verdict.APPLY
    with file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)  # Processes that start together take turns.
        if in_use(path) or (log := LOGS[suffix](file)) is None:
            return Verdict.APPLY
        verdict = _judge(path, name, log)
        if state(path) != before:
            return None
        if verdict is Verdict.IGNORE and log.pages_before == 0:
            # This journal holds no page. It may be the file's own, from a kill as a commit ended.
            if writable:
                log_path.unlink()
                verdict = Verdict.APPLY
        elif verdict is Verdict.IGNORE:
            fault = f"{name}{suffix} was left by another file than the {name} that is there now"
            if writable:
                aside = unused_name(Path(f"{path}{suffix}"), ".stray")
                Path(f"{path}-shm").unlink(missing_ok=True)
                log_path.rename(aside)
                fault += f", so it was renamed {aside.name}"
                verdict = Verdict.APPLY
            warnings.warn(
                f"{fault}. Nothing in it was applied. If you still have that other file, put the "
                f"log beside it, as FILE{suffix}. To go back to a backup, use 'pepperdb restore'.",
                PepperdbWarning,
                stacklevel=1,
            )
        return verdict


def _judge(path: Path, name: str, log: logs.Log) -> Verdict:
    start = first_bytes(path, logs.HEADER_SIZE)
    header = logs.Header.of(start)
    if log.pages_before == 0:
        # Rolling this back empties the file, which is right only if its creation was cut short.
        used = header and (header.changes > 1 or (header.wal and header.application))
        whole = used or (header and header.application and _sound(path, name, None, thorough=True))
        return Verdict.IGNORE if whole else Verdict.APPLY
    if header is None:
        if not os.path.exists(path) or not os.path.getsize(path):
            return Verdict.IGNORE
        raise LibraryDamagedError(
            f"{name} is damaged or is no SQLite file, so the log beside it was left alone. "
            "Go back to a backup with 'pepperdb restore FILE'."
        )
    if all(each.application != APPLICATION_ID for each in (header, *log.headers)):
        # A file that holds one page is a library whose creation is only in the log.
        if os.path.getsize(path) > header.page_size:
            return Verdict.KEEP
    elif not log.fits(header):
        return Verdict.IGNORE
    thorough = not log.stamped(header)
    if _sound(path, name, log, thorough=thorough):
        return Verdict.APPLY
    return Verdict.IGNORE if _sound(path, name, None, thorough=thorough) else Verdict.KEEP


def _sound(path: Path, name: str, log: logs.Log | None, *, thorough: bool) -> bool:
    """Tell whether a file is sound with a log applied, or alone. Neither is changed."""
    try:
        if log is None or log.wal:
            return _passes(driver.connect_frozen(path, with_log=log is not None), thorough)
        import tempfile

        with tempfile.TemporaryDirectory(prefix="pepperdb-") as folder:
            for suffix in ("", "-journal"):
                shutil.copyfile(f"{path}{suffix}", f"{folder}/trial{suffix}")
            return _passes(driver.connect(Path(folder, "trial").as_uri()), thorough)
    except sqlite3.Error as error:
        failure = library_error(name, error)
        if isinstance(failure, LibraryDamagedError | LibraryFormatError):
            return False
        raise failure from error
    except UnicodeDecodeError:
        return False


def _passes(connection: sqlite3.Connection, thorough: bool) -> bool:
    with closing(connection):
        connection.text_factory = bytes
        if not thorough:
            return connection.execute("PRAGMA quick_check(1)").fetchall() == [(b"ok",)]
        if connection.execute("PRAGMA integrity_check(1)").fetchall() != [(b"ok",)]:
            return False
        if connection.execute("SELECT 1 FROM sqlite_master").fetchone() is None:
            return True
        # Pages of two files can be well formed together, but their rows will not agree.
        return not any(connection.execute(sql).fetchone() for sql in rules.OF_EVERY_FORMAT.values())
