"""Every error that pepperdb raises on purpose.

A message names a parameter in backticks, alone or with a value: `k_slow`, `rates='badelt2020'`,
`detailed=True`. The command line prints the flag in its place.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

PARAMETER = re.compile(r"`([a-z][a-z0-9_]*)(?:=([^`\n]+))?`")
# The parameters whose flag is not their name with dashes.
_RENAMED = {
    "concentrations": "--set",
    "detailed": "-d",
    "condensed": "-c",
    "dg_bp": "--dG-bp",
    "duration": "--for",
    "name": "-p",
    "project": "-p",
}


class PepperdbError(Exception):
    """The base of all errors. The command line prints the message and exits with `exit_status`."""

    exit_status = 1


class InputError(PepperdbError):
    """A file, a name or an option is wrong. The library is unchanged."""

    exit_status = 2

    @property
    def parameter(self) -> str | None:
        """The first parameter that the message names, if it names one."""
        match = PARAMETER.search(str(self))
        return match[1] if match else None


class NotFoundError(InputError):
    """No library, project, run or species answers to a name."""

    @classmethod
    def of_library(cls, name: str) -> "NotFoundError":
        """Return the error for a library that is not there."""
        return cls(
            f"There is no library at {name}. "
            "Make one with 'pepperdb enumerate FILE', or name another with --db."
        )


class LibraryError(PepperdbError):
    """The library cannot be read or written."""


class LibraryBusyError(LibraryError):
    """Another process is writing to the library."""


class LibraryDamagedError(LibraryError):
    """The file is a library, but its content is broken."""


class LibraryFormatError(LibraryError):
    """The file is not a library, or is in the format of another release."""


class DiskFullError(LibraryError):
    """There is no room to write. Everything up to the last checkpoint is kept."""


class OutputError(PepperdbError):
    """A result could not be written to its file."""


class WorkerError(PepperdbError):
    """The worker processes or the cluster failed. Everything up to the last checkpoint is kept."""


class CondensationError(PepperdbError):
    """A share, probability or condensed rate cannot be computed to full precision."""


class SimulationError(PepperdbError):
    """A simulation failed, or would never finish."""


class PolymerizationError(PepperdbError):
    """A Peppercorn-style enumeration reached a count limit."""

    exit_status = 3


class PepperdbWarning(UserWarning):
    """Something that deserves a look, but does not stop the work."""


def as_flags(message: str, known: Mapping[str, str] | None = None) -> str:
    """Spell a message's parameters as flags. With `known`, other text in backticks stays."""
    return PARAMETER.sub(lambda match: _flag(match, known), message)


def _flag(match: re.Match[str], known: Mapping[str, str] | None) -> str:
    import shlex
    from ast import literal_eval

    name, text = match.groups()
    flag = _RENAMED.get(name, "--" + name.replace("_", "-") if known is None else known.get(name))
    if flag is None:
        return match[0]
    if text in (None, "True"):
        return flag
    if text == "False":
        return f"--no-{flag[2:]}"
    if text[0] == "{":
        with suppress(ValueError, SyntaxError, AttributeError):
            return " ".join(f"{flag} {key}={value}" for key, value in literal_eval(text).items())
    if text[0] in "'\"":
        with suppress(ValueError, SyntaxError):
            text = shlex.quote(literal_eval(text))
    return f"{flag} {text}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """Return the first few names for a message, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a sentence, with a leading space, that offers the closest choices, or ""."""
    from difflib import get_close_matches

    folded = {choice.lower(): choice for choice in choices}
    close = [repr(folded[match]) for match in get_close_matches(word.lower(), folded, n=3)]
    return f" Did you mean {' or '.join(close)}?" if close else ""
