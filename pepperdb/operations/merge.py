"""Which projects a merge brings in, and under what names."""

import os
import re
from collections.abc import Sequence
from contextlib import ExitStack, closing
from hashlib import blake2b
from itertools import chain, count
from pathlib import Path

from pepperdb.errors import LibraryBusyError
from pepperdb.network.answers import Merged
from pepperdb.operations.check import verified
from pepperdb.store import merge, outdated, projects
from pepperdb.store.database import Database
from pepperdb.store.inputs import load_system
from pepperdb.store.merge import LoggedRun
from pepperdb.store.models import load_model, model_columns
from pepperdb.store.projects import ProjectRow

# A source's projects, each with its fingerprint.
_Contents = list[tuple[ProjectRow, str]]


def merge_all(database: Database, paths: Sequence[str | os.PathLike[str]]) -> list[Merged]:
    """Bring in other libraries. All are verified first, and each comes whole or not at all."""
    database.exists()
    with ExitStack() as stack:
        sources = [stack.enter_context(closing(Database(Path(path)))) for path in paths]
        contents = [(source, _inspect(database, source)) for source in sources]
        # Where names clash, who keeps the name must not depend on the order of the arguments.
        contents.sort(key=lambda each: [(row.name, mark, _progress(row)) for row, mark in each[1]])
        stack.enter_context(database.locked())
        return [merged for source, rows in contents for merged in _merge(database, source, rows)]


def _inspect(database: Database, source: Database) -> _Contents:
    with verified(source, database, "merged"):
        return [(row, _fingerprint(source, row)) for row in projects.all_projects(source)]


def _merge(database: Database, source: Database, contents: _Contents) -> list[Merged]:
    merged = []
    with merge.attached(database, source):
        now = merge.other_projects(database)
        for inspected, fingerprint in contents:
            # A run may be adding to the source, so take its project from this snapshot.
            theirs = now.get(inspected.id)
            if theirs is None:
                raise LibraryBusyError(f"{source.name} changed during the merge. Try again.")
            name, ours = _place(database, theirs.name, fingerprint)
            outcome = "added" if ours is None else "advanced"
            if ours is None or _progress(theirs) > _progress(ours):
                ours = ours or projects.create(database, name, merge.model_id(database, theirs))
                merge.copy_view(database, theirs, ours)
                if _fingerprint(database, projects.by_id(database, ours.id)) != fingerprint or (
                    ours.model_id != merge.model_id(database, theirs)
                ):
                    raise LibraryBusyError(f"{source.name} changed during the merge. Try again.")
            else:
                outcome = "known"
            _merge_log(database, theirs, ours)
            merged.append(Merged(source.name, theirs.name, name, outcome))
    return merged


def _merge_log(database: Database, theirs: ProjectRow, ours: ProjectRow) -> None:
    """Append to our log the runs that it lacks. Our own runs keep their numbers."""
    log = merge.logged_runs(database, "main", ours.id)
    other = merge.logged_runs(database, "other", theirs.id)
    unmatched: dict[object, list[LoggedRun]] = {}
    for run in log:
        unmatched.setdefault(_start(run), []).append(run)
    for at, run in enumerate(other):
        alike = unmatched.get(_start(run), [])
        # A copy that was made during a run holds an earlier state of the same entry.
        twins = [each for each in alike if each.seconds == run.seconds] or [
            each for each in alike if min(each, run, key=_seconds).outcome == "unfinished"
        ]
        if twins:
            alike.remove(twins[0])
            if run.seconds > twins[0].seconds:
                merge.copy_run(database, theirs, run.number, ours, twins[0].number)
            continue
        # A run is replayed on the input of those before it, so these come along if ours differ.
        before = _input_runs(other[: at + 1], but=run)
        same = not before or list(map(_start, before)) == list(map(_start, _input_runs(log)))
        for each in [run] if same else [*before, run]:
            log.append(each._replace(number=log[-1].number + 1 if log else 1))
            merge.copy_run(database, theirs, each.number, ours, log[-1].number)


def _start(run: LoggedRun) -> object:
    return run.started, run.command, run.flags, run.texts


def _seconds(run: LoggedRun) -> float:
    return run.seconds


def _input_runs(log: list[LoggedRun], but: LoggedRun | None = None) -> list[LoggedRun]:
    """Return the runs that read the input which is in force at the end of a log."""
    runs = []
    for run in reversed(log):
        if run.texts and run is not but:
            runs.append(run)
        if run.command == "enumerate" and "--keep" not in run.flags.split():
            break
    return runs[::-1]


def _place(database: Database, name: str, fingerprint: str) -> tuple[str, ProjectRow | None]:
    """Return the name under which we have this project, with it, or else the first free name.

    A name that an earlier merge qualified is the same name, or merging back would make copies.
    """
    qualifier = re.compile(rf"-{fingerprint[:8]}(-\d+)?$")
    stem = qualifier.sub("", name)
    qualified = f"{stem}-{fingerprint[:8]}"
    taken = {row.name: row for row in merge.namesakes(database, stem, qualified)}
    namesakes = [each for each in taken if qualifier.sub("", each) == stem]
    for each in sorted(namesakes, key=lambda each: each != name):
        if _fingerprint(database, taken[each]) == fingerprint:
            return each, taken[each]
    names = chain([name, qualified], (f"{qualified}-{number}" for number in count(2)))
    return next(each for each in names if each not in taken), None


def _fingerprint(database: Database, project: ProjectRow) -> str:
    """Two projects with one fingerprint have the same export once they are finished."""
    system = load_system(database, project)
    model = load_model(database, project.model_id)
    identity = (
        model_columns(model, system),
        project.max_complex_size,
        system.domains,
        system.strands,
        sorted(system.complexes().items()),
        sorted((species.name, species.kernel) for species in system.species),
        *((project.duration, project.tolerance) if project.duration else ()),
        *filter(None, [outdated.former_key(database, project.model_id)]),
    )
    return blake2b(repr(identity).encode(), digest_size=16).hexdigest()


def _progress(project: ProjectRow) -> tuple[bool, int, int]:
    return project.state != "paused", project.complexes, project.reactions
