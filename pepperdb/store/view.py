"""A project's view as the engine extends it: members, frontier, pairing and condensed reactions."""

from collections.abc import Iterable
from typing import Any

from pepperdb.network.graph import Edge, Node
from pepperdb.store import projects, schema
from pepperdb.store.database import Database
from pepperdb.store.projects import ProjectRow

# How far a resting set has been paired: the size and position of its last partner.
Cursor = tuple[int, int]
UNPAIRED: Cursor = (-1, -1)


class View:
    """Keeps `project`'s counts in step with its rows. The bulky rows wait for `flush`."""

    def __init__(self, database: Database, project: ProjectRow) -> None:
        self.database = database
        self.project = project
        self._complexes: list[int] = []
        self._reactions: list[int] = []
        self._condensed: list[Any] = []
        self._products: list[Any] = []

    def missing_initial(self) -> list[int]:
        """Return the initial complexes that are not yet in the project."""
        return self.database.column(
            """SELECT complex_id FROM species s
               WHERE project_id = :id AND concentration IS NOT 0 AND NOT EXISTS (
                   SELECT 1 FROM project_complex p
                   WHERE p.project_id = :id AND p.complex_id = s.complex_id)
               GROUP BY complex_id ORDER BY min(position)""",
            id=self.project.id,
        )

    def sets_from(self, position: int, count: int) -> list[tuple[int, int, int, Cursor]]:
        """Return the position, id, size and cursor of some resting sets, in order."""
        rows = self.database.rows(
            """SELECT position, resting_set, size, paired_size, paired_position FROM project_set
               WHERE project_id = :id AND position >= :position ORDER BY position LIMIT :count""",
            id=self.project.id,
            position=position,
            count=count,
        )
        return [(at, scc, size, (paired, last)) for at, scc, size, paired, last in rows]

    def partners(self, domains: list[str], position: int, size: int) -> list[tuple[int, int, int]]:
        """Return the sets up to a position and size that expose one of these domains.

        Each comes as the size under which it is indexed, its position and its id, in that order.
        """
        rows = self.database.rows(
            """SELECT min(x.size), x.position, s.resting_set FROM json_each(:domains) j
               CROSS JOIN exposure x ON x.project_id = :id AND x.domain = j.value
               CROSS JOIN project_set s ON s.project_id = :id AND s.position = x.position
               WHERE x.size <= :size AND x.position <= :position
               GROUP BY x.position ORDER BY 1, 2""",
            id=self.project.id,
            domains=domains,
            position=position,
            size=size,
        )
        return [(indexed, at, scc) for indexed, at, scc in rows]

    def largest_exposing(self, domains: list[str]) -> dict[str, int]:
        """Return the size of the largest resting set that exposes each domain, or 0."""
        rows = self.database.rows(
            """SELECT j.value, (SELECT max(size) FROM exposure
                                WHERE project_id = :id AND domain = j.value)
               FROM json_each(:domains) j""",
            id=self.project.id,
            domains=domains,
        )
        return {domain: size or 0 for domain, size in rows}

    def admit(self, nodes: list[Node], edges: list[Edge]) -> None:
        """Add classified complexes, and reactions among the project's complexes."""
        self._complexes += [node.id for node in nodes]
        self._reactions += [edge.id for edge in edges]
        self.project.complexes += len(nodes)
        self.project.reactions += len(edges)

    def add_sets(self, sets: Iterable[tuple[int, int, dict[str, int]]]) -> None:
        """Add resting sets, each as its id, its size, and the size to index each exposure under."""
        rows: list[Any] = []
        exposures: list[Any] = []
        project = self.project
        for scc, size, exposed in sets:
            rows += [project.id, project.resting_sets, scc, size, UNPAIRED[0], UNPAIRED[1]]
            for domain, indexed in exposed.items():
                exposures += [project.id, domain, indexed, project.resting_sets]
            project.resting_sets += 1
        self.database.insert_values(schema.project_set, rows)
        self.database.insert_values(schema.exposure, exposures)

    def add_condensed(
        self, one: int, other: int | None, fate: tuple[int, ...], rate: float, leak: bool = False
    ) -> None:
        """Add a condensed reaction."""
        project = self.project
        self._condensed += [project.id, project.condensed_reactions, one, other, rate, int(leak)]
        for scc in dict.fromkeys(fate):
            self._products += [project.id, project.condensed_reactions, scc, fate.count(scc)]
        project.condensed_reactions += 1

    def move_cursors(self, cursors: dict[int, Cursor]) -> None:
        """Record how far the resting sets at these positions have been paired."""
        self.database.execute_many(
            """UPDATE project_set SET paired_size = ?, paired_position = ?
               WHERE project_id = ? AND position = ?""",
            [(size, last, self.project.id, at) for at, (size, last) in cursors.items()],
        )

    def flush(self) -> None:
        """Write the waiting rows into the open transaction."""
        for table, ids in (
            (schema.project_complex, self._complexes),
            (schema.project_reaction, self._reactions),
        ):
            if ids:
                ids.sort()
                self.database.execute(
                    f"INSERT OR FAIL INTO {table.name} SELECT :id, value FROM json_each(:ids)",
                    id=self.project.id,
                    ids=ids,
                )
                ids.clear()
        for table, values in (
            (schema.condensed_reaction, self._condensed),
            (schema.condensed_product, self._products),
        ):
            self.database.insert_values(table, values)
            values.clear()

    def save(self, reached: list[int]) -> None:
        """Write the counts and the frontier, with these complexes added to it."""
        self.flush()
        projects.save(self.database, self.project)
        self.database.execute(
            """DELETE FROM frontier WHERE project_id = :id AND EXISTS (
                   SELECT 1 FROM project_complex p
                   WHERE p.project_id = :id AND p.complex_id = frontier.complex_id)""",
            id=self.project.id,
        )
        self.database.execute(
            "INSERT OR IGNORE INTO frontier SELECT :id, value FROM json_each(:ids) ORDER BY value",
            id=self.project.id,
            ids=reached,
        )
