"""Warnings for an `enumerate` that drops part of the project that it replaces."""

import os
import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress

from pepperdb.chemistry.model import Model
from pepperdb.enumeration.request import Request
from pepperdb.errors import InputError, PepperdbWarning, listed
from pepperdb.operations import history, requests
from pepperdb.operations.requests import Files, ModelChoice
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow
from pepperdb.store.runs import load_runs


class Replacement:
    """A project as it is, and the request that is about to replace it."""

    def __init__(self, database: Database, project: ProjectRow, request: Request) -> None:
        self._database = database
        self._project = project
        self._request = request
        self._before = history.current(database, project)
        self._log = load_runs(database, project.id)
        self._last = history.last_enumerate(self._log)
        self._earlier = history.files_of(database, project, self._last)

    def warn(self, files: Files, model: ModelChoice, *, named: bool) -> None:
        """Say what is dropped, and how to get it back. `named` is whether the user named it."""
        for message in (
            *(() if named else self._other_design(files)),
            *self._settings(files, model),
            *self._additions(),
        ):
            warnings.warn(message, PepperdbWarning, stacklevel=4)

    def _other_design(self, files: Files) -> Iterator[str]:
        """Two designs in two folders may share a stem, and so the name of a project."""
        old, new = ([os.path.normpath(s.name) for s in f.sources] for f in (self._earlier, files))
        had, has = ({s.kernel for s in r.system.species} for r in (self._before, self._request))
        same_text = [s.text for s in self._earlier.sources] == [s.text for s in files.sources]
        same_path = list(map(os.path.abspath, old)) == list(map(os.path.abspath, new))
        if not old or same_text or (same_path and had & has):
            return
        name = self._project.name
        flags = self._before.model.flags() + self._before.limits.flags()
        again = self._command("enumerate", f"{name}-{self._last.number}", *flags, "-")
        yield (
            f"Project {name} was read from {listed(old)}, and is now replaced by "
            f"{'another design' if same_path else listed(new)}. "
            f"To have both, bring the earlier one back under another name:\n"
            f"  {self._printing(self._last.number)} | {again}"
        )

    def _settings(self, files: Files, model: ModelChoice) -> Iterator[str]:
        request, before = self._request, self._before
        limits = request.limits.over(before.limits)
        chosen = request.model
        if not isinstance(model, Model):
            with suppress(InputError):  # The old options may not go with the new ones.
                chosen = before.model.replace(**model or {})
        if limits.duration and chosen.split == "default":
            chosen = chosen.replace(k_fast="auto")
        wanted = chosen.flags() + limits.flags() + files.over(self._earlier).flags()
        present = _options(request.model.flags() + request.limits.flags() + files.flags())
        dropped = [" ".join(o) for o in _options(wanted).items() if o not in present.items()]
        if dropped:
            paths = [source.name for source in files.sources]
            yield (
                f"Project {request.name} no longer has {', '.join(map(str.strip, dropped))}: "
                "enumerate starts from the defaults, unless you pass `keep`. Get that back with:\n"
                f"  {self._command('enumerate', request.name, *paths, *wanted)}"
            )

    def _additions(self) -> Iterator[str]:
        runs = history.additions(self._log)
        if not runs:
            return
        declared = self._request.system
        with suppress(InputError):  # An earlier release may have read what this one refuses.
            declared = history.declared_by_files(self._database, self._project, self._before)
        added = requests.added_part(self._before.system, declared)
        now = self._request.system
        kernels = {(each.kernel, each.initial) for each in now.species}
        lost = [each.name for each in added.species if (each.kernel, each.initial) not in kernels]
        if set(added.reactions) - set(now.reactions):
            lost.append("given reactions")
        if lost:
            add = self._command("add", self._project.name, "-")
            yield (
                f"Project {self._project.name} has lost what was added to it ({listed(lost)}), "
                "which `keep` would have kept. Get that back with:"
                + "".join(f"\n  {self._printing(run.number)} | {add}" for run in runs)
            )

    def _printing(self, run: int) -> str:
        return self._command("log", self._project.name, "--input", str(run))

    def _command(self, command: str, project: str, *words: str) -> str:
        library = ["--db", str(self._database.path)] if self._database.path else []
        return shlex.join(["pepperdb", command, *library, "-p", project, *words])


def _options(words: list[str]) -> Mapping[str, str]:
    """Return the value of each flag, or "" for one that takes none."""
    options: dict[str, str] = {}
    for word, following in zip(words, [*words[1:], "--"], strict=True):
        if word.startswith("--"):
            options[word] = "" if following.startswith("--") else following
    return options
