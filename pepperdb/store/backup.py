"""Copying a library, and putting a copy back."""

import os
import shutil
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from pepperdb.errors import DiskFullError, InputError, LibraryBusyError, LibraryError, OutputError
from pepperdb.files import check_target, first_bytes, hidden_beside, replacing, unused_name
from pepperdb.store import logs, recovery
from pepperdb.store.connection import SqliteFile


def backup(file: SqliteFile, target: Path) -> None:
    """Copy a library, even a live one, into one new file in the same format."""
    for taken in [f"{target}{suffix}" for suffix in ("", *recovery.LOGS)]:
        if os.path.exists(taken):
            raise InputError(f"{taken} is already there. A backup needs a name that is not in use.")
    check_target(target, file.path)
    with replacing(target) as temporary:
        _copy(file, temporary, target)


def restore(file: SqliteFile, source: SqliteFile) -> Path | None:
    """Replace a library by a copy of another. Return the name under which the old one is kept."""
    assert file.path is not None
    path = Path(os.path.realpath(file.path))
    if os.path.isdir(path):
        raise InputError(f"{file.name} is a folder. A library is one file, such as pepper.db.")
    if path.exists() and not os.access(path, os.W_OK):
        raise LibraryError(f"Cannot write to {file.name}: it is read-only.")
    with file.locked(), hidden_beside(path) as temporary:
        try:
            _copy(source, temporary, file.path)
            file.disconnect()
            if recovery.in_use(path):
                raise LibraryBusyError(f"{file.name} is busy: something else has it open.")
            return _swap(temporary, path)
        except OSError as error:
            raise LibraryError(f"Cannot write to {file.name}: {error.strerror}.") from error


def _swap(new: Path, path: Path) -> Path | None:
    """Put one file in the place of another. At every moment, each has its own log beside it."""
    kept = unused_name(Path(f"{path}.replaced"), ".bak")
    present = [suffix for suffix in (*recovery.LOGS, "") if os.path.exists(f"{path}{suffix}")]
    if path.exists():
        shutil.copymode(path, new)
    for suffix in present:
        try:
            os.link(f"{path}{suffix}", f"{kept}{suffix}")
        except OSError:  # Some file systems have no links.
            os.rename(f"{path}{suffix}", f"{kept}{suffix}")
    new.replace(path)
    for suffix in (*recovery.LOGS, "-shm"):
        with suppress(FileNotFoundError):
            os.unlink(f"{path}{suffix}")
    return kept if "" in present else None


def _copy(file: SqliteFile, new: Path, target: Path) -> None:
    """Fill the file `new`, which is to become `target`."""
    # The copy of a private library is private too.
    new.touch(file.path.stat().st_mode & 0o666 | 0o600 if file.path else 0o666)
    header = logs.Header.of(first_bytes(file.path, logs.HEADER_SIZE)) if file.path else None
    with ExitStack() as stack:
        for suffix in (*recovery.LOGS, "-shm"):
            stack.callback(Path(f"{new}{suffix}").unlink, missing_ok=True)
        try:
            # Copying the file would lose the commits that are still in the log.
            file.execute("VACUUM INTO :uri", uri=new.absolute().as_uri())
            file.require_unchanged()
            with closing(SqliteFile(new)) as copy:
                # No log of the original fits the new stamp. The commit also syncs the whole file.
                copy.execute(f"PRAGMA user_version = {logs.next_stamp()}")
                if header is None or header.wal:
                    copy.value("PRAGMA journal_mode = wal")
        except DiskFullError as error:
            raise OutputError(f"Cannot write {target}: the disk is full, or over quota.") from error
