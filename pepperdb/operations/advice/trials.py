"""Tries other settings on a system, in a small library of their own, before they are advised."""

import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any

from pepperdb.enumeration.options import Execution, Limits
from pepperdb.enumeration.request import Request
from pepperdb.enumeration.runs import perform
from pepperdb.errors import InputError, PepperdbWarning
from pepperdb.store import projects
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

# A trial that finds more than this is given up.
MOST_COMPLEXES = 600
# A longer helix would take hours to open, so it is no remedy to let it.
LONGEST_TOEHOLD = 12

# Options of the model, and perhaps `max_complex_size`.
Setting = Mapping[str, Any]
Verdict = Callable[[Database, ProjectRow], str | None]


class Trials:
    """Enumerates variations of one request, for at most `seconds` in all."""

    def __init__(self, request: Request, seconds: float) -> None:
        self._request = request
        self._deadline = time.monotonic() + seconds

    def first_that_works(self, settings: Iterable[Setting], verdict: Verdict) -> str | None:
        """Return the first setting of which `verdict` has something to say, with what it says."""
        for setting in settings:
            if said := self.judge(setting, verdict):
                return f"With {spelled(setting)}, {said}."
        return None

    def judge(self, setting: Setting, verdict: Verdict) -> str | None:
        """Return what `verdict` says of the network under a setting, if that ends in time."""
        request = self._varied(dict(setting))
        if request is None or time.monotonic() > self._deadline:
            return None
        with (
            warnings.catch_warnings(action="ignore", category=PepperdbWarning),
            closing(Database(None)) as database,
            database.writing(),
        ):
            number = perform(database, request, Execution(), None, self._deadline)
            project = projects.by_id(database, number)
            return None if project.state == "paused" else verdict(database, project)

    def _varied(self, options: dict[str, Any]) -> Request | None:
        request = self._request
        size = options.pop("max_complex_size", request.limits.with_defaults().max_complex_size)
        try:
            model = request.model.replace(**options)
        except InputError:
            return None
        if options and model == request.model:
            return None
        return replace(request, model=model, limits=Limits(size, MOST_COMPLEXES))


def spelled(setting: Setting) -> str:
    """Return a setting as a message names it."""
    names = {option: "model" if option == "name" else option for option in setting}
    return " and ".join(f"`{names[option]}={value!r}`" for option, value in setting.items())
