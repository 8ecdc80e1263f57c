"""Reads of one project's complexes and resting sets.

Every order here depends on chemistry and names alone, and never on row ids.
"""

from collections.abc import Iterator, Sequence

from pepperdb.store.database import Database, Row
from pepperdb.store.facts import fate_key, number_or_nan
from pepperdb.store.projects import ProjectRow

# The indexes of the facts span all projects: a fuel may react in thousands, and a structure may
# have thousands of sequences. A project with no more rows than this reads all its own instead.
FEW_ROWS = 300

IDS = "(SELECT value FROM json_each(:ids))"
_IN_PROJECT = "CROSS JOIN project_complex p ON p.project_id = :project AND p.complex_id = c.id"
_EXPANSION = "CROSS JOIN expansion e ON e.model_id = :model AND e.complex_id = c.id"


def rank(column: str) -> str:
    """Return SQL that sorts named complexes by name, and after them the others by hash."""
    return f"""coalesce(
        (SELECT '0' || min(name) FROM species INDEXED BY species_by_complex
         WHERE project_id = :project AND complex_id = {column}),
        (SELECT '1' || hex(hash) FROM complex WHERE id = {column}), '')"""


class StoredComplexes:
    """Answers in row ids, which `queries` turns into names."""

    def __init__(self, database: Database, project: ProjectRow) -> None:
        self.database = database
        self.project = project
        self._scope = {"project": project.id, "model": project.model_id}

    def _rows(self, sql: str, **parameters: object) -> Sequence[Row]:
        return self.database.rows(sql, **self._scope, **parameters)

    def _ids(self, sql: str, **parameters: object) -> Iterator[list[int]]:
        for batch in self.database.batches(sql, **self._scope, **parameters):
            yield [row[0] for row in batch]

    def complexes(self, ids: list[int]) -> Sequence[Row]:
        """Return each member's id, hash, kernel, SCC, whether it rests, its share and its rivals.

        Rivals are the hashes of the project's other complexes that begin with the same 8 digits.
        """
        return self._rows(
            f"""SELECT c.id, c.hash, c.kernel, e.scc_id, s.resting, e.share,
                   (SELECT group_concat(lower(hex(o.hash))) FROM complex o
                    CROSS JOIN project_complex q ON q.project_id = :project AND q.complex_id = o.id
                    WHERE (o.hash > substr(c.hash, 1, 4) AND o.hash < c.hash)
                       OR (o.hash > c.hash
                           AND o.hash < CAST(substr(c.hash, 1, 4) || :last AS BLOB)))
                FROM complex c {_IN_PROJECT} {_EXPANSION}
                CROSS JOIN scc s ON s.model_id = :model AND s.id = e.scc_id
                WHERE c.id IN {IDS}""",
            ids=ids,
            last=b"\xff" * 13,
        )

    def list_complexes(
        self, *, resting: bool | None, sizes: list[int], containing: str
    ) -> Iterator[list[int]]:
        """Stream the members of a kind, of any of some sizes, whose kernel string holds a text."""
        named = "(SELECT complex_id FROM species WHERE project_id = :project)"
        # The named ones come first, and a caller who stops there is spared sorting the others.
        for which, order in ((f"IN {named}", rank("c.id")), (f"NOT IN {named}", "c.hash")):
            yield from self._ids(
                f"""SELECT c.id FROM project_complex p CROSS JOIN complex c ON c.id = p.complex_id
                    WHERE p.project_id = :project AND p.complex_id {which}
                      AND instr(c.kernel, :text)
                      AND (:sizes = '[]'
                           OR 1 + length(c.kernel) - length(replace(c.kernel, '+', ''))
                              IN (SELECT value FROM json_each(:sizes)))
                      AND (:resting IS NULL OR :resting = (
                          SELECT s.resting FROM expansion e
                          CROSS JOIN scc s ON s.model_id = :model AND s.id = e.scc_id
                          WHERE e.model_id = :model AND e.complex_id = c.id))
                    ORDER BY {order}""",
                resting=resting,
                sizes=sizes,
                text=containing,
            )

    def list_sets(self) -> Iterator[list[int]]:
        """Stream the resting sets."""
        return self._ids(
            f"""SELECT s.resting_set FROM project_set s WHERE s.project_id = :project
                ORDER BY {rank("s.resting_set")}"""
        )

    def in_order(self, ids: list[int]) -> Iterator[list[int]]:
        """Stream these complexes in the order of listings."""
        return self._ids(
            f"SELECT j.value FROM json_each(:ids) j ORDER BY {rank('j.value')}", ids=ids
        )

    def members(self, sccs: list[int]) -> dict[int, list[int]]:
        """Return the members of these SCCs."""
        members: dict[int, list[int]] = {}
        for scc, member in self._rows(
            f"""SELECT scc_id, complex_id FROM expansion INDEXED BY expansion_by_scc
                WHERE model_id = :model AND scc_id IN {IDS}""",
            ids=sccs,
        ):
            members.setdefault(scc, []).append(member)
        return members

    def set_hashes(self, sccs: list[int]) -> dict[int, bytes]:
        """Return the keys of these resting sets."""
        sql = f"SELECT id, hash FROM resting_set WHERE model_id = :model AND id IN {IDS}"
        return {row[0]: row[1] for row in self._rows(sql, ids=sccs)}

    def sccs(self, ids: list[int]) -> dict[int, int]:
        """Return the SCC of each of these complexes that is in the project."""
        sql = f"SELECT c.id, e.scc_id FROM complex c {_IN_PROJECT} {_EXPANSION} WHERE c.id IN {IDS}"
        return {row[0]: row[1] for row in self._rows(sql, ids=ids)}

    def with_hash_prefix(self, digits: str, limit: int, *, of_sets: bool = False) -> list[int]:
        """Return some complexes, or resting sets, whose hash begins with these hex digits."""
        table = "(SELECT * FROM resting_set WHERE model_id = :model)" if of_sets else "complex"
        source = f"{table} c {_IN_PROJECT}"
        if self.project.complexes <= FEW_ROWS:
            source = f"""project_complex p
                         CROSS JOIN {table} c ON p.project_id = :project AND c.id = p.complex_id"""
        rows = self._rows(
            f"""SELECT c.id FROM {source}
                WHERE c.hash BETWEEN :low AND :high ORDER BY c.hash LIMIT :limit""",
            low=bytes.fromhex(digits.ljust(32, "0")),
            high=bytes.fromhex(digits.ljust(32, "f")),
            limit=limit,
        )
        return [number for (number,) in rows]

    def fates(self, ids: list[int]) -> dict[int, dict[tuple[int, ...], float]]:
        """Return the fates of those of these complexes that are transient."""
        fates: dict[int, dict[tuple[int, ...], float]] = {}
        for number, resting_sets, probability in self._rows(
            f"""SELECT complex_id, resting_sets, probability FROM fate
                WHERE model_id = :model AND complex_id IN {IDS}""",
            ids=ids,
        ):
            fates.setdefault(number, {})[fate_key(resting_sets)] = number_or_nan(probability)
        return fates
