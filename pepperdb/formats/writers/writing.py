"""Writing a network in any format."""

import os
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Final, TextIO

from pepperdb.errors import InputError, PepperdbWarning, did_you_mean
from pepperdb.files import replacing
from pepperdb.formats.writers.selection import Selection
from pepperdb.network.caveats import guided_for
from pepperdb.network.protocol import Network
from pepperdb.units import Units

# Each format's module and function. Only the one in use is imported.
_WRITERS: Final = {
    "pil": ("pil", "write_pil"),
    "crn": ("crn", "write_crn"),
    "sbml": ("sbml", "write_sbml"),
    "json": ("json", "write_json"),
    "enjs": ("json", "write_json"),
    "vdsd": ("crn", "write_vdsd"),
    "dsd": ("dsd", "write_dsd"),
    "graphml": ("graphs", "write_graphml"),
    "dot": ("graphs", "write_dot"),
}
FORMATS: Final = tuple(_WRITERS)
_EXTENSIONS: Final = {name: name for name in FORMATS} | {
    "": "pil",
    "xml": "sbml",
    "gv": "dot",
    "dna": "dsd",
}
_FIXED_UNITS: Final = {"json": "M", "enjs": "M", "vdsd": "nM", "dsd": "nM"}


def export(
    network: Network,
    target: str | os.PathLike[str] | TextIO,
    format: str | None = None,
    *,
    condensed: bool = False,
    detailed: bool = False,
    concentration_unit: str = "nM",
    time_unit: str = "s",
    rates: bool = True,
) -> None:
    """Write a network to a path or to an open text file.

    `format` defaults to what the path's extension says, and otherwise to PIL. With neither
    `condensed` nor `detailed`, the detailed network is written. A path is replaced only once
    the whole file is ready.
    """
    format = _chosen(format, target)
    units = Units(concentration_unit, time_unit)
    if condensed and detailed and format not in ("pil", "json", "enjs"):
        raise InputError(
            f"The {format} format holds one network: choose `condensed` or `detailed`, not both."
        )
    if not rates and format != "crn":
        raise InputError(f"`rates=False` is for the crn format, not for {format}.")
    if fixed := _FIXED_UNITS.get(format):
        if concentration_unit not in ("nM", fixed) or time_unit != "s":
            _warn(f"The {format} format is always in {fixed} and s: other units are not applied.")
        units = Units(fixed)
    status = network.status()
    if status.state == "paused" and format != "dsd":
        _warn("The enumeration is paused, so this export is partial.")
    elif status.state == "guided":
        _warn(f"The network is guided, so this export is partial: {guided_for(status)}.")
    write(
        Selection(network, status, condensed, detailed or not condensed, units, rates),
        target,
        format,
    )


def write(selection: Selection, target: str | os.PathLike[str] | TextIO, format: str) -> None:
    """Write a selection, whose options are known to suit the format."""
    module, function = _WRITERS[format]
    writer: Callable[[Selection, TextIO], None]
    writer = getattr(import_module(f"pepperdb.formats.writers.{module}"), function)
    if isinstance(target, str | os.PathLike):
        with replacing(target) as path, open(path, "w", encoding="utf-8", newline="\n") as out:
            writer(selection, out)
    else:
        writer(selection, target)


def _chosen(format: str | None, target: object) -> str:
    choices = ", ".join(FORMATS)
    if format is not None:
        if format.lower() not in _WRITERS:
            hint = did_you_mean(format, FORMATS)
            raise InputError(f"Unknown format {format!r}: expected one of {choices}.{hint}")
        return format.lower()
    path = os.fspath(target) if isinstance(target, str | os.PathLike) else ""
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in _EXTENSIONS:
        raise InputError(
            f"The extension of {path} names no format. Choose with `format`: {choices}."
        )
    return _EXTENSIONS[extension]


def _warn(message: str) -> None:
    warnings.warn(message, PepperdbWarning, stacklevel=4)
