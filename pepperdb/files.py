"""Writing result files safely."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pepperdb.errors import InputError, OutputError

_SQLITE_SUFFIXES = ("", "-wal", "-shm", "-journal", "-lock")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, and rename it over `path` on success, so no half file is left."""
    target = Path(path)
    temporary = None
    try:
        if target.is_dir():
            raise InputError(f"Cannot write {target}: it is a folder.")
        if target.exists() and not target.is_file():
            yield target  # A device or a pipe, such as /dev/stdout, must not be replaced.
            return
        real = target.resolve()
        if not real.parent.is_dir():
            raise InputError(f"Cannot write {target}: there is no such folder.")
        temporary = real.with_name(f".{os.getpid()}-{real.name[-200:]}")
        yield temporary
        if real.exists():
            temporary.chmod(real.stat().st_mode)
        temporary.replace(real)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"Cannot write {target}: {error.strerror or error}.") from error
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()


def protect(library: Path | None, target: object) -> None:
    """Refuse an output path that would overwrite the library."""
    if library is None or not isinstance(target, str | os.PathLike):
        return
    if str(Path(target).resolve()) in [f"{library.resolve()}{end}" for end in _SQLITE_SUFFIXES]:
        raise InputError(f"{target} is the library itself. Choose another file to write.")


def csv_cell(text: str) -> str:
    """Return text that a spreadsheet cannot take for a formula."""
    return "'" + text if text.lstrip(" ").startswith(tuple("=+-@\t\r\n")) else text
