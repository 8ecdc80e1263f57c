"""All the advice on one project."""

from dataclasses import replace

from pepperdb.operations import history
from pepperdb.operations.advice.absence import what_is_never_made
from pepperdb.operations.advice.growth import why_it_grows
from pepperdb.operations.advice.trials import Trials
from pepperdb.store import growth
from pepperdb.store.database import Database
from pepperdb.store.models import load_model
from pepperdb.store.projects import ProjectRow


def notes_on(database: Database, project: ProjectRow, seconds: float) -> list[str]:
    """Return a note for each thing that deserves one. Trying remedies takes up to `seconds`."""
    unfinished = project.state in ("paused", "size-limited") and not project.duration
    lacking = project.state in ("complete", "size-limited") and growth.never_made(database, project)
    if not (unfinished or lacking):
        return []
    request = history.current(database, project)
    request = replace(request, model=load_model(database, project.model_id))
    trials = Trials(request, seconds)
    notes = [
        why_it_grows(database, project, request, trials) if unfinished else None,
        what_is_never_made(database, project, request, trials) if lacking else None,
    ]
    return [note for note in notes if note]
