"""A project's view as the engine extends it: members, frontier, pairing and condensed reactions."""

from collections.abc import Sequence
from typing import Any, Final

from pepperdb.store import projects, schema
from pepperdb.store.database import Database, Row
from pepperdb.store.projects import ProjectRow

# How far a resting set has been paired: the size and position of its last partner.
Cursor = tuple[int, int]
UNPAIRED: Final[Cursor] = (-1, -1)
# A domain at which a resting set can join, the size under which it is indexed, and its position.
Exposure = tuple[str, int, int]
# Two resting sets (the second is 0 for one alone), a fate, its rate, and whether it needs a leak.
Condensed = tuple[int, int, tuple[int, ...], float, bool]


class View:
    """Keeps `project`'s counts in step with its rows. The bulky rows wait for `flush`."""

    def __init__(self, database: Database, project: ProjectRow) -> None:
        self.database = database
        self.project = project
        self._complexes: list[int] = []
        self._reactions: list[int] = []
        self._condensed: list[Any] = []
        self._products: list[Any] = []
        # The cursors that have moved since the last `flush`, by position.
        self.cursors: dict[int, Cursor] = {}

    def initial(self) -> list[int]:
        """Return the initial complexes."""
        return self.database.column(
            """SELECT DISTINCT complex_id FROM species
               WHERE project_id = :id AND concentration IS NOT 0""",
            id=self.project.id,
        )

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

    def places(self, sets: list[int]) -> dict[int, tuple[int, bool]]:
        """Return the position of each of these resting sets, and whether it has met any other."""
        rows = self.database.rows(
            """SELECT s.resting_set, s.position, s.paired_size FROM json_each(:sets) j
               CROSS JOIN project_set s ON s.project_id = :id AND s.resting_set = j.value""",
            id=self.project.id,
            sets=sets,
        )
        return {scc: (at, paired != UNPAIRED[0]) for scc, at, paired in rows}

    def exposing(self, domains: list[str], size: int) -> Sequence[Row]:
        """Return the domain, size, position and set of these domains' exposures up to a size."""
        return self.database.rows(
            """SELECT x.domain, x.size, x.position, s.resting_set FROM json_each(:domains) j
               CROSS JOIN exposure x ON x.project_id = :id AND x.domain = j.value
               CROSS JOIN project_set s ON s.project_id = :id AND s.position = x.position
               WHERE x.size <= :size ORDER BY x.position""",
            id=self.project.id,
            domains=domains,
            size=size,
        )

    def marked_exposures(self, mark: str) -> set[Exposure]:
        """Return the exposures of the made-up domains that start with this character."""
        rows = self.database.rows(
            """SELECT domain, size, position FROM exposure
               WHERE project_id = :id AND domain >= :mark AND domain < :after""",
            id=self.project.id,
            mark=mark,
            after=chr(ord(mark) + 1),
        )
        return {(domain, size, position) for domain, size, position in rows}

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

    def admit(self, complexes: list[int], reactions: list[int]) -> None:
        """Add classified complexes, and reactions among the project's complexes."""
        self._complexes += complexes
        self._reactions += reactions
        self.project.complexes += len(complexes)
        self.project.reactions += len(reactions)

    def add_sets(self, sets: list[tuple[int, int]]) -> None:
        """Add resting sets, each as its id and size, at the next positions."""
        rows: list[Any] = []
        project, first = self.project.id, self.project.resting_sets
        for at, (scc, size) in enumerate(sets):
            rows += [project, first + at, scc, size, UNPAIRED[0], UNPAIRED[1]]
        self.project.resting_sets += len(sets)
        self.database.insert_values(schema.project_set, rows)

    def add_exposures(self, exposures: list[Exposure]) -> None:
        """Add to the index by which resting sets find their partners."""
        rows: list[Any] = []
        project = self.project.id
        for domain, size, position in exposures:
            rows += [project, domain, size, position]
        self.database.insert_values(schema.exposure, rows)

    def add_condensed(self, reactions: list[Condensed]) -> None:
        """Add condensed reactions."""
        project, number = self.project.id, self.project.condensed_reactions
        for one, other, fate, rate, leak in reactions:
            self._condensed += [project, number, one, other or None, rate, int(leak)]
            for scc in dict.fromkeys(fate):
                self._products += [project, number, scc, fate.count(scc)]
            number += 1
        self.project.condensed_reactions = number

    def clear(self) -> None:
        """Empty the view."""
        self.flush()
        projects.clear_view(self.database, self.project)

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
        self.database.execute_many(
            """UPDATE project_set SET paired_size = ?, paired_position = ?
               WHERE project_id = ? AND position = ?""",
            [(size, last, self.project.id, at) for at, (size, last) in self.cursors.items()],
        )
        self.cursors.clear()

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
