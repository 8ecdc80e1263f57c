"""Peppercorn's options, and an enumeration under them."""

import hashlib
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Final

from pepperdb.chemistry.model import Model
from pepperdb.chemistry.system import System
from pepperdb.enumeration.options import Limits
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, PepperdbWarning, PolymerizationError, did_you_mean
from pepperdb.network.protocol import Network
from pepperdb.network.snapshot import checked_prefix, copied
from pepperdb.operations import build
from pepperdb.operations.requests import Files
from pepperdb.project import Project
from pepperdb.store.database import Database
from pepperdb.units import Units

_LIMITS: Final = {"max_complex_size": 10, "max_complex_count": 10_000, "max_reaction_count": 50_000}
_MODEL: Final = {
    "release_cutoff_1_1": 9,
    "release_cutoff_1_2": 9,
    "k_slow": 0,
    "k_fast": 0,
    "dG_bp": -1.7,
    "max_helix": True,
    "reject_remote": False,
    "ignore_branch_3way": False,
    "ignore_branch_4way": False,
}
_OTHERS: Final = {"release_cutoff": 9, "interruptible": False, "interactive": False, "DFS": True}
DEFAULTS: Final[Mapping[str, Any]] = {**_LIMITS, **_MODEL, **_OTHERS, "library": None}


class Options:
    """Peppercorn's keyword options, checked before any work is done."""

    def __init__(self, given: Mapping[str, Any], prefix: str = "e", unit: str = "M") -> None:
        Units(unit)
        self._prefix = checked_prefix(prefix)
        self._interruptible = bool(given.get("interruptible"))
        self.library = Path(given["library"]) if given.get("library") else None
        if given.get("interactive"):
            raise InputError("The option 'interactive' is not supported.")
        chosen: dict[str, Any] = {}
        # Peppercorn applies options in the order given, so a later cutoff wins.
        for key, value in given.items():
            if key not in DEFAULTS:
                raise InputError(f"Unknown option {key!r}.{did_you_mean(key, DEFAULTS)}")
            if key == "release_cutoff" and value is not None:
                chosen |= {"release_cutoff_1_1": value, "release_cutoff_1_2": value}
            elif key in _MODEL and value is not None:
                chosen[key.lower()] = value
        self.model = Model("badelt2020", **chosen)
        limits: dict[str, Any] = {
            key: default if given.get(key) is None else given[key]
            for key, default in _LIMITS.items()
        }
        self._limits = Limits(**limits)

    def enumerate(
        self, system: System, files: Files, names: Mapping[str, str] | None = None
    ) -> Network:
        """Enumerate what was read from `files`. `names` are for new complexes, by hash."""
        # A client gives no project name, so each distinct question gets a project of its own.
        digest = hashlib.sha256(repr((system, str(self.model), self._limits.flags())).encode())
        name = f"peppercorn-{digest.hexdigest()[:12]}"
        flags = self._limits.flags() + files.flags()
        request = Request("enumerate", name, self.model, system, self._limits, files.texts(), flags)
        with closing(Database(self.library, wait=True)) as database:
            project = Project(database, *build.enumerate_all(database, [request], None))
            status = project.status()
            if status.state == "paused":
                option = status.last_run.outcome.replace("-", "_")
                message = f"The enumeration reached {option} = {getattr(status, option)}."
                if not self._interruptible:
                    raise PolymerizationError(f"{message} Raise it, or lower max_complex_size.")
                warnings.warn(f"{message} The network is partial.", PepperdbWarning, stacklevel=3)
            return copied(project, self._prefix, names)
