"""Samples of what a project is growing by. Each takes a moment, however large the project is."""

from collections import Counter

from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

_SAMPLE = 5000


def largest_complexes(database: Database, project: ProjectRow, count: int) -> list[str]:
    """Return the kernel strings of the resting sets with the most strands, the largest first."""
    return database.column(
        """SELECT c.kernel FROM project_set s CROSS JOIN complex c ON c.id = s.resting_set
           WHERE s.project_id = :id
             AND s.size >= (SELECT max(size) - 1 FROM project_set WHERE project_id = :id)
           ORDER BY s.size DESC, c.hash LIMIT :count""",
        id=project.id,
        count=count,
    )


def most_members(database: Database, project: ProjectRow) -> int:
    """Return the number of members of the largest resting set."""
    sql = """SELECT max(scc.members) FROM project_set s
             CROSS JOIN scc ON scc.model_id = :model AND scc.id = s.resting_set
             WHERE s.project_id = :id"""
    return int(database.value(sql, id=project.id, model=project.model_id) or 0)


def recent_moves(database: Database, project: ProjectRow) -> Counter[str]:
    """Count by type the project's latest reactions, and those of its frontier."""
    types = database.column(
        """SELECT type FROM reaction WHERE id IN (SELECT reaction_id FROM project_reaction
               WHERE project_id = :id ORDER BY reaction_id DESC LIMIT :count)
           UNION ALL SELECT * FROM (
               SELECT r.type FROM frontier f CROSS JOIN reaction r INDEXED BY reaction_by_reactants
                   ON r.reactant1 = f.complex_id AND r.reactant2 IS NULL AND r.model_id = :model
               WHERE f.project_id = :id LIMIT :count)""",
        id=project.id,
        model=project.model_id,
        count=_SAMPLE,
    )
    return Counter(types)


def busiest_domain(database: Database, project: ProjectRow) -> tuple[str, int, int] | None:
    """Return the domain at which most pairs join, and how many sets expose each side of it."""
    rows = database.rows(
        """WITH exposed(domain, sets) AS (
               SELECT domain, count(*) FROM exposure WHERE project_id = :id AND size GROUP BY 1)
           SELECT a.domain, a.sets, b.sets FROM exposed a
           JOIN exposed b ON b.domain = a.domain || '*'
           ORDER BY a.sets * b.sets DESC, 1 LIMIT 1""",
        id=project.id,
    )
    return (rows[0][0], rows[0][1], rows[0][2]) if rows else None


def never_made(database: Database, project: ProjectRow) -> list[str]:
    """Return the names that the input gives to complexes that are not in the project."""
    return database.column(
        """SELECT name FROM species s WHERE project_id = :id AND NOT EXISTS (
               SELECT 1 FROM project_complex WHERE project_id = :id AND complex_id = s.complex_id)
           ORDER BY position""",
        id=project.id,
    )
