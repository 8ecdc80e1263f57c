"""Writing result files safely."""

import errno
import itertools
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepperdb.errors import InputError, OutputError

SQLITE_MAGIC = b"SQLite format 3\0"
_COMPANIONS = ("-wal", "-shm", "-journal", "-lock")
_DESCRIPTOR = re.compile(r"/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def check_target(path: str | os.PathLike[str] | None, library: Path | None = None) -> None:
    """Refuse now what `replacing` would refuse after the work. None, for no file, passes.

    `library` is protected by name, since the work may be about to create it.
    """
    if path is None:
        return
    target = Path(path)
    with _explaining(target):
        if target.is_dir() or os.fspath(path).endswith("/"):
            raise InputError(f"Cannot write {target}: it is a folder.")
        try:
            mode = target.stat().st_mode
        except (FileNotFoundError, NotADirectoryError):
            mode = None
        protect(library, target)
        real = target.resolve()
        if _belongs_to_sqlite(real):
            raise InputError(
                f"Cannot write {target}: it holds a library or another SQLite database, or is "
                "part of one. Choose another file to write."
            )
        if mode is not None:
            if _descriptor(target) is not None:
                return
            # The mode is tested too, because the system lets root write to any file.
            if not (mode & 0o222 and os.access(target, os.W_OK)):
                raise InputError(f"Cannot write {target}: it is write-protected.")
            if not stat.S_ISREG(mode):
                return
            folder = real.parent.stat()
            owners = (0, folder.st_uid, real.stat().st_uid)
            if folder.st_mode & stat.S_ISVTX and os.geteuid() not in owners:
                raise PermissionError(errno.EPERM, "only its owner may replace it")
        if not real.parent.is_dir():
            raise InputError(f"Cannot write {target}: there is no such folder.")
        with hidden_beside(real) as trial:
            trial.touch()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, and rename it over `path` on success, so no half file is left."""
    check_target(path)
    target = Path(path)
    with _explaining(target):
        descriptor = _descriptor(target)
        if descriptor is not None and (target.is_file() or target.is_socket()):
            with _appending(target, descriptor) as temporary:
                yield temporary
        elif target.exists() and not target.is_file():
            yield target  # A device or a pipe must not be replaced.
        else:
            real = target.resolve()
            with hidden_beside(real) as temporary:
                yield temporary
                if real.exists():
                    temporary.chmod(real.stat().st_mode)
                temporary.replace(real)


@contextmanager
def hidden_beside(path: Path) -> Iterator[Path]:
    """Yield an unused name in the folder of `path`, and remove any file of that name afterwards."""
    temporary = path.with_name(f".{os.getpid()}-{os.urandom(2).hex()}-{path.name[-50:]}")
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


def remove_hidden(path: Path) -> None:
    """Remove what a killed process left while it wrote `path`. Nobody may be writing it now."""
    pattern = re.compile(rf"\.\d+-[0-9a-f]{{4}}-{re.escape(path.name[-50:])}(-journal)?")
    with suppress(OSError):
        for name in filter(pattern.fullmatch, os.listdir(path.parent)):
            path.with_name(name).unlink()


def unused_name(stem: Path, suffix: str) -> Path:
    """Return `stem` and `suffix`, with a number between them if that name or its log's is taken."""
    names = (f"{stem}{f'.{number}' if number > 1 else ''}{suffix}" for number in itertools.count(1))
    ends = ("", *_COMPANIONS)
    return next(Path(n) for n in names if not any(os.path.lexists(n + end) for end in ends))


def protect(library: Path | None, target: object) -> None:
    """Refuse an output path that would overwrite the library."""
    if library is None or not isinstance(target, str | os.PathLike):
        return
    if os.path.realpath(target) in [os.path.realpath(library) + end for end in ("", *_COMPANIONS)]:
        raise InputError(f"{target} is the library itself. Choose another file to write.")


def descriptors_of(path: Path) -> Iterator[int]:
    """Yield the descriptors by which this process has a file open."""
    with suppress(OSError):
        wanted = path.stat()
        for number in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):
                if os.path.samestat(os.fstat(number), wanted):
                    yield number


def first_bytes(path: Path, count: int) -> bytes:
    """Return the start of a file, or nothing if it cannot be read.

    Closing a file drops all of this process's locks on it, SQLite's included. So a file that is
    already open is read through the descriptor that it has.
    """
    if not os.path.isfile(path):
        return b""
    for descriptor in descriptors_of(path):
        with suppress(OSError):
            return os.pread(descriptor, count, 0)
    with suppress(OSError), path.open("rb") as file:
        return file.read(count)
    return b""


def csv_cell(text: str) -> str:
    """Return text that a spreadsheet cannot take for a formula."""
    return "'" + text if text.lstrip(" ").startswith(tuple("=+-@\t\r\n")) else text


@contextmanager
def _explaining(target: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"Cannot write {target}: {error.strerror or error}.") from error


def _belongs_to_sqlite(path: Path) -> bool:
    names = {str(path).removesuffix(end) for end in ("", *_COMPANIONS)}
    return any(first_bytes(Path(name), len(SQLITE_MAGIC)) == SQLITE_MAGIC for name in names)


def _descriptor(path: Path) -> int | None:
    """Return the number of the open file that a name such as /dev/stdout stands for."""
    for _ in range(_MOST_LINKS):
        path = path.parent.resolve() / path.name
        if match := _DESCRIPTOR.fullmatch(str(path)):
            return int(match[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def _appending(target: Path, descriptor: int) -> Iterator[Path]:
    """Collect the output, and add it to a file that the shell opened. Reopening would erase it."""
    import shutil
    import tempfile

    with tempfile.TemporaryDirectory(prefix="pepperdb-") as folder:
        temporary = Path(folder, target.name)
        yield temporary
        sys.stdout.flush()
        ours = descriptor in descriptors_of(target)
        with open(os.dup(descriptor) if ours else target, "ab") as out, temporary.open("rb") as new:
            shutil.copyfileobj(new, out)
