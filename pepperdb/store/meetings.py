"""The meetings that a guided project has chosen, and which of them are done."""

from pepperdb.store import schema
from pepperdb.store.database import Database

# The ids of two resting sets, the lower first, or of one and 0 for a set's own slow reactions.
Pair = tuple[int, int]


def pair_of(one: int, other: int) -> Pair:
    """Return the meeting of two resting sets."""
    return (one, other) if one <= other else (other, one)


def load_meetings(database: Database, project_id: int, *, done: bool) -> list[Pair]:
    """Return the meetings that are in a project, or else those that are chosen but still to do."""
    rows = database.rows(
        "SELECT one, other, alone FROM meeting WHERE project_id = :id AND done = :done",
        id=project_id,
        done=done,
    )
    return [(one, 0 if alone else other) for one, other, alone in rows]


def save_meetings(database: Database, project_id: int, pairs: list[Pair], *, done: bool) -> None:
    """Record that meetings are chosen, or that they are done."""
    rows = [(project_id, one, other or one, int(not other), int(done)) for one, other in pairs]
    database.insert(schema.meeting, rows, on_conflict="REPLACE")
